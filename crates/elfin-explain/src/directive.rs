//! The words for a directive that cannot take effect.

use elfin_kernel::ConstId;
use elfin_print::Scope;
use elfin_syntax::{Diagnostic, Span};
use elfin_totality::{Change, DirectiveFault, Needed};

/// The start of an error that says that `family` lacks a directive.
pub fn lacks(needed: Needed, family: &str) -> Diagnostic {
    let (code, directive) = match needed {
        Needed::Modes => ("missing-mode", "`%mode`"),
        Needed::Unique => ("missing-unique", "`%unique`"),
        Needed::Worlds => ("missing-worlds", "`%worlds`"),
        Needed::Termination => ("missing-termination", "`%terminates` or `%total`"),
        Needed::Reduction => ("missing-reduces", "`%reduces`"),
        Needed::Totality => ("missing-total", "`%total`"),
    };
    Diagnostic::error(code, format!("`{family}` has no {directive}"))
}

pub fn describe_argument(explicit: Option<usize>) -> String {
    explicit.map_or("an implicit argument".into(), |number| format!("argument {}", number + 1))
}

pub fn defined_family(scope: Scope<'_>, definition: ConstId, span: Span) -> Diagnostic {
    let message = format!("`{}` is a defined type family", scope.name(definition));
    Diagnostic::error("defined-family", message)
        .with_label(span, "this depends on it, or on what it stands for")
        .with_label(scope.names[definition].span, "write `%abbrev` before this")
}

/// `whole` is the directive, or the declaration that was being added.
pub fn explain(fault: DirectiveFault, scope: Scope<'_>, whole: Span) -> Diagnostic {
    let name = |id| scope.name(id);
    let declared = |id: ConstId| scope.names[id].span;
    let error = Diagnostic::error;
    match fault {
        DirectiveFault::OrderOnOutput { family, span } => error(
            "order-not-on-input",
            format!("this argument of `{}` is not an input", name(family)),
        )
        .with_label(span, "a termination order compares inputs (`+`) only"),
        DirectiveFault::IndefiniteMode { family, span, explicit, modes } => {
            let argument = describe_argument(explicit);
            error("indefinite-mode", format!("{argument} of `{}` has the mode `*`", name(family)))
                .with_label(span, "totality needs each argument to be an input or an output")
                .with_label(declared(family), "declared here")
                .with_label(modes.unwrap_or(span), "with these modes")
        }
        DirectiveFault::Undeclared { needed, family, span } => {
            lacks(needed, name(family)).with_label(span, "it needs one before this directive")
        }
        DirectiveFault::DefinedFamily { definition, span } => {
            defined_family(scope, definition, span)
        }
        DirectiveFault::Frozen { family, change, by } => frozen(scope, family, change, whole, by),
        DirectiveFault::Skipped => Diagnostic::unverified(
            "unverified-dependency",
            "not verified: this names a declaration that failed",
        )
        .with_label(whole, ""),
    }
}

fn frozen(
    scope: Scope<'_>,
    family: ConstId,
    change: Change,
    whole: Span,
    by: Option<Span>,
) -> Diagnostic {
    let name = scope.name(family);
    let (what, remedy): (String, String) = match change {
        Change::Clause => {
            ("this adds a constant to it".into(), "move the constant before that".into())
        }
        Change::Modes => {
            ("this changes its modes".into(), "declare a second family for the other modes".into())
        }
        Change::Worlds => {
            ("this declares its worlds".into(), "declare its worlds once, before that".into())
        }
        Change::Subordinate(lower) => {
            let lower = scope.name(lower);
            let what = format!("this lets terms of `{lower}` occur in terms of `{name}`");
            (what, format!("declare `%subord ({lower} {name}).` before that"))
        }
    };
    let mut diagnostic =
        Diagnostic::error("frozen-family", format!("`{name}` is frozen")).with_label(whole, what);
    if let Some(span) = by {
        diagnostic = diagnostic.with_label(span, "it was frozen here");
    }
    diagnostic
        .with_note("`%worlds`, `%terminates`, `%reduces` and `%freeze` freeze a family and all that it depends on")
        .with_note(remedy)
}
