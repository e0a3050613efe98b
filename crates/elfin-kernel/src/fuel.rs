//! The bound on the work and the stack of one job.
//!
//! Exhaustion is sticky. Once the fuel is spent, head normalisation answers `type` for every
//! term, so each traversal unwinds by itself, with no `Result` on its hot path. What it computed
//! is then worthless: whoever owns the job must ask [`Fuel::check`] before believing anything.
//!
//! Depth is measured in bytes of stack, which is the thing that can run out.

use std::cell::Cell;

/// How much one job may use.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Steps of head normalisation.
    pub steps: u64,
    /// Bytes of stack, from where the job starts.
    pub stack_bytes: usize,
}

impl Default for Budget {
    /// Enough for small jobs, on a thread with an ordinary stack.
    fn default() -> Self {
        Self { steps: 10_000_000, stack_bytes: 1 << 20 }
    }
}

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    /// Too many steps.
    Steps,
    /// Too deep a term.
    Depth,
}

/// What is left of a [`Budget`]. It belongs to the thread that made it.
#[derive(Debug)]
pub struct Fuel {
    /// Of the steps that are `allowed`. It goes below 0 once they are spent.
    left: Cell<i64>,
    allowed: Cell<i64>,
    stack_floor: usize,
    exhausted: Cell<Option<Exhausted>>,
}

/// The stack grows downwards on every platform that Rust supports.
#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Fuel {
    /// Starts a job here.
    pub fn new(budget: Budget) -> Self {
        let left = Cell::new(budget.steps.try_into().unwrap_or(i64::MAX));
        let stack_floor = stack_position().saturating_sub(budget.stack_bytes);
        Self { allowed: left.clone(), left, stack_floor, exhausted: Cell::new(None) }
    }

    /// Takes one step. False, now and ever after, if a limit is reached.
    #[inline(always)]
    #[must_use]
    pub fn tick(&self) -> bool {
        self.spend(1);
        (self.left.get() >= 0 && stack_position() >= self.stack_floor) || self.run_out()
    }

    #[cold]
    fn run_out(&self) -> bool {
        self.exhaust(if self.left.get() < 0 { Exhausted::Steps } else { Exhausted::Depth });
        false
    }

    /// Ends the job, as if `limit` had been reached. The first reason is kept.
    pub fn exhaust(&self, limit: Exhausted) {
        self.allow_until(0);
        self.exhausted.set(self.exhausted.get().or(Some(limit)));
    }

    /// Moves the bound on [`Self::used`]. A job that has reached a limit stays ended.
    pub fn allow_until(&self, steps: u64) {
        if self.check().is_ok() {
            let steps = steps.try_into().unwrap_or(i64::MAX);
            self.left.set(steps - self.used() as i64);
            self.allowed.set(steps);
        }
    }

    /// Counts `steps` of work that was done without [`Self::tick`].
    pub fn spend(&self, steps: usize) {
        self.left.set(self.left.get() - steps as i64);
    }

    /// The steps taken so far.
    pub fn used(&self) -> u64 {
        (self.allowed.get() - self.left.get()) as u64
    }

    /// Whether everything computed so far can be believed.
    pub fn check(&self) -> Result<(), Exhausted> {
        self.exhausted.get().map_or(Ok(()), Err)
    }
}
