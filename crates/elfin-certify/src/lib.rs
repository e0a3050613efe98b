//! The trusted checker of theorems. **Internal**: use the crate `elfin`.
//!
//! With the kernel and its theory, this is what a user must read to believe a [`Certified`]
//! statement. Whether that is the statement that a `%total` meant rests on the caller. The crate has
//! no I/O and no `unsafe`, and shares only the kernel with the checks whose results it confirms. The
//! book's chapter on certificates gives the same rules on paper, and argues that they are sound.
//!
//! A [`Statement`] is built from a family, its modes and its worlds. Its [`Certificate`] is a
//! total functional program: it splits variables, calls lemmas, and returns a derivation. Each
//! [`Step`] turns a [`Goal`] into the goals that remain.
//!
//! A goal stands for all of its *instances*: a context `Γ` of the statement's worlds, and a value
//! in `Γ` for each variable, such that the goal's equations and bounds hold. A rule is sound if
//! each instance of its goal is settled by the rule, or extends to an instance of a remaining goal.
//!
//! | module | job |
//! | --- | --- |
//! | `statement`, `meaning`, `certificate` | What is proved, and the language of proofs. |
//! | `basis`, `subordination`, `constructors` | What the rules know of the final signature. |
//! | `context`, `scope` | The variables of a goal, and terms under binders. |
//! | `unify` | Equations: a naive pattern unifier that keeps what it cannot solve. |
//! | `height` | The well-founded order on terms. |
//! | `theorem` with its parts, `worlds` | The rules. |
//! | `library` | The acyclic order of theorems, which alone makes a [`Certified`]. |

mod basis;
mod certificate;
mod constructors;
mod context;
mod height;
mod library;
mod meaning;
mod refusal;
mod scope;
mod statement;
mod subordination;
mod theorem;
mod unify;
mod worlds;

pub use basis::{Basis, Block, Survey};
pub use certificate::{
    Call, Callee, Case, Certificate, Instantiation, Lemma, Pattern, Proof, Step, Subsumption,
};
pub use context::{ABSENT, Context, Instance};
pub use library::{Certified, Library};
pub use meaning::Given;
pub use refusal::{Refusal, Verdict};
pub use scope::Telescope;
pub use statement::{Claim, Comparison, Group, Member, Relation, Role, Statement};
pub use subordination::Rank;
pub use theorem::{Conditional, Goal, Theorem};
