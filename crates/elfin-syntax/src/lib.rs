//! The concrete syntax of Twelf: text to tokens to declarations, and terms on demand.
//!
//! A file goes through three steps that need no other file, so files are parsed in parallel:
//! `lexer` makes tokens, `split` cuts them into declarations, and `grammar` parses each. Terms stay
//! ranges of tokens until the fixities in scope are known; then `precedence` builds their trees.
//!
//! ```
//! use elfin_syntax::{ExprKind, FileId, Fixity, Interner, parse_module};
//!
//! let interner = Interner::new();
//! let module = parse_module(FileId(0), "s : nat -> nat.", &interner);
//! let classifier = module.declarations[0].kind.terms()[0];
//! let arena = bumpalo::Bump::new();
//! let term = module.parse_term(classifier, &|_| Fixity::Nonfix, &arena).unwrap();
//! assert!(matches!(term.kind, ExprKind::Arrow { .. }));
//! ```
//!
//! This crate is internal to elfin, and its interface may change in any release.

mod comment;
mod cuts;
mod declaration;
mod definition;
mod diagnostic;
mod directive;
mod error;
mod expr;
mod grammar;
mod lexer;
mod module;
mod position;
mod precedence;
mod seams;
mod span;
mod split;
mod symbol;
mod token;

pub use comment::Comments;
pub use declaration::{Declaration, DeclarationKind};
pub use definition::{Definition, DefinitionKind, TermTokens};
pub use diagnostic::{Diagnostic, Goal, Hypothesis, Insertion, Label, Severity};
pub use directive::{
    Block, CallPattern, ContextSchema, FlatBinder, Mode, ModeDeclaration, ModeForm, NamePreference,
    Order, OrderKind, Prove, Query, Reduces, Relation, Solve, Termination, Theorem, UnifyProblem,
    Worlds,
};
pub use expr::{Assoc, Binder, Case, Expr, ExprKind, Fixity};
pub use lexer::{is_blank, is_identifier, is_word_character};
pub use module::{Module, parse_module, parse_query};
pub use position::DeclarationId;
pub use seams::Seam;
pub use span::{FileId, Span};
pub use symbol::{Interner, Name, Symbol};
pub use token::{Comment, Directive, LexicalError, Token, TokenKind};
