//! Declarations that can undo a mode check that has passed.
//!
//! A clause is checked once, against the modes that its premises have then. Three things can make
//! those untrue later: a clause for a family whose `%mode` has been replaced, a `%mode` on a defined
//! family that went by the modes of what it unfolds to, and a constant of type `word32`.

use elfin_domains::{Builtin, Carrier};
use elfin_kernel::{ConstId, Term};
use elfin_syntax::Mode;

use super::{Discipline, ModeCheck, check_declared};
use crate::calls::each_callee;
use crate::entry::{EntryKind, Role};
use crate::fault::{Checked, Fault, Remark, Stricter};
use crate::job::Job;
use crate::numbers::EntryId;

/// Modes that have been replaced, and that the modes of another family still rest on.
#[derive(Clone, Copy)]
pub struct Replaced<'a> {
    pub family: ConstId,
    pub modes: &'a [Mode],
    declared: EntryId,
    /// A clause that is well moded by these alone.
    caller: ConstId,
}

impl Replaced<'_> {
    /// Adds to `fault` why the replaced modes were checked.
    pub fn remark_on<'a>(self, fault: Box<Fault<'a>>, job: &Job<'a>) -> Box<Fault<'a>> {
        let declared = job.view.tables.directive_span(self.declared).unwrap_or(job.span);
        let remark = Remark::ReplacedModes { family: self.family, declared, caller: self.caller };
        fault.with(remark).under(Stricter::ReplacedMode)
    }
}

/// The clauses before `end` that have a premise whose family passes `test`, at any depth.
fn callers(job: &Job<'_>, end: EntryId, test: impl Fn(ConstId) -> bool) -> Vec<ConstId> {
    let calls = |clause: ConstId| {
        let mut found = false;
        each_callee(job, job.signature[clause].classifier, &mut |callee| found |= test(callee));
        found
    };
    let entries = job.view.tables.entries[..end.index()].iter().filter(|entry| !entry.trusted);
    let clauses = entries.filter_map(|entry| match entry.kind {
        EntryKind::Constant { id, role: Role::Constructor | Role::Derived, .. } => Some(id),
        _ => None,
    });
    clauses.filter(|&clause| calls(clause)).collect()
}

/// The earlier modes of the family of `clause` that it must keep to as well.
pub fn still_binding<'a>(job: &Job<'a>, clause: Term<'a>) -> Vec<Replaced<'a>> {
    let head_in =
        |job: &Job<'a>, clause| ModeCheck::new(job, Discipline::Ground).moded_head(clause);
    let Some(family) = head_in(job, clause) else { return Vec::new() };
    let history: Vec<_> = job.view.all_modes(family).collect();
    let binding = |pair: &[(&'a [Mode], EntryId)]| {
        let ((_, until), (modes, declared)) = (pair[0], pair[1]);
        let then = Job { view: job.view.tables.at(until.previous()), ..*job };
        let rests_on_them = |&caller: &ConstId| {
            let caller = job.signature[caller].classifier;
            head_in(&then, caller).is_some_and(|own| {
                own != family
                    && (job.view.all_modes(own).count() > 1
                        || ModeCheck::new(job, Discipline::Ground)
                            .current_only()
                            .clause(caller)
                            .is_err())
            })
        };
        let base = job.signature[family].family;
        let caller =
            callers(job, until, |callee| callee == base).into_iter().find(rests_on_them)?;
        Some(Replaced { family, modes, declared, caller })
    };
    history.windows(2).filter(|pair| pair[0].0 != pair[1].0).filter_map(binding).collect()
}

/// Checks the callers of the defined family `family` again, now that it has modes of its own.
pub fn check_callers_of_definition<'a>(job: &Job<'a>, family: ConstId) -> Checked<'a> {
    let base = job.signature[family].family;
    if job.view.all_modes(family).count() > 1 {
        return Ok(());
    }
    let callers = callers(job, job.view.entry_id, |callee| callee == base);
    callers.into_iter().try_for_each(|caller| check_again(job, caller))
}

/// The first constant of the type `words` that is no numeral, if that type is `word32`.
pub fn non_numeral(job: &Job<'_>, words: ConstId) -> Option<ConstId> {
    (job.builtin(words)? == Builtin::Type(Carrier::Word)).then_some(())?;
    job.clauses(words).iter().copied().find(|&it| job.signature.unfolding(it).is_none())
}

/// Checks the clauses that compute with words again, if `constant` is the first that is no numeral.
pub fn check_arithmetic<'a>(job: &Job<'a>, constant: ConstId) -> Checked<'a> {
    if non_numeral(job, job.signature[constant].family) != Some(constant) {
        return Ok(());
    }
    let computes = |callee| matches!(job.builtin(callee), Some(Builtin::Relation(_)));
    callers(job, job.view.entry_id, computes).into_iter().try_for_each(|it| check_again(job, it))
}

/// Checks a clause that passed before the present declaration.
fn check_again<'a>(job: &Job<'a>, clause: ConstId) -> Checked<'a> {
    let before = Job { view: job.view.tables.at(job.view.entry_id.previous()), ..*job };
    if check_declared(&before, clause, true).is_err() {
        job.remarks.cause.set(None);
        return Ok(());
    }
    check_declared(job, clause, true)
}
