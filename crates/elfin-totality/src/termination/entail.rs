//! Whether a comparison follows from what the premises have established, after Pientka.
//!
//! An equation is used by unifying its sides. An inequality is first tried as a link in a chain.
//! If that is not enough, it is split: `M ≤ N` into `M < N` and `M = N`, and `M < c N₁ … Nₖ` into
//! `M ≤ N₁`, …, `M ≤ Nₖ`. The comparison must then follow in every case.

use elfin_syntax::Relation;
use elfin_unify::{Origin, Outcome, Solver};

use super::subterm::{Fact, follows, subterms};
use crate::job::Job;
use crate::measure::{Comparison, Operand};

/// What a comparison is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To rule out an infinite descent. A part that is no greater is then as good as an equal one.
    Termination,
    /// To become a fact, which others will split.
    Reduction,
}

/// `Δ; known ⊢ wanted`: whether `wanted` holds of every ground instance of `Δ` in which all of
/// `known` hold. The solver is left as it was.
pub fn entails<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    known: &[Comparison<'a>],
    wanted: Comparison<'a>,
    purpose: Purpose,
) -> bool {
    let mut cases = Cases { job, solver, wanted, purpose };
    let pending = || known.iter().map(|&it| Assumption::Measures(it)).collect();
    cases.holds(wanted, &[]) || (!known.is_empty() && cases.case(pending(), Vec::new()))
}

#[derive(Clone, Copy)]
enum Assumption<'a> {
    Measures(Comparison<'a>),
    Terms(Operand<'a>, Relation, Operand<'a>),
}

/// A proof of one comparison by cases on what is known.
struct Cases<'s, 'a> {
    job: &'s Job<'a>,
    solver: &'s mut Solver<'a>,
    wanted: Comparison<'a>,
    purpose: Purpose,
}

impl<'a> Cases<'_, 'a> {
    /// Whether the wanted comparison follows from `pending` and `facts`.
    fn case(&mut self, pending: Vec<Assumption<'a>>, facts: Vec<Fact<'a>>) -> bool {
        self.job.fuel.spend(pending.len() + facts.len());
        let mark = self.solver.mark();
        let follows = self.job.fuel.tick() && self.assume(pending, facts);
        self.solver.undo(mark);
        follows
    }

    /// The left rules: takes `pending` apart into `facts` and unifications, and splits a fact if
    /// those are not enough. A case whose equation is impossible holds vacuously.
    fn assume(&mut self, mut pending: Vec<Assumption<'a>>, mut facts: Vec<Fact<'a>>) -> bool {
        while let Some(assumption) = pending.pop() {
            match assumption {
                Assumption::Measures(it) => {
                    let Some((small, large)) = self.operands(it) else {
                        return it.alternatives(Relation::Equal).all(|parts| {
                            let parts = parts.into_iter().map(Assumption::Measures);
                            self.case(pending.iter().copied().chain(parts).collect(), facts.clone())
                        });
                    };
                    pending.push(Assumption::Terms(small, it.relation, large));
                }
                Assumption::Terms(small, Relation::Equal, large) => match self.equate(small, large)
                {
                    Outcome::Impossible(_) => return true,
                    Outcome::Solved => {}
                    Outcome::Stuck(_) | Outcome::Mismatch(_) => facts.extend([
                        Fact { small, is_strict: false, large },
                        Fact { small: large, is_strict: false, large: small },
                    ]),
                },
                Assumption::Terms(small, relation, large) => {
                    facts.push(Fact { small, is_strict: relation == Relation::Less, large });
                }
            }
        }
        if self.holds(self.wanted, &facts) {
            return true;
        }
        let split = |(place, &fact)| Some((place, self.split(fact)?));
        let Some((place, cases)) = facts.iter().enumerate().find_map(split) else { return false };
        let fact = facts.remove(place);
        cases.into_iter().all(|(relation, large)| {
            self.case(vec![Assumption::Terms(fact.small, relation, large)], facts.clone())
        })
    }

    fn operands(&self, comparison: Comparison<'a>) -> Option<(Operand<'a>, Operand<'a>)> {
        comparison.small.operand(self.solver).zip(comparison.large.operand(self.solver))
    }

    fn equate(&mut self, left: Operand<'a>, right: Operand<'a>) -> Outcome<'a> {
        match self.solver.unify(left.classifier, right.classifier, Origin::default()) {
            Outcome::Solved => self.solver.unify(left.term, right.term, Origin::default()),
            undecided => undecided,
        }
    }

    fn is_atomic(&self, operand: Operand<'a>) -> bool {
        self.solver.domains(operand.classifier.term).next().is_none()
    }

    /// The cases of a fact, each as a relation between its small side and another term. Between
    /// functions, `≤` holds also where one is an instance of the other, so it has no such cases.
    fn split(&self, fact: Fact<'a>) -> Option<Vec<(Relation, Operand<'a>)>> {
        if !self.is_atomic(fact.large) {
            return None;
        }
        if !fact.is_strict {
            // With an equation stuck, the case of equality could bring back the same fact.
            let can_split =
                self.is_atomic(fact.small) && self.solver.constraints().next().is_none();
            let cases = vec![(Relation::Less, fact.large), (Relation::Equal, fact.large)];
            return can_split.then_some(cases);
        }
        let mut subterms = subterms(self.job, self.solver, fact.large.term)?;
        let subterms = std::iter::from_fn(|| subterms.next(self.solver));
        Some(subterms.map(|subterm| (Relation::LessOrEqual, subterm)).collect())
    }

    /// The right rules: whether `facts ⊢ wanted` with no more cases.
    fn holds(&mut self, wanted: Comparison<'a>, facts: &[Fact<'a>]) -> bool {
        let Some((small, large)) = self.operands(wanted) else {
            let is_lenient =
                self.purpose == Purpose::Termination && facts.iter().any(|it| !it.is_strict);
            let tied = if is_lenient { Relation::LessOrEqual } else { Relation::Equal };
            return self.job.fuel.tick() && wanted.holds_by(tied, |it| self.holds(it, facts));
        };
        if wanted.relation == Relation::Equal {
            return self.solver.convertible(small.classifier, large.classifier)
                && self.solver.convertible(small.term, large.term);
        }
        let is_strict = wanted.relation == Relation::Less;
        follows(self.job, self.solver, facts, Fact { small, is_strict, large })
    }
}
