//! Which lemmas a proof is likely to call, from the development around it. No name plays a part.
//!
//! A lemma is likely if the proof's other clauses call it, if it was stated shortly before and has
//! not been used since, or if recent theorems with a similar statement call it.

use elfin_kernel::{ConstId, Head, Shape, Term};
use elfin_totality::Inquiry;
use elfin_unify::{AnnotatedSignature, PiDomains};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lemma::{Cost, LIKELY, Lemma};

/// How much of a statement is looked at, in nodes.
const LOOKED_AT: usize = 2000;

/// The likelihood of each lemma of a library, by its place there.
pub struct Relevance {
    scores: Vec<f64>,
    is_needed: Vec<bool>,
    /// The constants in the statement of the theorem.
    statement: Vec<ConstId>,
}

impl Relevance {
    /// `hints` are lemmas that an earlier search has used.
    pub fn new(
        inquiry: Inquiry<'_, '_>,
        signature: &AnnotatedSignature<'_>,
        lemmas: &[Lemma<'_>],
        group: &[ConstId],
        hints: &[ConstId],
    ) -> Self {
        let places: FxHashMap<_, _> = lemmas.iter().map(|it| it.family).zip(0..).collect();
        let statement = constants(group.iter().map(|&it| signature[it].classifier));
        let similarities = similarities(signature, lemmas, &statement);
        let nearness = |number: usize| 1.0 / (lemmas.len() - number + 2) as f64;
        let mut scores = vec![0.0; lemmas.len()];
        let mut is_needed: Vec<_> =
            lemmas.iter().map(|it| it.induction.is_some() || hints.contains(&it.family)).collect();
        for (caller, lemma) in lemmas.iter().enumerate() {
            let clauses = inquiry.clauses(lemma.family).iter().map(|&it| signature[it].classifier);
            let premises = clauses.flat_map(|clause| PiDomains::new(signature, clause));
            let premises = premises.filter(|it| !it.0.is_dependent());
            let callees = premises.filter_map(|it| places.get(&signature.target_family(it.1)?));
            let callees: FxHashSet<usize> = callees.copied().filter(|&it| it != caller).collect();
            for callee in callees {
                is_needed[callee] |= lemma.induction.is_some();
                scores[callee] += (0.02 + similarities[caller].powi(2)) * nearness(caller).sqrt();
            }
        }
        for (number, score) in scores.iter_mut().enumerate() {
            let waiting = if *score == 0.0 { 4.0 * nearness(number) } else { 0.0 };
            *score = (*score + waiting + nearness(number).sqrt()) * (0.1 + similarities[number]);
        }
        Self { scores, is_needed, statement }
    }

    pub fn is_in_statement(&self, constant: ConstId) -> bool {
        self.statement.contains(&constant)
    }

    /// The places of all lemmas.
    pub fn most_likely_first(&self) -> Vec<usize> {
        let mut places: Vec<_> = (0..self.scores.len()).collect();
        places.sort_by(|&left, &right| {
            let by_need = self.is_needed[right].cmp(&self.is_needed[left]);
            by_need.then(self.scores[right].total_cmp(&self.scores[left]))
        });
        places
    }

    /// The cost of a lemma, where `rivals` likelier ones have an output of the same family.
    pub fn cost(&self, lemma: usize, rivals: usize) -> Cost {
        if self.is_needed[lemma] { LIKELY } else { LIKELY + 1 + (rivals + 1).ilog2() }
    }
}

/// For each lemma, how alike its statement and one with the constants `own` are, from 0 to 1: the cosine of the
/// sets of their constants, of which the rare ones count for more.
fn similarities(
    signature: &AnnotatedSignature<'_>,
    lemmas: &[Lemma<'_>],
    own: &[ConstId],
) -> Vec<f64> {
    let statements: Vec<_> =
        lemmas.iter().map(|it| constants([signature[it.family].classifier])).collect();
    let mut counts = FxHashMap::<ConstId, usize>::default();
    statements.iter().flatten().for_each(|&it| *counts.entry(it).or_default() += 1);
    let weight =
        |id: &ConstId| f64::from((2 * lemmas.len() / counts.get(id).unwrap_or(&1)).max(2).ilog2());
    let own_weight: f64 = own.iter().map(weight).sum();
    let similarity = |statement: &Vec<ConstId>| {
        let shared: f64 = statement.iter().filter(|it| own.contains(it)).map(weight).sum();
        shared / (own_weight * statement.iter().map(weight).sum::<f64>()).sqrt().max(1.0)
    };
    statements.iter().map(similarity).collect()
}

/// The constants of some kinds, each once and in order.
fn constants<'a>(kinds: impl IntoIterator<Item = Term<'a>>) -> Vec<ConstId> {
    let (mut pending, mut found) = (Vec::from_iter(kinds), Vec::new());
    for _ in 0..LOOKED_AT {
        match pending.pop().map(Term::shape) {
            None => break,
            Some(Shape::Type) => {}
            Some(Shape::Pi(_, domain, rest)) => pending.extend([rest, domain]),
            Some(Shape::Lam(_, body)) => pending.push(body),
            Some(Shape::Root(head, args)) => {
                found.extend(if let Head::Const(id) = head { Some(id) } else { None });
                pending.extend(args);
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
