//! Opening binders for the length of a traversal.
//!
//! A [`Local`] costs nothing to make, since it has no entry in the solver's table of parameters. It
//! is for a traversal that stores no closure, and its number is its de Bruijn level.

use elfin_kernel::{Closure, Head, Index, Local, Term};

use crate::Solver;

/// The number of binders that a traversal has entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Depth(pub u32);

impl Depth {
    /// Under no binder.
    pub const ZERO: Self = Self(0);

    /// Under one binder more.
    #[inline]
    #[must_use]
    pub fn deeper(self) -> Self {
        Self(self.0 + 1)
    }

    /// The variable of the binder that is entered next.
    #[inline]
    pub fn local(self) -> Local {
        Local(self.0)
    }

    /// The index of `local` here, or `None` if its binder is not among those entered.
    #[inline]
    pub fn index_of(self, local: Local) -> Option<Index> {
        self.0.checked_sub(local.0)?.checked_sub(1).map(Index)
    }
}

impl<'a> Solver<'a> {
    /// The variables of the next `count` binders, from the outermost.
    #[inline]
    pub fn locals(&self, depth: Depth, count: u32) -> &'a [Term<'a>] {
        let range = depth.0 as usize..(depth.0 + count) as usize;
        self.locals.get().get(range.clone()).unwrap_or_else(|| &self.more_locals(range.end)[range])
    }

    #[cold]
    fn more_locals(&self, needed: usize) -> &'a [Term<'a>] {
        let local = |level| self.arena.leaf(Head::Local(Local(level as u32)));
        let known = self.locals.get();
        let make = |level| known.get(level).copied().unwrap_or_else(|| local(level));
        self.locals.set(self.arena.terms((2 * needed).max(8), make));
        self.locals.get()
    }

    /// The body of a binder that stands at `depth`, with [`Depth::local`] for its variable.
    #[inline]
    pub fn open(&self, body: Closure<'a>, depth: Depth) -> Closure<'a> {
        match body.term.loose() {
            0 => body,
            _ => body.term.under(body.env.extend(self.arena, self.locals(depth, 1).into())),
        }
    }
}
