//! The driver on an operating system: files, threads, the clock and the caps on memory.
//! **Internal**: use the crate `elfin`.
//!
//! `load` reads a [`Development`] from disk, [`check`] runs the driver on a [`Pool`], and a
//! [`Report`] has its findings with files and lines in place of spans.
//!
//! The crate `elfin` exports these types, so each of their public methods is a promise to users.
//! What only the command line and the two servers need is a free function, which it leaves out.

mod caps;
mod check;
mod development;
mod diagnostic;
mod goal;
mod load;
mod options;
mod pool;
mod proving;
mod report;
mod timings;
mod toplevel;

// What the crate `elfin` exports.
pub use check::check;
pub use development::Development;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use goal::{Goal, Hypothesis};
pub use load::{LoadError, Loader};
pub use options::Options;
pub use pool::Pool;
pub use report::{Excerpt, Report, Verdict};
pub use timings::{Phase, SlowDeclaration, Timings};
pub use toplevel::{QuestionError, Toplevel, interact};

// What it leaves out.
pub use caps::{address_space, resident_bytes, resident_cap};
pub use check::{check_and_read, for_this_worker, with_session};
pub use development::{development_of, real_paths, warnings, without_first_files};
pub use diagnostic::{locate_diagnostic, locate_unanswered};
pub use elfin_driver::{ProofStatus, SearchEvent, TraceStep, Traced};
pub use load::{EXTENSIONS, Root, SaveError, load_readable, load_root, owner, real_path, roots};
pub use options::last_of_process;
pub use pool::beside_checker;
pub use proving::{
    Assignment, Attempt, Change, Completion, ProvedFamily, UnknownTheorem, complete,
};
pub use report::report;
pub use toplevel::Search;
