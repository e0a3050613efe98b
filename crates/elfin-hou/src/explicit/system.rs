//! Unification systems, with the rules that every algorithm on them has: decomposition, Exp-λ,
//! Replace, Normalise, and the Anti rules that lead back to the λ-calculus.

use rustc_hash::FxHashMap;

use super::precook::context;
use super::{Calculus, Term, back_cook, precook};
use crate::lambda::{self, Context, Head, Meta};
use crate::{Equality, Equation, Fueled, List, Problem, Solution, Store};

/// `context ⊢ left =? right`, both normal.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a, C> {
    pub context: Context<'a>,
    pub left: Term<'a, C>,
    pub right: Term<'a, C>,
}

/// What the decomposition rules make of a pair.
pub(super) enum Decomposition<'a, C> {
    /// Dec-λ.
    Bodies(Pair<'a, C>),
    /// Dec-App.
    Arguments(Vec<Pair<'a, C>>),
    /// Dec-Fail, which is App-Fail in λs_e.
    HeadsDiffer,
    /// Dec-App-λ, which never applies to long forms.
    AbstractionAndApplication,
}

impl<'a, C: Calculus<'a>> Pair<'a, C> {
    /// `None` if a metavariable heads a side.
    pub fn decompose(self, store: &Store<'a>) -> Option<Decomposition<'a, C>> {
        let Self { context, left, right } = self;
        Some(match (left.spine(), right.spine()) {
            ((Term::Lam(&domain, &left), _), (Term::Lam(_, &right), _)) => {
                Decomposition::Bodies(Self { context: context.with(store, domain), left, right })
            }
            ((Term::Index(n), lefts), (Term::Index(m), rights)) if n == m => {
                let pair = |(left, right)| Self { context, left, right };
                Decomposition::Arguments(lefts.into_iter().zip(rights).map(pair).collect())
            }
            ((Term::Index(_), _), (Term::Index(_), _)) => Decomposition::HeadsDiffer,
            ((Term::Lam(..), _), (Term::Index(_), _))
            | ((Term::Index(_), _), (Term::Lam(..), _)) => Decomposition::AbstractionAndApplication,
            _ => return None,
        })
    }

    /// The pair with its sides exchanged.
    pub fn flipped(self) -> Self {
        Self { left: self.right, right: self.left, ..self }
    }
}

/// A conjunction of equations, of which the solved ones are kept apart.
#[derive(Clone)]
pub(super) struct System<'a, C> {
    problem: Problem<'a>,
    pub equality: Equality,
    pub pairs: Vec<Pair<'a, C>>,
    /// The solved equations. Replace reaches their right sides only at the end, all at once.
    solved: List<'a, (&'a Meta<'a>, Term<'a, C>)>,
    /// The rule that was applied last, and whether it solved a variable. `None` at the start.
    last: Option<(&'static str, bool)>,
}

impl<'a, C: Calculus<'a>> System<'a, C> {
    /// The precooked image of `problem`.
    pub fn new(store: &Store<'a>, problem: Problem<'a>, equality: Equality) -> Fueled<Self> {
        let problem = problem.under(store, equality)?;
        let context = context(store, problem.constants);
        store.weigh(problem.constants.len());
        let cook = |term| precook(store, problem.constants, term);
        let pair = |&Equation { left, right }| {
            Ok(Pair { context, left: cook(left)?, right: cook(right)? })
        };
        let pairs = problem.equations.iter().map(pair).collect::<Fueled<_>>()?;
        Ok(Self { problem, equality, pairs, solved: List::default(), last: None })
    }

    /// Notes that `rule` was applied, and solved no variable.
    pub fn note(&mut self, rule: &'static str) {
        self.last = Some((rule, false));
    }

    /// Normalise: the long normal form, or without Eta the normal form.
    pub fn normalise(
        &self,
        store: &Store<'a>,
        context: Context<'a>,
        term: Term<'a, C>,
    ) -> Fueled<Term<'a, C>> {
        let normal = term.normalise(store)?;
        if self.equality == Equality::BetaEta { normal.long(store, context) } else { Ok(normal) }
    }

    /// Replace, then Normalise, for the equation `meta =? value` that `rule` gave.
    pub fn replace(
        &mut self,
        store: &Store<'a>,
        rule: &'static str,
        meta: &'a Meta<'a>,
        value: Term<'a, C>,
    ) -> Fueled<()> {
        let mut pairs = std::mem::take(&mut self.pairs);
        for Pair { context, left, right } in &mut pairs {
            for side in [left, right] {
                let mut occurs = false;
                let grafted = side.graft(store, &mut |found| {
                    occurs |= found == meta;
                    Ok((found == meta).then_some(value))
                })?;
                if occurs {
                    *side = self.normalise(store, *context, grafted)?;
                }
            }
        }
        (self.pairs, self.last) = (pairs, Some((rule, true)));
        self.solved = self.solved.with(store, (meta, value));
        Ok(())
    }

    /// Exp-λ: `X =? λ_A. Y` for a new `A.Γ ⊢ Y : B`. Requires `Γ ⊢ X : A → B`.
    pub fn exp_lambda(
        &mut self,
        store: &Store<'a>,
        rule: &'static str,
        meta: &'a Meta<'a>,
    ) -> Fueled<()> {
        let domain = meta.ty.domains[0];
        let body = Term::Meta(store.fresh(meta.context.with(store, domain), meta.ty.after(1)));
        self.replace(store, rule, meta, body.lam(store, domain))
    }

    /// The types that `context` has in front of `Γ`, outermost first.
    fn locals(&self, context: Context<'a>) -> Vec<lambda::Type<'a>> {
        context.newest(context.iter().count() - self.problem.constants.len())
    }

    /// Anti-Exp-λ, as often as it applies: `X =? Y[↑ⁿ] n … 1` for a new `Y` that lives in `Γ`.
    fn anti_exp_lambda(&self, store: &Store<'a>, meta: &'a Meta<'a>) -> Term<'a, C> {
        let locals = self.locals(meta.context);
        let count = locals.len() as u32;
        let Some(outer) = meta.context.without(count).filter(|_| count > 0) else {
            return Term::Meta(meta);
        };
        let raised = Term::Meta(store.fresh(outer, store.arrow(&locals, meta.ty)));
        let lifted = Term::Explicit(C::lifting(store, raised, count));
        (1..=count).rev().fold(lifted, |term, index| term.app(store, Term::Index(index)))
    }

    /// Anti-Dec-λ, as often as it applies: `term`, abstracted over all of `context` but `Γ`.
    fn anti_dec_lambda(
        &self,
        store: &Store<'a>,
        context: Context<'a>,
        term: Term<'a, C>,
    ) -> Term<'a, C> {
        self.locals(context).into_iter().rfold(term, |body, domain| body.lam(store, domain))
    }

    /// Grafts the solved equations into `term`, and raises the variables that are left.
    fn graft_all(
        &self,
        store: &Store<'a>,
        term: Term<'a, C>,
        values: &mut FxHashMap<u32, Term<'a, C>>,
    ) -> Fueled<Term<'a, C>> {
        term.graft(store, &mut |meta| {
            let value = *values.entry(meta.id).or_insert_with(|| self.anti_exp_lambda(store, meta));
            if value == Term::Meta(meta) {
                Ok(None)
            } else {
                self.graft_all(store, value, values).map(Some)
            }
        })
    }

    /// The way back: the solved form, as a pre-unifier in the λ-calculus.
    pub fn solution(&self, store: &Store<'a>) -> Fueled<Solution<'a>> {
        let Problem { unknowns, constants, .. } = self.problem;
        let outer = context(store, constants);
        let mut solved = self.solved.iter().map(|(meta, value)| (meta.id, value)).collect();
        let mut back = |context, term| {
            let term =
                self.graft_all(store, self.anti_dec_lambda(store, context, term), &mut solved)?;
            back_cook(store, constants, self.normalise(store, outer, term)?)
        };
        let values = store.map(unknowns, |meta| {
            back(outer, precook(store, constants, store.term(&[], Head::Meta(meta), &[]))?)
        })?;
        let constraints = store.map(&self.pairs, |&Pair { context, left, right }| {
            Ok(Equation { left: back(context, left)?, right: back(context, right)? })
        })?;
        Solution::new(store, unknowns, values, constraints)
    }

    /// The last rule as text, or at the start what the indices of `Γ` stand for.
    pub fn cause(&self, store: &Store<'a>) -> Fueled<String> {
        Ok(match (self.last, self.solved.iter().next()) {
            (Some((rule, true)), Some((meta, value))) => {
                format!("{rule} {} := {}", store.spell(meta.name), value.show(store)?)
            }
            (Some((rule, _)), _) => rule.to_owned(),
            (None, _) => {
                let names = self.problem.constants.iter().rev();
                let names: String =
                    names.map(|constant| store.spell(constant.name) + "·").collect();
                format!("precooking in Γ = {names}nil")
            }
        })
    }

    /// The unsolved equations as text.
    pub fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>> {
        let show = |pair: &Pair<'a, C>| {
            Ok(format!("{} = {}", pair.left.show(store)?, pair.right.show(store)?))
        };
        self.pairs.iter().map(show).collect()
    }
}
