//! Kernel terms in the names and notation of a development. **Internal**: use the crate `elfin`.
//!
//! A [`Printer`] takes a kernel term to a *surface term*, the term as an author would write it: it
//! leaves out implicit arguments, names the variables, and places operators and parentheses. A
//! [`Surface`] is that term as a tree, and its [`Token`]s are a document, in which each name still
//! says what it refers to. Plain text is the tokens one after another.
//!
//! - `names`, `scope`: what each name means at each point. Reconstruction reads the same table, so
//!   what is printed in a scope reads back in it.
//! - `printer`: the entry points, and fitting a term to a width.
//! - `printer::layout`, `printer::naming`: the forms and parentheses of a surface term, and its names.
//! - `surface`: the tree and its tokens.
//! - `printer::explicit`: constants with nothing left out, for `elfin elaborate`. Whoever believes
//!   that output trusts this crate, and the reduction that it takes from `elfin-unify`.
//!
//! A closed term needs only a scope. A term with holes or free variables also needs the solver
//! that made them.

mod names;
mod printer;
mod scope;
mod surface;

pub use names::{Declared, NamePreference, Names, builtin_fixity};
pub use printer::{ExplicitNames, Printer, Style, Unprintable};
pub use scope::Scope;
pub use surface::{Form, Subterm, Surface, Token};
