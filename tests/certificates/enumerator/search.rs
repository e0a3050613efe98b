//! A bounded search for the objects of a type, by matching alone.
//!
//! Each argument of a goal is either a term with no holes, or is left open. A rule's conclusion is
//! matched with the former, and then its quantifiers get values one by one, each as a goal of its
//! own. An equation that is not a pattern waits until its holes are filled.

use std::cell::Cell;
use std::collections::HashMap;

use super::signature::{Context, Rule, Signature};
use super::term::{Head, Node, Term};

/// The heads in a value for a variable that a derivation does not determine.
const GUESS: usize = 3;
const LARGEST_TERM: usize = 20_000;

/// The values of a rule's quantifiers, as far as they are known.
#[derive(Clone)]
pub struct Values {
    pub terms: Vec<Option<Term>>,
    /// Equations `pattern = term`, each with the number of parameters in its scope.
    waiting: Vec<(Term, Term, usize)>,
    /// The number of parameters that a value may mention.
    scope: usize,
}

impl Values {
    pub fn new(context: &Context, terms: Vec<Option<Term>>) -> Self {
        Self { terms, waiting: Vec::new(), scope: context.0.len() }
    }

    /// Adds equations, and says whether there may still be a solution.
    fn solve(&mut self, equations: impl Iterator<Item = (Term, Term, usize)>) -> bool {
        self.waiting.extend(equations);
        loop {
            let known = self.terms.iter().flatten().count();
            let waiting = std::mem::take(&mut self.waiting);
            if !waiting.iter().all(|(pattern, term, depth)| self.matches(pattern, term, *depth)) {
                return false;
            }
            if self.waiting.is_empty() || self.terms.iter().flatten().count() == known {
                return true;
            }
        }
    }

    fn matches(&mut self, pattern: &Term, term: &Term, depth: usize) -> bool {
        match (pattern.node(), term.node()) {
            _ if pattern.last_hole().is_none() => pattern == term,
            (Node::Root(Head::Hole(hole), _), _) if self.terms[*hole].is_some() => {
                self.matches(&pattern.fill(&self.terms), term, depth)
            }
            (Node::Root(Head::Hole(hole), arguments), _) => {
                let mut levels = Vec::new();
                for argument in arguments {
                    match argument.node() {
                        &Node::Root(Head::Param(level), ref none)
                            if none.is_empty()
                                && level >= self.scope
                                && !levels.contains(&level) =>
                        {
                            levels.push(level)
                        }
                        _ => {
                            self.waiting.push((pattern.clone(), term.clone(), depth));
                            return true;
                        }
                    }
                }
                let value = levels.iter().rfold(term.clone(), |body, &it| body.abstracted(it));
                self.terms[*hole].insert(value).is_within(self.scope)
            }
            (Node::Lam(_), _) | (_, Node::Lam(_)) => {
                let open = |it: &Term| it.apply(vec![Term::leaf(Head::Param(depth))]);
                self.matches(&open(pattern), &open(term), depth + 1)
            }
            (Node::Root(head, patterns), Node::Root(other, terms)) => {
                head == other && patterns.iter().zip(terms).all(|(l, r)| self.matches(l, r, depth))
            }
            _ => false,
        }
    }
}

/// Where a search stands.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    pub context: &'p Context,
    /// The goal that is being solved, if the search runs a program, and not if it lists objects.
    pub caller: Option<&'p Call<'p>>,
}

pub struct Call<'p> {
    family: usize,
    known: &'p [Option<Term>],
    place: Place<'p>,
}

/// Takes a solution and the number of heads that are left, and says whether to stop.
pub type Found<'f, T> = &'f mut dyn FnMut(T, usize) -> bool;

pub struct Search<'s> {
    signature: &'s Signature,
    /// For each family that has a mode, which of its arguments are inputs.
    inputs: &'s HashMap<usize, Vec<bool>>,
    steps: Cell<usize>,
    /// Whether a bound has kept the search from something.
    pub is_cut: Cell<bool>,
}

impl<'s> Search<'s> {
    pub fn new(
        signature: &'s Signature,
        inputs: &'s HashMap<usize, Vec<bool>>,
        steps: usize,
    ) -> Self {
        Self { signature, inputs, steps: Cell::new(steps), is_cut: Cell::new(false) }
    }

    /// Runs `family` as a program. A call that repeats one of its callers fails, since a proof by
    /// induction has no need of it.
    pub fn run(
        &self,
        place: Place<'_>,
        family: usize,
        known: &[Option<Term>],
        size: usize,
        found: Found<'_, (Term, Vec<Term>)>,
    ) -> bool {
        let mut callers = std::iter::successors(place.caller, |it| it.place.caller);
        let is_same = |it: &Call<'_>| {
            (it.family, it.place.context.0.len(), it.known)
                == (family, place.context.0.len(), known)
        };
        let inside = Place { caller: Some(&Call { family, known, place }), ..place };
        !callers.any(is_same) && self.objects(inside, family, known, size, found)
    }

    /// The objects of `family` with at most `size` heads, each with the arguments of its type.
    /// What matching finds is not counted.
    fn objects(
        &self,
        place: Place<'_>,
        family: usize,
        known: &[Option<Term>],
        size: usize,
        found: Found<'_, (Term, Vec<Term>)>,
    ) -> bool {
        let parameters = place.context.0.iter().rev().filter(|it| it.family == family);
        parameters.chain(&self.signature.constants[family].constructors).any(|rule| {
            let mut values = Values::new(place.context, vec![None; rule.domains.len()]);
            let (pairs, scope) = (rule.arguments.iter().zip(known), values.scope);
            if !values.solve(pairs.filter_map(|(l, r)| Some((l.clone(), r.clone()?, scope)))) {
                return false;
            }
            let is_large = known.iter().flatten().any(|it| it.size() > LARGEST_TERM);
            if size == 0 || self.steps.get() == 0 || is_large {
                self.is_cut.set(true);
                return false;
            }
            self.steps.set(self.steps.get() - 1);
            self.complete(place, rule, &values, size - 1, &mut |terms, size| {
                let arguments = rule.arguments.iter().map(|it| it.fill(terms)).collect();
                let object = Term::root(rule.head, terms.iter().flatten().cloned().collect());
                found((object, arguments), size)
            })
        })
    }

    /// The ways to give a value to each quantifier that has none: the premises first, from the last.
    pub fn complete(
        &self,
        place: Place<'_>,
        rule: &Rule,
        values: &Values,
        size: usize,
        found: &mut dyn FnMut(&[Option<Term>], usize) -> bool,
    ) -> bool {
        let unknown = (0..values.terms.len()).filter(|&it| values.terms[it].is_none());
        match unknown.max_by_key(|&it| rule.is_premise[it]) {
            None => found(&values.terms, size),
            Some(hole) => self.choose(place, rule, values, hole, size, &mut |values, size| {
                self.complete(place, rule, &values, size, found)
            }),
        }
    }

    /// The values of one quantifier: `hole`, or one that must be known before it.
    fn choose(
        &self,
        place: Place<'_>,
        rule: &Rule,
        values: &Values,
        hole: usize,
        size: usize,
        found: Found<'_, Values>,
    ) -> bool {
        let (mut context, mut rest) =
            (place.context.clone(), rule.domains[hole].fill(&values.terms));
        while let Node::Pi(domain, body) = rest.node() {
            if let Some(earlier) = domain.last_hole() {
                return self.choose(place, rule, values, earlier, size, found);
            }
            rest = body.instantiate(&context.push(domain.clone()));
        }
        let Node::Root(Head::Const(family), arguments) = rest.node() else { panic!("not a type") };
        let inputs =
            self.inputs.get(family).filter(|_| place.caller.is_some() && rule.is_premise[hole]);
        let mut given = arguments.iter().zip(inputs.into_iter().flatten()).filter(|it| *it.1);
        if let Some(earlier) = given.find_map(|it| it.0.last_hole()) {
            return self.choose(place, rule, values, earlier, size, found);
        }
        let known = arguments.iter().map(|it| it.last_hole().is_none().then(|| it.clone()));
        let (known, depth): (Vec<_>, _) = (known.collect(), context.0.len());
        let is_guess = place.caller.is_some() && inputs.is_none();
        let allowed = if is_guess { size.min(GUESS) } else { size };
        let mut receive = |(object, results): (Term, Vec<Term>), left: usize| {
            let mut next = values.clone();
            next.terms[hole] = Some((next.scope..depth).rfold(object, |it, at| it.abstracted(at)));
            next.solve(arguments.iter().zip(results).map(|(l, r)| (l.clone(), r, depth)))
                && found(next, size - (allowed - left))
        };
        let context = &context;
        match inputs {
            Some(_) => self.run(Place { context, ..place }, *family, &known, size, &mut receive),
            None => {
                let place = Place { context, caller: None };
                self.objects(place, *family, &known, allowed, &mut receive)
            }
        }
    }
}
