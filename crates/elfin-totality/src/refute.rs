//! Refuting equations that the simplifier has postponed.
//!
//! A term such as `F V` is no pattern, so an equation with it has no most general solution. But it
//! stands for *some* term, the same at each occurrence and with no parameter that it is not given.
//! That is often enough to see that there is no solution at all.

use elfin_kernel::{Closure, Head, Param, Shape, Term, View};
use elfin_unify::{Origin, Solver};

use crate::job::Job;

/// How many times equations are derived from others.
const ROUNDS: usize = 3;

/// Only this many equations are compared in pairs.
const COMPARED: usize = 32;

/// Whether it is certain that no substitution solves all the postponed equations. The solver is
/// left as it was.
pub fn has_no_solution<'a>(job: &Job<'a>, solver: &mut Solver<'a>) -> bool {
    let mark = solver.mark();
    let refuted = (0..ROUNDS).any(|_| {
        let sides = solver.constraints().flat_map(|it| [(it.left, it.right), (it.right, it.left)]);
        let is_flexible = |side| matches!(solver.whnf(side).view(), View::Root(Head::Hole(_), _));
        let equations: Vec<_> = sides.filter(|it| is_flexible(it.0)).collect();
        equations.iter().any(|&(flexible, other)| is_impossible(job, solver, flexible, other))
            || disagree(solver, &equations[..equations.len().min(COMPARED)])
    });
    solver.undo(mark);
    refuted && job.fuel.check().is_ok()
}

/// Transitivity: `M = N₁` and `M = N₂` give `N₁ = N₂`. True if one of those is impossible.
fn disagree<'a>(solver: &mut Solver<'a>, equations: &[(Closure<'a>, Closure<'a>)]) -> bool {
    equations.iter().enumerate().any(|(count, &(flexible, first))| {
        equations[..count].iter().any(|&(same, second)| {
            solver.convertible(flexible, same)
                && solver.unify(first, second, Origin::default()).is_impossible()
        })
    })
}

/// Whether `other` has, in a rigid position, a parameter that `flexible` lacks or `flexible` itself.
fn is_impossible<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    flexible: Closure<'a>,
    other: Closure<'a>,
) -> bool {
    let mut allowed = Vec::new();
    parameters(job, solver.normalize(flexible), &mut allowed);
    // Each term comes with whether it is a proper subterm of `other`.
    let mut pending = vec![(other, false)];
    while let Some((term, is_proper)) = pending.pop().filter(|_| job.fuel.tick()) {
        let term = solver.expose(term);
        match term.view() {
            View::Lam(binder, body) => {
                let bound = solver.fresh_param(binder, None);
                parameters(job, bound, &mut allowed);
                pending.push((body.instantiate(job.arena, bound.into()), is_proper));
            }
            View::Root(Head::Hole(_), _) if is_proper && solver.convertible(flexible, term) => {
                return true;
            }
            View::Root(head @ Head::Hole(_), _)
                if is_off!(WeakOccurs)
                    && is_proper
                    && matches!(solver.whnf(flexible).view(), View::Root(it, _) if it == head) =>
            {
                return true;
            }
            View::Root(Head::Param(param), _) if !allowed.contains(&param) => return true,
            View::Root(head @ (Head::Const(_) | Head::Param(_)), args)
                if !job.signature.is_operator(head) =>
            {
                pending.extend(args.iter().map(|arg| (arg, true)));
            }
            _ => {}
        }
    }
    false
}

/// Adds the parameters of a normal term to `found`.
fn parameters(job: &Job<'_>, term: Term<'_>, found: &mut Vec<Param>) {
    match term.shape() {
        _ if !term.has_param() || !job.fuel.tick() => {}
        Shape::Lam(_, body) => parameters(job, body, found),
        Shape::Root(head, args) => {
            if let Head::Param(param) = head {
                found.push(param);
            }
            args.iter().for_each(|&arg| parameters(job, arg, found));
        }
        Shape::Type | Shape::Pi(..) => {}
    }
}
