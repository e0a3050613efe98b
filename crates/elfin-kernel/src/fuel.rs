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
    used: Cell<u64>,
    allowed: Cell<u64>,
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
        Self {
            used: Cell::new(0),
            allowed: Cell::new(budget.steps),
            stack_floor: stack_position().saturating_sub(budget.stack_bytes),
            exhausted: Cell::new(None),
        }
    }

    /// Takes one step. False, now and ever after, if a limit is reached.
    #[inline(always)]
    #[must_use]
    pub fn tick(&self) -> bool {
        let used = self.used.get() + 1;
        self.used.set(used);
        (used <= self.allowed.get() && stack_position() >= self.stack_floor) || self.run_out()
    }

    #[cold]
    fn run_out(&self) -> bool {
        let steps = self.used.get() > self.allowed.get();
        self.exhaust(if steps { Exhausted::Steps } else { Exhausted::Depth });
        false
    }

    /// Ends the job, as if `limit` had been reached. The first reason is kept.
    pub fn exhaust(&self, limit: Exhausted) {
        self.exhausted.set(self.exhausted.get().or(Some(limit)));
        self.allowed.set(0);
    }

    /// Moves the bound on [`Self::used`]. A job that has reached a limit stays ended.
    pub fn allow_until(&self, steps: u64) {
        if self.check().is_ok() {
            self.allowed.set(steps);
        }
    }

    /// Counts `steps` of work that was done without [`Self::tick`].
    pub fn spend(&self, steps: usize) {
        self.used.set(self.used.get() + steps as u64);
    }

    /// The steps taken so far.
    pub fn used(&self) -> u64 {
        self.used.get()
    }

    /// Whether everything computed so far can be believed.
    pub fn check(&self) -> Result<(), Exhausted> {
        self.exhausted.get().map_or(Ok(()), Err)
    }
}
