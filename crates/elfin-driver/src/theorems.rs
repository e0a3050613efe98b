//! What the checker of certificates made of each theorem, in words.

use elfin_elab::limit_reached;
use elfin_syntax::{Diagnostic, Span};
use elfin_totality::{Discrepancy, Refusal};

/// The error for a certificate that was refused although the other checks passed.
pub(super) fn refused(discrepancy: Discrepancy, name: &str, span: Span) -> Diagnostic {
    if let Some(limit) = discrepancy.limit() {
        return limit_reached(limit, span);
    }
    let reason = match discrepancy.refusal {
        Refusal::Statement | Refusal::Domain => "its statement is not well formed",
        Refusal::Malformed => "a step does not apply to its goal",
        Refusal::Typing(_) => "the kernel refused one of its terms",
        Refusal::OpenGoal => "a case is left open",
        Refusal::OtherInputs => "a clause is used for inputs that it does not match",
        Refusal::Subordination => "an assumption breaks subordination",
        Refusal::Worlds => "a call is outside the worlds of its lemma",
        Refusal::Measure => "a recursive call is not on a smaller argument",
        Refusal::Conclusion => "what it claims does not follow in one case",
        Refusal::Unproved => "it calls a lemma that is not proved before it",
    };
    Diagnostic::error("internal-error", format!("the certificate of `{name}` was refused"))
        .with_label(span, reason)
        .with_note(
            "the other checks passed, so this is a bug in elfin, and the claim is not verified",
        )
}
