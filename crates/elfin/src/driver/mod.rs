//! The checking pipeline, and the only place where checks meet threads.
//!
//! A [`Session`] takes files through `parse`, `resolve`, `schedule` and `constants`, which leaves
//! a signature. The directives are then verified against it, and `session` puts what every phase
//! found in source order, so that nothing depends on the number of threads.

mod constants;
mod explicit;
mod goal;
mod meta;
mod resolve;
mod schedule;
mod search;
mod session;
mod solve;
mod unify;
mod unsupported;
mod worker;

pub(crate) use session::{Session, Store};

use crate::findings::Findings;
use crate::{Development, Options};

/// Runs on a worker of a [`Pool`](crate::Pool), whose stack has room for `options.limits.depth`.
pub(crate) fn run(development: &Development, options: &Options) -> Findings {
    let store = Store::default();
    let mut session = Session::new(&store, options);
    let positions = session.add(development.sources());
    if !options.types_only {
        session.run_queries(positions.clone());
    }
    session.verify(positions.clone());
    session.pose_problems(positions.clone());
    session.note_unsupported(positions);
    if options.elaborate {
        session.print_explicit();
    }
    session.findings()
}
