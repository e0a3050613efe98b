//! The translation of section 6, for a program that is to run in LF.
//!
//! LF has no `∃` and no `∧` in a goal. So where the paper has `∃H (subst … ∧ A)`, `H` is raised over
//! the goal's universal variables and bound by the enclosing clause, and the call of `subst` becomes
//! a premise of its own.
//!
//! The search is depth first and cannot suspend `copy`, so a call that is made before either its
//! function or its result is known would list all terms. That decides where the premise goes:
//!
//! - Before the atom, if the function occurs in the head or in an earlier premise, and the atom's
//!   predicate has rules, which may need their argument in order to end.
//! - After the atom otherwise, when the result is known.
//! - For the head of a clause, after all its premises.

use super::Program;
use super::harrop::{Definition, Prefix, Site, offence};
use crate::copy::formula::{Formula, Parts, Variable};
use crate::lambda::{Head, Term};
use crate::{Fueled, List, Store};

/// What is around a formula.
#[derive(Clone, Copy, Default)]
pub(in crate::copy) struct Surroundings<'a> {
    prefix: Prefix<'a>,
    /// The variables that the search has met by the time that it gets here.
    met: List<'a, Head<'a>>,
    /// The names of the predicates that have a clause with premises, once translated, in order.
    pub with_rules: &'a [&'a str],
    /// Whether the variables of the clause's head are unknowns, and so have no value on entry.
    pub is_query: bool,
}

impl<'a> Surroundings<'a> {
    fn under(self, store: &Store<'a>, variable: Variable<'a>, is_universal: bool) -> Self {
        Self {
            prefix: self.prefix.with(store, (Head::Const(variable.constant), is_universal)),
            ..self
        }
    }

    fn meeting(self, store: &Store<'a>, args: &[Term<'a>]) -> Fueled<Self> {
        let variables =
            store.symbols(args.iter().copied())?.into_iter().filter(|it| it.as_local().is_some());
        Ok(Self { met: self.met.with_all(store, variables), ..self })
    }

    /// The calls whose functions have been met, innermost first, and the others, outermost first.
    fn sort(self, definitions: &[Definition<'a>]) -> [Vec<Formula<'a>>; 2] {
        let is_met = |it: &&Definition<'a>| self.met.iter().any(|met| met == it.function);
        let (forwards, backwards): (Vec<&Definition<'a>>, Vec<_>) =
            definitions.iter().partition(is_met);
        [
            forwards.iter().map(|it| it.call).collect(),
            backwards.iter().rev().map(|it| it.call).collect(),
        ]
    }
}

/// Whether a clause has premises, or will have once it is translated.
pub(in crate::copy) fn is_rule<'a>(store: &Store<'a>, parts: &Parts<'a>) -> Fueled<bool> {
    let quantifiers = parts.variables.iter().map(|it| (Head::Const(it.constant), false));
    let (prefix, mut waiting) =
        (Prefix::default().with_all(store, quantifiers), parts.args.to_vec());
    while let Some(term) = waiting.pop() {
        store.tick()?;
        if offence(prefix, term.head, term.args).is_some() {
            return Ok(true);
        }
        waiting.extend(term.args);
    }
    Ok(!parts.premises.is_empty())
}

impl<'a> Program<'_, 'a> {
    /// An Lλ clause that has the same answers as `clause`. Neither has `∧`, `∨` or `∃`.
    pub(in crate::copy) fn definite(
        &mut self,
        clause: Formula<'a>,
        around: Surroundings<'a>,
    ) -> Fueled<Formula<'a>> {
        let store = self.store;
        store.tick()?;
        let Parts { mut variables, premises, predicate, args } = clause.parts();
        store.weigh(around.prefix.iter().count() + variables.len());
        let mut inside = variables.iter().fold(around, |around, &x| around.under(store, x, false));
        let (site, mut in_head) = (Site { prefix: inside.prefix, raised_over: &[] }, Vec::new());
        let args = store.map(args, |arg| self.abstract_offences(arg, &[], site, &mut in_head))?;
        if !std::mem::take(&mut inside.is_query) {
            inside = inside.meeting(store, args)?;
        }
        variables.extend(in_head.iter().map(|it| it.variable));

        let mut goals = Vec::new();
        for premise in premises {
            let (mut definitions, atom) = (Vec::new(), premise.parts());
            let goal = self.goal(premise, inside, &mut Vec::new(), &mut definitions)?;
            let [forwards, backwards] = inside.sort(&definitions);
            match inside.with_rules.binary_search(&atom.predicate.name) {
                Ok(_) => goals.extend([forwards, vec![goal], backwards].concat()),
                Err(_) => goals.extend([vec![goal], forwards, backwards].concat()),
            }
            variables.extend(definitions.iter().map(|it| it.variable));
            inside = inside.meeting(store, atom.args)?;
        }
        goals.extend(inside.sort(&in_head).concat());

        let body = goals
            .into_iter()
            .fold(Formula::Atom(predicate, args), |rest, goal| rest.given(store, goal));
        Ok(variables.into_iter().rfold(body, |body, x| body.for_all(store, x)))
    }

    /// `goal` in Lλ, but for the `definitions` of its new variables, which stand outside `universals`.
    fn goal(
        &mut self,
        goal: Formula<'a>,
        around: Surroundings<'a>,
        universals: &mut Vec<Variable<'a>>,
        definitions: &mut Vec<Definition<'a>>,
    ) -> Fueled<Formula<'a>> {
        let store = self.store;
        store.tick()?;
        match goal {
            Formula::Atom(predicate, args) => {
                let site = Site { prefix: around.prefix, raised_over: universals };
                let args =
                    store.map(args, |arg| self.abstract_offences(arg, &[], site, definitions))?;
                Ok(Formula::Atom(predicate, args))
            }
            Formula::All(y, &body) => {
                universals.push(y);
                let body =
                    self.goal(body, around.under(store, y, true), universals, definitions)?;
                self.universally(y, body)
            }
            Formula::Implies(&clause, &body) => {
                let clause = self.definite(clause, around)?;
                Ok(self.goal(body, around, universals, definitions)?.given(store, clause))
            }
            Formula::Copies { meaning, .. } => self.goal(*meaning, around, universals, definitions),
            Formula::And(..) | Formula::Or(..) | Formula::Exists(..) => unreachable!("LF has none"),
        }
    }
}
