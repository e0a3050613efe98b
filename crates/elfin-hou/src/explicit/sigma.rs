//! The λσ-calculus: a term `a[s]` under a simultaneous substitution.
//!
//! The rewrite rules are applied innermost first: [`close`], [`compose`] and [`cons`] each take
//! normal operands to a normal result, and each arm is the rule that it names.

mod rewrite;

use super::term::Visit;
use super::{Calculus, Rewrite};
use crate::lambda::{Context, Type};
use crate::{Fueled, Store};

/// A λσ-term.
pub type Term<'a> = super::Term<'a, Closure<'a>>;

/// `a[s]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closure<'a>(pub &'a Term<'a>, pub &'a Subst<'a>);

/// A substitution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subst<'a> {
    /// `↑ⁿ`, which abbreviates `↑ ∘ (… ∘ ↑)`, and is `id` for 0.
    Shift(u32),
    /// `a · s`.
    Cons(&'a Term<'a>, &'a Subst<'a>),
    /// `s ∘ t`.
    Compose(&'a Subst<'a>, &'a Subst<'a>),
}

use Subst::{Compose, Cons, Shift};

/// `term[subst]`, unreduced.
pub fn closure<'a>(store: &Store<'a>, term: Term<'a>, subst: Subst<'a>) -> Term<'a> {
    Term::Explicit(Closure(store.alloc(term), store.alloc(subst)))
}

/// The normal form of `term[subst]`.
pub fn close<'a>(store: &Store<'a>, term: Term<'a>, subst: Subst<'a>) -> Fueled<Term<'a>> {
    store.tick()?;
    Ok(match (term, subst) {
        // Id
        (_, Shift(0)) => term,
        // VarCons
        (Term::Index(1), Cons(first, _)) => *first,
        // Clos and ShiftCons, on `1[↑ⁿ⁻¹][a · s]`
        (Term::Index(n), Cons(_, rest)) => close(store, Term::Index(n - 1), *rest)?,
        // Clos and Assoc, on `1[↑ⁿ⁻¹][↑ᵐ]`
        (Term::Index(n), Shift(m)) => Term::Index(n + m),
        // App
        (Term::App(function, argument), _) => {
            close(store, *function, subst)?.apply(store, close(store, *argument, subst)?)?
        }
        // Abs
        (Term::Lam(domain, body), _) => {
            let lifted = cons(store, Term::Index(1), compose(store, subst, Shift(1))?);
            Term::Lam(domain, store.alloc(close(store, *body, lifted)?))
        }
        // Clos
        (Term::Explicit(Closure(inner, first)), _) => {
            close(store, *inner, compose(store, *first, subst)?)?
        }
        (Term::Meta(_), _) | (Term::Index(_), Compose(..)) => closure(store, term, subst),
    })
}

/// The normal form of `first ∘ second`.
pub fn compose<'a>(store: &Store<'a>, first: Subst<'a>, second: Subst<'a>) -> Fueled<Subst<'a>> {
    store.tick()?;
    Ok(match (first, second) {
        // IdL
        (Shift(0), _) => second,
        // IdR
        (_, Shift(0)) => first,
        // Assoc, on `↑ⁿ ∘ ↑ᵐ`
        (Shift(n), Shift(m)) => Shift(n + m),
        // Assoc and ShiftCons
        (Shift(n), Cons(_, rest)) => compose(store, Shift(n - 1), *rest)?,
        // Map
        (Cons(term, rest), _) => {
            cons(store, close(store, *term, second)?, compose(store, *rest, second)?)
        }
        (Compose(..), _) | (_, Compose(..)) => {
            compose(store, first.reduce(store)?, second.reduce(store)?)?
        }
    })
}

/// The normal form of `term · rest`.
pub fn cons<'a>(store: &Store<'a>, term: Term<'a>, rest: Subst<'a>) -> Subst<'a> {
    match (term, rest) {
        // VarShift, and SCons on `1[↑ⁿ⁻¹] · (↑ ∘ ↑ⁿ⁻¹)`
        (Term::Index(n), Shift(m)) if n == m => Shift(n - 1),
        _ => Cons(store.alloc(term), store.alloc(rest)),
    }
}

impl<'a> Subst<'a> {
    /// `a₁ · … · aₚ · ↑ⁿ`, which is normal if the `aᵢ` are.
    pub fn of(store: &Store<'a>, entries: impl IntoIterator<Item = Term<'a>>, n: u32) -> Self {
        let entries: Vec<_> = entries.into_iter().collect();
        entries.into_iter().rfold(Shift(n), |rest, entry| cons(store, entry, rest))
    }

    /// The `aᵢ` and the `n` of `a₁ · … · aₚ · ↑ⁿ`, if the substitution has that form.
    pub fn entries(mut self) -> Option<(Vec<Term<'a>>, u32)> {
        let mut entries = Vec::new();
        loop {
            self = match self {
                Shift(n) => return Some((entries, n)),
                Cons(entry, rest) => {
                    entries.push(*entry);
                    *rest
                }
                Compose(..) => return None,
            };
        }
    }

    /// The normal form. Requires that the terms in the substitution be normal.
    pub fn reduce(self, store: &Store<'a>) -> Fueled<Self> {
        store.tick()?;
        match self {
            Shift(_) => Ok(self),
            Cons(term, rest) => Ok(cons(store, *term, rest.reduce(store)?)),
            Compose(first, second) => compose(store, first.reduce(store)?, second.reduce(store)?),
        }
    }

    fn map(self, store: &Store<'a>, image: Visit<'_, 'a, Closure<'a>>) -> Fueled<&'a Self> {
        store.tick()?;
        Ok(store.alloc(match self {
            Shift(_) => self,
            Cons(term, rest) => Cons(store.alloc(image(*term)?), rest.map(store, image)?),
            Compose(first, second) => Compose(first.map(store, image)?, second.map(store, image)?),
        }))
    }

    /// The `Δ` with `context ⊢ self ▷ Δ`, by the rules id, shift, cons and comp.
    pub fn type_of(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Context<'a>>> {
        store.tick()?;
        Ok(match self {
            Shift(n) => context.without(n),
            Cons(term, rest) => {
                let parts = term.type_of(store, context)?.zip(rest.type_of(store, context)?);
                parts.map(|(ty, rest)| rest.with(store, ty))
            }
            Compose(first, second) => match second.type_of(store, context)? {
                Some(between) => first.type_of(store, between)?,
                None => None,
            },
        })
    }

    /// The substitution in the papers' notation.
    pub fn show(self, store: &Store<'a>) -> Fueled<String> {
        store.tick()?;
        Ok(match self {
            Shift(0) => "id".to_owned(),
            Shift(1) => "↑".to_owned(),
            Shift(n) => format!("↑^{n}"),
            Cons(term, rest) => format!("{}·{}", term.show_operand(store)?, rest.show(store)?),
            Compose(first, second) => {
                let operand = |subst: &Self| match subst {
                    Cons(..) => Ok(format!("({})", subst.show(store)?)),
                    _ => subst.show(store),
                };
                format!("({} ∘ {})", operand(first)?, operand(second)?)
            }
        })
    }
}

impl<'a> Calculus<'a> for Closure<'a> {
    const NAME: &'static str = "λσ";
    const BETA: &'static str = "Beta";
    const FAIL: &'static str = "Dec-Fail";
    const NORMALISE: [&'static str; 2] = ["Normalise1", "Normalise2"];

    fn lifting(store: &Store<'a>, term: Term<'a>, count: u32) -> Self {
        Self(store.alloc(term), store.alloc(Shift(count)))
    }

    /// Beta: `(λ. a) b → a[b · id]`.
    fn beta(store: &Store<'a>, body: Term<'a>, argument: Term<'a>) -> Self {
        Self(store.alloc(body), store.alloc(Cons(store.alloc(argument), &Shift(0))))
    }

    fn reduce(self, store: &Store<'a>) -> Fueled<Term<'a>> {
        close(store, *self.0, self.1.reduce(store)?)
    }

    fn map(self, store: &Store<'a>, image: Visit<'_, 'a, Self>) -> Fueled<Self> {
        Ok(Self(store.alloc(image(*self.0)?), self.1.map(store, image)?))
    }

    fn rewrite(self, store: &Store<'a>) -> Fueled<Option<Rewrite<Term<'a>>>> {
        rewrite::in_closure(store, self)
    }

    fn on(self, store: &Store<'a>, subject: Term<'a>) -> Self {
        Self(store.alloc(subject), self.1)
    }

    fn subject(self) -> Term<'a> {
        *self.0
    }

    /// The rule clos.
    fn type_of(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Type<'a>>> {
        self.1.type_of(store, context)?.map_or(Ok(None), |inner| self.0.type_of(store, inner))
    }

    fn long(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Self> {
        Ok(Self(self.0, self.1.map(store, &mut |entry| entry.long(store, context))?))
    }

    /// For `X[a₁ … aₚ · ↑ⁿ]` and the head `m`: `R_p ⊆ {1 … p}`, and `R_i = {m - n + p}` if `m > n`.
    fn heads(self, rigid: Option<u32>) -> Vec<u32> {
        let (entries, n) = self.1.entries().expect("the closure is normal");
        let p = entries.len() as u32;
        rigid.filter(|&m| m > n).map(|m| m - n + p).into_iter().chain((1..=p).rev()).collect()
    }

    fn show(self, store: &Store<'a>) -> Fueled<String> {
        let subst = self.1.show(store)?;
        let bare = if matches!(self.1, Compose(..)) { &subst[1..subst.len() - 1] } else { &subst };
        Ok(format!("{}[{bare}]", self.0.show_operand(store)?))
    }
}
