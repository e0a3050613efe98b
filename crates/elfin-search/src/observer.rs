//! What an observer sees of a search: its atomic goals, and what happens to each.

use std::cell::Cell;
use std::ops::ControlFlow;

use elfin_kernel::{Closure, ConstId, Term};
use elfin_unify::Solver;

use crate::scope::{Assumption, Scope, closure};

/// Follows a search whose problem lives for `'s`.
pub trait Observer<'s> {
    /// Is told of one event, and breaks to end the search. It must solve no hole, and leave the
    /// solver with the fuel that it had.
    fn observe<'a>(
        &mut self,
        event: Event,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a;
}

/// What happens to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The search meets it.
    Call,
    /// Its [rule](Subgoal::rule) applies. The premises of that come next.
    Resolve,
    /// All those premises are solved.
    Succeed,
    /// The search has come back to try its next rule. It still has the rule that is given up,
    /// unless that did not apply.
    Retry,
    /// It has no rule left to try.
    Fail,
    /// It is tabled, and takes the answers of an earlier call.
    Wait,
    /// A new stage of tabling takes it up again, under a new number.
    Resume {
        /// Whether it is tabled, and an earlier stage has solved it.
        has_answer: bool,
    },
}

/// What reduces a goal to premises, or solves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// A constant of the signature.
    Clause(ConstId),
    /// The [assumption](Subgoal::assumption) with this number.
    Assumption(u32),
    /// An answer in the table.
    Table,
    /// A constraint domain.
    Domain,
}

/// `Γ ⊢ a M⃗`, on the current branch.
pub struct Subgoal<'a> {
    /// Goals are numbered from 1, in the order in which the search meets them.
    pub number: u64,
    /// How many ancestors it has.
    pub depth: usize,
    /// `a`
    pub family: ConstId,
    /// `a M⃗`
    pub atom: Term<'a>,
    /// The goal of whose rule it is a premise.
    pub parent: Option<&'a Subgoal<'a>>,
    /// How many premises of that rule are to be solved after it.
    pub later_premises: usize,
    pub(crate) scope: &'a Scope<'a>,
    pub(crate) rule: Cell<Option<Rule>>,
}

impl<'a> Subgoal<'a> {
    /// The rule in use.
    pub fn rule(&self) -> Option<Rule> {
        self.rule.get()
    }

    /// The goal itself, then its parent, and so on up to the query.
    pub fn branch(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |goal| goal.parent)
    }

    /// The parameters of `Γ`, the earliest first.
    pub fn parameters(&self) -> &'a [Term<'a>] {
        self.scope.params
    }

    /// How many assumptions `Γ` has. They are numbered from 0, the earliest first.
    pub fn assumption_count(&self) -> u32 {
        self.scope.depth() - self.scope.params.len() as u32
    }

    /// The type of an assumption of `Γ`.
    pub fn assumption(&self, solver: &Solver<'a>, number: u32) -> Option<Closure<'a>> {
        let Assumption { classifier, env, .. } =
            self.scope.assumptions().find(|it| it.number == number)?;
        Some(closure(solver, *classifier, env))
    }
}
