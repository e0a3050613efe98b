//! What comes of an equation.

use elfin_kernel::{Closure, Hole, Param};

/// The answer to an equation, and to those that it woke.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub enum Outcome<'a> {
    /// The sides are now equal, by a most general unifier.
    Solved,
    /// No instance makes the sides equal. Coverage relies on this being certain.
    Impossible(Clash<'a>),
    /// The sides differ, but the solver did not consider every instance: it held some holes rigid,
    /// or it was told to ignore [`Symmetry`](crate::Symmetry).
    Mismatch(Clash<'a>),
    /// Outside the pattern fragment until one of these holes is solved. There is none if the fuel
    /// ran out.
    Stuck(Blockers<'a>),
}

impl<'a> Outcome<'a> {
    /// Whether the equation is certain to have no solution.
    #[inline]
    pub fn is_impossible(&self) -> bool {
        matches!(self, Self::Impossible(_))
    }

    /// Why the solver gave the equation up, whether or not that is certain.
    #[inline]
    pub fn clash(self) -> Option<Clash<'a>> {
        match self {
            Self::Impossible(clash) | Self::Mismatch(clash) => Some(clash),
            Self::Solved | Self::Stuck(_) => None,
        }
    }

    /// Whether there is a [`Self::clash`]. That is enough to end a search, but refutes nothing.
    #[inline]
    pub fn has_failed(self) -> bool {
        self.clash().is_some()
    }
}

/// What one rule makes of an equation with a hole at the head.
#[must_use]
pub(crate) enum Attempt<'a> {
    Solved,
    Failed(Cause),
    Stuck(Blockers<'a>),
    /// A hole in the equation was solved on the way, so it must be looked at again.
    Changed,
}

/// The holes that an equation waits for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blockers<'a>(pub &'a [Hole]);

/// The caller's number for the place and the reason that an equation came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin(pub u32);

/// The innermost parts of an equation that cannot be made equal.
#[derive(Clone, Copy, Debug)]
pub struct Clash<'a> {
    /// The part of the left side.
    pub left: Closure<'a>,
    /// The part of the right side.
    pub right: Closure<'a>,
    /// Why they differ.
    pub cause: Cause,
    /// The equation that they are parts of, which may be an earlier one that was woken.
    pub origin: Origin,
}

/// Why two terms have no common instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Their rigid heads differ.
    Heads,
    /// The hole would have to contain itself.
    Occurs(Hole),
    /// The hole would have to mention a parameter outside its scope.
    Escapes(Hole, Param),
}
