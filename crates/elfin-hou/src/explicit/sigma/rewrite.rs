//! The rewrite rules of λσ, one step at a time: table 1 of de Moura, Ayala-Rincón and Kamareddine.
//!
//! The engine normalises in one pass, which leaves no term in between to show. These functions take
//! the same steps and return after each, so they serve only to be watched.
//!
//! As in the paper, `n` abbreviates `1[↑ⁿ⁻¹]`. `↑ⁿ ∘ s` is read as `↑ ∘ (… ∘ (↑ ∘ s))`, so that it
//! takes no Assoc for ShiftCons to apply to it.

use super::Subst::{self, Compose, Cons, Shift};
use super::{Closure, closure};
use crate::explicit::{Rewrite, Term, sigma};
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
