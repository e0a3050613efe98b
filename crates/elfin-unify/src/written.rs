//! What can be told of a term as it is written, with no solver and no substitution.

use crate::{AnnotatedSignature, Unfolding, contract};
use elfin_kernel::{ConstId, Fuel, Head, Index, Term};
use rustc_hash::FxHashSet;

/// The constant, if `head` is one that differs from every other such head, and is injective.
#[inline]
pub fn constructor(signature: &AnnotatedSignature<'_>, head: Head) -> Option<ConstId> {
    let Head::Const(id) = head else { return None };
    (signature.unfolding(id).is_none() && !signature.is_operator(head)).then_some(id)
}

/// Whether equal applications of a rigid head have equal arguments.
#[inline]
pub fn is_injective(signature: &AnnotatedSignature<'_>, head: Head) -> bool {
    !matches!(head, Head::Const(id) if signature.unfolding(id) == Some(Unfolding::Eager))
        && !signature.is_operator(head)
}

/// Whether `args` are distinct variables of the innermost `depth` binders, up to η.
pub fn are_distinct_locals(fuel: &Fuel, args: &[Term<'_>], depth: u32) -> bool {
    let mut seen = FxHashSet::default();
    args.iter().all(|&arg| as_index(fuel, arg).is_some_and(|it| it < depth && seen.insert(it)))
}

/// The loose index that a normal term η-contracts to.
#[inline]
pub fn as_index(fuel: &Fuel, term: Term<'_>) -> Option<u32> {
    let Head::Bound(Index(index)) = contract(fuel, term)? else { return None };
    Some(index)
}
