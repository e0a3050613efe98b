//! What a check does, and how far it may go.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use elfin_driver::{Limits, Progress};
use elfin_problems::Settings;

/// The settings of a [`check`](crate::check). By default it verifies everything and assumes
/// nothing, on every core.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) checking: elfin_driver::Options,
    pub(crate) jobs: usize,
    pub(crate) unify: Option<Settings>,
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks types alone, and skips modes, worlds, termination, coverage and queries.
    pub fn types_only(mut self, types_only: bool) -> Self {
        self.checking.types_only = types_only;
        self
    }

    /// Allows `%trustme`, `%thaw` and `%assert`, as Twelf's `unsafe` flag does. The report lists
    /// each among its [assumptions](crate::Report::assumptions).
    pub fn allow_unsafe(mut self, allow_unsafe: bool) -> Self {
        self.checking.allow_unsafe = allow_unsafe;
        self
    }

    /// Counts a theorem that has no certificate as not verified: one that is
    /// [`Verified`](elfin_driver::Status::Verified) or [`Assumed`](elfin_driver::Status::Assumed).
    /// Where only types are checked there are no theorems, and this has no effect.
    pub fn certified(mut self, certified: bool) -> Self {
        self.checking.needs_certificates = certified;
        self
    }

    /// Puts each theorem in words, for [`Theorem::statement`](elfin_driver::Theorem::statement).
    pub fn statements(mut self, statements: bool) -> Self {
        self.checking.statements = statements;
        self
    }

    /// Adds warnings for likely slips: a variable that looks mistyped, a clause of a proof that can
    /// never apply, and a lemma that no `%total` claims. They do not bear on the verdict.
    pub fn lint(mut self, lint: bool) -> Self {
        self.checking.lint = lint;
        self
    }

    /// The number of threads, or 0 for one on each core. The findings do not depend on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Prints each constant in its explicit form, for [`Report::elaborated`](crate::Report::elaborated).
    pub fn elaborate(mut self, elaborate: bool) -> Self {
        self.checking.elaborate = elaborate;
        self
    }

    /// Keeps the answers to queries, for [`Report::answers`](crate::Report::answers).
    pub fn answers(mut self, answers: bool) -> Self {
        self.checking.answers = answers;
        self
    }

    /// Solves the unification problems, for [`Report::problems`](crate::Report::problems).
    pub fn unify(self, settings: Settings) -> Self {
        Self { unify: Some(settings), ..self }
    }

    /// Times each declaration, for [`Timings::slowest`](crate::Timings::slowest).
    pub fn timings(mut self, timings: bool) -> Self {
        self.checking.timings = timings;
        self
    }

    /// Bounds the work.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.checking.limits = limits;
        self
    }

    /// Calls `progress(done, total)` as the check goes on: often, and from any of its threads.
    /// The ratio is an estimate, in no particular unit.
    pub fn on_progress(mut self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.checking.progress = Some(Progress(Arc::new(progress)));
        self
    }

    /// Stops the check soon after `flag` is set. A cancelled check is never verified.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.checking.cancel = Some(flag);
        self
    }
}

/// The same options, for a check after which the process ends, so that its memory need not be freed.
pub fn last_of_process(mut options: Options, is_last: bool) -> Options {
    options.checking.is_last = is_last;
    options
}
