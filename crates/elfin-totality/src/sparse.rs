//! Substituting in a small term that stands under many binders.
//!
//! A substitution has a value for every binder. One for each premise of a long clause, or for each
//! parameter of a long block, would take quadratic time and space.

use elfin_kernel::{Arena, Closure, Head, Index, Shape, Spine, Subst, Term};

/// `term[M₀[env] … Mₙ₋₁[env]]`, where `n` is `count` and `Mᵢ` is `value(i)`. If `term` is small
/// and `n` is not, the result has another term, with only the values that it needs.
#[inline]
pub fn substitute<'a>(
    arena: Arena<'a>,
    mut term: Term<'a>,
    count: usize,
    env: Subst<'a>,
    value: impl Fn(usize) -> Term<'a>,
) -> Closure<'a> {
    let terms = if count < 256 || term.size() > 1024 || count < term.size().into() {
        arena.terms(count, value)
    } else {
        let mut indices = Vec::with_capacity(term.size().into());
        term = renumber(arena, term, 0, &mut indices);
        let mut positions = indices.iter().rev().map(|&index| count - 1 - index as usize);
        arena.terms(indices.len(), |_| positions.next().map_or(Term::TYPE, &value))
    };
    term.under(Subst::ID.extend(arena, Spine { terms, env }))
}

/// Gives the loose indices of a term under `depth` binders the numbers 0, 1, …, one for each
/// occurrence, and lists what they were.
fn renumber<'a>(arena: Arena<'a>, term: Term<'a>, depth: u32, indices: &mut Vec<u32>) -> Term<'a> {
    match term.shape() {
        Shape::Pi(binder, domain, body) if term.loose() > depth => {
            let domain = renumber(arena, domain, depth, indices);
            arena.pi(binder, domain, renumber(arena, body, depth + 1, indices))
        }
        Shape::Lam(binder, body) if term.loose() > depth => {
            arena.lam(binder, renumber(arena, body, depth + 1, indices))
        }
        Shape::Root(mut head, args) if term.loose() > depth => {
            if let Head::Bound(Index(index)) = head
                && index >= depth
            {
                head = Head::Bound(Index(depth + indices.len() as u32));
                indices.push(index - depth);
            }
            arena
                .root(head, arena.terms(args.len(), |at| renumber(arena, args[at], depth, indices)))
        }
        _ => term,
    }
}
