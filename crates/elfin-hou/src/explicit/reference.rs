//! PatternUnif: the rules of section 3 of Dowek, Hardin, Kirchner and Pfenning, one at a time.
//!
//! This is the specification that the checker's simplifier is tested against. It prunes one index
//! per step and normalises after each. An equation that is not between patterns waits until
//! none of these rules applies, and then `constraints` tries those of section 4.4.

use rustc_hash::FxHashMap;

use super::sigma::{Closure, Subst, Term, closure};
use super::system::{Decomposition, Pair, Paper, System, conjuncts, failure};
use crate::lambda::{Context, Meta};
use crate::log::Log;
use crate::node::{Boxed, Node, Step};
use crate::{Equality, Fueled, Problem, Store};

/// `a₁ · … · aₚ · ↑ⁿ`, where the `aᵢ` are distinct indices, none above `n`.
#[derive(Clone, Debug)]
pub struct PatternSubst {
    indices: Vec<u32>,
    shift: u32,
}

impl PatternSubst {
    /// The test for a pattern substitution, up to Eta. Requires `subst` normal.
    pub fn new<'a>(store: &Store<'a>, subst: Subst<'a>) -> Fueled<Option<Self>> {
        let Some((entries, shift)) = subst.entries() else { return Ok(None) };
        let mut indices = Vec::new();
        for entry in entries {
            match entry.eta(store)? {
                Term::Index(index) if !indices.contains(&index) => indices.push(index),
                _ => return Ok(None),
            }
        }
        Ok(indices.iter().all(|&index| index <= shift).then_some(Self { indices, shift }))
    }

    /// The `i` with `i[self] = k`, if `k` occurs in the substitution.
    pub fn preimage(&self, k: u32) -> Option<u32> {
        let listed = self.indices.iter().zip(1..).find(|(index, _)| **index == k).map(|(_, i)| i);
        listed.or_else(|| (k > self.shift).then(|| k - self.shift + self.indices.len() as u32))
    }

    /// The indices that do not occur in the substitution.
    pub(super) fn missing(&self) -> impl Iterator<Item = u32> {
        (1..=self.shift).filter(|&k| self.preimage(k).is_none())
    }

    /// `s̄`, with `s ∘ s̄ = id`, for `outer ⊢ s : inner`. What `s` misses goes to a new variable.
    pub fn right_inverse<'a>(
        &self,
        store: &Store<'a>,
        outer: Context<'a>,
        inner: Context<'a>,
    ) -> Subst<'a> {
        let entry = |(k, ty)| match self.preimage(k) {
            Some(i) => Term::Index(i),
            None => Term::Meta(store.fresh(inner, ty)),
        };
        Subst::of(store, (1..=self.shift).zip(outer.iter()).map(entry), self.indices.len() as u32)
    }
}

/// `X[s]` as its two parts, if `s` is a pattern substitution.
pub(super) fn as_variable<'a>(
    store: &Store<'a>,
    term: Term<'a>,
) -> Fueled<Option<(&'a Meta<'a>, PatternSubst)>> {
    let (meta, subst) = match term {
        Term::Meta(meta) => (meta, Subst::Shift(0)),
        Term::Explicit(Closure(&Term::Meta(meta), &subst)) => (meta, subst),
        _ => return Ok(None),
    };
    Ok(PatternSubst::new(store, subst)?.map(|subst| (meta, subst)))
}

/// How an index occurs in a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occurrence<'a> {
    /// No metavariable is above it.
    Rigid,
    /// It is this argument of this metavariable.
    Flexible(&'a Meta<'a>, u32),
}

/// The occurrences of the index `k` in a normal term. `None` unless the term is an atomic pattern.
pub fn occurrences<'a>(
    store: &Store<'a>,
    term: Term<'a>,
    k: u32,
) -> Fueled<Option<Vec<Occurrence<'a>>>> {
    let (mut found, mut waiting) = (Vec::new(), vec![(term, k)]);
    while let Some((term, k)) = waiting.pop() {
        store.tick()?;
        match term.spine() {
            (Term::Lam(_, body), _) => waiting.push((*body, k + 1)),
            (Term::Index(head), args) => {
                found.extend((head == k).then_some(Occurrence::Rigid));
                waiting.extend(args.into_iter().rev().map(|arg| (arg, k)));
            }
            _ => {
                let Some((meta, subst)) = as_variable(store, term)? else { return Ok(None) };
                found.extend(subst.preimage(k).map(|i| Occurrence::Flexible(meta, i)));
            }
        }
    }
    Ok(Some(found))
}

pub(super) struct Reference<'a> {
    pub system: System<'a, Closure<'a>>,
    /// The lineage of each metavariable that V2= has made, and of what pruning leaves of one.
    pub lineages: FxHashMap<u32, Vec<u32>>,
}

/// What came of trying the rules on one equation.
pub(super) enum Applied {
    Yes,
    No,
    Failure(&'static str),
}

/// The equation numbered `at`, turned so that it is `meta[subst] =? b`.
pub(super) struct Oriented<'a> {
    pub at: usize,
    pub meta: &'a Meta<'a>,
    pub subst: PatternSubst,
    pub pair: Pair<'a, Closure<'a>>,
}

pub(crate) fn root<'a>(store: &Store<'a>, problem: Problem<'a>) -> Fueled<Boxed<'a>> {
    Ok(Reference::root(System::precooked(store, problem, Equality::BetaEta)?))
}

impl<'a> Reference<'a> {
    pub(super) fn root(mut system: System<'a, Closure<'a>>) -> Boxed<'a> {
        system.paper = Paper::Patterns;
        Box::new(Self { system, lineages: FxHashMap::default() })
    }

    /// The ways to read the equation numbered `at` as `X[s] =? b`, for a pattern substitution `s`.
    pub(super) fn orientations(&self, store: &Store<'a>, at: usize) -> Fueled<Vec<Oriented<'a>>> {
        let (pair, mut found) = (self.system.pairs[at], Vec::new());
        for pair in [pair, pair.flipped()] {
            let variable = as_variable(store, pair.left)?;
            found.extend(variable.map(|(meta, subst)| Oriented { at, meta, subst, pair }));
        }
        Ok(found)
    }

    /// Applies a rule to the equation numbered `at`.
    fn apply(&mut self, store: &Store<'a>, log: &mut Log, at: usize) -> Fueled<Applied> {
        let (rule, pairs) = match self.system.pairs[at].decompose(store) {
            Some(Decomposition::Bodies(bodies)) => ("Dec-λ", vec![bodies]),
            Some(Decomposition::Arguments(pairs)) => ("Dec-app1", pairs),
            Some(_) => return Ok(Applied::Failure("Dec-app2")),
            None => {
                for equation in self.orientations(store, at)? {
                    if occurrences(store, equation.pair.right, 1)?.is_some() {
                        return self.solve(store, log, &equation);
                    }
                }
                return Ok(Applied::No);
            }
        };
        self.system.pairs.splice(at..=at, pairs);
        self.system.note(store, log, rule);
        Ok(Applied::Yes)
    }

    /// The rules for `X[s] =? b`, where `b` is an atomic pattern.
    fn solve(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        equation: &Oriented<'a>,
    ) -> Fueled<Applied> {
        let &Oriented { at, meta, pair, .. } = equation;
        if let applied @ (Applied::Yes | Applied::Failure(_)) =
            self.prune(store, log, &equation.subst, pair.right)?
        {
            return Ok(applied);
        }
        if pair.left != Term::Meta(meta) {
            self.invert(store, log, "Invert", equation)?;
        } else if let Some((_, fixed)) = as_variable(store, pair.right)?.filter(|(x, _)| *x == meta)
        {
            self.system.pairs.remove(at);
            self.same_variable(store, log, meta, &fixed)?;
        } else if pair.right.metas(store)?.contains(&meta) {
            return Ok(Applied::Failure("Occur-check"));
        } else {
            self.system.pairs.remove(at);
            self.system.replace(store, log, None, meta, pair.right)?;
        }
        Ok(Applied::Yes)
    }

    /// Pruning1 or Pruning2, for an index that occurs in the atomic `pattern` and not in `subst`.
    ///
    /// Pruning2 adds `Y =? Z[1 … i-1 · ↑ⁱ]`, for a new `Z` that lacks the `i`th argument of `Y`.
    pub(super) fn prune(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        subst: &PatternSubst,
        pattern: Term<'a>,
    ) -> Fueled<Applied> {
        let mut strays = Vec::new();
        for k in subst.missing() {
            strays.extend(occurrences(store, pattern, k)?.into_iter().flatten());
        }
        if strays.contains(&Occurrence::Rigid) {
            return Ok(Applied::Failure("Pruning1"));
        }
        let Some(&Occurrence::Flexible(meta, i)) = strays.first() else { return Ok(Applied::No) };
        self.restrict(store, log, "Pruning2", meta, (1..i).collect(), i)?;
        Ok(Applied::Yes)
    }

    /// Invert, then Normalize: `X[s] =? b` becomes `X =? b[s̄]`. Requires that each index of `b`
    /// occur in `s`.
    pub(super) fn invert(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        rule: &str,
        &Oriented { at, meta, ref subst, pair }: &Oriented<'a>,
    ) -> Fueled<()> {
        let right =
            closure(store, pair.right, subst.right_inverse(store, pair.context, meta.context));
        let inverted = Pair { context: meta.context, left: Term::Meta(meta), right };
        let system = &mut self.system;
        system.pairs[at] =
            Pair { right: system.normalise(store, meta.context, right)?, ..inverted };
        log.watch(store, |log| {
            let mut before = system.pairs.clone();
            before[at] = inverted;
            log.rule(rule, conjuncts(store, &before)?)?;
            system.note_normalisation(store, log, &before, &system.pairs)
        });
        Ok(())
    }

    /// Same-variable: `X =? X[a₁ … aₙ · ↑ⁿ]` is solved by `Y[i₁ … iᵣ · ↑ⁿ]`, where the `i`s are
    /// those with `aᵢ = i`.
    fn same_variable(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        meta: &'a Meta<'a>,
        subst: &PatternSubst,
    ) -> Fueled<()> {
        let fixed = (1..=subst.shift).filter(|&i| subst.preimage(i) == Some(i)).collect();
        self.restrict(store, log, "Same-variable", meta, fixed, subst.shift)
    }

    /// Solves `meta` by `Y[kept · ↑ⁿ]` for a new `Y`.
    fn restrict(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        rule: &str,
        meta: &'a Meta<'a>,
        kept: Vec<u32>,
        n: u32,
    ) -> Fueled<()> {
        let subst = Subst::of(store, kept.into_iter().map(Term::Index), n);
        let context = subst.type_of(store, meta.context)?.expect("the indices are in the context");
        let restricted = store.fresh(context, meta.ty);
        if let Some(lineage) = self.lineages.get(&meta.id) {
            self.lineages.insert(restricted.id, lineage.clone());
        }
        self.system.replace(
            store,
            log,
            Some(rule),
            meta,
            closure(store, Term::Meta(restricted), subst),
        )
    }
}

impl<'a> Node<'a> for Reference<'a> {
    fn step(mut self: Box<Self>, store: &Store<'a>, log: &mut Log) -> Fueled<Step<'a>> {
        self.system.begin(store, log)?;
        for side in self.system.pairs.clone().into_iter().flat_map(Pair::sides) {
            if let Some(meta) = side.metas(store)?.into_iter().find(|x| !x.ty.domains.is_empty()) {
                self.system.exp_lambda(store, log, "Exp-λ", meta)?;
                return Ok(Step::Simplified(self));
            }
        }
        for rules in [Self::apply, Self::simplify_constraint] {
            for at in 0..self.system.pairs.len() {
                match rules(&mut self, store, log, at)? {
                    Applied::Yes => return Ok(Step::Simplified(self)),
                    Applied::Failure(rule) => {
                        return Ok(failure(store, log, rule, self.system.pairs[at]));
                    }
                    Applied::No => {}
                }
            }
        }
        if self.system.pairs.is_empty() {
            self.system.solution(store, log).map(Step::Success)
        } else {
            Ok(Step::Stuck)
        }
    }

    fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        self.system.introduce(store, log)
    }
}
