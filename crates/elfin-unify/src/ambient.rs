//! Holes that may mention variables without being applied to them.
//!
//! A hole under `n` binders is applied to `n` variables, so a chain of `n` cuts has `n²` arguments.
//! Those are needed only to substitute for the variables. So the caller may enter a binder as
//! *ambient*, with the promise that nothing is substituted for its variable until the term around it
//! is [sealed](Solver::seal). A hole then just records its [`Reach`], as under a mixed prefix
//! `∀x ∃X ∀y`, and its solution mentions ambient variables as the parameters that they are.
//!
//! The meaning is unchanged: `X[s]` stands for `X[x₁ … xₖ, s]`, where `x₁ … xₖ` are within its reach.
//! Each rule does what it would do on that term, and to prune the last of those variables only
//! shortens the reach. A seal cannot be undone, and neither can a solution, which sets the reach of
//! its hole. An attempt that has only pruned can.

use elfin_kernel::{Head, Hole, Shape, Spine, Term};

use crate::state::Change;
use crate::{BoundVariable, Depth, PatternSubst, Reach, Solver};

impl<'a> Solver<'a> {
    /// Says that the bare parameter `variable` is bound under `depth` binders of the caller's term.
    /// With the ambient variables `outside` it, it is ambient too, and the result reaches to it.
    pub fn place(&mut self, variable: Term<'a>, depth: Depth, outside: Option<Reach>) -> Reach {
        let Shape::Root(Head::Param(param), _) = variable.shape() else { return Reach::NONE };
        self.ambient.insert(param, depth.local(), outside);
        Reach::to(param)
    }

    /// The arguments of `hole` as a pattern. A variable within its reach would be there twice.
    #[inline]
    pub(crate) fn as_pattern_of(&self, hole: Hole, args: Spine<'a>) -> Option<PatternSubst<'a>> {
        let (xi, reach) = (self.as_pattern(args)?, self.ambient.reach(hole));
        let is_repeated = |&param| self.ambient.is_within(param, reach);
        (reach == Reach::NONE || !xi.params().iter().any(is_repeated)).then_some(xi)
    }

    /// The same, under `depth` binders whose variables count too.
    pub(crate) fn as_distinct_variables_of(
        &self,
        hole: Hole,
        args: Spine<'a>,
        depth: Depth,
    ) -> Option<&'a [BoundVariable]> {
        let (zeta, reach) = (self.as_distinct_variables(args, depth)?, self.ambient.reach(hole));
        let is_repeated =
            |it: &_| matches!(*it, BoundVariable::Param(it) if self.ambient.is_within(it, reach));
        (!zeta.iter().any(is_repeated)).then_some(zeta)
    }

    /// Raising: `X := Y[x⃗, id]`, where `Y` has the shorter reach `near` and `x⃗` are the variables
    /// that it lacks. That says nothing new, so the equations that waited for `X` go on waiting.
    pub(crate) fn raise(&mut self, hole: Hole, near: Reach) {
        let (arena, (scope, classifier)) = (self.arena, self.hole_type(hole));
        let raised = self.ambient.between(near, self.ambient.reach(hole));
        let raised: Vec<_> = raised.into_iter().map(|it| arena.leaf(Head::Param(it))).collect();
        let arity = scope.len() + self.domains(classifier.term).count();
        let own = (0..arity as u32).rev().map(|index| arena.bound(index));
        let args: Vec<_> = raised.iter().copied().chain(own).collect();
        let scope = arena.copy(&[&raised, scope].concat());
        let wider = self.successor(hole, near, scope, classifier);
        self.meta_mut(wider).watchers = self.meta(hole).watchers;
        self.meta_mut(hole).solution = Some(arena.root(Head::Hole(wider), arena.copy(&args)));
        self.trail.push(Change::Solved(hole));
    }

    /// Raises every unsolved hole that reaches beyond `near`, whether or not a term leads to it.
    pub(crate) fn raise_all(&mut self, near: Reach) {
        for hole in (self.ambient.listed..self.hole_count()).map(Hole) {
            let reach = self.ambient.reach(hole);
            if reach != Reach::NONE && self.solution(hole).is_none() {
                self.ambient.unsolved.push((reach, hole));
            }
        }
        self.ambient.listed = self.hole_count();
        while let Some(&(_, hole)) = self.ambient.unsolved.peek().filter(|it| it.0 > near) {
            self.ambient.unsolved.pop();
            match self.ambient.reach(hole) {
                _ if self.solution(hole).is_some() || !self.fuel.tick() => {}
                reach if reach <= near => self.ambient.unsolved.push((reach, hole)),
                _ if self.meta(hole).scope.is_empty() => self.raise(hole, near),
                // To raise one hole again at each binder around it would take quadratic time.
                _ => self.raise(hole, Reach::NONE),
            }
        }
    }
}
