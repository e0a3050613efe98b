//! The simply typed λ-calculus, in de Bruijn notation, with constants and metavariables.
//!
//! Terms are always β-normal. A metavariable stands for a closed term, so putting its value in
//! needs no shifting. Indices count from 1, as in the papers.

mod long;
mod print;
mod substitute;
mod term;
mod types;

pub(crate) use substitute::Image;
pub use term::{Constant, Head, Meta, Normal, Term};
pub use types::{Context, Type};
