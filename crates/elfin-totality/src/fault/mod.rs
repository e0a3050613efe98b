//! What can be wrong with a directive, and how that is said. What can be wrong with one clause is
//! in `problem`, and coverage has its own reports.

mod problem;
mod stricter;

use elfin_elab::Scope;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Mode, Severity, Span};

pub use problem::{Flow, Inequality, Problem, Stray};
pub use stricter::Stricter;

/// A part of the declaration of a clause or a block.
#[derive(Clone, Copy)]
pub struct Place {
    pub declaration: ConstId,
    pub span: Span,
}

/// A declaration that a family must have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Needed {
    Modes,
    Unique,
    Worlds,
    Termination,
    Reduction,
    Totality,
}

/// What freezing a family forbids.
#[derive(Clone, Copy)]
pub enum Change {
    Clause,
    Subordinate(ConstId),
    Modes,
    Worlds,
}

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
    OrderOnOutput {
        family: ConstId,
        span: Span,
    },
    /// `explicit` is the number of the argument, from 0, unless it is implicit.
    IndefiniteMode {
        family: ConstId,
        span: Span,
        explicit: Option<usize>,
        modes: Option<Span>,
    },
    Undeclared {
        needed: Needed,
        family: ConstId,
        span: Span,
    },
    DefinedFamily {
        definition: ConstId,
        span: Span,
    },
    Frozen {
        family: ConstId,
        change: Change,
        by: Option<Span>,
    },
    Unsafe {
        keyword: &'static str,
    },
    Prover,
    /// It names something whose declaration failed under `%trustme`.
    Skipped,
    Overlap {
        family: ConstId,
        clauses: [Place; 2],
        inputs: Vec<String>,
    },
    Within(Place, Box<Problem>),
}

impl Needed {
    /// The start of an error that says that `family` lacks this.
    fn lacked_by(self, family: &str) -> Diagnostic {
        let (code, directive) = match self {
            Self::Modes => ("missing-mode", "`%mode`"),
            Self::Unique => ("missing-unique", "`%unique`"),
            Self::Worlds => ("missing-worlds", "`%worlds`"),
            Self::Termination => ("missing-termination", "`%terminates` or `%total`"),
            Self::Reduction => ("missing-reduces", "`%reduces`"),
            Self::Totality => ("missing-total", "`%total`"),
        };
        Diagnostic::error(code, format!("`{family}` has no {directive}"))
    }
}

/// A clause or a block, in a sentence. An anonymous clause goes by its family.
fn describe_clause(scope: Scope<'_>, clause: ConstId) -> String {
    match (scope.name(clause), scope.signature.get(clause)) {
        ("-" | "_", Some(constant)) => format!("this clause of `{}`", scope.name(constant.family)),
        (name, _) => format!("`{name}`"),
    }
}

fn describe_argument(explicit: Option<usize>) -> String {
    explicit.map_or("an implicit argument".into(), |number| format!("argument {}", number + 1))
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
    /// `whole` is the directive, or the declaration that was being added.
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
                Stricter::RepeatedFamily.note(diagnostic)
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
            Self::OrderOnOutput { family, span } => error(
                "order-not-on-input",
                format!("this argument of `{}` is not an input", name(family)),
            )
            .with_label(span, "a termination order compares inputs (`+`) only"),
            Self::IndefiniteMode { family, span, explicit, modes } => {
                let argument = describe_argument(explicit);
                error(
                    "indefinite-mode",
                    format!("{argument} of `{}` has the mode `*`", name(family)),
                )
                .with_label(span, "totality needs each argument to be an input or an output")
                .with_label(declared(family), "declared here")
                .with_label(modes.unwrap_or(span), "with these modes")
            }
            Self::Undeclared { needed, family, span } => needed
                .lacked_by(name(family))
                .with_label(span, "it needs one before this directive"),
            Self::DefinedFamily { definition, span } => {
                problem::defined_family(scope, definition, span)
            }
            Self::Frozen { family, change, by } => frozen(scope, family, change, whole, by),
            Self::Unsafe { keyword } => {
                error("unsafe-directive", format!("`{keyword}` needs `--unsafe`"))
                    .with_label(whole, "this would be taken on trust")
            }
            Self::Prover => Diagnostic::unverified(
                "unsupported-prover",
                "not verified: elfin does not support `%prove` or `%establish`",
            )
            .with_label(whole, "")
            .with_note("write the proof as clauses, and verify it with `%total`"),
            Self::Skipped => Diagnostic::unverified(
                "unverified-dependency",
                "not verified: this names a declaration that failed",
            )
            .with_label(whole, ""),
            Self::Overlap { family, clauses: [first, second], inputs } => {
                let both = match [first, second].map(|it| name(it.declaration)) {
                    ["-" | "_", "-" | "_"] => format!("two clauses of `{}`", name(family)),
                    ["-" | "_", named] | [named, "-" | "_"] => {
                        format!("`{named}` and a clause of `{}`", name(family))
                    }
                    [one, other] => format!("`{one}` and `{other}`"),
                };
                let message = format!("{both} may apply to the same inputs");
                let note =
                    (!inputs.is_empty()).then(|| format!("both match: {}", inputs.join(", ")));
                let mut diagnostic = error("overlapping-clauses", message)
                    .with_label(whole, format!("`{}` is claimed unique here", name(family)))
                    .with_label(first.span, "")
                    .with_label(second.span, "");
                diagnostic.notes.extend(note);
                diagnostic
            }
            Self::Within(place, problem) => problem.explain(scope, place, whole),
        }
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

/// What an error becomes when its cause may be something that was not verified.
pub fn leaning(diagnostic: Diagnostic) -> Diagnostic {
    if diagnostic.severity != Severity::Error {
        return diagnostic;
    }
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

/// What an error in a `%clause` becomes where every claim stays true of derivations.
pub fn of_search_only(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, code: "search-differs", ..diagnostic }.with_note(
        "a `%clause` adds no derivation, so the directive stays true of those, but a query that \
         uses the clause may not keep to it",
    )
}

/// What an error becomes under `%trustme`.
pub fn forgiven(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }.with_note("`%trustme` lets this pass")
}
