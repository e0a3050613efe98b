//! Types, read as clauses and as goals.
//!
//! The terms in compiled code keep their de Bruijn indices. At run time each binder that has been
//! passed has one place in an array of values, whether or not its variable occurs.

use elfin_kernel::{Binder, ConstId, Head, Shape, Term};
use elfin_unify::{Unfolding, as_index, constructor};

use crate::substitute::Builder;

/// The size up to which an argument of a head is compiled. A larger one may be a graph whose tree
/// is huge, and is left to the solver.
const LARGEST_PATTERN: u16 = 1024;

/// `{x:A}` or `A ->`
#[derive(Clone, Copy)]
pub(crate) struct Quantifier<'s> {
    pub binder: Binder,
    pub domain: Term<'s>,
}

/// A type as a means of proof: `{x⃗} a M⃗ <- G₁ <- … <- Gₙ`.
#[derive(Clone, Copy)]
pub(crate) struct Clause<'s> {
    /// From the left. A dependent one is an unknown, and any other is a premise.
    pub quantifiers: &'s [Quantifier<'s>],
    pub family: ConstId,
    pub patterns: &'s [Pattern<'s>],
    /// In the order in which they are solved: the nearest to the head first.
    pub premises: &'s [Premise<'s>],
}

/// A goal in a clause.
#[derive(Clone, Copy)]
pub(crate) struct Premise<'s> {
    pub goal: CompiledGoal<'s>,
    /// How many of the clause's quantifiers are out of its scope, its own among them.
    pub unseen: usize,
}

/// A type as something to prove: `{x:A} D -> … -> a M⃗`.
#[derive(Clone, Copy)]
pub(crate) struct CompiledGoal<'s> {
    /// From the left: a parameter, or an assumption with its clause.
    pub prefix: &'s [(Quantifier<'s>, Option<Clause<'s>>)],
    pub family: ConstId,
    pub atom: Term<'s>,
}

/// A part of the head of a clause.
#[derive(Clone, Copy)]
pub(crate) struct Pattern<'s> {
    pub term: Term<'s>,
    pub form: Form<'s>,
}

/// How a pattern is matched.
#[derive(Clone, Copy)]
pub(crate) enum Form<'s> {
    /// A loose index, up to η. Its first occurrence is an assignment, with no occurs check.
    Variable(u32),
    /// A constant that equals no other term, and its arguments.
    Constructor(ConstId, &'s [Pattern<'s>]),
    /// By the solver.
    General,
}

/// `{x⃗:A⃗} a M⃗`, with abbreviations unfolded along the way.
pub(crate) struct Prenex<'s> {
    pub quantifiers: Vec<Quantifier<'s>>,
    pub family: ConstId,
    pub atom: Term<'s>,
}

/// The arguments of an application.
#[inline]
pub(crate) fn arguments<'a>(atom: Term<'a>) -> &'a [Term<'a>] {
    match atom.shape() {
        Shape::Root(_, args) => args,
        _ => &[],
    }
}

impl<'s> Builder<'s> {
    pub fn prenex(self, mut rest: Term<'s>) -> Prenex<'s> {
        let mut quantifiers = Vec::new();
        while self.fuel.tick() {
            match rest.shape() {
                Shape::Pi(binder, domain, body) => {
                    quantifiers.push(Quantifier { binder, domain });
                    rest = body;
                }
                Shape::Root(Head::Const(family), _) => match self.signature.unfolding(family) {
                    Some(Unfolding::Eager) => rest = self.unfold(rest).unwrap_or(Term::TYPE),
                    _ => return Prenex { quantifiers, family, atom: rest },
                },
                _ => break,
            }
        }
        // Every type ends in a family, so the fuel is spent. This one has no clauses.
        Prenex { quantifiers: Vec::new(), family: ConstId(u32::MAX), atom: Term::TYPE }
    }

    pub fn clause(self, classifier: Term<'s>) -> Clause<'s> {
        let Prenex { quantifiers, family, atom } = self.prenex(classifier);
        let premises: Vec<_> = (quantifiers.iter().rev().zip(1..))
            .filter(|(quantifier, _)| !quantifier.binder.is_dependent())
            .map(|(quantifier, unseen)| Premise { goal: self.goal(quantifier.domain), unseen })
            .collect();
        Clause {
            quantifiers: self.arena.0.alloc_slice_copy(&quantifiers),
            family,
            patterns: self.patterns(arguments(atom)),
            premises: self.arena.0.alloc_slice_copy(&premises),
        }
    }

    pub fn goal(self, classifier: Term<'s>) -> CompiledGoal<'s> {
        let Prenex { quantifiers, family, atom } = self.prenex(classifier);
        let prefix = quantifiers.into_iter().map(|quantifier| {
            let is_assumption = !quantifier.binder.is_dependent();
            (quantifier, is_assumption.then(|| self.clause(quantifier.domain)))
        });
        CompiledGoal { prefix: self.arena.0.alloc_slice_fill_iter(prefix), family, atom }
    }

    fn patterns(self, terms: &[Term<'s>]) -> &'s [Pattern<'s>] {
        let patterns = terms.iter().map(|&term| Pattern { term, form: self.form(term) });
        self.arena.0.alloc_slice_fill_iter(patterns)
    }

    fn form(self, term: Term<'s>) -> Form<'s> {
        match term.shape() {
            Shape::Root(Head::Const(id), args)
                if constructor(self.signature, Head::Const(id)).is_some()
                    && term.size() <= LARGEST_PATTERN
                    && self.fuel.tick() =>
            {
                Form::Constructor(id, self.patterns(args))
            }
            _ => as_index(self.fuel, term).map_or(Form::General, Form::Variable),
        }
    }
}
