//! The way in: what a proof lacks, and attempts to supply it.

use elfin_kernel::ConstId;
use elfin_syntax::DeclarationId;
use elfin_totality::{FaultKind, Inquiry, Limits, MissingCase, Tables};

use crate::case::Case;
use crate::plan::{Assumption, Clause, Plan};
use crate::prover::{Effort, Prover, Strategy};
use crate::theorem::Theorem;
use crate::{fill, write};

/// The steps that it may take to find what a block must assume.
const ASSUMPTION_STEPS: u64 = 100_000;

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
}

impl Theorem<'_> {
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
            _ => outcome.plan = prover.generalized(case, prover.prove(case, effort.steps)),
        });
        outcome
    }

    /// The clause for a missing case, with `_` for what is still to be found.
    pub fn unfinished(&self, gap: Gap) -> Option<Clause> {
        matches!(gap, Gap::Case(..)).then(|| self.with_case(gap, write::unfinished)?)?
    }

    /// What a block could assume to cover a missing case, if that is one of its parameters.
    pub fn assumption(&self, gap: Gap) -> Option<Assumption> {
        let (steps, stop) = (ASSUMPTION_STEPS, &|| false);
        let effort = Effort {
            strategy: Strategy::Backward,
            steps,
            most_steps: steps,
            allows_helpers: false,
            stop,
        };
        self.with_case(gap, |case| Prover::new(effort, self.limits).assumption(case, steps))?
    }

    /// Whether `clauses` cover a missing case.
    pub fn is_covered(&self, gap: Gap, clauses: &[Clause]) -> bool {
        matches!(gap, Gap::Case(..))
            && self.with_case(gap, |case| write::cover(case, clauses)) == Some(true)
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
