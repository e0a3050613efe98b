//! What a prover asks: which lemmas a clause may call, what the cases of a variable are, and
//! whether a clause that it has found would pass.

use std::ops::ControlFlow;

use elfin_kernel::{Arena, ConstId, Fuel, Hole, Term};
use elfin_syntax::Mode;
use elfin_unify::Solver;

use crate::coverage::{self, CannotSplit, Outputs};
use crate::entry::{Block, Statement};
use crate::fault::{ClauseGoal, FaultKind, Problem};
use crate::inquiry::Inquiry;
use crate::instance::Instance;
use crate::job::Job;
use crate::modes::Discipline;
use crate::order::{Argument, Order, Reduction};
use crate::subordination::{Edge, Edges};
use crate::{modes, termination, total, worlds};

/// What the directives so far say of a family that is claimed total.
pub struct TotalFamily<'a> {
    /// The mode of each argument, the implicit ones too.
    pub modes: &'a [Mode],
    /// The blocks of its `%worlds`.
    pub world: &'a [&'a Block<'a>],
    /// What its recursive calls go down.
    pub order: &'a Order<Argument>,
    /// Its place among the families that share that order.
    pub rank: u32,
    /// Its `%reduces`.
    pub reductions: Vec<&'a Reduction>,
}

impl<'a, 't> Inquiry<'a, 't> {
    /// The same point of the development, with other scratch space and other fuel.
    pub fn with_scratch<'b>(self, arena: Arena<'b>, fuel: &'b Fuel) -> Inquiry<'b, 't>
    where
        'a: 'b,
    {
        Inquiry::new(Job { arena, fuel, ..self.0 })
    }

    /// A solver with no unknowns, in the scratch space.
    pub fn solver(self) -> Solver<'a> {
        self.0.solver()
    }

    /// `lower ≤ upper`
    #[inline]
    pub fn is_subordinate(self, lower: ConstId, upper: ConstId) -> bool {
        self.0.is_subordinate(lower, upper)
    }

    /// The directives of `family`, if it is claimed total.
    pub fn total_family(self, family: ConstId) -> Option<TotalFamily<'a>> {
        let job = &self.0;
        let induction = (self.is_family(family) && job.view.is_total(family))
            .then(|| job.view.inductions(family).next())??;
        Some(TotalFamily {
            modes: job.modes(family)?,
            world: job.worlds(family)?,
            order: induction.order,
            rank: induction.rank,
            reductions: job.view.reductions(family).collect(),
        })
    }

    /// World subsumption: whether a clause of `caller` may call `callee` in its own context.
    pub fn may_call(self, caller: ConstId, callee: ConstId) -> bool {
        self.0.worlds(caller).is_some_and(|world| worlds::subsume(&self.0, callee, world))
    }

    /// The goals of a clause, in the order in which they are needed, if it has any and they are all
    /// that is wrong with its modes.
    pub fn goals(self, clause: ConstId) -> Option<Vec<ClauseGoal>> {
        let fault = modes::check_clause(&self.0, clause, Discipline::Ground).err()?;
        let FaultKind::InClause(_, problem) = fault.kind else { return None };
        let Problem::Unfinished(found, _) = *problem else { return None };
        found.explain_all.then_some(found.goals)
    }

    /// Puts `solver` in each [case](Self::split) of `variable` in turn, for `visit` to see, until
    /// that breaks. A case whose head is from a block of `world` comes with the new instance.
    pub fn each_case(
        self,
        solver: &mut Solver<'a>,
        variable: Hole,
        world: &'a [&'a Block<'a>],
        mut visit: impl FnMut(&mut Solver<'a>, Option<Instance<'a>>) -> ControlFlow<()>,
    ) -> Result<(), CannotSplit> {
        coverage::each_case(&self.0, solver, variable, world, |solver, _, it| visit(solver, it))
    }

    /// Whether the closed type `clause` passes each check that a single clause of `family` gets,
    /// and those of a later `%reduces` too. It may make families subordinate to those of `group`,
    /// and to no other.
    ///
    /// Requires `family` to be claimed total, together with the others of `group`.
    pub fn would_pass(self, family: ConstId, group: &[ConstId], clause: Term<'a>) -> bool {
        let job = &self.0;
        let is_allowed = |&Edge { upper, lower }: &Edge| match upper == lower {
            _ if group.contains(&upper) => true,
            true => job.view.is_recursive(upper),
            false => job.is_subordinate(lower, upper),
        };
        let mut reductions = job.view.tables.claims(family).filter_map(|(_, claim)| {
            let Statement::Reduces(all) = &claim.statement else { return None };
            Some(claim.subjects.iter().zip(all).find(|it| it.0.family == family)?.1)
        });
        modes::is_well_moded(job, clause)
            && total::require_total_callees(job, clause).is_ok()
            && termination::terminates(job, family, clause)
            && Outputs::new(job).passes(clause, family)
            && worlds::keeps_to_worlds(job, family, clause)
            && Edges::new(job.signature).of([(clause, Some(family))]).iter().all(is_allowed)
            && reductions.all(|it| termination::reduces(job, family, clause, it))
    }
}
