//! From a simply typed solution back into a solver.
//!
//! A metavariable that an engine made becomes a hole with the most general type of its shape. Each
//! value is then checked against the type of its hole, and the simplifier solves for the indices.

use elfin_kernel::{self as kernel, Binder, Closure, ConstId, Hole, Index, Shape, View};
use elfin_unify::{Origin, Solver};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Erasure;
use crate::lambda::{Head, Meta, Term, Type};
use crate::{Equality, Problem, Solution};

/// A solution, as terms of the solver that now holds it.
///
/// Without η, a hole that is not solved may lack arguments in these terms, which are only to be shown.
pub struct Realized<'t> {
    /// The holes that the engine solved, each with its value, abstracted over all its arguments.
    pub values: IndexMap<Hole, kernel::Term<'t>>,
    /// The engine's flexible-flexible pairs, which the solver has not been told of.
    pub constraints: Vec<[kernel::Term<'t>; 2]>,
    /// The hole for each metavariable that the engine made, with the name that it has there.
    pub names: Vec<(Hole, String)>,
}

/// Why a solution of the erased problem gives none of the original.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// No instance of it has the right dependent types.
    IllTyped,
    /// Its types call for an equation with a rigid side that is no pattern, or a limit was reached.
    Undecided,
}

struct Realizer<'r, 's, 'a, 't> {
    erasure: &'r Erasure<'s, 'a>,
    solver: &'r mut Solver<'t>,
    /// The hole for each metavariable that the engine made.
    holes: FxHashMap<u32, Hole>,
    names: Vec<(Hole, String)>,
    /// Whether a hole that is not solved may keep fewer arguments than it takes.
    allows_partial: bool,
}

impl<'a> Erasure<'_, 'a> {
    /// Solves the holes of `problem` as `solution` says. The caller undoes this, whatever comes of it.
    pub fn realize<'t>(
        &self,
        solver: &mut Solver<'t>,
        problem: Problem<'a>,
        solution: &Solution<'a>,
    ) -> Result<Realized<'t>, Rejection> {
        let (holes, names) = Default::default();
        let mut realizer = Realizer { erasure: self, solver, holes, names, allows_partial: false };
        let realized = realizer.solution(problem, solution);
        let is_flexible =
            |side| matches!(solver.whnf(side).view(), View::Root(kernel::Head::Hole(_), _));
        let settled = solver.constraints().all(|it| is_flexible(it.left) && is_flexible(it.right));
        if solver.fuel.check().is_err() || realized.is_ok() && !settled {
            return Err(Rejection::Undecided);
        }
        realized
    }
}

impl<'a, 't> Realizer<'_, '_, 'a, 't> {
    fn solution(
        &mut self,
        problem: Problem<'a>,
        solution: &Solution<'a>,
    ) -> Result<Realized<'t>, Rejection> {
        let mut solved = Vec::new();
        for (&unknown, &value) in problem.unknowns().iter().zip(&solution.values) {
            if solution.equality.as_meta(value) != Some(unknown) {
                let (hole, term) = (self.hole(unknown)?, self.term(value)?);
                let classifier = self.solver.raised_type(hole);
                self.check(term.into(), classifier.into())?;
                self.unify(
                    self.solver.eta_expand(kernel::Head::Hole(hole), classifier).into(),
                    term.into(),
                )?;
                solved.push((hole, value, term, classifier));
            }
        }
        self.allows_partial = solution.equality == Equality::Beta;
        let mut values = IndexMap::new();
        for (hole, value, term, classifier) in solved {
            let term = if self.allows_partial { self.term(value)? } else { term };
            values.insert(hole, self.named(term, classifier));
        }
        let pairs =
            solution.constraints.iter().map(|it| Ok([self.term(it.left)?, self.term(it.right)?]));
        let constraints = pairs.collect::<Result<_, _>>()?;
        Ok(Realized { values, constraints, names: std::mem::take(&mut self.names) })
    }

    /// `value`, with the names that its `classifier` gives to its arguments.
    fn named(&self, mut value: kernel::Term<'t>, classifier: kernel::Term<'t>) -> kernel::Term<'t> {
        let mut binders = Vec::new();
        for (binder, _) in self.solver.domains(classifier) {
            let Shape::Lam(_, body) = value.shape() else { break };
            binders.push(binder);
            value = body;
        }
        binders.into_iter().rfold(value, |body, binder| self.solver.arena.lam(binder, body))
    }

    fn tick(&self) -> Result<(), Rejection> {
        if self.solver.fuel.tick() { Ok(()) } else { Err(Rejection::Undecided) }
    }

    fn unify(&mut self, left: Closure<'t>, right: Closure<'t>) -> Result<(), Rejection> {
        let outcome = self.solver.unify(left, right, Origin::default());
        if outcome.has_failed() { Err(Rejection::IllTyped) } else { Ok(()) }
    }

    fn hole(&mut self, meta: &Meta<'a>) -> Result<Hole, Rejection> {
        if let Some(hole) = self.erasure.hole(meta).or(self.holes.get(&meta.id).copied()) {
            return Ok(hole);
        }
        let classifier = self.general_type(meta.ty, &[])?;
        let hole = Hole(self.solver.hole_count());
        self.solver.fresh_hole(Binder::ANONYMOUS, classifier.into(), Default::default());
        self.holes.insert(meta.id, hole);
        self.names.push((hole, self.erasure.store.spell(meta.name)));
        Ok(hole)
    }

    fn family(&self, ty: Type<'a>) -> Result<ConstId, Rejection> {
        let found = self.erasure.atomic.iter().find(|(_, atomic)| atomic.target == ty.target);
        found.and_then(|(family, _)| *family).ok_or(Rejection::Undecided)
    }

    /// The type of shape `ty` in the context `params` that has a new hole for each index.
    fn general_type(
        &mut self,
        ty: Type<'a>,
        params: &'t [kernel::Term<'t>],
    ) -> Result<kernel::Term<'t>, Rejection> {
        self.tick()?;
        let arena = self.solver.arena;
        let Some(&domain) = ty.domains.first() else {
            let family = self.family(ty)?;
            let kind = self.solver.signature[family].classifier;
            let count = self.solver.domains(kind).count();
            let (indices, _) = self.solver.fresh_holes(kind.into(), count, params.into());
            return Ok(arena.root(kernel::Head::Const(family), indices));
        };
        let domain = self.general_type(domain, params)?;
        let param = arena.copy(&[self.solver.fresh_param(Binder::ANONYMOUS, Some(domain.into()))]);
        let codomain = self.general_type(ty.after(1), arena.copy(&[params, param].concat()))?;
        Ok(arena.pi(Binder::ANONYMOUS, domain, self.solver.close_over(codomain.into(), param)))
    }

    /// The same term in the kernel's form, where a hole has all of its arguments.
    fn term(&mut self, mut term: Term<'a>) -> Result<kernel::Term<'t>, Rejection> {
        self.tick()?;
        let (arena, store) = (self.solver.arena, self.erasure.store);
        let head = match term.head {
            Head::Bound(index) => kernel::Head::Bound(Index(index - 1)),
            Head::Const(constant) => {
                *self.erasure.origins.get(&constant.id).ok_or(Rejection::Undecided)?
            }
            Head::Meta(meta) => {
                let hole = self.hole(meta)?;
                let may_stay = self.allows_partial && self.solver.solution(hole).is_none();
                if term.args.len() < meta.ty.domains.len() && !may_stay {
                    let body = store.expand(term.head, term.args, meta.ty.after(term.args.len()));
                    term = store.abstraction(term.binders, body.or(Err(Rejection::Undecided))?);
                }
                kernel::Head::Hole(hole)
            }
        };
        let args = term.args.iter().map(|arg| self.term(arg)).collect::<Result<Vec<_>, _>>()?;
        let body = arena.root(head, arena.copy(&args));
        Ok(term.binders.iter().fold(body, |body, _| arena.lam(Binder::ANONYMOUS, body)))
    }

    /// `term ⇐ expected`, up to equations. Requires that their shapes fit.
    fn check(&mut self, term: Closure<'t>, expected: Closure<'t>) -> Result<(), Rejection> {
        self.tick()?;
        let arena = self.solver.arena;
        let (head, args) = match (
            term.reduce(arena, self.solver.fuel).view(),
            self.solver.expose(expected).view(),
        ) {
            (View::Lam(binder, body), View::Pi(_, domain, codomain)) => {
                let param = self.solver.fresh_param(binder, Some(domain)).into();
                return self
                    .check(body.instantiate(arena, param), codomain.instantiate(arena, param));
            }
            (View::Root(head, args), _) => (head, args),
            _ => return Err(Rejection::Undecided),
        };
        let classifier = match head {
            kernel::Head::Const(id) => Some(self.solver.signature[id].classifier.into()),
            kernel::Head::Param(param) => self.solver.param(param).classifier,
            kernel::Head::Free(free) => self.solver.free(free).classifier,
            kernel::Head::Hole(hole) => Some(self.solver.raised_type(hole).into()),
            _ => None,
        };
        let mut found = classifier.ok_or(Rejection::Undecided)?;
        for arg in args.iter() {
            let View::Pi(_, domain, codomain) = self.solver.expose(found).view() else {
                return Err(Rejection::Undecided);
            };
            self.check(arg, domain)?;
            found = codomain.instantiate(arena, arg);
        }
        self.unify(found, expected)
    }
}
