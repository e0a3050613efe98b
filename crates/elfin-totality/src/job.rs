//! One check, and the development as it stood at the directive that asked for it.

use std::cell::{Cell, RefCell};

use elfin_domains::Domains;
use elfin_elab::{Printer, Scope, Style};
use elfin_kernel::{Arena, Budget, Closure, ConstId, Fuel, Signature};
use elfin_syntax::{Diagnostic, Mode, Span};
use elfin_unify::Solver;
use rustc_hash::FxHashMap;

use crate::clause::Blame;
use crate::entry::Block;
use crate::fault::{Fault, Needed, Place, Problem, Stricter};
use crate::tables::View;
use crate::{Source, worlds};

/// How a check ends. Whoever started the job asks the fuel before believing either answer.
pub type Checked<T = ()> = Result<T, Diagnostic>;

/// What a check may read. Families are undefined ones, as `Constant::family` gives them.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// All constants, later ones too: reach them only through [`Self::clauses`].
    pub signature: &'a Signature<'a>,
    /// Scratch space, reset after the job.
    pub arena: Arena<'a>,
    pub fuel: &'a Fuel,
    /// The bound on case splits.
    pub max_splits: u64,
    /// The directive.
    pub span: Span,
    pub view: View<'a>,
    pub source: Source<'a>,
    /// What the fuel started with.
    pub budget: Budget,
    pub remarks: &'a Remarks,
}

/// What a check notes besides its verdict.
#[derive(Default)]
pub struct Remarks {
    pub cause: Cell<Option<Cause>>,
    /// The first warning. It is reported only if the check passes.
    pub warning: RefCell<Option<Diagnostic>>,
    /// Whether a family is unique in some worlds, which go by their address, or else why not.
    pub uniqueness: RefCell<FxHashMap<(ConstId, usize), Result<(), String>>>,
}

/// A reason for an error that other directives may run into as well.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A family lacks a declaration. If one was attempted and failed, that has been reported.
    Undeclared(Needed, ConstId),
    /// A `%clause` breaks a claim that came before it.
    LateClause(ConstId),
}

impl<'a> Job<'a> {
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

    /// Whether what was verified of `family` in its own worlds holds in `world` as well.
    pub fn holds_in(&self, family: ConstId, world: &'a [&'a Block<'a>]) -> bool {
        self.worlds(family).is_some() && worlds::subsume(self, family, world)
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
            solver.may_commute = Some(self.arena.0.alloc(move |lower, upper| {
                let Scope { names, position, .. } = job.scope();
                let mut types =
                    domains.commutative_types().filter(|&it| it < names.cutoff(position));
                types.any(|it| job.is_subordinate(lower, it) && job.is_subordinate(it, upper))
            }));
        }
        solver
    }

    /// The names in force at the directive.
    pub fn scope(&self) -> Scope<'a> {
        self.source.scope_at(self.view.tables.entries[self.view.moment as usize].position)
    }

    /// A printer for messages.
    pub fn printer<'p>(&self, solver: &'p Solver<'a>) -> Printer<'p, 'a> {
        Printer::new(self.scope(), solver, Style { mark_holes: false, ..Style::BRIEF })
    }

    /// The source name of a constant or a block.
    pub fn name(&self, constant: ConstId) -> &'a str {
        self.source.scope.name(constant)
    }

    /// The declaration of a constant or a block.
    pub fn declaration_span(&self, constant: ConstId) -> Span {
        self.source.declaration_span(constant)
    }

    /// The domain of the `Π` numbered `binder` in the type of `clause`, counted from the outside
    /// and from 0, implicit ones too; or the head of the clause, if there are just so many. For a
    /// block, the variables after `some` count too. It parses the text again: for errors only.
    pub fn premise_span(&self, clause: ConstId, binder: usize) -> Span {
        self.source.part_span(clause, binder)
    }

    #[cold]
    pub fn undeclared(&self, needed: Needed, family: ConstId) -> Box<Problem> {
        self.remarks.cause.set(Some(Cause::Undeclared(needed, family)));
        Box::new(Problem::Undeclared(needed, family))
    }

    /// The error for a problem in a clause or a block.
    #[cold]
    pub fn blame(&self, declaration: ConstId, (number, problem): Blame) -> Diagnostic {
        let place = Place { declaration, span: self.premise_span(declaration, number) };
        self.noting_block(declaration, self.explain(Fault::Within(place, problem)))
    }

    /// Says of an error in a block that Twelf does not look there.
    pub fn noting_block(&self, declaration: ConstId, error: Diagnostic) -> Diagnostic {
        let is_block = self.source.scope.names[declaration].is_block;
        if is_block && !Stricter::is_noted(&error) { Stricter::Block.note(error) } else { error }
    }

    /// Keeps a warning, unless there is one already.
    pub fn warn(&self, warning: Diagnostic) {
        self.remarks.warning.borrow_mut().get_or_insert(warning);
    }

    /// Does work that must not bear on the verdict, with fuel of its own. `None` if that runs out.
    pub fn aside<T>(&self, work: impl FnOnce(&Self) -> T) -> Option<T> {
        let (fuel, cause) =
            (&*self.arena.0.alloc(Fuel::new(self.budget)), self.remarks.cause.get());
        let result = work(&Self { fuel, ..*self });
        self.remarks.cause.set(cause);
        fuel.check().ok().map(|()| result)
    }

    pub fn explain(&self, fault: Fault) -> Diagnostic {
        fault.explain(self.source.scope, self.span)
    }
}
