//! The meta-level checks of elfin: modes, subordination, worlds, termination, coverage, uniqueness
//! and totality. **Internal**: use the crate `elfin`.
//!
//! The crate takes elaborated directives and returns values: a [`SplitTree`], the comparisons that
//! show termination, an [`OpenGoal`], or a [`Fault`]. It reads no text and words no message.
//!
//! What a directive means depends on all that stands before it. Yet checking it is costly, and
//! should not wait for the others. So the work has four steps, and only the cheap ones are in order:
//!
//! 1. Elaboration turns each declaration into [entries](LedgerEntry), on any thread.
//! 2. [`Tables::new`] files the entries in source order, as if every directive held. It lists the
//!    checks that are due as [`Task`]s.
//! 3. A [`Worker`] runs a task on any thread, reading the tables as they stood at its directive.
//!    It hands each fault to the caller's [`Reporter`], and keeps a [`Finding`].
//! 4. [`Tables::settle`] puts the findings in order, and drops the errors that follow from earlier
//!    ones.
//!
//! The crate starts no thread: the caller chooses how to run steps 1 and 3. After step 2,
//! [`Tables::inquire`] answers single questions, such as what the cases of a goal are.
//!
//! # Trust
//!
//! A certified theorem rests on none of the checks here, only on the tables and on the parts of
//! `certificate` that state it and report its status. Every other verdict on a directive rests on
//! the checks: a theorem with no certificate, and all that is promised of a search.
//!
//! # Notation
//!
//! | | |
//! | --- | --- |
//! | `Δ` | The variables of a clause or a goal, which stand for arbitrary ground terms. |
//! | `Γ` | The parameters that are in scope. |
//! | `{x⃗:A⃗} a M⃗` | A type. As a clause, its head is `a M⃗`, and its premises are the `Aᵢ` that nothing depends on. |
//! | `W`, `worlds(a)` | A set of blocks. `Γ ∈ W` says that `Γ` is a sequence of their instances. |
//! | `a ≤ b` | Subordination: a term of the family `a` can occur in a term or a type of `b`. |

/// Whether a test has switched off this `hooks::Switch`. Outside tests, it is the literal `false`.
#[cfg(not(feature = "test-hooks"))]
macro_rules! is_off {
    ($switch:ident) => {
        false
    };
}

#[cfg(feature = "test-hooks")]
#[macro_use]
pub mod hooks;

mod cache;
mod calls;
mod certificate;
mod classifier;
mod clause;
mod coverage;
mod entry;
mod fault;
mod finding;
mod goal;
mod history;
mod inquiry;
mod instance;
mod job;
mod ledger;
mod measure;
mod modes;
mod numbers;
mod order;
mod program;
mod proposal;
mod proving;
mod refute;
mod revision;
mod schedule;
mod settle;
mod sparse;
mod subordination;
mod tables;
mod tabulate;
mod task;
mod termination;
mod total;
mod uncertified;
mod unique;
mod worker;
mod worlds;

pub use certificate::{Attempt, Certifier, Discrepancy, Standing, Status};
pub use classifier::{declaration, quantifiers, raise};
pub use clause::Quantifier;
pub use coverage::{CannotSplit, CaseHead, Cover, Move, SplitTree};
pub use elfin_certify::Survey;
pub use entry::{Block, Claim, EntryKind, LedgerEntry, Role, Statement, Subject};
pub use fault::{
    BoundOutput, Change, Checked, ClauseGoal, ClauseGoals, ClauseId, Demand, Difference,
    DirectiveFault, Fault, FaultKind, Flow, Hypotheses, Inequality, MissingCase, NearMiss, Needed,
    Part, PassingOrder, Problem, Remark, Reporter, Stricter, UnmatchedContext, WarningKind,
};
pub use finding::Finding;
pub use goal::{CoverageGoal, MetaContext, OpenGoal, Side};
pub use inquiry::Inquiry;
pub use instance::{BlockParameter, Instance};
pub use job::Limits;
pub use ledger::Ledger;
pub use measure::{Comparison, Measure};
pub use order::{Argument, Order, Reduction};
pub use proposal::Proposal;
pub use proving::TotalFamily;
pub use revision::Merits;
pub use settle::{Setback, Verdicts, Weight};
pub use subordination::{Edge, Edges};
pub use tables::Tables;
pub use task::Task;
pub use termination::Descent;
pub use worker::{Share, Worker};
