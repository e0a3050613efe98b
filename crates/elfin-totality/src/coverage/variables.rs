//! The variables of a goal, in the order in which they first occur.

use elfin_kernel::{Closure, Head, Hole, Shape, Spine, View};
use elfin_unify::{Depth, Solver};

use super::forced::{Positions, forced};
use crate::instance::{LABELS, parameter_place};
use crate::job::Job;

/// The arguments of a constant that a traversal passes over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Skip {
    Nothing,
    /// The [`forced`] ones, which only repeat what stands further left.
    Forced,
    /// Those that the author does not write.
    Implicit,
    /// The `some` variables that a parameter of a block carries, and all that a hole or an operator
    /// may discard. The variables in the types of a context need not have values, so a case may
    /// conclude something from one only where it stands rigidly in a ground term.
    Context,
}

impl Skip {
    /// The arguments of `head` to pass over.
    #[inline]
    pub fn of(self, job: &Job<'_>, head: Head) -> Positions {
        match (self, head) {
            (Self::Forced, _) => forced(job, head),
            (Self::Implicit, Head::Const(id)) => {
                Positions::first(job.signature.get(id).map_or(0, |it| it.implicit as usize))
            }
            _ => Positions::default(),
        }
    }
}

/// Lists the unsolved holes of terms. It is kept from one listing to the next for its memory.
#[derive(Default)]
pub struct Variables {
    /// For each hole, the last round that met it.
    met: Vec<u32>,
    round: u32,
    found: Vec<Hole>,
}

impl Variables {
    /// The unsolved holes in `terms`, each once, by first occurrence.
    pub fn list<'a>(
        &mut self,
        job: &Job<'a>,
        solver: &Solver<'a>,
        terms: impl IntoIterator<Item = Closure<'a>>,
        skip: Skip,
    ) -> &[Hole] {
        self.round += 1;
        self.met.resize(self.met.len().max(solver.hole_count().next_multiple_of(64) as usize), 0);
        self.found.clear();
        self.found.reserve(self.met.len());
        terms.into_iter().for_each(|term| self.visit(job, solver, term, skip));
        &self.found
    }

    /// Whether the last listing met `hole`, solved or not.
    pub fn has_met(&self, hole: Hole) -> bool {
        self.met.get(hole.0 as usize) == Some(&self.round)
    }

    fn visit<'a>(&mut self, job: &Job<'a>, solver: &Solver<'a>, term: Closure<'a>, skip: Skip) {
        let term = term.reduce(job.arena, job.fuel);
        if term.term.loose() == 0 && !term.term.has_hole() {
            return;
        }
        // Which bound variable is which makes no difference here, so one level serves for all.
        match term.view() {
            View::Type => {}
            View::Pi(_, domain, body) => {
                self.visit(job, solver, domain, skip);
                self.visit(job, solver, solver.open(body, Depth::ZERO), skip);
            }
            View::Lam(_, body) => self.visit(job, solver, solver.open(body, Depth::ZERO), skip),
            View::Root(head, args) => {
                let mut below = skip;
                if let Head::Hole(hole) = head {
                    let met = std::mem::replace(&mut self.met[hole.0 as usize], self.round);
                    match solver.solution(hole) {
                        Some(_) if met == self.round && args.is_empty() => return,
                        None if met != self.round => self.found.push(hole),
                        _ => {}
                    }
                    // The types of a hole's arguments do not follow from what stands before.
                    below = if skip == Skip::Forced { Skip::Nothing } else { skip };
                }
                if let Some(next) = solver.step(term) {
                    return self.visit(job, solver, next, skip);
                }
                let may_discard =
                    || matches!(head, Head::Hole(_)) || job.signature.is_operator(head);
                let first = match (skip, parameter_place(head)) {
                    (Skip::Context, Some(_)) => carried(job, args),
                    (Skip::Context, None) if may_discard() => return,
                    (_, Some(_)) => LABELS,
                    (_, None) => 0,
                };
                for position in skip.of(job, head).others(args.len()).skip(first) {
                    self.visit(job, solver, args.at(position), below);
                }
            }
        }
    }
}

/// How many of the arguments of a parameter say which instance it is from.
pub fn carried(job: &Job<'_>, args: Spine<'_>) -> usize {
    let Shape::Root(Head::Const(block), _) = args.at(0).resolve().term.shape() else {
        unreachable!("the first argument of a parameter is its block")
    };
    LABELS + job.view.tables.blocks[&block][0].some.len()
}
