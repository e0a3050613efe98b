//! Calls of lemmas, and the contexts that they are made in.
//!
//! Going backward, a call is made for the sake of one output, before its inputs are known. Its
//! outputs are new rigid variables, and its inputs new goals.

use elfin_kernel::{Closure, Head, Subst, Term};
use elfin_totality::{Block, declaration, raise};
use elfin_unify::Telescope;

use super::goals::Goal;
use super::{COST_STEP, Moves, Rest, Search};
use crate::case::Call;
use crate::lemma::{Argument, Cost, LIKELY, Lemma};
use crate::library::Entry;
use crate::terms::{Matcher, is_judgement};

/// Goes on in a context, which costs this much more than the likeliest. True ends the search.
pub type InContext<'c, 's, 'a> =
    &'c mut dyn FnMut(&mut Search<'s, 'a>, &'a [Term<'a>], Cost) -> bool;

impl<'s, 'a> Search<'s, 'a> {
    /// Tries each output of a lemma as the head of `goal`.
    pub(super) fn call_for(
        &mut self,
        goal: Goal<'a>,
        place: &Telescope<'a>,
        (budget, reserved): (Cost, Cost),
        rest: &mut Rest<'_, 's, 'a>,
    ) -> bool {
        if self.moves != Moves::All {
            return false;
        }
        let library = &self.case.theorem.library;
        // Nearly every lemma fits a goal of which nothing is known.
        let surcharge = if goal.is_blank { LIKELY } else { 0 };
        for entry in library.producers(goal.family) {
            let (lemma, cost) =
                (&library.lemmas[entry.lemma], self.cost_of_entry(entry) + surcharge);
            // The other outputs of the lemma may be the terms that something was reserved for.
            let reserved = if lemma.has_several_results() { 0 } else { reserved };
            if cost > budget || self.is_spent() {
                return false;
            }
            let matcher = Matcher { fresh: entry.outputs, ..self.matcher() };
            if cost + reserved > budget
                || !matcher.may_match(entry.target, goal.target)
                || cost + self.least_cost_of_inputs(lemma) > budget
                || !self.may_call(lemma)
            {
                continue;
            }
            let mut attempt = |search: &mut Self, context, extra: Cost| {
                cost + extra <= budget
                    && search.tentatively(|search| {
                        search.apply_output(goal, place, entry, context)
                            && search.solve(budget - cost - extra, rest)
                    })
            };
            if attempt(self, &[], 0)
                || !place.params.is_empty()
                    && self.in_contexts(lemma, place.params, &[], &mut attempt)
            {
                return true;
            }
        }
        false
    }

    /// What an entry costs, which is less if the search is confined to a few lemmas.
    pub(super) fn cost_of_entry(&self, entry: &Entry<'a>) -> Cost {
        if self.only.is_some() { LIKELY } else { entry.cost }
    }

    /// Whether the clause may have a premise of this family.
    pub(super) fn may_call(&self, lemma: &Lemma<'a>) -> bool {
        let Self { case, only, .. } = self;
        let is_callable = || case.theorem.may_call(lemma.family);
        only.is_none_or(|only| only.contains(&lemma.family))
            && (lemma.induction.is_none() || self.may_recur(lemma))
            && *lemma.is_callable.get_or_init(is_callable)
    }

    /// A bound from the families alone: a premise with no fact of its family needs another head.
    pub(super) fn least_cost_of_inputs(&self, lemma: &Lemma<'a>) -> Cost {
        let signature = self.case.solver.signature;
        let least = |premise: &Argument<'a>| {
            let is_axiom = |&id: &_| {
                self.case.solver.domains(signature[id].classifier).all(|it| it.0.is_dependent())
            };
            if self.facts.iter().any(|it| it.family == premise.family) {
                0
            } else {
                2 - Cost::from(self.case.inquiry.clauses(premise.family).iter().any(is_axiom))
            }
        };
        self.case.solver.fuel.spend(self.facts.len() / 4);
        lemma.arguments.iter().filter(|it| it.is_premise()).map(least).max().unwrap_or(0)
    }

    /// Makes a call in `context`, and puts one of its outputs at the head of `goal`.
    fn apply_output(
        &mut self,
        goal: Goal<'a>,
        place: &Telescope<'a>,
        entry: &Entry<'a>,
        context: &'a [Term<'a>],
    ) -> bool {
        let (lemma, number) =
            (&self.case.theorem.library.lemmas[entry.lemma], self.case.calls.len());
        let (mut outputs, arena) = (Vec::new(), self.case.solver.arena);
        self.own_new_holes(goal.owner);
        let args = self.arguments(lemma, |search, position, argument, classifier| {
            if argument.is_input {
                return search.unknown(argument.binder, classifier, context);
            }
            let context = search.strengthened(context, classifier.term);
            let solver = &mut search.case.solver;
            let raised = if context.is_empty() {
                classifier
            } else {
                raise(solver, context, classifier).into()
            };
            let head = Head::Free(solver.fresh_free(argument.binder, Some(raised)));
            outputs.push((position, arena.leaf(head), raised, classifier));
            arena.root(head, context)
        });
        self.case.calls.push(Call { lemma, context, args, cost: 0, parent: goal.owner });
        self.own_new_holes(Some(number));
        let wanted = outputs.iter().find(|it| it.0 == entry.position);
        if !wanted.is_some_and(|it| self.apply(goal, place, (args[it.0].into(), it.3))) {
            return false;
        }
        for (position, term, raised, _) in outputs {
            if is_judgement(self.case.solver.signature, lemma.arguments[position].family) {
                self.add_fact(term, self.case.solver.normalize(raised), Some(number));
            }
        }
        true
    }

    /// The arguments of a call, each of which `make` gives from its position and its type.
    pub(super) fn arguments(
        &mut self,
        lemma: &'a Lemma<'a>,
        mut make: impl FnMut(&mut Self, usize, &Argument<'a>, Closure<'a>) -> Term<'a>,
    ) -> &'a [Term<'a>] {
        let (arena, mut env) = (self.case.solver.arena, Subst::ID);
        arena.terms(lemma.arguments.len(), |position| {
            let argument = &lemma.arguments[position];
            let arg = make(self, position, argument, argument.classifier.under(env));
            env = env.push(arena, arg.into());
            arg
        })
    }

    /// Tries each way to extend `built` to a context in the worlds of `lemma` that has the typed
    /// parameters `wanted` in it, in any order that their types allow. A block supplies what else
    /// it needs.
    pub(super) fn in_contexts(
        &mut self,
        lemma: &'a Lemma<'a>,
        wanted: &[Term<'a>],
        built: &[Term<'a>],
        next: InContext<'_, 's, 'a>,
    ) -> bool {
        let Some((&first, others)) = wanted.split_first() else {
            return next(self, self.case.solver.arena.copy(built), 0);
        };
        if !self.may_occur(first, Some(lemma.family)) {
            return self.in_contexts(lemma, others, &[built, &[first]].concat(), next);
        }
        let total = self.case.inquiry.total_family(lemma.family);
        let mut blocks = total.map_or(Vec::new(), |it| it.world.to_vec());
        blocks.sort_by_key(|it| it.parameters.len());
        let mut surcharge = 0;
        let mut try_block = |search: &mut Self, block, keeps_order: bool| {
            let (mut built, mut left) = (built.to_vec(), wanted.to_vec());
            search.instance(block, &mut left, &mut built);
            if left.len() == wanted.len()
                || left.contains(&first) == keeps_order
                || search.is_spent()
            {
                return false;
            }
            let extra = if keeps_order { std::mem::replace(&mut surcharge, 1) } else { COST_STEP };
            search
                .in_contexts(lemma, &left, &built, &mut |it, all, more| next(it, all, extra + more))
        };
        [true, false].into_iter().take(wanted.len()).any(|keeps_order| {
            blocks.iter().any(|block| self.tentatively(|it| try_block(it, block, keeps_order)))
        })
    }

    /// Adds an instance of `block` to `built`, and takes from `wanted` the parameters that fit it.
    fn instance(
        &mut self,
        block: &'a Block<'a>,
        wanted: &mut Vec<Term<'a>>,
        built: &mut Vec<Term<'a>>,
    ) {
        let arena = self.case.solver.arena;
        let (before, mut env) = (arena.copy(built), Subst::ID);
        for &(binder, classifier) in &block.some {
            let chosen = self.unknown(binder.with_dependent(true), classifier.under(env), before);
            env = env.push(arena, chosen.into());
        }
        for &(binder, written) in &block.parameters {
            let classifier = written.under(env);
            let fitting = wanted.iter().position(|&parameter| {
                let own = declaration(&self.case.solver, parameter).1;
                self.same_shape(own.term, written)
                    && self.tentatively(|search| search.unify(classifier, own))
            });
            let parameter = match fitting {
                Some(place) => wanted.remove(place),
                None => self.case.solver.fresh_param(binder, Some(classifier)),
            };
            built.push(parameter);
            env = env.push(arena, parameter.into());
        }
    }
}
