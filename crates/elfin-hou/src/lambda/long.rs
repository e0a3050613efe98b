//! Typing, and the η-long forms that it determines.

use super::{Constant, Context, Head, Meta, Term, Type};
use crate::{Fueled, Store};

impl<'a> Store<'a> {
    /// The `A` with `context ⊢ term : A`, if there is one.
    pub fn type_of(&self, context: Context<'a>, term: Term<'a>) -> Fueled<Option<Type<'a>>> {
        self.tick()?;
        let context = context.with_all(self, term.binders.iter().copied());
        let mut ty = term.head.type_in(context);
        for arg in term.args {
            ty = ty.zip(self.type_of(context, arg)?).and_then(|(ty, arg)| ty.applied_to(arg));
        }
        Ok(ty.map(|ty| self.arrow(term.binders, ty)))
    }

    /// The η-long form of `term`. Requires a term that has a type in `context`.
    pub fn long(&self, context: Context<'a>, term: Term<'a>) -> Fueled<Term<'a>> {
        self.tick()?;
        let context = context.with_all(self, term.binders.iter().copied());
        let args = self.map(term.args, |arg| self.long(context, arg))?;
        let ty = term.head.type_in(context).expect("the term is well typed");
        Ok(self.abstraction(term.binders, self.expand(term.head, args, ty.after(args.len()))?))
    }

    /// The η-long form of `head args`, whose type is `ty`. Requires η-long arguments.
    pub fn expand(&self, head: Head<'a>, args: &[Term<'a>], ty: Type<'a>) -> Fueled<Term<'a>> {
        self.tick()?;
        let count = ty.domains.len() as u32;
        let args = args.iter().map(|arg| self.lift(arg, count)).collect::<Fueled<Vec<_>>>()?;
        Ok(self.term(ty.domains, head.under(count), self.join(&args, self.variables(ty.domains)?)))
    }

    /// `λB⃗. M`, if `term` is `λB⃗. λx. M x` and `x` is not free in `M`.
    pub(crate) fn contract(&self, term: Term<'a>) -> Fueled<Option<Term<'a>>> {
        let (Some((_, binders)), Some((last, args))) =
            (term.binders.split_last(), term.args.split_last())
        else {
            return Ok(None);
        };
        if !last.binders.is_empty() || last.as_symbol() != Some(Head::Bound(1)) {
            return Ok(None);
        }
        let function = self.term(&[], term.head, args);
        let lowered = self.instantiate(function, &[last])?;
        let is_lifted = self.equal(self.lift(lowered, 1)?, function)?;
        Ok(is_lifted.then(|| self.abstraction(binders, lowered)))
    }

    /// The η-long forms of `n … 1`, the variables of `λ binders`.
    pub fn variables(&self, binders: &[Type<'a>]) -> Fueled<&'a [Term<'a>]> {
        let indices = (1..=binders.len() as u32).rev();
        self.map(indices.zip(binders), |(index, &ty)| self.expand(Head::Bound(index), &[], ty))
    }

    /// The η-long form of a constant.
    pub fn rigid(&self, constant: &'a Constant<'a>) -> Fueled<Term<'a>> {
        self.expand(Head::Const(constant), &[], constant.ty)
    }

    /// The η-long form of a metavariable.
    pub fn flexible(&self, meta: &'a Meta<'a>) -> Fueled<Term<'a>> {
        self.expand(Head::Meta(meta), &[], meta.ty)
    }
}
