//! Proof search in Lλ, with the treatment of `copy` goals from section 7 of the paper.
//!
//! A goal that at most one clause can prove goes first. A flexible-rigid `copy` goal branches, as
//! MATCH does, and a flexible-flexible one is suspended until a binding makes a side rigid.

use super::formula::{Predicate, Purpose};
use super::pattern::{Bindings, Unifier};
use super::program::Program;
use super::sequent::{Clause, Scope, Sequent, Succedent, decompose, instantiate};
use crate::lambda::{Head, Meta, Term};
use crate::log::Log;
use crate::node::{Boxed, Node, Step};
use crate::{Fueled, List, Problem, Search, Store};

/// A proof under construction.
#[derive(Clone)]
pub(super) struct Proof<'a> {
    pub unknowns: &'a [&'a Meta<'a>],
    /// The open sequents, oldest first.
    pub sequents: Vec<Sequent<'a>>,
    pub bindings: Bindings<'a>,
    /// The clause that was used last.
    pub cause: &'a str,
}

/// How soon a goal is taken up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Deterministic,
    Branching,
    Suspended,
}

pub(crate) fn root<'a>(store: &Store<'a>, problem: Problem<'a>) -> Fueled<Boxed<'a>> {
    Program::unifying(store, problem.constants, problem)?.root(problem.unknowns)
}

impl<'s, 'a> Program<'s, 'a> {
    /// The answers to the goals, as values of the metavariables `unknowns`.
    pub fn solve(&self, unknowns: &[&'a Meta<'a>], nodes: usize) -> Search<'s, 'a> {
        Search::from_root(self.store, self.root(self.store.slice(unknowns)), nodes)
    }

    fn root(&self, unknowns: &'a [&'a Meta<'a>]) -> Fueled<Boxed<'a>> {
        let (store, env) = (self.store, List::default());
        let assume = |scope: Scope<'a>, &(name, clause)| scope.assume(store, name, clause, env);
        let scope = self.clauses.iter().try_fold(Scope::default(), assume)?;
        let mut sequents = Vec::new();
        for &goal in &self.goals {
            decompose(store, (scope, List::default()), (goal, env), &mut sequents)?;
        }
        Ok(Box::new(Proof { unknowns, sequents, bindings: Bindings::default(), cause: "" }))
    }
}

/// Whether the constants at the heads of the arguments leave any hope that `clause` applies.
fn may_apply<'a>(clause: &Clause<'a>, predicate: &Predicate<'a>, args: &[Term<'a>]) -> bool {
    let agree = |(pattern, arg): (&Term<'a>, &Term<'a>)| match pattern.head {
        Head::Const(constant) if !constant.local => {
            arg.flexible().is_some() || arg.head == pattern.head
        }
        _ => true,
    };
    clause.predicate.name == predicate.name && clause.args.iter().zip(args).all(agree)
}

impl<'a> Proof<'a> {
    /// Takes out the oldest of the most urgent sequents, unless all are suspended.
    pub fn select(&mut self, store: &Store<'a>) -> Fueled<Option<(Sequent<'a>, Urgency)>> {
        let unifier = Unifier::new(store, &self.bindings);
        let mut best = (Urgency::Suspended, 0);
        for (at, sequent) in self.sequents.iter_mut().enumerate() {
            store.tick()?;
            let mut urgency = Urgency::Branching;
            if let Succedent::Atom(predicate, args) = &mut sequent.goal {
                let is_solved = |meta: &Meta<'a>| self.bindings.contains_key(&meta.id);
                if args.iter().any(|arg| arg.flexible().is_some_and(is_solved)) {
                    *args = store.map(*args, |arg| unifier.expose(arg))?;
                }
                let flexible = |at: usize| args[at].flexible().is_some();
                urgency = match predicate.purpose {
                    Purpose::Copy if flexible(0) && flexible(1) => Urgency::Suspended,
                    Purpose::Copy if flexible(0) => Urgency::Branching,
                    Purpose::Given => Urgency::Branching,
                    Purpose::Copy | Purpose::Subst | Purpose::Equal => Urgency::Deterministic,
                };
            }
            best = best.min((urgency, at));
            if urgency == Urgency::Deterministic {
                break;
            }
        }
        Ok((best.0 != Urgency::Suspended).then(|| (self.sequents.remove(best.1), best.0)))
    }

    /// The ways to go on from `sequent`: one for each clause whose head unifies with its goal.
    pub fn backchain(self, store: &Store<'a>, sequent: Sequent<'a>) -> Fueled<Vec<Self>> {
        let Sequent { scope, goal, ancestors } = sequent;
        let mut ways = Vec::new();
        match goal {
            Succedent::Or(sides, env) => {
                for (name, &side) in ["the left of ∨", "the right of ∨"].into_iter().zip(sides)
                {
                    ways.push((name, Bindings::default(), vec![side], env));
                }
            }
            Succedent::Atom(predicate, args) => {
                let clauses = scope.clauses.newest(usize::MAX);
                store.spend(clauses.len() / 4);
                for clause in
                    clauses.into_iter().filter(|clause| may_apply(clause, predicate, args))
                {
                    let mut variables = clause.variables.newest(usize::MAX).into_iter();
                    let env =
                        variables.try_fold(clause.env, |env, x| scope.raise(store, env, x))?;
                    let head = store.map(clause.args, |arg| instantiate(store, env, arg))?;
                    let mut unifier = Unifier::new(store, &self.bindings);
                    if unifier.unify_all(head, args)? {
                        ways.push((
                            clause.name,
                            unifier.new,
                            clause.premises.newest(usize::MAX),
                            env,
                        ));
                    }
                }
            }
        }
        store.spend(ways.len().saturating_sub(1) * (self.bindings.len() + self.sequents.len()));
        let proofs = std::iter::repeat_n(self, ways.len());
        let extend =
            |(mut proof, (name, bindings, premises, env)): (Self, (_, Bindings<'a>, Vec<_>, _))| {
                proof.cause = name;
                proof.bindings.extend(bindings);
                for premise in premises {
                    decompose(store, (scope, ancestors), (premise, env), &mut proof.sequents)?;
                }
                Ok(proof)
            };
        proofs.zip(ways).map(extend).collect()
    }

    fn show(&self, store: &Store<'a>, sequent: &Sequent<'a>) -> Fueled<String> {
        let resolved = |term| store.resolve(term, &self.bindings);
        let goal = match sequent.goal {
            Succedent::Atom(predicate, args) => {
                store.show_application(predicate.name, store.map(args, |arg| resolved(arg))?)?
            }
            Succedent::Or([left, right], _) => super::Formula::Or(left, right).show(store)?,
        };
        let mut assumed = Vec::new();
        for (source, image) in sequent.scope.images.newest(usize::MAX) {
            if image.as_symbol() != Some(Head::Const(source)) {
                assumed.push(format!(
                    "{} ↦ {}",
                    store.spell(source.name),
                    store.show(resolved(image)?)?
                ));
            }
        }
        Ok(if assumed.is_empty() { goal } else { format!("({} ⊢ {goal})", assumed.join(", ")) })
    }

    fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>> {
        self.sequents.iter().map(|sequent| self.show(store, sequent)).collect()
    }

    /// Notes the clause that was used last.
    fn note(&self, store: &Store<'a>, log: &mut Log) {
        log.watch(store, |log| log.rule(format!("by {}", self.cause), self.conjuncts(store)?));
    }
}

impl<'a> Node<'a> for Proof<'a> {
    fn step(mut self: Box<Self>, store: &Store<'a>, log: &mut Log) -> Fueled<Step<'a>> {
        let Some((mut sequent, urgency)) = self.select(store)? else {
            return self.answer(store).map(Step::Success);
        };
        let mut goal = String::new();
        log.watch(store, |_| self.show(store, &sequent).map(|text| goal = text));
        if let Some(snapshot) = self.snapshot(store, &sequent, urgency)? {
            if self.ancestor_check(store, sequent, snapshot)? {
                let reason = format!("{goal} repeats an ancestor, and has no other proof");
                return Ok(Step::Failure(reason));
            }
            sequent.ancestors = sequent.ancestors.with(store, snapshot);
        }
        let mut proofs = self.backchain(store, sequent)?;
        let branch = |proof: Self| {
            let mut log = log.branch();
            proof.note(store, &mut log);
            (Box::new(proof) as Boxed<'a>, log)
        };
        Ok(match (proofs.len(), urgency) {
            (0, _) => Step::Failure(format!("no clause applies to {goal}")),
            (1, Urgency::Deterministic) => {
                proofs[0].note(store, log);
                Step::Simplified(Box::new(proofs.remove(0)))
            }
            _ => Step::Branches(proofs.into_iter().map(branch).collect()),
        })
    }

    fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        log.rule("translation to Lλ", self.conjuncts(store)?)
    }
}
