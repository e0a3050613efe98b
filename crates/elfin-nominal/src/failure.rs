//! Why a pass gives up.

use crate::graph::{Absence, Node};
use crate::permutation::{Atom, Permutation};

/// The irreducible constraint that a problem came to.
pub(crate) enum Failure {
    /// `s ≈ π·t`, where the two differ at the top.
    Clash(Node, Permutation, Node),
    /// `X ≈ t`, where `X` is a proper part of `t`.
    Cycle,
    /// `a # a` or `a @ a`.
    Present(Atom, Absence),
    /// `a # X` or `a @ X`, which the assumptions do not give.
    NotAssumed(Atom, Absence, Node),
    /// None: the steps ran out.
    Limit,
}
