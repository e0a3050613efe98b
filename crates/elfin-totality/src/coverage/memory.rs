//! What coverage learns about constants once, and every job then shares.
//!
//! Each entry is a function of the signature alone, so it does not matter which job computes it.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use elfin_kernel::{ConstId, Head, Index, Shape, Term, Unfolding};

use super::classifier::{as_index, constructor, quantifiers};
use crate::job::Job;

/// The shared tables. They start empty and fill on demand.
pub struct Memory {
    /// [`Positions`] with [`KNOWN`] set, or 0.
    forced: Vec<AtomicU64>,
    /// By the number of the family.
    constructors: Vec<OnceLock<Box<Constructors>>>,
}

const KNOWN: u64 = 1 << Positions::LIMIT;

impl Memory {
    /// Tables for so many constants, and so many families among them.
    pub fn new(constants: usize, families: usize) -> Self {
        Self {
            forced: (0..constants).map(|_| AtomicU64::new(0)).collect(),
            constructors: (0..families).map(|_| OnceLock::new()).collect(),
        }
    }
}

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
    pub fn others(self, count: usize) -> impl Iterator<Item = usize> {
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
    let found = KNOWN | strict_arguments(job, target, arity as u32, 0);
    if job.fuel.check().is_ok() {
        entry.store(found, Ordering::Relaxed);
    }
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
            let local = |&arg| as_index(arg, job.fuel).filter(|&index| index < depth);
            let Some(locals) = args.iter().map(local).collect::<Option<Vec<_>>>() else { return 0 };
            let distinct = (1..locals.len()).all(|end| !locals[..end].contains(&locals[end]));
            if distinct && position < Positions::LIMIT { 1 << position } else { 0 }
        }
        Shape::Root(head, args) if is_injective(job, head) => {
            args.iter().fold(0, |found, &arg| found | strict_arguments(job, arg, arity, depth))
        }
        _ => 0,
    }
}

/// Whether equal applications of a rigid head have equal arguments.
pub fn is_injective(job: &Job<'_>, head: Head) -> bool {
    !matches!(head, Head::Const(id) if job.signature.unfolding(id) == Some(Unfolding::Eager))
        && !job.signature.is_operator(head)
}

/// The constructors of a family, sorted by the head of each of their indices.
#[derive(Clone)]
pub struct Constructors {
    /// How many clauses the family had. It can gain more after a `%thaw`.
    clauses: usize,
    all: Vec<ConstId>,
    /// For each argument of the family, each constructor under its head there, if that is rigid.
    by_index: Vec<Vec<(Option<ConstId>, ConstId)>>,
}

impl Constructors {
    /// The constructors that `family` has at the directive.
    fn of<'a>(job: &Job<'a>, family: ConstId) -> Cow<'a, Self> {
        let tables = job.view.tables;
        let shared = tables.coverage.constructors[tables.number(family) as usize]
            .get_or_init(|| Box::new(Self::new(job, family)));
        if shared.clauses == job.clauses(family).len() {
            Cow::Borrowed(shared)
        } else {
            Cow::Owned(Self::new(job, family))
        }
    }

    fn new(job: &Job<'_>, family: ConstId) -> Self {
        let (signature, clauses) = (job.signature, job.clauses(family));
        let all: Vec<_> =
            clauses.iter().copied().filter(|&id| signature.unfolding(id).is_none()).collect();
        let mut by_index = vec![Vec::new(); quantifiers(signature[family].classifier).0];
        for &id in &all {
            let indices = match quantifiers(signature[id].classifier).1.shape() {
                Shape::Root(head, indices) if head == Head::Const(family) => indices,
                _ => &[],
            };
            for (position, list) in by_index.iter_mut().enumerate() {
                list.push((indices.get(position).and_then(|&it| rigid_head(job, it)), id));
            }
        }
        by_index.iter_mut().for_each(|list| list.sort_unstable());
        Self { clauses: clauses.len(), all, by_index }
    }

    /// In source order, the constructors of `family` that the most telling of `indices` allows.
    pub fn fitting<'a>(job: &Job<'a>, family: ConstId, indices: &[Term<'_>]) -> &'a [ConstId] {
        let constructors = Self::of(job, family);
        let mut best: Option<[&[_]; 2]> = None;
        for (list, &index) in constructors.by_index.iter().zip(indices) {
            let Some(head) = rigid_head(job, index) else { continue };
            let (open, same) = (with_key(list, None), with_key(list, Some(head)));
            if best.is_none_or(|best| open.len() + same.len() < best[0].len() + best[1].len()) {
                best = Some([open, same]);
            }
        }
        let Some([open, same]) = best else {
            return match constructors {
                Cow::Borrowed(shared) => &shared.all,
                Cow::Owned(own) => job.arena.0.alloc_slice_copy(&own.all),
            };
        };
        job.fuel.spend((open.len() + same.len()) / 4);
        let nth = |at: usize| open.get(at).unwrap_or_else(|| &same[at - open.len()]).1;
        let found = job.arena.0.alloc_slice_fill_with(open.len() + same.len(), nth);
        found.sort_unstable();
        found
    }
}

/// The entries of a sorted list that have `key`.
pub fn with_key<K: Ord, T>(sorted: &[(K, T)], key: K) -> &[(K, T)] {
    let from = &sorted[sorted.partition_point(|(it, _)| *it < key)..];
    &from[..from.partition_point(|(it, _)| *it == key)]
}

/// The constructor at the head of `term`, below any abstractions.
fn rigid_head(job: &Job<'_>, mut term: Term<'_>) -> Option<ConstId> {
    loop {
        match term.shape() {
            Shape::Lam(_, body) => term = body,
            Shape::Root(head, _) => return constructor(job.signature, head),
            _ => return None,
        }
    }
}
