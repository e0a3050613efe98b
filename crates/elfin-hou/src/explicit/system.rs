//! Unification systems, with the rules that every algorithm on them has: decomposition, Exp-λ,
//! Replace and Normalise.

use super::precook::context;
use super::{Calculus, Term, precook};
use crate::lambda::{Context, Meta};
use crate::log::Log;
use crate::node::Step;
use crate::{Equality, Equation, Fueled, List, Problem, Store, occurs};

/// `context ⊢ left =? right`.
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
    /// `None` if a metavariable heads a side. Requires both sides normal.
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

    /// The pair of the images of the sides.
    pub fn map<D>(
        self,
        mut image: impl FnMut(Term<'a, C>) -> Fueled<Term<'a, D>>,
    ) -> Fueled<Pair<'a, D>> {
        Ok(Pair { context: self.context, left: image(self.left)?, right: image(self.right)? })
    }

    pub fn sides(self) -> [Term<'a, C>; 2] {
        [self.left, self.right]
    }

    pub fn show(self, store: &Store<'a>) -> Fueled<String> {
        Ok(format!("{} = {}", self.left.show(store)?, self.right.show(store)?))
    }

    /// Notes each step to the normal form of the left side, and then of the right.
    pub fn note_rewrites(mut self, store: &Store<'a>, log: &mut Log, paper: Paper) -> Fueled<()> {
        // A line waits for the abbreviations that can be put in after its step.
        let mut waiting = None;
        loop {
            let step = match self.left.rewrite(store)? {
                Some((rule, left)) => Some((rule, Self { left, ..self })),
                None => {
                    self.right.rewrite(store)?.map(|(rule, right)| (rule, Self { right, ..self }))
                }
            };
            if !matches!(step, Some((None, _)))
                && let Some(rule) = waiting.take()
            {
                log.rewrite(paper.rewrite_rule(rule), self.show(store)?)?;
            }
            let Some((rule, next)) = step else { return Ok(()) };
            (waiting, self) = (rule.or(waiting), next);
        }
    }
}

/// The equations as text.
pub(super) fn conjuncts<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    pairs: &[Pair<'a, C>],
) -> Fueled<Vec<String>> {
    pairs.iter().map(|pair| pair.show(store)).collect()
}

/// Whose names the rules go by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paper {
    /// De Moura, Ayala-Rincón and Kamareddine, whose MATCH includes Replace and Normalise.
    Correspondence,
    /// The report on patterns, in which each rule is a step.
    Patterns,
}

impl Paper {
    fn rewrite_rule(self, rule: &'static str) -> &'static str {
        match (self, rule) {
            (Self::Patterns, "Assoc") => "AssEnv",
            (Self::Patterns, "Map") => "MapEnv",
            (Self::Patterns, "SCons") => "Scons",
            _ => rule,
        }
    }
}

/// Where a system comes from, which is also where its solutions go.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Precooked(Problem<'a>),
    /// It was posed in a calculus of explicit substitutions.
    Direct {
        context: Context<'a>,
        unknowns: &'a [&'a Meta<'a>],
        /// `T` or `L`, if that was the other calculus.
        translation: Option<&'static str>,
    },
}

/// A conjunction of equations, of which the solved ones are kept apart.
#[derive(Clone)]
pub(super) struct System<'a, C> {
    pub origin: Origin<'a>,
    pub equality: Equality,
    pub paper: Paper,
    /// In normal form, once [`Self::begin`] has been called.
    pub pairs: Vec<Pair<'a, C>>,
    /// The solved equations. Replace reaches their right sides only at the end, all at once.
    pub solved: List<'a, (&'a Meta<'a>, Term<'a, C>)>,
    is_normal: bool,
}

impl<'a, C: Calculus<'a>> System<'a, C> {
    pub fn new(origin: Origin<'a>, pairs: Vec<Pair<'a, C>>, equality: Equality) -> Self {
        let is_normal = matches!(origin, Origin::Precooked(_));
        let (paper, solved) = (Paper::Correspondence, List::default());
        Self { origin, equality, paper, pairs, solved, is_normal }
    }

    /// The precooked image of `problem`.
    pub fn precooked(store: &Store<'a>, problem: Problem<'a>, equality: Equality) -> Fueled<Self> {
        let problem = problem.under(store, equality)?;
        let context = context(store, problem.constants);
        store.weigh(problem.constants.len());
        let cook = |term| precook(store, problem.constants, term);
        let pair = |&Equation { left, right }| {
            Ok(Pair { context, left: cook(left)?, right: cook(right)? })
        };
        let pairs = problem.equations.iter().map(pair).collect::<Fueled<_>>()?;
        Ok(Self::new(Origin::Precooked(problem), pairs, equality))
    }

    /// Normalises the equations as they were posed, unless that has been done.
    pub fn begin(&mut self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        if !std::mem::replace(&mut self.is_normal, true) {
            let posed = self.pairs.clone();
            let normal =
                |pair: &Pair<'a, C>| pair.map(|it| self.normalise(store, pair.context, it));
            self.pairs = posed.iter().map(normal).collect::<Fueled<_>>()?;
            log.watch(store, |log| self.note_normalisation(store, log, &posed, &self.pairs));
        }
        Ok(())
    }

    /// Notes that `rule` left the equations as they now are.
    pub fn note(&self, store: &Store<'a>, log: &mut Log, rule: &str) {
        log.watch(store, |log| log.rule(rule, conjuncts(store, &self.pairs)?));
    }

    /// Whether Replace and Normalise have lines of their own in `log`.
    pub fn shows_each_rule(&self, log: &Log) -> bool {
        self.paper == Paper::Patterns || log.shows_rewrites
    }

    /// Notes that Normalise took the equations `before` to those `after`, if they differ.
    pub fn note_normalisation(
        &self,
        store: &Store<'a>,
        log: &mut Log,
        before: &[Pair<'a, C>],
        after: &[Pair<'a, C>],
    ) -> Fueled<()> {
        if before.iter().zip(after).all(|(before, after)| before.sides() == after.sides()) {
            return Ok(());
        }
        if log.shows_rewrites {
            before.iter().try_for_each(|pair| pair.note_rewrites(store, log, self.paper))?;
        }
        let rule = match (self.paper, self.equality) {
            (Paper::Patterns, _) => "Normalize",
            (Paper::Correspondence, Equality::BetaEta) => C::NORMALISE[0],
            (Paper::Correspondence, Equality::Beta) => C::NORMALISE[1],
        };
        log.rule(rule, conjuncts(store, after)?)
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

    /// The equations once `value` is grafted for `meta`, before Normalise and after.
    pub fn grafted(
        &self,
        store: &Store<'a>,
        meta: &'a Meta<'a>,
        value: Term<'a, C>,
    ) -> Fueled<[Vec<Pair<'a, C>>; 2]> {
        let (mut before, mut after) = (self.pairs.clone(), self.pairs.clone());
        for (grafted, Pair { context, left, right }) in before.iter_mut().zip(&mut after) {
            for (grafted, normal) in [(&mut grafted.left, left), (&mut grafted.right, right)] {
                let mut occurs = false;
                *grafted = grafted.graft(store, &mut |found| {
                    occurs |= found == meta;
                    Ok((found == meta).then_some(value))
                })?;
                if occurs {
                    *normal = self.normalise(store, *context, *grafted)?;
                }
            }
        }
        Ok([before, after])
    }

    /// Replace, then Normalise, for the equation `meta =? value`. That was added by `rule`, or else
    /// has just been taken from among the others.
    pub fn replace(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        rule: Option<&str>,
        meta: &'a Meta<'a>,
        value: Term<'a, C>,
    ) -> Fueled<()> {
        let [grafted, normal] = self.grafted(store, meta, value)?;
        log.watch(store, |log| {
            let (name, value) = (store.spell(meta.name), value.show(store)?);
            let label = format!("{} {name} := {value}", rule.unwrap_or("Replace"));
            if !self.shows_each_rule(log) {
                return log.rule(label, conjuncts(store, &normal)?);
            }
            if rule.is_some() {
                let added = format!("{name} = {value}");
                log.rule(&label, [conjuncts(store, &self.pairs)?, vec![added]].concat())?;
            }
            log.rule(rule.map_or(&*label, |_| "Replace"), conjuncts(store, &grafted)?)?;
            self.note_normalisation(store, log, &grafted, &normal)
        });
        (self.pairs, self.solved) = (normal, self.solved.with(store, (meta, value)));
        Ok(())
    }

    /// Exp-λ: `X =? λ_A. Y` for a new `A.Γ ⊢ Y : B`. Requires `Γ ⊢ X : A → B`.
    pub fn exp_lambda(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        rule: &str,
        meta: &'a Meta<'a>,
    ) -> Fueled<()> {
        let domain = meta.ty.domains[0];
        let body = Term::Meta(store.fresh(meta.context.with(store, domain), meta.ty.after(1)));
        self.replace(store, log, Some(rule), meta, body.lam(store, domain))
    }

    /// Whether the rigid occurs check refutes `pair`, whose flexible side is on the left.
    pub fn is_cyclic(&self, store: &Store<'a>, pair: Pair<'a, C>) -> Fueled<bool> {
        let long = |pair: &Pair<'a, C>| match self.equality {
            Equality::BetaEta => Ok(pair.sides()),
            Equality::Beta => Ok(pair.map(|side| side.long(store, pair.context))?.sides()),
        };
        let equations = self.pairs.iter().map(long).collect::<Fueled<Vec<_>>>()?;
        occurs::refutes(store, long(&pair)?, equations.into_iter())
    }

    /// Notes how the equations came about, and what they are.
    pub fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        let how = match self.origin {
            Origin::Precooked(_) => "precooking",
            Origin::Direct { translation, .. } => translation.unwrap_or("problem"),
        };
        log.rule(
            format!("{how} in Γ = {}", self.origin.context(store)),
            conjuncts(store, &self.pairs)?,
        )
    }
}

impl<'a> Origin<'a> {
    /// `Γ` as text: the constants that its indices stand for, or else their types.
    pub fn context(self, store: &Store<'a>) -> String {
        match self {
            Self::Precooked(problem) => {
                let names = problem.constants.iter().rev().map(|it| store.spell(it.name) + "·");
                names.collect::<String>() + "nil"
            }
            Self::Direct { context, .. } => show_context(context),
        }
    }
}

pub(super) fn show_context(context: Context<'_>) -> String {
    let entries = context.iter().map(|ty| match ty.domains {
        [] => format!("{ty}·"),
        _ => format!("({ty})·"),
    });
    entries.collect::<String>() + "nil"
}

/// The failure of `pair` by `rule`.
pub(super) fn failure<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    log: &mut Log,
    rule: &str,
    pair: Pair<'a, C>,
) -> Step<'a> {
    log.failure(store, || Ok(format!("{rule} in {}", pair.show(store)?)))
}
