//! Holds all that a search can use to the claims that the search relies on.
//!
//! A directive checks the constants that its family has, and freezing keeps out new ones. Search
//! has two more sources of clauses: the assumptions of the family's blocks, and a `%clause` that
//! comes after the directive. Both go through [`hold`], for every [`Promise`].
//!
//! The invariant: when a `%terminates` or `%total` is verified, each clause that its search can
//! reach keeps every promise that was made of the clause's own family.

use elfin_kernel::ConstId;
use elfin_syntax::Diagnostic;

use crate::calls::can_call;
use crate::entry::{Block, Claim, Kind, Moment, Reduction, Statement};
use crate::fault::{self, Stricter};
use crate::job::{Cause, Checked, Job};
use crate::modes::{self, Discipline};
use crate::tables::{LateClause, Property};
use crate::termination::{self, Orders};
use crate::{unique, worlds};

/// Some clauses of a family.
#[derive(Clone, Copy)]
pub enum Clauses<'a> {
    Constants(&'a [ConstId]),
    /// The parameters of the block whose types end in the family.
    Assumed(&'a Block<'a>),
}

/// What a directive says of each clause of a family.
#[derive(Clone, Copy)]
enum Promise<'a> {
    Modes(Discipline),
    Worlds,
    Termination(Orders<'a>),
    Reduction(&'a Reduction),
}

fn hold<'a>(job: &Job<'a>, family: ConstId, clauses: Clauses<'a>, to: Promise<'a>) -> Checked {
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
pub fn check_claim<'a>(job: &Job<'a>, claim: &'a Claim, rank: usize) -> Checked {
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
    if job.view.tables.modes_changed.is_some_and(|moment| moment <= job.view.moment) {
        let clauses = Clauses::Constants(job.clauses(family));
        hold(job, family, clauses, Promise::Modes(Discipline::Ground))
            .map_err(|error| Stricter::ModesAgain.note(error))?;
    }
    check_late_clauses(job, family)
}

/// Holds each late `%clause` that a search for `family` can use to the claims before that clause.
fn check_late_clauses(job: &Job<'_>, family: ConstId) -> Checked {
    let tables = job.view.tables;
    for LateClause { id: clause, passes } in job.view.late_clauses() {
        let in_place = Job { view: tables.at(tables.slots[clause.index()]), ..*job };
        let check = || in_place.aside(|job| hold_late(job, clause).is_ok()) == Some(true);
        let own = job.signature[*clause].family;
        // One that fails in its place may pass now, if it lacked only a directive of a callee.
        if job.is_subordinate(own, family)
            && !*passes.get_or_init(check)
            && let Err(error) = hold_late(job, clause)
            && can_call(job, family, own)
        {
            job.remarks.cause.set(Some(Cause::LateClause(*clause)));
            return Err(relied_on(job, error, family, job.view.moment));
        }
        job.remarks.cause.set(None);
    }
    Ok(())
}

/// Checks a `%clause` of a frozen family where it stands. It adds no derivation, so a fault in it
/// is an error only if it may undo a `%terminates`, which speaks of search alone.
pub fn check_late_clause<'a>(job: &Job<'a>, clause: &'a ConstId) -> Checked {
    let own = job.signature[*clause].family;
    let Err(error) = hold_late(job, clause) else {
        unique::warn_of_clause(job, *clause);
        return Ok(());
    };
    for (entry, moment) in job.view.tables.entries.iter().zip(0..job.view.moment) {
        let Kind::Claim(claim) = &entry.kind else { continue };
        let calls = |family| job.view.induction(family).is_some() && can_call(job, family, own);
        if matches!(claim.statement, Statement::Terminates(_))
            && !entry.trusted
            && let Some(subject) = claim.subjects.iter().find(|it| calls(it.family))
        {
            job.remarks.cause.set(Some(Cause::LateClause(*clause)));
            return Err(relied_on(job, error, subject.family, moment));
        }
    }
    job.warn(fault::of_search_only(error));
    Ok(())
}

/// Holds a `%clause` to the directives that came before it.
fn hold_late<'a>(job: &Job<'a>, clause: &'a ConstId) -> Checked {
    let (tables, family) = (job.view.tables, job.signature[*clause].family);
    let first = job.view.induction(family).map(|induction| induction.group);
    for &(moment, ref property) in job.view.declared_in_force(family) {
        let promise = match *property {
            _ if moment > tables.slots[clause.index()] => continue,
            _ if tables.entries[moment as usize].trusted => continue,
            Property::Worlds(_) => Promise::Worlds,
            Property::Terminates(_) if first == Some(moment) => Promise::Termination(Orders::First),
            Property::Reduces(reduction) => Promise::Reduction(reduction),
            _ => continue,
        };
        let job = Job { span: tables.directive_span(moment).unwrap_or(job.span), ..*job };
        hold(&job, family, Clauses::Constants(std::slice::from_ref(clause)), promise)?;
    }
    Ok(())
}

/// Adds that the search for `family`, which the directive at `moment` says ends, can use the clause.
fn relied_on(job: &Job<'_>, mut error: Diagnostic, family: ConstId, moment: Moment) -> Diagnostic {
    let span = job.view.tables.directive_span(moment).unwrap_or(job.span);
    if error.labels.iter().all(|label| label.span != span) {
        let label = format!("a search for `{}` can use that clause", job.name(family));
        error = error.with_label(span, label);
    }
    Stricter::LateClause.note(error)
}
