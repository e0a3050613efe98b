//! The entry to the driver: puts it on suitable threads, and turns its findings into a report.

use std::io;

use crate::findings::Findings;
use crate::pool::affordable_depth;
use crate::{Development, Options, Pool, Report, driver};

/// Checks a development: reconstructs its declarations, re-checks them in the kernel, and
/// verifies its directives.
pub fn check(development: &Development, options: &Options) -> Report {
    let run = |options: &Options| report(development, driver::run(development, options), options);
    on_worker(options, run).unwrap_or_else(|cause| {
        Report::new(development, Findings::default())
            .unfinished("no-threads", format!("cannot start a thread: {cause}"))
    })
}

/// Does `work` on a worker of a pool, with the depth limit that its stack has room for.
pub(crate) fn on_worker<T: Send>(
    options: &Options,
    work: impl FnOnce(&Options) -> T + Send,
) -> io::Result<T> {
    let limited = || work(&affordable(options));
    if affordable_depth().is_some() { Ok(limited()) } else { Ok(Pool::new(options)?.run(limited)) }
}

/// `options`, with the limits that this thread's stack and the caps on memory have room for.
pub(crate) fn affordable(options: &Options) -> Options {
    let mut limits = options.limits.under_caps();
    limits.depth = limits.depth.min(affordable_depth().unwrap_or(0));
    options.clone().limits(limits)
}

pub(crate) fn report(development: &Development, findings: Findings, options: &Options) -> Report {
    let was_cancelled = findings.was_cancelled || options.is_cancelled();
    let report = Report::new(development, findings);
    if was_cancelled {
        return report.unfinished("cancelled", "the check was cancelled".into());
    }
    report
}
