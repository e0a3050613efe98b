//! PatternUnif: the rules of section 3 of Dowek, Hardin, Kirchner and Pfenning, one at a time.
//!
//! This is the specification that the checker's simplifier is tested against. It prunes one index
//! per step and normalises after each. An equation that is not between patterns is left alone.

use super::sigma::{Closure, Subst, Term, closure};
use super::system::{Decomposition, Pair, System};
use crate::lambda::{Context, Meta};
use crate::search::{Boxed, Node, Step};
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
fn as_variable<'a>(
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

struct Reference<'a>(System<'a, Closure<'a>>);

/// What came of trying the rules on one equation.
enum Applied {
    Yes,
    No,
    Failure(&'static str),
}

pub(crate) fn root<'a>(store: &Store<'a>, problem: Problem<'a>) -> Fueled<Boxed<'a>> {
    Ok(Box::new(Reference(System::new(store, problem, Equality::BetaEta)?)))
}

impl<'a> Reference<'a> {
    /// Applies a rule to the equation numbered `at`.
    fn apply(&mut self, store: &Store<'a>, at: usize) -> Fueled<Applied> {
        let pair = self.0.pairs[at];
        let (rule, pairs) = match pair.decompose(store) {
            Some(Decomposition::Bodies(bodies)) => ("Dec-λ", vec![bodies]),
            Some(Decomposition::Arguments(pairs)) => ("Dec-app1", pairs),
            Some(_) => return Ok(Applied::Failure("Dec-app2")),
            None => {
                for pair in [pair, pair.flipped()] {
                    if let Some((meta, subst)) = as_variable(store, pair.left)?
                        && occurrences(store, pair.right, 1)?.is_some()
                    {
                        return self.solve(store, at, meta, &subst, pair);
                    }
                }
                return Ok(Applied::No);
            }
        };
        self.0.pairs.splice(at..=at, pairs);
        self.0.note(rule);
        Ok(Applied::Yes)
    }

    /// The rules for `pair`, which is `meta[subst] =? b` for an atomic pattern `b`.
    fn solve(
        &mut self,
        store: &Store<'a>,
        at: usize,
        meta: &'a Meta<'a>,
        subst: &PatternSubst,
        pair: Pair<'a, Closure<'a>>,
    ) -> Fueled<Applied> {
        let mut strays = Vec::new();
        for k in (1..=subst.shift).filter(|&k| subst.preimage(k).is_none()) {
            strays.extend(occurrences(store, pair.right, k)?.into_iter().flatten());
        }
        if strays.contains(&Occurrence::Rigid) {
            return Ok(Applied::Failure("Pruning1"));
        }
        if let Some(&Occurrence::Flexible(other, i)) = strays.first() {
            self.pruning2(store, other, i)?;
        } else if pair.left != Term::Meta(meta) {
            self.0.pairs[at] = self.invert(store, meta, subst, pair)?;
            self.0.note("Invert");
        } else if let Some((_, fixed)) = as_variable(store, pair.right)?.filter(|(x, _)| *x == meta)
        {
            self.0.pairs.remove(at);
            self.same_variable(store, meta, &fixed)?;
        } else if pair.right.metas(store)?.contains(&meta) {
            return Ok(Applied::Failure("Occur-check"));
        } else {
            self.0.pairs.remove(at);
            self.0.replace(store, "Replace", meta, pair.right)?;
        }
        Ok(Applied::Yes)
    }

    /// Pruning2: `Y =? Z[1 … i-1 · ↑ⁱ]`, for a new `Z` that lacks the `i`th argument of `Y`.
    fn pruning2(&mut self, store: &Store<'a>, meta: &'a Meta<'a>, i: u32) -> Fueled<()> {
        self.restrict(store, "Pruning2", meta, (1..i).collect(), i)
    }

    /// Invert: `X[s] =? b` becomes `X =? b[s̄]`. Requires that each index of `b` occur in `s`.
    fn invert(
        &self,
        store: &Store<'a>,
        meta: &'a Meta<'a>,
        subst: &PatternSubst,
        pair: Pair<'a, Closure<'a>>,
    ) -> Fueled<Pair<'a, Closure<'a>>> {
        let inverse = subst.right_inverse(store, pair.context, meta.context);
        let right = self.0.normalise(store, meta.context, closure(store, pair.right, inverse))?;
        Ok(Pair { context: meta.context, left: Term::Meta(meta), right })
    }

    /// Same-variable: `X =? X[a₁ … aₙ · ↑ⁿ]` is solved by `Y[i₁ … iᵣ · ↑ⁿ]`, where the `i`s are
    /// those with `aᵢ = i`.
    fn same_variable(
        &mut self,
        store: &Store<'a>,
        meta: &'a Meta<'a>,
        subst: &PatternSubst,
    ) -> Fueled<()> {
        let fixed = (1..=subst.shift).filter(|&i| subst.preimage(i) == Some(i)).collect();
        self.restrict(store, "Same-variable", meta, fixed, subst.shift)
    }

    /// Solves `meta` by `Y[kept · ↑ⁿ]` for a new `Y`.
    fn restrict(
        &mut self,
        store: &Store<'a>,
        rule: &'static str,
        meta: &'a Meta<'a>,
        kept: Vec<u32>,
        n: u32,
    ) -> Fueled<()> {
        let subst = Subst::of(store, kept.into_iter().map(Term::Index), n);
        let context = subst.type_of(store, meta.context)?.expect("the indices are in the context");
        let value = closure(store, Term::Meta(store.fresh(context, meta.ty)), subst);
        self.0.replace(store, rule, meta, value)
    }
}

impl<'a> Node<'a> for Reference<'a> {
    fn step(mut self: Box<Self>, store: &Store<'a>) -> Fueled<Step<'a>> {
        for side in self.0.pairs.clone().into_iter().flat_map(|pair| [pair.left, pair.right]) {
            if let Some(meta) = side.metas(store)?.into_iter().find(|x| !x.ty.domains.is_empty()) {
                self.0.exp_lambda(store, "Exp-λ", meta)?;
                return Ok(Step::Simplified(self));
            }
        }
        for at in 0..self.0.pairs.len() {
            match self.apply(store, at)? {
                Applied::Yes => return Ok(Step::Simplified(self)),
                Applied::Failure(rule) => return Ok(Step::Failure(rule)),
                Applied::No => {}
            }
        }
        if self.0.pairs.is_empty() {
            self.0.solution(store).map(Step::Success)
        } else {
            Ok(Step::Stuck)
        }
    }

    fn cause(&self, store: &Store<'a>) -> Fueled<String> {
        self.0.cause(store)
    }

    fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>> {
        self.0.conjuncts(store)
    }
}
