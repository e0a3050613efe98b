//! Keeps the search from recursive calls that cannot go down the order of the `%total`.
//!
//! It is a quick estimate, on terms that may still have unknowns. The termination checker has the
//! last word, when the clause is read back.

use elfin_kernel::{Head, Hole, Shape, Term};
use elfin_syntax::Relation;
use elfin_totality::Order;
use elfin_unify::contract;

use super::Search;
use super::goals::Goal;
use crate::case::{Call, Case};
use crate::lemma::Lemma;
use crate::terms::{Variable, body};

/// The inputs of a case that its order compares, and the place of its family in the `%total`.
pub fn measure<'a>(case: &Case<'a>) -> Option<(Order<Term<'a>>, u32)> {
    let (order, rank) = case.theorem.library.get(case.goal.family)?.induction.as_ref()?;
    let measure = order.map(&|&position| case.solver.normalize(case.goal.args[position]));
    (!case.is_in_helper).then_some((measure, *rank))
}

impl<'a> Search<'_, 'a> {
    /// Whether any call of a family of the theorem itself could go down the order.
    pub(super) fn may_recur(&self, lemma: &Lemma<'a>) -> bool {
        let has_parts = |&term: &Term<'a>| {
            matches!(body(term).shape(), Shape::Root(Head::Const(_) | Head::Bound(_), [_, ..]))
        };
        let bounded = || self.case.calls.iter().any(|it| !it.lemma.bounds.is_empty());
        self.measure.as_ref().zip(lemma.induction.as_ref()).is_some_and(|((large, own), callee)| {
            callee.1 < *own || large.find(&has_parts).is_some() || bounded()
        })
    }

    /// Whether each recursive call whose inputs are being sought can still go down the order.
    pub(super) fn calls_may_descend(&self) -> bool {
        self.case.calls[self.first_open_call..].iter().all(|call| {
            let Some(((large, own), (order, rank))) =
                self.measure.as_ref().zip(call.lemma.induction.as_ref())
            else {
                return true;
            };
            let small = order.map(&|&at| self.case.solver.normalize(call.args[at].into()));
            let relation = if rank < own { Relation::LessOrEqual } else { Relation::Less };
            self.holds(&small, relation, large)
        })
    }

    /// Whether `goal` is an argument that the order compares, so that not any term of its type will do.
    pub(super) fn is_measured(&self, goal: Goal<'a>) -> bool {
        let Some(Call { lemma, args, .. }) = goal.owner.map(|it| self.case.calls[it]) else {
            return false;
        };
        let is_goal = |&at: &usize| {
            let arg = self.case.solver.normalize(args[at].into());
            Variable::at_head(arg) == Some(Variable::Hole(goal.hole))
        };
        lemma.induction.as_ref().is_some_and(|it| it.0.find(&is_goal).is_some())
    }

    fn holds(&self, small: &Order<Term<'a>>, relation: Relation, large: &Order<Term<'a>>) -> bool {
        if let (Order::Argument(small), Order::Argument(large)) = (small, large) {
            return self.is_within(*small, relation == Relation::Less, *large);
        }
        small.alternatives(relation, Relation::LessOrEqual).any(|relations| {
            let parts = small.parts().iter().zip(large.parts());
            parts.zip(relations).all(|((small, large), it)| self.holds(small, it, large))
        })
    }

    /// `small < large` or `small ≤ large`, as a subterm or by the `%reduces` of the call that gave it.
    fn is_within(&self, small: Term<'a>, is_strict: bool, large: Term<'a>) -> bool {
        let solver = &self.case.solver;
        let variable = Variable::at_head(small);
        let by_bound = |call: &Call<'a>| {
            let arg = |at: usize| solver.normalize(call.args[at].into());
            call.lemma.bounds.iter().any(|it| {
                Variable::at_head(arg(it.output)) == variable
                    && self.is_within(arg(it.input), is_strict && !it.is_strict, large)
            })
        };
        solver.fuel.tick()
            && (self.is_subterm(small, is_strict, large)
                || variable.is_some() && self.case.calls.iter().any(by_bound))
    }

    fn is_subterm(&self, small: Term<'a>, is_strict: bool, large: Term<'a>) -> bool {
        let parts = match body(large).shape() {
            Shape::Root(Head::Const(_) | Head::Bound(_), args) => args,
            _ => &[],
        };
        self.case.solver.fuel.tick()
            && (!is_strict && self.is_alike(small, large)
                || parts.iter().any(|&part| self.is_subterm(small, false, part)))
    }

    /// Whether `small` may be `large` with parameters for its bound variables.
    fn is_alike(&self, small: Term<'a>, large: Term<'a>) -> bool {
        let (Shape::Root(head, args), Shape::Root(other, others)) =
            (body(small).shape(), body(large).shape())
        else {
            return false;
        };
        match head {
            _ if !self.case.solver.fuel.tick() => false,
            _ if self.matcher().is_flexible(head) => true,
            Head::Bound(_) | Head::Param(_) => matches!(other, Head::Bound(_)),
            Head::Hole(hole) => head == other && self.keeps_size(hole, args),
            _ => head == other && args.iter().zip(others).all(|(&l, &r)| self.is_alike(l, r)),
        }
    }

    /// Whether `X M⃗` is no larger than `X`: each `Mᵢ` is a variable, or has no term of `X`'s family.
    fn keeps_size(&self, hole: Hole, args: &[Term<'a>]) -> bool {
        let solver = &self.case.solver;
        let is_variable = |arg: Term<'a>| {
            matches!(contract(solver.fuel, arg), Some(Head::Bound(_) | Head::Param(_)))
                || matches!(Variable::at_head(arg), Some(Variable::Hole(it)) if it.0 >= self.rigid)
        };
        let is_apart = |domain| {
            let families = self.case.family(hole).zip(solver.signature.target_family(domain));
            families.is_some_and(|(own, other)| !self.case.inquiry.is_subordinate(own, other))
        };
        args.iter().all(|&arg| is_variable(arg))
            || (solver.domains(solver.closed_type(hole)).zip(args))
                .all(|((_, domain), &arg)| is_variable(arg) || is_apart(domain))
    }
}
