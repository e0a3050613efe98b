//! Why Twelf may have closed a case that is missing here.

use elfin_domains::{Builtin, Carrier};
use elfin_kernel::{Closure, Head, Hole, View};

use super::search::CoverageSearch;
use super::split::{Case, Split};
use super::variables::Skip;
use crate::classifier::declaration;
use crate::fault::{Difference, Stricter};
use crate::goal::Side;
use crate::unique;

impl<'a> CoverageSearch<'_, 'a> {
    /// The first rule of elfin's own that keeps the present case open.
    pub fn difference(&mut self) -> Option<Difference<'a>> {
        let (job, goal, given) = (self.job, self.goal, self.given_variables());
        if let Some(family) = self.would_contract(given, given)
            && !unique::holds_in(job, family, goal.world)
            && let Err(fault) = unique::check_in(job, family, goal.world)
        {
            return Some(Difference::UniqueWorlds(family, fault));
        }
        let owed =
            self.besides(given, goal.args.iter().copied().filter(|_| goal.side == Side::Inputs));
        let assumed = goal.locals.iter().map(|&local| declaration(self.solver, local).1);
        let chosen = self.instances.iter().flat_map(|it| it.chosen()).map(|&it| it.into());
        let assumed =
            self.besides(given, assumed.chain(chosen).chain(goal.given_args()).collect::<Vec<_>>());
        let owed: Vec<_> = owed.into_iter().filter(|hole| !assumed.contains(hole)).collect();
        if let Some(family) = self.would_contract(&owed, &[given, &owed].concat()) {
            return Some(Difference::UniqueOwed(family));
        }
        if assumed.iter().any(|&hole| self.is_empty(hole))
            || self.would_contract(&assumed, &[given, &assumed].concat()).is_some()
        {
            return Some(Difference::Other(Stricter::ContextVariable));
        }
        let family = |&hole| job.family_of(self.solver.hole_type(hole).1);
        let is_of_words = |family| {
            use Builtin::{Relation, Type};
            matches!(job.builtin(family), Some(Type(Carrier::Word) | Relation(_)))
        };
        if given.iter().filter_map(family).any(is_of_words) {
            return Some(Difference::Other(Stricter::EmptyWords));
        }
        self.stuck
            .filter(|&hole| self.is_stuck_on_occurrence(hole))
            .map(|_| Difference::Other(Stricter::Occurs))
    }

    /// The variables of `terms` that are not among `given`.
    fn besides(
        &mut self,
        given: &[Hole],
        terms: impl IntoIterator<Item = Closure<'a>>,
    ) -> Vec<Hole> {
        let all = self.variables.list(self.job, self.solver, terms, Skip::Nothing);
        all.iter().copied().filter(|hole| !given.contains(hole)).collect()
    }

    fn is_empty(&mut self, hole: Hole) -> bool {
        let stuck = self.stuck;
        let split = Split::new(self.job, self.solver, hole);
        let is_empty = split.is_some_and(|split| self.count_cases(&split, 1).is_some());
        self.stuck = stuck;
        is_empty
    }

    /// Whether a case of `hole` is stuck on an unknown that occurs in the rigid term it must equal.
    fn is_stuck_on_occurrence(&mut self, hole: Hole) -> bool {
        let Some(split) = Split::new(self.job, self.solver, hole) else { return false };
        let mark = self.solver.mark();
        split.choices(self.job, self.solver, self.goal.world).any(|choice| {
            let is_stuck = matches!(split.case(self.job, self.solver, choice), Case::Stuck);
            let solver = &*self.solver;
            let head = |side| match solver.whnf(side).view() {
                View::Root(Head::Hole(hole), _) => Some(hole),
                _ => None,
            };
            let mut sides =
                solver.constraints().flat_map(|it| [(it.left, it.right), (it.right, it.left)]);
            let occurs = sides.any(|(one, other)| {
                head(other).is_none()
                    && head(one).is_some_and(|it| solver.holes_in(&[other]).0.contains(&it))
            });
            drop(sides);
            self.solver.undo(mark);
            is_stuck && occurs
        })
    }
}
