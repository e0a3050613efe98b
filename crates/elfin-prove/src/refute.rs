//! Counterexamples: closed inputs, the smallest first, whose outputs have an empty type.
//!
//! A type is found empty only by splitting, as coverage finds a case impossible. So it is certain:
//! a search that fails, or that meets an equation it cannot solve, refutes nothing. The empty
//! context is in all worlds, so no block plays a part.

use std::ops::ControlFlow;

use elfin_kernel::{Closure, Hole};
use elfin_totality::Inquiry;
use elfin_unify::Solver;

use crate::case::Case;
use crate::library::Cost;
use crate::prover::Prover;
use crate::search::{Moves, Search};
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// The most constructors in the inputs.
const LARGEST: Cost = 200;

/// The most splits in showing one type empty.
const SPLITS: u32 = 400;

/// The most steps for the inputs of one size, which bounds the memory.
const MOST_STEPS: u64 = 40_000_000;

impl Prover<'_> {
    /// A counterexample among the instances of `case`, as text.
    pub fn refute(&self, case: &Case<'_>, steps: u64) -> Option<String> {
        let end = self.steps() + steps;
        for size in (0..=LARGEST).filter(|_| case.instances.is_empty()) {
            let steps = end.saturating_sub(self.steps()).min(MOST_STEPS);
            let (mut found, mut is_spent) = (None, true);
            self.aside(case, steps, |case| {
                let (holes, stop) = (in_order(&case), &|| self.stops());
                let mut search = Search::new(case, Moves::Enumerate, steps, stop);
                search.find(&holes, size, &mut |search, left| {
                    found = (left == 0).then(|| refuted(&mut search.case)).flatten();
                    found.is_some()
                });
                is_spent = search.is_spent();
                Some(())
            })?;
            if found.is_some() {
                return found;
            }
            if is_spent {
                self.cut_short();
                break;
            }
        }
        None
    }
}

/// The variables of a case, each after those in its type.
fn in_order(case: &Case<'_>) -> Vec<Hole> {
    let mut holes = case.holes_from(0);
    holes.sort_by_key(|&it| case.is_derivation(it));
    holes
}

fn refuted(case: &mut Case<'_>) -> Option<String> {
    let outputs = (0..case.goal.args.len()).filter(|&it| !case.goal.is_given(it));
    let outputs: Vec<_> = outputs.map(|it| case.goal.args[it]).collect();
    let mut emptiness = Emptiness { inquiry: case.inquiry, outputs: &outputs, splits: SPLITS };
    let is_empty = emptiness.holds(&mut case.solver) && case.solver.fuel.check().is_ok();
    is_empty.then(|| write::counterexample(case))?
}

/// The claim that some terms have no ground instance.
struct Emptiness<'e, 'a> {
    inquiry: Inquiry<'a, 'a>,
    outputs: &'e [Closure<'a>],
    /// How many more splits may be made.
    splits: u32,
}

impl<'a> Emptiness<'_, 'a> {
    /// Whether some variable can be split so that the claim holds in each case.
    fn holds(&mut self, solver: &mut Solver<'a>) -> bool {
        let Some(hole) = self.most_constrained(solver).filter(|_| self.splits > 0) else {
            return false;
        };
        self.splits -= 1;
        let mut holds = true;
        let split = self.inquiry.each_case(solver, hole, &[], |solver, _| {
            holds = self.holds(solver);
            if holds { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        holds && split.is_ok()
    }

    /// The derivation with the fewest cases. Only a variable in a rigid place must have a value, and
    /// one that no type mentions is always there.
    fn most_constrained(&self, solver: &mut Solver<'a>) -> Option<Hole> {
        let outputs = self.outputs.iter().map(|&it| solver.normalize(it));
        let mut best: Option<(usize, Hole)> = None;
        for variable in variables(solver, outputs, Reach::Written) {
            let Variable::Hole(hole) = variable else { continue };
            let (mut count, most) = (0, best.map_or(usize::MAX, |it| it.0));
            if most == 0 || solver.hole_binder(hole).is_dependent() {
                continue;
            }
            let split = self.inquiry.each_case(solver, hole, &[], |_, _| {
                count += 1;
                if count < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            if split.is_ok() && count < most {
                best = Some((count, hole));
            }
        }
        best.map(|it| it.1)
    }
}
