//! The checking pipeline.

use elfin_syntax::{Diagnostic, Severity};

use crate::findings::Findings;
use crate::{Development, Options};

/// Runs on a worker of a [`Pool`](crate::Pool), whose stack has room for `options.limits.depth`.
pub(crate) fn run(development: &Development, options: &Options) -> Findings {
    options.report_progress(0, development.sources().len());
    let Options { types_only, allow_unsafe, elaborate, answers, timings, .. } = options;
    let _unused = (types_only, allow_unsafe, elaborate, answers, timings);
    let unverified = Diagnostic {
        severity: Severity::Unverified,
        code: "unsupported",
        message: "not verified: this build has no checking pipeline".into(),
        labels: Vec::new(),
        notes: Vec::new(),
    };
    Findings { diagnostics: vec![unverified], ..Findings::default() }
}
