//! The status of a theorem from the checks alone, for an editor, which makes no certificates.
//!
//! A certificate shows exactly which claims a proof uses. Without one, a theorem is taken to rest
//! on every claim about a family that it can call, so its status errs on the side of doubt.

use bumpalo::Bump;
use elfin_kernel::{Arena, ConstId, Fuel};
use elfin_syntax::DeclarationId;
use rustc_hash::FxHashSet;

use crate::calls::reachable;
use crate::certificate::Status;
use crate::entry::{EntryKind, LedgerEntry, Statement};
use crate::job::{Job, Limits, Remarks};
use crate::numbers::EntryId;
use crate::settle::Setback;
use crate::tables::Tables;

impl Tables<'_> {
    /// The status that the directive at `position` gives `family`, and the positions of what makes
    /// it assumed or open. It is at best [`Status::Verified`].
    pub fn uncertified_status(
        &self,
        position: DeclarationId,
        family: ConstId,
        setbacks: &[Setback],
        limits: Limits,
    ) -> (Status, Vec<DeclarationId>) {
        let end = self.entries.partition_point(|entry| entry.position <= position);
        let Some(last) = end.checked_sub(1) else { return (Status::Open, Vec::new()) };
        let (entry, entry_id) = (self.entries[last], EntryId(last as u32));
        let setbacks = &setbacks[..setbacks.partition_point(|it| it.entry_id <= entry_id)];
        let is_own_error = |it: &Setback| it.is_error && it.families.contains(&family);
        if !entry.trusted && setbacks.iter().any(is_own_error) {
            return (Status::Failed, Vec::new());
        }
        let Some(claim) = self.claim(entry_id) else { return (Status::Open, vec![position]) };

        let (scratch, fuel, remarks) = (Bump::new(), Fuel::new(limits.budget), Remarks::default());
        let view = self.at(entry_id);
        let job = Job::new(view, entry.span, limits, Arena(&scratch), &fuel, &remarks);
        let group: Vec<_> = claim.subjects.iter().map(|it| it.family).collect();
        let called: FxHashSet<_> = reachable(&job, &group, |_| true).into_iter().collect();
        if fuel.check().is_err() {
            return (Status::Open, vec![position]);
        }
        let is_below = |lower| {
            let lower = self.signature.get(lower).map(|it| it.family);
            lower.is_some_and(|it| group.iter().any(|&upper| view.is_subordinate(it, upper)))
        };

        // A constant changes the cases of all that its family is subordinate to.
        let bears = |it: &&Setback| match it.is_constant || it.is_lost {
            true => it.families.iter().any(|&lower| is_below(lower)),
            false => it.entry_id == entry_id || it.families.iter().any(|it| called.contains(it)),
        };
        let is_assumption = |entry: &&&LedgerEntry| match &entry.kind {
            EntryKind::Claim(claim) if matches!(claim.statement, Statement::Thaw) => {
                claim.subjects.iter().any(|it| is_below(it.family))
            }
            EntryKind::Claim(claim) => {
                entry.trusted && claim.subjects.iter().any(|it| called.contains(&it.family))
            }
            &EntryKind::Constant { family, .. } => entry.trusted && is_below(family),
            _ => false,
        };
        let failures = setbacks.iter().filter(bears).map(|it| &self.entries[it.entry_id.index()]);
        let mut causes: Vec<_> = failures.map(|entry| entry.position).collect();
        let mut status = Status::Open;
        if causes.is_empty() {
            causes.extend(self.entries.iter().filter(is_assumption).map(|entry| entry.position));
            status = if causes.is_empty() { Status::Verified } else { Status::Assumed };
        }
        causes.dedup();
        (status, causes)
    }
}
