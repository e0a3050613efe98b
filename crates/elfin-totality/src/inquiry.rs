//! Questions that an editor or a prover asks at one point of a development.

use std::marker::PhantomData;

use bumpalo::Bump;
use elfin_kernel::{Arena, ConstId, Exhausted, Fuel, Hole};
use elfin_syntax::{DeclarationId, Mode};

use crate::coverage::{self, CannotSplit, CaseHead, SplitTree};
use crate::fault::Checked;
use crate::goal::{MetaContext, OpenGoal};
use crate::job::{Job, Limits, Remarks};
use crate::numbers::EntryId;
use crate::tables::Tables;
use crate::termination::{self, Descent};

/// The development as it stands after one declaration, with fuel and scratch space for questions.
///
/// Every directive up to there is taken to hold. The answers live for `'a`, which the marker shows
/// to be within the tables' own `'t`, so that they can be printed in the development's scope.
#[derive(Clone, Copy)]
pub struct Inquiry<'a, 't>(pub(crate) Job<'a>, PhantomData<&'a &'t ()>);

impl Tables<'_> {
    /// Lets `work` ask about the development as it stands after the declaration at `position`.
    /// If the fuel runs out, no answer can be believed, and the result is the limit that was reached.
    pub fn inquire<'t, T>(
        &'t self,
        position: DeclarationId,
        limits: Limits,
        work: impl FnOnce(Inquiry<'_, 't>) -> T,
    ) -> Result<T, Exhausted> {
        let last =
            self.entries.partition_point(|entry| entry.position <= position).saturating_sub(1);
        let span = self.entries.get(last).map(|entry| entry.span).unwrap_or_default();
        let (scratch, fuel, remarks) = (Bump::new(), Fuel::new(limits.budget), Remarks::default());
        let view = self.at(EntryId(last as u32));
        let job = Job::new(view, span, limits, Arena(&scratch), &fuel, &remarks);
        let result = work(Inquiry::new(job));
        fuel.check().map(|()| result)
    }
}

impl<'a> Inquiry<'a, '_> {
    pub(crate) fn new(job: Job<'a>) -> Self {
        Self(job, PhantomData)
    }

    /// The goal that stands for all calls of `family`, in its worlds or else in the empty context.
    ///
    /// There is none unless `family` has a `%mode`, and can be reasoned about by cases: no
    /// type-level definition may stand for it, or for a family that is subordinate to it.
    pub fn goal(self, family: ConstId) -> Option<OpenGoal<'a>> {
        let job = &self.0;
        let modes = self.modes(family)?;
        let mut solver = job.solver();
        let goal = coverage::most_general_goal(job, &mut solver, family, modes);
        Some(OpenGoal { context: MetaContext::of(&solver), goal, instances: Vec::new() })
    }

    /// The variables of `goal` that can be offered for splitting, by first occurrence.
    pub fn variables(self, goal: &OpenGoal<'a>) -> Vec<Hole> {
        coverage::given_variables(&self.0, goal)
    }

    /// The cases of `goal`, one for each head that `variable` may have: the constructors in source
    /// order, then its own bound variables, then the parameters of blocks.
    ///
    /// Every ground instance of `goal` is an instance of a case. A head is left out only if it is
    /// certain to be impossible.
    pub fn split(
        self,
        goal: &OpenGoal<'a>,
        variable: Hole,
    ) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
        coverage::cases_of(&self.0, goal, variable)
    }

    /// Input coverage of `family` by its clauses so far: a split tree, or a fault with the missing
    /// cases as goals. There is no answer if `family` has no [goal](Self::goal).
    pub fn cover(self, family: ConstId) -> Option<Checked<'a, SplitTree<'a>>> {
        let job = &self.0;
        let modes = self.modes(family)?;
        Some(coverage::check_inputs(job, family, modes, job.clauses(family)))
    }

    /// Each clause of a total family whose inputs are all covered by earlier clauses, with those.
    pub fn shadowed_clauses(self, family: ConstId) -> Vec<(ConstId, Vec<ConstId>)> {
        let modes = self.modes(family).filter(|_| self.0.view.is_total(family));
        modes.map_or(Vec::new(), |modes| coverage::shadowed_clauses(&self.0, family, modes))
    }

    /// The comparisons by which the recursive calls of `clause` go down the order of its family, in
    /// the order in which they run. There is no answer unless `clause` is one of the clauses so far.
    pub fn descents(self, clause: ConstId) -> Option<Checked<'a, Vec<Descent<'a>>>> {
        let job = &self.0;
        let family = job.signature.get(clause)?.family;
        (self.is_family(family) && job.clauses(family).contains(&clause))
            .then(|| termination::descents(job, clause))
    }

    /// Whether the tables have `id` as a family.
    pub(crate) fn is_family(self, id: ConstId) -> bool {
        let tables = self.0.view.tables;
        let family =
            tables.family_ids.get(id.index()).and_then(|it| tables.families.get(it.index()));
        family.is_some_and(|family| family.id == id)
    }

    /// The modes of `family`, if it can be reasoned about by cases.
    fn modes(self, family: ConstId) -> Option<&'a [Mode]> {
        let Job { signature, view, .. } = self.0;
        let matters = |&definition: &ConstId| {
            definition <= view.tables.entries[view.entry_id.index()].cutoff
                && view.is_subordinate(signature[definition].family, family)
        };
        let is_plain = self.is_family(family)
            && signature.unfolding(family).is_none()
            && !view.tables.defined_families.values().any(matters);
        if is_plain { self.0.modes(family) } else { None }
    }
}
