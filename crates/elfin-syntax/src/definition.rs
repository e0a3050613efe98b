//! What declarations and directives are both made of: terms that are not parsed yet, and definitions.

use crate::{Name, Span};

/// A term that is not parsed yet: a non-empty range of tokens whose brackets balance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermTokens {
    /// The index of the first token in its module.
    pub first: u32,
    /// The index after the last token.
    pub end: u32,
    /// The text that the tokens cover.
    pub span: Span,
}

/// `c : A = M`, where the name may be `_` and the classifier may be left out.
#[derive(Clone, Debug)]
pub struct Definition {
    /// `c`, or `None` for `_`.
    pub name: Option<Name>,
    /// `A`
    pub classifier: Option<TermTokens>,
    /// `M`
    pub body: TermTokens,
    /// The keyword before it.
    pub kind: DefinitionKind,
}

/// The keyword before a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// None, or `%define`.
    Plain,
    /// `%abbrev`: always expanded.
    Abbreviation,
    /// `%clause`: proof search may use it.
    Clause,
}
