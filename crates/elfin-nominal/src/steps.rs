//! The bound on the work.
//!
//! With as many atoms as nodes, the sets and permutations at all the nodes are quadratic in size,
//! and so may the answer be. Only their entries are counted: the rest of the work is linear.

use std::cell::Cell;

use crate::failure::Failure;
use crate::permutation::Permutation;

/// An entry in a persistent tree takes about as long as this many of the checker's steps.
const STEPS_PER_ENTRY: u64 = 10;

/// The steps that are left, or `None` once too many have been taken.
pub(crate) struct Steps(Cell<Option<u64>>);

impl Steps {
    pub(crate) fn new(steps: u64) -> Self {
        Self(Cell::new(Some(steps)))
    }

    /// Pays for work on this many `entries`.
    pub(crate) fn spend(&self, entries: usize) -> Result<(), Failure> {
        self.0
            .set(self.0.get().and_then(|left| left.checked_sub(STEPS_PER_ENTRY * entries as u64)));
        self.0.get().map(drop).ok_or(Failure::Limit)
    }

    /// `outer ∘ inner`, paid for.
    pub(crate) fn compose(
        &self,
        outer: &Permutation,
        inner: &Permutation,
    ) -> Result<Permutation, Failure> {
        self.spend(outer.len().min(inner.len()))?;
        Ok(outer.after(inner))
    }
}
