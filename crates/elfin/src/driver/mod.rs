//! The checking pipeline, and the only place where checks meet threads.
//!
//! A [`Session`] takes files through `parse`, `resolve`, `schedule` and `constants`, which leaves
//! a signature. The directives are then verified against it, and `session` puts what every phase
//! found in source order, so that nothing depends on the number of threads.

mod constants;
mod echo;
mod explicit;
mod goal;
mod meta;
mod prompt;
mod resolve;
mod revision;
mod schedule;
mod search;
mod session;
mod solve;
mod unify;
mod unsupported;
mod worker;

pub(crate) use revision::Revision;
pub use revision::Stage;
pub(crate) use session::{Session, Store};

use crate::findings::Findings;
use crate::{Development, Options, Source};

/// Runs on a worker of a [`Pool`](crate::Pool), whose stack has room for `options.limits.depth`.
pub(crate) fn run(development: &Development, options: &Options) -> Findings {
    Session::new(&Store::default(), options).check(development.sources())
}

impl Session<'_> {
    /// Reads more files, and does all that the options ask for.
    pub fn check(&mut self, sources: &[Source]) -> Findings {
        let positions = self.add(sources);
        if !self.options.types_only {
            self.run_queries(positions.clone());
        }
        self.verify(positions.clone());
        self.pose_problems(positions.clone());
        self.note_unsupported(positions);
        if self.options.elaborate {
            self.print_explicit();
        }
        self.findings()
    }
}
