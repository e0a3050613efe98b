//! V2=: inverting around the subterms that are stuck.
//!
//! In `X[ξ] = g (Y[t]) a`, where `t` has no inverse yet, every solution has the form `g _ a`. So
//! `X := g (X'[id]) a` for a new hole `X'`, the *stand-in* of `Y[t]`, and `X'[ξ] = Y[t]` is left.
//!
//! As the report has it, the rule need not end: `U x = f (V (g y))` and `V x = f (U (g y))` hand
//! each other one more `f` for ever. So a hole keeps its [`Lineage`], and the rule does not apply
//! where a stand-in would wait for a hole that is already in it.

use elfin_kernel::{Binder, Closure, Head, Hole, Index, Shape, Spine, Subst, Term, View};

use crate::state::Lineage;
use crate::{PatternSubst, Rule, Solver, Telescope};

/// The most nodes in a rigid part. It is copied as a tree, which sharing can make exponential, and
/// to postpone the whole equation is always right.
const MOST_NODES: u32 = 1 << 12;

impl<'a> Solver<'a> {
    /// V2=: solves `X` by the rigid part of `other`, where `flex` is `X[ξ]` and Invert is stuck.
    /// Returns whether a hole was solved, for the caller to look at the equation again.
    ///
    /// Requires `Γ ⊢ ξ : Δ` and `Γ ⊢ other : P[ξ]`, where `Δ ⊢ X : P`. The solution has the type `P`
    /// once the equation holds.
    #[cold]
    pub(crate) fn invert_around(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        flex: Closure<'a>,
        other: Closure<'a>,
    ) -> bool {
        if matches!(other.term.shape(), Shape::Root(Head::Hole(_), _)) {
            return false;
        }
        let (arena, mark) = (self.arena, self.mark());
        let Telescope { params, target } = self.telescope(hole);
        let range = xi.params().iter().map(|&param| arena.leaf(Head::Param(param))).collect();
        let mut part = RigidPart {
            hole,
            lineage: arena.0.alloc(self.lineage(hole)),
            domain: params.to_vec(),
            range,
            env: Subst::ID.extend(arena, params.into()),
            room: MOST_NODES,
            solver: self,
        };
        if let Some(solution) = part.term(other, target)
            && self.solution(hole).is_none()
        {
            self.note(Rule::InvertAround, flex, other);
            self.assign(hole, solution);
        }
        self.solved_since(mark).next().is_some()
    }

    /// A hole that is no stand-in is its own lineage.
    fn lineage(&self, hole: Hole) -> Lineage<'a> {
        self.meta(hole).lineage.copied().unwrap_or(Lineage { latest: hole, earlier: None })
    }
}

/// The computation of `M[ξ⁻¹]` with stand-ins. Unlike an inversion it follows the types, in `Δ`,
/// since each stand-in needs one. Its methods return `None` where the rule does not apply.
struct RigidPart<'s, 'a> {
    solver: &'s mut Solver<'a>,
    /// `X`
    hole: Hole,
    lineage: &'a Lineage<'a>,
    /// `Δ`, and then the binders of `M` that have been entered.
    domain: Vec<Term<'a>>,
    /// `ξ`, and then the same binders.
    range: Vec<Term<'a>>,
    /// Takes the loose indices of a result to `domain`.
    env: Subst<'a>,
    room: u32,
}

impl<'a> RigidPart<'_, 'a> {
    /// `Δ ⊢ closure[ξ⁻¹] : classifier`
    fn term(&mut self, closure: Closure<'a>, classifier: Closure<'a>) -> Option<Term<'a>> {
        self.room = self.room.checked_sub(1).filter(|_| self.solver.fuel.tick())?;
        let closure = self.solver.whnf(closure);
        if closure.term.is_closed() {
            return Some(closure.term);
        }
        let classifier = self.solver.expose(classifier);
        match (closure.view(), classifier.view()) {
            (_, View::Pi(_, domain, codomain)) => self.function(closure, domain, codomain),
            (View::Root(Head::Hole(_), _), _) => self.flexible(closure, classifier),
            _ if self.solver.is_operation(closure) => self.inverse(closure),
            (View::Root(head, args), _) => self.rigid(head, args),
            _ => None,
        }
    }

    fn function(
        &mut self,
        closure: Closure<'a>,
        domain: Closure<'a>,
        codomain: Closure<'a>,
    ) -> Option<Term<'a>> {
        let (arena, outside) = (self.solver.arena, self.env);
        let binder = match closure.view() {
            View::Lam(binder, _) => binder,
            _ => Binder::ANONYMOUS,
        };
        let variable = self.solver.fresh_param(binder, Some(domain));
        self.domain.push(variable);
        self.range.push(variable);
        self.env = outside.push(arena, variable.into());
        let body = closure.apply(arena, arena.copy(&[variable]).into());
        let body = self.term(body, codomain.instantiate(arena, variable.into()))?;
        self.domain.pop();
        self.range.pop();
        self.env = outside;
        Some(arena.lam(binder, body))
    }

    /// `(h M⃗)[ξ⁻¹]`. The type of each argument has the earlier ones in it, with their stand-ins.
    fn rigid(&mut self, head: Head, args: Spine<'a>) -> Option<Term<'a>> {
        let (arena, ambient) = (self.solver.arena, &self.solver.ambient);
        let (head, mut classifier) = match head {
            Head::Const(id) => (head, self.solver.signature[id].classifier.into()),
            Head::Free(free) => (head, self.solver.free(free).classifier?),
            Head::Param(param) if ambient.is_within(param, ambient.reach(self.hole)) => {
                (head, self.solver.param(param).classifier?)
            }
            _ => {
                let is_head = |it: &Term<'a>| matches!(it.shape(), Shape::Root(h, _) if h == head);
                let position = self.range.iter().position(is_head)?;
                let Shape::Root(Head::Param(param), _) = self.domain[position].shape() else {
                    return None;
                };
                let index = Index((self.domain.len() - 1 - position) as u32);
                (Head::Bound(index), self.solver.param(param).classifier?)
            }
        };
        let mut inverted = Vec::with_capacity(args.len());
        for arg in args.iter() {
            let View::Pi(_, domain, codomain) = self.solver.expose(classifier).view() else {
                return None;
            };
            let arg = self.term(arg, domain)?;
            classifier = codomain.instantiate(arena, arg.under(self.env));
            inverted.push(arg);
        }
        Some(arena.root(head, arena.copy(&inverted)))
    }

    /// `Y[t][ξ⁻¹]` by V2+ if that exists, and otherwise a stand-in.
    fn flexible(&mut self, closure: Closure<'a>, classifier: Closure<'a>) -> Option<Term<'a>> {
        self.inverse(closure).or_else(|| {
            let Shape::Root(Head::Hole(stuck), _) = closure.term.shape() else { return None };
            let (arena, latest) = (self.solver.arena, self.solver.lineage(stuck).latest);
            if self.lineage.contains(latest) || !self.solver.is_flexible(stuck) {
                return None;
            }
            let (binder, scope) = (self.solver.hole_binder(stuck), arena.copy(&self.domain));
            let stand_in = self.solver.declare(binder, scope, classifier);
            self.solver.ambient.set_reach(stand_in, self.solver.ambient.reach(self.hole));
            let meta = self.solver.meta_mut(stand_in);
            meta.lineage = Some(arena.0.alloc(Lineage { latest, earlier: Some(self.lineage) }));
            meta.referenced = true;
            let args = arena.terms(scope.len(), |at| arena.bound((scope.len() - 1 - at) as u32));
            Some(arena.root(Head::Hole(stand_in), args))
        })
    }

    fn inverse(&mut self, closure: Closure<'a>) -> Option<Term<'a>> {
        self.solver.fuel.spend(self.range.len());
        let xi = self.solver.as_pattern(self.solver.arena.copy(&self.range).into())?;
        self.solver.inverse(self.hole, xi, closure)
    }
}
