//! Chooses the goal to solve next, and gives up early where the budget cannot suffice.

use elfin_kernel::{ConstId, Hole, Shape, Term};
use elfin_totality::quantifiers;

use super::fingerprint::Fingerprint;
use super::{Fact, Moves, Search};
use crate::lemma::{Cost, LIKELY};
use crate::terms::body;

/// The holes that a part of the search must solve.
#[derive(Clone, Copy)]
pub struct Goals {
    /// All from this number on.
    first: u32,
    /// The goal that they are all parts of, if that is solved apart.
    whole: Option<Hole>,
}

impl Goals {
    pub fn from(first: u32) -> Self {
        Self { first, whole: None }
    }

    pub fn apart(whole: Hole, first: u32) -> Self {
        Self { first, whole: Some(whole) }
    }

    pub fn is_apart(self) -> bool {
        self.whole.is_some()
    }
}

/// `Γ ⊢ X : a M⃗`
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub hole: Hole,
    /// `{Γ} a M⃗`, in normal form.
    pub classifier: Term<'a>,
    /// `a M⃗`
    pub target: Term<'a>,
    pub family: ConstId,
    /// The call that it is to be part of an input of.
    pub owner: Option<usize>,
    /// Whether nothing is known of any of its indices.
    pub is_blank: bool,
}

/// What to do next.
pub enum Selection<'a> {
    /// Some goal has no term within the budget.
    Hopeless,
    Done,
    /// This goal shares no unknown with the others. It comes with a key for its type, if it has one.
    Apart(Goal<'a>, Option<u64>),
    /// This goal is the best known. The others will cost at least this much.
    Shared(Goal<'a>, Cost),
}

impl<'a> Search<'_, 'a> {
    /// The next goal. One that stands in the type of another comes last, since solving that other
    /// mostly solves it too.
    pub(super) fn select(&self, goals: Goals, budget: Cost) -> Selection<'a> {
        let solver = &self.case.solver;
        let all = (goals.first..solver.hole_count()).map(Hole);
        let open = all.filter(|&it| solver.solution(it).is_none());
        let (mut apart, mut best, mut total) = (None, None, 0);
        for hole in open.clone().filter(|&it| !solver.hole_binder(it).is_dependent()) {
            let Some((goal, (least, heads))) =
                self.goal(hole).and_then(|it| Some((it, self.prospects(it)?)))
            else {
                return Selection::Hopeless;
            };
            let mut print = Fingerprint::new(solver, self.rigid);
            let hash = print.goal(goal.classifier);
            if print.has_unknown || self.moves.enumerates() || self.is_measured(goal) {
                total += least;
                let rank = self.rank(goal, heads);
                if best.is_none_or(|(_, _, other)| rank < other) {
                    best = Some((goal, least, rank));
                }
                continue;
            }
            let key = (!print.is_fleeting).then_some(hash);
            if least > budget || key.and_then(|it| self.failures.get(&it)) >= Some(&budget) {
                return Selection::Hopeless;
            }
            if apart.is_none_or(|(_, _, other)| least < other) {
                apart = Some((goal, key, least));
            }
        }
        match (apart, best) {
            _ if total > budget => Selection::Hopeless,
            (Some((goal, key, 0)), _) | (Some((goal, key, _)), None) => Selection::Apart(goal, key),
            (_, Some((goal, least, _))) => Selection::Shared(goal, total - least),
            (None, None) if self.moves == Moves::Derivations => Selection::Done,
            (None, None) => self.select_index(open),
        }
    }

    /// Of the holes that only stand in types, the last, since the types of the others may be in it.
    fn select_index(&self, mut open: impl DoubleEndedIterator<Item = Hole>) -> Selection<'a> {
        match open.next_back().map(|hole| self.goal(hole)) {
            None => Selection::Done,
            Some(None) => Selection::Hopeless,
            Some(Some(goal)) => Selection::Shared(goal, 0),
        }
    }

    fn goal(&self, hole: Hole) -> Option<Goal<'a>> {
        let classifier = self.case.solver.closed_type(hole);
        let family = self.case.solver.signature.target_family(classifier)?;
        let owner = self.owners.get((hole.0 - self.rigid) as usize).copied().flatten();
        let goal = Goal {
            hole,
            classifier,
            target: quantifiers(classifier).1,
            family,
            owner,
            is_blank: false,
        };
        Some(Goal { is_blank: self.vagueness(goal.target) == BLANK, ..goal })
    }

    /// The lower, the sooner a goal with so many `heads` is solved. One that only an assumption can
    /// solve comes first, and then the one of which most is known, its hypotheses included.
    fn rank(&self, goal: Goal<'a>, heads: usize) -> (bool, usize, usize) {
        let has_rules = !self.case.inquiry.clauses(goal.family).is_empty()
            || self.moves == Moves::All
                && !self.case.theorem.library.producers(goal.family).is_empty();
        let hypotheses = self.case.solver.domains(goal.classifier).map(|it| quantifiers(it.1).1);
        let vagueness = hypotheses.chain([goal.target]).map(|it| self.vagueness(it)).max();
        (has_rules, vagueness.unwrap_or(0), heads)
    }

    /// The share of the indices of an atomic type that are unknown, from 0 to [`BLANK`].
    fn vagueness(&self, target: Term<'a>) -> usize {
        let Shape::Root(_, indices) = target.shape() else { return 0 };
        let is_unknown = |&&index: &&Term<'a>| matches!(body(index).shape(), Shape::Root(elfin_kernel::Head::Hole(it), _) if it.0 >= self.rigid);
        BLANK * indices.iter().filter(is_unknown).count() / indices.len().max(1)
    }

    /// The least that a term for `goal` can cost, and about how many heads are at hand for it.
    /// `None` if it can have no head at all.
    fn prospects(&self, goal: Goal<'a>) -> Option<(Cost, usize)> {
        let solver = &self.case.solver;
        let is_its = |it: &(_, Term<'a>)| solver.signature.target_family(it.1) == Some(goal.family);
        let locals = solver.domains(goal.classifier).filter(is_its).count();
        let facts = self.facts.iter().filter(|it| self.may_give(it, goal)).count();
        if locals + facts > 0 {
            return Some((Cost::from(self.moves.enumerates()), locals + facts));
        }
        let constructors = self.constructors(goal);
        let lemmas = self.case.theorem.library.producers(goal.family);
        // A call for another goal may give this one too, as a second output.
        let call = (self.moves == Moves::All && !lemmas.is_empty()).then_some(LIKELY - 1);
        let least = constructors.first().map(|it| it.0).into_iter().chain(call).min()?;
        Some((least, constructors.len() + lemmas.len().min(4)))
    }

    /// Whether `fact` may give a term for `goal`. The outputs of a call cannot go into its inputs.
    pub(super) fn may_give(&self, fact: &Fact<'a>, goal: Goal<'a>) -> bool {
        let owners = || std::iter::successors(goal.owner, |&it| self.case.calls[it].parent);
        fact.family == goal.family
            && self.matcher().may_match(fact.target, goal.target)
            && fact.call.is_none_or(|call| owners().all(|it| it != call))
    }

    /// The constructors that may give a term for `goal`, the cheapest first.
    pub(super) fn constructors(&self, goal: Goal<'a>) -> Vec<(Cost, ConstId)> {
        let Self { case, .. } = self;
        let signature = case.solver.signature;
        let candidate = |&id: &ConstId| {
            let classifier = signature[id].classifier;
            let fits = self.matcher().may_match(quantifiers(classifier).1, goal.target)
                && case.theorem.spelling.get(id).is_some();
            fits.then(|| (self.cost_of_rule(classifier, 1 + Cost::from(goal.is_blank)), id))
        };
        let mut found: Vec<_> =
            case.inquiry.clauses(goal.family).iter().filter_map(candidate).collect();
        found.sort_by_key(|it| it.0);
        found
    }

    /// The cost of a head of type `classifier`: `base`, and more if it has premises, and still more
    /// if it applies to every goal of its family, as transitivity does.
    pub(super) fn cost_of_rule(&self, classifier: Term<'a>, base: Cost) -> Cost {
        let solver = &self.case.solver;
        let is_variable = |&index: &Term<'a>| {
            matches!(body(index).shape(), Shape::Root(elfin_kernel::Head::Bound(_), _))
        };
        if self.moves.enumerates() {
            1
        } else if solver.domains(classifier).all(|it| it.0.is_dependent()) {
            base
        } else {
            let target = quantifiers(classifier).1.shape();
            let is_general = matches!(target, Shape::Root(_, all) if all.iter().all(is_variable));
            base + 1 + Cost::from(is_general)
        }
    }
}

/// The vagueness of a goal all of whose indices are unknown.
const BLANK: usize = 12;
