//! Going back to an earlier state, for searches that try one alternative after another.

use elfin_kernel::Hole;

use crate::Solver;
use crate::state::Change;

/// A state that the solver can return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    changes: u32,
    holes: u32,
    params: u32,
    frees: u32,
    postponed: u32,
}

impl Solver<'_> {
    /// The present state.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            changes: self.trail.len() as u32,
            holes: self.holes.len() as u32,
            params: self.params.len() as u32,
            frees: self.frees.len() as u32,
            postponed: self.postponed.len() as u32,
        }
    }

    /// Returns to `mark`. The holes and variables made since then are gone, and their numbers are
    /// used again, so no term that mentions one may be kept. The arena does not shrink.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.changes as usize..).rev() {
            match change {
                Change::Solved(hole) => self.holes[hole.0 as usize].solution = None,
                Change::Watched(hole) => {
                    let watchers = &mut self.holes[hole.0 as usize].watchers;
                    *watchers = watchers.and_then(|watcher| watcher.earlier);
                }
                Change::Shortened(hole) => {
                    let (reach, meta) = self.shortened.pop().expect("it was kept with the change");
                    self.ambient.set_reach(hole, reach);
                    self.holes[hole.0 as usize] = meta;
                }
                Change::Woken(number) => self.postponed[number as usize].waiting = true,
            }
        }
        self.holes.truncate(mark.holes as usize);
        self.ambient.truncate(mark.holes);
        self.params.truncate(mark.params as usize);
        self.frees.truncate(mark.frees as usize);
        self.postponed.truncate(mark.postponed as usize);
    }

    /// The holes that have been solved since `mark`, in that order.
    pub fn solved_since(&self, mark: Mark) -> impl Iterator<Item = Hole> {
        self.trail[mark.changes as usize..].iter().filter_map(|change| match change {
            Change::Solved(hole) => Some(*hole),
            _ => None,
        })
    }
}
