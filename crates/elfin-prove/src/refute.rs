//! Counterexamples: closed inputs, the smallest first, whose outputs have an empty type.
//!
//! A type is found empty only by splitting, as coverage finds a case impossible. So it is certain:
//! a search that fails, or that meets an equation it cannot solve, refutes nothing. The empty
//! context is in all worlds, so no block plays a part.

use std::ops::ControlFlow;

use elfin_kernel::{Closure, Hole, View};
use elfin_totality::{Inquiry, MetaContext};
use elfin_unify::{Context, Solver};

use crate::case::Case;
use crate::lemma::Cost;
use crate::prover::{MOST_STEPS, Prover};
use crate::search::{Moves, Search};
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// The most constructors in the inputs.
const LARGEST: Cost = 200;

/// The most splits in showing one type empty.
const SPLITS: u32 = 400;

/// The steps that it may take to find outputs for inputs that still have variables.
const GENERIC_STEPS: u64 = 2_000;

impl Prover<'_> {
    /// A counterexample among the instances of `case`, as text.
    pub fn refute(&self, case: &Case<'_>, steps: u64) -> Option<String> {
        // An attempt at a proof takes several times its steps, since each case has a share anew.
        let end = self.steps() + steps.saturating_mul(3);
        for size in (0..=LARGEST).filter(|_| case.instances.is_empty()) {
            let steps = end.saturating_sub(self.steps()).min(MOST_STEPS);
            let (found, is_spent) = self.aside(case, steps, |case| {
                let (case, stop, mut found) = (general(case)?, &|| self.stops(), None);
                let holes = in_order(&case);
                let mut search = Search::new(case, Moves::Derivations, steps, stop);
                search.find(&holes, size, &mut |search, left| {
                    found = self.among_instances(&search.case, search.limit, left);
                    found.is_some()
                });
                Some((found, search.is_spent()))
            })?;
            if found.is_some() || is_spent {
                return found;
            }
        }
        None
    }

    /// A counterexample with the derivations of `case`, and closed terms for the variables in their
    /// types that have `excess` constructors more than one each.
    ///
    /// Most derivations have outputs whatever those variables are, which spares trying any.
    fn among_instances(&self, case: &Case<'_>, limit: u64, excess: Cost) -> Option<String> {
        let (holes, stop, mut found) = (case.holes_from(0), &|| self.stops(), None);
        let mut case = case.copy();
        case.note_roots(None);
        let is_determined = case.solver.constraints().next().is_none();
        if holes.is_empty() {
            return (excess == 0 && is_determined).then(|| refuted(&mut case))?;
        }
        let owed = case.owed.clone();
        let mut generic = Search::new(case, Moves::NoCalls, GENERIC_STEPS, stop);
        if is_determined && generic.find(&owed, LARGEST / 8, &mut |_, _| true) {
            return None;
        }
        let steps = limit.saturating_sub(generic.case.solver.fuel.used());
        let mut search = Search::new(generic.case, Moves::Terms, steps, stop);
        search.find(&holes, holes.len() as Cost + excess, &mut |search, left| {
            found = (left == 0).then(|| refuted(&mut search.case)).flatten();
            found.is_some()
        });
        found
    }
}

/// The same inputs, with any outputs. A clause that the author has begun may have chosen some.
fn general(case: Case<'_>) -> Option<Case<'_>> {
    if case.template.is_none() {
        return Some(case);
    }
    let (mut open, signature) = (case.open_goal(), case.solver.signature);
    let mut solver = open.context.fork();
    let (mut kind, goal) = (Closure::from(signature[open.goal.family].classifier), open.goal);
    let mut args = goal.args.to_vec();
    for (position, arg) in args.iter_mut().enumerate() {
        let View::Pi(binder, domain, rest) = solver.expose(kind).view() else { return None };
        if !goal.is_given(position) {
            *arg = solver.fresh_hole(binder, domain, Context::default()).into();
        }
        kind = rest.instantiate(solver.arena, *arg);
    }
    (open.goal.args, open.context) =
        (solver.arena.0.alloc_slice_copy(&args), MetaContext::of(&solver));
    Some(Case::new(case.theorem, case.inquiry, &open))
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
