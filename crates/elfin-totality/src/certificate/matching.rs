//! Clauses whose variables get values, and the matching that finds them.
//!
//! A variable that has no value yet is a hole, numbered by its quantifier. Matching only reads
//! values off: whether they make the two sides equal is for the checker to say.

use bumpalo::collections::Vec as BumpVec;
use elfin_certify::Context;
use elfin_kernel::{Arena, Closure, Head, Hole, Shape, Spine, Subst, Term, View};

use crate::classifier::quantifiers;
use crate::coverage::forced;
use crate::job::Job;
use crate::sparse::substitute;

/// `{x₁:A₁} … {xₙ:Aₙ} a M⃗`, each part with the quantifiers before it as its loose indices.
#[derive(Clone, Copy)]
pub struct Clause<'a> {
    /// `A₁ … Aₙ`, each with whether it is a premise.
    pub domains: &'a [(Term<'a>, bool)],
    /// `M⃗`
    pub arguments: &'a [Term<'a>],
}

impl<'a> Clause<'a> {
    /// Reads a type that mentions no local. `None` only if the fuel has run out.
    pub fn new(context: &Context<'a>, mut rest: Closure<'a>) -> Option<Self> {
        let (arena, (arity, target)) = (context.arena, quantifiers(rest.term));
        let is_plain = rest.term.loose() == 0 && context.signature().height(target) == 0;
        let (mut domains, mut scope) = (BumpVec::with_capacity_in(arity, arena.0), Vec::new());
        loop {
            rest = if is_plain { rest } else { context.expose(rest) };
            let close = |it: Closure<'a>| {
                if is_plain { Some(it.term) } else { context.close(it, &scope, scope.len()) }
            };
            let View::Pi(binder, domain, body) = rest.view() else {
                let Shape::Root(_, arguments) = close(rest)?.shape() else { return None };
                return Some(Self { domains: domains.into_bump_slice(), arguments });
            };
            domains.push((close(domain)?, !binder.is_dependent()));
            rest = body;
            if !is_plain {
                rest = body.instantiate(arena, context.local(scope.len()).into());
                scope.push(scope.len());
            }
        }
    }
}

/// The values of some variables, as far as they are known.
pub struct Values<'a> {
    /// A term or a hole for each variable. Their loose indices are the locals below `outer`.
    pub terms: &'a mut [Term<'a>],
    outer: usize,
    /// The variables that have been [set](Self::set), each with what it had before.
    trail: BumpVec<'a, (usize, Term<'a>)>,
}

fn is_hole(term: Term<'_>) -> bool {
    matches!(term.shape(), Shape::Root(Head::Hole(_), _))
}

impl<'a> Values<'a> {
    /// `count` variables with no values. Those will be free to mention the locals below `outer`.
    pub fn unknown(arena: Arena<'a>, count: usize, outer: usize) -> Self {
        let terms =
            arena.0.alloc_slice_fill_with(count, |it| arena.leaf(Head::Hole(Hole(it as u32))));
        Self { terms, outer, trail: BumpVec::with_capacity_in(count, arena.0) }
    }

    pub fn is_known(&self, variable: usize) -> bool {
        !is_hole(self.terms[variable])
    }

    pub fn set(&mut self, variable: usize, value: Term<'a>) {
        self.trail.push((variable, std::mem::replace(&mut self.terms[variable], value)));
    }

    /// How many values have been set.
    pub fn found(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all but the first `found` of the values that were set.
    pub fn undo(&mut self, found: usize) {
        self.trail.drain(found..).rev().for_each(|(variable, old)| self.terms[variable] = old);
    }

    /// A term that stands under the first `count` variables, with their values.
    pub fn apply(&self, context: &Context<'a>, term: Term<'a>, count: usize) -> Closure<'a> {
        substitute(context.arena, term, count, context.locals(self.outer), |it| self.terms[it])
    }

    /// The substitution for the first `count` variables.
    pub fn env(&self, context: &Context<'a>, count: usize) -> Subst<'a> {
        let terms = context.arena.copy(&self.terms[..count]);
        Subst::ID.extend(context.arena, Spine { terms, env: context.locals(self.outer) })
    }

    /// Matches in rounds, since one value may show where another stands. `pairs` gives the
    /// patterns under the present values, each with the term to match it with, under `depth` locals.
    /// True if each pattern was a variable with no value, so that all pairs are now equal.
    ///
    /// With a `job`, it passes over [`forced`] arguments, so the pairs must tell each other's types.
    pub fn read<Pairs: Iterator<Item = (Closure<'a>, Closure<'a>)>>(
        &mut self,
        context: &Context<'a>,
        depth: usize,
        job: Option<&Job<'a>>,
        mut pairs: impl FnMut(&Self) -> Pairs,
    ) -> bool {
        loop {
            let (found, mut count) = (self.found(), 0);
            let mut matcher = Matcher { context, job, has_passed_over: false, has_compared: false };
            for (pattern, term) in pairs(self) {
                matcher.read(self, pattern, term, depth);
                count += 1;
            }
            if self.found() == found || !matcher.has_passed_over {
                return !matcher.has_compared && self.found() == found + count;
            }
        }
    }
}

struct Matcher<'c, 'a> {
    context: &'c Context<'a>,
    job: Option<&'c Job<'a>>,
    /// Whether the arguments of a variable were not looked into.
    has_passed_over: bool,
    /// Whether a pattern had a rigid head.
    has_compared: bool,
}

impl<'a> Matcher<'_, 'a> {
    fn read(
        &mut self,
        values: &mut Values<'a>,
        pattern: Closure<'a>,
        term: Closure<'a>,
        depth: usize,
    ) {
        let (context, pattern) = (self.context, pattern.resolve());
        if pattern.term.loose() == 0 && !pattern.term.has_hole() {
            return;
        }
        let is_unknown =
            |head| matches!(head, Head::Hole(Hole(it)) if !values.is_known(it as usize));
        let Some(pattern) = context.expose_for(pattern, depth, is_unknown) else {
            self.has_compared = true;
            return;
        };
        if let View::Root(Head::Hole(Hole(number)), arguments) = pattern.view() {
            return self.assign(values, number as usize, arguments, term, depth);
        }
        self.has_compared |= !matches!(pattern.view(), View::Lam(..));
        let term = context.expose(term);
        let inside =
            |body: Closure<'a>| body.instantiate(context.arena, context.local(depth).into());
        match (pattern.view(), term.view()) {
            (View::Lam(..), _) | (_, View::Lam(..)) => {
                let [pattern, term] = [pattern, term].map(|it| context.at_local(it, depth));
                self.read(values, pattern, term, depth + 1);
            }
            (View::Pi(_, domain, body), View::Pi(_, other_domain, other_body)) => {
                self.read(values, domain, other_domain, depth);
                self.read(values, inside(body), inside(other_body), depth + 1);
            }
            (View::Root(head, patterns), View::Root(other, terms)) if head == other => {
                let skipped = self.job.map(|job| forced(job, head)).unwrap_or_default();
                for at in skipped.others(patterns.len().min(terms.len())) {
                    self.read(values, patterns.at(at), terms.at(at), depth);
                }
            }
            _ => {}
        }
    }

    /// `X x⃗ = term`
    fn assign(
        &mut self,
        values: &mut Values<'a>,
        variable: usize,
        arguments: Spine<'a>,
        term: Closure<'a>,
        depth: usize,
    ) {
        let context = self.context;
        if arguments.is_empty() && values.is_known(variable) {
            return;
        }
        let own = context.pattern(arguments, depth);
        let Some(own) = own.filter(|levels| levels.iter().all(|&it| it >= values.outer)) else {
            self.has_passed_over = true;
            return;
        };
        if values.is_known(variable) {
            return;
        }
        let level = |at: usize| at.checked_sub(values.outer).map_or(at, |it| own[it]);
        let scope = context.arena.0.alloc_slice_fill_with(values.outer + own.len(), level);
        if let Some(body) = context.close(term, scope, depth) {
            values.set(variable, context.lambdas(arguments.len(), body));
        }
    }
}
