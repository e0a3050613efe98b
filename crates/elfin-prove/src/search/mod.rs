//! Finds terms for unknowns, by trying each head that the type of one allows.
//!
//! The variables of the case are rigid here, and every newer hole is a goal. A head is a variable
//! at hand, a constructor, or the output of a call, and its arguments become new goals. Each head
//! has a [`Cost`], and the search goes depth first within a budget that its caller raises by steps.
//!
//! A goal whose type has no unknown shares nothing with the others. It is solved apart, once, and
//! with the whole of the budget that is left, and a failure is remembered.

mod calls;
mod descent;
mod fingerprint;
pub mod forward;
mod goals;

use elfin_kernel::{Binder, Closure, ConstId, Head, Hole, Shape, Term, View};
use elfin_totality::{Order, declaration, quantifiers};
use elfin_unify::{Mark, Origin, Telescope};
use rustc_hash::FxHashMap;

use crate::case::Case;
use crate::lemma::Cost;
use crate::terms::{Matcher, Variable, Variables, expanded, is_judgement, with_arrows};
use goals::{Goal, Goals, Selection};

/// By how much a budget is raised at a time.
pub const COST_STEP: Cost = 2;

/// What a search may put at the head of a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    /// What is at hand, constructors, and the outputs of calls.
    All,
    /// What is at hand, and constructors.
    NoCalls,
    /// Constructors, at a cost of one each, and in every way: the search lists closed terms by size.
    Terms,
    /// The same, but a variable that only stands in types is left open.
    Derivations,
}

impl Moves {
    fn enumerates(self) -> bool {
        matches!(self, Self::Terms | Self::Derivations)
    }
}

/// A term at hand.
#[derive(Clone, Copy)]
struct Fact<'a> {
    term: Term<'a>,
    /// In normal form.
    classifier: Term<'a>,
    family: ConstId,
    /// The atomic type that `classifier` ends in.
    target: Term<'a>,
    /// What it costs to use it: nothing, unless it has premises.
    cost: Cost,
    /// The number of the call that it is an output of.
    call: Option<usize>,
}

/// Is told of each solution, with what is left of the budget. True ends the search.
pub type Accept<'c, 's, 'a> = &'c mut dyn FnMut(&mut Search<'s, 'a>, Cost) -> bool;

/// What remains to be done once a goal has a head.
struct Rest<'c, 's, 'a> {
    goals: Goals,
    accept: Accept<'c, 's, 'a>,
}

/// A search within one case.
pub struct Search<'s, 'a> {
    pub case: Case<'a>,
    moves: Moves,
    /// If it is set, the only lemmas that may be called.
    pub only: Option<&'s [ConstId]>,
    /// Whether a forward call has a pattern for each output that has one case.
    pub inverts_outputs: bool,
    /// The search gives up when its fuel has counted this many steps.
    pub limit: u64,
    stop: &'s dyn Fn() -> bool,
    /// The holes numbered below this are the variables of the case.
    rigid: u32,
    /// The calls from this number on are still being given their inputs.
    first_open_call: usize,
    facts: Vec<Fact<'a>>,
    /// The variables that have been made facts.
    known: Variables,
    /// For each hole from `rigid` on, the call that it is to be part of an input of.
    owners: Vec<Option<usize>>,
    /// For the fingerprint of a type with no unknown, a budget with which it has no term.
    failures: FxHashMap<u64, Cost>,
    /// What the recursive calls must be smaller than, and the place of the case's family.
    measure: Option<(Order<Term<'a>>, u32)>,
}

/// A state that a search can return to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    mark: Mark,
    facts: usize,
    calls: usize,
    owners: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    /// A search of at most `steps`, which also gives up when `stop` says so.
    pub fn new(case: Case<'a>, moves: Moves, steps: u64, stop: &'s dyn Fn() -> bool) -> Self {
        let mut search = Self {
            moves,
            only: None,
            inverts_outputs: true,
            limit: case.solver.fuel.used() + steps,
            stop,
            rigid: 0,
            first_open_call: case.calls.len(),
            facts: Vec::new(),
            known: Variables::default(),
            owners: Vec::new(),
            failures: FxHashMap::default(),
            measure: descent::measure(&case),
            case,
        };
        if !moves.enumerates() {
            search.learn_from(0);
        }
        search
    }

    /// Changes what may be at the head of a term.
    pub fn allow(&mut self, moves: Moves) {
        if std::mem::replace(&mut self.moves, moves) != moves {
            self.failures.clear();
        }
    }

    /// Whether the search has given up.
    pub fn is_spent(&self) -> bool {
        let fuel = self.case.solver.fuel;
        fuel.used() > self.limit || !fuel.tick() || (self.stop)()
    }

    /// Finds values for the variables `wanted`, at a cost of at most `budget`, until `accept` takes
    /// them. The search is left as it was.
    pub fn find(&mut self, wanted: &[Hole], budget: Cost, accept: Accept<'_, 's, 'a>) -> bool {
        let (start, first) = (self.checkpoint(), self.case.solver.hole_count());
        wanted.iter().for_each(|&hole| self.renew(hole));
        self.own_new_holes(None);
        let found = self.solve(budget, &mut Rest { goals: Goals::from(first), accept });
        self.undo(start);
        found
    }

    /// Replaces a hole by a new one, which is then a goal.
    fn renew(&mut self, hole: Hole) {
        let solver = &mut self.case.solver;
        let (binder, classifier) = (solver.hole_binder(hole), solver.closed_type(hole));
        let new = solver.fresh_hole(binder, classifier.into(), Default::default());
        let old = expanded(solver.arena, hole, solver.domains(classifier).count());
        let _ = solver.unify(old.into(), new.into(), Origin::default());
    }

    /// Makes facts of the terms at hand from the one at `first` on, and of their variables.
    fn learn_from(&mut self, first: usize) {
        self.rigid = self.case.solver.hole_count();
        self.failures.clear();
        for variable in self.case.variables_from(first) {
            if let Some((term, classifier)) =
                self.known.insert(variable).then(|| self.case.typed(variable)).flatten()
            {
                let origin = if let Variable::Hole(it) = variable { Some(it) } else { None };
                self.add_fact(term, classifier, origin.and_then(|it| self.case.origin(it).call));
            }
        }
        for number in first..self.case.given.len() {
            let (solver, (term, classifier)) = (&self.case.solver, self.case.given[number]);
            let (term, classifier) = (solver.normalize(term), solver.normalize(classifier));
            let family = solver.signature.target_family(classifier);
            if Variable::at_head(term).is_none()
                && family.is_some_and(|it| is_judgement(solver.signature, it))
            {
                self.add_fact(term, classifier, None);
            }
        }
    }

    fn add_fact(&mut self, term: Term<'a>, classifier: Term<'a>, call: Option<usize>) {
        let solver = &self.case.solver;
        let Some(family) = solver.signature.target_family(classifier) else { return };
        let (classifier, target) = (with_arrows(solver, classifier), quantifiers(classifier).1);
        let cost = Cost::from(solver.domains(classifier).any(|it| !it.0.is_dependent()));
        self.facts.push(Fact { term, classifier, family, target, cost, call });
    }

    fn checkpoint(&self) -> Checkpoint {
        let (mark, calls) = (self.case.solver.mark(), self.case.calls.len());
        Checkpoint { mark, facts: self.facts.len(), calls, owners: self.owners.len() }
    }

    fn undo(&mut self, checkpoint: Checkpoint) {
        self.case.solver.undo(checkpoint.mark);
        self.facts.truncate(checkpoint.facts);
        self.case.calls.truncate(checkpoint.calls);
        self.owners.truncate(checkpoint.owners);
    }

    /// Does `attempt`, and takes back what it did unless it succeeds.
    fn tentatively(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.checkpoint();
        attempt(self) || {
            self.undo(start);
            false
        }
    }

    fn own_new_holes(&mut self, owner: Option<usize>) {
        self.owners.resize((self.case.solver.hole_count() - self.rigid) as usize, owner);
    }

    fn matcher(&self) -> Matcher<'_, 'a> {
        Matcher { solver: &self.case.solver, rigid: self.rigid, fresh: 0 }
    }

    fn unify(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        let unify =
            |solver: &mut elfin_unify::Solver<'a>| solver.unify(left, right, Origin::default());
        !self.case.solver.freezing(self.rigid, unify).has_failed()
    }

    /// Solves the goals of `rest`. On success the solution stays, and on failure nothing does.
    fn solve(&mut self, budget: Cost, rest: &mut Rest<'_, 's, 'a>) -> bool {
        if self.is_spent() || !self.calls_may_descend() {
            return false;
        }
        match self.select(rest.goals, budget) {
            Selection::Hopeless => false,
            Selection::Done if rest.goals.is_apart() => true,
            Selection::Done => {
                let is_solved = self.case.solver.constraints().next().is_none();
                (is_solved || self.moves == Moves::Derivations) && (rest.accept)(self, budget)
            }
            Selection::Apart(goal, key) => self.tentatively(|search| {
                search.solve_apart(goal, key, budget) && search.solve(budget, rest)
            }),
            Selection::Shared(goal, reserved) => self.branch(goal, (budget, reserved), rest),
        }
    }

    /// Finds a cheapest term for a goal that shares no unknown. `key` names its type, if anything can.
    fn solve_apart(&mut self, goal: Goal<'a>, key: Option<u64>, budget: Cost) -> bool {
        let failed = key.and_then(|it| self.failures.get(&it)).copied();
        if failed >= Some(budget) {
            return false;
        }
        // While it is being solved it counts as failed, which keeps it from being its own subgoal.
        self.failures.extend(key.map(|it| (it, Cost::MAX)));
        let goals = Goals::apart(goal.hole, self.case.solver.hole_count());
        let rest = &mut Rest { goals, accept: &mut |_, _| true };
        let lowest = failed.map_or(0, |it| it + 1);
        let mut budgets =
            (lowest..=budget).filter(|it| (budget - it).is_multiple_of(COST_STEP + 1) || *it == 0);
        let found = budgets.any(|it| self.tentatively(|search| search.branch(goal, (it, 0), rest)));
        match (key, if found || self.is_spent() { failed } else { Some(budget) }) {
            (Some(key), Some(failed)) => drop(self.failures.insert(key, failed)),
            (Some(key), None) => drop(self.failures.remove(&key)),
            (None, _) => {}
        }
        found
    }

    /// Tries each head for `goal`. The other goals will need `reserved` of the `budget`.
    fn branch(
        &mut self,
        goal: Goal<'a>,
        (budget, reserved): (Cost, Cost),
        rest: &mut Rest<'_, 's, 'a>,
    ) -> bool {
        self.tentatively(|search| {
            let place = search.case.solver.telescope(goal.hole);
            let mut try_head = |search: &mut Self, head: Term<'a>, classifier, cost: Cost| {
                cost + reserved <= budget
                    && search.tentatively(|search| {
                        search.apply(goal, &place, (head.into(), classifier))
                            && search.solve(budget - cost, rest)
                    })
            };
            place.params.iter().rev().any(|&local| {
                let classifier = declaration(&search.case.solver, local).1;
                let cost = search.cost_of_rule(classifier.term, 0);
                search.case.solver.signature.target_family(classifier.term) == Some(goal.family)
                    && try_head(search, local, classifier, cost)
            }) || (0..search.facts.len()).any(|number| {
                let fact = search.facts[number];
                search.may_give(&fact, goal)
                    && try_head(search, fact.term, fact.classifier.into(), fact.cost)
            }) || search.constructors(goal).into_iter().any(|(cost, id)| {
                let head = search.case.solver.arena.leaf(Head::Const(id));
                try_head(search, head, search.case.solver.signature[id].classifier.into(), cost)
            }) || search.call_for(goal, &place, (budget, reserved), rest)
        })
    }

    /// `X := h Y⃗` for the goal `Γ ⊢ X : P`, where `h : {y⃗:B⃗} Q` and `Q[Y⃗] = P`.
    fn apply(
        &mut self,
        goal: Goal<'a>,
        place: &Telescope<'a>,
        (head, mut classifier): (Closure<'a>, Closure<'a>),
    ) -> bool {
        let arena = self.case.solver.arena;
        let mut args = bumpalo::collections::Vec::new_in(arena.0);
        loop {
            if !matches!(classifier.term.shape(), Shape::Pi(..)) {
                classifier = self.case.solver.expose(classifier);
            }
            let View::Pi(binder, domain, body) = classifier.view() else { break };
            let arg = self.unknown(binder, domain, place.params);
            args.push(arg);
            classifier = body.instantiate(arena, arg.into());
        }
        let value = head.apply(arena, args.into_bump_slice().into());
        let variable = arena.root(Head::Hole(goal.hole), place.params);
        let fits = self.unify(classifier, place.target) && self.unify(variable.into(), value);
        self.own_new_holes(goal.owner);
        fits
    }

    /// A new hole that may mention those of `context` that can occur in a term of its type.
    fn unknown(
        &mut self,
        binder: Binder,
        classifier: Closure<'a>,
        context: &'a [Term<'a>],
    ) -> Term<'a> {
        let context = self.strengthened(context, classifier.term);
        self.case.solver.fresh_hole(binder, classifier, context.into())
    }

    /// The parameters of `context` whose families are subordinate to that of `classifier`.
    fn strengthened(&self, context: &'a [Term<'a>], classifier: Term<'a>) -> &'a [Term<'a>] {
        if context.is_empty() {
            return context;
        }
        let family = self.case.solver.signature.target_family(classifier);
        let kept: Vec<_> =
            context.iter().copied().filter(|&it| self.may_occur(it, family)).collect();
        if kept.len() == context.len() { context } else { self.case.solver.arena.copy(&kept) }
    }

    /// Whether a typed parameter may occur in a term of `family`.
    fn may_occur(&self, parameter: Term<'a>, family: Option<ConstId>) -> bool {
        let solver = &self.case.solver;
        let own = solver.signature.target_family(declaration(solver, parameter).1.term);
        own.zip(family).is_none_or(|(lower, upper)| self.case.inquiry.is_subordinate(lower, upper))
    }
}
