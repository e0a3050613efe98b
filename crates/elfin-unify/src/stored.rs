//! The large closed terms of the signature, by address.
//!
//! An implicit argument is often a part of the type of an earlier constant. In a chain of
//! definitions whose types grow, a copy for each would take quadratic space. So abstraction looks
//! here before it copies, and the kernel, which meets the same address, need not check it again.

use elfin_kernel::{ConstId, Shape, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each term with a constant that has it. None holds an abbreviation.
#[derive(Clone, Debug, Default)]
pub struct StoredTerms<'a>(FxHashMap<usize, (ConstId, Term<'a>)>);

impl<'a> StoredTerms<'a> {
    /// Whether `term` is of the kind that is stored.
    #[inline]
    pub fn would_keep(term: Term<'_>) -> bool {
        term.size() >= Term::LARGE && term.is_closed()
    }

    /// The same term with its whole lifetime, if it is stored.
    pub fn get(&self, term: Term<'_>) -> Option<Term<'a>> {
        self.0.get(&term.address()).map(|it| it.1)
    }

    /// The subterms of `terms` that are to be stored and are not yet.
    pub(crate) fn new_in(&self, terms: impl Iterator<Item = Term<'a>>) -> Vec<Term<'a>> {
        let is_large = |term: &Term<'a>| term.size() >= Term::LARGE;
        let mut pending: Vec<_> = terms.filter(is_large).collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            let shape = term.shape();
            if let Shape::Root(..) = shape {
                if self.get(term).is_some() || !seen.insert(term.address()) {
                    continue;
                }
                found.extend(term.is_closed().then_some(term));
            } else if term.size() > 4096 && !seen.insert(term.address()) {
                continue;
            }
            match shape {
                Shape::Type => {}
                Shape::Pi(_, domain, body) => {
                    pending.extend([domain, body].into_iter().filter(is_large))
                }
                Shape::Lam(_, body) => pending.push(body),
                Shape::Root(_, args) => pending.extend(args.iter().copied().filter(is_large)),
            }
        }
        found
    }

    pub(crate) fn insert(&mut self, owner: ConstId, terms: Vec<Term<'a>>) {
        self.0.extend(terms.into_iter().map(|term| (term.address(), (owner, term))));
    }

    /// Forgets the terms of the constants from `first` on.
    pub(crate) fn truncate(&mut self, first: ConstId) {
        self.0.retain(|_, it| it.0 < first);
    }
}
