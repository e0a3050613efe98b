//! The parts of `%total` besides termination.
//!
//! A terminating family is total if some clause applies to every input, and no premise of a clause
//! can then fail: each is a call to a total family, and accepts whatever outputs that may give.

use elfin_kernel::{ConstId, Term};
use elfin_unify::PiDomains;

use crate::clause::{Blame, assumptions};
use crate::entry::Block;
use crate::fault::Needed;
use crate::job::{Checked, Job};
use crate::modes::{self, Discipline};
use crate::{coverage, termination, worlds};

pub fn check_inputs(job: &Job<'_>, family: ConstId) -> Checked {
    coverage::check_inputs(job, family, job.modes(family).unwrap_or_default())
}

/// The outputs of this many clauses are one task, so that a very large family keeps all threads busy.
pub const CLAUSES_PER_PART: usize = 128;

/// Checks the premises in one part of the clauses. The first part also has those of the blocks.
pub fn check_outputs(job: &Job<'_>, family: ConstId, part: usize) -> Checked {
    let mut outputs = coverage::Outputs::new(job);
    let clauses = job.clauses(family).chunks(CLAUSES_PER_PART).nth(part).unwrap_or_default();
    for &clause in clauses {
        let needed = [Needed::Modes, Needed::Totality, Needed::Worlds];
        let checked = require_of_callees(job, job.signature[clause].classifier, &needed);
        checked.map_err(|blame| job.blame(clause, blame))?;
        if has_dependent_answer(job, job.signature[clause].classifier, 2) {
            modes::check_clause(job, clause, Discipline::Total)?;
        }
        outputs.check_clause(clause)?;
    }
    worlds::check_for_totality(job, family, clauses)?;
    for block in job.worlds(family).filter(|_| part == 0).unwrap_or_default() {
        modes::check_block(job, block, family, Discipline::Total)?;
        if block.has_premises(job.signature, family) {
            check_premises(job, block, family)?;
            outputs.check_assumptions(block, family)?;
        }
    }
    Ok(())
}

/// Input coverage may rest on a parameter of a block, so it is held to all that a clause is.
fn check_premises<'a>(job: &Job<'a>, block: &Block<'a>, family: ConstId) -> Checked {
    for place in block.parameters_of(job.signature, family) {
        let checked =
            require_of_callees(job, block.parameters[place].1, &[Needed::Totality, Needed::Worlds]);
        checked.map_err(|(_, problem)| job.blame(block.id, (block.some.len() + place, problem)))?;
    }
    worlds::check_block(job, block, family)?;
    termination::check_block(job, block, family)
}

/// Whether a premise of `clause` may have an assumption that `%mode` passed over and a proof can
/// rest on. It gives up, and says yes, below `depth` levels of assumed clauses.
fn has_dependent_answer<'a>(job: &Job<'a>, clause: Term<'a>, depth: u32) -> bool {
    assumptions(job.signature, clause).any(|(binder, assumed)| match binder.is_dependent() {
        true => modes::may_answer(job, assumed),
        false => depth == 0 || has_dependent_answer(job, assumed, depth - 1),
    })
}

/// The family of each premise of `clause`, with the number of its quantifier.
fn callees<'a>(job: &Job<'a>, clause: Term<'a>) -> impl Iterator<Item = (usize, ConstId)> {
    let premises =
        PiDomains::new(job.signature, clause).enumerate().filter(|it| !it.1.0.is_dependent());
    premises.filter_map(|(number, (_, goal))| Some((number, job.signature.target_family(goal)?)))
}

/// Blames the premise that runs first, of those whose family lacks a declaration.
fn require_of_callees<'a>(job: &Job<'a>, clause: Term<'a>, needed: &[Needed]) -> Result<(), Blame> {
    let lacking = |(number, callee)| {
        let lacks = |needed: &&Needed| match needed {
            Needed::Modes => job.modes(callee).is_none(),
            Needed::Worlds => job.worlds(callee).is_none(),
            _ => !job.view.is_total(callee),
        };
        Some((number, callee, *needed.iter().find(lacks)?))
    };
    match callees(job, clause).filter_map(lacking).last() {
        None => Ok(()),
        Some((number, callee, needed)) => Err((number, job.undeclared(needed, callee))),
    }
}
