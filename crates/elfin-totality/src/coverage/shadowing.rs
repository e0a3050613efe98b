//! Clauses that search never reaches, because earlier ones take all of their inputs.

use elfin_kernel::ConstId;
use elfin_syntax::Mode;

use super::heads::ClauseHead;
use super::search::CoverageSearch;
use super::tree::Cover;
use super::variables::Variables;
use crate::clause::Opening;
use crate::goal::{CoverageGoal, Side};
use crate::job::Job;

/// The bound on splits for one clause. Most clauses are not covered, which shows within a few.
const MAX_SPLITS: u64 = 64;

/// Each clause of `family` whose inputs are covered by earlier clauses, with those in source order.
pub fn shadowed_clauses(
    job: &Job<'_>,
    family: ConstId,
    modes: &[Mode],
) -> Vec<(ConstId, Vec<ConstId>)> {
    let (clauses, mut solver) = (job.clauses(family), job.solver());
    let head =
        |&id: &ConstId| ClauseHead::new(&mut solver, Some(id), job.signature[id].classifier.into());
    let Some(heads) = clauses.iter().map(head).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let heads = &*job.arena.0.alloc_slice_copy(&heads);
    let (job, mut variables) = (Job { max_splits: MAX_SPLITS, ..*job }, Variables::default());
    let shadowed = |(place, &clause): (usize, &ConstId)| {
        let mut solver = solver.fork(job.arena, job.fuel);
        let opened =
            Opening::Hole(&[]).open(&mut solver, job.signature[clause].classifier.into())?;
        let goal = CoverageGoal {
            family,
            locals: &[],
            args: job.arena.0.alloc_slice_copy(&Vec::from_iter(opened.arguments.iter())),
            matched: Side::Inputs.positions(job.arena, modes),
            side: Side::Inputs,
            world: job.worlds(family).unwrap_or_default(),
            within: None,
            uses_assumptions: false,
        };
        let earlier = &heads[..place];
        let tree = CoverageSearch::run_quietly(&job, &mut solver, &mut variables, goal, earlier)?;
        let constant = |cover| if let Cover::Constant(id) = cover { Some(id) } else { None };
        let mut by: Vec<_> = tree.covers().filter_map(constant).collect();
        by.sort_unstable();
        by.dedup();
        // A clause for inputs that cannot arise says so to a reader, and coverage may need it.
        (!by.is_empty()).then_some((clause, by))
    };
    clauses.iter().enumerate().skip(1).filter_map(shadowed).collect()
}
