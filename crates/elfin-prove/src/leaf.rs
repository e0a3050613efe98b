//! Closes a case by one clause, or shows that it needs none.

use elfin_kernel::{ConstId, Hole};

use crate::case::{Call, Case, Origin};
use crate::lemma::{Cost, LIKELY};
use crate::plan::Plan;
use crate::prover::{Prover, Strategy};
use crate::search::forward::Agenda;
use crate::search::{COST_STEP, Moves, Search};
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// How deep the inputs are inverted.
pub const GENERATIONS: u8 = 3;

/// No proof costs more.
const DEAREST: Cost = 60;

/// The most steps of one search, which bounds its memory.
const MOST_STEPS: u64 = 40_000_000;

/// The steps that it may take to find a proof again, with only its own lemmas.
const REPLAY_STEPS: u64 = 200_000;

/// A search gives up once this many of its proofs have failed to read back.
const REJECTIONS: u32 = 12;

/// How a case is to be closed.
#[derive(Clone, Copy)]
pub struct Closing<'c> {
    pub steps: u64,
    /// If it is set, the only lemmas that may be called.
    pub only: Option<&'c [ConstId]>,
    /// Whether a clause is needed even if the case is impossible, since coverage cannot see that.
    pub needs_clause: bool,
}

impl Prover<'_> {
    /// A proof of `case` with no split but inversions, and with as few of those as it can do with.
    pub fn leaf(&self, case: &Case<'_>, closing: Closing<'_>) -> Option<Plan> {
        self.aside(case, closing.steps, |case| {
            if case.template.is_some() {
                return self.close(&case, closing);
            }
            let (inverted, empty) = case.inverted(&|_| GENERATIONS);
            if let Some(root) = empty
                && !closing.needs_clause
            {
                let used = inverted.essential.iter().copied().chain([root]).collect();
                return Some(Plan { is_complete: true, used, ..Plan::default() });
            }
            if inverted.given.len() == case.given.len() {
                return self.close(&case, closing);
            }
            self.close(&case, Closing { steps: closing.steps / 8, ..closing }).or_else(|| {
                let plan = self.close(&inverted, closing)?;
                Some(if case.is_in_helper { plan } else { self.with_fewer_inversions(&case, plan) })
            })
        })
    }

    /// Finds the proof `plan` again, with each input inverted no deeper than it must be.
    fn with_fewer_inversions(&self, case: &Case<'_>, mut plan: Plan) -> Plan {
        let lemmas = plan.lemmas.clone();
        let closing = Closing { steps: REPLAY_STEPS, only: Some(&lemmas), needs_clause: true };
        let mut depths: Vec<(Hole, u8)> = Vec::new();
        let mut holes = case.holes_from(0);
        holes.retain(|&it| case.is_derivation(it));
        let invert = |depths: &[(Hole, u8)]| {
            let depth =
                |root| depths.iter().rfind(|it| it.0 == root).map_or(GENERATIONS, |it| it.1);
            case.inverted(&depth).0
        };
        let mut count = invert(&depths).given.len();
        for Origin { root, generation, .. } in holes.into_iter().rev().map(|it| case.origin(it)) {
            for depth in generation..GENERATIONS {
                depths.push((root, depth));
                let shallower = invert(&depths);
                if shallower.given.len() == count {
                    break;
                }
                if let Some(found) = self.close(&shallower, closing) {
                    (plan, count) = (found, shallower.given.len());
                    break;
                }
                depths.pop();
            }
        }
        plan
    }

    /// A clause whose inputs are those of `case`.
    fn close(&self, case: &Case<'_>, closing: Closing<'_>) -> Option<Plan> {
        let steps = closing.steps.min(MOST_STEPS);
        self.aside(case, steps, |case| {
            let (stop, fuel, first) = (&|| self.stops(), case.solver.fuel, case.calls.len());
            let mut search = Search::new(case, Moves::All, steps, stop);
            search.only = closing.only;
            let end = search.limit;
            let mut closer = Closer { first, rejections: 0, found: None };
            let mut round = |search: &mut Search<'_, '_>, steps: u64| {
                search.limit = end.min(fuel.used() + steps);
                closer.deepen(search);
                search.limit = end;
                closer.found.take()
            };
            if let Some(plan) = round(&mut search, (steps / 8).min(20_000)) {
                return Some(plan);
            }
            let is_forward = self.effort.strategy == Strategy::Forward || closing.only.is_some();
            let mut agenda = Agenda::new(if is_forward { DEAREST } else { LIKELY });
            let (mut count, start) = (if is_forward { 6 } else { 12 }, fuel.used());
            loop {
                search.limit = fuel.used() + end.saturating_sub(fuel.used()) / 2;
                let goes_on =
                    search.saturate(&mut agenda, count) && is_forward && !search.is_spent();
                let share = if goes_on { (fuel.used() - start).max(steps / 32) } else { steps };
                if let Some(plan) = round(&mut search, share) {
                    return Some(plan);
                }
                if !goes_on || search.is_spent() {
                    return None;
                }
                count *= 2;
            }
        })
    }
}

/// Takes the first proof of a search that reads back.
struct Closer {
    /// The calls before this number were made outside the clause.
    first: usize,
    rejections: u32,
    found: Option<Plan>,
}

impl Closer {
    /// Searches with a rising budget, until there is a proof or the steps are spent.
    fn deepen(&mut self, search: &mut Search<'_, '_>) {
        let owed = search.case.owed.clone();
        for budget in [0, 1].into_iter().chain((2..DEAREST).step_by(COST_STEP as usize)) {
            let accept = &mut |search: &mut Search<'_, '_>, _| self.accept(&search.case);
            if search.is_spent() || search.find(&owed, budget, accept) {
                return;
            }
        }
    }

    fn accept(&mut self, case: &Case<'_>) -> bool {
        let wanted = variables(&case.solver, case.results(), Reach::All);
        let Some((calls, needed)) = case.support(self.first, wanted) else { return false };
        let Some(written) = written(case, &calls) else {
            self.rejections += 1;
            return self.rejections >= REJECTIONS;
        };
        let root = |it: Variable| Some(case.origins.get(it.hole()?.0 as usize)?.root);
        let used =
            needed.into_iter().filter_map(root).chain(case.essential.iter().copied()).collect();
        let lemmas = calls.iter().map(|it| it.lemma.family).collect();
        self.found = Some(Plan { lemmas, used, is_complete: true, ..written });
        true
    }
}

/// The text for a proof that has been found. The clauses of a helper are written later.
fn written<'a>(case: &Case<'a>, calls: &[Call<'a>]) -> Option<Plan> {
    let mut plan = Plan::default();
    match case.template {
        _ if case.is_in_helper => {}
        Some(template) => plan.fills.push(write::fill(case, template, calls)?),
        None => plan.clauses.push(write::clause(case, calls)?),
    }
    Some(plan)
}
