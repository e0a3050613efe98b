//! The way in: the families of one `%total`, what their proof lacks, and attempts to supply it.

use elfin_elab::{Scope, Source};
use elfin_kernel::{ConstId, Fuel};
use elfin_syntax::DeclarationId;
use elfin_totality::{FaultKind, Inquiry, Limits, MissingCase, Tables};

use crate::case::Case;
use crate::fill;
use crate::library::{Advice, Library};
use crate::prover::{Effort, Plan, Prover, Strategy};
use crate::spelling::Spelling;

/// What the prover reads.
#[derive(Clone, Copy)]
pub struct Development<'a> {
    /// The declarations and the signature.
    pub source: Source<'a>,
    /// The text of each file.
    pub texts: &'a [&'a str],
    /// The tables, at least as far as the `%total`.
    pub tables: &'a Tables<'a>,
    /// The bounds on each of the ordinary checks.
    pub limits: Limits,
}

/// The families that one `%total` claims, and the development before it.
pub struct Theorem<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) texts: &'a [&'a str],
    /// The names at the place where new clauses go.
    pub(crate) scope: Scope<'a>,
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) claim: DeclarationId,
    pub(crate) limits: Limits,
    pub(crate) group: &'a [ConstId],
    pub(crate) library: Library<'a>,
    pub(crate) spelling: Spelling,
}

/// Something that a proof lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// A case that no clause of the family covers, by its place among those.
    Case(ConstId, usize),
    /// The goals of a clause.
    Goals(ConstId),
}

/// What comes of one attempt.
#[derive(Default)]
pub struct Outcome {
    /// The clauses that were found, which may be some of those that are needed.
    pub plan: Plan,
    /// A call with closed inputs for which there are certainly no outputs.
    pub counterexample: Option<String>,
    /// The work that it took.
    pub steps: u64,
}

impl<'a> Theorem<'a> {
    /// The `%total` at `claim` is about `group`, and new clauses would stand just before `place`.
    /// There is no result if the limits are reached.
    pub fn new(
        Development { source, texts, tables, limits }: Development<'a>,
        (claim, group): (DeclarationId, &'a [ConstId]),
        place: DeclarationId,
        advice: Advice<'_>,
    ) -> Option<Self> {
        let scope = source.scope_at(place);
        let spelling = Spelling::new(scope, &Fuel::new(limits.budget));
        let library = |it: Inquiry<'_, '_>| Library::new(it, (scope, &spelling), group, advice);
        let library = tables.inquire(claim, limits, library).ok()?;
        Some(Self { source, texts, scope, tables, claim, limits, group, library, spelling })
    }

    /// What the proof lacks, in the order of its families.
    pub fn gaps(&self) -> Vec<Gap> {
        let gaps = |&family: &ConstId| {
            let count =
                self.tables.inquire(self.claim, self.limits, |it| missing(it, family).len());
            (0..count.unwrap_or(0)).map(move |number| Gap::Case(family, number))
        };
        let unfinished = unfinished_clauses(self.tables, self.claim, self.group, self.limits);
        unfinished.into_iter().map(Gap::Goals).chain(self.group.iter().flat_map(gaps)).collect()
    }

    /// Tries to close a gap, or to show that it cannot be closed.
    pub fn attempt(&self, gap: Gap, effort: Effort<'_>) -> Outcome {
        let mut outcome = Outcome::default();
        let prover = Prover::new(effort, self.limits);
        let _ = self.with_case(gap, |case| match effort.strategy {
            Strategy::Refute => outcome.counterexample = prover.refute(case, effort.steps),
            _ => outcome.plan = prover.prove(case, effort.steps),
        });
        Outcome { steps: prover.steps(), ..outcome }
    }

    /// The clause for a missing case, with `_` for what is still to be found.
    pub fn unfinished(&self, gap: Gap) -> Option<crate::Clause> {
        matches!(gap, Gap::Case(..)).then(|| self.with_case(gap, crate::write::unfinished)?)?
    }

    /// Whether `clauses` cover a missing case.
    pub fn is_covered(&self, gap: Gap, clauses: &[crate::Clause]) -> bool {
        matches!(gap, Gap::Case(..))
            && self.with_case(gap, |case| crate::write::cover(case, clauses)) == Some(true)
    }

    fn with_case<T>(&self, gap: Gap, work: impl FnOnce(&Case<'_>) -> T) -> Option<T> {
        let in_case = |inquiry: Inquiry<'_, '_>| match gap {
            Gap::Case(family, number) => {
                let open = missing(inquiry, family).into_iter().nth(number)?.goal;
                Some(work(&Case::new(self, inquiry, &open)))
            }
            Gap::Goals(clause) => {
                let (case, template) = fill::open(self, inquiry, clause)?;
                let mut case = case.fork(case.solver.arena, case.solver.fuel);
                case.template = Some(&template);
                Some(work(&case))
            }
        };
        self.tables.inquire(self.claim, self.limits, in_case).ok()?
    }

    /// Whether the worlds of `callee` admit those of the theorem.
    pub(crate) fn may_call(&self, callee: ConstId) -> bool {
        let may_call = |it: Inquiry<'_, '_>| {
            self.group.contains(&callee) || self.group.iter().any(|&own| it.may_call(own, callee))
        };
        self.tables.inquire(self.claim, self.limits, may_call) == Ok(true)
    }
}

/// The clauses of `group` that have goals at `claim`, in source order.
pub fn unfinished_clauses(
    tables: &Tables<'_>,
    claim: DeclarationId,
    group: &[ConstId],
    limits: Limits,
) -> Vec<ConstId> {
    let unfinished = |inquiry: Inquiry<'_, '_>| {
        let total = group.iter().filter(|&&it| inquiry.total_family(it).is_some());
        let clauses = total.flat_map(|&it| inquiry.clauses(it)).copied();
        clauses.filter(|&it| inquiry.goals(it).is_some()).collect::<Vec<_>>()
    };
    let mut found = tables.inquire(claim, limits, unfinished).unwrap_or_default();
    found.sort_unstable();
    found
}

fn missing<'a>(inquiry: Inquiry<'a, '_>, family: ConstId) -> Vec<MissingCase<'a>> {
    match inquiry.cover(family).and_then(Result::err).map(|it| it.kind) {
        Some(FaultKind::MissingInputs { cases, .. }) => cases,
        _ => Vec::new(),
    }
}
