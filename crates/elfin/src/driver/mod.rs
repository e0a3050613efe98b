//! The checking pipeline, and the only place where checks meet threads.
//!
//! A [`Session`] parses files and takes them through `resolve`, `schedule` and `constants`, which
//! leaves a signature. The directives are then verified against it, and `verdicts` puts what every
//! phase found in source order, so that nothing depends on the number of threads.

mod catalog;
mod constants;
mod echo;
mod explicit;
mod forgotten_dots;
mod goal;
mod meta;
mod prompt;
mod resolve;
mod revision;
mod schedule;
mod search;
mod session;
mod solve;
mod theorems;
mod unify;
mod unsupported;
mod verdicts;
mod worker;

pub(crate) use revision::Revision;
pub use revision::Stage;
pub(crate) use session::{Session, Store};

use std::ops::Range;

use elfin_totality::Ledger;

use crate::findings::Findings;
use crate::{Development, Options, Source};

/// Runs on a worker of a [`Pool`](crate::Pool), whose stack has room for `options.limits.depth`.
pub(crate) fn run(development: &Development, options: &Options) -> Findings {
    let store = Store::default();
    let (mut session, mut ledger) = (Session::new(&store, options), Ledger::default());
    session.certifies = true;
    let findings = session.check_after(&mut ledger, development.sources());
    // Freeing it all is the longest step that one thread would do alone.
    if options.last {
        std::mem::forget((session, ledger));
        std::mem::forget(store);
    }
    findings
}

impl<'s> Session<'s> {
    /// Reads more files, and does all that the options ask for.
    pub fn check(&mut self, sources: &[Source]) -> Findings {
        self.check_after(&mut Ledger::default(), sources)
    }

    /// The same, with what `ledger` has kept of the earlier files. It gains the new ones.
    pub fn check_after(&mut self, ledger: &mut Ledger<'s>, sources: &[Source]) -> Findings {
        *self.was_cancelled.get_mut() = false;
        let positions = self.add(sources);
        self.check_directives(ledger, positions);
        if self.options.elaborate {
            self.print_explicit();
        }
        self.findings()
    }

    /// Requires the constants up to the end of `positions` to be in the signature, or to have failed.
    fn check_directives(&mut self, ledger: &mut Ledger<'s>, positions: Range<u32>) {
        if !self.options.types_only {
            self.run_queries(positions.clone());
        }
        self.verify(ledger, positions.clone());
        self.pose_problems(positions.clone());
        self.note_unsupported(positions);
    }
}
