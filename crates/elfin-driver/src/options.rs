//! What a check does, and how far it may go.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The stack that one level of nesting may take, in any pass.
pub const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 2048 } else { 1024 };

/// The stack that a task may take before its terms nest at all.
const BASE_BYTES: usize = 64 << 10;

/// The bytes of stack that a task needs for terms that nest `depth` levels deep.
pub fn stack_for_depth(depth: u32) -> usize {
    (depth as usize).saturating_mul(BYTES_PER_LEVEL).saturating_add(BASE_BYTES)
}

/// Bounds on the work of a check. Reaching one leaves a declaration unverified.
///
/// ```
/// # use elfin_driver as elfin;
/// let mut limits = elfin::Limits::default();
/// limits.depth = 10_000;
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
    /// Steps of the prover for one case of a `%prove` or an `%establish`.
    pub proof_steps: u64,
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
            proof_steps: 25_000_000,
        }
    }
}

/// How far a declaration has been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Its constants are in the signature, unless they failed.
    Typed,
    /// Its diagnostics are known.
    Verified,
}

/// The settings of a session. By default it verifies everything and assumes nothing.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether to skip modes, worlds, termination, coverage and queries.
    pub types_only: bool,
    /// Whether the process ends after one check, which gives memory back faster than freeing it.
    pub is_last: bool,
    /// Whether `%trustme`, `%thaw` and `%assert` are allowed.
    pub allow_unsafe: bool,
    /// Whether to print each constant with nothing left implicit.
    pub elaborate: bool,
    /// Whether to keep the answers to queries.
    pub answers: bool,
    /// Whether to time each declaration.
    pub timings: bool,
    /// Whether theorems get certificates. That needs the whole development in one check.
    pub certifies: bool,
    /// Whether a theorem without a certificate leaves the check incomplete.
    pub needs_certificates: bool,
    /// Whether to put the statement of each theorem in words.
    pub statements: bool,
    /// Whether a check adds the lints to its diagnostics.
    pub lint: bool,
    /// The bounds on the work.
    pub limits: Limits,
    /// Who is told how far the check has come.
    pub progress: Option<Progress>,
    /// While this is set, work is dropped.
    pub cancel: Option<Arc<AtomicBool>>,
}

/// What a trace shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Traced {
    /// Every step.
    All,
    /// The goals of the families and the uses of the clauses that have these names at the query.
    Only(Vec<String>),
}

/// Is told how many units of work are done, and how many there are.
#[derive(Clone)]
pub struct Progress(pub Arc<dyn Fn(usize, usize) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Progress")
    }
}

impl Options {
    /// Drops `value`, unless the process is about to end.
    pub fn discard<T>(&self, value: T) {
        if self.is_last {
            std::mem::forget(value);
        }
    }

    /// Says that `done` of the `total` pieces of a stage have been begun.
    pub(crate) fn report_progress(&self, stage: Stage, done: usize, total: usize) {
        const WHOLE: usize = 1000;
        // In real developments, types take about as long as the directives and their certificates.
        let typed = if self.types_only { WHOLE } else { WHOLE / 2 };
        let (from, to) = match stage {
            Stage::Typed => (0, typed),
            Stage::Verified => (typed, WHOLE),
        };
        if let Some(Progress(callback)) = &self.progress {
            callback(from + (to - from) * done / total.max(1), WHOLE);
        }
    }

    /// Whether the flag [`Self::cancel`] is set now.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
