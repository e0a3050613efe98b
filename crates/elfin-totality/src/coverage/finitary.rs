//! Finitary splitting, for a case that no clause asks anything more of.
//!
//! Such a case may still be impossible, or fall into cases that clauses with repeated variables
//! cover. A variable is *finitary* if none of its cases has a variable of a family that its own is
//! subordinate to. Splitting those alone comes to an end.

use elfin_kernel::{Hole, Term};

use super::search::CoverageSearch;
use super::split::{Case, Split};
use super::variables::Skip;
use crate::goal::Side;

impl<'a> CoverageSearch<'_, 'a> {
    /// The finitary variable with the fewest cases, and of those the first in `order`, with the
    /// number of its cases. Only those in the arguments to be covered count.
    pub fn finitary(&mut self, order: &[Hole]) -> Option<(Split<'a>, usize)> {
        let mut holes = order.to_vec();
        if self.goal.side == Side::Outputs {
            self.variables.list(self.job, self.solver, self.goal.matched_args(), Skip::Context);
            holes.retain(|&hole| self.variables.has_met(hole));
        }
        // Mostly the case is impossible, and it is a derivation that shows it: those come last.
        let mut splits = Vec::with_capacity(holes.len());
        for &hole in holes.iter().rev() {
            let Some(split) = Split::new(self.job, self.solver, hole) else { continue };
            if self.count_cases(&split, 1).is_some() {
                return Some((split, 0));
            }
            splits.push(split);
        }
        let (mut best, mut bound) = (None, usize::MAX);
        for split in splits.into_iter().rev() {
            if bound > 1
                && let Some(count) = self.count_cases(&split, bound)
            {
                (best, bound) = (Some((split, count)), count);
            }
        }
        best
    }

    /// The number of cases of a variable, if it is finitary and they are fewer than `bound`.
    pub fn count_cases(&mut self, split: &Split<'a>, bound: usize) -> Option<usize> {
        let (mark, mut count) = (self.solver.mark(), 0);
        for choice in split.choices(self.job, self.solver, self.goal.world) {
            let is_finitary = match split.case(self.job, self.solver, choice) {
                Case::Impossible => true,
                Case::Stuck => {
                    self.stuck = self.stuck.or(Some(split.hole));
                    false
                }
                Case::Possible(term, _) => {
                    count += 1;
                    count < bound && !self.is_recursive(split, term)
                }
            };
            self.solver.undo(mark);
            if !is_finitary {
                return None;
            }
        }
        Some(count)
    }

    /// Whether a case of `split` has a variable that may contain a term of the family split.
    fn is_recursive(&mut self, split: &Split<'a>, case: Term<'a>) -> bool {
        let (job, solver) = (self.job, &*self.solver);
        let holes = self.variables.list(job, solver, [case.under(split.env())], Skip::Nothing);
        let family = |&hole| job.signature.target_family(solver.hole_type(hole).1.term);
        holes.iter().filter_map(family).any(|upper| job.is_subordinate(split.family, upper))
    }
}
