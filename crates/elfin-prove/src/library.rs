//! The lemmas that a proof may call, indexed by the families of their inputs and of their outputs.

use elfin_elab::Scope;
use elfin_kernel::{ConstId, Sort, Term};
use elfin_totality::{Inquiry, quantifiers};
use rustc_hash::FxHashMap;

use crate::lemma::{Argument, Cost, LIKELY, Lemma};
use crate::relevance::Relevance;
use crate::spelling::Spelling;

/// An argument of a lemma, as an entry of an index.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// The place of the lemma in the library.
    pub lemma: usize,
    pub position: usize,
    pub cost: Cost,
    /// The atomic type that the argument ends in.
    pub target: Term<'a>,
    /// The loose indices of `target` that are outputs, as [`Matcher`](crate::terms::Matcher) has them.
    pub outputs: u64,
}

/// What is known of some lemmas from earlier attempts.
#[derive(Clone, Copy, Default)]
pub struct Advice<'a> {
    /// Those to try first.
    pub likely: &'a [ConstId],
    /// Those not to call, since they are false.
    pub avoided: &'a [ConstId],
}

/// The total families before a `%total`, and its own.
#[derive(Default)]
pub struct Library<'a> {
    pub lemmas: Vec<Lemma<'a>>,
    producers: FxHashMap<ConstId, Vec<Entry<'a>>>,
    consumers: FxHashMap<ConstId, Vec<Entry<'a>>>,
}

impl<'a> Library<'a> {
    /// The lemmas for a proof of `group`, whose clauses are written in `scope`.
    pub fn new(
        inquiry: Inquiry<'_, '_>,
        (scope, spelling): (Scope<'a>, &Spelling),
        group: &[ConstId],
        advice: Advice<'_>,
    ) -> Self {
        let signature = scope.signature;
        let families = signature.iter().filter(|it| it.1.sort == Sort::Family).map(|it| it.0);
        let lemma = |family| Lemma::new(inquiry, scope, family, group.contains(&family));
        let is_usable = |it: &ConstId| spelling.get(*it).is_some() && !advice.avoided.contains(it);
        let lemmas = families.filter(is_usable).filter_map(lemma).collect();
        let mut library = Self { lemmas, ..Self::default() };
        let relevance = Relevance::new(inquiry, signature, &library.lemmas, group, advice.likely);
        library.index(scope, &relevance);
        library
    }

    /// The outputs that end in `family`, the cheapest first.
    pub fn producers(&self, family: ConstId) -> &[Entry<'a>] {
        self.producers.get(&family).map_or(&[], Vec::as_slice)
    }

    /// The inputs that end in `family` and that a call can start from, the cheapest first.
    pub fn consumers(&self, family: ConstId) -> &[Entry<'a>] {
        self.consumers.get(&family).map_or(&[], Vec::as_slice)
    }

    /// The lemma that is `family`.
    pub fn get(&self, family: ConstId) -> Option<&Lemma<'a>> {
        Some(&self.lemmas[self.lemmas.binary_search_by_key(&family, |it| it.family).ok()?])
    }

    fn index(&mut self, scope: Scope<'a>, relevance: &Relevance) {
        for number in relevance.most_likely_first() {
            let lemma = &self.lemmas[number];
            let implicit = scope.signature[lemma.family].implicit as usize;
            let written = || lemma.arguments.iter().enumerate().skip(implicit);
            // A call that only computes a number, say, proves nothing.
            let outputs = || {
                written()
                    .filter(|it| !it.1.is_input && (it.1.is_evidence || lemma.induction.is_some()))
            };
            let add_output = |(position, output): (usize, &Argument<'a>)| {
                let entries = self.producers.entry(output.family).or_default();
                let cost = relevance.cost(number, entries.len());
                entries.push(Entry::new((number, lemma), position, cost));
                cost
            };
            let Some(mut cost) = outputs().map(add_output).min() else { continue };
            let mut seeds = lemma.seeds();
            // A lemma with no premise applies to any terms, and mostly to no purpose.
            if seeds.is_empty() {
                seeds.extend(written().find(|it| it.1.is_input).map(|it| it.0));
                let is_to_the_point = outputs().any(|it| relevance.is_in_statement(it.1.family));
                cost += if is_to_the_point || cost == LIKELY { LIKELY } else { 3 * LIKELY };
            }
            for position in seeds {
                let entries = self.consumers.entry(lemma.arguments[position].family).or_default();
                entries.push(Entry::new((number, lemma), position, cost));
            }
        }
        for entries in self.producers.values_mut().chain(self.consumers.values_mut()) {
            entries.sort_by_key(|it| it.cost);
        }
    }
}

impl<'a> Entry<'a> {
    fn new((lemma, its): (usize, &Lemma<'a>), position: usize, cost: Cost) -> Self {
        let (binders, target) = quantifiers(its.arguments[position].classifier);
        let earlier = its.arguments[..position].iter().rev().zip(binders as u32..u64::BITS);
        let outputs = earlier.filter(|it| !it.0.is_input).map(|it| 1 << it.1).sum();
        Self { lemma, position, cost, target, outputs }
    }
}
