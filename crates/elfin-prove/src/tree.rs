//! Proves a case by splitting its variables.
//!
//! Each variable is judged by a glance at its cases: the fewer of them stay open, the better. The
//! argument of the induction comes first in any event. Only the best few splits are followed
//! further, each with a share of the steps, so that the whole attempt ends.

use elfin_kernel::{ConstId, Hole};

use crate::case::Case;
use crate::leaf::Closing;
use crate::plan::Plan;
use crate::prover::Prover;
use crate::terms::{Reach, Variable, variables};
use crate::write;

/// With fewer steps than this, a case is not split.
const FEWEST_STEPS: u64 = 6_000;

/// The least and the most steps of a glance at one case.
const GLANCE: (u64, u64) = (3_000, 100_000);

/// How many variables are judged, and how many of them are followed further.
const JUDGED: usize = 10;
const FOLLOWED: usize = 3;

/// The most cases of a variable that is no derivation, unless the induction is on it or its
/// cases have no parts.
const CASES_OF_DATA: usize = 4;

/// No variable is split that comes from this many splits.
const GENERATIONS: u8 = 4;

/// The cases of one variable, and the proofs of those that have one so far.
struct Split<'a> {
    cases: Vec<(Case<'a>, Option<Plan>)>,
    is_induction: bool,
}

impl Split<'_> {
    fn open(&self) -> usize {
        self.cases.iter().filter(|it| it.1.is_none()).count()
    }

    /// The clauses for the cases that have been proved, if they are worth keeping. Those of later
    /// splits would only be for ever smaller parts of the case `whole`.
    fn part(self, whole: &Case<'_>) -> Option<Plan> {
        let is_first = whole.inquiry.clauses(whole.goal.family).is_empty();
        let mut part = Plan { is_by_induction: self.is_induction, ..Plan::default() };
        let proved = self.cases.into_iter().filter_map(|it| it.1);
        proved.filter(|it| it.helpers.is_empty()).for_each(|it| part.extend(it));
        (self.is_induction || is_first).then_some(part)
    }

    /// The lower, the more promising.
    fn rank(&self) -> (bool, bool, usize) {
        (!self.is_induction, self.open() == self.cases.len(), self.open())
    }
}

impl Prover<'_> {
    /// A proof of `case`, or else the part of one that the best split gives.
    pub fn prove(&self, case: &Case<'_>, steps: u64) -> Plan {
        self.prove_with(case, steps, None)
    }

    /// The same, with no lemmas but `only`, if that is set.
    pub fn prove_with(&self, case: &Case<'_>, steps: u64, only: Option<&[ConstId]>) -> Plan {
        let closing = Closing { steps, only, needs_clause: false };
        let is_induction = case.holes_from(0).into_iter().any(|it| is_induction(case, it));
        let first = Closing { steps: if is_induction { steps / 4 } else { steps / 2 }, ..closing };
        // Coverage has found the case open, so it has not seen that it is impossible.
        let is_gap = !case.is_in_helper && case.given.len() == case.goal.matched.len();
        if let Some(plan) = self.leaf(case, Closing { needs_clause: is_gap, ..first }) {
            return plan;
        }
        if steps < FEWEST_STEPS || self.stops() {
            return Plan::default();
        }
        self.aside(case, steps, |case| Some(self.by_cases(&case, closing))).unwrap_or_default()
    }

    fn by_cases(&self, case: &Case<'_>, closing: Closing<'_>) -> Plan {
        let glance = Closing { steps: (closing.steps / 100).clamp(GLANCE.0, GLANCE.1), ..closing };
        let mut splits = Vec::new();
        for (parent, hole) in candidates(case) {
            let Some(mut split) = self.glance(&parent, hole, glance) else { continue };
            if split.open() == 0
                && let Some(plan) = self.finish(case, &mut split, closing)
            {
                return plan;
            }
            splits.push(split);
        }
        splits.sort_by_key(Split::rank);
        splits.truncate(FOLLOWED);
        let plan = self.follow(case, &mut splits, closing);
        plan.or_else(|| splits.into_iter().next()?.part(case)).unwrap_or_default()
    }

    /// Tries the induction, then a helper, and then the other splits with fewer and fewer steps.
    /// Were those tried first, each of their cases would get a helper of its own.
    fn follow(
        &self,
        case: &Case<'_>,
        splits: &mut [Split<'_>],
        closing: Closing<'_>,
    ) -> Option<Plan> {
        let (induction, others) = splits.split_at_mut(splits.partition_point(|it| it.is_induction));
        let mut steps = closing.steps >> induction.len();
        let may_help = self.effort.allows_helpers && !case.is_in_helper;
        let finish_other = |split: &mut Split<'_>| {
            steps /= if split.open() == 1 { 2 } else { 3 };
            self.finish(case, split, Closing { steps, ..closing })
        };
        (induction.iter_mut().find_map(|split| self.finish(case, split, closing)))
            .or_else(|| may_help.then(|| self.by_helper(case, closing.steps / 3))?)
            .or_else(|| others.iter_mut().find_map(finish_other))
    }

    /// Splits a variable, and closes those of its cases that take little.
    fn glance<'a>(&self, case: &Case<'a>, hole: Hole, closing: Closing<'_>) -> Option<Split<'a>> {
        let close = |(case, _): (Case<'a>, _)| {
            let is_assumed =
                !case.instances.is_empty() && !case.is_in_helper && write::cover(&case, &[]);
            let assumed = || Plan { is_complete: true, ..Plan::default() };
            let plan = is_assumed.then(assumed).or_else(|| self.leaf(&case, closing));
            (case, plan)
        };
        let cases = case.split(hole).filter(|_| !self.stops())?.into_iter().map(close).collect();
        Some(Split { cases, is_induction: is_induction(case, hole) })
    }

    /// Proves the cases that are still open, until one fails.
    fn finish(
        &self,
        whole: &Case<'_>,
        split: &mut Split<'_>,
        closing: Closing<'_>,
    ) -> Option<Plan> {
        let mut has_clause =
            split.cases.iter().flat_map(|it| &it.1).any(|it| !it.clauses.is_empty());
        let mut has_failed = false;
        for (case, plan) in split.cases.iter_mut().filter(|it| it.1.is_none()) {
            // An induction with one clause is worth keeping, since its other cases are then gaps.
            if has_failed && (has_clause || !split.is_induction) {
                break;
            }
            let steps = if has_failed { closing.steps / 8 } else { closing.steps };
            *plan = Some(self.prove_with(case, steps, closing.only)).filter(|it| it.is_complete);
            has_clause |=
                plan.as_ref().is_some_and(|it| !it.clauses.is_empty() && it.helpers.is_empty());
            has_failed |= plan.is_none();
        }
        if has_failed { None } else { self.covering(whole, split, closing) }
    }

    /// The proofs of all cases together. One that is impossible gets a clause all the same, if
    /// coverage cannot see that.
    fn covering(
        &self,
        whole: &Case<'_>,
        split: &mut Split<'_>,
        closing: Closing<'_>,
    ) -> Option<Plan> {
        let mut impossible = 0..split.cases.len();
        loop {
            let plan = joined(split);
            if whole.is_in_helper || !plan.helpers.is_empty() || write::cover(whole, &plan.clauses)
            {
                return Some(plan);
            }
            let is_unseen = |&at: &usize| {
                let (case, own) = &split.cases[at];
                own.as_ref().is_some_and(|it| it.clauses.is_empty())
                    && !write::cover(case, &plan.clauses)
            };
            let unseen = impossible.find(is_unseen)?;
            let (case, own) = &mut split.cases[unseen];
            *own = self.leaf(case, Closing { needs_clause: true, ..closing });
            own.as_ref()?;
        }
    }
}

/// The proofs of all cases together, without the clauses of a case that earlier ones cover.
fn joined(split: &Split<'_>) -> Plan {
    let mut whole = Plan { is_complete: true, ..Plan::default() };
    for (case, plan) in &split.cases {
        let is_needed = |it: &&Plan| it.clauses.is_empty() || !write::cover(case, &whole.clauses);
        plan.iter().find(is_needed).cloned().into_iter().for_each(|it| whole.extend(it));
        whole.used.extend(&case.essential);
    }
    whole
}

/// Whether a variable is, as a whole, the first input that the order of the `%total` compares.
fn is_induction(case: &Case<'_>, hole: Hole) -> bool {
    let lemma = case.theorem.library.get(case.goal.family).filter(|_| !case.is_in_helper);
    let is_it = |&at: &usize| {
        Variable::at_head(case.solver.normalize(case.goal.args[at])) == Some(Variable::Hole(hole))
    };
    let first = lemma.and_then(|it| it.induction.as_ref()?.0.arguments().first().copied());
    first.is_some_and(is_it)
}

/// The variables worth splitting, the likeliest first. One that only an inversion brings out comes
/// with the case after that inversion.
fn candidates<'a>(case: &Case<'a>) -> Vec<(Case<'a>, Hole)> {
    let (mut pending, mut found) = (vec![(case.copy(), 0)], Vec::new());
    while let Some((mut case, first)) = pending.pop() {
        let owed = case.owed.iter().map(|&it| case.solver.closed_type(it));
        let mut telling = variables(&case.solver, owed, Reach::Written);
        telling.extend(variables(
            &case.solver,
            case.inputs().skip(implicit_inputs(&case)),
            Reach::Written,
        ));
        for hole in case.holes_from(0).into_iter().filter(|it| it.0 >= first) {
            let (is_induction, is_derivation) =
                (is_induction(&case, hole), case.is_derivation(hole));
            let (origin, is_telling) = (case.origin(hole), telling.contains(&Variable::Hole(hole)));
            if origin.generation >= GENERATIONS || !(is_induction || is_derivation || is_telling) {
                continue;
            }
            match case.count_cases(hole, 200) {
                Some(1) if is_derivation && !is_induction => {
                    let first = case.solver.hole_count();
                    pending.extend(case.split(hole).into_iter().flatten().map(|it| (it.0, first)));
                }
                Some(count)
                    if is_induction
                        || is_derivation
                        || count <= CASES_OF_DATA
                        || is_enumeration(&case, hole) =>
                {
                    let cost = origin.call.map_or(0, |it| case.calls[it].cost);
                    let is_derived = case.is_in_helper && origin.call.is_some();
                    let rank = (!is_induction, !is_derivation, !is_derived, count > 8, cost, count);
                    found.push((rank, case.copy(), hole));
                }
                _ => {}
            }
        }
    }
    found.sort_by_key(|it| it.0);
    found.into_iter().take(JUDGED).map(|it| (it.1, it.2)).collect()
}

/// Whether the constructors of a variable's family take no arguments.
fn is_enumeration(case: &Case<'_>, hole: Hole) -> bool {
    let constructors = case.family(hole).map_or(&[][..], |it| case.inquiry.clauses(it));
    constructors
        .iter()
        .all(|&it| case.solver.domains(case.solver.signature[it].classifier).count() == 0)
}

fn implicit_inputs(case: &Case<'_>) -> usize {
    let implicit = case.solver.signature[case.goal.family].implicit as usize;
    case.goal.matched.partition_point(|&it| it < implicit)
}
