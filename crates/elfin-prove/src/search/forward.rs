//! Forward reasoning: calls lemmas on what is at hand, the cheapest calls first, and keeps their
//! outputs as new facts. A call that the clause turns out not to need is left out of it.
//!
//! Each call starts from one fact, its *seed*, and the search finds its other inputs. A call is
//! dropped if terms for all its outputs are at hand already.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use elfin_kernel::{Closure, Head, Hole, Shape, Subst, Term, View};
use elfin_totality::{quantifiers, raise};
use rustc_hash::FxHashSet;

use super::fingerprint::Fingerprint;
use super::goals::Goals;
use super::{Fact, Moves, Rest, Search};
use crate::case::Call;
use crate::lemma::{Argument, Cost, Lemma};
use crate::library::Entry;
use crate::terms::{Matcher, Reach, Variable, variables};

/// What the inputs of a forward call may cost, besides its seed.
const INPUTS: Cost = 2;

/// How many calls one seed may give with one lemma.
const CALLS_PER_SEED: usize = 24;

/// How deep the outputs of a call are inverted.
const GENERATIONS: u8 = 2;

/// Work that may give new facts.
enum Job<'a> {
    /// To try the fact of this number with these inputs of lemmas.
    Seed(usize, &'a [Entry<'a>]),
    /// To make a call, which is given as the type `{Γ} b M⃗` with any terms for its outputs.
    Call(&'a Lemma<'a>, Term<'a>),
}

/// The calls that have not been made yet.
pub struct Agenda<'a> {
    /// The cost of each job that is left, and its number.
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    jobs: Vec<Option<Job<'a>>>,
    /// The fingerprints of the calls that have been queued.
    seen: FxHashSet<u64>,
    /// How many facts have been queued as seeds.
    seeds: usize,
    /// The dearest lemma that is called.
    ceiling: Cost,
}

impl<'a> Agenda<'a> {
    pub fn new(ceiling: Cost) -> Self {
        let (queue, jobs, seen) = Default::default();
        Self { queue, jobs, seen, seeds: 0, ceiling }
    }

    fn push(&mut self, cost: Cost, job: Job<'a>) {
        self.queue.push(Reverse((cost, self.jobs.len())));
        self.jobs.push(Some(job));
    }

    fn pop(&mut self) -> Option<(Cost, Job<'a>)> {
        let Reverse((cost, number)) = self.queue.pop()?;
        Some((cost, self.jobs[number].take()?))
    }
}

impl<'a> Search<'_, 'a> {
    /// Makes up to `count` calls. False if there is none left to make.
    pub fn saturate(&mut self, agenda: &mut Agenda<'a>, count: usize) -> bool {
        let wanted = self.case.calls.len() + count;
        self.allow(Moves::NoCalls);
        let mut has_more = true;
        while has_more && self.case.calls.len() < wanted && !self.is_spent() {
            while let Some(fact) = self.facts.get(agenda.seeds) {
                let entries = self.case.theorem.library.consumers(fact.family);
                self.queue_seed(agenda, agenda.seeds, entries);
                agenda.seeds += 1;
            }
            match agenda.pop() {
                Some((_, Job::Seed(fact, entries))) => self.sow(agenda, fact, entries),
                Some((cost, Job::Call(lemma, premise))) => self.make_call(lemma, premise, cost),
                None => has_more = false,
            }
        }
        has_more
    }

    fn queue_seed(&self, agenda: &mut Agenda<'a>, fact: usize, entries: &'a [Entry<'a>]) {
        let cost = entries.first().map(|it| self.cost_of_entry(it));
        if let Some(cost) = cost.filter(|&it| it <= agenda.ceiling) {
            let before = self.facts[fact].call.map_or(0, |it| self.case.calls[it].cost);
            agenda.push(before + cost, Job::Seed(fact, entries));
        }
    }

    /// Queues the calls that a fact gives with the cheapest of `entries`, and the others for later.
    fn sow(&mut self, agenda: &mut Agenda<'a>, number: usize, entries: &'a [Entry<'a>]) {
        let cost = self.cost_of_entry(&entries[0]);
        let (now, later) =
            entries.split_at(entries.partition_point(|it| self.cost_of_entry(it) == cost));
        self.queue_seed(agenda, number, later);
        let fact = self.facts[number];
        for entry in now {
            let lemma = &self.case.theorem.library.lemmas[entry.lemma];
            // The arguments of the fact are no unknowns here, but neither are they known yet.
            let matcher = Matcher { fresh: 0, ..self.matcher() };
            if matcher.may_match(entry.target, fact.target) && self.may_call(lemma) {
                let start = self.checkpoint();
                self.calls_from(agenda, fact, (entry, lemma));
                self.undo(start);
            }
        }
    }

    /// Queues the calls that have `fact` for one input. If the fact takes more arguments than that
    /// input, the call is made under binders for them.
    fn calls_from(
        &mut self,
        agenda: &mut Agenda<'a>,
        fact: Fact<'a>,
        (entry, lemma): (&Entry<'a>, &'a Lemma<'a>),
    ) {
        let (arena, first) = (self.case.solver.arena, self.case.solver.hole_count());
        let arity = |it| self.case.solver.domains(it).count();
        let own = arity(lemma.arguments[entry.position].classifier);
        let Some(extra) = arity(fact.classifier).checked_sub(own) else { return };
        let (mut classifier, mut binders) = (Closure::from(fact.classifier), Vec::new());
        while binders.len() < extra
            && let View::Pi(binder, domain, rest) = self.case.solver.expose(classifier).view()
        {
            let parameter = self.case.solver.fresh_param(binder, Some(domain));
            binders.push(parameter);
            classifier = rest.instantiate(arena, parameter.into());
        }
        let binders = arena.copy(&binders);
        let seed = (Closure::from(fact.term).apply(arena, binders.into()), classifier);
        self.in_contexts(lemma, binders, &[], &mut |search, context, extra| {
            search.tentatively(|search| {
                let Some(call) = search.open_call((entry, lemma), context, seed) else {
                    return false;
                };
                let (cost, mut count) = (search.cost_of_entry(entry) + extra, 0);
                let accept = &mut |search: &mut Self, left: Cost| {
                    search.queue_call(agenda, call, cost + INPUTS - left);
                    count += 1;
                    count >= CALLS_PER_SEED
                };
                search.solve(INPUTS, &mut Rest { goals: Goals::from(first), accept });
                false
            })
        });
    }

    /// A call with `seed` for the input of `entry`, and goals for the other inputs.
    fn open_call(
        &mut self,
        (entry, lemma): (&Entry<'a>, &'a Lemma<'a>),
        context: &'a [Term<'a>],
        (seed, seed_type): (Closure<'a>, Closure<'a>),
    ) -> Option<Call<'a>> {
        let mut fits = true;
        let args = self.arguments(lemma, |search, position, argument, classifier| {
            if !argument.is_input || !fits {
                return Term::TYPE;
            }
            let unknown = search.unknown(argument.binder, classifier, context);
            if position == entry.position {
                fits = search.same_shape(classifier.term, seed_type.term)
                    && search.unify(classifier, seed_type)
                    && search.unify(unknown.into(), seed);
            }
            unknown
        });
        let call = Call { lemma, context, args, cost: 0, parent: None };
        self.own_new_holes(Some(self.case.calls.len()));
        self.case.calls.push(call);
        fits.then_some(call)
    }

    /// Whether two types have the same families in the same places, as unification requires.
    pub(super) fn same_shape(&self, left: Term<'a>, right: Term<'a>) -> bool {
        let solver = &self.case.solver;
        solver.fuel.tick()
            && solver.signature.target_family(left) == solver.signature.target_family(right)
            && solver.domains(left).count() == solver.domains(right).count()
            && solver
                .domains(left)
                .zip(solver.domains(right))
                .all(|(l, r)| self.same_shape(l.1, r.1))
    }

    fn queue_call(&self, agenda: &mut Agenda<'a>, call: Call<'a>, cost: Cost) {
        let (solver, Call { lemma, context, args, .. }) = (&self.case.solver, call);
        let head = solver.arena.root(Head::Const(lemma.family), args);
        let premise = raise(solver, context, head.into());
        let Shape::Root(_, args) = quantifiers(premise).1.shape() else { return };
        // The other inputs are derivations, of which any will do.
        let is_index = |it: &(&Term<'a>, &Argument<'a>)| {
            it.1.is_input && (it.1.binder.is_dependent() || !it.1.is_evidence)
        };
        let indices = || args.iter().zip(&lemma.arguments).filter(is_index).map(|it| it.0);
        let assumed = solver.domains(premise).map(|it| it.1);
        let family = solver.arena.leaf(Head::Const(lemma.family));
        let telling = assumed.chain([family]).chain(indices().copied());
        if !agenda.seen.insert(Fingerprint::new(solver, self.rigid).terms(telling)) {
            return;
        }
        let origin =
            |it| if let Variable::Hole(hole) = it { self.case.origin(hole).call } else { None };
        let used = variables(solver, [premise], Reach::Written);
        let earlier: FxHashSet<_> = used.into_iter().filter_map(origin).collect();
        let before: Cost = earlier.into_iter().map(|it| self.case.calls[it].cost).sum();
        // Large indices lead ever further afield, and closed ones to special cases.
        let oddity = |index: &Term<'a>| {
            Cost::from(index.size() - 1) + if index.is_closed() { 12 } else { 0 }
        };
        let oddity: Cost = indices().map(oddity).sum();
        agenda.push(cost + before + oddity / 6, Job::Call(lemma, premise));
    }

    /// Makes a call, unless it gives nothing new. Its outputs are variables of the case from now on.
    fn make_call(&mut self, lemma: &'a Lemma<'a>, premise: Term<'a>, cost: Cost) {
        let (start, first) = (self.checkpoint(), self.case.solver.hole_count());
        self.reopen(lemma, premise, cost);
        self.own_new_holes(None);
        let rest = &mut Rest { goals: Goals::from(first), accept: &mut |_, _| true };
        let is_redundant = lemma.bounds.is_empty() && self.solve(1, rest);
        self.undo(start);
        if is_redundant {
            return;
        }
        let (call, outputs) = self.reopen(lemma, premise, cost);
        let given = self.case.given.len();
        self.case.note_roots(Some(self.case.calls.len()));
        self.case.calls.push(call);
        self.first_open_call = self.case.calls.len();
        let typed: Vec<_> =
            outputs.iter().filter_map(|&it| self.case.typed(Variable::Hole(it))).collect();
        self.case.given.extend(typed.into_iter().map(|it| (it.0.into(), it.1.into())));
        if self.inverts_outputs {
            self.invert_outputs(given, first);
        }
        self.learn_from(given);
    }

    /// The call `premise`, with new holes for its outputs.
    fn reopen(
        &mut self,
        lemma: &'a Lemma<'a>,
        mut premise: Term<'a>,
        cost: Cost,
    ) -> (Call<'a>, Vec<Hole>) {
        let (arena, mut env, mut context) = (self.case.solver.arena, Subst::ID, Vec::new());
        while let Shape::Pi(binder, domain, rest) = premise.shape() {
            let parameter = self.case.solver.fresh_param(binder, Some(domain.under(env)));
            context.push(parameter);
            (env, premise) = (env.push(arena, parameter.into()), rest);
        }
        let (context, mut outputs) = (arena.copy(&context), Vec::new());
        let written = if let Shape::Root(_, args) = premise.shape() { args } else { &[] };
        let args = self.arguments(lemma, |search, position, argument, classifier| {
            match written.get(position) {
                Some(arg) if argument.is_input => search.case.solver.normalize(arg.under(env)),
                _ => {
                    outputs.push(Hole(search.case.solver.hole_count()));
                    search.unknown(argument.binder, classifier, context)
                }
            }
        });
        (Call { lemma, context, args, cost, parent: None }, outputs)
    }

    /// Inverts each new output that has one case, where the premise can have that pattern: it may
    /// tell nothing about the holes below `first`, nor compare an output with one of them.
    fn invert_outputs(&mut self, given: usize, first: u32) {
        let mut tried = Vec::new();
        while let Some(hole) =
            self.case.holes_from(given).into_iter().find(|it| it.0 >= first && !tried.contains(it))
        {
            tried.push(hole);
            let is_invertible = self.case.origin(hole).generation < GENERATIONS
                && self.case.is_derivation(hole)
                && self.case.count_cases(hole, 2) == Some(1);
            let only = is_invertible.then(|| self.case.split(hole)?.pop()).flatten();
            let Some((mut case, refined)) = only else { continue };
            let is_new = |it: &Variable| matches!(it, Variable::Hole(hole) if hole.0 >= first);
            let is_free = |&it: &Hole| {
                let value =
                    case.typed(Variable::Hole(it)).map(|it| case.solver.normalize(it.0.into()));
                it.0 >= first && variables(&case.solver, value, Reach::All).iter().all(is_new)
            };
            if refined.iter().all(is_free) && case.instances.len() == self.case.instances.len() {
                case.essential.clone_from(&self.case.essential);
                self.case = case;
            }
        }
    }
}
