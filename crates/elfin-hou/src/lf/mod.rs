//! The bridge between the checker's dependently typed terms and the engines' simply typed ones.
//!
//! A problem goes one way by [`Erasure`], which keeps every term whole, implicit arguments and all,
//! and drops only the indices of types. So each solution in LF is a solution of the erased problem,
//! and "no solution" carries over. The converse fails, since a solution may get an index wrong. On
//! the way back, [`Erasure::realize`] therefore checks its types, which may also fix more of it.

mod erase;
pub mod harrop;
mod realize;

pub use erase::{Erasure, Inexpressible, TypedEquation};
pub use realize::{Realized, Rejection};
