//! Equations outside the pattern fragment: keeping them, and waking them.

use elfin_kernel::{Hole, Term};

use crate::solver::push;
use crate::state::{Change, Postponed, Watcher};
use crate::{Blockers, Clash, Equation, Outcome, Solver};

impl<'a> Solver<'a> {
    /// Every equation that is still postponed, whether or not any term leads to it.
    pub fn constraints(&self) -> impl Iterator<Item = Equation<'a>> {
        self.postponed.iter().filter(|it| it.waiting).map(|it| it.equation)
    }

    /// How many equations [`Self::constraints`] looks through.
    pub fn postponed_count(&self) -> usize {
        self.postponed.len()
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
        push(&mut self.trail, Change::Solved(hole));
        self.meta_mut(hole).solution = Some(solution);
        self.woken.extend(self.watchers(hole));
    }

    /// Tries the woken equations, and sums up a call that began with `first` postponed ones.
    #[inline]
    pub(crate) fn conclude(&mut self, result: Result<(), Clash<'a>>, first: usize) -> Outcome<'a> {
        let result = if self.woken.is_empty() { result } else { self.wake(result) };
        if self.fuel.check().is_err() {
            return Outcome::Stuck(Blockers::default());
        }
        match result.map(|()| self.postponed[first..].iter().find(|it| it.waiting)) {
            Err(clash) if self.is_complete() => Outcome::Impossible(clash),
            Err(clash) => Outcome::Mismatch(clash),
            Ok(Some(postponed)) => Outcome::Stuck(postponed.blockers),
            Ok(None) => Outcome::Solved,
        }
    }

    #[cold]
    fn wake(&mut self, mut result: Result<(), Clash<'a>>) -> Result<(), Clash<'a>> {
        let mut open_goals = Vec::new();
        while result.is_ok() && self.fuel.tick() {
            result = match self.woken.pop().map(|number| self.retire(number)) {
                Some(Some(goal)) if self.is_goal(goal) => self.pursue(goal, &mut open_goals),
                Some(Some(equation)) => self.simplify(equation),
                Some(None) => continue,
                None if open_goals.is_empty() => break,
                None => self.reconcile(&mut open_goals),
            };
        }
        self.woken.clear();
        result
    }

    /// Takes an equation off the list, unless it is off already.
    pub(crate) fn retire(&mut self, number: u32) -> Option<Equation<'a>> {
        let postponed = &mut self.postponed[number as usize];
        std::mem::take(&mut postponed.waiting).then(|| {
            self.trail.push(Change::Woken(number));
            postponed.equation
        })
    }

    /// The numbers of the equations that have waited for `hole`.
    #[inline]
    pub(crate) fn watchers(&self, hole: Hole) -> impl Iterator<Item = u32> + use<'a> {
        let watchers = std::iter::successors(self.meta(hole).watchers, |watcher| watcher.earlier);
        watchers.map(|watcher| watcher.equation)
    }
}
