//! From closures back to terms.

use elfin_domains::Domains;
use elfin_kernel::{Closure, Head, Hole, Local, Shape, Sharing, Term, View};

use crate::{BoundVariable, Depth, Evaluator, PatternSubst, Solver, Telescope};

impl<'s, 'a> Evaluator<'s, 'a> {
    /// The β-normal form, with solved holes replaced and operators worked out. Parameters and
    /// unsolved holes stay, and so do the variables of the `outside` binders that the term is under.
    #[inline(never)]
    pub fn normalize(self, closure: Closure<'a>, outside: Depth) -> Term<'a> {
        let normal = self.normalization(PatternSubst::EMPTY, outside).term(closure, Depth::ZERO);
        Domains::of(self.signature).map_or(normal, |it| it.tidy(normal, self.arena, self.fuel))
    }

    fn normalization(self, over: PatternSubst<'a>, outside: Depth) -> Normalization<'s, 'a> {
        let done = Sharing::new(self.fuel);
        Normalization { evaluator: self, over, outside, done, variables: Vec::new() }
    }
}

impl<'a> Solver<'a> {
    /// [`Evaluator::normalize`], for a term under no binder that a traversal has opened.
    pub fn normalize(&self, closure: Closure<'a>) -> Term<'a> {
        self.evaluator().normalize(closure, Depth::ZERO)
    }

    /// The normal form of a term under `depth` binders, with a loose index for each of those.
    pub(crate) fn close_locals(&self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
        self.evaluator().normalization(PatternSubst::EMPTY, Depth::ZERO).term(closure, depth)
    }

    /// The normal form with a loose index for each of `params`, the last being 0.
    ///
    /// Requires `params` to be distinct bare parameters.
    pub fn close_over(&self, closure: Closure<'a>, params: &'a [Term<'a>]) -> Term<'a> {
        let Some(over) = self.as_pattern(params.into()) else { return Term::TYPE };
        self.evaluator().normalization(over, Depth::ZERO).term(closure, Depth::ZERO)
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
    /// The binders that the caller has entered. A depth here counts from the last of them.
    outside: Depth,
    done: Sharing<Term<'a>>,
    /// One node for each depth, so that work under one binder is recalled under the next.
    variables: Vec<Term<'a>>,
}

impl<'a> Normalization<'_, 'a> {
    fn term(&mut self, written: Closure<'a>, depth: Depth) -> Term<'a> {
        let fuel = self.evaluator.fuel;
        let closure = self.evaluator.whnf(written);
        if closure.term.is_closed() {
            return closure.term;
        }
        if !self.done.is_awake(fuel) {
            return self.shape(closure, depth);
        }
        let (work, began) =
            (self.evaluator.identity(&[written]).number(depth.0 as usize), fuel.used());
        self.done.recall(&work).unwrap_or_else(|| {
            let normal = self.shape(closure, depth);
            self.done.keep(work, normal, began, fuel);
            normal
        })
    }

    fn shape(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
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

    fn body(&mut self, body: Closure<'a>, depth: Depth) -> Term<'a> {
        let arena = self.evaluator.arena;
        for level in self.variables.len() as u32..=depth.0 {
            self.variables.push(arena.leaf(Head::Local(Local(self.outside.0 + level))));
        }
        let variable = self.variables[depth.0 as usize];
        self.term(body.instantiate(arena, variable.into()), depth.deeper())
    }

    fn head(&self, head: Head, depth: Depth) -> Head {
        let variable = match head {
            Head::Param(param) => BoundVariable::Param(param),
            Head::Local(Local(level)) if level >= self.outside.0 => {
                BoundVariable::Local(Local(level - self.outside.0))
            }
            _ => return head,
        };
        self.over.invert(variable, depth).map_or(head, Head::Bound)
    }
}
