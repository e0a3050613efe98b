//! Shares the attempts at the gaps of a proof among the threads.
//!
//! Each gap is attempted by each strategy, with few steps at first and then with more and more. All
//! those attempts stand in one queue, the smallest first, and a gap leaves it once it is closed. Of
//! the attempts that succeed, the first in the queue counts, so threads make no difference.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use elfin_prove::{Assumption, Clause, Effort, Gap, Outcome, Plan, Strategy, Theorem};

use super::Allowance;
use crate::platform::Platform;

/// The steps of the first attempt, and the factor from each to the next.
const FIRST_STEPS: u64 = 20_000;
const GROWTH: u64 = 4;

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
    gap: usize,
    strategy: Strategy,
    steps: u64,
}

/// Attempts some gaps of `theorem`. If the small attempts find something that leads to new gaps, the
/// round ends with them, so that a hard gap does not hold those up.
pub fn run(
    platform: Platform,
    (theorem, gaps): (&Theorem<'_>, &[Gap]),
    allowance: Allowance<'_>,
    allows_helpers: bool,
) -> Found {
    let queue = queue(gaps.len(), allowance.steps.unwrap_or(MOST_STEPS));
    let small = queue.partition_point(|it| it.steps <= KEEPS_PART);
    // For each gap, and last for a counterexample: the first attempt that has succeeded.
    let successes: Vec<_> = (0..=gaps.len()).map(|_| AtomicUsize::new(usize::MAX)).collect();
    let attempt = |(number, &Attempt { gap, strategy, steps }): (usize, &Attempt)| {
        let needed_until = if allowance.steps.is_some() { number } else { usize::MAX };
        let is_beaten = |at: usize| successes[at].load(Ordering::Relaxed) < needed_until;
        let stop = &|| is_beaten(gap) || is_beaten(gaps.len()) || (allowance.stop)();
        let effort =
            Effort { strategy, steps, most_steps: steps.saturating_mul(40), allows_helpers, stop };
        let outcome = (!stop()).then(|| theorem.attempt(gaps[gap], effort))?;
        let Plan { is_complete, is_by_induction, ref clauses, .. } = outcome.plan;
        let is_kept = is_by_induction && steps >= KEEPS_PART && !clauses.is_empty();
        let closes = if outcome.counterexample.is_some() { gaps.len() } else { gap };
        let succeeds = outcome.counterexample.is_some() || is_complete || is_kept;
        if succeeds {
            successes[closes].fetch_min(number, Ordering::Relaxed);
        }
        // Failing all else, a gap gets the most clauses that were found for a part of it.
        let rank = if succeeds { (0, 0, number) } else { (1, usize::MAX - clauses.len(), number) };
        (succeeds || !clauses.is_empty()).then_some((closes, rank, outcome))
    };
    let run = |part: Range<usize>| {
        let numbered: Vec<_> = part.map(|it| (it, &queue[it])).collect();
        let work = |queue: &mut dyn Iterator<Item = (usize, &_)>| {
            queue.filter_map(|it| attempt(*it.1)).collect::<Vec<_>>()
        };
        platform.share(&numbered, work).into_iter().flatten()
    };
    let best = |outcomes: &mut Vec<(usize, (u8, usize, usize), Outcome)>| {
        outcomes.sort_by_key(|it| (it.0, it.1));
        outcomes.dedup_by_key(|it| it.0);
    };
    let mut outcomes: Vec<_> = run(0..small).collect();
    best(&mut outcomes);
    let leads_on = |it: &Plan| !it.is_complete || !it.helpers.is_empty() || !it.fills.is_empty();
    if outcomes.iter().any(|it| it.1.0 == 0 && leads_on(&it.2.plan)) {
        outcomes.retain(|it| it.1.0 == 0);
    } else {
        outcomes.extend(run(small..queue.len()));
        best(&mut outcomes);
    }
    gather(theorem, gaps, outcomes.into_iter().map(|it| (it.0, it.2)).collect())
}

/// All attempts at `gaps` gaps that take no more than `most` steps.
fn queue(gaps: usize, most: u64) -> Vec<Attempt> {
    let sizes = std::iter::successors(Some(FIRST_STEPS), |it| it.checked_mul(GROWTH));
    let mut queue = Vec::new();
    for steps in sizes.take_while(|&it| it <= most) {
        for strategy in [Strategy::Backward, Strategy::Refute, Strategy::Forward] {
            queue.extend((0..gaps).map(|gap| Attempt { gap, strategy, steps }));
        }
    }
    queue
}

/// The outcomes together, each of which comes with the number of its gap.
fn gather(theorem: &Theorem<'_>, gaps: &[Gap], mut outcomes: Vec<(usize, Outcome)>) -> Found {
    let mut found = Found { gaps: gaps.len(), ..Found::default() };
    found.counterexample = outcomes.last_mut().and_then(|it| it.1.counterexample.take());
    let mut outcomes = outcomes.into_iter().peekable();
    for (number, &gap) in gaps.iter().enumerate().filter(|_| found.counterexample.is_none()) {
        let outcome = outcomes.next_if(|it| it.0 == number);
        if !found.plan.clauses.is_empty() && theorem.is_covered(gap, &found.plan.clauses) {
            continue;
        }
        match outcome {
            Some((_, outcome)) => found.plan.extend(outcome.plan),
            None if found.open.heads.len() >= SHOWN => {}
            None => match theorem.assumption(gap) {
                Some(assumption) => found.open.assumptions.push(assumption),
                None => found.open.heads.extend(theorem.unfinished(gap)),
            },
        }
    }
    found
}
