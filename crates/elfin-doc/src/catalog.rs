//! The families of a development, each with its clauses, its status and the lemmas that it calls.

use elfin_driver::{Database, Findings, Standing, Status, claims, untrusting};
use elfin_elab::Reconstruction;
use elfin_kernel::{ConstId, Sort, Term};
use elfin_print::{Printer, Style};
use elfin_syntax::{DeclarationId, DeclarationKind, DefinitionKind, Diagnostic};
use elfin_unify::PiDomains;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The most bytes in one term. Beyond it, the deepest parts give way to `…`.
pub(crate) const WIDTH: usize = 8000;

/// A checked development, arranged by family.
pub struct Catalog<'a> {
    pub(crate) database: &'a Database<'a>,
    pub(crate) diagnostics: &'a [Diagnostic],
    /// Whether `--unsafe` let anything through.
    pub(crate) has_assumptions: bool,
    /// Those that have passed the kernel and have no definition, in source order.
    pub(crate) families: IndexMap<ConstId, Family<'a>, FxBuildHasher>,
}

/// What a family is used for, which decides how it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It has neither an index nor a mode, as `nat` has not.
    Syntax,
    /// A relation on syntax, or any other family whose clauses are read as rules.
    Judgement,
    /// It has a mode, and a derivation among its arguments. Its clauses are the cases of a proof.
    Metatheorem,
}

pub(crate) struct Family<'a> {
    pub purpose: Purpose,
    pub clauses: Vec<ConstId>,
    /// The other families in the premises of those clauses.
    pub callees: IndexSet<ConstId, FxBuildHasher>,
    /// The last claim that it is total.
    pub theorem: Option<&'a Standing>,
}

impl<'a> Catalog<'a> {
    /// The findings have theorems only if the check was asked for certificates and statements.
    pub fn new(database: &'a Database<'a>, findings: &'a Findings) -> Self {
        let (diagnostics, families) = (&findings.diagnostics[..], IndexMap::default());
        let has_assumptions = !findings.assumptions.is_empty();
        let mut catalog = Self { database, diagnostics, has_assumptions, families };
        let claims = claims(database, database.end());
        for (id, constant) in database.signature().iter() {
            if constant.sort == Sort::Family && constant.definition.is_none() {
                let has_mode = claims.get(&id).is_some_and(|it| it.mode.is_some());
                let purpose = catalog.purpose_of(constant.classifier, has_mode);
                let (clauses, callees, theorem) = Default::default();
                catalog.families.insert(id, Family { purpose, clauses, callees, theorem });
            } else if catalog.is_clause(id) {
                let callees = catalog.callees(constant.classifier);
                let Some(family) = catalog.families.get_mut(&constant.family) else { continue };
                family.clauses.push(id);
                family.callees.extend(callees.into_iter().filter(|&it| it != constant.family));
            }
        }
        for standing in &findings.standings {
            catalog.families.entry(standing.family).and_modify(|it| it.theorem = Some(standing));
        }
        catalog
    }

    fn purpose_of(&self, kind: Term<'a>, has_mode: bool) -> Purpose {
        let signature = self.database.signature();
        let indices: Vec<_> = PiDomains::new(signature, kind).collect();
        let is_derivation =
            |index| signature.target_family(index).is_some_and(|it| !self.is_syntax(it));
        match has_mode {
            true if indices.iter().any(|it| is_derivation(it.1)) => Purpose::Metatheorem,
            false if indices.is_empty() => Purpose::Syntax,
            _ => Purpose::Judgement,
        }
    }

    /// Whether a constant is an object without a definition, or else a `%clause`.
    fn is_clause(&self, id: ConstId) -> bool {
        let constant = &self.database.signature()[id];
        constant.sort != Sort::Family
            && match untrusting(self.database.declaration(self.position(id)).1) {
                DeclarationKind::Definition(it) => it.kind == DefinitionKind::Clause,
                _ => constant.definition.is_none(),
            }
    }

    /// The family of each premise of a clause, and of each clause that is assumed within it.
    fn callees(&self, clause: Term<'a>) -> Vec<ConstId> {
        let signature = self.database.signature();
        let (mut found, mut pending) = (Vec::new(), vec![(clause, false)]);
        // A tower of defined types is exponential as a tree.
        let mut seen = FxHashSet::default();
        while let Some((part, is_goal)) = pending.pop() {
            found.extend(signature.target_family(part).filter(|_| is_goal));
            let inner = PiDomains::new(signature, part).filter(|it| !it.0.is_dependent());
            let inner = inner.map(|it| (it.1, !is_goal));
            pending.extend(inner.filter(|it| seen.insert((it.0.address(), it.1))));
        }
        found.retain(|it| self.families.contains_key(it));
        found
    }

    /// The families that `root` calls, directly or not, apart from itself.
    pub(crate) fn lemmas(&self, root: ConstId) -> impl ExactSizeIterator<Item = ConstId> {
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([root]);
        let mut next = 0;
        while let Some(family) = found.get_index(next) {
            found.extend(&self.families[family].callees);
            next += 1;
        }
        found.into_iter().skip(1)
    }

    pub(crate) fn is_syntax(&self, family: ConstId) -> bool {
        self.families.get(&family).is_some_and(|it| it.purpose == Purpose::Syntax)
    }

    /// The status of a family that is claimed total.
    pub(crate) fn status(&self, family: ConstId) -> Option<Status> {
        Some(self.families.get(&family)?.theorem?.status)
    }

    pub(crate) fn name(&self, id: ConstId) -> &'a str {
        self.database.scope(DeclarationId::FIRST).name(id)
    }

    /// The position of the declaration of a constant or a block.
    pub(crate) fn position(&self, id: ConstId) -> DeclarationId {
        self.database.names()[id].position
    }

    /// Lets `work` print with the names and fixities in force at a position.
    pub(crate) fn print<T>(
        &self,
        position: DeclarationId,
        work: impl for<'t> FnOnce(Printer<'t, 't>, Reconstruction<'t>) -> T,
    ) -> T {
        let style = Style { width: WIDTH, ..Style::SOURCE };
        self.database.job(position, |job| {
            let mut printer = Printer::closed(job.scope, job.arena, job.fuel, style);
            printer.contracts = true;
            work(printer, job)
        })
    }
}
