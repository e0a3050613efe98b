//! The three passes in their order, and the answer that they give.

use std::fmt;

use indexmap::IndexMap;

use crate::equate::equate;
use crate::failure::Failure;
use crate::freshness::freshness;
use crate::graph::{Absence, PerNode, Problem, Shape};
use crate::locality::Locality;
use crate::permutation::AtomSet;
use crate::print::{Printer, explain};
use crate::steps::Steps;

/// A substitution, and what it leaves to hold of the remaining unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// The value of each instantiated unknown, in the notation of problems.
    ///
    /// A value may name other instantiated unknowns, though never in a cycle. That keeps it short
    /// where the term would be exponential as a tree.
    pub bindings: IndexMap<String, String>,
    /// Constraints `a # X` and `a @ X` on the unknowns that are not instantiated.
    pub constraints: Vec<String>,
    /// Every solution is an instance of this one. Only `%new` around an unknown makes this false.
    pub complete: bool,
}

/// The problem has no solution. This displays as the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoSolution(String);

impl fmt::Display for NoSolution {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for NoSolution {}

impl Problem {
    /// Decides the problem, in polynomial time. `None` if that takes more than `steps`.
    pub fn solve(&self, steps: u64) -> Option<Result<Solution, NoSolution>> {
        match self.passes(&Steps::new(steps)) {
            Ok(solution) => Some(Ok(solution)),
            Err(failure) => explain(self, &failure).map(|reason| Err(NoSolution(reason))),
        }
    }

    fn passes(&self, steps: &Steps) -> Result<Solution, Failure> {
        let equated = equate(self, steps)?;
        let fresh = freshness(self, &equated, steps)?;
        let locality = Locality::derive(self, &equated, steps)?;
        self.entail(&fresh, &locality)?;
        let printer = Printer::new(self, &equated.classes, &fresh, &locality.local, steps);
        Ok(Solution {
            bindings: printer.bindings()?,
            constraints: printer.constraints()?,
            complete: locality.is_most_general(&fresh)?,
        })
    }

    /// `Δ ⊢ Pr`: all that is asked of a fixed unknown is in `Δ`.
    fn entail(&self, fresh: &PerNode<AtomSet>, locality: &Locality) -> Result<(), Failure> {
        if self.assumptions.is_none() {
            return Ok(());
        }
        for node in self.nodes().filter(|&node| matches!(self.shapes[node], Shape::Fixed(_))) {
            let fresh = fresh[node].iter().map(|atom| (atom, Absence::Fresh));
            let local = locality.local[node].iter().map(|&atom| (atom, Absence::Local));
            for (atom, absence) in fresh.chain(local) {
                if !self.assumes(atom, absence, node) {
                    return Err(Failure::NotAssumed(atom, absence, node));
                }
            }
        }
        Ok(())
    }
}
