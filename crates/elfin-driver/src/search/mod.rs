//! A search in words: its trace, why it failed, and what repeats in it.

mod explanation;
mod goal_text;
mod trace;

pub(crate) use explanation::Rerun;
pub(crate) use goal_text::GoalText;
pub(crate) use trace::{Listener, Tracer};
pub use trace::{TraceEvent, TraceStep};
