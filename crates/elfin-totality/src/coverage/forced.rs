//! The arguments of a constant that its type determines, and that comparisons may pass over.

use std::sync::atomic::{AtomicU64, Ordering};

use elfin_kernel::{Budget, ConstId, Fuel, Head, Index};
use elfin_unify::strict_occurrences;

use crate::classifier::quantifiers;
use crate::job::Job;

/// Set in an item of the shared table once it is filled.
const KNOWN: u64 = 1 << Positions::LIMIT;

/// An item has fuel of its own, so that no job's verdict depends on which job came first.
const BUDGET: Budget = Budget { steps: 1 << 20, stack_bytes: 1 << 18 };

/// Some of the first arguments of a head, which a traversal may pass over.
#[derive(Clone, Copy, Default)]
pub struct Positions(u64);

impl Positions {
    const LIMIT: usize = 63;

    /// The first `count` arguments.
    pub fn first(count: usize) -> Self {
        Self((1 << count.min(Self::LIMIT)) - 1)
    }

    /// The positions below `count` that are not in the set.
    #[inline]
    pub fn others(self, count: usize) -> impl DoubleEndedIterator<Item = usize> {
        (0..count).filter(move |&position| position >= Self::LIMIT || self.0 >> position & 1 == 0)
    }
}

/// The *forced* arguments of `head`: those with a strict occurrence in its target type.
///
/// Two applications of one head, at one type, agree on these. They are most of the implicit
/// arguments, and so most of a proof term, and a comparison from left to right never needs them.
#[inline]
pub fn forced(job: &Job<'_>, head: Head) -> Positions {
    let Head::Const(id) = head else { return Positions::default() };
    let Some(entry) = job.view.tables.coverage.forced.get(id.index()) else {
        return Positions::default();
    };
    match entry.load(Ordering::Relaxed) {
        0 => find_forced(job, id, entry),
        known => Positions(known),
    }
}

#[cold]
fn find_forced(job: &Job<'_>, id: ConstId, entry: &AtomicU64) -> Positions {
    let Some(constant) = job.signature.get(id) else { return Positions::default() };
    let (arity, target) = quantifiers(constant.classifier);
    let mut found = KNOWN;
    // If the fuel runs out, some are missed, which is harmless.
    strict_occurrences(job.signature, &Fuel::new(BUDGET), target, &mut |Index(index)| {
        let position = arity - 1 - index as usize;
        if position < Positions::LIMIT {
            found |= 1 << position;
        }
    });
    entry.store(found, Ordering::Relaxed);
    Positions(found)
}
