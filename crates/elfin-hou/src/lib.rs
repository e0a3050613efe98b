//! Full higher-order unification. **Internal**: use the crate `elfin`.
//!
//! The checker solves only patterns. Here are the algorithms that go further, each on the terms of
//! its own paper, and written to be read beside it rather than to be fast.
//!
//! - [`lambda`]: simply typed λ-terms, in which a [`Problem`] is put and a [`Solution`] given.
//! - `huet`: SIMPL and MATCH.
//! - [`explicit`]: the λσ- and λs_e-calculi, unification in each, and the rules for patterns.
//! - [`copy`]: unification as proof search in Lλ.
//! - `occurs`: the rigid occurs check, which `huet` and `explicit` share.
//! - [`search`](Search): the fair walk of the tree that an engine's rules span, and its [`Tree`].
//! - [`lf`]: the bridge from the dependently typed terms of the checker, and back.
//!
//! Everything is made in one [`Store`], which also bounds the work: a function that could run long
//! or deep returns [`Fueled`].

mod algorithm;
pub mod copy;
pub mod explicit;
mod huet;
pub mod lambda;
pub mod lf;
mod list;
mod log;
mod node;
mod occurs;
mod problem;
mod search;
mod store;
mod tree;

pub use algorithm::Algorithm;
pub use list::List;
pub use problem::{Equality, Equation, Problem, Solution, Written};
pub use search::{Ending, Search};
pub use store::{Fueled, Name, Store};
pub use tree::{Detail, Dropped, Tree};
