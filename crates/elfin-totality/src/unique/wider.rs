//! Uniqueness in other worlds than those that it was declared for.
//!
//! A derivation of `a` in a context of `W` has subderivations in contexts of `W` and of the worlds
//! of their own families. So it is enough to check each family that `a` rests on in that union.
//! That two constants never overlap does not depend on the context, and is not checked again.

use elfin_kernel::ConstId;
use elfin_syntax::Mode;
use rustc_hash::FxHashSet;

use super::{Overlaps, constructors};
use crate::calls::premises;
use crate::entry::Block;
use crate::fault::Checked;
use crate::job::Job;
use crate::modes::{self, Discipline};
use crate::worlds;

/// Whether [`check_in`] passes. The job remembers the answer.
pub fn holds_in<'a>(job: &Job<'a>, family: ConstId, world: &'a [&'a Block<'a>]) -> bool {
    let key = (family, world.as_ptr().addr());
    if let Some(&known) = job.remarks.uniqueness.borrow().get(&key) {
        return known;
    }
    let holds = is_off!(UniqueWorlds) || check_in(job, family, world).is_ok();
    job.remarks.uniqueness.borrow_mut().insert(key, holds);
    holds
}

/// Checks that the `%unique` of `family` holds in every context of `world`.
pub fn check_in<'a>(job: &Job<'a>, family: ConstId, world: &'a [&'a Block<'a>]) -> Checked<'a> {
    let cause = job.remarks.cause.get();
    let checked = check_with_premises(job, family, world);
    job.remarks.cause.set(cause);
    checked
}

/// Checks `root`, and each family that its premises reach, in the union of its own worlds and
/// `world`.
fn check_with_premises<'a>(
    job: &Job<'a>,
    root: ConstId,
    world: &'a [&'a Block<'a>],
) -> Checked<'a> {
    let (mut pending, mut seen) = (vec![root], FxHashSet::from_iter([root]));
    while let Some(family) = pending.pop() {
        // A premise with no `%unique` has failed the check of its caller's modes.
        let Some(modes) = job.unique_modes(family) else { continue };
        if !modes.contains(&Mode::UniqueOutput) || worlds::subsume(job, family, world) {
            continue;
        }
        let own = job.worlds(family).unwrap_or_default();
        let others = world.iter().filter(|block| own.iter().all(|it| it.id != block.id));
        let blocks: Vec<_> = own.iter().chain(others).copied().collect();
        let clauses = constructors(job, family);
        let mut overlaps = Overlaps { job, solver: job.solver(), family, modes, context: &[] };
        let mut types = Vec::new();
        for &clause in &clauses {
            modes::check_clause(job, clause, Discipline::Unique)?;
            types.push(job.signature[clause].classifier);
        }
        for block in &blocks {
            overlaps.with_block(block, &blocks, &clauses)?;
            modes::check_block(job, block, family, Discipline::Unique)?;
            worlds::check_block(job, block, family)?;
            types.extend(
                block.parameters_of(job.signature, family).map(|it| block.parameters[it].1),
            );
        }
        let goals = types.into_iter().flat_map(|clause| premises(job, clause));
        let callees = goals.filter_map(|goal| job.signature.target_family(goal));
        pending.extend(callees.filter(|&callee| seen.insert(callee)));
    }
    Ok(())
}
