//! The checking pipeline. **Internal**: use the crate `elfin`.
//!
//! It opens no file, starts no thread and reads no clock. It is given texts, and a [`Platform`]
//! that says how to run tasks, what time it is and how much stack there is.
//!
//! A [`Session`] is the one way in. It owns a [`Database`] and calls the phases in order. Each
//! phase is a function in a file of its own, which reads the database and writes to a log:
//!
//! 1. `parse` and `resolve` number the declarations and the constants.
//! 2. `schedule` sorts the declarations into waves, and `constants` turns those into a signature.
//! 3. `queries`, `meta` and `problems` verify the directives against that signature, and
//!    `session::prover` finds the proofs that `%prove` asks for.
//! 4. `verdicts` puts the log in source order, so that nothing depends on the order of the tasks.
//!
//! ```
//! use elfin_driver::{Options, Platform, Session, Store, source};
//!
//! let store = Store::default();
//! let mut session = Session::new(&store, Options::default(), Platform::bare(1 << 20));
//! let findings = session.check(&[source("nat.elf", "nat : type.  z : nat.  s : nat -> nta.")]);
//! assert_eq!(findings.constants, 2);
//! assert_eq!(findings.diagnostics[0].code, "undeclared-name");
//! ```

mod allowance;
mod answer;
mod catalog;
mod claims;
mod constants;
mod database;
mod explicit;
mod findings;
mod forgotten_dots;
mod goal;
mod kernel;
mod lacks;
mod lemmas;
mod lints;
mod meta;
mod options;
mod parameters;
mod parse;
mod patience;
mod platform;
mod problems;
mod prover_claims;
mod proving;
mod queries;
mod questions;
mod resolve;
mod schedule;
mod search;
mod session;
mod solve;
mod source;
mod theorems;
mod turns;
mod unsupported;
mod verdicts;

pub use answer::{Answer, AnswerFormat, FormattedAnswer, Solution};
pub use claims::{Claims, claims, subjects};
pub use database::{Database, Store, untrusting};
pub use elfin_totality::{Standing, Status};
pub use findings::{Constant, Findings, Phase, Theorem};
pub use goal::QueryGoal;
pub use lacks::{Lack, lacks};
pub use lemmas::{Lemma, Surroundings, lemmas, rules};
pub use options::{BYTES_PER_LEVEL, Limits, Options, Progress, Stage, Traced, stack_for_depth};
pub use parameters::{Parameters, parameters};
pub use platform::{Executor, Platform};
pub use problems::{Problem, ProblemSolver, read_direct};
pub use proving::{Allowance, Edit, Proof, ProofStatus, Request, Reservation, prove};
pub use questions::{QUESTION_SOURCE, SearchEvent, Unanswered};
pub use search::{TraceEvent, TraceStep};
pub use session::{Irreversible, Session};
pub use source::{Location, Position, Source, locate, source};
pub use turns::Turns;
