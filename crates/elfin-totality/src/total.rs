//! The parts of `%total` besides termination.
//!
//! A terminating family is total if some clause applies to every input, and no premise of a clause
//! can then fail: each is a call to a total family, and accepts whatever outputs that may give.
//! The clause then builds a derivation, if each of its variables has a value or can be given one.

use elfin_kernel::{ConstId, Term};
use elfin_unify::PiDomains;

use crate::calls::{can_call, premises};
use crate::clause::assumptions;
use crate::coverage::{self, SplitTree, inhabit};
use crate::entry::Block;
use crate::fault::{Blame, Checked, Needed, WarningKind};
use crate::job::Job;
use crate::modes::{self, Discipline};
use crate::task::CLAUSES_PER_PART;
use crate::worlds;

/// Input coverage for a `%total`: by the modes of `family`, and with all of its clauses.
pub fn check_inputs<'a>(job: &Job<'a>, family: ConstId) -> Checked<'a, SplitTree<'a>> {
    coverage::check_inputs(job, family, job.modes(family).unwrap_or_default(), job.clauses(family))
}

/// Checks that a clause whose head matches ground inputs builds a derivation: each premise calls a
/// total family and accepts all of its outputs, and each variable gets a value.
///
/// It takes one part of the clauses of `family`. The first part also has those that its blocks
/// assume.
pub fn check_outputs<'a>(job: &Job<'a>, family: ConstId, part: usize) -> Checked<'a> {
    let mut outputs = coverage::Outputs::new(job);
    let clauses = job.clauses(family).chunks(CLAUSES_PER_PART).nth(part).unwrap_or_default();
    for &clause in clauses {
        let checked = require_total_callees(job, job.signature[clause].classifier);
        checked.map_err(|blame| job.blame(clause, blame))?;
        if has_dependent_answer(job, job.signature[clause].classifier, 2) {
            modes::check_clause(job, clause, Discipline::Total)?;
            warn_of_dependent_answer(job, clause);
        }
        if !job.remarks.covered.borrow().contains(&(job.view.entry_id, clause)) {
            outputs.check_clause(clause)?;
        }
    }
    worlds::check_for_totality(job, family, clauses)?;
    let blocks = job.worlds(family).filter(|_| part == 0).unwrap_or_default();
    for block in blocks.iter().filter(|block| block.has_premises(job.signature, family)) {
        check_callees(job, block, family)?;
        for place in block.parameters_of(job.signature, family) {
            outputs.check_assumption(block, place, family)?;
        }
    }
    for block in blocks {
        for place in block.parameters_of(job.signature, family) {
            inhabit::check_parameter(job, block, place)?;
        }
    }
    check_inhabitants(job, family, clauses)
}

/// A clause builds a derivation only if all its variables can have values. One that may not is
/// harmless if the others cover all inputs without it.
fn check_inhabitants<'a>(job: &Job<'a>, family: ConstId, clauses: &[ConstId]) -> Checked<'a> {
    clauses.iter().try_for_each(|&clause| inhabit::check_clause(job, clause).map(drop)).or_else(
        |error| {
            let mut others = job.clauses(family).to_vec();
            others.retain(|&clause| inhabit::check_clause(job, clause).is_ok());
            let modes = job.modes(family).unwrap_or_default();
            coverage::check_inputs(job, family, modes, &others).map(drop).map_err(|_| error)
        },
    )
}

/// Input coverage may rest on a parameter of a block, so its premises must be total too.
fn check_callees<'a>(job: &Job<'a>, block: &Block<'a>, family: ConstId) -> Checked<'a> {
    for place in block.parameters_of(job.signature, family) {
        let checked =
            require_of_callees(job, block.parameters[place].1, &[Needed::Totality, Needed::Worlds]);
        checked.map_err(|(_, problem)| job.blame(block.id, (block.some.len() + place, problem)))?;
    }
    Ok(())
}

/// Whether a premise of `clause` may have an assumption that `%mode` passed over and a proof can
/// rest on. It gives up, and says yes, below `depth` levels of assumed clauses.
fn has_dependent_answer<'a>(job: &Job<'a>, clause: Term<'a>, depth: u32) -> bool {
    assumptions(job.signature, clause).any(|(binder, assumed)| match binder.is_dependent() {
        true => modes::may_answer(job, assumed),
        false => depth == 0 || has_dependent_answer(job, assumed, depth - 1),
    })
}

/// Warns if a proof may rest on an assumption that something depends on. Search does not use such
/// an assumption, so it may miss the derivation.
fn warn_of_dependent_answer(job: &Job<'_>, clause: ConstId) {
    let quantifiers = PiDomains::new(job.signature, job.signature[clause].classifier).enumerate();
    let mut goals = quantifiers.filter(|it| !it.1.0.is_dependent());
    let unused = job.aside(|job| {
        goals.find_map(|(number, (_, goal))| Some((number, unused_answer(job, goal)?)))
    });
    if let Ok(Some((number, family))) = unused {
        job.warn(clause, number, WarningKind::UnusedAssumption(family));
    }
}

/// A family that `goal` can call, and whose coverage needs assumptions, of which `goal` has one
/// that search does not use.
fn unused_answer<'a>(job: &Job<'a>, goal: Term<'a>) -> Option<ConstId> {
    let callee = job.signature.target_family(goal).filter(|_| job.fuel.tick())?;
    PiDomains::new(job.signature, goal).find_map(|(binder, assumed)| {
        if !binder.is_dependent() {
            return premises(job, assumed).find_map(|goal| unused_answer(job, goal));
        }
        let family = job.signature.target_family(assumed)?;
        let is_needed = modes::may_answer(job, assumed)
            && can_call(job, callee, family)
            && !coverage::needs_no_assumption(job, family);
        is_needed.then_some(family)
    })
}

/// The family of each premise of `clause`, with the number of its quantifier.
fn callees<'a>(job: &Job<'a>, clause: Term<'a>) -> impl Iterator<Item = (usize, ConstId)> {
    let premises =
        PiDomains::new(job.signature, clause).enumerate().filter(|it| !it.1.0.is_dependent());
    premises.filter_map(|(number, (_, goal))| Some((number, job.signature.target_family(goal)?)))
}

/// Each premise of `clause` calls a family that has modes and worlds, and is total.
pub fn require_total_callees<'a>(job: &Job<'a>, clause: Term<'a>) -> Result<(), Blame<'a>> {
    require_of_callees(job, clause, &[Needed::Modes, Needed::Totality, Needed::Worlds])
}

/// Blames the premise that runs first, of those whose family lacks a declaration.
fn require_of_callees<'a>(
    job: &Job<'a>,
    clause: Term<'a>,
    needed: &[Needed],
) -> Result<(), Blame<'a>> {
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
