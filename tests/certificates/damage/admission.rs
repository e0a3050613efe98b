//! Admits the proofs of a development to a library in a random order, beside a model of it: a
//! group must enter just if every lemma that its steps name has entered.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use elfin_certify::{Basis, Callee, Claim, Conditional, Library, Relation, Statement};
use elfin_kernel::{Arena, ConstId, Fuel};
use elfin_totality::hooks::Written;
use fastrand::Rng;

use super::Tally;
use super::specimen::Specimen;

const EARLY: &str = "a group is admitted before its lemma";
const CIRCULAR: &str = "a member of the group is called as an earlier lemma";
const STRONGER: &str = "a lemma is called for more than was proved";
const MIXED: &str = "a member is proved for another group";
const PARTIAL: &str = "a member has no proof, or that of another";
const FOREIGN: &str = "a group is admitted for another basis";
pub const DAMAGES: [&str; 6] = [EARLY, CIRCULAR, STRONGER, MIXED, PARTIAL, FOREIGN];

/// The proof of a member, as the checker accepted it from scratch.
struct Proved {
    statement: Arc<Statement>,
    proof: Conditional,
    lemmas: Vec<Arc<Statement>>,
    /// Proofs that hold only on a false condition, each with the lemma that it makes up, if any.
    forgeries: Vec<(&'static str, Conditional, Option<Arc<Statement>>)>,
}

pub struct Admission {
    library: Library,
    /// One for the same signature without its blocks.
    foreign: Library,
    /// The number of each group, by its address. The proofs keep it alive.
    numbers: HashMap<usize, usize>,
    groups: Vec<BTreeMap<usize, Proved>>,
}

/// A statement that says more than `lemma` does.
fn stronger(it: &Specimen<'_>, lemma: &Statement, rng: &mut Rng) -> Option<Statement> {
    let mut lemma = lemma.clone();
    if let Claim::Reduces(alternatives) = &mut lemma.claim {
        let mut all = alternatives.iter_mut().flatten();
        all.find(|it| it.relation == Relation::NoHigher)?.relation = Relation::Lower;
    } else {
        let block = rng.choice(&it.stock.blocks).filter(|it| !lemma.worlds.contains(it))?;
        lemma.worlds = [&lemma.worlds[..], &[*block]].concat().into();
    }
    Some(lemma)
}

impl Admission {
    pub fn new(Written { signature, basis, budget, .. }: Written<'_>) -> Self {
        let scratch = bumpalo::Bump::new();
        let foreign =
            Library::new(&Basis::new(signature, [], &[], Arena(&scratch), || Fuel::new(budget)));
        Self { library: Library::new(basis), foreign, numbers: HashMap::new(), groups: Vec::new() }
    }

    /// Checks a certificate again from scratch, and keeps the proof, with some forgeries of it.
    pub fn add(&mut self, it: &Specimen<'_>, rng: &mut Rng) {
        let Written { group, member, certificate, .. } = it.written;
        let proof = it.check(&it.intact()).expect("what the producer wrote passes from scratch");
        let called = Vec::from_iter(it.sites.iter().filter_map(|it| Some(it.call()?.lemma)));
        let is_earlier =
            |number: usize| matches!(certificate.lemmas[number].callee, Callee::Earlier(_));

        let mut forgeries = Vec::new();
        if let Some(&number) = rng.choice(&called) {
            let (name, lemma) = match is_earlier(number) {
                true => (STRONGER, stronger(it, it.lemma(number), rng).map(Arc::new)),
                false => (CIRCULAR, Some(it.lemma(number).clone())),
            };
            forgeries.extend(lemma.and_then(|lemma| {
                let mut damaged = it.intact();
                damaged.certificate.lemmas[number].callee = Callee::Earlier(lemma.clone());
                Some((name, it.check(&damaged).ok()?, Some(lemma)))
            }));
        }
        if group.0.len() > 1 {
            forgeries.push((MIXED, it.check(&it.with_group(|_| ())).unwrap(), None));
        }
        let lemmas = called.into_iter().filter(|&it| is_earlier(it)).map(|at| it.lemma(at).clone());
        let statement = group.0[member].statement.clone();
        let number = *self.numbers.entry(Arc::as_ptr(group).addr()).or_insert(self.groups.len());
        self.groups.resize_with(self.numbers.len(), BTreeMap::new);
        let proved = Proved { statement, proof, lemmas: lemmas.collect(), forgeries };
        self.groups[number].insert(member, proved);
    }

    pub fn run(mut self, rng: &mut Rng, tally: &mut Tally) {
        let mut model = HashMap::<ConstId, Vec<Arc<Statement>>>::new();
        while !self.groups.is_empty() {
            let before = self.groups.len();
            rng.shuffle(&mut self.groups);
            self.groups.retain(|group| {
                let is_known =
                    |it: &Arc<Statement>| model.get(&it.family).is_some_and(|all| all.contains(it));
                let mut refuse = |name, library: &mut Library, proofs: &[&Conditional]| {
                    if !tally.count(name, &["Unproved"], &library.admit(proofs)) {
                        tally.faults.push(format!("{name}: {proofs:?}"));
                    }
                };
                let proofs = Vec::from_iter(group.values().map(|it| &it.proof));
                if !group.values().flat_map(|it| &it.lemmas).all(is_known) {
                    refuse(EARLY, &mut self.library, &proofs);
                    return true;
                }
                for (&member, proved) in group {
                    for (name, forgery, lemma) in &proved.forgeries {
                        // A claim that is stated twice may call its first statement.
                        if !lemma.as_ref().is_some_and(is_known) {
                            let mut proofs = proofs.clone();
                            proofs[member] = forgery;
                            refuse(name, &mut self.library, &proofs);
                        }
                    }
                }
                if let [first, _, ..] = proofs[..] {
                    refuse(PARTIAL, &mut self.library, &proofs[..proofs.len() - 1]);
                    refuse(PARTIAL, &mut self.library, &vec![first; proofs.len()]);
                }
                if group.values().all(|it| it.lemmas.is_empty()) {
                    refuse(FOREIGN, &mut self.foreign, &proofs);
                }
                self.library.admit(&proofs).expect("a group enters after its lemmas");
                for Proved { statement, .. } in group.values() {
                    model.entry(statement.family).or_default().push(statement.clone());
                }
                false
            });
            assert!(self.groups.len() < before, "a lemma has no certificate");
        }
    }
}
