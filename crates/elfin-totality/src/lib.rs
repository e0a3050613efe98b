//! The meta-level checks of elfin: modes, subordination, worlds, termination, coverage, uniqueness
//! and totality. **Internal**: use the crate `elfin`.
//!
//! What a directive means depends on all that stands before it. Yet checking it is costly, and
//! should not wait for the others. So the work has four steps, and only the cheap ones are in order:
//!
//! 1. A [`Reader`] turns each declaration into [`Entry`]s, on any thread.
//! 2. [`Tables::new`] files the entries in source order, each with its moment, as if every
//!    directive held. It lists the checks that are due as [`Task`]s.
//! 3. A [`Worker`] runs a task on any thread, reading the tables as they stood at its directive.
//! 4. [`Tables::settle`] puts the [`Finding`]s in order, drops the errors that follow from earlier
//!    ones, and withdraws every claim that leans on a failed one.
//!
//! The crate starts no thread: the caller chooses how to run steps 1 and 3.

mod calls;
mod certificate;
mod clause;
mod coverage;
mod directive;
mod entry;
mod fault;
mod history;
mod job;
mod ledger;
mod modes;
mod program;
mod refute;
mod settle;
mod source;
mod subordination;
mod tables;
mod tabulate;
mod task;
mod termination;
mod total;
mod unique;
mod worlds;

pub use certificate::{Attempt, Certifier, Discrepancy, Standing, Status};
pub use coverage::{CaseHead, Cover, Move, SplitTree};
pub use directive::{Reader, assumption, is_meta_level};
pub use elfin_certify::Refusal;
pub use entry::Entry;
pub use ledger::Ledger;
pub use settle::{Finding, Setback, Verdicts};
pub use source::{Declarations, Source};
pub use tables::Tables;
pub use task::{Limits, Task, Worker};
