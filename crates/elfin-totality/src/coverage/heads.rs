//! The heads of clauses, as the patterns that a goal is matched with.

use elfin_kernel::{Closure, ConstId, Free, Head, Spine};
use elfin_unify::Solver;

use super::matching::Pair;
use crate::classifier::Classifier;
use crate::goal::CoverageGoal;

/// The head of a clause, or a premise as the pattern that its outputs are matched with.
#[derive(Clone, Copy)]
pub struct ClauseHead<'a> {
    /// The constant, unless this is an assumption of a block or a premise.
    pub constant: Option<ConstId>,
    /// The arguments. Variable `i` is `Free(i)`.
    pub patterns: Spine<'a>,
    /// The number of variables.
    pub arity: usize,
    /// The values that the first variables have before matching starts.
    pub fixed: &'a [Option<Closure<'a>>],
}

impl<'a> ClauseHead<'a> {
    /// The head of the clause of type `classifier`. `None` only if the fuel ran out.
    pub fn new(
        solver: &mut Solver<'a>,
        constant: Option<ConstId>,
        classifier: Closure<'a>,
    ) -> Option<Self> {
        let classifier = Classifier::new(solver, classifier)?;
        let variables = pattern_variables(solver, classifier.arity);
        let patterns = classifier.indices_with(solver, variables);
        Some(Self { constant, patterns, arity: classifier.arity, fixed: &[] })
    }

    /// The arguments of `goal` that are to be covered, each with its pattern.
    pub fn pairs(&self, goal: CoverageGoal<'a>) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        let patterns = self.patterns;
        goal.matched.iter().map(move |&at| Pair { goal: goal.args[at], pattern: patterns.at(at) })
    }
}

/// The first `count` variables of a pattern.
pub fn pattern_variables<'a>(solver: &Solver<'a>, count: usize) -> Spine<'a> {
    let arena = solver.arena;
    arena.terms(count, |number| arena.leaf(Head::Free(Free(number as u32)))).into()
}
