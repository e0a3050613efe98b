//! The subterm order on higher-order terms, after Rohwedder and Pfenning.
//!
//! `M ≤ N` if `M` is an instance of a subterm of `N`. A variable that `N` binds may be replaced by
//! a parameter, which leaves the size of the term as it is. If no term of `M`'s family can occur in
//! a term of the variable's family, it may be replaced by anything, since that adds none of the
//! constructors that count. The order is the transitive closure of this.
//!
//! Existential variables are holes, held rigid here. Parameters are free variables. The search
//! makes a flexible hole for each binder that it enters on the right.

use elfin_kernel::{Closure, ConstId, Head, Shape, Term, View};
use elfin_unify::{Origin, Outcome, Solver, contract};

use crate::clause::Opening;
use crate::job::Job;
use crate::measure::{Operand, Operands};

/// `small < large` or `small ≤ large`
#[derive(Clone, Copy)]
pub struct Fact<'a> {
    pub small: Operand<'a>,
    pub is_strict: bool,
    pub large: Operand<'a>,
}

/// `Δ; facts ⊢ M < N`, or `M ≤ N`: whether `wanted` follows from the structure of its terms, and
/// from `facts` by transitivity. No variable of `Δ` is instantiated.
pub fn follows<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    facts: &[Fact<'a>],
    wanted: Fact<'a>,
) -> bool {
    let (mark, existentials) = (solver.mark(), solver.hole_count());
    let found = solver.freezing(existentials, |solver| {
        let Some((small, family)) = at_fresh_parameters(solver, wanted.small) else { return false };
        let (used, renamed) = (vec![false; facts.len()], Vec::new());
        let mut search =
            SubtermSearch { job, solver, facts, used, existentials, renamed, small, family };
        search.inside(wanted.large, wanted.is_strict)
    });
    solver.undo(mark);
    found
}

/// The immediate subterms of an atomic term whose head is rigid, or `None` for any other.
pub fn subterms<'a>(job: &Job<'a>, solver: &Solver<'a>, term: Closure<'a>) -> Option<Operands<'a>> {
    let View::Root(head, arguments) = solver.expose(term).view() else { return None };
    let classifier = match head {
        Head::Const(id) if !job.signature.is_operator(head) => job.signature[id].classifier.into(),
        Head::Free(parameter) => solver.free(parameter).classifier?,
        _ => return None,
    };
    Some(Operands { arguments, classifier })
}

/// `M x⃗` for new parameters `x⃗`, as many as `M` takes, and its family.
fn at_fresh_parameters<'a>(
    solver: &mut Solver<'a>,
    operand: Operand<'a>,
) -> Option<(Closure<'a>, ConstId)> {
    let opened = Opening::Free.open(solver, operand.classifier)?;
    Some((opened.apply(solver.arena, operand.term), opened.family))
}

/// A search for `small`, which is atomic, in larger terms.
struct SubtermSearch<'s, 'a> {
    job: &'s Job<'a>,
    solver: &'s mut Solver<'a>,
    facts: &'s [Fact<'a>],
    /// The facts that the present chain has gone through.
    used: Vec<bool>,
    /// The holes below this number are the existential variables.
    existentials: u32,
    /// The holes that may stand only for parameters.
    renamed: Vec<Term<'a>>,
    small: Closure<'a>,
    family: ConstId,
}

impl<'a> SubtermSearch<'_, 'a> {
    /// `small < large`, or `small ≤ large` unless `is_strict`.
    fn inside(&mut self, large: Operand<'a>, is_strict: bool) -> bool {
        let Some(family) = self.job.family_of(large.classifier) else { return false };
        if self.facts.is_empty() && !self.job.is_subordinate(self.family, family) {
            return false;
        }
        let (mark, renamed) = (self.solver.mark(), self.renamed.len());
        let found = self.enter(large).is_some_and(|body| {
            (!is_strict && family == self.family && self.matches(self.small, body))
                || self.inside_subterm(body)
                || (0..self.facts.len()).any(|fact| self.through(fact, (body, family), is_strict))
        });
        self.renamed.truncate(renamed);
        self.solver.undo(mark);
        found
    }

    /// `N X⃗` for new holes `X⃗`, as many as `N` takes.
    fn enter(&mut self, large: Operand<'a>) -> Option<Closure<'a>> {
        let opened = Opening::Hole(&[]).open(self.solver, large.classifier)?;
        for quantifier in opened.quantifiers {
            let family = self.job.family_of(quantifier.domain)?;
            if !self.job.is_subordinate(family, self.family) {
                return None;
            }
            if self.job.is_subordinate(self.family, family) {
                self.renamed.push(quantifier.variable);
            }
        }
        Some(opened.apply(self.job.arena, large.term))
    }

    /// `small < h N₁ … Nₖ` if `small ≤ Nᵢ` for some `i`, and `h` is rigid.
    fn inside_subterm(&mut self, large: Closure<'a>) -> bool {
        let Some(mut subterms) = subterms(self.job, self.solver, large) else { return false };
        while let Some(subterm) = subterms.next(self.solver) {
            if self.inside(subterm, false) {
                return true;
            }
        }
        false
    }

    /// Transitivity: `small ≤ A < B`, where `B` is an instance of `large`.
    fn through(&mut self, number: usize, large: (Closure<'a>, ConstId), is_strict: bool) -> bool {
        let fact = self.facts[number];
        if self.used[number] || self.job.family_of(fact.large.classifier) != Some(large.1) {
            return false;
        }
        let bound = at_fresh_parameters(self.solver, fact.large);
        self.used[number] = true;
        let found = bound.is_some_and(|(bound, _)| self.matches(bound, large.0))
            && self.inside(fact.small, is_strict && !fact.is_strict);
        self.used[number] = false;
        found
    }

    /// Whether `term` is an admissible instance of `pattern`. It leaves no hole solved.
    fn matches(&mut self, term: Closure<'a>, pattern: Closure<'a>) -> bool {
        let mark = self.solver.mark();
        let found = matches!(self.solver.unify(pattern, term, Origin::default()), Outcome::Solved)
            && self.renamed.iter().all(|&hole| self.may_be_parameter(hole));
        self.solver.undo(mark);
        found
    }

    /// Whether the value of `hole` is a parameter, or can still be chosen to be one.
    fn may_be_parameter(&self, hole: Term<'a>) -> bool {
        let value = self.solver.normalize(hole.into());
        let mut body = value;
        while let Shape::Lam(_, inner) = body.shape() {
            body = inner;
        }
        matches!(body.shape(), Shape::Root(Head::Hole(open), _) if open.0 >= self.existentials)
            || matches!(contract(self.job.fuel, value), Some(Head::Free(_)))
    }
}
