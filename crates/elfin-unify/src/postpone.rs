//! Equations outside the pattern fragment: keeping them, and waking them.

use elfin_kernel::{Closure, Hole, Term};

use crate::trail::Change;
use crate::{Blockers, Clash, Origin, Outcome, Solver};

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
    equation: Equation<'a>,
    blockers: Blockers<'a>,
    /// False once it has been woken. If it is still stuck, it is postponed anew.
    pub waiting: bool,
}

/// The postponed equations that wait for one hole, the latest first.
pub(crate) type Watchers<'a> = Option<&'a Watcher<'a>>;

pub(crate) struct Watcher<'a> {
    equation: u32,
    pub earlier: Watchers<'a>,
}

impl<'a> Solver<'a> {
    /// Every equation that is still postponed, whether or not any term leads to it.
    pub fn constraints(&self) -> impl Iterator<Item = Equation<'a>> {
        self.postponed.iter().filter(|it| it.waiting).map(|it| it.equation)
    }

    /// Keeps an equation until one of `blockers` is solved.
    pub(crate) fn postpone(&mut self, equation: Equation<'a>, blockers: Blockers<'a>) {
        let number = self.postponed.len() as u32;
        self.postponed.push(Postponed { equation, blockers, waiting: true });
        for &hole in blockers.0 {
            let watcher = Watcher { equation: number, earlier: self.meta(hole).watchers };
            self.meta_mut(hole).watchers = Some(self.arena.0.alloc(watcher));
            self.trail.push(Change::Watched(hole));
        }
    }

    /// `X := solution`. Requires the holes in the solution to be marked as referenced.
    #[inline]
    pub(crate) fn assign(&mut self, hole: Hole, solution: Term<'a>) {
        self.trail.push(Change::Solved(hole));
        let meta = self.meta_mut(hole);
        meta.solution = Some(solution);
        let watchers = std::iter::successors(meta.watchers, |watcher| watcher.earlier);
        self.woken.extend(watchers.map(|watcher| watcher.equation));
    }

    /// Tries the woken equations, and sums up a call that began with `first` postponed ones.
    #[inline]
    pub(crate) fn conclude(&mut self, result: Result<(), Clash<'a>>, first: usize) -> Outcome<'a> {
        let result = if self.woken.is_empty() { result } else { self.wake(result) };
        if self.fuel.check().is_err() {
            return Outcome::Stuck(Blockers::default());
        }
        match result.map(|()| self.postponed[first..].iter().find(|it| it.waiting)) {
            Err(clash) => Outcome::Impossible(clash),
            Ok(Some(postponed)) => Outcome::Stuck(postponed.blockers),
            Ok(None) => Outcome::Solved,
        }
    }

    #[cold]
    fn wake(&mut self, mut result: Result<(), Clash<'a>>) -> Result<(), Clash<'a>> {
        while result.is_ok()
            && self.fuel.tick()
            && let Some(number) = self.woken.pop()
        {
            let postponed = &mut self.postponed[number as usize];
            if std::mem::take(&mut postponed.waiting) {
                let equation = postponed.equation;
                self.trail.push(Change::Woken(number));
                result = self.simplify(equation);
            }
        }
        self.woken.clear();
        result
    }
}
