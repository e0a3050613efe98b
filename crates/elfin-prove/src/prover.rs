//! One attempt: how much work it may do, where it does it, and what it finds.

use std::cell::Cell;

use bumpalo::Bump;
use elfin_kernel::{Arena, Budget, Fuel};
use elfin_totality::Limits;

use crate::case::Case;

/// The most steps of one search. It frees nothing until it ends, so this bounds its memory.
pub const MOST_STEPS: u64 = 20_000_000;

/// What an attempt spends its steps on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Mostly on working backward from the outputs.
    Backward,
    /// Mostly on working forward from the inputs.
    Forward,
    /// On a counterexample.
    Refute,
}

/// How hard an attempt tries.
#[derive(Clone, Copy)]
pub struct Effort<'e> {
    /// What it tries.
    pub strategy: Strategy,
    /// About how many steps it takes to fail. Each case of a split may take a share of this anew.
    pub steps: u64,
    /// It gives up after this many steps in all.
    pub most_steps: u64,
    /// Whether it may propose a new lemma.
    pub allows_helpers: bool,
    /// It gives up as soon as this is true.
    pub stop: &'e dyn Fn() -> bool,
}

/// The state of one attempt.
pub struct Prover<'e> {
    pub effort: Effort<'e>,
    limits: Limits,
    /// The steps of the work that has ended.
    steps: Cell<u64>,
    /// Counts the calls of [`Self::stops`], which asks its caller only now and then.
    polls: Cell<u32>,
    has_stopped: Cell<bool>,
}

impl<'e> Prover<'e> {
    pub fn new(effort: Effort<'e>, limits: Limits) -> Self {
        let (steps, polls, has_stopped) = Default::default();
        Self { effort, limits, steps, polls, has_stopped }
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Whether the attempt is to give up.
    pub fn stops(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get() % 32 == 1
            && (self.steps() > self.effort.most_steps || (self.effort.stop)())
        {
            self.has_stopped.set(true);
        }
        self.has_stopped.get()
    }

    /// Does `work` on a copy of `case`, in scratch space that is freed afterwards. `work` is to take
    /// about `steps`, and has no result if it takes far more.
    pub fn aside<T>(
        &self,
        case: &Case<'_>,
        steps: u64,
        work: impl FnOnce(Case<'_>) -> Option<T>,
    ) -> Option<T> {
        // A clause is read back with fuel of its own, from deep within a search.
        let stack_bytes = self.limits.budget.stack_bytes / 4;
        let fuel = Fuel::new(Budget { steps: steps.saturating_mul(2) + 1_000_000, stack_bytes });
        let scratch = Bump::new();
        let result = work(case.fork(Arena(&scratch), &fuel));
        self.steps.set(self.steps() + fuel.used());
        result.filter(|_| fuel.check().is_ok())
    }
}
