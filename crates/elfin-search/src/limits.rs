//! The bounds on the time and the memory of a search.

use std::sync::atomic::{AtomicBool, Ordering};

use bumpalo::Bump;
use elfin_kernel::{Exhausted, Fuel};

/// About the most that one step allocates.
const BYTES_PER_STEP: usize = 64;

/// What a search may use.
#[derive(Clone, Copy)]
pub struct Limits<'l> {
    /// Steps of [`Fuel`]: one for each goal, and one for each node of a term that is visited.
    pub steps: u64,
    /// Bytes for the current branch, what failed branches left behind, and the table.
    pub bytes: usize,
    /// Bytes of stack, for the depth of terms.
    pub stack_bytes: usize,
    /// Ends the search once it is set.
    pub interrupt: Option<&'l AtomicBool>,
    /// Who is told when the search grows large.
    pub growth: Option<Growth<'l>>,
}

/// A way to hold a search back, until there is memory for it.
#[derive(Clone, Copy)]
pub struct Growth<'l> {
    /// The bytes that it may use without waiting.
    pub bytes: usize,
    /// Is called, often, while it uses more.
    pub wait: &'l dyn Fn(),
}

/// Why a search was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// [`Limits::steps`]
    Steps,
    /// [`Limits::bytes`]
    Memory,
    /// A goal came back among its own subgoals, so the search was sure to reach one of those two.
    Loop {
        /// Whether that was to be the limit on bytes.
        fills_memory: bool,
    },
    /// [`Limits::stack_bytes`]
    Depth,
    /// [`Limits::interrupt`]
    Interrupt,
    /// It called a family of which a clause may have failed to check, so no result would mean much.
    MissingClause,
}

/// The bytes that have been handed out.
#[inline]
pub(crate) fn used(arena: &Bump) -> usize {
    arena.allocated_bytes() - arena.chunk_capacity()
}

/// The bytes that a growing vector is good for. It is copied when it doubles, and then holds both.
#[inline]
pub(crate) fn held<T>(items: &[T]) -> usize {
    2 * size_of_val(items)
}

/// Holds a search to its [`Limits`].
#[derive(Clone, Copy)]
pub(crate) struct Meter<'s> {
    pub limits: Limits<'s>,
    pub fuel: &'s Fuel,
    /// The reading of the fuel at which the steps are used up.
    deadline: u64,
}

impl<'s> Meter<'s> {
    /// Starts to count here.
    pub fn new(limits: Limits<'s>, fuel: &'s Fuel) -> Self {
        Self { limits, fuel, deadline: fuel.used().saturating_add(limits.steps) }
    }

    /// Whether all that was computed can be believed, and the search may go on with `bytes` in use.
    ///
    /// One unification may allocate without end. So the fuel that it gets, until the next check,
    /// is no more than would fill the memory that is left.
    pub fn check(&self, bytes: usize) -> Result<(), Limit> {
        if self.fuel.check().is_err() {
            return Err(self.reason());
        }
        if self.limits.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Limit::Interrupt);
        }
        let room = self.limits.bytes.checked_sub(bytes).ok_or(Limit::Memory)? / BYTES_PER_STEP;
        if let Some(growth) = self.limits.growth.filter(|growth| bytes > growth.bytes) {
            (growth.wait)();
        }
        self.fuel.allow_until(self.deadline.min(self.fuel.used() + room as u64));
        Ok(())
    }

    #[cold]
    fn reason(&self) -> Limit {
        match self.fuel.check() {
            Err(Exhausted::Depth) => Limit::Depth,
            _ if self.fuel.used() > self.deadline => Limit::Steps,
            _ => Limit::Memory,
        }
    }
}
