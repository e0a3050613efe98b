//! Making terms. Nothing is freed one node at a time, so dropping a deep term cannot overflow.

use bumpalo::Bump;

use crate::leaves::ready_made;
use crate::term::Node;
use crate::{Binder, Head, Index, Shape, Term};

/// The place where terms of lifetime `'a` are made.
#[derive(Clone, Copy)]
pub struct Arena<'a>(pub &'a Bump);

impl<'a> Arena<'a> {
    #[inline(always)]
    fn term(self, shape: Shape<'a>) -> Term<'a> {
        Term(self.0.alloc(Node::new(shape)))
    }

    /// `{x:domain} codomain`.
    #[inline]
    pub fn pi(self, binder: Binder, domain: Term<'a>, codomain: Term<'a>) -> Term<'a> {
        self.term(Shape::Pi(binder, domain, codomain))
    }

    /// `[x] body`.
    #[inline]
    pub fn lam(self, binder: Binder, body: Term<'a>) -> Term<'a> {
        self.term(Shape::Lam(binder, body))
    }

    /// `head args`.
    #[inline]
    pub fn root(self, head: Head, args: &'a [Term<'a>]) -> Term<'a> {
        if args.is_empty() { self.leaf(head) } else { self.term(Shape::Root(head, args)) }
    }

    /// A head with no arguments.
    #[inline]
    pub fn leaf(self, head: Head) -> Term<'a> {
        ready_made(head).unwrap_or_else(|| self.term(Shape::Root(head, &[])))
    }

    /// A bound variable with no arguments.
    #[inline]
    pub fn bound(self, index: u32) -> Term<'a> {
        self.leaf(Head::Bound(Index(index)))
    }

    /// A spine of `len` terms, made in order. `make` may use the arena too.
    #[inline]
    pub fn terms(self, len: usize, make: impl FnMut(usize) -> Term<'a>) -> &'a [Term<'a>] {
        if len == 0 { &[] } else { self.0.alloc_slice_fill_with(len, make) }
    }

    /// The indices from `count - 1` down to 0.
    pub(crate) fn variables(self, count: usize) -> &'a [Term<'a>] {
        self.terms(count, |position| self.bound((count - 1 - position) as u32))
    }

    /// A copy of `terms` in the arena.
    #[inline]
    pub fn copy(self, terms: &[Term<'a>]) -> &'a [Term<'a>] {
        self.terms(terms.len(), |position| terms[position])
    }
}
