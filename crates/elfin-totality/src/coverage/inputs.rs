//! Input coverage: every ground call of a family is an instance of the head of a clause.

use elfin_kernel::ConstId;
use elfin_syntax::Mode;
use elfin_unify::Context;

use super::goal::{Clause, Goal, Side, positions};
use super::report;
use super::search::{Search, Verdict};
use super::tree::SplitTree;
use super::variables::Variables;
use crate::job::{Checked, Job};

/// Input coverage, for `%covers` and `%total`. `modes` has the implicit arguments too.
///
/// Requires the type of an input to mention inputs alone.
pub fn check_inputs<'a>(
    job: &Job<'a>,
    family: ConstId,
    modes: &[Mode],
    clauses: &[ConstId],
) -> Checked<SplitTree<'a>> {
    report::inputs(job, family, search(job, family, modes, clauses, true))
}

/// Whether the constants of a total family cover its inputs, with no help from its blocks.
pub fn needs_no_assumption(job: &Job<'_>, family: ConstId) -> bool {
    let modes = job.modes(family).unwrap_or_default();
    matches!(search(job, family, modes, job.clauses(family), false), Verdict::Covered(_))
}

fn search<'a>(
    job: &Job<'a>,
    family: ConstId,
    modes: &[Mode],
    clauses: &[ConstId],
    uses_assumptions: bool,
) -> Verdict<'a> {
    let (signature, bump) = (job.signature, job.arena.0);
    let mut solver = job.solver();
    let kind = signature[family].classifier.into();
    let (args, _) = solver.fresh_holes(kind, modes.len(), Context::default());
    let goal = Goal {
        family,
        locals: &[],
        args: bump.alloc_slice_fill_iter(args.iter().map(|&arg| arg.into())),
        matched: positions(job, modes, Side::Inputs),
        side: Side::Inputs,
        world: job.worlds(family).expect("the directive made sure of a world"),
        within: None,
        uses_assumptions,
    };
    let clause =
        |&id: &ConstId| Clause::new(&mut solver, Some(id), signature[id].classifier.into());
    let clauses: Vec<_> = clauses.iter().filter_map(clause).collect();
    let clauses = bump.alloc_slice_copy(&clauses);
    Search::run(job, &mut solver, &mut Variables::default(), goal, clauses)
}
