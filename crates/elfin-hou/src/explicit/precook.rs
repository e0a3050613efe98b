//! Precooking, from the λ-calculus into a calculus of explicit substitutions, and its inverse.
//!
//! The `constants` are the context `Γ`, the last of them first. Each metavariable lives in `Γ`, and
//! is lifted over the binders above it, so that grafting its value captures nothing.

use super::{Calculus, Term};
use crate::lambda::{self, Constant, Context, Head, Meta};
use crate::{Fueled, Store};

/// `Γ`.
pub(super) fn context<'a>(store: &Store<'a>, constants: &[&'a Constant<'a>]) -> Context<'a> {
    Context::default().with_all(store, constants.iter().map(|constant| constant.ty))
}

/// `a_F`. Requires `constants` in the order of their making, with all that occur in `term`.
pub fn precook<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    term: lambda::Term<'a>,
) -> Fueled<Term<'a, C>> {
    cook(store, constants, context(store, constants), term, 0, true)
}

/// `term` in de Bruijn notation, before its metavariables are lifted. This is only to be shown.
pub(super) fn de_bruijn<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    term: lambda::Term<'a>,
) -> Fueled<Term<'a, C>> {
    cook(store, constants, context(store, constants), term, 0, false)
}

/// `F(a, depth)`, if it `lifts`.
fn cook<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    context: Context<'a>,
    term: lambda::Term<'a>,
    depth: u32,
    lifts: bool,
) -> Fueled<Term<'a, C>> {
    store.tick()?;
    let depth = depth + term.depth();
    let mut cooked = match term.head {
        Head::Bound(index) => Term::Index(index),
        Head::Const(constant) => {
            let earlier = constants.partition_point(|other| other.id < constant.id);
            Term::Index(depth + (constants.len() - earlier) as u32)
        }
        Head::Meta(meta) => {
            let meta = Term::Meta(store.alloc(Meta { context, ..*meta }));
            if depth == 0 || !lifts { meta } else { Term::Explicit(C::lifting(store, meta, depth)) }
        }
    };
    for arg in term.args {
        cooked = cooked.app(store, cook(store, constants, context, arg, depth, lifts)?);
    }
    Ok(term.binders.iter().rfold(cooked, |body, &domain| body.lam(store, domain)))
}

/// The λ-term that precooks to `term`. Requires a normal term in `Γ` whose metavariables all live
/// in `Γ`, so that the operator on each can only be a lifting.
pub fn back_cook<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    term: Term<'a, C>,
) -> Fueled<lambda::Term<'a>> {
    uncook(store, constants, term, 0)
}

fn uncook<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    term: Term<'a, C>,
    depth: u32,
) -> Fueled<lambda::Term<'a>> {
    store.tick()?;
    let (head, args) = term.spine();
    let head = match head {
        Term::Lam(&domain, &body) => {
            return Ok(store.abstraction(&[domain], uncook(store, constants, body, depth + 1)?));
        }
        Term::Index(index) if index <= depth => Head::Bound(index),
        Term::Index(index) => Head::Const(constants[constants.len() - (index - depth) as usize]),
        _ => Head::Meta(head.flexible().expect("the term is normal")),
    };
    Ok(store.term(&[], head, store.map(args, |arg| uncook(store, constants, arg, depth))?))
}
