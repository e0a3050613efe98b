//! What can be wrong with a directive on its own, and how that is said.

use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Mode, Span};

use crate::{STRICTER, Scope};

pub enum Fault {
    NotABlock {
        constant: ConstId,
        span: Span,
    },
    /// A directive names a defined family, or one of a constraint domain.
    Unsuitable {
        family: ConstId,
        span: Span,
    },
    ArgumentCount {
        family: ConstId,
        span: Span,
        expected: usize,
        found: usize,
    },
    RepeatedVariable {
        first: Span,
        second: Span,
    },
    RepeatedFamily {
        family: ConstId,
        first: Span,
        second: Span,
    },
    NotAVariable {
        span: Span,
    },
    MisplacedUniqueMode {
        span: Span,
    },
    /// An argument occurs in the type of a later one, whose mode promises more.
    InconsistentModes {
        earlier: (Span, Mode),
        later: (Span, Mode),
    },
    UnboundInOrder {
        span: Span,
    },
    /// A mutual argument does not have exactly one variable from each call pattern.
    UnmatchedPatterns {
        span: Span,
    },
    DifferentShapes {
        output: Span,
        input: Span,
    },
    Unsafe {
        keyword: &'static str,
    },
}

fn describe_mode(mode: Mode) -> &'static str {
    match mode {
        Mode::Input => "an input (`+`)",
        Mode::Output => "an output (`-`)",
        Mode::UniqueOutput => "a unique output (`-1`)",
        Mode::Unrestricted => "unrestricted (`*`)",
    }
}

impl Fault {
    /// `whole` is the directive.
    #[cold]
    pub fn explain(self, scope: Scope<'_>, whole: Span) -> Diagnostic {
        let name = |id| scope.name(id);
        let declared = |id: ConstId| scope.names[id].span;
        let error = Diagnostic::error;
        match self {
            Self::NotABlock { constant, span } => {
                error("not-a-block", format!("`{}` is not a block", name(constant)))
                    .with_label(span, "a block is needed here")
                    .with_label(declared(constant), "declared as a constant here")
            }
            Self::Unsuitable { family, span } => error(
                "unsuitable-family",
                format!("this directive cannot be about `{}`", name(family)),
            )
            .with_label(span, "a family that is given by its clauses is needed here")
            .with_label(declared(family), "it is defined here"),
            Self::ArgumentCount { family, span, expected, found } => {
                let plural = if expected == 1 { "" } else { "s" };
                error(
                    "argument-count",
                    format!("`{}` takes {expected} explicit argument{plural}", name(family)),
                )
                .with_label(span, format!("this has {found}"))
                .with_label(declared(family), "declared here")
            }
            Self::RepeatedVariable { first, second } => {
                error("repeated-variable", "two arguments have the same name".into())
                    .with_label(second, "used again here")
                    .with_label(first, "first used here")
            }
            Self::RepeatedFamily { family, first, second } => {
                let message = format!("`{}` is given modes twice", scope.name(family));
                let diagnostic = error("repeated-family", message)
                    .with_label(second, "listed again here")
                    .with_label(first, "first listed here");
                diagnostic
                    .with_note(format!("{STRICTER}: one directive cannot list a family twice"))
            }
            Self::NotAVariable { span } => error(
                "mode-not-on-variables",
                "a full mode must apply its family to its own variables".into(),
            )
            .with_label(span, "not every argument here is one")
            .with_note("the implicit arguments need a binder and a mode as well"),
            Self::MisplacedUniqueMode { span } => {
                error("misplaced-unique-mode", "the mode `-1` belongs in `%unique`".into())
                    .with_label(span, "write `-` here")
            }
            Self::InconsistentModes { earlier, later } => error(
                "inconsistent-modes",
                "the type of an argument mentions one of a weaker mode".into(),
            )
            .with_label(earlier.0, format!("this is {}", describe_mode(earlier.1)))
            .with_label(
                later.0,
                format!("but it is in the type of this, which is {}", describe_mode(later.1)),
            ),
            Self::UnboundInOrder { span } => error(
                "malformed-order",
                "the order names a variable that no call pattern has".into(),
            )
            .with_label(span, "not an argument"),
            Self::UnmatchedPatterns { span } => {
                error("malformed-order", "this must name one argument of each call pattern".into())
                    .with_label(span, "")
                    .with_note("for two families, write a mutual argument such as `(M N)`")
            }
            Self::DifferentShapes { output, input } => {
                error("malformed-order", "the two sides of `%reduces` differ in shape".into())
                    .with_label(output, "")
                    .with_label(input, "")
            }
            Self::Unsafe { keyword } => {
                error("unsafe-directive", format!("`{keyword}` needs `--unsafe`"))
                    .with_label(whole, "this would be taken on trust")
            }
        }
    }
}
