//! Case analysis on the output of a call.
//!
//! A premise must accept whatever its call returns, so a clause cannot split that. As on paper in
//! Twelf, the outputs go to a new lemma, whose inputs they are. Here the prover only makes sure
//! that there is such a lemma, and finds the least that it must be given. Once that is stated, it
//! and the case that needs it are proved like any other.

use elfin_kernel::{Hole, Term};

use crate::case::Case;
use crate::leaf::GENERATIONS;
use crate::lemma::LIKELY;
use crate::plan::Plan;
use crate::prover::{MOST_STEPS, Prover, Strategy};
use crate::search::forward::Agenda;
use crate::search::{Moves, Search};
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// The steps that it may take to find the proof of a helper again, with only its own lemmas.
const REPLAY_STEPS: u64 = 400_000;

impl Prover<'_> {
    /// A plan with one new lemma, from which `case` follows. The calls before it may need the parts
    /// of some inputs, but its statement is more general if they do not.
    pub fn by_helper(&self, case: &Case<'_>, steps: u64) -> Option<Plan> {
        let (inverted, _) = case.inverted(&|_| GENERATIONS);
        if inverted.given.len() == case.given.len() {
            return self.after_calls(case, steps);
        }
        self.after_calls(case, steps / 4).or_else(|| self.after_calls(&inverted, steps))
    }

    /// The same, after more and more forward calls.
    fn after_calls(&self, case: &Case<'_>, steps: u64) -> Option<Plan> {
        let (ceiling, counts) = match self.effort.strategy {
            Strategy::Forward => (5 * LIKELY, [6, 12 + (steps / 100_000).min(36) as usize]),
            _ => (LIKELY, [4, 8]),
        };
        self.aside(case, steps, |case| {
            let (stop, mut is_begun) = (&|| self.stops(), case.template.is_some());
            let mut search = Search::new(case, Moves::All, (steps / 4).min(MOST_STEPS), stop);
            let mut agenda = Agenda::new(ceiling);
            counts.into_iter().find_map(|count| {
                let before = search.case.calls.len();
                search.saturate(&mut agenda, count);
                let is_new = search.case.calls.len() > before || std::mem::take(&mut is_begun);
                is_new.then(|| self.with_outputs(&search.case, steps / 2))?
            })
        })
    }

    /// The same, for a lemma that is given some outputs of the calls that `case` has made.
    fn with_outputs(&self, case: &Case<'_>, steps: u64) -> Option<Plan> {
        let mut inputs: Vec<_> = case.variables_from(0).into_iter().collect();
        let mut plan = self.prove(&as_helper(case, &inputs), steps);
        if !plan.is_complete {
            return None;
        }
        let is_derived =
            |it: &Variable| matches!(it, Variable::Hole(it) if case.origin(*it).call.is_some());
        inputs.retain(|it| !matches!(it, Variable::Hole(hole) if !plan.used.contains(hole)));
        for variable in inputs.clone().into_iter().rev() {
            if !shown(case, &inputs).contains(&variable) {
                continue;
            }
            let fewer: Vec<_> = inputs.iter().copied().filter(|&it| it != variable).collect();
            let steps = steps.min(REPLAY_STEPS);
            let other = self.prove_with(&as_helper(case, &fewer), steps, Some(&plan.lemmas));
            if other.is_complete {
                (inputs, plan) = (fewer, other);
            }
        }
        (case.template.is_some() || inputs.iter().any(is_derived)).then_some(())?;
        let (calls, _) = case.support(0, inputs.iter().copied().collect())?;
        plan.lemmas.extend(calls.iter().map(|it| it.lemma.family));
        let helpers = vec![write::statement(case, &shown(case, &inputs))?];
        Some(Plan { helpers, lemmas: plan.lemmas, is_complete: true, ..Plan::default() })
    }
}

/// The case of a lemma that has these inputs, and owes what `case` does.
fn as_helper<'a>(case: &Case<'a>, inputs: &[Variable]) -> Case<'a> {
    let mut helper = case.copy();
    let indices = variables(&case.solver, owed_types(case), Reach::All);
    let indices = indices.into_iter().filter(|it| !is_owed(case, it) && !inputs.contains(it));
    let typed = inputs.iter().copied().chain(indices).filter_map(|it| case.typed(it));
    helper.given = typed.map(|it| (it.0.into(), it.1.into())).collect();
    for (origin, hole) in helper.origins.iter_mut().zip(0..) {
        (origin.root, origin.generation) = (Hole(hole), 0);
    }
    helper.essential.clear();
    (helper.is_in_helper, helper.template) = (true, None);
    helper
}

/// The inputs that the statement must show. A variable that occurs in the type of a derivation is
/// an input by that. One that occurs only in those of the outputs would be taken for an output.
fn shown(case: &Case<'_>, inputs: &[Variable]) -> Vec<Variable> {
    let solver = &case.solver;
    let types = inputs.iter().filter_map(|&it| Some(case.typed(it)?.1));
    let implied = variables(solver, types, Reach::All);
    let mut indices = variables(solver, owed_types(case), Reach::All);
    indices.retain(|it| !is_owed(case, it) && !inputs.contains(it));
    let mut all: Vec<_> = indices.into_iter().chain(inputs.iter().copied()).collect();
    all.retain(|it| !implied.contains(it));
    all.sort_by_key(|it| !matches!(it, Variable::Hole(hole) if !case.is_derivation(*hole)));
    all
}

fn owed_types<'a>(case: &Case<'a>) -> impl Iterator<Item = Term<'a>> {
    case.owed.iter().map(|&it| case.solver.closed_type(it))
}

fn is_owed(case: &Case<'_>, variable: &Variable) -> bool {
    matches!(variable, Variable::Hole(hole) if case.owed.contains(hole))
}
