//! The concrete syntax of Twelf: text to tokens to declarations, and terms on demand.
//!
//! This crate is internal to elfin, and its interface may change in any release.

mod declaration;
mod diagnostic;
mod directive;
mod expr;
mod span;
mod symbol;
mod token;

pub use declaration::{Declaration, DeclarationKind, Definition, DefinitionKind, TermTokens};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use directive::{
    Block, CallPattern, ContextSchema, FlatBinder, Mode, ModeDeclaration, ModeForm, NamePreference,
    Order, OrderKind, Prove, Query, Reduces, Relation, Solve, Termination, Theorem, UnifyProblem,
    Worlds,
};
pub use expr::{Assoc, Binder, Case, Expr, ExprKind, Fixity};
pub use span::{FileId, Span};
pub use symbol::{Interner, Name, Symbol};
pub use token::{Directive, LexicalError, Token, TokenKind};
