//! What can be wrong with the text of a directive, and the one place where that is put in words.

use elfin_syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault<'src> {
    Stray(&'src str),
    MalformedAbstraction,
    MalformedSwapping,
    MalformedNew,
    ExpectedAtomName,
    ExpectedConstraint,
    ExpectedTerm,
    ExpectedRelation,
    /// Holds the place of the parenthesis that is still open.
    Unclosed(Span),
    NotAFunction,
    CapitalAtom(&'src str),
    UndeclaredAtom(&'src str),
    SubjectNotAnAtom,
    CompoundAssumption,
}

impl Fault<'_> {
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        const CONSTRAINTS: &str = "a constraint is `(s = t)`, `(s <= t)`, `(a # t)` or `(a @ t)`";
        let syntax = |message: &str, label: &str| {
            Diagnostic::error("nominal-syntax", message).with_label(span, label)
        };
        let atom = |message: &str, label: &str| {
            Diagnostic::error("not-an-atom", message).with_label(span, label)
        };
        match self {
            Self::Stray(text) => {
                let text = text.replace(char::is_control, "\u{fffd}");
                syntax(&format!("unexpected `{text}`"), "not part of a nominal term")
            }
            Self::MalformedAbstraction => syntax("malformed abstraction", "expected `[a]`")
                .with_note("an abstraction binds one atom, and has no type"),
            Self::MalformedSwapping => syntax("malformed swapping", "expected `{a b}`")
                .with_note("`{a b} t` exchanges the atoms `a` and `b` in `t`"),
            Self::MalformedNew => syntax("`%new` has no atom", "expected `%new a`"),
            Self::ExpectedAtomName => syntax("expected the name of an atom", "here"),
            Self::ExpectedConstraint => {
                syntax("expected a constraint", "expected `(`").with_note(CONSTRAINTS)
            }
            Self::ExpectedTerm => syntax("expected a term", "here"),
            Self::ExpectedRelation => syntax("expected `=`, `<=`, `#` or `@`", "here")
                .with_note(format!("{CONSTRAINTS}, with spaces around the relation")),
            Self::Unclosed(open) => {
                syntax("expected `)`", "here").with_label(open, "to close this")
            }
            Self::NotAFunction => syntax("only a function symbol takes arguments", "an argument")
                .with_note("atoms and unknowns are not applied; a tuple is written `(s, t)`"),
            Self::CapitalAtom(name) => {
                atom(&format!("`{name}` cannot be an atom"), "a capital starts an unknown")
            }
            Self::UndeclaredAtom(name) => atom(&format!("`{name}` is not an atom"), "not declared")
                .with_note(format!("declare it before the problem: `%atoms {name}.`")),
            Self::SubjectNotAnAtom => atom("only an atom can be fresh or local", "not an atom"),
            Self::CompoundAssumption => syntax("this cannot be assumed", "before `|-`")
                .with_note("an assumption is `(a # X)` or `(a @ X)`, for an unknown `X`"),
        }
    }
}
