//! Equations that are left only in a part of a declaration that is not kept.

use bumpalo::Bump;
use elfin_hou::lf::Erasure;
use elfin_hou::{Equality, Store};
use elfin_kernel::Term;

use crate::Elaborator;
use crate::abstraction::{Abstraction, Unknown};
use crate::alternatives::BUDGET;

/// How many solutions are tried.
const TRIED: usize = 4;

impl<'a> Elaborator<'a> {
    /// Solves the equations that are left, if that takes no unknown of `classifier` or `body`. They
    /// are then about a part that is discarded, such as an ascription, and any solution will do.
    #[inline]
    pub(crate) fn settle_discarded(&mut self, classifier: Term<'a>, body: Option<Term<'a>>) {
        if self.solver.constraints().next().is_some() {
            let mut abstraction = Abstraction::new(&mut self.solver, self.job.arena);
            if body.into_iter().chain([classifier]).all(|it| abstraction.collect(it.into()).is_ok())
            {
                let kept: Vec<_> = abstraction.unknowns().collect();
                self.solve_apart_from(&kept);
            }
        }
    }

    #[cold]
    fn solve_apart_from(&mut self, kept: &[Unknown]) {
        let own = self.spare_fuel();
        let bump = Bump::new();
        let store = Store::new(&bump, BUDGET);
        let mut erasure = Erasure::new(&store, Equality::BetaEta);
        if let Ok((problem, search)) = self.start_search(&store, &mut erasure) {
            for solution in search.take(TRIED) {
                let mark = self.solver.mark();
                if erasure.realize(&mut self.solver, problem, &solution).is_ok()
                    && self.solver.constraints().next().is_none()
                    && self.solver.solved_since(mark).all(|it| !kept.contains(&Unknown::Hole(it)))
                {
                    break;
                }
                self.solver.undo(mark);
            }
        }
        self.solver.fuel = own;
    }
}
