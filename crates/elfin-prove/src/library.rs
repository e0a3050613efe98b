//! The lemmas that a proof may call, indexed by the families of their inputs and of their outputs.

use std::sync::OnceLock;

use elfin_elab::Scope;
use elfin_kernel::{Binder, ConstId, Sort, Term};
use elfin_syntax::{Mode, Relation};
use elfin_totality::{Inquiry, Order, Reduction, TotalFamily, quantifiers};
use elfin_unify::PiDomains;
use rustc_hash::FxHashMap;

use crate::relevance::Relevance;
use crate::spelling::Spelling;
use crate::terms::is_judgement;

/// How unlikely a step is. Three more make it about a quarter as likely.
pub type Cost = u32;

/// The cost of the induction hypothesis, and of a lemma that this proof is known to need.
pub const LIKELY: Cost = 3;

/// A total family.
pub struct Lemma<'a> {
    pub family: ConstId,
    pub arguments: Vec<Argument<'a>>,
    /// For a family of the theorem itself: its order, by the positions of the arguments, and its
    /// place among the others.
    pub induction: Option<(Order<usize>, u32)>,
    /// Its `%reduces` that compare one argument with one other.
    pub bounds: Vec<Bound>,
    /// Whether its worlds admit those of the theorem. That is found out when it is first tried.
    pub is_callable: OnceLock<bool>,
}

/// `output < input`, or `output <= input`.
#[derive(Clone, Copy)]
pub struct Bound {
    pub output: usize,
    pub is_strict: bool,
    pub input: usize,
}

/// One argument of a lemma.
pub struct Argument<'a> {
    pub binder: Binder,
    /// With a loose index for each argument before it.
    pub classifier: Term<'a>,
    pub family: ConstId,
    pub is_input: bool,
}

impl Argument<'_> {
    /// Whether it is an input that no other argument can determine.
    pub fn is_premise(&self) -> bool {
        self.is_input && !self.binder.is_dependent()
    }
}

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
        let lemma = |family| {
            let total = inquiry.total_family(family)?;
            Lemma::new(scope, family, &total, group.contains(&family))
        };
        let is_usable = |it: &ConstId| spelling.get(*it).is_some() && !advice.avoided.contains(it);
        let lemmas = families.filter(is_usable).filter_map(lemma).collect();
        let mut library = Self { lemmas, ..Self::default() };
        let relevance = Relevance::new(inquiry, signature, &library.lemmas, group, advice.likely);
        library.index(inquiry, scope, &relevance);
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

    fn index(&mut self, inquiry: Inquiry<'_, '_>, scope: Scope<'a>, relevance: &Relevance) {
        // A call that only computes a number, say, proves nothing.
        let is_telling = |it: &Argument<'_>| {
            is_judgement(scope.signature, it.family) || inquiry.clauses(it.family).is_empty()
        };
        for number in relevance.most_likely_first() {
            let lemma = &self.lemmas[number];
            let implicit = scope.signature[lemma.family].implicit as usize;
            let written = || lemma.arguments.iter().enumerate().skip(implicit);
            let is_own = lemma.induction.is_some();
            let mut cheapest = None;
            for (position, output) in written().filter(|it| !it.1.is_input) {
                if is_own || is_telling(output) {
                    let entries = self.producers.entry(output.family).or_default();
                    let cost = relevance.cost(number, entries.len());
                    entries.push(lemma.entry(number, position, cost));
                    cheapest = Some(cheapest.map_or(cost, |it: Cost| it.min(cost)));
                }
            }
            let Some(cost) = cheapest else { continue };
            for (position, surcharge) in lemma.seeds(implicit) {
                let entries = self.consumers.entry(lemma.arguments[position].family).or_default();
                entries.push(lemma.entry(number, position, cost + surcharge));
            }
        }
        for entries in self.producers.values_mut().chain(self.consumers.values_mut()) {
            entries.sort_by_key(|it| it.cost);
        }
    }
}

impl<'a> Lemma<'a> {
    fn new(
        scope: Scope<'a>,
        family: ConstId,
        total: &TotalFamily<'_>,
        is_own: bool,
    ) -> Option<Self> {
        let signature = scope.signature;
        let argument = |((binder, classifier), &mode)| {
            let family = signature.target_family(classifier)?;
            Some(Argument { binder, classifier, family, is_input: mode == Mode::Input })
        };
        let domains = PiDomains::new(signature, signature[family].classifier);
        let arguments = domains.zip(total.modes).map(argument).collect::<Option<_>>()?;
        let induction = is_own.then(|| (total.order.map(&|it| it.index), total.rank));
        let bounds = total.reductions.iter().filter_map(|it| Bound::of(it)).collect();
        Some(Self { family, arguments, induction, bounds, is_callable: OnceLock::new() })
    }

    fn entry(&self, lemma: usize, position: usize, cost: Cost) -> Entry<'a> {
        let (binders, target) = quantifiers(self.arguments[position].classifier);
        let earlier = self.arguments[..position].iter().rev().zip(binders as u32..u64::BITS);
        let outputs = earlier.filter(|it| !it.0.is_input).map(|it| 1 << it.1).sum();
        Entry { lemma, position, cost, target, outputs }
    }

    /// The inputs that a forward call starts from, with what that costs extra: its premises and the
    /// arguments of its order. A lemma with none of those applies to any term, and so is dearer.
    fn seeds(&self, implicit: usize) -> Vec<(usize, Cost)> {
        let measured = self.induction.as_ref().map(|it| it.0.arguments()).unwrap_or_default();
        let is_seed = |at: &usize| self.arguments[*at].is_premise() || measured.contains(&at);
        let seeds: Vec<_> = (0..self.arguments.len()).filter(is_seed).map(|it| (it, 0)).collect();
        let first = || (implicit..self.arguments.len()).find(|&it| self.arguments[it].is_input);
        if seeds.is_empty() { Vec::from_iter(first().map(|it| (it, LIKELY))) } else { seeds }
    }
}

impl Bound {
    fn of(reduction: &Reduction) -> Option<Self> {
        let ([output], [input]) =
            (&reduction.output.arguments()[..], &reduction.input.arguments()[..])
        else {
            return None;
        };
        let is_strict = reduction.relation == Relation::Less;
        Some(Self { output: output.index, is_strict, input: input.index })
    }
}
