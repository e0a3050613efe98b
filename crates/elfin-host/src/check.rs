//! Puts the driver on suitable threads, and turns its findings into a report.

use std::io;

use elfin_driver::{Database, Findings, Platform, Session, Store};
use elfin_problems::Problems;

use crate::caps::under_caps;
use crate::pool::{affordable_depth, platform};
use crate::{Development, Options, Pool, Report, report};

/// Checks a development: reconstructs its declarations, re-checks them in the kernel, and
/// verifies its directives.
pub fn check(development: &Development, options: &Options) -> Report {
    let run = || {
        let (store, (checking, platform)) = (Store::default(), for_this_worker(options));
        let checking = elfin_driver::Options { certifies: true, ..checking };
        let mut session = Session::new(&store, checking, platform);
        let report = check_in(&mut session, development, options);
        // Freeing it all is the longest step that one thread would do alone.
        options.checking.discard(session);
        options.checking.discard(store);
        report
    };
    on_worker(options, run).unwrap_or_else(|cause| {
        Report::new(development, development.sources(), Default::default())
            .unfinished("no-threads", format!("cannot start a thread: {cause}"))
    })
}

/// Checks a development in a session that is empty.
pub(crate) fn check_in(
    session: &mut Session<'_>,
    development: &Development,
    options: &Options,
) -> Report {
    let Some(mut problems) = options.unify.map(Problems::new) else {
        let findings = session.check(development.sources());
        return report(development, session.database(), findings);
    };
    let findings = session.check_and_solve(development.sources(), &mut problems);
    report(development, session.database(), findings).with_problems(problems)
}

/// Lets `work` have an empty session, on a worker of a pool. This fails only if the system refuses
/// to start one.
pub fn with_session<T: Send>(
    options: &Options,
    work: impl FnOnce(Session<'_>) -> T + Send,
) -> io::Result<T> {
    on_worker(options, || {
        let (options, platform) = for_this_worker(options);
        work(Session::new(&Store::default(), options, platform))
    })
}

/// Checks a development, certificates included, and lets `read` see the signature and the findings.
/// This fails only if the system refuses to start a thread.
pub fn check_and_read<T: Send>(
    development: &Development,
    options: &Options,
    read: impl FnOnce(&Database<'_>, &Findings) -> T + Send,
) -> io::Result<(Report, T)> {
    let mut options = options.clone();
    options.checking.certifies = true;
    with_session(&options, |mut session| {
        let findings = session.check(development.sources());
        let result = read(session.database(), &findings);
        (report(development, session.database(), findings), result)
    })
}

/// Does `work` on a worker of this thread's pool, or else of a new one.
fn on_worker<T: Send>(options: &Options, work: impl FnOnce() -> T + Send) -> io::Result<T> {
    if affordable_depth().is_some() { Ok(work()) } else { Ok(Pool::new(options)?.run(work)) }
}

/// What the driver needs to run on this thread's [`Pool`], within the caps on memory.
pub fn for_this_worker(options: &Options) -> (elfin_driver::Options, Platform) {
    let limits = under_caps(options.checking.limits);
    (elfin_driver::Options { limits, ..options.checking.clone() }, platform())
}
