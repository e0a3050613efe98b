//! The entry to the driver: puts it on suitable threads, and turns its findings into a report.

use crate::findings::Findings;
use crate::pool::affordable_depth;
use crate::{Development, Options, Pool, Report, driver};

/// Checks a development: reconstructs its declarations, re-checks them in the kernel, and
/// verifies its directives.
pub fn check(development: &Development, options: &Options) -> Report {
    let Some(depth) = affordable_depth() else {
        return match Pool::new(options) {
            Ok(pool) => pool.run(|| check(development, options)),
            Err(cause) => Report::new(development, Findings::default())
                .unfinished("no-threads", format!("cannot start a thread: {cause}")),
        };
    };
    let mut options = options.clone();
    options.limits.depth = options.limits.depth.min(depth);
    let report = Report::new(development, driver::run(development, &options));
    if options.is_cancelled() {
        return report.unfinished("cancelled", "the check was cancelled".into());
    }
    report
}
