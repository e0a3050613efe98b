//! The reductions that a hypothesis may rely on, where no worlds say in which contexts it is used.
//!
//! It may be used within a call of any family above the one that it calls, and so among the
//! hypotheses of that family's clauses. Those keep only to the reductions that they were checked
//! against.

use elfin_kernel::{ConstId, Term};

use crate::clause::assumptions;
use crate::entry::{EntryKind, Statement};
use crate::job::Job;
use crate::numbers::EntryId;
use crate::order::Reduction;

/// The reductions of `family` that every check of a family above it has held its hypotheses to.
pub fn reliable_reductions<'a>(
    job: &Job<'a>,
    family: ConstId,
) -> impl Iterator<Item = &'a Reduction> {
    let view = job.view;
    job.fuel.spend(view.entry_id.index() / 16);
    let mut until = view.entry_id;
    for (entry, entry_id) in view.tables.entries_before(view.entry_id) {
        let EntryKind::Claim(claim) = &entry.kind else { continue };
        if !matches!(
            claim.statement,
            Statement::Terminates(_) | Statement::Total(_) | Statement::Reduces(_)
        ) {
            continue;
        }
        let subjects = claim.subjects.iter().map(|subject| subject.family);
        for upper in subjects.filter(|&it| it != family && view.is_subordinate(family, it)) {
            let mut clauses = job.clauses(upper).iter().map(|&it| job.signature[it].classifier);
            if clauses.any(|clause| may_break(job, clause, family)) {
                // A family with worlds vouches for its hypotheses only within them.
                until =
                    until.min(if job.worlds(upper).is_some() { EntryId::FIRST } else { entry_id });
            }
        }
    }
    view.tables.at(until).reductions(family)
}

/// Whether `clause` assumes, at any depth, a clause that a reduction of `family` may rest on.
fn may_break<'a>(job: &Job<'a>, clause: Term<'a>, family: ConstId) -> bool {
    let matters = |it| job.is_subordinate(it, family) && job.view.reductions(it).next().is_some();
    job.fuel.tick()
        && assumptions(job.signature, clause).any(|(_, assumed)| {
            job.signature.target_family(assumed).is_some_and(matters)
                || may_break(job, assumed, family)
        })
}
