//! Finds the goal to blame for a search that has no solution.
//!
//! That is the deepest goal to which no rule applies, among those whose ancestors never succeed. A
//! failure below a goal that is solved in another way is part of every search, and explains nothing.
//! A search with too few solutions may have lost one below any goal, so there every failure counts.

use std::ops::ControlFlow;

use elfin_unify::Solver;

use crate::observer::{Event, Observer, Rule, Subgoal};

/// A goal on a branch, without its terms. Those are found by running the search again.
#[derive(Clone, Copy, Debug)]
pub struct BranchGoal {
    /// See [`Subgoal::number`].
    pub number: u64,
    /// See [`Subgoal::later_premises`].
    pub later_premises: usize,
    /// The rule of which the next goal on the branch is a premise.
    pub rule: Option<Rule>,
}

impl BranchGoal {
    pub(crate) fn of(goal: &Subgoal<'_>) -> Self {
        Self { number: goal.number, later_premises: goal.later_premises, rule: goal.rule() }
    }
}

/// The observer that looks for that goal.
#[derive(Default)]
pub struct DeepestFailure {
    /// The goals that have neither failed nor ever succeeded. They lie on the current branch.
    pending: Vec<Pending>,
    /// The longest branch of failures from the query, its last goal first.
    deepest: Vec<BranchGoal>,
}

struct Pending {
    /// With the rule that is in use.
    goal: BranchGoal,
    depth: usize,
    /// Whether no rule has applied to it, and none can in a later stage of tabling.
    is_stuck: bool,
    /// The longest branch of failures below it so far, the last goal first and itself last.
    deepest: Vec<BranchGoal>,
}

impl DeepestFailure {
    /// The branch from the query to the goal, or nothing if no goal is to blame. If the search was
    /// cut short, the goals that were still pending count as failed.
    pub fn finish(mut self) -> Vec<BranchGoal> {
        while let Some(pending) = self.pending.pop() {
            self.fail(Pending { is_stuck: false, ..pending });
        }
        self.deepest.reverse();
        self.deepest
    }

    /// Hands the blame for a goal to its parent. Of two branches of one length, the first stays.
    fn fail(&mut self, Pending { goal, depth, is_stuck, deepest }: Pending) {
        let mut branch = if is_stuck { vec![goal] } else { deepest };
        let longest = match self.pending.last_mut() {
            _ if branch.is_empty() => return,
            Some(parent) if parent.depth + 1 == depth => {
                branch.push(parent.goal);
                &mut parent.deepest
            }
            None if depth == 0 => &mut self.deepest,
            // The parent has succeeded before.
            _ => return,
        };
        if branch.len() > longest.len() {
            *longest = branch;
        }
    }
}

impl<'s> Observer<'s> for DeepestFailure {
    fn observe<'a>(
        &mut self,
        event: Event,
        subgoal: &Subgoal<'a>,
        _: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a,
    {
        let (goal, depth) = (BranchGoal::of(subgoal), subgoal.depth);
        let is_it = |pending: &mut Pending| pending.goal.number == goal.number;
        match event {
            Event::Call | Event::Resume { has_answer: false } => {
                let is_stuck = event == Event::Call;
                self.pending.push(Pending { goal, depth, is_stuck, deepest: Vec::new() });
            }
            Event::Resolve | Event::Wait => {
                if let Some(pending) = self.pending.last_mut()
                    && is_it(pending)
                {
                    (pending.goal, pending.is_stuck) = (goal, false);
                }
            }
            Event::Succeed => drop(self.pending.pop_if(is_it)),
            Event::Fail => self.pending.pop_if(is_it).into_iter().for_each(|it| self.fail(it)),
            Event::Retry | Event::Resume { has_answer: true } => {}
        }
        ControlFlow::Continue(())
    }
}

/// The observer that looks for the deepest goal to which no rule applies, whatever comes of its
/// ancestors.
#[derive(Default)]
pub struct DeepestDeadEnd {
    /// The number of the latest goal, until a rule applies to it.
    unresolved: Option<u64>,
    /// The branch from the query to the first of the deepest such goals.
    pub branch: Vec<BranchGoal>,
}

impl<'s> Observer<'s> for DeepestDeadEnd {
    fn observe<'a>(
        &mut self,
        event: Event,
        goal: &Subgoal<'a>,
        _: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a,
    {
        match event {
            Event::Call => self.unresolved = Some(goal.number),
            Event::Fail
                if self.unresolved == Some(goal.number) && goal.depth >= self.branch.len() =>
            {
                // Only the part that is new is copied, so that a deep search stays linear.
                let is_known = |it: &Subgoal<'_>| {
                    let known = self.branch.get(it.depth);
                    known.is_some_and(|known| (known.number, known.rule) == (it.number, it.rule()))
                };
                let new: Vec<_> =
                    goal.branch().take_while(|it| !is_known(it)).map(BranchGoal::of).collect();
                self.branch.truncate(goal.depth + 1 - new.len());
                self.branch.extend(new.into_iter().rev());
            }
            Event::Retry => {}
            _ => self.unresolved = None,
        }
        ControlFlow::Continue(())
    }
}
