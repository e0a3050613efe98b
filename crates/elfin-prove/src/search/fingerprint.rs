//! Hashes by which a search knows a goal or a call that it has met before. A collision can only
//! make it miss a proof.

use std::hash::{Hash, Hasher};

use elfin_kernel::{Head, Index, Shape, Term};
use elfin_totality::quantifiers;
use elfin_unify::Solver;
use rustc_hash::FxHasher;

/// A hash of normal terms, and what occurs in them.
pub struct Fingerprint<'f, 'a> {
    solver: &'f Solver<'a>,
    /// The holes numbered below this are not unknowns.
    rigid: u32,
    /// What stands for each bound variable in the hash, the innermost last.
    bound: Vec<u64>,
    /// Whether a hole that may still be solved occurs.
    pub has_unknown: bool,
    /// Whether a variable occurs whose number is used again after backtracking.
    pub is_fleeting: bool,
}

impl<'f, 'a> Fingerprint<'f, 'a> {
    pub fn new(solver: &'f Solver<'a>, rigid: u32) -> Self {
        Self { solver, rigid, bound: Vec::new(), has_unknown: false, is_fleeting: false }
    }

    /// The hash of some terms.
    pub fn terms(&mut self, terms: impl IntoIterator<Item = Term<'a>>) -> u64 {
        let mut hasher = FxHasher::default();
        terms.into_iter().for_each(|term| self.add(term, &mut hasher));
        hasher.finish()
    }

    /// The hash of a goal `{Γ} P`. The hypotheses of `Γ` count as a set, so a goal that only assumes
    /// again what it has already is the same goal.
    pub fn goal(&mut self, mut classifier: Term<'a>) -> u64 {
        let (mut hasher, mut hypotheses, mut parameters) = (FxHasher::default(), Vec::new(), 0);
        while let Shape::Pi(_, domain, rest) = classifier.shape() {
            let hash = self.terms([domain]);
            if matches!(quantifiers(domain).1.shape(), Shape::Root(_, [_, ..])) {
                hypotheses.push(hash);
                self.bound.push(hash);
            } else {
                hasher.write_u64(hash);
                self.bound.push(parameters);
                parameters += 1;
            }
            classifier = rest;
        }
        hypotheses.sort_unstable();
        hypotheses.dedup();
        hypotheses.hash(&mut hasher);
        self.add(classifier, &mut hasher);
        self.bound.clear();
        hasher.finish()
    }

    fn add(&mut self, term: Term<'a>, hasher: &mut FxHasher) {
        match term.shape() {
            _ if !self.solver.fuel.tick() => {}
            Shape::Type => {}
            Shape::Pi(_, domain, rest) => {
                self.add(domain, hasher);
                self.add_body(rest, hasher);
            }
            Shape::Lam(_, body) => self.add_body(body, hasher),
            Shape::Root(head, args) => {
                match head {
                    Head::Bound(Index(index)) => (self.bound.iter().nth_back(index as usize))
                        .map_or(u64::from(index), |&it| it.wrapping_add(1 << 40))
                        .hash(hasher),
                    _ => head.hash(hasher),
                }
                self.has_unknown |= matches!(head, Head::Hole(hole) if hole.0 >= self.rigid);
                self.is_fleeting |= matches!(head, Head::Free(_) | Head::Param(_));
                args.iter().for_each(|&arg| self.add(arg, hasher));
            }
        }
    }

    fn add_body(&mut self, body: Term<'a>, hasher: &mut FxHasher) {
        hasher.write_u8(1);
        self.bound.push(u64::MAX - self.bound.len() as u64);
        self.add(body, hasher);
        self.bound.pop();
    }
}
