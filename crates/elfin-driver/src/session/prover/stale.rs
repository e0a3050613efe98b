//! Finds the declaration after which a proof no longer passes.

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Diagnostic};
use elfin_totality::{EntryKind, LedgerEntry, Role, Statement};

use super::Run;
use super::messages::Messages;
use crate::prover_claims::{Outcome, ProverClaim};

impl Run<'_, '_> {
    /// Finds the proofs that the declarations at `positions` make stale.
    pub(super) fn review(&mut self, positions: Range<DeclarationId>) -> Option<()> {
        let main = self.aside.main;
        let Some(last) = self.claims.0.iter().rfind(|it| it.live_proof().is_some()) else {
            return Some(());
        };
        let known = main.names.cutoff(last.position);
        let entries = self.ledger.entries().filter(|it| positions.contains(&it.position));
        let suspects: Vec<_> =
            entries.filter(|it| extends(it, known)).map(|it| it.position).collect();
        let mut suspects = suspects.as_slice();
        while let Some(&last) = suspects.last()
            && let Some(mut stale) = self.first_stale(last)?
        {
            // Bisect: a proof fails after the last of the suspects, and none before the first.
            let mut count = suspects.len();
            while count > 1 {
                match self.first_stale(suspects[count / 2 - 1])? {
                    Some(earlier) => (stale, count) = (earlier, count / 2),
                    None => (suspects, count) = (&suspects[count / 2..], count - count / 2),
                }
            }
            let (claim, culprit) = (&mut self.claims.0[stale.0], suspects[0]);
            let report = Messages::new(main, claim).stale(main, culprit, &stale.1);
            self.log.failures.push((culprit, report.into()));
            if let Outcome::Proved(proof) = &mut claim.outcome {
                proof.stale_at = Some(culprit);
            }
        }
        Some(())
    }

    /// The first claim whose proof fails after the declaration at `last`, and how it does.
    fn first_stale(&mut self, last: DeclarationId) -> Option<Option<(usize, Diagnostic)>> {
        self.aside.load(last.next(), &self.claims.0, ProverClaim::closing)?;
        let mut live = self.claims.0.iter().enumerate().filter(|it| it.1.live_proof().is_some());
        Some(live.find_map(|(number, it)| Some((number, self.aside.failure(it.position)?))))
    }
}

/// Whether `entry` may change the terms of a family numbered below `known`, or what holds of it.
fn extends(entry: &LedgerEntry<'_>, known: ConstId) -> bool {
    match &entry.kind {
        EntryKind::Constant { role: Role::Constructor | Role::Derived, family, .. }
            if *family < known =>
        {
            true
        }
        EntryKind::Constant { edges, .. } | EntryKind::Block(_, edges) => {
            edges.iter().any(|it| it.upper < known)
        }
        EntryKind::Claim(claim) => {
            matches!(claim.statement, Statement::Subord(_) | Statement::Thaw)
        }
        _ => false,
    }
}
