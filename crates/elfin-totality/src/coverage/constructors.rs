//! The constructors of a family, indexed so that a split tries only those that may fit.

use std::borrow::Cow;

use elfin_kernel::{ConstId, Head, Shape, Term};
use elfin_unify::constructor;

use crate::cache::Constructors;
use crate::classifier::quantifiers;
use crate::job::Job;

impl Constructors {
    /// The constructors that `family` has at the directive.
    fn of<'a>(job: &Job<'a>, family: ConstId) -> Cow<'a, Self> {
        let tables = job.view.tables;
        let shared = tables.coverage.constructors[tables.number(family).index()]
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
