//! What can be wrong with the text of a problem, and the one place where that is put in words.

use elfin_syntax::{Diagnostic, Span};

use super::{Language, Unreadable};
use crate::explicit::system::show_context;
use crate::lambda::{Context, Type};

pub(super) enum Fault<'f, 'a> {
    Expected(&'static str),
    ExpectedContext,
    UntypedAbstraction,
    /// A number that must lie between these two.
    OutOfRange(u32, u32),
    /// An operator that the problem's calculus lacks.
    Foreign(Language),
    SubstitutionAsTerm,
    TermAsSubstitution,
    Undeclared(&'f str),
    Redeclared(&'f str),
    /// An index or an operator that needs this many entries in the context.
    ShortContext(u32, Context<'a>),
    NotAFunction(Type<'a>),
    Mismatch {
        expected: Type<'a>,
        found: Type<'a>,
    },
    /// An unknown in one context, with the context and the place of its first occurrence.
    TwoContexts(&'f str, Context<'a>, Context<'a>, Span),
}

impl Fault<'_, '_> {
    pub(super) fn at(self, span: Span) -> Unreadable {
        let syntax = |message: &str, label: &str| {
            Diagnostic::error("calculus-syntax", message).with_label(span, label)
        };
        let typing = |message: &str, label: &str| {
            Diagnostic::error("calculus-type", message).with_label(span, label)
        };
        Unreadable::Error(Box::new(match self {
            Self::Expected(what) => syntax(&format!("expected {what}"), "here"),
            Self::ExpectedContext => syntax("expected a context, and `|-` after it", "here")
                .with_note(
                    "a problem starts with the types of its indices, as in `(A -> B · A · nil) |-`",
                ),
            Self::UntypedAbstraction => syntax("this abstraction has no type", "expected `_`")
                .with_note("write `λ_A.a`, or `λ_(A -> B).a`"),
            Self::OutOfRange(least, most) => {
                syntax("this number is out of range", &format!("expected {least} to {most}"))
            }
            Self::Foreign(Language::LambdaSigma) => {
                syntax("λσ has no such operator", "this is λs_e")
                    .with_note("λσ has closures `a[s]`; `σ` and `φ` belong in a `%lambda-se`")
            }
            Self::Foreign(Language::LambdaSe) => syntax("λs_e has no substitutions", "this is λσ")
                .with_note("λs_e has `a σ^i b` and `φ^i_k a`; `a[s]` belongs in a `%lambda-sigma`"),
            Self::SubstitutionAsTerm => syntax("expected a term", "this is a substitution")
                .with_note("a substitution is applied to a term as in `a[s]`"),
            Self::TermAsSubstitution => syntax("expected a substitution", "this is a term")
                .with_note("a list of terms ends in `id` or a shift, as in `2·1·↑^3`"),
            Self::Undeclared(name) => {
                typing(&format!("`{name}` is not declared"), "not an unknown").with_note(format!(
                    "declare an unknown after `|-`, as `{{{name} : A}}`; a constant is an index"
                ))
            }
            Self::Redeclared(name) => typing(&format!("`{name}` is declared twice"), "again here"),
            Self::ShortContext(needed, context) => typing(
                "the context is too short",
                &format!("this needs a context of length {needed}"),
            )
            .with_note(format!("here it is {}", show_context(context))),
            Self::NotAFunction(ty) => {
                typing("only a function takes an argument", &format!("this has the type {ty}"))
            }
            Self::Mismatch { expected, found } => {
                typing("the types differ", &format!("expected {expected}, found {found}"))
            }
            Self::TwoContexts(name, here, first, earlier) => typing(
                &format!("`{name}` stands in two contexts"),
                &format!("here in {}", show_context(here)),
            )
            .with_label(earlier, format!("here in {}", show_context(first)))
            .with_note(
                "an unknown has one context: under a binder, lift it by `X[↑]` or `φ^2_0 X`",
            ),
        }))
    }
}
