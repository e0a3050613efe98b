//! Solving the `%unify`, `%lambda-sigma`, `%lambda-se` and `%nominal` problems of a development.
//!
//! A [`check`](crate::check) only makes sure that problems are well formed, unless its options
//! have [`Settings`]. Then the report has an [`Answer`] to each.
//!
//! ```
//! use elfin::unify::{Engine, Settings};
//! use elfin::{Development, Options};
//!
//! let text = "i : type.  a : i.  %unify {F : i -> i} (F a = a).";
//! let mut settings = Settings::default();
//! settings.engine = Engine::Huet;
//! let development = Development::from_text("problem.elf", text)?;
//! let report = elfin::check(&development, &Options::new().unify(settings));
//!
//! let values = report.problems()[0].solutions.iter().map(|solution| &solution.bindings[0].1);
//! assert!(values.eq(["[x:i] a", "[x:i] x"]));
//! # Ok::<(), elfin::LoadError>(())
//! ```

pub use elfin_problems::{Answer, Engine, Exhibit, Language, Settings, Solution, Status};
