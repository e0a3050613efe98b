//! The tables of the [ambient](crate::ambient) variables, and of the holes that reach them.

use std::collections::BinaryHeap;

use elfin_kernel::{Hole, Local, Param};

/// An ambient variable and all those outside it, or none.
///
/// The variables and holes of one equation are in one context, and there an inner variable is a
/// later parameter. So a reach is the number after that of its innermost parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach(u32);

impl Reach {
    /// No variable.
    pub const NONE: Self = Self(0);

    /// As far as the ambient variable `param`.
    pub(crate) fn to(param: Param) -> Self {
        Self(param.0 + 1)
    }

    fn innermost(self) -> Option<Param> {
        self.0.checked_sub(1).map(Param)
    }
}

/// A binder of the term that the caller is making.
#[derive(Clone, Copy)]
struct Place {
    /// Its level in that term.
    level: Local,
    /// If it is ambient, the ambient variables outside it.
    outside: Option<Reach>,
}

/// All that a solver knows of ambient variables. It stays empty unless there are some.
#[derive(Clone, Default)]
pub(crate) struct Ambient {
    /// By parameter.
    places: Vec<Option<Place>>,
    /// By hole: what it may mention or, once it is solved, at least what its solution does.
    reaches: Vec<Reach>,
    /// Each unsolved hole below `listed` that has a reach, with that reach or an earlier one.
    pub unsolved: BinaryHeap<(Reach, Hole)>,
    pub listed: u32,
}

impl Ambient {
    /// Whether no hole has ever had a reach.
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.reaches.is_empty()
    }

    #[inline]
    pub fn reach(&self, hole: Hole) -> Reach {
        self.reaches.get(hole.0 as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set_reach(&mut self, hole: Hole, reach: Reach) {
        if reach != self.reach(hole) {
            self.reaches.resize(self.reaches.len().max(hole.0 as usize + 1), Reach::NONE);
            self.reaches[hole.0 as usize] = reach;
        }
    }

    /// Forgets the holes from `count` on.
    #[inline]
    pub fn truncate(&mut self, count: u32) {
        self.reaches.truncate(count as usize);
    }

    /// Whether `param` is an ambient variable within `reach`.
    #[inline]
    pub fn is_within(&self, param: Param, reach: Reach) -> bool {
        param.0 < reach.0 && self.outside(param).is_some()
    }

    /// Notes the binder of `param`. It is ambient if it has the ambient variables `outside` it.
    pub fn insert(&mut self, param: Param, level: Local, outside: Option<Reach>) {
        self.places.resize(self.places.len().max(param.0 as usize + 1), None);
        self.places[param.0 as usize] = Some(Place { level, outside });
    }

    /// The level of the binder of `param`, if the caller has placed it.
    pub fn level(&self, param: Param) -> Option<Local> {
        Some(self.place(param)?.level)
    }

    fn place(&self, param: Param) -> Option<Place> {
        *self.places.get(param.0 as usize)?
    }

    fn outside(&self, param: Param) -> Option<Reach> {
        self.place(param)?.outside
    }

    /// The variables within `far` and not within `near`, from the outside.
    pub fn between(&self, near: Reach, far: Reach) -> Vec<Param> {
        let outwards = std::iter::successors(far.innermost(), |&it| self.outside(it)?.innermost());
        let mut params: Vec<_> = outwards.take_while(|&it| Reach::to(it) > near).collect();
        params.reverse();
        params
    }
}
