//! The rewrite rules of λs_e, one step at a time: table 2 of de Moura, Ayala-Rincón and Kamareddine.
//!
//! The engine normalises in one pass, which leaves no term in between to show. This function takes
//! the same steps and returns after each, so it serves only to be watched.

use std::cmp::Ordering;

use super::Operator::{self, Phi, Sigma};
use crate::explicit::{Calculus, Rewrite, Term, se};
use crate::{Fueled, Store};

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
