//! From what the author wrote to explicit terms, and back to text. **Internal**: use the crate
//! `elfin`.
//!
//! A declaration goes through three steps, all in one scratch arena:
//!
//! 1. A [`Sketcher`] resolves its names and infers *approximate* types, which have no indices.
//!    That fixes the shape of every free variable and omitted type.
//! 2. An [`Elaborator`] checks it exactly. It makes holes for implicit arguments and `_`, and
//!    hands equations to the simplifier.
//! 3. [`Abstraction`] turns the free variables and unsolved holes into implicit quantifiers, and
//!    writes the result to the store.
//!
//! A [`Reconstruction`] runs the three for the usual kinds of declaration. The kernel checks every
//! result. Only `strict` is trusted, and only by theorems and queries: they take a definition that
//! it has passed to be injective.

mod abstraction;
mod alternatives;
mod annotate;
mod approx;
mod assumptions;
mod blame;
mod context;
mod declare;
mod discarded;
mod disguise;
mod domains;
mod exact;
mod failure;
mod fault;
mod names;
mod omitted;
mod print;
mod problem;
mod scope;
mod sketch;
mod strict;
mod suggest;

pub use abstraction::{Abstraction, Circular, Unknown};
pub use annotate::{Annotation, Passage, Subject};
pub use assumptions::Reading;
pub use declare::{Explicit, Intent, Reconstruction};
pub use disguise::{expose, unseen_in};
pub use exact::{Elaborator, FreeVariable, Unknowns};
pub use failure::{Failure, limit_reached};
pub use names::{Entry, NamePreference, Names};
pub use print::{ExplicitNames, Printer, Style, Unprintable};
pub use problem::Posed;
pub use scope::Scope;
pub use sketch::{Sketch, SketchedBinder, SketchedClassifier, Sketcher};
