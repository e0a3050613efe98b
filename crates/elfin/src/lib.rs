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

// This list is the public library. The crates behind it are internal, and so is whatever else
// they export. A public method of a type that is named here is part of the library too.

pub mod unify;

pub use elfin_driver::{Answer, Constant, Limits, Location, Position, Source, Status, Theorem};
pub use elfin_host::{
    Development, Diagnostic, Excerpt, Goal, Hypothesis, Label, LoadError, Loader, Options, Phase,
    Pool, QuestionError, Report, Severity, SlowDeclaration, Timings, Toplevel, Verdict, check,
    interact,
};
