//! Why a well-formed directive, or a new constant, cannot take effect where it stands.

use elfin_kernel::ConstId;
use elfin_syntax::{Severity, Span};

/// A directive that a family must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Needed {
    Modes,
    Unique,
    Worlds,
    Termination,
    Reduction,
    Totality,
}

/// What freezing a family forbids.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// A new constructor.
    Clause,
    /// That this family should become subordinate to it.
    Subordinate(ConstId),
    /// A second `%mode`.
    Modes,
    /// A `%worlds`.
    Worlds,
}

/// What the pass in source order finds. A `span` is where the directive names the thing at fault.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum DirectiveFault {
    /// A termination order names an argument that is no input.
    OrderOnOutput { family: ConstId, span: Span },
    /// An argument of a `%total` has the mode `*`, by the `%mode` at `modes`. `explicit` is the
    /// number of the argument, from 0, unless it is implicit.
    IndefiniteMode { family: ConstId, span: Span, explicit: Option<usize>, modes: Option<Span> },
    /// A subject lacks a directive that must come first.
    Undeclared { needed: Needed, family: ConstId, span: Span },
    /// A proof by cases depends on a type-level definition.
    DefinedFamily { definition: ConstId, span: Span },
    /// The declaration would change a family that the directive at `by` froze.
    Frozen { family: ConstId, change: Change, by: Option<Span> },
    /// It names something whose declaration failed.
    Skipped,
}

impl DirectiveFault {
    pub(crate) fn severity(self) -> Severity {
        match self {
            Self::Skipped => Severity::Unverified,
            _ => Severity::Error,
        }
    }
}
