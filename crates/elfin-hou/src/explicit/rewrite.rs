//! The rewrite rules of λσ and λs_e, one step at a time: tables 1 and 2 of de Moura, Ayala-Rincón
//! and Kamareddine.
//!
//! The engines normalise in one pass, which leaves no term in between to show. These functions take
//! the same steps and return after each, so they serve only to be watched.
//!
//! As in the paper, `n` abbreviates `1[↑ⁿ⁻¹]`. `↑ⁿ ∘ s` is read as `↑ ∘ (… ∘ (↑ ∘ s))`, so that it
//! takes no Assoc for ShiftCons to apply to it.

use std::cmp::Ordering;

use super::se::Operator::{self, Phi, Sigma};
use super::sigma::Subst::{self, Compose, Cons, Shift};
use super::sigma::{Closure, closure};
use super::{Calculus, Rewrite, Term, se, sigma};
use crate::{Fueled, Store};

/// The step within `a[s]`, or else at its root.
pub(super) fn in_closure<'a>(
    store: &Store<'a>,
    Closure(&term, &subst): Closure<'a>,
) -> Fueled<Option<Rewrite<sigma::Term<'a>>>> {
    if let Some((rule, term)) = term.rewrite(store)? {
        return Ok(Some((rule, closure(store, term, subst))));
    }
    if let Some((rule, subst)) = in_subst(store, subst)? {
        return Ok(Some((rule, closure(store, term, subst))));
    }
    let under = |term: &sigma::Term<'a>| closure(store, *term, subst);
    let then = |first, second| Compose(store.alloc(first), store.alloc(second));
    let (rule, result) = match (term, subst) {
        (_, Shift(0)) => ("Id", term),
        (Term::Index(1), Cons(first, _)) => ("VarCons", *first),
        (Term::Index(1), Shift(n)) => return Ok(Some((None, Term::Index(n + 1)))),
        (Term::Index(n), _) => ("Clos", closure(store, Term::Index(1), then(Shift(n - 1), subst))),
        (Term::App(function, argument), _) => ("App", under(function).app(store, under(argument))),
        (Term::Lam(&domain, &body), _) => {
            let lifted = Cons(&Term::Index(1), store.alloc(then(subst, Shift(1))));
            ("Abs", closure(store, body, lifted).lam(store, domain))
        }
        (Term::Explicit(Closure(&inner, &first)), _) => {
            ("Clos", closure(store, inner, then(first, subst)))
        }
        (Term::Meta(_), _) => return Ok(None),
    };
    Ok(Some((Some(rule), result)))
}

/// The step within a substitution, or else at its root.
fn in_subst<'a>(store: &Store<'a>, subst: Subst<'a>) -> Fueled<Option<Rewrite<Subst<'a>>>> {
    store.tick()?;
    let then = |first, second| Compose(store.alloc(first), store.alloc(second));
    let cons = |term, rest| Cons(store.alloc(term), store.alloc(rest));
    let (rule, result) = match subst {
        Shift(_) => return Ok(None),
        Cons(&term, &rest) => {
            if let Some((rule, term)) = term.rewrite(store)? {
                return Ok(Some((rule, cons(term, rest))));
            }
            match (term, rest) {
                (Term::Index(1), Shift(1)) => ("VarShift", Shift(0)),
                (Term::Index(n), Shift(m)) if n == m => ("SCons", Shift(n - 1)),
                _ => return Ok(in_subst(store, rest)?.map(|(rule, rest)| (rule, cons(term, rest)))),
            }
        }
        Compose(&first, &second) => {
            if let Some((rule, first)) = in_subst(store, first)? {
                return Ok(Some((rule, then(first, second))));
            }
            if let Some((rule, second)) = in_subst(store, second)? {
                return Ok(Some((rule, then(first, second))));
            }
            match (first, second) {
                (Shift(0), _) => ("IdL", second),
                (_, Shift(0)) => ("IdR", first),
                (Shift(1), Shift(m)) => return Ok(Some((None, Shift(m + 1)))),
                (Shift(n), Shift(m)) => ("Assoc", Shift(n + m)),
                (Shift(1), Cons(_, &rest)) => ("ShiftCons", rest),
                (Shift(n), Cons(_, &rest)) => ("ShiftCons", then(Shift(n - 1), rest)),
                (Cons(&term, &rest), _) => {
                    ("Map", cons(closure(store, term, second), then(rest, second)))
                }
                (Compose(..), _) | (_, Compose(..)) => unreachable!("no composition is normal"),
            }
        }
    };
    Ok(Some((Some(rule), result)))
}

/// The step within `a σⁱ b` or `φⁱₖ a`, or else at its root.
pub(super) fn in_operator<'a>(
    store: &Store<'a>,
    operator: Operator<'a>,
) -> Fueled<Option<Rewrite<se::Term<'a>>>> {
    if let Some((rule, subject)) = operator.subject().rewrite(store)? {
        return Ok(Some((rule, Term::Explicit(operator.on(store, subject)))));
    }
    let sigma = |a, i, b| Term::Explicit(Sigma(store.alloc(a), i, store.alloc(b)));
    let phi = |k, i, a| Term::Explicit(Phi(k, i, store.alloc(a)));
    let (rule, result) = match operator {
        Sigma(&subject, j, &c) => {
            if let Some((rule, c)) = c.rewrite(store)? {
                return Ok(Some((rule, sigma(subject, j, c))));
            }
            match subject {
                Term::Lam(&ty, &a) => ("σ-λ-transition", sigma(a, j + 1, c).lam(store, ty)),
                Term::App(&a, &b) => {
                    ("σ-app-transition", sigma(a, j, c).app(store, sigma(b, j, c)))
                }
                Term::Index(n) => match n.cmp(&j) {
                    Ordering::Greater => ("σ-destruction", Term::Index(n - 1)),
                    Ordering::Equal => ("σ-destruction", phi(0, j, c)),
                    Ordering::Less => ("σ-destruction", subject),
                },
                Term::Explicit(Sigma(&a, i, &b)) if i <= j => {
                    ("σ-σ-transition", sigma(sigma(a, j + 1, c), i, sigma(b, j - i + 1, c)))
                }
                Term::Explicit(Phi(k, i, &a)) if k < j && j < k + i => {
                    ("σ-φ-transition 1", phi(k, i - 1, a))
                }
                Term::Explicit(Phi(k, i, &a)) if k + i <= j => {
                    ("σ-φ-transition 2", phi(k, i, sigma(a, j - i + 1, c)))
                }
                Term::Meta(_) | Term::Explicit(_) => return Ok(None),
            }
        }
        Phi(k, i, &subject) => match subject {
            Term::Lam(&ty, &a) => ("φ-λ-transition", phi(k + 1, i, a).lam(store, ty)),
            Term::App(&a, &b) => ("φ-app-transition", phi(k, i, a).app(store, phi(k, i, b))),
            Term::Index(n) => ("φ-destruction", Term::Index(if n > k { n + i - 1 } else { n })),
            Term::Explicit(Sigma(&a, j, &b)) if j <= k + 1 => {
                ("φ-σ-transition", sigma(phi(k + 1, i, a), j, phi(k + 1 - j, i, b)))
            }
            Term::Explicit(Phi(l, j, &a)) if l + j <= k => {
                ("φ-φ-transition 1", phi(l, j, phi(k + 1 - j, i, a)))
            }
            Term::Explicit(Phi(l, j, &a)) if l <= k => ("φ-φ-transition 2", phi(l, j + i - 1, a)),
            Term::Meta(_) | Term::Explicit(_) => return Ok(None),
        },
    };
    Ok(Some((Some(rule), result)))
}
