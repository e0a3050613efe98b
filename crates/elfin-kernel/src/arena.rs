//! Making terms. Nothing is freed one node at a time, so dropping a deep term cannot overflow.
//!
//! Heads with no arguments, which are most of all nodes, are made once, in tables that never
//! change. That saves memory, and most comparisons of types end at the test for equal addresses.

use std::sync::OnceLock;

use bumpalo::Bump;

use crate::term::Node;
use crate::{Binder, ConstId, Free, Head, Hole, Index, Local, Param, Shape, Term};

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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(self, head: Head, args: &'a [Term<'a>]) -> Term<'a> {
        if args.is_empty() { self.leaf(head) } else { self.term(Shape::Root(head, args)) }
    }

    /// A head with no arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaf(self, head: Head) -> Term<'a> {
        ready_made(head).unwrap_or_else(|| self.term(Shape::Root(head, &[])))
    }

    /// A bound variable with no arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bound(self, index: u32) -> Term<'a> {
        self.leaf(Head::Bound(Index(index)))
    }

    /// A spine of `len` terms, made in order. `make` may use the arena too.
    #[cfg_attr(not(debug_assertions), inline(always))]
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

const PAGE: usize = 256;

type Page = [Node<'static>; PAGE];

/// The leaves of one kind of head, numbered from `$first`.
macro_rules! page {
    ($head:ident, $number:ident, $first:expr) => {{
        let (mut nodes, mut at) = ([Node::atom(Shape::Type); PAGE], 0);
        while at < PAGE {
            nodes[at] = Node::atom(Shape::Root(Head::$head($number(($first + at) as u32)), &[]));
            at += 1;
        }
        nodes
    }};
}

static BOUND: [Page; 3] = [page!(Bound, Index, 0), page!(Param, Param, 0), page!(Local, Local, 0)];
static UNKNOWN: [Page; 2] = [page!(Free, Free, 0), page!(Hole, Hole, 0)];

/// A page is made when one of its constants is first used.
static CONSTANTS: [OnceLock<Box<Page>>; 1024] = [const { OnceLock::new() }; 1024];

/// The shared leaf, unless the head's number is too high to have one.
#[inline(always)]
fn ready_made(head: Head) -> Option<Term<'static>> {
    let (page, number) = match head {
        Head::Bound(Index(number)) => (&BOUND[0], number as usize),
        Head::Param(Param(number)) => (&BOUND[1], number as usize),
        Head::Local(Local(number)) => (&BOUND[2], number as usize),
        Head::Free(Free(number)) => (&UNKNOWN[0], number as usize),
        Head::Hole(Hole(number)) => (&UNKNOWN[1], number as usize),
        Head::Const(id) => {
            let make = || Box::new(page!(Const, ConstId, id.index() / PAGE * PAGE));
            (&**CONSTANTS.get(id.index() / PAGE)?.get_or_init(make), id.index() % PAGE)
        }
        Head::Literal(_) | Head::Projection(_) => return None,
    };
    page.get(number).map(Term)
}
