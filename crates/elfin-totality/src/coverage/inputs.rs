//! Input coverage: every ground call of a family is an instance of the head of a clause.

use elfin_kernel::ConstId;
use elfin_syntax::Mode;
use elfin_unify::{Context, Solver};

use super::heads::ClauseHead;
use super::search::{Coverage, CoverageSearch};
use super::tree::SplitTree;
use super::variables::Variables;
use crate::fault::{Checked, FaultKind};
use crate::goal::{CoverageGoal, Side};
use crate::job::Job;

/// Input coverage, for `%covers` and `%total`: in every `Γ ∈ worlds(a)`, all ground inputs of `a`
/// match the head of one of `clauses`, or of an assumption in `Γ`.
///
/// Requires `modes` to have the implicit arguments too, and the type of an input to mention inputs
/// alone.
pub fn check_inputs<'a>(
    job: &Job<'a>,
    family: ConstId,
    modes: &[Mode],
    clauses: &[ConstId],
) -> Checked<'a, SplitTree<'a>> {
    search(job, family, modes, clauses, true).into_tree(job, family, |cases| {
        FaultKind::MissingInputs { family, cases, worlds: job.view.worlds_span(family) }
    })
}

/// Whether the constants of a total family cover its inputs, with no help from its blocks.
pub fn needs_no_assumption(job: &Job<'_>, family: ConstId) -> bool {
    let modes = job.modes(family).unwrap_or_default();
    matches!(search(job, family, modes, job.clauses(family), false), Coverage::Covered(_))
}

/// Decides input coverage, with or without the assumptions of blocks as clauses.
fn search<'a>(
    job: &Job<'a>,
    family: ConstId,
    modes: &[Mode],
    clauses: &[ConstId],
    uses_assumptions: bool,
) -> Coverage<'a> {
    let (signature, bump) = (job.signature, job.arena.0);
    let mut solver = job.solver();
    let goal =
        CoverageGoal { uses_assumptions, ..most_general_goal(job, &mut solver, family, modes) };
    let clause =
        |&id: &ConstId| ClauseHead::new(&mut solver, Some(id), signature[id].classifier.into());
    let mut heads = bumpalo::collections::Vec::with_capacity_in(clauses.len(), bump);
    heads.extend(clauses.iter().filter_map(clause));
    CoverageSearch::run(job, &mut solver, &mut Variables::default(), goal, heads.into_bump_slice())
}

/// `a X₁ … Xₙ`, with a new variable for each argument. With no `%worlds`, the context is empty.
pub fn most_general_goal<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    family: ConstId,
    modes: &[Mode],
) -> CoverageGoal<'a> {
    let kind = job.signature[family].classifier.into();
    let (args, _) = solver.fresh_holes(kind, modes.len(), Context::default());
    CoverageGoal {
        family,
        locals: &[],
        args: job.arena.0.alloc_slice_fill_iter(args.iter().map(|&arg| arg.into())),
        matched: Side::Inputs.positions(job.arena, modes),
        side: Side::Inputs,
        world: job.worlds(family).unwrap_or_default(),
        within: None,
        uses_assumptions: true,
    }
}
