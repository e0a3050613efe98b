//! A short way to solve `X x⃗ = h y⃗`, where all the arguments are bare parameters.
//!
//! Most equations of reconstruction and of coverage come down to these. [Inversion](crate::invert)
//! gives the same solution, after tests that cannot fail here. The cost is a second look at the
//! equations that turn out to be of another form.

use elfin_kernel::{Closure, Head, Hole, Index, Param, Shape, Spine, Term, View};

use crate::Solver;

/// A side with more arguments than this takes the long way.
const MOST_ARGUMENTS: usize = 8;

#[cfg_attr(not(debug_assertions), inline(always))]
fn bare_param(closure: Closure<'_>) -> Option<Param> {
    let Shape::Root(Head::Param(param), []) = closure.resolve().term.shape() else { return None };
    Some(param)
}

impl<'a> Solver<'a> {
    /// Solves `left = right` if it has that form, and otherwise changes nothing and answers false.
    ///
    /// Requires both sides in weak head normal form.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn solve_by_renaming(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        match (left.view(), right.view()) {
            (View::Root(Head::Hole(hole), args), _) => self.rename(hole, args, right),
            (_, View::Root(Head::Hole(hole), args)) => self.rename(hole, args, left),
            _ => false,
        }
    }

    fn rename(&mut self, hole: Hole, args: Spine<'a>, other: Closure<'a>) -> bool {
        let is_plain = self.is_flexible(hole)
            && self.trace.is_none()
            && self.ambient.is_unused()
            && self.signature.theory().is_none();
        let Some(solution) = is_plain.then(|| self.renamed(hole, args, other)).flatten() else {
            return false;
        };
        if let Shape::Root(Head::Hole(mentioned), _) = solution.shape() {
            self.meta_mut(mentioned).referenced = true;
        }
        self.assign(hole, solution);
        true
    }

    /// `other[ξ⁻¹]`, where `ξ` is `args`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn renamed(&self, hole: Hole, args: Spine<'a>, other: Closure<'a>) -> Option<Term<'a>> {
        let View::Root(head, others) = other.view() else { return None };
        let is_compound = matches!(head, Head::Const(_)) && !other.term.is_closed();
        if is_compound || head == Head::Hole(hole) || others.len() > MOST_ARGUMENTS {
            return None;
        }
        let (mut xi, mut least) = ([Param(0); MOST_ARGUMENTS], Param(0));
        let xi = xi.get_mut(..args.len())?;
        // Parameters that rise are distinct, and those of a context do rise.
        for (place, arg) in xi.iter_mut().zip(args.iter()) {
            *place = bare_param(arg).filter(|&it| it >= least)?;
            least = Param(place.0 + 1);
        }
        let index = |param| Some(xi.iter().rev().position(|&it| it == param)? as u32);
        let head = match head {
            Head::Param(param) => Head::Bound(Index(index(param)?)),
            Head::Const(_) => return Some(other.term),
            Head::Free(_) | Head::Hole(_) if others.is_empty() => return Some(other.term),
            Head::Free(_) | Head::Hole(_) => head,
            _ => return None,
        };
        let renamed = self.arena.0.alloc_slice_fill_copy(others.len(), Term::TYPE);
        for (place, arg) in renamed.iter_mut().zip(others.iter()) {
            *place = self.arena.bound(index(bare_param(arg)?)?);
        }
        Some(self.arena.root(head, renamed))
    }
}
