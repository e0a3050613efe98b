//! What can be told of a term as it is written, with no solver and no substitution.

use crate::{AnnotatedSignature, Unfolding};
use elfin_kernel::{ConstId, Fuel, Head, Index, Shape, Term};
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

/// The head that a normal term η-contracts to, with its index counted from outside the term.
#[inline]
pub fn contract(fuel: &Fuel, term: Term<'_>) -> Option<Head> {
    match term.shape() {
        Shape::Root(head, []) => Some(head),
        Shape::Lam(..) => contract_abstraction(fuel, term),
        _ => None,
    }
}

fn contract_abstraction(fuel: &Fuel, mut term: Term<'_>) -> Option<Head> {
    let mut binders = 0;
    while let Shape::Lam(_, body) = term.shape() {
        (term, binders) = (body, binders + 1);
    }
    let Shape::Root(head, arguments) = term.shape() else { return None };
    let is_variable =
        |(&argument, index)| contract(fuel, argument) == Some(Head::Bound(Index(index)));
    let is_expansion = fuel.tick()
        && arguments.len() == binders as usize
        && arguments.iter().zip((0..binders).rev()).all(is_variable);
    match head {
        _ if !is_expansion => None,
        Head::Bound(Index(index)) => Some(Head::Bound(Index(index.checked_sub(binders)?))),
        _ => Some(head),
    }
}
