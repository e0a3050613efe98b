//! The question that a search answers: whether some clauses cover a goal.

use bumpalo::collections::CollectIn;
use elfin_kernel::{Closure, ConstId, Free, Head, Spine, Term};
use elfin_syntax::Mode;
use elfin_unify::Solver;

use super::blocks::Instance;
use super::classifier::Classifier;
use super::matching::Pair;
use crate::entry::Block;
use crate::job::Job;

/// `{locals} a M⃗`. It stands for all of its ground instances, in every context of `world`.
///
/// Its variables are the solver's holes. A split solves one of them, and the goal changes in place.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// `a`
    pub family: ConstId,
    /// The assumptions of a premise, as typed parameters.
    pub locals: &'a [Term<'a>],
    /// `M⃗`
    pub args: &'a [Closure<'a>],
    /// The positions that the clauses must cover.
    pub matched: &'a [usize],
    pub side: Side,
    pub world: &'a [&'a Block<'a>],
    /// For a premise of a block's assumption, the instance that the context is known to hold.
    pub within: Option<Instance<'a>>,
    /// Whether the parameters of blocks count as clauses.
    pub uses_assumptions: bool,
}

/// What is to be covered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The inputs of a call. Its other arguments do not exist yet.
    Inputs,
    /// The outputs of a call that has returned, and so has all of its arguments.
    Outputs,
}

impl Side {
    /// Whether an argument of `mode` is on this side.
    pub fn has(self, mode: Mode) -> bool {
        match self {
            Self::Inputs => mode == Mode::Input,
            Self::Outputs => matches!(mode, Mode::Output | Mode::UniqueOutput),
        }
    }
}

/// The positions of the arguments on one side.
pub fn positions<'a>(job: &Job<'a>, modes: &[Mode], side: Side) -> &'a [usize] {
    let found = (0..modes.len()).filter(|&position| side.has(modes[position]));
    found.collect_in::<bumpalo::collections::Vec<_>>(job.arena.0).into_bump_slice()
}

impl<'a> Goal<'a> {
    /// The arguments that the clauses must cover.
    pub fn matched_args(self) -> impl Iterator<Item = Closure<'a>> {
        self.matched.iter().map(move |&position| self.args[position])
    }

    /// The arguments that are known to exist.
    pub fn given_args(self) -> impl Iterator<Item = Closure<'a>> {
        let (first, all) = match self.side {
            Side::Inputs => (self, &[][..]),
            Side::Outputs => (Self { matched: &[], ..self }, self.args),
        };
        first.matched_args().chain(all.iter().copied())
    }

    /// The arguments to be covered, each with that of `clause`.
    pub fn pairs(self, clause: &Clause<'a>) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        let patterns = clause.patterns;
        self.matched.iter().map(move |&at| Pair { goal: self.args[at], pattern: patterns.at(at) })
    }
}

/// The head of a clause, or a premise as the pattern that its outputs are matched with.
#[derive(Clone, Copy)]
pub struct Clause<'a> {
    /// The constant, unless this is an assumption of a block or a premise.
    pub constant: Option<ConstId>,
    /// The arguments. Variable `i` is `Free(i)`.
    pub patterns: Spine<'a>,
    /// The number of variables.
    pub arity: usize,
    /// The values that the first variables have before matching starts.
    pub fixed: &'a [Option<Closure<'a>>],
}

impl<'a> Clause<'a> {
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
}

/// The first `count` variables of a pattern.
pub fn pattern_variables<'a>(solver: &Solver<'a>, count: usize) -> Spine<'a> {
    let arena = solver.arena;
    arena.terms(count, |number| arena.leaf(Head::Free(Free(number as u32)))).into()
}
