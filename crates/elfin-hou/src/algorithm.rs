//! The choice of an engine.

use crate::explicit::{se, sigma};
use crate::{Equality, Problem, Search, Store, copy, explicit, huet};

/// A way to unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// SIMPL and MATCH.
    Huet(Equality),
    /// Unification in the λσ-calculus.
    LambdaSigma(Equality),
    /// Unification in the λs_e-calculus.
    LambdaSe(Equality),
    /// Proof search with `copy` clauses.
    Copy,
    /// The rules for patterns in the λσ-calculus, which never branch.
    Reference,
}

impl<'s, 'a> Search<'s, 'a> {
    /// A search that may branch into `nodes` nodes in all.
    pub fn new(
        store: &'s Store<'a>,
        problem: Problem<'a>,
        algorithm: Algorithm,
        nodes: usize,
    ) -> Self {
        let root = match algorithm {
            Algorithm::Huet(equality) => huet::root(store, problem, equality),
            Algorithm::LambdaSigma(equality) => {
                explicit::root::<sigma::Closure>(store, problem, equality)
            }
            Algorithm::LambdaSe(equality) => {
                explicit::root::<se::Operator>(store, problem, equality)
            }
            Algorithm::Copy => copy::root(store, problem),
            Algorithm::Reference => explicit::reference::root(store, problem),
        };
        Self::from_root(store, root, nodes)
    }
}
