//! Taking arguments away from a hole: pruning and intersection.

use elfin_kernel::{Closure, Head, Hole, Shape, Spine};
use rustc_hash::FxHashSet;

use crate::outcome::Attempt;
use crate::{PatternSubst, Rule, Solver, Symmetry, Telescope};

impl<'a> Solver<'a> {
    /// Pruning2: `Y := Z[w]`, where the weakening `w` takes the arguments to `keep`.
    ///
    /// The type of `Z` and the types in its context must do without the others, so they are pruned
    /// first. Where that fails, `Y` stays as it is, and the error holds what was in the way.
    pub(crate) fn prune(
        &mut self,
        hole: Hole,
        keep: &[bool],
        occurrence: Option<Closure<'a>>,
    ) -> Result<(), Vec<Closure<'a>>> {
        let arena = self.arena;
        let Telescope { params, target } = self.telescope(hole);
        let (mut kept, mut indices, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (position, (&param, _)) in params.iter().zip(keep).enumerate().filter(|it| *it.1.1) {
            if position > kept.len()
                && let Shape::Root(Head::Param(param), _) = param.shape()
            {
                types.extend(self.param(param).classifier);
            }
            kept.push(param);
            indices.push(arena.bound((params.len() - 1 - position) as u32));
        }
        types.push(target);
        let kept = arena.copy(&kept);
        let weakening = self.as_pattern(kept.into()).ok_or_else(Vec::new)?;
        self.strengthen(&types, weakening)?;
        if self.solution(hole).is_none() {
            let before = occurrence.and_then(|occurrence| self.snapshot(occurrence));
            let narrower = self.declare(self.hole_binder(hole), kept, target);
            self.meta_mut(narrower).referenced = true;
            self.meta_mut(narrower).lineage = self.meta(hole).lineage;
            self.assign(hole, arena.root(Head::Hole(narrower), arena.copy(&indices)));
            if let Some((before, after)) = before.zip(occurrence) {
                self.note_from(Rule::Pruning2, before, after);
            }
        }
        Ok(())
    }

    /// Same-variable: solves `X[ξ] = X[ζ]` by `X := Y[ξ ∩ ζ]`.
    ///
    /// Requires `Γ ⊢ ξ : Δ` and `Γ ⊢ ζ : Δ`, where `Δ ⊢ X : P`.
    pub(crate) fn same_variable(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        zeta: PatternSubst<'a>,
    ) -> Attempt<'a> {
        if xi.params() == zeta.params() {
            return Attempt::Solved;
        }
        let keep: Vec<_> = xi.params().iter().zip(zeta.params()).map(|(x, y)| x == y).collect();
        if self.may_be_symmetric(hole, &keep) {
            let (arena, params) = (self.arena, zeta.params());
            let args = arena.terms(params.len(), |at| arena.leaf(Head::Param(params[at])));
            return self.same_variable_half(hole, xi, args.into());
        }
        self.narrow(hole, &keep, Vec::new())
    }

    /// Whether a commutative operator may hold the arguments of `hole` that are not to `keep`.
    fn may_be_symmetric(&mut self, hole: Hole, keep: &[bool]) -> bool {
        let may_commute = match self.symmetry {
            Symmetry::Ignored => return false,
            Symmetry::Possible => return self.signature.theory().is_some(),
            Symmetry::Where(may_commute) => may_commute,
        };
        let Telescope { params, target } = self.telescope(hole);
        let family = |classifier: Closure<'a>| self.signature.target_family(classifier.term);
        params.iter().zip(keep).filter(|it| !it.1).any(|(param, _)| {
            let Shape::Root(Head::Param(param), _) = param.shape() else { return true };
            let families = self.param(param).classifier.and_then(family).zip(family(target));
            families.is_none_or(|(lower, upper)| may_commute(lower, upper))
        })
    }

    /// `X[ξ] = X[s]`, where `s` need be no pattern. A variable of `ξ` that is nowhere in `s` cannot
    /// be on the right in any instance, so `X` does not use it.
    ///
    /// It stays all the same if the type of one that stays mentions it. To prune that type would
    /// lose solutions, since `X` may turn out to use neither.
    pub(crate) fn same_variable_half(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        args: Spine<'a>,
    ) -> Attempt<'a> {
        let (mut obstacles, mut present): (Vec<_>, _) =
            (args.iter().collect(), FxHashSet::default());
        self.visit_heads(&obstacles, &mut |head| _ = present.insert(head));
        let mut keep: Vec<_> =
            xi.params().iter().map(|&x| present.contains(&Head::Param(x))).collect();
        let mut needed = FxHashSet::default();
        for (param, keep) in self.telescope(hole).params.iter().zip(&mut keep).rev() {
            let Shape::Root(head @ Head::Param(param), _) = param.shape() else { continue };
            *keep |= needed.contains(&head);
            if let Some(classifier) = self.param(param).classifier.filter(|_| *keep) {
                self.visit_heads(&[classifier], &mut |head| _ = needed.insert(head));
                obstacles.push(classifier);
            }
        }
        self.narrow(hole, &keep, obstacles)
    }

    /// Prunes a hole that meets itself. If nothing can go, that waits for it and for `obstacles`.
    fn narrow(
        &mut self,
        hole: Hole,
        keep: &[bool],
        mut obstacles: Vec<Closure<'a>>,
    ) -> Attempt<'a> {
        if keep.contains(&false) {
            let Err(more) = self.prune(hole, keep, None) else { return Attempt::Changed };
            obstacles.extend(more);
        }
        let (scope, _) = self.hole_type(hole);
        obstacles.push(self.arena.root(Head::Hole(hole), scope).into());
        match self.solution(hole) {
            Some(_) => Attempt::Changed,
            None => Attempt::Stuck(self.holes_in(&obstacles)),
        }
    }
}
