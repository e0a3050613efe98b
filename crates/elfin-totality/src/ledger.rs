//! What the checks of some declarations leave for those of the later ones.
//!
//! An entry or a finding depends only on what stands before it. So a development can be verified
//! piece by piece, and after an edit only from there on, with the verdicts of a single run.

use std::ops::Range;

use crate::{Entry, Finding, Tables};

/// The entries and the findings of the declarations before some position.
#[derive(Default)]
pub struct Ledger<'a> {
    batches: Vec<Vec<Entry<'a>>>,
    /// Each with the position that it is about.
    findings: Vec<(u32, Finding)>,
    end: u32,
}

impl<'a> Ledger<'a> {
    /// The first position that has not been read.
    pub fn end(&self) -> u32 {
        self.end
    }

    /// Takes the entries of the declarations from [`Self::end`] up to `end`.
    pub fn add_entries(&mut self, batches: Vec<Vec<Entry<'a>>>, end: u32) {
        self.batches.extend(batches);
        self.end = end;
    }

    /// The entries, in source order.
    pub fn entries(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.batches.iter().flatten()
    }

    /// Keeps what [`Tables::place`] returned.
    pub fn add_findings(&mut self, findings: Vec<(u32, Finding)>) {
        self.findings.extend(findings);
    }

    /// The findings so far and some more, for [`Tables::settle`].
    pub fn findings_with(&self, more: &[(u32, Finding)]) -> Vec<Finding> {
        self.findings.iter().chain(more).map(|(_, finding)| finding.clone()).collect()
    }

    /// Forgets all that comes from `position` or later.
    pub fn truncate(&mut self, position: u32) {
        self.batches.retain_mut(|batch| {
            batch.truncate(batch.partition_point(|entry| entry.position < position));
            !batch.is_empty()
        });
        self.findings.retain(|&(about, _)| about < position);
        self.end = self.end.min(position);
    }
}

impl Tables<'_> {
    /// The findings that are about `positions`, each with its own. The tasks of some positions
    /// may find more, since a run of clauses may start before them.
    pub fn place(&self, findings: Vec<Finding>, positions: &Range<u32>) -> Vec<(u32, Finding)> {
        let placed = findings.into_iter().map(|it| (self.entries[it.moment as usize].position, it));
        placed.filter(|(position, _)| positions.contains(position)).collect()
    }
}
