//! The prover: it finds the clauses that a `%total` lacks, or a counterexample. **Internal**: use
//! the crate `elfin`.
//!
//! Nothing here is trusted. A clause is proposed as text, and counts only once the ordinary check
//! accepts it.
//!
//! The unit of work is a *case* `Δ ⊢ a M⃗ X⃗`: for all values of the variables `Δ`, there are to be
//! outputs `X⃗` for the inputs `M⃗`. The moves are those of a proof on paper:
//!
//! | file | move |
//! | --- | --- |
//! | `search` | Build the outputs from what is at hand, from constructors, and from the outputs of lemmas. |
//! | `search/forward` | Call a lemma, or the induction hypothesis, on what is at hand, and gain its outputs. |
//! | `leaf` | Invert the variables that have one case, and close what is left by those two. |
//! | `tree` | Split a variable, and prove each of its cases. |
//! | `helper` | Split the output of a call, which takes a new lemma. |
//! | `fill` | Find the outputs that a written clause leaves open. |
//! | `assumption` | Find what a block must assume for the case of its parameter. |
//! | `refute` | Find closed inputs that certainly have no outputs. |
//!
//! A development has thousands of lemmas and its proofs are shallow, so the choice of lemma matters
//! more than depth. `library` gives each a *cost*, and every search tries the cheapest proofs first.
//! `write` turns a proof into text, and reads that back before it is proposed.
//!
//! An attempt is bounded by steps and starts no thread, so it always gives the same result.

mod assumption;
mod case;
mod fill;
mod gap;
mod helper;
mod leaf;
mod lemma;
mod library;
mod plan;
mod prover;
mod refute;
mod relevance;
mod search;
mod spelling;
mod template;
mod terms;
mod theorem;
mod tree;
mod write;

pub use gap::{Gap, Outcome, unfinished_clauses};
pub use library::Advice;
pub use plan::{Assumption, Clause, Fill, Helper, Plan};
pub use prover::{Effort, Strategy};
pub use theorem::{Development, Theorem};
