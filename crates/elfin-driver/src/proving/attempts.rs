//! Shares the attempts at the gaps of a proof among the threads.
//!
//! Each gap is attempted by each strategy, with few steps at first and then with more and more. All
//! those attempts stand in one queue, the smallest first, and a gap leaves it once it is closed. Of
//! the attempts that succeed, the first in the queue counts, so threads make no difference.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use elfin_prove::{Assumption, Clause, Effort, Gap, Outcome, Plan, Strategy, Theorem};

use super::Allowance;
use crate::platform::Platform;

/// The steps of the first attempt, and the factor from each to the next.
const FIRST_STEPS: u64 = 20_000;
const GROWTH: u64 = 4;

/// The cases of splits each get a share of the steps anew. An attempt ends at this many times its own.
const OVERRUN: u64 = 40;

/// With no bound on the steps, the attempts end at this size.
const MOST_STEPS: u64 = 1 << 36;

/// From this many steps on, the easy cases of a split are kept though others stay open. Those are
/// then gaps of their own.
const KEEPS_PART: u64 = 320_000;

/// Only this many open cases are written out.
const SHOWN: usize = 50;

/// What one round has found.
#[derive(Default)]
pub struct Found {
    /// How many gaps there were.
    pub gaps: usize,
    pub plan: Plan,
    pub counterexample: Option<String>,
    pub open: Open,
}

/// The cases for which nothing was found.
#[derive(Default)]
pub struct Open {
    pub heads: Vec<Clause>,
    /// What blocks could assume for those of their parameters.
    pub assumptions: Vec<Assumption>,
}

#[derive(Clone, Copy)]
struct Attempt {
    /// Its place in the queue.
    number: usize,
    gap: usize,
    strategy: Strategy,
    steps: u64,
}

/// The attempts of one round.
struct Round<'r> {
    theorem: &'r Theorem<'r>,
    gaps: &'r [Gap],
    allowance: Allowance<'r>,
    allows_helpers: bool,
    /// For each gap, and last for a counterexample: the first attempt that has succeeded.
    successes: Vec<AtomicUsize>,
}

/// An attempt that has found something.
struct Answer {
    /// The number of the gap, or one past the last for a counterexample.
    gap: usize,
    /// The number of the attempt.
    number: usize,
    /// If not, it has clauses for a part of the gap, which count only if nothing better is found.
    succeeds: bool,
    outcome: Outcome,
}

/// Attempts some gaps of `theorem`. If a small attempt succeeds, the round ends with the small ones:
/// what it has found may lead to new gaps, or close others, and a hard gap must not hold those up.
pub fn run(
    platform: Platform,
    (theorem, gaps): (&Theorem<'_>, &[Gap]),
    allowance: Allowance<'_>,
    allows_helpers: bool,
) -> Found {
    let queue = queue(gaps.len(), allowance.steps.unwrap_or(MOST_STEPS));
    let (small, large) = queue.split_at(queue.partition_point(|it| it.steps <= KEEPS_PART));
    let successes = (0..=gaps.len()).map(|_| AtomicUsize::new(usize::MAX)).collect();
    let round = Round { theorem, gaps, allowance, allows_helpers, successes };
    let run = |attempts: &[Attempt]| {
        let work = |queue: &mut dyn Iterator<Item = (usize, &Attempt)>| {
            queue.filter_map(|it| round.attempt(*it.1)).collect::<Vec<_>>()
        };
        platform.share(attempts, work).into_iter().flatten()
    };
    let mut answers: Vec<_> = run(small).collect();
    if answers.iter().any(|it| it.succeeds) {
        answers.retain(|it| it.succeeds);
    } else {
        answers.extend(run(large));
    }
    answers.sort_by_key(|it| {
        let clauses = if it.succeeds { 0 } else { it.outcome.plan.clauses.len() };
        (it.gap, !it.succeeds, Reverse(clauses), it.number)
    });
    answers.dedup_by_key(|it| it.gap);
    gather(theorem, gaps, answers)
}

impl Round<'_> {
    fn attempt(&self, Attempt { number, gap, strategy, steps }: Attempt) -> Option<Answer> {
        let Self { allowance, allows_helpers, .. } = *self;
        let needed_until = if allowance.steps.is_some() { number } else { usize::MAX };
        let is_beaten = |at: usize| self.successes[at].load(Ordering::Relaxed) < needed_until;
        let stop = &|| is_beaten(gap) || is_beaten(self.gaps.len()) || (allowance.stop)();
        let most_steps = steps.saturating_mul(OVERRUN);
        let effort = Effort { strategy, steps, most_steps, allows_helpers, stop };
        let outcome = (!stop()).then(|| self.theorem.attempt(self.gaps[gap], effort))?;
        let Plan { is_complete, is_by_induction, ref clauses, .. } = outcome.plan;
        let is_kept = is_by_induction && steps >= KEEPS_PART && !clauses.is_empty();
        let gap = if outcome.counterexample.is_some() { self.gaps.len() } else { gap };
        let succeeds = outcome.counterexample.is_some() || is_complete || is_kept;
        if succeeds {
            self.successes[gap].fetch_min(number, Ordering::Relaxed);
        }
        (succeeds || !clauses.is_empty()).then_some(Answer { gap, number, succeeds, outcome })
    }
}

/// All attempts at `gaps` gaps that take no more than `most` steps.
fn queue(gaps: usize, most: u64) -> Vec<Attempt> {
    let sizes = std::iter::successors(Some(FIRST_STEPS), |it| it.checked_mul(GROWTH));
    let mut queue = Vec::new();
    for steps in sizes.take_while(|&it| it <= most) {
        for strategy in [Strategy::Backward, Strategy::Refute, Strategy::Forward] {
            let first = queue.len();
            queue.extend((0..gaps).map(|gap| Attempt {
                number: first + gap,
                gap,
                strategy,
                steps,
            }));
        }
    }
    queue
}

/// The answers together, of which there is at most one for each gap.
fn gather(theorem: &Theorem<'_>, gaps: &[Gap], mut answers: Vec<Answer>) -> Found {
    let mut found = Found { gaps: gaps.len(), ..Found::default() };
    found.counterexample = answers.last_mut().and_then(|it| it.outcome.counterexample.take());
    let mut answers = answers.into_iter().peekable();
    for (number, &gap) in gaps.iter().enumerate().filter(|_| found.counterexample.is_none()) {
        let answer = answers.next_if(|it| it.gap == number);
        if !found.plan.clauses.is_empty() && theorem.is_covered(gap, &found.plan.clauses) {
            continue;
        }
        match answer {
            Some(answer) => found.plan.extend(answer.outcome.plan),
            None if found.open.heads.len() >= SHOWN => {}
            None => match theorem.assumption(gap) {
                Some(assumption) => found.open.assumptions.push(assumption),
                None => found.open.heads.extend(theorem.unfinished(gap)),
            },
        }
    }
    found
}
