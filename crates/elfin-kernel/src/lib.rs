//! The trusted kernel of elfin. **Internal**: use the crate `elfin`.
//!
//! This is what a user must read to believe that a signature without `%use` is well typed. It has
//! no rule for metavariables, no I/O, no `unsafe` and no dependency on the rest of elfin.
//!
//! - [`term`](Term): β-normal terms in spine form, with de Bruijn indices, in an [`Arena`].
//! - [`closure`](Closure): explicit substitutions, pushed into a term only on demand.
//! - [`convert`](Conversion): equality up to β, η and the unfolding of definitions.
//! - `check`: the typing rules of LF, which alone can make a [`Checked`] declaration.
//! - [`signature`](Signature): the constants, which accepts nothing but a [`Checked`].
//! - [`theory`](Theory): the literals and equations of `%use`, for a signature that has them.
//! - [`fuel`](Fuel): the bound on time and stack that every traversal is under.
//! - [`sharing`](Sharing): the memory that keeps work on a graph from being work on its tree.

mod arena;
mod closure;
mod fuel;
mod sharing;
mod signature;
mod term;

pub use arena::Arena;
pub use closure::{Closure, Spine, Subst, View};
pub use fuel::{Budget, Exhausted, Fuel};
pub use sharing::{Identity, Sharing};
pub use signature::check::{Checked, Declaration, Refusal, Typing};
pub use signature::convert::{Conversion, Variable};
pub use signature::theory::{Extended, Theory};
pub use signature::{Constant, Signature, Sort};
pub use term::{
    Binder, ConstId, Free, Head, Hole, Index, Literal, Local, Name, Param, Projection, Shape, Term,
};
