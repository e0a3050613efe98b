//! A search from its start to its end, over as many machines and stages as it takes.

use std::ops::ControlFlow;

use bumpalo::Bump;
use elfin_kernel::{Arena, Budget, Fuel, Term};
use elfin_unify::Solver;

use crate::limits::Meter;
use crate::machine::{FIRST_SPELL, Lasting, Machine, Stop};
use crate::observer::Observer;
use crate::path::Path;
use crate::program::Program;
use crate::proof::Proof;
use crate::substitute::Builder;
use crate::table::Table;
use crate::{Catalog, Horizon, Limit, Limits};

/// Setting up a machine for a consumer takes as long as this many steps.
const STEPS_PER_RESUMPTION: usize = 64;

/// What to search for, and how.
#[derive(Clone, Copy)]
pub struct Query<'s> {
    /// A type with no loose index and no parameter. Its holes are the unknowns.
    pub goal: Term<'s>,
    /// The program.
    pub catalog: &'s Catalog,
    /// The part of the program that is in sight.
    pub horizon: Horizon,
    /// The order of the search.
    pub strategy: Strategy,
    /// When to give up.
    pub limits: Limits<'s>,
}

/// The order of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Depth first. Every proof is a solution.
    DepthFirst,
    /// Depth first, but a goal of a `%tabled` family is solved once, and gives each answer once.
    Tabled {
        /// The most stages to run.
        stages: Option<u64>,
    },
}

/// How a search ended, if not at a [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// There are no more solutions.
    Exhausted,
    /// The caller or the observer wanted no more.
    Stopped,
    /// The stages that [`Strategy::Tabled`] allows have been run, and there is more to do.
    OutOfStages,
}

/// A search that has just solved its goal.
pub struct Solution<'r, 'm, 'a, 's>(&'r mut Machine<'m, 'a, 's>);

impl<'a, 's> Solution<'_, '_, 'a, 's> {
    /// A copy of the problem, with the unknowns solved and the constraints that are left.
    pub fn solver(&mut self) -> &mut Solver<'a> {
        self.0.solver
    }

    /// Whether it is certain, without more search, that no solution follows.
    pub fn is_last(&self) -> bool {
        self.0.is_done()
    }

    /// Solves the goal in the same way in `problem`, and returns the proof.
    ///
    /// Requires `problem` to be the one that the search began with, or a fork of it.
    pub fn prove<'p>(&mut self, problem: &mut Solver<'p>) -> Result<Term<'p>, Limit>
    where
        's: 'p,
    {
        let Machine { lasting, path, meter, .. } = self.0;
        let (meter, mut no_path) = (Meter::new(meter.limits, meter.fuel), Path::default());
        let own_fuel = std::mem::replace(&mut problem.fuel, meter.fuel);
        let mut machine = Machine::new(problem, lasting, &mut no_path, meter);
        machine.dictate(path.made().iter().rev().copied());
        machine.proof = Some(Proof::default());
        let stop = machine.start();
        let proof = machine.proof.unwrap_or_default();
        problem.fuel = own_fuel;
        // Should the branch fail this time, there is no proof, and `type` proves nothing.
        Ok(if stop? == Stop::Solved { proof.finish(Builder::of(problem)) } else { Term::TYPE })
    }
}

/// Passes each solution of the query to `found`, in order, and tells the observer of each step.
pub fn search<'s>(
    problem: Solver<'s>,
    query: Query<'s>,
    observer: Option<&mut dyn Observer<'s>>,
    found: &mut dyn FnMut(Solution<'_, '_, '_, 's>) -> ControlFlow<()>,
) -> Result<End, Limit> {
    let Query { goal, catalog, horizon, strategy, limits } = query;
    let arena = problem.arena;
    let budget = Budget { steps: limits.steps, stack_bytes: limits.stack_bytes };
    let fuel = &*arena.0.alloc(Fuel::new(budget));
    let (meter, builder) = (Meter::new(limits, fuel), Builder { fuel, ..Builder::of(&problem) });
    let (table, stages) = match strategy {
        Strategy::DepthFirst => (None, None),
        Strategy::Tabled { stages } => (Some(Table::new(arena)), stages),
    };
    let (goal, program) =
        (arena.0.alloc(builder.goal(goal)), Program::new(builder, catalog, horizon));
    let (observation, next_spell) = (Default::default(), FIRST_SPELL);
    let lasting = Lasting { goal, program, table, arena, observation, next_spell };
    let observer = observer.map(|it| it as &mut dyn Observer<'s>);
    let mut search = ProofSearch { problem, lasting, meter, scratch: Bump::new(), observer, found };

    if search.explore(Path::default())?.is_break() {
        return Ok(End::Stopped);
    }
    let mut stage = 1;
    while let Some(work) = search.lasting.table.as_mut().map(Table::next_stage)
        && !work.is_empty()
    {
        if stages.is_some_and(|stages| stage >= stages) {
            return Ok(End::OutOfStages);
        }
        stage += 1;
        for resumption in work {
            fuel.spend(STEPS_PER_RESUMPTION);
            search.lasting.observation.resume();
            if let Some(path) = search.lasting.table.as_ref().map(|table| table.resume(resumption))
                && search.explore(path)?.is_break()
            {
                return Ok(End::Stopped);
            }
        }
    }
    Ok(End::Exhausted)
}

struct ProofSearch<'f, 's> {
    problem: Solver<'s>,
    lasting: Lasting<'s>,
    meter: Meter<'s>,
    scratch: Bump,
    observer: Option<&'f mut dyn Observer<'s>>,
    found: &'f mut dyn FnMut(Solution<'_, '_, '_, 's>) -> ControlFlow<()>,
}

impl<'s> ProofSearch<'_, 's> {
    /// Follows `path`, and tries all that lies beyond it.
    fn explore(&mut self, path: Path) -> Result<ControlFlow<()>, Limit> {
        let end = self.run_machines(path);
        if self.lasting.observation.is_ended { Ok(ControlFlow::Break(())) } else { end }
    }

    /// Starts a new machine each time that the arena is cluttered.
    fn run_machines(&mut self, mut path: Path) -> Result<ControlFlow<()>, Limit> {
        loop {
            self.scratch.reset();
            if let Some(table) = &mut self.lasting.table {
                table.variants.forget_addresses();
            }
            let mut solver = self.problem.fork(Arena(&self.scratch), self.meter.fuel);
            let mut machine = Machine::new(&mut solver, &mut self.lasting, &mut path, self.meter);
            machine.observer = self.observer.as_mut().map(|it| &mut **it as &mut dyn Observer<'s>);
            let mut stop = machine.start()?;
            while stop == Stop::Solved {
                if (self.found)(Solution(&mut machine)).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                stop = machine.backtrack()?;
            }
            if stop == Stop::Failed {
                return Ok(ControlFlow::Continue(()));
            }
        }
    }
}
