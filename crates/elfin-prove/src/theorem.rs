//! The way in: the families of one `%total`, what their proof lacks, and attempts to supply it.

use elfin_elab::{Scope, Source};
use elfin_kernel::{ConstId, Fuel};
use elfin_syntax::DeclarationId;
use elfin_totality::{FaultKind, Inquiry, Limits, MissingCase, Tables};

use crate::case::Case;
use crate::library::{Advice, Library};
use crate::prover::{Effort, Plan, Prover, Strategy};
use crate::spelling::Spelling;

/// The families that one `%total` claims, and the development before it.
pub struct Theorem<'a> {
    pub(crate) source: Source<'a>,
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
    /// Whether more steps would have made no difference.
    pub is_exhaustive: bool,
}

impl<'a> Theorem<'a> {
    /// The `%total` at `claim` is about `group`, and new clauses would stand just before `place`.
    /// There is no result if the limits are reached.
    pub fn new(
        (source, tables): (Source<'a>, &'a Tables<'a>),
        (claim, group): (DeclarationId, &'a [ConstId]),
        place: DeclarationId,
        advice: Advice<'_>,
        limits: Limits,
    ) -> Option<Self> {
        let scope = source.scope_at(place);
        let spelling = Spelling::new(scope, &Fuel::new(limits.budget));
        let library = |it: Inquiry<'_, '_>| Library::new(it, (scope, &spelling), group, advice);
        let library = tables.inquire(claim, limits, library).ok()?;
        Some(Self { source, scope, tables, claim, limits, group, library, spelling })
    }

    /// What the proof lacks, in the order of its families.
    pub fn gaps(&self) -> Vec<Gap> {
        let gaps = |&family: &ConstId| {
            let count =
                self.tables.inquire(self.claim, self.limits, |it| missing(it, family).len());
            (0..count.unwrap_or(0)).map(move |number| Gap::Case(family, number))
        };
        self.group.iter().flat_map(gaps).collect()
    }

    /// Tries to close a gap, or to show that it cannot be closed.
    pub fn attempt(&self, gap: Gap, effort: Effort<'_>) -> Outcome {
        let mut outcome = Outcome::default();
        let prover = Prover::new(effort, self.limits);
        let _ = self.with_case(gap, |case| match effort.strategy {
            Strategy::Refute => outcome.counterexample = prover.refute(case, effort.steps),
            _ => outcome.plan = prover.prove(case, effort.steps),
        });
        Outcome { steps: prover.steps(), is_exhaustive: !prover.was_cut_short(), ..outcome }
    }

    /// The clause that would fill a gap, with `_` for what is still to be found.
    pub fn unfinished(&self, gap: Gap) -> Option<crate::Clause> {
        self.with_case(gap, crate::write::unfinished)?
    }

    /// Whether `clauses` cover the inputs of a gap.
    pub fn is_covered(&self, gap: Gap, clauses: &[crate::Clause]) -> bool {
        self.with_case(gap, |case| crate::write::cover(case, clauses)) == Some(true)
    }

    fn with_case<T>(&self, gap: Gap, work: impl FnOnce(&Case<'_>) -> T) -> Option<T> {
        let Gap::Case(family, number) = gap;
        let in_case = |inquiry: Inquiry<'_, '_>| {
            let open = missing(inquiry, family).into_iter().nth(number)?.goal;
            Some(work(&Case::new(self, inquiry, &open)))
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

fn missing<'a>(inquiry: Inquiry<'a, '_>, family: ConstId) -> Vec<MissingCase<'a>> {
    match inquiry.cover(family).and_then(Result::err).map(|it| it.kind) {
        Some(FaultKind::MissingInputs { cases, .. }) => cases,
        _ => Vec::new(),
    }
}
