//! What a check does, and how far it may go.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::driver::Stage;
use crate::unify::Settings;

/// Bounds on the work of a check. Reaching one leaves a declaration unverified.
///
/// ```
/// let mut limits = elfin::Limits::default();
/// limits.depth = 10_000;
/// let options = elfin::Options::new().limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply a term may nest.
    pub depth: u32,
    /// Steps of unification and conversion for one declaration.
    pub steps: u64,
    /// Bytes in one printed term.
    pub size: u64,
    /// Case splits for the inputs of one family, or the outputs of one premise.
    pub splits: u64,
    /// Steps of proof search for one query.
    pub search_steps: u64,
    /// Bytes of memory for one query.
    pub search_memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 1_000_000,
            steps: 20_000_000,
            size: 50_000_000,
            splits: 1_000_000,
            search_steps: 200_000_000,
            search_memory: 1 << 30,
        }
    }
}

/// The settings of a [`check`](crate::check). By default it verifies everything and assumes
/// nothing, on every core.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) types_only: bool,
    pub(crate) allow_unsafe: bool,
    pub(crate) jobs: usize,
    pub(crate) elaborate: bool,
    pub(crate) answers: bool,
    pub(crate) unify: Option<Settings>,
    pub(crate) timings: bool,
    pub(crate) last: bool,
    pub(crate) limits: Limits,
    pub(crate) progress: Option<Progress>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

/// Is told how many units of work are done, and how many there are.
#[derive(Clone)]
pub(crate) struct Progress(pub(crate) Arc<dyn Fn(usize, usize) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Progress")
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks types alone, and skips modes, worlds, termination, coverage and queries.
    pub fn types_only(self, types_only: bool) -> Self {
        Self { types_only, ..self }
    }

    /// Allows `%trustme`, `%thaw` and `%assert`, as Twelf's `unsafe` flag does. The report lists
    /// each among its [assumptions](crate::Report::assumptions).
    pub fn allow_unsafe(self, allow_unsafe: bool) -> Self {
        Self { allow_unsafe, ..self }
    }

    /// The number of threads, or 0 for one on each core. The findings do not depend on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Prints each constant in its explicit form, for [`Report::elaborated`](crate::Report::elaborated).
    pub fn elaborate(self, elaborate: bool) -> Self {
        Self { elaborate, ..self }
    }

    /// Keeps the answers to queries, for [`Report::answers`](crate::Report::answers).
    pub fn answers(self, answers: bool) -> Self {
        Self { answers, ..self }
    }

    /// Solves the unification problems, for [`Report::problems`](crate::Report::problems).
    pub fn unify(self, settings: Settings) -> Self {
        Self { unify: Some(settings), ..self }
    }

    /// Times each declaration, for [`Timings::slowest`](crate::Timings::slowest).
    pub fn timings(self, timings: bool) -> Self {
        Self { timings, ..self }
    }

    /// Bounds the work.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `progress(done, total)` as the check goes on: often, and from any of its threads.
    /// The ratio is an estimate, in no particular unit.
    pub fn on_progress(self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(progress))), ..self }
    }

    /// Stops the check soon after `flag` is set. A cancelled check is never verified.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// For the command line: the process ends after this check, so its memory need not be freed.
    #[doc(hidden)]
    pub fn last_of_process(self, last: bool) -> Self {
        Self { last, ..self }
    }

    /// Says that `done` of the `total` pieces of a stage have been begun.
    pub(crate) fn report_progress(&self, stage: Stage, done: usize, total: usize) {
        const WHOLE: usize = 1000;
        // In real developments, types take about twice as long as the directives.
        let typed = if self.types_only { WHOLE } else { WHOLE * 2 / 3 };
        let (from, to) = match stage {
            Stage::Typed => (0, typed),
            Stage::Verified => (typed, WHOLE),
        };
        if let Some(Progress(callback)) = &self.progress {
            callback(from + (to - from) * done / total.max(1), WHOLE);
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
