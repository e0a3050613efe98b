//! Closes a case by one clause, or shows that it needs none.

use elfin_kernel::{ConstId, Hole};

use crate::case::{Call, Case, Origin};
use crate::lemma::{Cost, LIKELY};
use crate::plan::Plan;
use crate::prover::{MOST_STEPS, Prover, Strategy};
use crate::search::forward::Agenda;
use crate::search::{COST_STEP, Moves, Search};
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// How deep the inputs are inverted.
pub const GENERATIONS: u8 = 3;

/// No proof costs more.
const DEAREST: Cost = 100;

/// The most steps of the search before any forward call.
const FIRST_STEPS: u64 = 20_000;

/// How many forward calls are made at first.
const CALLS: usize = 6;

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

    /// The same proof for a wider case, if `plan` is one clause that does not need all its patterns.
    /// Coverage splits a missing case as far as the other clauses do, which may be further.
    pub fn generalized(&self, case: &Case<'_>, mut plan: Plan) -> Plan {
        if !(plan.is_complete && plan.clauses.len() == 1 && plan.helpers.is_empty()) {
            return plan;
        }
        let implicit = case.solver.signature[case.goal.family].implicit as usize;
        self.aside(case, REPLAY_STEPS, |mut case| {
            for &position in case.goal.matched.iter().rev().filter(|&&it| it >= implicit) {
                let closing =
                    Closing { steps: REPLAY_STEPS, only: Some(&plan.lemmas), needs_clause: true };
                if Variable::at_head(case.solver.normalize(case.goal.args[position])).is_none()
                    && let Some(wider) = write::widened(&case, position)
                    && let Some(found) = self.close(&wider, closing)
                {
                    (case, plan) = (wider, found);
                }
            }
            Some(())
        });
        plan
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
    ///
    /// The first search has only the inputs at hand, and so finds the plainest proofs. Later ones
    /// also have the outputs of more and more forward calls.
    fn close(&self, case: &Case<'_>, closing: Closing<'_>) -> Option<Plan> {
        let is_forward = self.effort.strategy == Strategy::Forward || closing.only.is_some();
        let plan = self.search(case, closing, is_forward)?;
        let replay = Closing { steps: REPLAY_STEPS, only: Some(&plan.lemmas), ..closing };
        let is_direct = plan.lemmas.is_empty() || closing.only.is_some() || case.is_in_helper;
        // A forward call may have patterns that the proof does not need.
        (!is_direct).then(|| self.search(case, replay, false)).flatten().or(Some(plan))
    }

    fn search(&self, case: &Case<'_>, closing: Closing<'_>, is_forward: bool) -> Option<Plan> {
        let steps = closing.steps.min(MOST_STEPS);
        self.aside(case, steps, |case| {
            let (stop, first) = (&|| self.stops(), case.calls.len());
            let mut search = Search::new(case, Moves::All, steps, stop);
            (search.only, search.inverts_outputs) = (closing.only, is_forward);
            let mut closer = Closer { first, end: search.limit, rejections: 0, found: None };
            closer.search(&mut search, Moves::All, (steps / 8).min(FIRST_STEPS)).or_else(|| {
                if is_forward { closer.forward(&mut search) } else { closer.backward(&mut search) }
            })
        })
    }
}

/// Takes the first proof of a search that reads back.
struct Closer {
    /// The calls before this number were made outside the clause.
    first: usize,
    /// The count of steps at which it gives up.
    end: u64,
    rejections: u32,
    found: Option<Plan>,
}

impl Closer {
    /// Makes the likeliest calls, and spends the steps on working backward from the outputs.
    fn backward(&mut self, search: &mut Search<'_, '_>) -> Option<Plan> {
        search.limit = self.end - self.steps_left(search) / 2;
        search.saturate(&mut Agenda::new(LIKELY), 2 * CALLS);
        // With no lemma to choose, a search reaches much larger terms.
        let steps = self.steps_left(search);
        self.search(search, Moves::NoCalls, steps / 4)
            .or_else(|| self.search(search, Moves::All, steps))
    }

    /// Makes twice as many calls each time, and then searches for as long as those have taken.
    fn forward(&mut self, search: &mut Search<'_, '_>) -> Option<Plan> {
        let (mut agenda, mut count, all) = (Agenda::new(DEAREST), CALLS, self.steps_left(search));
        loop {
            search.limit = self.end - self.steps_left(search) / 2;
            let goes_on = search.saturate(&mut agenda, count) && !search.is_spent();
            let steps = if goes_on { (all - self.steps_left(search)).max(all / 32) } else { all };
            let plan = self.search(search, Moves::All, steps);
            if plan.is_some() || !goes_on || self.steps_left(search) == 0 {
                return plan;
            }
            count *= 2;
        }
    }

    fn steps_left(&self, search: &Search<'_, '_>) -> u64 {
        self.end.saturating_sub(search.case.solver.fuel.used())
    }

    /// Searches with a rising budget, until there is a proof or `steps` are spent.
    fn search(&mut self, search: &mut Search<'_, '_>, moves: Moves, steps: u64) -> Option<Plan> {
        let owed = search.case.owed.clone();
        search.limit = self.end.min(search.case.solver.fuel.used() + steps);
        search.allow(moves);
        for budget in [0, 1].into_iter().chain((2..DEAREST).step_by(COST_STEP as usize)) {
            let accept = &mut |search: &mut Search<'_, '_>, _| self.accept(&search.case);
            if search.is_spent() || search.find(&owed, budget, accept) {
                break;
            }
        }
        self.found.take()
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
