//! What the checks of some declarations leave for those of the later ones.
//!
//! An entry or a finding depends only on what stands before it. So a development can be verified
//! piece by piece, and after an edit only from there on, with the verdicts of a single run.

use elfin_syntax::DeclarationId;

use crate::entry::LedgerEntry;
use crate::finding::Finding;

/// The entries and the findings of the declarations before some position.
#[derive(Default)]
pub struct Ledger<'a> {
    batches: Vec<Vec<LedgerEntry<'a>>>,
    findings: Vec<Finding>,
    end: DeclarationId,
}

impl<'a> Ledger<'a> {
    /// The first position that has not been read.
    pub fn end(&self) -> DeclarationId {
        self.end
    }

    /// Takes the entries of the declarations from [`Self::end`] up to `end`.
    pub fn add_entries(&mut self, batches: Vec<Vec<LedgerEntry<'a>>>, end: DeclarationId) {
        self.batches.extend(batches);
        self.end = end;
    }

    /// The entries, in source order.
    pub fn entries(&self) -> impl Iterator<Item = &LedgerEntry<'a>> {
        self.batches.iter().flatten()
    }

    /// Keeps the [findings](crate::Verdicts::findings) about the latest declarations.
    pub fn add_findings(&mut self, findings: Vec<Finding>) {
        self.findings.extend(findings);
    }

    /// The findings so far, for [`Tables::settle`](crate::Tables::settle).
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Forgets all that comes from `position` or later.
    pub fn truncate(&mut self, position: DeclarationId) {
        self.batches.retain_mut(|batch| {
            batch.truncate(batch.partition_point(|entry| entry.position < position));
            !batch.is_empty()
        });
        self.findings.retain(|finding| finding.position < position);
        self.end = self.end.min(position);
    }
}
