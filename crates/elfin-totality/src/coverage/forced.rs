//! The arguments of a constant that its type determines, and that comparisons may pass over.

use std::sync::atomic::{AtomicU64, Ordering};

use elfin_kernel::{Budget, ConstId, Fuel, Head, Index, Shape, Term};
use elfin_unify::{are_distinct_locals, is_injective};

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
    let job = Job { fuel: &Fuel::new(BUDGET), ..*job };
    let found = KNOWN | strict_arguments(&job, target, arity as u32, 0);
    entry.store(found, Ordering::Relaxed);
    Positions(found)
}

/// The bits of the `arity` quantifiers that are strict in `term`, under `depth` binders more.
fn strict_arguments(job: &Job<'_>, term: Term<'_>, arity: u32, depth: u32) -> u64 {
    // A shared subterm would be visited once for each path to it, and missing a bit is harmless.
    if term.loose() <= depth || term.size() == u16::MAX || !job.fuel.tick() {
        return 0;
    }
    match term.shape() {
        Shape::Lam(_, body) => strict_arguments(job, body, arity, depth + 1),
        Shape::Root(Head::Bound(Index(index)), args) if index >= depth => {
            let position = (arity - 1 - (index - depth)) as usize;
            let is_strict =
                position < Positions::LIMIT && are_distinct_locals(job.fuel, args, depth);
            if is_strict { 1 << position } else { 0 }
        }
        Shape::Root(head, args) if is_injective(job.signature, head) => {
            args.iter().fold(0, |found, &arg| found | strict_arguments(job, arg, arity, depth))
        }
        _ => 0,
    }
}
