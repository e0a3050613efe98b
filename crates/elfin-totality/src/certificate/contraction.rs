//! η-contraction of the variables in a clause: `[y] X x y` becomes `X x`.
//!
//! The checker's rules respect η. A variable that is a function then matches a term as it stands,
//! and neither side has to be opened and closed again. That costs one pass over each clause.

use elfin_kernel::{Arena, Fuel, Head, Index, Shape, Term};

/// A term with more nodes may share them, and is left as it is.
const LARGE: u16 = 1024;

/// An equal term, in which no abstraction only passes its variable on to an outer variable.
#[inline]
pub fn contract_variables<'a>(arena: Arena<'a>, fuel: &Fuel, term: Term<'a>) -> Term<'a> {
    let may_change = term.loose() > 0 && (3..LARGE).contains(&term.size());
    if may_change && fuel.tick() { within(arena, fuel, term) } else { term }
}

fn within<'a>(arena: Arena<'a>, fuel: &Fuel, term: Term<'a>) -> Term<'a> {
    let contract = |part| contract_variables(arena, fuel, part);
    match term.shape() {
        Shape::Type => term,
        Shape::Pi(binder, domain, body) => match (contract(domain), contract(body)) {
            parts if parts == (domain, body) => term,
            (domain, body) => arena.pi(binder, domain, body),
        },
        Shape::Lam(binder, body) => at_top(arena, term).unwrap_or_else(|| match contract(body) {
            same if same == body => term,
            body => arena.lam(binder, body),
        }),
        Shape::Root(head, args) => {
            let mut contracted = args.iter().map(|&arg| contract(arg)).enumerate();
            let Some((first, changed)) = contracted.find(|it| it.1 != args[it.0]) else {
                return term;
            };
            let argument = |at: usize| match at.cmp(&first) {
                std::cmp::Ordering::Less => args[at],
                std::cmp::Ordering::Equal => changed,
                std::cmp::Ordering::Greater => contract(args[at]),
            };
            arena.root(head, arena.terms(args.len(), argument))
        }
    }
}

/// `X x⃗`, if `term` is `[y⃗] X x⃗ y⃗`, and `X` and `x⃗` are bare variables from outside it.
fn at_top<'a>(arena: Arena<'a>, mut term: Term<'a>) -> Option<Term<'a>> {
    let mut count = 0;
    while let Shape::Lam(_, body) = term.shape() {
        (term, count) = (body, count + 1);
    }
    let Shape::Root(Head::Bound(Index(head)), args) = term.shape() else { return None };
    let index = |arg: &Term<'a>| match arg.shape() {
        Shape::Root(Head::Bound(Index(index)), []) => Some(index),
        _ => None,
    };
    let (outer, own) = args.split_at(args.len().checked_sub(count as usize)?);
    let head = Head::Bound(Index(head.checked_sub(count)?));
    own.iter().map(index).eq((0..count).rev().map(Some)).then_some(())?;
    let lowered = |at| index(&outer[at])?.checked_sub(count).map(|it| arena.bound(it));
    let outer = arena.0.alloc_slice_try_fill_with(outer.len(), |at| lowered(at).ok_or(())).ok()?;
    Some(arena.root(head, outer))
}
