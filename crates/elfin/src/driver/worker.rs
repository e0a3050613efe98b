//! What one piece of work on one thread is given: scratch space, fuel and a clock.

use std::time::{Duration, Instant};

use elfin_elab::Reconstruction;
use elfin_kernel::{Arena, Budget, Fuel};
use elfin_syntax::DeclarationKind;

use super::Session;
use crate::pool::BYTES_PER_LEVEL;

/// The stack that a job may take before its terms nest at all.
const BASE_BYTES: usize = 64 << 10;

/// Scratch space above this size is given back, and not kept for the next job.
const KEPT_BYTES: usize = 64 << 20;

impl Session<'_> {
    /// The bound on one job.
    pub fn budget(&self) -> Budget {
        let limits = self.options.limits;
        let stack_bytes = (limits.depth as usize).saturating_mul(BYTES_PER_LEVEL);
        Budget { steps: limits.steps, stack_bytes: stack_bytes.saturating_add(BASE_BYTES) }
    }

    /// The most bytes in one printed term.
    pub fn width(&self) -> usize {
        usize::try_from(self.options.limits.size).unwrap_or(usize::MAX)
    }

    /// Does `work` for the declaration at a position, with empty scratch space and full fuel.
    ///
    /// `work` must neither start another job nor use the thread pool.
    #[inline]
    pub fn job<T>(&self, position: u32, work: impl FnOnce(Reconstruction<'_>) -> T) -> T {
        let mut scratch = self.store.scratch.get_or_default().borrow_mut();
        let (module, declaration) = self.declaration(position);
        let (scope, fuel) = (self.scope(position), &Fuel::new(self.budget()));
        let arena = Arena(&scratch);
        let result = work(Reconstruction { scope, module, span: declaration.span, arena, fuel });
        scratch.reset();
        if scratch.chunk_capacity() > KEPT_BYTES {
            *scratch = bumpalo::Bump::new();
        }
        result
    }

    /// Does `work`, and times it if the options ask for that.
    #[inline]
    pub fn timed<T>(&self, work: impl FnOnce() -> T) -> (T, Option<Duration>) {
        let start = self.options.timings.then(Instant::now);
        (work(), start.map(|start| start.elapsed()))
    }

    /// Keeps the time that the declaration at a position took.
    pub fn record_time(&mut self, position: u32, time: Duration) {
        let (_, declaration) = self.declaration(position);
        let name = match (&declaration.kind, declaration.kind.directive()) {
            (DeclarationKind::Definition(_), _) | (_, None) => {
                let id = self.first_constant(position);
                self.scope(position).name(id)
            }
            (_, Some(directive)) => directive.keyword(),
        };
        let entry = (declaration.span, name.to_owned(), time);
        self.found.declaration_times.push(entry);
    }
}
