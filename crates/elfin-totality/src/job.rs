//! One check, and the development as it stood at the directive that asked for it.

use std::cell::{Cell, RefCell};

use elfin_domains::{Builtin, Domains};
use elfin_kernel::{Arena, Budget, Closure, ConstId, Exhausted, Fuel};
use elfin_syntax::{Mode, Span};
use elfin_unify::{AnnotatedSignature, Solver, Symmetry};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::entry::Block;
use crate::fault::{Blame, Fault, FaultKind, Needed, Part, Problem, Warning, WarningKind};
use crate::finding::Cause;
use crate::numbers::EntryId;
use crate::tables::TableView;

/// How far one check may go.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Its steps and stack.
    pub budget: Budget,
    /// The case splits for the inputs of one family, or for the outputs of one premise.
    pub splits: u64,
}

/// What a check may read. Families are undefined ones, as `Constant::family` gives them.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// All constants, later ones too: reach them only through [`Self::clauses`].
    pub signature: &'a AnnotatedSignature<'a>,
    /// Scratch space, reset after the job.
    pub arena: Arena<'a>,
    pub fuel: &'a Fuel,
    /// The bound on case splits.
    pub max_splits: u64,
    /// The directive.
    pub span: Span,
    pub view: TableView<'a>,
    /// What the fuel started with, once the job has the turn at using much memory.
    pub budget: Budget,
    /// The steps that it started with this time.
    pub steps: u64,
    pub remarks: &'a Remarks,
}

/// What a check notes besides its verdict.
#[derive(Default)]
pub struct Remarks {
    pub cause: Cell<Option<Cause>>,
    /// Whether a certificate, which has fuel of its own, ran out of steps.
    pub lacked_steps: Cell<bool>,
    /// The first warning. It is reported only if the check passes.
    pub warning: Cell<Option<Warning>>,
    /// Whether a family is unique in some worlds, which go by their address.
    pub uniqueness: RefCell<FxHashMap<(ConstId, usize), bool>>,
    /// The clauses whose outputs were found covered as a certificate was written, each with the
    /// `%total` that it was for. They pass from job to job within a batch.
    pub covered: RefCell<CoveredClauses>,
}

/// In the order in which they were found.
pub type CoveredClauses = IndexSet<(EntryId, ConstId), FxBuildHasher>;

impl<'a> Job<'a> {
    pub fn new(
        view: TableView<'a>,
        span: Span,
        limits: Limits,
        arena: Arena<'a>,
        fuel: &'a Fuel,
        remarks: &'a Remarks,
    ) -> Self {
        let (signature, Limits { budget, splits: max_splits }) = (view.tables.signature, limits);
        Self {
            signature,
            arena,
            fuel,
            max_splits,
            span,
            view,
            budget,
            steps: budget.steps,
            remarks,
        }
    }

    /// The constants of `family` so far, in source order, with its `%clause` definitions.
    #[inline]
    pub fn clauses(&self, family: ConstId) -> &'a [ConstId] {
        self.view.clauses(family)
    }

    /// The `%mode` of `family`: one for each argument, the implicit ones too.
    #[inline]
    pub fn modes(&self, family: ConstId) -> Option<&'a [Mode]> {
        Some(self.view.modes(family)?.0)
    }

    /// The `%unique` of `family`, in the same form.
    #[inline]
    pub fn unique_modes(&self, family: ConstId) -> Option<&'a [Mode]> {
        self.view.unique_modes(family)
    }

    /// The blocks in the `%worlds` of `family`, with unions flattened and repeats dropped.
    #[inline]
    pub fn worlds(&self, family: ConstId) -> Option<&'a [&'a Block<'a>]> {
        self.view.worlds(family)
    }

    /// `lower ≤ upper`: whether a term of `lower` can occur in a term or a type of `upper`.
    /// Reflexive and transitive. It is one lookup in a bit set where `upper` is frozen.
    #[inline]
    pub fn is_subordinate(&self, lower: ConstId, upper: ConstId) -> bool {
        self.view.is_subordinate(lower, upper)
    }

    /// The family that a type ends in. No substitution can change it.
    #[inline]
    pub fn family_of(&self, classifier: Closure<'a>) -> Option<ConstId> {
        self.signature.target_family(classifier.term)
    }

    /// A solver with no unknowns yet.
    pub fn solver(&self) -> Solver<'a> {
        let mut solver = Solver::new(self.signature, self.arena, self.fuel);
        if let Some(domains) = Domains::of(self.signature) {
            let job = *self;
            solver.symmetry = Symmetry::Where(self.arena.0.alloc(move |lower, upper| {
                let cutoff = job.view.tables.entries[job.view.entry_id.index()].cutoff;
                let mut types = domains.commutative_types().filter(|&it| it < cutoff);
                types.any(|it| job.is_subordinate(lower, it) && job.is_subordinate(it, upper))
            }));
        }
        solver
    }

    /// What a constant is, if a `%use` declared it.
    pub fn builtin(&self, id: ConstId) -> Option<Builtin> {
        Domains::of(self.signature)?.builtin(id)
    }

    /// The problem that `family` lacks a directive.
    #[cold]
    pub fn undeclared(&self, needed: Needed, family: ConstId) -> Box<Problem<'a>> {
        self.remarks.cause.set(Some(Cause::Undeclared(needed, family)));
        Box::new(Problem::Undeclared(needed, family))
    }

    /// A fault that this job has found.
    pub fn fault(&self, kind: FaultKind<'a>) -> Box<Fault<'a>> {
        Fault::new(kind, self.span)
    }

    /// The fault for a problem in a clause or a block.
    pub fn blame(&self, declaration: ConstId, (quantifier, problem): Blame<'a>) -> Box<Fault<'a>> {
        self.fault(FaultKind::InClause(Part { declaration, quantifier }, problem))
    }

    /// Keeps a warning about a quantifier of a clause, unless there is a warning already.
    pub fn warn(&self, declaration: ConstId, quantifier: usize, kind: WarningKind) {
        let warning =
            Warning { kind, part: Part { declaration, quantifier }, directive: self.span };
        self.remarks.warning.set(self.remarks.warning.get().or(Some(warning)));
    }

    /// Does work that must not bear on the verdict, with fuel of its own.
    pub fn aside<T>(&self, work: impl FnOnce(&Self) -> T) -> Result<T, Exhausted> {
        let (fuel, cause) =
            (&*self.arena.0.alloc(Fuel::new(self.budget)), self.remarks.cause.get());
        let result = work(&Self { fuel, ..*self });
        self.remarks.cause.set(cause);
        fuel.check().map(|()| result)
    }
}
