//! Signatures as logic programs. **Internal**: use the crate `elfin`.
//!
//! A type is a goal, and a constant is a clause for the family that its type ends in. [`search`]
//! looks for the objects of a type depth first, in Twelf's order, and hands every equation that
//! is more than an assignment to the [`Solver`](elfin_unify::Solver). It is one loop over
//! explicit continuations and choice points, so the depth of a proof costs no stack.
//!
//! The state of a search is a function of the choices on its current branch, its *path*. Running
//! a path again is the one mechanism behind three things:
//!
//! - **Memory.** Backtracking frees nothing in an arena. When failed branches fill most of it, the
//!   arena is emptied and the path is run again.
//! - **Proofs.** A search builds none. [`Solution::prove`] runs the path that succeeded, and
//!   builds its proof on the way.
//! - **Tabling.** A suspended goal is a path, and so is an answer that still has unknowns.
//!
//! An [`Observer`] is told of each goal and clause, by a second copy of the loop. A search always
//! takes the same steps, so one that went wrong is explained by running it again under
//! [`DeepestFailure`] or [`Repetition`], and one that went right has recorded nothing.
//!
//! A proof that `%solve` keeps goes through the kernel, so no type rests on this crate. The answers
//! to a query do, and so does their number: nothing checks those again.

mod catalog;
mod compile;
mod failure;
mod head;
mod index;
mod interpreted;
mod limits;
mod machine;
mod observer;
mod path;
mod program;
mod proof;
mod repetition;
mod scope;
mod search;
mod substitute;
mod table;
mod variant;

pub use catalog::{Catalog, Horizon};
pub use failure::{BranchGoal, DeepestDeadEnd, DeepestFailure};
pub use limits::{Growth, Limit, Limits};
pub use observer::{Event, Observer, Rule, Subgoal};
pub use repetition::{Recursion, Repetition};
pub use search::{End, Query, Solution, Strategy, search};
