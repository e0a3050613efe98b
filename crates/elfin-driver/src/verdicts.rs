//! From the failures of all phases to diagnostics, in source order.

use std::sync::atomic::Ordering;

use elfin_elab::{Failure, expose};
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic, Severity};

use crate::database::{Database, untrusting};
use crate::findings::{Findings, Log};
use crate::forgotten_dots::blame_forgotten_dots;

/// How many undeclared names get a suggestion.
pub(crate) const SUGGESTIONS: usize = 100;

/// What to tell the user of a failure at a position.
pub(crate) fn explain(
    database: &Database<'_>,
    at: DeclarationId,
    failure: Failure,
    hints: &mut usize,
) -> Vec<Diagnostic> {
    let (module, declaration) = database.declaration(at);
    match failure {
        Failure::Reported(error) if error.severity == Severity::Error => {
            let text = database.text(module.file);
            vec![expose(*error, module, declaration, text)]
        }
        _ => failure.diagnostics(database.scope(at), hints),
    }
}

/// Everything found, in source order.
pub(crate) fn conclude(database: &Database<'_>, log: Log) -> Findings {
    let Log { mut failures, mut found } = log;
    failures.sort_by_key(|&(position, _)| position);
    let failures = blame_forgotten_dots(database, failures);
    let (mut diagnostics, mut suggestions) = (Vec::new(), SUGGESTIONS);
    let mut after_modules = false;
    for (position, failure) in failures {
        if matches!(failure, Failure::Poisoned) {
            found.first_failure.get_or_insert(position);
        }
        // An unsupported directive of the module system may have declared any name.
        let excused = after_modules && matches!(failure, Failure::Undeclared(_));
        for mut diagnostic in explain(database, position, failure, &mut suggestions) {
            if excused {
                diagnostic.severity = Severity::Unverified;
            }
            if diagnostic.severity <= Severity::Unverified {
                found.first_failure.get_or_insert(position);
            }
            diagnostics.push(diagnostic);
        }
        let kind = untrusting(database.declaration(position).1);
        after_modules |= matches!(kind, DeclarationKind::Unsupported(_));
    }
    found.answers.sort_by_key(|&(span, _)| (span.file, span.start));
    found.trace.sort_by_key(|&(span, ..)| (span.file, span.start));
    let constants = database.signature.iter().count();
    let was_cancelled = database.was_cancelled.load(Ordering::Relaxed);
    Findings { diagnostics, constants, was_cancelled, ..found }
}
