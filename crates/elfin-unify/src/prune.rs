//! Taking arguments away from a hole: pruning and intersection.

use elfin_kernel::{Closure, Head, Hole, Param, Shape, Spine};
use rustc_hash::FxHashSet;

use crate::outcome::Attempt;
use crate::state::Change;
use crate::{PatternSubst, Reach, Rule, Solver, Symmetry, Telescope};

/// What pruning leaves of the variables that a hole may mention.
#[derive(Clone, Copy)]
pub(crate) struct Kept<'k> {
    /// The new reach, which is no longer than the old.
    pub reach: Reach,
    /// The ambient variables beyond it that stay, from the outside. They become arguments.
    pub raised: &'k [Param],
    /// For each argument, whether it stays.
    pub arguments: &'k [bool],
}

/// The variables that may occur in some terms, whatever their holes come to be.
#[derive(Default)]
struct Mentioned {
    heads: FxHashSet<Head>,
    reach: Reach,
}

impl Mentioned {
    fn add<'a>(&mut self, solver: &Solver<'a>, terms: &[Closure<'a>]) {
        solver.visit_heads(terms, &mut |head| match head {
            Head::Hole(hole) => self.reach = self.reach.max(solver.ambient.reach(hole)),
            _ => _ = self.heads.insert(head),
        });
    }

    fn contains(&self, solver: &Solver<'_>, param: Param) -> bool {
        self.heads.contains(&Head::Param(param)) || solver.ambient.is_within(param, self.reach)
    }
}

impl<'a> Solver<'a> {
    /// Pruning2: `Y := Z[w]`, where the weakening `w` takes the variables to `keep`.
    ///
    /// The type of `Z` and the types in its context must do without the others, so they are pruned
    /// first. Where that fails, `Y` stays as it is, and the error holds what was in the way.
    pub(crate) fn prune(
        &mut self,
        hole: Hole,
        keep: Kept<'_>,
        occurrence: Option<Closure<'a>>,
    ) -> Result<(), Vec<Closure<'a>>> {
        let arena = self.arena;
        let Telescope { params, target } = self.telescope(hole);
        let is_shortened = keep.reach != self.ambient.reach(hole);
        let mut kept: Vec<_> = keep.raised.iter().map(|&it| arena.leaf(Head::Param(it))).collect();
        let mut types: Vec<_> =
            keep.raised.iter().filter_map(|&it| self.param(it).classifier).collect();
        let mut indices = kept.clone();
        for (position, (&param, _)) in
            params.iter().zip(keep.arguments).enumerate().filter(|it| *it.1.1)
        {
            if (is_shortened || position > kept.len())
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
        self.strengthen(&types, keep.reach, weakening)?;
        if self.solution(hole).is_some() {
            return Ok(());
        }
        if is_shortened && keep.raised.is_empty() && kept.len() == params.len() {
            self.shorten(hole, keep.reach, Telescope { params, target });
            return Ok(());
        }
        let before = occurrence.and_then(|occurrence| self.snapshot(occurrence));
        let narrower = self.successor(hole, keep.reach, kept, target);
        self.assign(hole, arena.root(Head::Hole(narrower), arena.copy(&indices)));
        if let Some((before, after)) = before.zip(occurrence) {
            self.note_from(Rule::Pruning2, before, after);
        }
        Ok(())
    }

    /// Pruning that leaves the arguments as they are. A new hole for each binder that is left would
    /// make a chain of solutions, which every later use would have to follow.
    fn shorten(&mut self, hole: Hole, reach: Reach, Telescope { params, target }: Telescope<'a>) {
        self.shortened.push((self.ambient.reach(hole), self.meta(hole).clone()));
        self.trail.push(Change::Shortened(hole));
        self.ambient.set_reach(hole, reach);
        self.woken.extend(self.watchers(hole));
        let meta = self.meta_mut(hole);
        (meta.scope, meta.classifier, meta.watchers) = (params, target, None);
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
            (args.iter().collect(), Mentioned::default());
        present.add(self, &obstacles);
        let mut keep: Vec<_> = xi.params().iter().map(|&x| present.contains(self, x)).collect();
        let mut needed = Mentioned::default();
        for (param, keep) in self.telescope(hole).params.iter().zip(&mut keep).rev() {
            let Shape::Root(Head::Param(param), _) = param.shape() else { continue };
            *keep |= needed.contains(self, param);
            if let Some(classifier) = self.param(param).classifier.filter(|_| *keep) {
                needed.add(self, &[classifier]);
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
            let keep = Kept { reach: self.ambient.reach(hole), raised: &[], arguments: keep };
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
