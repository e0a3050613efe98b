//! How the diagnostics of some declarations are told, once it is known how far each one counts.

use elfin_elab::{Failure, Rejection, Source};
use elfin_syntax::{DeclarationId, Diagnostic, Severity};
use elfin_totality::Weight;

/// The failures of the directives that did not elaborate, and then those of the checks, each with
/// its position.
pub fn failures(
    source: Source<'_>,
    rejections: Vec<Rejection>,
    reports: Vec<(DeclarationId, Diagnostic, Weight)>,
) -> Vec<(DeclarationId, Failure)> {
    let mut failures = Vec::new();
    for Rejection { position, trusted, failure } in rejections {
        if trusted {
            let warnings =
                failure.diagnostics(source.scope_at(position), &mut 0).into_iter().map(forgiven);
            failures.extend(warnings.map(|it| (position, it.into())));
        } else if failure.severity().is_some() {
            failures.push((position, failure));
        }
    }
    let weigh = |(position, diagnostic, weight)| match weight {
        Weight::Full => (position, diagnostic),
        Weight::Doubtful => (position, doubtful(diagnostic)),
        Weight::Trusted => (position, forgiven(diagnostic)),
    };
    let mut weighed: Vec<_> = reports.into_iter().map(weigh).collect();
    // Two checks of one directive may stumble over the same thing, such as a limit.
    weighed.dedup_by(|next, last| next.1 == last.1);
    failures.extend(weighed.into_iter().map(|(position, it)| (position, it.into())));
    failures
}

/// What an error becomes when its cause may be something that was not verified.
fn doubtful(diagnostic: Diagnostic) -> Diagnostic {
    let message = format!("not verified: {}", diagnostic.message);
    Diagnostic {
        severity: Severity::Unverified,
        code: "unverified-dependency",
        message,
        ..diagnostic
    }
    .with_note(
        "an earlier directive about the same family was not verified, which may be the cause",
    )
}

/// What an error becomes under `%trustme`.
fn forgiven(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }.with_note("`%trustme` lets this pass")
}
