//! Coverage, after Schürmann and Pfenning, *A coverage checking algorithm for LF* (2003).
//!
//! A *goal* is a call with variables, and stands for all of its ground instances. It is covered if
//! it is an instance of a clause, or if one of its variables splits into cases that are all covered.
//! A case is dropped only if its equations are certain to have no solution.
//!
//! - `inputs` and `outputs` make the goals, and `freeness` is the side condition on outputs.
//! - `search` chooses what to split, with `finitary` and `contraction` where no clause guides it.
//! - `matching` compares a goal with the `heads` of clauses, and `split` finds the cases of a variable.
//! - `cases` makes one split, or covers one goal, for an editor or a prover.
//! - `tree` is what a search returns: its splits, and the clause for each case.
//! - `forced` and `constructors` save work in matching and in splitting.
//! - `missing` records what is not covered, and `stricter` why Twelf may differ.
//! - `shadowing` finds the clauses that earlier ones cover, for a lint.
//! - `inhabit` splits to find a term, for a variable of a clause that gets no value.
//!
//! The caller has made sure that the family has a `%worlds`, and that no family subordinate to it
//! is the subject of a (lazily unfolded) type-level definition. For outputs, it has also made sure
//! that every family called has a `%mode` of `+` and `-` alone, a `%worlds` and a `%total`.

mod assumptions;
mod cases;
mod constructors;
mod contraction;
mod finitary;
mod forced;
mod freeness;
mod heads;
#[cfg(feature = "test-hooks")]
mod hooks;
pub mod inhabit;
mod inputs;
mod matching;
mod missing;
mod outputs;
mod search;
mod shadowing;
mod split;
mod stricter;
mod tree;
mod variables;

pub use cases::{
    CannotSplit, cases_of, clause_cases, each_case, given_variables, heads_of, is_covered,
};
pub use forced::forced;
pub use inputs::{check_inputs, most_general_goal, needs_no_assumption};
pub use outputs::{Inversions, Outputs};
pub use shadowing::shadowed_clauses;
pub use tree::{CaseHead, Cover, Move, SplitTree};
