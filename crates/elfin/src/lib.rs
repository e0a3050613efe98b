//! A checker for the logical framework LF that takes Twelf's files unchanged.
//!
//! Load a [`Development`], [`check`] it under some [`Options`], and read the [`Report`].
//!
//! ```
//! use elfin::{Development, Options, Verdict};
//!
//! let text = "
//!     nat : type.
//!     le : nat -> nat -> type.
//!     refl : le N N.
//! ";
//! // `Development::load("sources.cfg")` reads files instead.
//! let development = Development::from_text("nat.elf", text)?;
//! let report = elfin::check(&development, &Options::new().elaborate(true));
//! assert_eq!(report.verdict(), Verdict::Verified);
//!
//! let refl = &report.elaborated()[2];
//! assert_eq!((refl.name(), refl.implicit()), ("refl", 1));
//! assert_eq!(refl.classifier(), "{N:nat} le N N");
//!
//! let development = Development::from_text("zero.elf", "z : nat.")?;
//! let report = elfin::check(&development, &Options::new());
//! assert_eq!(report.verdict(), Verdict::Errors);
//! let place = report.diagnostics()[0].labels()[0].location();
//! assert_eq!(place.to_string(), "zero.elf:1:5");
//! # Ok::<(), elfin::LoadError>(())
//! ```

mod answer;
mod caps;
mod check;
mod development;
mod diagnostic;
mod driver;
#[doc(hidden)]
pub mod editor;
mod findings;
mod load;
mod options;
mod pool;
mod report;
mod source;
#[doc(hidden)]
pub mod stepwise;
mod timings;
mod toplevel;
pub mod unify;

pub use answer::Answer;
pub use check::check;
pub use development::Development;
pub use diagnostic::{Diagnostic, Label, Severity};
#[doc(hidden)]
pub use load::Root;
pub use load::{LoadError, Loader};
pub use options::{Limits, Options};
pub use pool::Pool;
pub use report::{Constant, Excerpt, Report, Verdict};
pub use source::{Location, Position, Source};
pub use timings::{Phase, SlowDeclaration, Timings};
pub use toplevel::{QuestionError, Toplevel, interact};
