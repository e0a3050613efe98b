//! What a solver records besides its holes: postponed equations, lineages, and changes to undo.

use elfin_kernel::{Closure, Hole};

use crate::{Blockers, Origin};

/// `left = right`
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Equation<'a> {
    pub left: Closure<'a>,
    pub right: Closure<'a>,
    pub origin: Origin,
}

#[derive(Clone)]
pub(crate) struct Postponed<'a> {
    pub equation: Equation<'a>,
    pub blockers: Blockers<'a>,
    /// False once it has been woken. If it is still stuck, it is postponed anew.
    pub waiting: bool,
}

/// The postponed equations that wait for one hole, the latest first.
pub(crate) type Watchers<'a> = Option<&'a Watcher<'a>>;

pub(crate) struct Watcher<'a> {
    pub equation: u32,
    pub earlier: Watchers<'a>,
}

/// The holes that a stand-in and those whose solutions it is part of have waited for, the latest
/// first, down to the hole that was inverted first. None of them is a stand-in, and none is
/// repeated. Each use of V2= trades a hole for some with a longer lineage, and so the uses end.
#[derive(Clone, Copy)]
pub(crate) struct Lineage<'a> {
    pub latest: Hole,
    pub earlier: Option<&'a Lineage<'a>>,
}

impl Lineage<'_> {
    pub fn contains(&self, hole: Hole) -> bool {
        std::iter::successors(Some(self), |it| it.earlier).any(|it| it.latest == hole)
    }
}

/// A change to something that already existed.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    Solved(Hole),
    Watched(Hole),
    Woken(u32),
    /// The hole lost variables that it could [reach](crate::ambient). Those are kept apart.
    Shortened(Hole),
}
