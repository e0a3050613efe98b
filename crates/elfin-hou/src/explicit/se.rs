//! The λs_e-calculus: one operator that substitutes for a single index, and one that renumbers.
//!
//! The rewrite rules are applied innermost first: [`sigma`] and [`phi`] take normal operands to a
//! normal result, and each arm is the rule that it names.

mod rewrite;

use std::cmp::Ordering;

use super::term::Visit;
use super::{Calculus, Rewrite};
use crate::lambda::{Context, Type};
use crate::{Fueled, Store};

/// A λs_e-term.
pub type Term<'a> = super::Term<'a, Operator<'a>>;

/// An operator of λs_e, with its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator<'a> {
    /// `Sigma(a, i, b)` is `a σⁱ b`.
    Sigma(&'a Term<'a>, u32, &'a Term<'a>),
    /// `Phi(k, i, a)` is `φⁱₖ a`.
    Phi(u32, u32, &'a Term<'a>),
}

use Operator::{Phi, Sigma};

/// The normal form of `term σʲ value`.
pub fn sigma<'a>(store: &Store<'a>, term: Term<'a>, j: u32, value: Term<'a>) -> Fueled<Term<'a>> {
    store.tick()?;
    let at = |term: &Term<'a>, j| sigma(store, *term, j, value);
    Ok(match term {
        // σ-λ-transition
        Term::Lam(domain, body) => Term::Lam(domain, store.alloc(at(body, j + 1)?)),
        // σ-app-transition
        Term::App(function, argument) => at(function, j)?.apply(store, at(argument, j)?)?,
        // σ-destruction
        Term::Index(n) => match n.cmp(&j) {
            Ordering::Greater => Term::Index(n - 1),
            Ordering::Equal => phi(store, 0, j, value)?,
            Ordering::Less => term,
        },
        // σ-σ-transition
        Term::Explicit(Sigma(a, i, b)) if i <= j => {
            sigma(store, at(a, j + 1)?, i, at(b, j - i + 1)?)?
        }
        // σ-φ-transition 1
        Term::Explicit(Phi(k, i, a)) if k < j && j < k + i => phi(store, k, i - 1, *a)?,
        // σ-φ-transition 2
        Term::Explicit(Phi(k, i, a)) if k + i <= j => phi(store, k, i, at(a, j - i + 1)?)?,
        Term::Meta(_) | Term::Explicit(_) => {
            Term::Explicit(Sigma(store.alloc(term), j, store.alloc(value)))
        }
    })
}

/// The normal form of `φⁱₖ term`.
pub fn phi<'a>(store: &Store<'a>, k: u32, i: u32, term: Term<'a>) -> Fueled<Term<'a>> {
    store.tick()?;
    let above = |k, term: &Term<'a>| phi(store, k, i, *term);
    Ok(match term {
        // φ-λ-transition
        Term::Lam(domain, body) => Term::Lam(domain, store.alloc(above(k + 1, body)?)),
        // φ-app-transition
        Term::App(function, argument) => above(k, function)?.app(store, above(k, argument)?),
        // φ-destruction
        Term::Index(n) => Term::Index(if n > k { n + i - 1 } else { n }),
        // φ-σ-transition
        Term::Explicit(Sigma(a, j, b)) if j <= k + 1 => {
            sigma(store, above(k + 1, a)?, j, above(k + 1 - j, b)?)?
        }
        // φ-φ-transition 1
        Term::Explicit(Phi(l, j, a)) if l + j <= k => phi(store, l, j, above(k + 1 - j, a)?)?,
        // φ-φ-transition 2
        Term::Explicit(Phi(l, j, a)) if l <= k => phi(store, l, j + i - 1, *a)?,
        Term::Meta(_) | Term::Explicit(_) => Term::Explicit(Phi(k, i, store.alloc(term))),
    })
}

impl<'a> Operator<'a> {
    /// The operators of a skeleton `ψₚ … ψ₁ (X, a₁, …, aₚ)`, outermost first.
    pub fn skeleton(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |operator| match operator.subject() {
            Term::Explicit(inner) => Some(inner),
            _ => None,
        })
    }

    /// The premises of the rules sigma and phi: the context of the subject.
    fn inner_context(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Context<'a>>> {
        Ok(match self {
            Sigma(_, i, value) => {
                let Some(outer) = context.without(i - 1) else { return Ok(None) };
                store.spend(i as usize);
                value
                    .type_of(store, outer)?
                    .and_then(|ty| context.splice(store, i - 1, 0, Some(ty)))
            }
            Phi(k, i, _) => context.splice(store, k, i - 1, None),
        })
    }
}

impl<'a> Calculus<'a> for Operator<'a> {
    const NAME: &'static str = "λs_e";
    const BETA: &'static str = "σ-generation";
    const FAIL: &'static str = "App-Fail";
    const NORMALISE: [&'static str; 2] = ["Normalise"; 2];

    fn lifting(store: &Store<'a>, term: Term<'a>, count: u32) -> Self {
        Phi(0, count + 1, store.alloc(term))
    }

    /// σ-generation: `(λ. a) b → a σ¹ b`.
    fn beta(store: &Store<'a>, body: Term<'a>, argument: Term<'a>) -> Self {
        Sigma(store.alloc(body), 1, store.alloc(argument))
    }

    fn reduce(self, store: &Store<'a>) -> Fueled<Term<'a>> {
        match self {
            Sigma(term, i, value) => sigma(store, *term, i, *value),
            Phi(k, i, term) => phi(store, k, i, *term),
        }
    }

    fn map(self, store: &Store<'a>, image: Visit<'_, 'a, Self>) -> Fueled<Self> {
        let subject = store.alloc(image(self.subject())?);
        Ok(match self {
            Sigma(_, i, value) => Sigma(subject, i, store.alloc(image(*value)?)),
            Phi(k, i, _) => Phi(k, i, subject),
        })
    }

    fn rewrite(self, store: &Store<'a>) -> Fueled<Option<Rewrite<Term<'a>>>> {
        rewrite::in_operator(store, self)
    }

    fn on(self, store: &Store<'a>, subject: Term<'a>) -> Self {
        match self {
            Sigma(_, i, value) => Sigma(store.alloc(subject), i, value),
            Phi(k, i, _) => Phi(k, i, store.alloc(subject)),
        }
    }

    fn subject(self) -> Term<'a> {
        let (Sigma(term, ..) | Phi(.., term)) = self;
        *term
    }

    fn type_of(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Type<'a>>> {
        let inner = self.inner_context(store, context)?;
        inner.map_or(Ok(None), |inner| self.subject().type_of(store, inner))
    }

    fn long(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Self> {
        store.tick()?;
        const TYPED: &str = "the term is well typed";
        let subject = store.alloc(match self.subject() {
            Term::Explicit(inner) => Term::Explicit(
                inner.long(store, self.inner_context(store, context)?.expect(TYPED))?,
            ),
            meta => meta,
        });
        Ok(match self {
            Sigma(_, i, value) => {
                let value = value.long(store, context.without(i - 1).expect(TYPED))?;
                Sigma(subject, i, store.alloc(value))
            }
            Phi(k, i, _) => Phi(k, i, subject),
        })
    }

    /// `R_p` holds the superscripts of the σs. `R_i` holds each `r = m + p - k - Σ_{l>k} j_l` with
    /// `i_k ≥ r > i_{k+1}`: the index that the operators outside the `k`th renumber to `m`.
    fn heads(self, rigid: Option<u32>) -> Vec<u32> {
        let (mut imitated, mut projected) = (Vec::new(), Vec::new());
        let (mut r, mut below) = (rigid.map(i64::from), 0);
        for operator in self.skeleton() {
            let (i, j) = match operator {
                Sigma(_, i, _) => {
                    projected.push(i);
                    (i, 0)
                }
                Phi(i, j, _) => (i, j),
            };
            imitated.extend(r.filter(|&r| i64::from(i) >= r && r > below));
            (r, below) = (r.map(|r| r + 1 - i64::from(j)), i.into());
        }
        imitated.extend(r.filter(|&r| r > below));
        let imitated = imitated.into_iter().map(|r| r as u32).filter(|r| !projected.contains(r));
        imitated.chain(projected.iter().rev().copied()).collect()
    }

    fn show(self, store: &Store<'a>) -> Fueled<String> {
        let subject = self.subject().show_operand(store)?;
        Ok(match self {
            Sigma(_, i, value) => format!("{subject} σ^{i} {}", value.show_operand(store)?),
            Phi(k, i, _) => format!("φ^{i}_{k} {subject}"),
        })
    }
}
