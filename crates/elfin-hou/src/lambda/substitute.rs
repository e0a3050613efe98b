//! Substitution for indices and for symbols. It is hereditary: each redex that it would make is
//! reduced on the spot, so normal terms go to normal terms.

use rustc_hash::FxHashMap;

use super::{Constant, Head, Term};
use crate::{Fueled, Store};

/// What takes the place of a head.
pub(crate) enum Image<'a> {
    Head(Head<'a>),
    Term(Term<'a>),
}

impl<'a> Store<'a> {
    /// Replaces each head of `term` by its `image`, but in the subterms that are `untouched`. Both
    /// are told how many binders have been passed, of which there are `depth` at the start.
    pub(crate) fn rewrite(
        &self,
        term: Term<'a>,
        depth: u32,
        untouched: &impl Fn(Term<'a>, u32) -> bool,
        image: &mut impl FnMut(Head<'a>, u32) -> Fueled<Image<'a>>,
    ) -> Fueled<Term<'a>> {
        self.tick()?;
        if untouched(term, depth) {
            return Ok(term);
        }
        let depth = depth + term.depth();
        let image_of_head = image(term.head, depth)?;
        let args = term.args.iter().map(|arg| self.rewrite(arg, depth, untouched, image));
        let args = args.collect::<Fueled<Vec<_>>>()?;
        let unchanged = || args.iter().zip(term.args).all(|(new, old)| std::ptr::eq(*new, *old));
        Ok(match image_of_head {
            Image::Head(head) if head == term.head && unchanged() => term,
            Image::Head(head) => self.term(term.binders, head, self.slice(&args)),
            Image::Term(value) => self.abstraction(term.binders, self.apply(value, &args)?),
        })
    }

    /// The updating function: `term`, seen from under `count` more binders.
    pub fn lift(&self, term: Term<'a>, count: u32) -> Fueled<Term<'a>> {
        let untouched = |term: Term<'a>, depth| count == 0 || term.loose <= depth;
        self.rewrite(term, 0, &untouched, &mut |head, depth| {
            Ok(Image::Head(if head.outside(depth).is_some() { head.under(count) } else { head }))
        })
    }

    /// `term`, with `values` for its first free indices: the last of them for 1.
    pub fn instantiate(&self, term: Term<'a>, values: &[Term<'a>]) -> Fueled<Term<'a>> {
        let count = values.len() as u32;
        self.rewrite(term, 0, &|term, depth| term.loose <= depth, &mut |head, depth| {
            Ok(match head.outside(depth) {
                Some(Head::Bound(free)) if free <= count => {
                    Image::Term(self.lift(values[(count - free) as usize], depth)?)
                }
                Some(Head::Bound(free)) => Image::Head(Head::Bound(free + depth - count)),
                _ => Image::Head(head),
            })
        })
    }

    /// The β-normal form of `function args`.
    pub fn apply(&self, function: Term<'a>, args: &[Term<'a>]) -> Fueled<Term<'a>> {
        if args.is_empty() {
            return Ok(function);
        }
        if function.binders.is_empty() {
            return Ok(self.term(&[], function.head, self.slice(&[function.args, args].concat())));
        }
        let (taken, rest) = args.split_at(args.len().min(function.binders.len()));
        let body = self.term(&function.binders[taken.len()..], function.head, function.args);
        self.apply(self.instantiate(body, taken)?, rest)
    }

    /// `term`, with each metavariable or local constant that has a `value` replaced by it.
    /// Requires values without free indices.
    pub fn replace(
        &self,
        term: Term<'a>,
        mut value: impl FnMut(Head<'a>) -> Fueled<Option<Term<'a>>>,
    ) -> Fueled<Term<'a>> {
        self.rewrite(term, 0, &|term, _| !term.open, &mut |head, _| {
            Ok(value(head)?.map_or(Image::Head(head), Image::Term))
        })
    }

    /// `term` under a substitution for metavariables, whose values may mention one another.
    pub(crate) fn resolve(
        &self,
        term: Term<'a>,
        values: &FxHashMap<u32, Term<'a>>,
    ) -> Fueled<Term<'a>> {
        self.replace(term, |head| match head {
            Head::Meta(meta) => {
                values.get(&meta.id).map(|value| self.resolve(value, values)).transpose()
            }
            _ => Ok(None),
        })
    }

    /// `λ locals. term`. Requires a term without free indices.
    pub(crate) fn bind(&self, locals: &[&'a Constant<'a>], term: Term<'a>) -> Fueled<Term<'a>> {
        self.weigh(locals.len());
        let body = self.rewrite(term, 0, &|term, _| !term.open, &mut |head, depth| {
            let found = locals.iter().rev().zip(1..).find(|(local, _)| Head::Const(local) == head);
            Ok(Image::Head(found.map_or(head, |(_, index)| Head::Bound(depth + index))))
        })?;
        let binders: Vec<_> = locals.iter().map(|local| local.ty).collect();
        Ok(self.abstraction(&binders, body))
    }
}
