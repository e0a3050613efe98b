//! Weak head normal forms.

use elfin_kernel::{Arena, Closure, Fuel, Head, Identity, Shape, Spine, Subst};

use crate::solver::Meta;
use crate::{AnnotatedSignature, Solver, Unfolding};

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
}
