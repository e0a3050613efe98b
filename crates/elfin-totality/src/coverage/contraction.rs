//! The use of `%unique`: two derivations with the same inputs have the same unique outputs.
//!
//! That holds of derivations that exist. So only the variables in the given arguments of a goal
//! take part, and never an output that the clause has yet to produce. It must also hold in the
//! worlds of the goal, where it is checked again if they are wider than its own.

use elfin_kernel::{Closure, ConstId, Head, Hole, Spine, View};
use elfin_syntax::Mode;
use elfin_unify::Origin;
use smallvec::SmallVec;

use super::search::{Contraction, CoverageSearch};
use crate::classifier::domains;
use crate::goal::Side;
use crate::unique;

/// A variable of type `family args`.
#[derive(Clone, Copy)]
struct Derivation<'a> {
    family: ConstId,
    modes: &'a [Mode],
    args: Spine<'a>,
}

impl<'a> CoverageSearch<'_, 'a> {
    /// Contraction: from `D : a M⃗ N⃗` and `E : a M⃗ N⃗'` among `given`, where `M⃗` are the inputs
    /// and `N⃗` the unique outputs of `a`, it concludes `N⃗ = N⃗'`.
    pub fn contract(&mut self, given: &[Hole]) -> Contraction {
        let derivations: SmallVec<[_; 4]> =
            given.iter().filter_map(|&hole| self.derivation(hole)).collect();
        let mut equations = Vec::new();
        for (count, &later) in derivations.iter().enumerate() {
            let mut same_family =
                derivations[..count].iter().filter(|it| it.family == later.family);
            let earlier = same_family.find(|&&earlier| self.has_same_inputs(earlier, later));
            if let Some(&earlier) = earlier
                && unique::holds_in(self.job, later.family, self.goal.world)
            {
                equations.extend(arguments(earlier, later, Mode::UniqueOutput));
            }
        }
        let mark = self.solver.mark();
        for (left, right) in equations {
            if self.solver.unify(left, right, Origin::default()).is_impossible() {
                return Contraction::Impossible;
            }
        }
        if self.solver.constraints().next().is_some() {
            self.solver.undo(mark);
        }
        match self.solver.solved_since(mark).next() {
            Some(_) => Contraction::Refined,
            None => Contraction::Unchanged,
        }
    }

    /// Whether the call has yet to produce a derivation of a unique family, of which one is given.
    pub fn owes_unique_derivation(&self, given: &[Hole]) -> bool {
        let (job, goal) = (self.job, self.goal);
        let kind = domains(job.signature[goal.family].classifier).enumerate();
        let owed = kind.filter(|it| goal.side == Side::Inputs && !goal.matched.contains(&it.0));
        let mut owed = owed.filter_map(|(_, (_, domain))| job.signature.target_family(domain));
        let given = || given.iter().filter_map(|&hole| self.derivation(hole));
        owed.any(|family| given().any(|derivation| derivation.family == family))
    }

    /// A family whose uniqueness would tell something new, of one of `first` and one of `second`.
    pub fn would_contract(&mut self, first: &[Hole], second: &[Hole]) -> Option<ConstId> {
        let [first, second]: [Vec<_>; 2] = [first, second]
            .map(|holes| holes.iter().filter_map(|&it| self.derivation(it)).collect());
        let mut pairs = first.iter().flat_map(|&one| second.iter().map(move |&other| (one, other)));
        let found = pairs.find(|&(one, other)| {
            one.family == other.family
                && self.has_same_inputs(one, other)
                && !arguments(one, other, Mode::UniqueOutput)
                    .all(|(l, r)| self.solver.convertible(l, r))
        });
        found.map(|(one, _)| one.family)
    }

    fn has_same_inputs(&mut self, one: Derivation<'a>, other: Derivation<'a>) -> bool {
        arguments(one, other, Mode::Input).all(|(left, right)| self.solver.convertible(left, right))
    }

    /// The variable `hole` as a derivation, if it is closed and its family has a `%unique`.
    fn derivation(&self, hole: Hole) -> Option<Derivation<'a>> {
        let ([], classifier) = self.solver.hole_type(hole) else { return None };
        let family = self.job.signature.target_family(classifier.term)?;
        let modes = self.job.unique_modes(family)?;
        let View::Root(Head::Const(_), args) = self.solver.expose(classifier).view() else {
            return None;
        };
        Some(Derivation { family, modes, args })
    }
}

/// The arguments of two derivations of one family, in the positions that have `mode`.
fn arguments<'a>(
    left: Derivation<'a>,
    right: Derivation<'a>,
    mode: Mode,
) -> impl Iterator<Item = (Closure<'a>, Closure<'a>)> {
    let pairs = left.args.iter().zip(right.args.iter()).zip(left.modes);
    pairs.filter(move |it| *it.1 == mode).map(|it| it.0)
}
