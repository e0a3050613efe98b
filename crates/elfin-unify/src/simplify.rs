//! Takes an equation apart, down to the equations with a hole at the head.

use elfin_domains::Reduction;
use elfin_kernel::{Closure, Head, Hole, Sharing, Spine, View};

use crate::outcome::Attempt;
use crate::{Blockers, Cause, Clash, Equation, Origin, Outcome, PatternSubst, Rule, Solver};

impl<'a> Solver<'a> {
    /// Simplifies `left = right`, and then every postponed equation that this wakes. What is not
    /// yet a pattern is postponed. Of two holes, the left one is solved.
    ///
    /// Requires the sides to have the same type, once the postponed equations hold. After a
    /// clash, some holes may be solved: [`Self::undo`] takes that back.
    #[inline]
    pub fn unify(&mut self, left: Closure<'a>, right: Closure<'a>, origin: Origin) -> Outcome<'a> {
        let first = self.postponed.len();
        let result = self.simplify(Equation { left, right, origin });
        self.conclude(result, first)
    }

    /// Whether two terms are equal as they stand. It solves nothing, and is false without fuel.
    pub fn convertible(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let equation = Equation { left, right, origin: Origin::default() };
        let trace = self.trace.take();
        let equal = self.freezing(u32::MAX, |solver| solver.simplify(equation).is_ok());
        self.trace = trace;
        equal && self.fuel.check().is_ok()
    }

    #[inline]
    pub(crate) fn simplify(&mut self, equation: Equation<'a>) -> Result<(), Clash<'a>> {
        let Equation { left, right, origin } = equation;
        let done = Sharing::new(self.fuel);
        let mut run = Simplification { solver: self, origin, done, clash: None };
        run.terms(left, right);
        run.clash.map_or(Ok(()), Err)
    }

    /// `X[ξ] = other`, by Invert or else by V2=.
    #[inline]
    fn solve_pattern(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        flex: Closure<'a>,
        other: Closure<'a>,
    ) -> Attempt<'a> {
        match self.invert(hole, xi, flex, other) {
            Attempt::Stuck(_) if self.invert_around(hole, xi, flex, other) => Attempt::Changed,
            attempt => attempt,
        }
    }
}

/// The work on one equation. Each method returns false once there is a clash.
struct Simplification<'s, 'a> {
    solver: &'s mut Solver<'a>,
    origin: Origin,
    /// The costly equations that have been solved or postponed.
    done: Sharing<()>,
    clash: Option<Clash<'a>>,
}

impl<'a> Simplification<'_, 'a> {
    fn terms(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let written = [left, right];
        self.solver.note_normalization(written);
        let evaluator = self.solver.evaluator();
        let (left, right) = (evaluator.whnf(left), evaluator.whnf(right));
        if left.is(right) || self.solver.solve_by_renaming(left, right) {
            true
        } else if self.done.is_awake(self.solver.fuel) {
            self.remembering(written, left, right)
        } else {
            self.heads(left, right)
        }
    }

    #[inline(never)]
    fn remembering(
        &mut self,
        written: [Closure<'a>; 2],
        left: Closure<'a>,
        right: Closure<'a>,
    ) -> bool {
        let fuel = self.solver.fuel;
        let (work, began) = (self.solver.evaluator().identity(&written), fuel.used());
        self.done.recall(&work).is_some() || {
            let possible = self.heads(left, right);
            self.done.keep(work, (), began, fuel);
            possible
        }
    }

    /// Requires both sides in weak head normal form.
    fn heads(&mut self, mut left: Closure<'a>, mut right: Closure<'a>) -> bool {
        let (arena, signature) = (self.solver.arena, self.solver.signature);
        let written = (left, right);
        loop {
            match (left.view(), right.view()) {
                (View::Root(head, _), View::Root(other, _))
                    if signature.is_operator(head) || signature.is_operator(other) =>
                {
                    return self.modulo(left, right);
                }
                (View::Root(Head::Hole(hole), _), _) if self.solver.is_flexible(hole) => {
                    return self.flexible(left, right);
                }
                (_, View::Root(Head::Hole(hole), _)) if self.solver.is_flexible(hole) => {
                    return self.flexible(left, right);
                }
                // Dec-app. A definition that is still folded is strict, and so injective.
                (View::Root(head, args), View::Root(other, others)) if head == other => {
                    self.solver.note(Rule::DecApp, left, right);
                    let count = args.len().min(others.len());
                    return (0..count).all(|at| self.terms(args.at(at), others.at(at)));
                }
                // Dec-λ and Exp-λ.
                (View::Lam(binder, _), other) | (other, View::Lam(binder, _)) => {
                    let both = matches!(other, View::Lam(..));
                    self.solver.note(if both { Rule::DecLam } else { Rule::ExpLam }, left, right);
                    let variable = arena.copy(&[self.solver.fresh_param(binder, None)]).into();
                    return self.terms(left.apply(arena, variable), right.apply(arena, variable));
                }
                (View::Pi(binder, domain, body), View::Pi(_, other_domain, other_body)) => {
                    let variable = self.solver.fresh_param(binder, Some(domain)).into();
                    return self.terms(domain, other_domain)
                        && self.terms(
                            body.instantiate(arena, variable),
                            other_body.instantiate(arena, variable),
                        );
                }
                (View::Type, View::Type) => return true,
                _ => {}
            }
            match signature.unfold_higher(arena, [&mut left, &mut right]) {
                Some(side) => *side = self.solver.whnf(*side),
                None => {
                    self.solver.note(Rule::DecFail, left, right);
                    return self.fail(written.0, written.1, Cause::Heads);
                }
            }
        }
    }

    /// An equation with a flexible hole at the head of one side or both.
    #[inline(never)]
    fn flexible(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let solver = &mut *self.solver;
        let flex = |side: Closure<'a>| match side.view() {
            View::Root(Head::Hole(hole), args) if solver.is_flexible(hole) => Some((hole, args)),
            _ => None,
        };
        let (on_left, on_right) = (flex(left), flex(right));
        let pattern = |side: Option<(Hole, Spine<'a>)>| {
            side.and_then(|(hole, args)| Some((hole, solver.as_pattern_of(hole, args)?)))
        };
        let attempt = match (on_left, on_right) {
            (Some((hole, args)), Some((other, others))) if hole == other => {
                let patterns = (pattern(on_left), pattern(on_right));
                if !matches!(patterns, (None, None)) {
                    solver.note(Rule::SameVariable, left, right);
                }
                match patterns {
                    (Some((_, xi)), Some((_, zeta))) => solver.same_variable(hole, xi, zeta),
                    (Some((_, xi)), None) => solver.same_variable_half(hole, xi, others),
                    (None, Some((_, zeta))) => solver.same_variable_half(hole, zeta, args),
                    _ if args.iter().zip(others.iter()).all(|(l, r)| solver.convertible(l, r)) => {
                        Attempt::Solved
                    }
                    _ => Attempt::Stuck(solver.holes_in(&[left, right])),
                }
            }
            _ => {
                if let Some((hole, xi)) = pattern(on_left) {
                    solver.solve_pattern(hole, xi, left, right)
                } else if let Some((hole, xi)) = pattern(on_right) {
                    solver.solve_pattern(hole, xi, right, left)
                } else {
                    let sides = [on_left.map(|_| left), on_right.map(|_| right)];
                    let sides: Vec<_> = sides.into_iter().flatten().collect();
                    Attempt::Stuck(solver.holes_in(&sides))
                }
            }
        };
        match attempt {
            Attempt::Solved => true,
            Attempt::Failed(cause) => self.fail(left, right, cause),
            Attempt::Stuck(blockers) => self.postpone(left, right, blockers),
            Attempt::Changed => self.terms(left, right),
        }
    }

    /// An equation with an operator at the head of one side or both: its domain decides.
    #[cold]
    fn modulo(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        match self.solver.equate(left, right) {
            Reduction::Equations(parts) => parts.into_iter().all(|(l, r)| self.terms(l, r)),
            Reduction::Impossible => self.fail(left, right, Cause::Heads),
            Reduction::Stuck => self.postpone(left, right, self.solver.holes_in(&[left, right])),
        }
    }

    #[cold]
    fn postpone(&mut self, left: Closure<'a>, right: Closure<'a>, blockers: Blockers<'a>) -> bool {
        self.solver.note(Rule::Postpone, left, right);
        self.solver.postpone(Equation { left, right, origin: self.origin }, blockers);
        true
    }

    fn fail(&mut self, left: Closure<'a>, right: Closure<'a>, cause: Cause) -> bool {
        self.clash = Some(Clash { left, right, cause, origin: self.origin });
        false
    }
}
