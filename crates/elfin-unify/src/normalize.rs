//! From closures back to terms.

use elfin_domains::Domains;
use elfin_kernel::{Closure, Head, Hole, Index, Shape, Sharing, Term, View};

use crate::{Evaluator, PatternSubst, Solver, Telescope, local_level, local_param};

/// Binders are opened from this local level on, far from any that a caller has in use.
const OWN_LEVELS: u32 = 1 << 28;

impl<'a> Evaluator<'_, 'a> {
    /// The β-normal form, with solved holes replaced and operators worked out. Parameters and
    /// unsolved holes stay.
    #[inline(never)]
    pub fn normalize(self, closure: Closure<'a>) -> Term<'a> {
        let normal = self.close_over(closure, PatternSubst::EMPTY);
        Domains::of(self.signature).map_or(normal, |it| it.tidy(normal, self.arena, self.fuel))
    }

    fn close_over(self, closure: Closure<'a>, over: PatternSubst<'a>) -> Term<'a> {
        let done = Sharing::new(self.fuel);
        Normalization { evaluator: self, over, done, variables: Vec::new() }.term(closure, 0)
    }
}

impl<'a> Solver<'a> {
    /// See [`Evaluator::normalize`].
    pub fn normalize(&self, closure: Closure<'a>) -> Term<'a> {
        self.evaluator().normalize(closure)
    }

    /// The normal form with a loose index for each of `params`, the last being 0.
    ///
    /// Requires `params` to be distinct bare parameters.
    pub fn close_over(&self, closure: Closure<'a>, params: &'a [Term<'a>]) -> Term<'a> {
        let Some(over) = self.as_pattern(params.into(), 0) else { return Term::TYPE };
        self.evaluator().close_over(closure, over)
    }

    /// `{Δ} P`, for a hole `Δ ⊢ X : P`.
    pub fn raised_type(&mut self, hole: Hole) -> Term<'a> {
        let Telescope { params, target } = self.telescope(hole);
        self.quantify(params, target)
    }

    /// The same type up to definitions, from the scope and the type that the hole was made with.
    pub fn closed_type(&self, hole: Hole) -> Term<'a> {
        let (scope, classifier) = self.hole_type(hole);
        self.quantify(scope, classifier)
    }

    fn quantify(&self, params: &'a [Term<'a>], target: Closure<'a>) -> Term<'a> {
        let mut raised = self.close_over(target, params);
        for (count, param) in params.iter().enumerate().rev() {
            let Shape::Root(Head::Param(param), _) = param.shape() else { continue };
            let variable = self.param(param);
            let domain = variable.classifier.unwrap_or(Term::TYPE.into());
            let domain = self.close_over(domain, &params[..count]);
            raised = self.arena.pi(variable.binder.with_dependent(true), domain, raised);
        }
        raised
    }
}

struct Normalization<'s, 'a> {
    evaluator: Evaluator<'s, 'a>,
    over: PatternSubst<'a>,
    done: Sharing<Term<'a>>,
    /// One node for each depth, so that work under one binder is recalled under the next.
    variables: Vec<Term<'a>>,
}

impl<'a> Normalization<'_, 'a> {
    fn term(&mut self, written: Closure<'a>, depth: u32) -> Term<'a> {
        let fuel = self.evaluator.fuel;
        let closure = self.evaluator.whnf(written);
        if closure.term.is_closed() {
            return closure.term;
        }
        if !self.done.is_awake(fuel) {
            return self.shape(closure, depth);
        }
        let (work, began) =
            (self.evaluator.identity(&[written]).number(depth as usize), fuel.used());
        self.done.recall(&work).unwrap_or_else(|| {
            let normal = self.shape(closure, depth);
            self.done.keep(work, normal, began, fuel);
            normal
        })
    }

    fn shape(&mut self, closure: Closure<'a>, depth: u32) -> Term<'a> {
        let arena = self.evaluator.arena;
        match closure.view() {
            View::Type => Term::TYPE,
            View::Pi(binder, domain, body) => {
                arena.pi(binder, self.term(domain, depth), self.body(body, depth))
            }
            View::Lam(binder, body) => arena.lam(binder, self.body(body, depth)),
            View::Root(head, args) => {
                let args = arena.terms(args.len(), |position| self.term(args.at(position), depth));
                arena.root(self.head(head, depth), args)
            }
        }
    }

    fn body(&mut self, body: Closure<'a>, depth: u32) -> Term<'a> {
        let arena = self.evaluator.arena;
        if self.variables.len() == depth as usize {
            self.variables.push(arena.leaf(local_param(OWN_LEVELS + depth)));
        }
        let variable = self.variables[depth as usize];
        self.term(body.instantiate(arena, variable.into()), depth + 1)
    }

    fn head(&self, head: Head, depth: u32) -> Head {
        let Head::Param(param) = head else { return head };
        let index = match local_level(param) {
            Some(level) => level.checked_sub(OWN_LEVELS).and_then(|it| depth.checked_sub(it + 1)),
            None => self.over.invert(param, depth),
        };
        index.map_or(head, |index| Head::Bound(Index(index)))
    }
}
