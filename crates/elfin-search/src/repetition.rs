//! Finds what repeats in a search that reaches a limit: a recursion on its deepest branch, and the
//! clauses that it uses most.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use elfin_kernel::ConstId;
use elfin_unify::Solver;
use rustc_hash::FxHashMap;

use crate::failure::BranchGoal;
use crate::observer::{Event, Observer, Rule, Subgoal};

/// The most rules in a cycle that is looked for.
const LONGEST_CYCLE: usize = 16;
/// How many times a rule must stand on one branch to count as a recursion.
const FEWEST_ROUNDS: usize = 3;

/// The observer that gathers this.
#[derive(Default)]
pub struct Repetition {
    /// From the query down. It is within an eighth of the greatest depth, so that copying branches
    /// takes linear time.
    deepest: Vec<BranchGoal>,
    uses: FxHashMap<ConstId, u64>,
    goals: u64,
}

/// A stretch of a branch on which rules come back.
pub struct Recursion<'r> {
    /// Its goals, from where the first round starts.
    pub goals: &'r [BranchGoal],
    /// The length of a round, if the rules follow each other in a fixed order. Otherwise it is the
    /// rule of the first goal that comes back most.
    pub period: Option<usize>,
}

impl Repetition {
    /// How many goals the search has met.
    pub fn goals(&self) -> u64 {
        self.goals
    }

    /// Each clause with the number of goals that it applied to, the most used first.
    pub fn busiest(&self) -> Vec<(ConstId, u64)> {
        let mut uses: Vec<_> = self.uses.iter().map(|(&id, &count)| (id, count)).collect();
        uses.sort_unstable_by_key(|&(id, count)| (Reverse(count), id));
        uses
    }

    /// The recursion that makes the deepest branch deep, if there is one.
    pub fn recursion(&self) -> Option<Recursion<'_>> {
        let branch = &self.deepest[..];
        let cycle = (1..=LONGEST_CYCLE).find_map(|period| {
            let goals = longest_periodic(branch, period);
            (2 * goals.len() >= branch.len() && goals.len() >= FEWEST_ROUNDS * period)
                .then_some(Recursion { goals, period: Some(period) })
        });
        cycle.or_else(|| {
            let mut rounds = FxHashMap::default();
            for (at, goal) in branch.iter().enumerate() {
                rounds.entry(goal.rule).or_insert((0, Reverse(at))).0 += 1;
            }
            let (count, Reverse(first)) = rounds.into_values().max()?;
            (count >= FEWEST_ROUNDS).then(|| Recursion { goals: &branch[first..], period: None })
        })
    }
}

/// The longest stretch in which each goal has the rule of the one `period` goals before it. Each
/// round may make its own assumption, so all assumptions count as one rule.
fn longest_periodic(branch: &[BranchGoal], period: usize) -> &[BranchGoal] {
    let (mut longest, mut start) = (0..0, 0);
    for at in period..branch.len() {
        match (branch[at - period].rule, branch[at].rule) {
            (Some(Rule::Assumption(_)), Some(Rule::Assumption(_))) => {}
            (earlier, later) if earlier == later => {}
            _ => start = at + 1 - period,
        }
        if at + 1 - start > longest.len() {
            longest = start..at + 1;
        }
    }
    &branch[longest]
}

impl<'s> Observer<'s> for Repetition {
    fn observe<'a>(
        &mut self,
        event: Event,
        goal: &Subgoal<'a>,
        _: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a,
    {
        self.goals += u64::from(event == Event::Call);
        if event == Event::Resolve {
            if let Some(Rule::Clause(id)) = goal.rule() {
                *self.uses.entry(id).or_default() += 1;
            }
            if goal.depth >= self.deepest.len() + self.deepest.len() / 8 {
                self.deepest = goal.branch().map(BranchGoal::of).collect();
                self.deepest.reverse();
            }
        }
        ControlFlow::Continue(())
    }
}
