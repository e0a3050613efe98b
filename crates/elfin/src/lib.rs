//! A checker for the logical framework LF that takes Twelf's files unchanged.
//!
//! Load a [`Development`], [`check`] it under some [`Options`], and read the [`Report`].

mod check;
mod development;
mod diagnostic;
mod driver;
mod findings;
mod load;
mod options;
mod pool;
mod report;
mod source;
mod timings;

pub use check::check;
pub use development::Development;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use load::{LoadError, Loader};
pub use options::{Limits, Options};
pub use pool::Pool;
pub use report::{Constant, Excerpt, Report, Verdict};
pub use source::{Location, Position, Source};
pub use timings::{Phase, SlowDeclaration, Timings};
