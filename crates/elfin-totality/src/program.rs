//! Holds all that a search can use to the claims that the search relies on.
//!
//! A directive checks the constants that its family has, and freezing keeps out new ones. Search
//! has two more sources of clauses: the assumptions of the family's blocks, and a `%clause` that
//! comes after the directive. Both go through [`hold`], for every [`Promise`].
//!
//! The invariant: when a `%terminates` or `%total` is verified, each clause that its search can
//! reach keeps every promise that was made of the clause's own family.

use elfin_kernel::ConstId;

use crate::calls::can_call;
use crate::clause::Clauses;
use crate::entry::{Claim, EntryKind, Statement};
use crate::fault::{Checked, Fault, Remark, Stricter};
use crate::finding::Cause;
use crate::job::Job;
use crate::modes::{self, Discipline};
use crate::numbers::EntryId;
use crate::order::Reduction;
use crate::tables::{LateClause, Property};
use crate::termination::{self, Orders};
use crate::{unique, worlds};

/// What a directive says of each clause of a family.
#[derive(Clone, Copy)]
enum Promise<'a> {
    Modes(Discipline),
    Worlds,
    Termination(Orders<'a>),
    Reduction(&'a Reduction),
}

/// Checks that each of `clauses`, which belong to `family`, keeps one promise.
fn hold<'a>(job: &Job<'a>, family: ConstId, clauses: Clauses<'a>, to: Promise<'a>) -> Checked<'a> {
    match (to, clauses) {
        (Promise::Modes(discipline), Clauses::Constants(all)) => {
            all.iter().try_for_each(|&clause| modes::check_clause(job, clause, discipline))
        }
        (Promise::Modes(discipline), Clauses::Assumed(block)) => {
            modes::check_block(job, block, family, discipline)
        }
        (Promise::Worlds, Clauses::Constants(all)) => worlds::check_clauses(job, family, all),
        (Promise::Worlds, Clauses::Assumed(block)) => worlds::check_block(job, block, family),
        (Promise::Termination(orders), _) => termination::check(job, family, clauses, orders),
        (Promise::Reduction(reduction), _) => {
            termination::check_reduction(job, family, clauses, reduction)
        }
    }
}

/// Checks subject number `rank` of a `%terminates`, `%total`, `%reduces` or `%unique`: the
/// assumptions of its blocks, and the late clauses that its termination rests on.
pub fn check_claim<'a>(job: &Job<'a>, claim: &'a Claim, rank: usize) -> Checked<'a> {
    let family = claim.subjects[rank].family;
    let blocks = |promises: &[Promise<'a>]| {
        let mut blocks = job.worlds(family).unwrap_or_default().iter();
        blocks.try_for_each(|&block| {
            if block.parameters_of(job.signature, family).next().is_none() {
                return Ok(());
            }
            promises.iter().try_for_each(|&it| hold(job, family, Clauses::Assumed(block), it))
        })
    };
    let discipline = match &claim.statement {
        Statement::Reduces(reductions) => {
            return blocks(&[Promise::Reduction(&reductions[rank]), Promise::Worlds]);
        }
        Statement::Unique(_) => {
            blocks(&[Promise::Modes(Discipline::Unique), Promise::Worlds])?;
            job.clauses(family).iter().for_each(|&clause| unique::warn_of_clause(job, clause));
            return Ok(());
        }
        Statement::Total(_) => Discipline::Total,
        _ => Discipline::Ground,
    };
    blocks(&[Promise::Modes(discipline), Promise::Worlds, Promise::Termination(Orders::Stated)])?;
    if termination::joins_restated(job, claim, family) {
        blocks(&[Promise::Termination(Orders::First)])?;
    }
    if job.view.tables.modes_changed.is_some_and(|entry_id| entry_id <= job.view.entry_id) {
        let clauses = Clauses::Constants(job.clauses(family));
        hold(job, family, clauses, Promise::Modes(Discipline::Ground))
            .map_err(|error| error.under(Stricter::ModesAgain))?;
    }
    check_late_clauses(job, family)
}

/// Holds each late `%clause` that a search for `family` can use to the claims before that clause.
fn check_late_clauses<'a>(job: &Job<'a>, family: ConstId) -> Checked<'a> {
    let tables = job.view.tables;
    for &LateClause { id: clause, ref passes } in job.view.late_clauses() {
        let in_place = Job { view: tables.at(tables.entry_of(clause)), ..*job };
        let check = || in_place.aside(|job| hold_late(job, clause).is_ok()) == Ok(true);
        let own = job.signature[clause].family;
        // One that fails in its place may pass now, if it lacked only a directive of a callee.
        if job.is_subordinate(own, family)
            && !*passes.get_or_init(check)
            && let Err(error) = hold_late(job, clause)
            && can_call(job, family, own)
        {
            job.remarks.cause.set(Some(Cause::LateClause(clause)));
            return Err(relied_on(job, error, family, job.view.entry_id));
        }
        job.remarks.cause.set(None);
    }
    Ok(())
}

/// Checks a `%clause` of a frozen family where it stands. It adds no derivation, so a fault in it
/// is an error only if it may undo a `%terminates`, which speaks of search alone.
pub fn check_late_clause<'a>(job: &Job<'a>, clause: ConstId) -> Checked<'a> {
    let own = job.signature[clause].family;
    let Err(error) = hold_late(job, clause) else {
        unique::warn_of_clause(job, clause);
        return Ok(());
    };
    for (entry, entry_id) in job.view.tables.entries_before(job.view.entry_id) {
        let EntryKind::Claim(claim) = &entry.kind else { continue };
        let calls = |family| job.view.induction(family).is_some() && can_call(job, family, own);
        if matches!(claim.statement, Statement::Terminates(_))
            && !entry.trusted
            && let Some(subject) = claim.subjects.iter().find(|it| calls(it.family))
        {
            job.remarks.cause.set(Some(Cause::LateClause(clause)));
            return Err(relied_on(job, error, subject.family, entry_id));
        }
    }
    Err(error.with(Remark::OfSearchOnly))
}

/// Holds a `%clause` to the directives that came before it.
fn hold_late<'a>(job: &Job<'a>, clause: ConstId) -> Checked<'a> {
    let (tables, family) = (job.view.tables, job.signature[clause].family);
    let first = job.view.induction(family).map(|induction| induction.group);
    for &(entry_id, ref property) in job.view.declared_in_force(family) {
        let promise = match *property {
            _ if entry_id > tables.entry_of(clause) => continue,
            _ if tables.entries[entry_id.index()].trusted => continue,
            Property::Worlds(_) => Promise::Worlds,
            Property::Terminates(_) if first == Some(entry_id) => {
                Promise::Termination(Orders::First)
            }
            Property::Reduces(reduction) => Promise::Reduction(reduction),
            _ => continue,
        };
        let job = Job { span: tables.directive_span(entry_id).unwrap_or(job.span), ..*job };
        hold(&job, family, Clauses::Constants(job.arena.0.alloc([clause])), promise)?;
    }
    Ok(())
}

/// Adds that the search for `family`, which the directive at `entry_id` says ends, can use the clause.
fn relied_on<'a>(
    job: &Job<'a>,
    fault: Box<Fault<'a>>,
    family: ConstId,
    entry_id: EntryId,
) -> Box<Fault<'a>> {
    let span = job.view.tables.directive_span(entry_id).unwrap_or(job.span);
    fault.with(Remark::ReliedOn(family, span)).under(Stricter::LateClause)
}
