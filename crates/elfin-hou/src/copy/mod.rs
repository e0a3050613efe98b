//! Unification as logic programming, after Miller.
//!
//! Equality and substitution are written as `copy` and `subst` clauses. A goal that needs full
//! unification is translated to one that calls them, and lies in Lλ, where proof search needs
//! pattern unification alone. Huet's choices come back as the choice of a `copy` clause.
//!
//! - `formula`: hereditary Harrop formulas.
//! - `program`: the clauses, and its part `harrop`: the translation to Lλ.
//! - `program::definite`: the same translation for a program in LF, which is searched depth first.
//! - `sequent` and `prove`: proof search, with `pattern` for unification.
//! - `ancestor`: the ancestor check, and `answer`: suspended goals as flexible-flexible pairs.
//! - `signature`: a program as LF.

mod ancestor;
mod answer;
mod formula;
mod pattern;
mod program;
mod prove;
mod sequent;
mod signature;

pub use formula::{Formula, Predicate, Variable};
pub use program::Program;
pub(crate) use prove::root;
pub use signature::signature;
pub(crate) use signature::{HarropClause, HarropProgram};
