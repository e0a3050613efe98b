//! Splitting and inversion, by the rule that coverage has for them.

use std::ops::ControlFlow;

use elfin_kernel::Hole;
use elfin_unify::Solver;

use super::{Case, Origin};
use crate::terms::Variable;

impl<'a> Case<'a> {
    /// The number of cases of a variable, counted up to `most`. `None` if it cannot be split.
    pub fn count_cases(&mut self, hole: Hole, most: usize) -> Option<usize> {
        let mut count = 0;
        let visit = |_: &mut Solver<'a>, _| {
            count += 1;
            if count < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        self.inquiry.each_case(&mut self.solver, hole, self.goal.world, visit).ok()?;
        Some(count)
    }

    /// The cases of a variable, each with the older holes that it has solved besides.
    pub fn split(&self, hole: Hole) -> Option<Vec<(Self, Vec<Hole>)>> {
        if self.template.is_some() && self.origin(hole).call.is_none() {
            return None;
        }
        let mut solver = self.solver.fork(self.solver.arena, self.solver.fuel);
        let (term, classifier) = self.typed(Variable::Hole(hole))?;
        let (mark, older, mut cases) = (solver.mark(), solver.hole_count(), Vec::new());
        let origin = self.origin(hole);
        let visit = |solver: &mut Solver<'a>, instance| {
            let mut case = self.with_solver(solver.fork(solver.arena, solver.fuel));
            case.instances.extend(instance);
            case.given.push((term.into(), classifier.into()));
            let generation = origin.generation.saturating_add(1);
            case.origins.resize(solver.hole_count() as usize, Origin { generation, ..origin });
            let refined = solver.solved_since(mark).filter(|&it| it != hole && it.0 < older);
            cases.push((case, refined.collect::<Vec<_>>()));
            ControlFlow::Continue(())
        };
        self.inquiry.each_case(&mut solver, hole, self.goal.world, visit).ok()?;
        let is_inversion = cases.len() == 1;
        for (case, _) in cases.iter_mut().filter(|it| !is_inversion || !it.1.is_empty()) {
            case.essential.push(origin.root);
        }
        Some(cases)
    }

    /// Inversion: replaces each derivation that has only one case by that, as long as its generation
    /// is below the `depth` of its root. It stops at a variable with no case, and gives its root.
    pub fn inverted(&self, depth: &dyn Fn(Hole) -> u8) -> (Self, Option<Hole>) {
        let mut case = self.copy();
        'again: loop {
            for hole in case.holes_from(0) {
                let Origin { root, generation, .. } = case.origin(hole);
                if depth(root) == 0 || !case.is_derivation(hole) {
                    continue;
                }
                match case.count_cases(hole, 2) {
                    Some(0) => return (case, Some(root)),
                    Some(1) if generation < depth(root) => {
                        if let Some((only, _)) = case.split(hole).and_then(|mut it| it.pop()) {
                            case = only;
                            continue 'again;
                        }
                    }
                    _ => {}
                }
            }
            return (case, None);
        }
    }
}
