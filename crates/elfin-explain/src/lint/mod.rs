//! Lints: warnings about what checks, and is probably not what its author meant.

mod lone;

use elfin_elab::Source;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Span};

use crate::clause::describe_clause;
use crate::order::LISTED;
pub use lone::lone_variables;

/// The warning for a clause whose inputs are all covered by the `earlier` ones.
pub fn unreachable_clause(source: Source<'_>, clause: ConstId, earlier: &[ConstId]) -> Diagnostic {
    let message = format!("{} can never apply", describe_clause(source.scope, clause));
    let label = match earlier {
        [_] => "this earlier clause takes all of its inputs",
        _ => "this earlier clause takes some of its inputs",
    };
    let mut warning = Diagnostic::warning("unreachable-clause", message)
        .with_label(source.declaration_span(clause), "the proof does not need it");
    for &other in earlier.iter().take(LISTED) {
        warning = warning.with_label(source.declaration_span(other), label);
    }
    warning.with_note("remove it, or make the earlier clauses more special")
}

/// The warning for a lemma that is named at `span`, in its `%worlds`, and in no `%total`.
pub fn unclaimed_lemma(source: Source<'_>, family: ConstId, span: Span) -> Diagnostic {
    let message = format!("no `%total` claims `{}`", source.scope.name(family));
    Diagnostic::warning("unclaimed-lemma", message)
        .with_label(span, "it has `%worlds`, as a lemma does")
        .with_note("without a `%total`, nothing checks that its clauses are a proof")
}
