//! The pattern constraint simplifier of Dowek, Hardin, Kirchner and Pfenning. **Internal**: use
//! the crate `elfin`.
//!
//! Reconstruction, coverage and proof search all hand their equations to one [`Solver`]. It works
//! on the kernel's terms and closures, in which it gives meaning to four kinds of head:
//!
//! - A *hole* is a metavariable `Δ ⊢ X : P`, lowered to an atomic type. `X[s]` is the hole applied
//!   to one argument for each variable of `Δ`. Its solution mentions no other parameter, but
//!   for the ambient ones within its [`Reach`].
//! - A *parameter* is a bound variable whose binder has been opened.
//! - A *local variable* is the same, but lasts only for one traversal. See [`Depth`].
//! - A *free variable* is a rigid unknown, in every hole's scope like a constant. Two of them
//!   are never equal.
//!
//! Terms are η-long, except that a variable may stand bare as an argument of a hole.
//!
//! The report's rules are complete for patterns alone. Outside that fragment the solver takes what
//! the rigid part of an equation tells, and keeps the rest for later. It answers
//! [`Outcome::Impossible`] only when that is certain. Where a caller holds holes rigid, or lets it
//! guess at a [`Symmetry`], a clash is only an [`Outcome::Mismatch`]. The checks of `elfin-totality`
//! and the answers to queries trust this crate. The kernel and `elfin-certify` do not.
//!
//! It always terminates: an equation is tried again only after a hole is solved, and the holes that
//! this makes have fewer arguments (pruning) or a longer lineage (V2=), which is bounded. The
//! solvers of `%use` make holes of their own, and for them the bound is the fuel.

mod ambient;
mod annotated;
mod around;
mod eta;
mod invert;
mod local;
mod lower;
mod modulo;
mod normalize;
mod occurs;
mod outcome;
mod pattern;
mod postpone;
mod prune;
mod reach;
mod rename;
mod rule;
mod seal;
mod simplify;
mod solver;
mod state;
mod stored;
mod strict;
mod trace;
mod trail;
mod whnf;
mod written;

pub use annotated::{Admitted, AnnotatedSignature, Candidate, Definition, Unfolding};
pub use eta::contract;
pub use local::Depth;
pub use lower::{Context, PiDomains, Telescope, eta_expand};
pub use outcome::{Blockers, Cause, Clash, Origin, Outcome};
pub use pattern::{BoundVariable, PatternSubst};
pub use reach::Reach;
pub use rule::{Rule, Step};
pub use solver::{Solver, Symmetry, Variable};
pub use state::Equation;
pub use stored::StoredTerms;
pub use strict::{NotStrict, strict_occurrences};
pub use trail::Mark;
pub use whnf::Evaluator;
pub use written::{are_distinct_locals, as_index, constructor, is_injective};
