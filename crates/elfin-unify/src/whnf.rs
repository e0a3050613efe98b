//! Weak head normal forms, and opening binders for the length of a traversal.

use elfin_kernel::{Arena, Closure, Fuel, Head, Identity, Param, Shape, Spine, Subst, Term};

use crate::solver::Meta;
use crate::{AnnotatedSignature, Solver, Unfolding};

/// Local parameters are numbered from here, clear of the solver's table and of the kernel's own.
const FIRST_LOCAL: u32 = 1 << 30;

/// The local parameter of a level. See [`Solver::locals`].
#[inline]
pub fn local_param(level: u32) -> Head {
    Head::Param(Param(FIRST_LOCAL + level))
}

/// The level of a parameter that came from [`Solver::locals`].
#[inline]
pub fn local_level(param: Param) -> Option<u32> {
    param.0.checked_sub(FIRST_LOCAL)
}

/// What it takes to reduce a term: the definitions, and the solutions of its holes if it has any.
#[derive(Clone, Copy)]
pub struct Evaluator<'s, 'a> {
    /// The constants.
    pub signature: &'a AnnotatedSignature<'a>,
    /// Where new terms are made.
    pub arena: Arena<'a>,
    /// The bound on all work. Ask it before believing a result.
    pub fuel: &'a Fuel,
    holes: &'s [Meta<'a>],
}

impl<'a> Evaluator<'_, 'a> {
    /// For terms that have no hole. [`Solver::evaluator`] gives one for the others.
    pub fn closed(signature: &'a AnnotatedSignature<'a>, arena: Arena<'a>, fuel: &'a Fuel) -> Self {
        Self { signature, arena, fuel, holes: &[] }
    }

    /// Weak head normal form: no redex, solved hole or abbreviation is at the head. Strict
    /// definitions stay folded.
    #[inline(always)]
    pub fn whnf(&self, mut closure: Closure<'a>) -> Closure<'a> {
        loop {
            closure = closure.reduce(self.arena, self.fuel);
            match self.step(closure) {
                Some(next) => closure = next,
                None => return closure,
            }
        }
    }

    /// Weak head normal form, with no definition at the head either.
    #[inline(always)]
    pub fn expose(&self, mut closure: Closure<'a>) -> Closure<'a> {
        loop {
            closure = self.whnf(closure);
            match self.signature.unfold(self.arena, closure) {
                Some(unfolded) => closure = unfolded,
                None => return closure,
            }
        }
    }

    /// Names a piece of work on `terms`, as they are before [`Self::whnf`]. Each `X x` is then the
    /// same, whereas the solution of `X` gets a new substitution each time that it is put in.
    pub(crate) fn identity(&self, terms: &[Closure<'a>]) -> Identity {
        let reduced = terms.iter().map(|term| term.reduce(self.arena, self.fuel));
        reduced.fold(Identity::default(), Identity::term)
    }

    /// Replace: `X[s] = M[s]` where `X := M`. Also unfolds an abbreviation at the head.
    #[inline(always)]
    fn step(&self, root: Closure<'a>) -> Option<Closure<'a>> {
        match root.term.shape() {
            Shape::Root(Head::Hole(hole), terms) => {
                let solution = self.holes.get(hole.0 as usize)?.solution?;
                Some(match solution.loose() {
                    0 => solution.into(),
                    _ => {
                        solution.under(Subst::ID.extend(self.arena, Spine { terms, env: root.env }))
                    }
                })
            }
            Shape::Root(Head::Const(id), _)
                if self.signature.unfolding(id) == Some(Unfolding::Eager) =>
            {
                self.signature.unfold(self.arena, root)
            }
            _ => None,
        }
    }
}

impl<'a> Solver<'a> {
    /// Reduction under the solutions found so far.
    #[inline(always)]
    pub fn evaluator(&self) -> Evaluator<'_, 'a> {
        let Self { signature, arena, fuel, .. } = *self;
        Evaluator { signature, arena, fuel, holes: &self.holes }
    }

    /// See [`Evaluator::whnf`].
    #[inline]
    pub fn whnf(&self, closure: Closure<'a>) -> Closure<'a> {
        self.evaluator().whnf(closure)
    }

    /// See [`Evaluator::expose`].
    #[inline]
    pub fn expose(&self, closure: Closure<'a>) -> Closure<'a> {
        self.evaluator().expose(closure)
    }

    /// Replaces a solved hole or an abbreviation at the head, once.
    #[inline]
    pub fn step(&self, root: Closure<'a>) -> Option<Closure<'a>> {
        self.evaluator().step(root)
    }

    /// The *local* parameters of `count` levels from `level` on. They cost nothing to make, and are
    /// for a traversal that stores no closure: it opens the binder at depth `n` with level `n`.
    #[inline]
    pub fn locals(&self, level: u32, count: u32) -> &'a [Term<'a>] {
        let range = level as usize..(level + count) as usize;
        self.locals.get().get(range.clone()).unwrap_or_else(|| &self.more_locals(range.end)[range])
    }

    #[cold]
    fn more_locals(&self, needed: usize) -> &'a [Term<'a>] {
        let local = |level| self.arena.leaf(local_param(level as u32));
        let known = self.locals.get();
        let make = |level| known.get(level).copied().unwrap_or_else(|| local(level));
        self.locals.set(self.arena.terms((2 * needed).max(8), make));
        self.locals.get()
    }

    /// The body of a binder, with the local parameter of `level` for its variable.
    #[inline]
    pub fn open(&self, body: Closure<'a>, level: u32) -> Closure<'a> {
        match body.term.loose() {
            0 => body,
            _ => body.term.under(body.env.extend(self.arena, self.locals(level, 1).into())),
        }
    }
}
