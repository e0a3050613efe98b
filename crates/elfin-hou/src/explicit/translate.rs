//! The translations between λs_e and λσ. Both keep contexts and types.

use super::se::Operator::{Phi, Sigma};
use super::sigma::{Closure, Subst, closure};
use super::{Calculus, Term, se, sigma};
use crate::{Fueled, Store};

/// The homomorphic part of both translations: all but the operators, which go to their `image`.
fn across<'a, C: Calculus<'a>, D: Calculus<'a>>(
    store: &Store<'a>,
    term: Term<'a, C>,
    image: fn(&Store<'a>, C) -> Fueled<Term<'a, D>>,
) -> Fueled<Term<'a, D>> {
    store.tick()?;
    Ok(match term {
        Term::Index(n) => Term::Index(n),
        Term::Meta(meta) => Term::Meta(meta),
        Term::App(function, argument) => {
            across(store, *function, image)?.app(store, across(store, *argument, image)?)
        }
        Term::Lam(domain, body) => across(store, *body, image)?.lam(store, *domain),
        Term::Explicit(operator) => image(store, operator)?,
    })
}

/// `T`: `a σⁱ b` is `a[1 … i-1 · b[↑ⁱ⁻¹] · ↑ⁱ⁻¹]`, and `φⁱₖ a` is `a[1 … k · ↑ᵏ⁺ⁱ⁻¹]`.
pub fn t<'a>(store: &Store<'a>, term: se::Term<'a>) -> Fueled<sigma::Term<'a>> {
    across(store, term, |store, operator| {
        let subst = match operator {
            Sigma(_, i, value) => {
                let value = closure(store, t(store, *value)?, Subst::Shift(i - 1));
                Subst::of(store, (1..i).map(Term::Index).chain([value]), i - 1)
            }
            Phi(k, i, _) => Subst::of(store, (1..=k).map(Term::Index), k + i - 1),
        };
        Ok(closure(store, t(store, operator.subject())?, subst))
    })
}

/// `L`: `a[a₁ … aₚ · ↑ⁿ]` is `(… (φⁿ⁺¹ₚ a) σᵖ aₚ …) σ¹ a₁`. A substitution of another form has no
/// counterpart, and is brought into this one first.
pub fn l<'a>(store: &Store<'a>, term: sigma::Term<'a>) -> Fueled<se::Term<'a>> {
    across(store, term, |store, operator @ Closure(subject, subst)| {
        let Some((entries, n)) = subst.entries() else {
            return l(store, Term::Explicit(operator).normalise(store)?);
        };
        let p = entries.len() as u32;
        let mut result = Term::Explicit(Phi(p, n + 1, store.alloc(l(store, *subject)?)));
        for (i, entry) in (1..=p).rev().zip(entries.into_iter().rev()) {
            result = Term::Explicit(Sigma(store.alloc(result), i, store.alloc(l(store, entry)?)));
        }
        Ok(result)
    })
}
