//! What `elfin unify` does with the unification problems of a development. **Internal**: use the
//! module `unify` of the crate `elfin`.
//!
//! The driver makes sure that each problem is well formed, and hands it to [`Problems`]. A `task`
//! then gives it to the engine that the [`Settings`] name, has the kernel check the solutions of a
//! problem in LF, and puts them in words.

mod answer;
mod task;

pub use answer::{Answer, Engine, Exhibit, Language, Settings, Solution, Status};
pub use task::Problems;
