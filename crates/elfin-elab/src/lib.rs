//! From what the author wrote to explicit terms. **Internal**: use the crate `elfin`.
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
//! A [`Reconstruction`] runs the three for the usual kinds of declaration, after it has tried the
//! short way of `eager`, which is faster. The kernel checks every result, the types of blocks among
//! them. So nothing here is trusted to make well-typed terms. It is trusted to make the terms, and
//! to read the directives, that the author meant.
//!
//! A [`Reader`] then elaborates the meta-level directives, for `elfin-totality` to check.

mod abstraction;
mod alternatives;
mod approx;
mod assumptions;
mod blame;
mod context;
mod declare;
mod directive;
mod discarded;
mod disguise;
mod domains;
mod eager;
mod exact;
mod failure;
mod job;
mod occurrences;
mod parts;
mod problem;
mod reopen;
mod resolve;
mod resolver;
mod sketch;
mod source;
mod suggest;

pub use abstraction::{Abstraction, Circular, Destination, RecentTerms, Unknown};
pub use assumptions::Reading;
pub use declare::{Explicit, Intent};
pub use directive::{Reader, Rejection, assumption, is_meta_level};
pub use disguise::{expose, unseen_in};
pub use domains::use_domain;
pub use elfin_print::{
    Declared, ExplicitNames, NamePreference, Names, Printer, Scope, Style, Unprintable,
};
pub use exact::annotate::{Annotation, Subject};
pub use exact::wanted::Wanted;
pub use exact::{Elaborator, FreeVariable, Unknowns};
pub use failure::{Failure, STRICTER, limit_reached, refused};
pub use job::Reconstruction;
pub use occurrences::declared_names;
pub use parts::{Parts, TermGroup};
pub use problem::Posed;
pub use reopen::{Blank, Reopened};
pub use resolve::Resolve;
pub use resolver::{Occurrence, Target};
pub use sketch::{Sketch, SketchedBinder, SketchedClassifier, Sketcher};
pub use source::{Declarations, Source};
