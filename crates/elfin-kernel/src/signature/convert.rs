//! Equality up to β, η and the unfolding of definitions.
//!
//! Both sides are well typed and of one type, so the comparison needs no types. Equal heads are
//! tried by their arguments first; otherwise the side with more definitions above it unfolds.

use crate::{Arena, Closure, Fuel, Head, Identity, Local, Sharing, Signature, Spine, Term, View};

/// The declaration `X : A` or `X : A = M` of a [`Free`](crate::Free) variable.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Variable<'a> {
    pub classifier: Closure<'a>,
    pub value: Option<Term<'a>>,
}

/// Decides equality of terms, remembering the costly answers.
pub struct Conversion<'k, 'a> {
    pub(crate) signature: &'k Signature<'a>,
    /// The free variables in scope, by number. A declaration of the signature has none.
    pub(crate) variables: &'k [Variable<'a>],
    /// Where scratch terms are made.
    pub arena: Arena<'a>,
    /// The bound on the work.
    pub fuel: &'k Fuel,
    /// How many binders it has opened, each with a [`Local`] of its own.
    locals: u32,
    answers: Sharing<bool>,
}

impl<'k, 'a> Conversion<'k, 'a> {
    /// A comparison under `signature`, with `arena` for scratch.
    pub fn new(signature: &'k Signature<'a>, arena: Arena<'a>, fuel: &'k Fuel) -> Self {
        let answers = Sharing::new(fuel);
        Self { signature, variables: &[], arena, fuel, locals: 0, answers }
    }

    /// The same, for open terms. Requires the type and value of each variable to be well formed.
    #[must_use]
    pub fn over(self, variables: &'k [Variable<'a>]) -> Self {
        Self { variables, ..self }
    }

    /// `Γ ⊢ left ≡ right : A`. False also when the fuel ran out.
    ///
    /// Requires `Γ ⊢ left : A` and `Γ ⊢ right : A`, with no [`Local`] but its own.
    pub fn equal(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        self.terms(left, right) && self.fuel.check().is_ok()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn terms(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let (left, right) = (left.resolve(), right.resolve());
        if left.is(right) {
            true
        } else if self.answers.is_awake(self.fuel) {
            self.remembering(left, right)
        } else {
            self.compare(left, right)
        }
    }

    #[inline(never)]
    fn remembering(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let (work, began) = (Identity::default().term(left).term(right), self.fuel.used());
        self.answers.recall(&work).unwrap_or_else(|| {
            let answer = self.compare(left, right);
            self.answers.keep(work, answer, began, self.fuel);
            answer
        })
    }

    fn compare(&mut self, mut left: Closure<'a>, mut right: Closure<'a>) -> bool {
        loop {
            (left, right) = (self.reduce(left), self.reduce(right));
            if let (View::Root(head, args), View::Root(other, others)) = (left.view(), right.view())
                && (left.is(right) || head == other && self.spines(args, others))
            {
                return true;
            }
            let mut sides = [left, right];
            match self.other_rules(&mut sides) {
                Some(answer) => return answer,
                None => [left, right] = sides,
            }
        }
    }

    /// The answer, unless it unfolds a side. These rules are rare, and would slow the loop above.
    #[inline(never)]
    fn other_rules(&mut self, [left, right]: &mut [Closure<'a>; 2]) -> Option<bool> {
        let Self { signature, arena, .. } = *self;
        Some(match (left.view(), right.view()) {
            (View::Type, View::Type) => true,
            _ if left.is(*right) => true,
            (View::Pi(_, domain, body), View::Pi(_, other_domain, other_body)) => {
                let x = self.fresh();
                let [body, other_body] = [body, other_body].map(|it| it.instantiate_all(arena, x));
                self.equal(domain, other_domain) && self.equal(body, other_body)
            }
            (View::Lam(..), _) | (_, View::Lam(..)) => {
                let x = self.fresh();
                self.equal(left.apply(arena, x), right.apply(arena, x))
            }
            _ if signature.unfold_higher(arena, [left, right]).is_some() => return None,
            _ => signature.theory().is_some_and(|it| it.equal(*left, *right, self)),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spines(&mut self, left: Spine<'a>, right: Spine<'a>) -> bool {
        left.len() == right.len() && (0..left.len()).all(|at| self.terms(left.at(at), right.at(at)))
    }

    /// A spine of one variable that occurs nowhere yet.
    fn fresh(&mut self) -> Spine<'a> {
        self.locals = self.locals.saturating_add(1);
        if self.locals == u32::MAX {
            self.fuel.exhaust(crate::Exhausted::Steps);
        }
        self.arena.copy(&[self.arena.leaf(Head::Local(Local(self.locals)))]).into()
    }

    /// Weak head normal form, with a free variable replaced by its value.
    #[inline(always)]
    fn reduce(&self, mut closure: Closure<'a>) -> Closure<'a> {
        loop {
            closure = closure.reduce(self.arena, self.fuel);
            let View::Root(Head::Free(free), args) = closure.view() else { return closure };
            let value = self.variables.get(free.0 as usize).and_then(|it| it.value);
            let Some(value) = value else { return closure };
            closure = Closure::from(value).apply(self.arena, args);
        }
    }

    /// Weak head normal form, with definitions unfolded too.
    pub fn expose(&self, mut closure: Closure<'a>) -> Closure<'a> {
        loop {
            closure = self.reduce(closure);
            match self.signature.unfold(self.arena, closure) {
                Some(unfolded) => closure = unfolded,
                None => return closure,
            }
        }
    }
}
