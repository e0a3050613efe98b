//! Questions about clauses that an editor or a prover is about to write. Each is given as a closed
//! type, and is in no table.

use elfin_kernel::{ConstId, Hole, Term};
use elfin_syntax::DeclarationId;

use crate::clause::{Opening, Quantifier};
use crate::coverage::{self, CannotSplit, CaseHead, Outputs};
use crate::entry::{Claim, EntryKind, Role, Statement};
use crate::goal::{CoverageGoal, MetaContext, OpenGoal};
use crate::inquiry::Inquiry;
use crate::subordination::{Edge, Edges};
use crate::tables::Tables;
use crate::{modes, termination, total};

/// Which of the checks on a single clause it passes.
#[derive(Clone, Copy, Debug)]
pub struct Merits {
    /// Whether it is well moded, and so has no output that is still to be written.
    pub is_well_moded: bool,
    terminates: bool,
    covers_outputs: bool,
}

impl Merits {
    /// The name of a check that it fails and `other` passes.
    pub fn shortfall(self, other: Self) -> Option<&'static str> {
        let checks = [
            ("modes", self.is_well_moded, other.is_well_moded),
            ("termination", self.terminates, other.terminates),
            ("output coverage", self.covers_outputs, other.covers_outputs),
        ];
        checks.into_iter().find(|&(_, own, theirs)| theirs && !own).map(|it| it.0)
    }
}

impl<'a> Tables<'a> {
    /// The directives about `family`, in source order.
    pub fn claims(&self, family: ConstId) -> impl Iterator<Item = (DeclarationId, &'a Claim)> {
        self.entries.iter().filter_map(move |&entry| match &entry.kind {
            EntryKind::Claim(claim) if claim.subjects.iter().any(|it| it.family == family) => {
                Some((entry.position, &**claim))
            }
            _ => None,
        })
    }

    /// Where the proof of `family` ends: at its first `%total`, or else at its last clause or
    /// directive. `None` if there is neither.
    pub fn end_of_proof(&self, family: ConstId) -> Option<DeclarationId> {
        let total = self.claims(family).find(|it| matches!(it.1.statement, Statement::Total(_)));
        let is_about = |kind: &EntryKind<'_>| match kind {
            EntryKind::Constant {
                role: Role::Constructor | Role::Derived, family: own, ..
            } => *own == family,
            EntryKind::Claim(claim) => claim.subjects.iter().any(|it| it.family == family),
            _ => false,
        };
        let last = || Some(self.entries.iter().rfind(|it| is_about(&it.kind))?.position);
        total.map(|it| it.0).or_else(last)
    }
}

impl<'a> Inquiry<'a, '_> {
    /// The clauses of `family` so far. Requires it to have a [goal](Self::goal).
    pub fn clauses(self, family: ConstId) -> &'a [ConstId] {
        self.0.clauses(family)
    }

    /// For a clause `{x⃗:A⃗} a M⃗`, the goal `x⃗:A⃗ ⊢ a M⃗` of the calls that it matches, and what
    /// stands for each `xᵢ` there. There is none unless `a` has a [goal](Self::goal).
    pub fn head(self, clause: ConstId) -> Option<(OpenGoal<'a>, Vec<Quantifier<'a>>)> {
        self.head_of_type(self.0.signature.get(clause)?.classifier)
    }

    /// The same for a closed type, which need not be declared.
    pub fn head_of_type(self, clause: Term<'a>) -> Option<(OpenGoal<'a>, Vec<Quantifier<'a>>)> {
        let (job, mut solver) = (&self.0, self.0.solver());
        let general = self.goal(job.signature.target_family(clause)?)?.goal;
        let opened = Opening::Hole(&[]).open(&mut solver, clause.into())?;
        let args = job.arena.0.alloc_slice_copy(&opened.arguments.iter().collect::<Vec<_>>());
        let (context, goal) = (MetaContext::of(&solver), CoverageGoal { args, ..general });
        Some((OpenGoal { context, goal, instances: Vec::new() }, opened.quantifiers.to_vec()))
    }

    /// The [cases](Self::split) of `goal`, as the heads of clauses can have them: with a variable for
    /// the parameter of a block, and split further where a variable could not be declared.
    ///
    /// Requires `goal` to have no instance of a block. The cases have none either.
    pub fn split_into_clauses(
        self,
        goal: &OpenGoal<'a>,
        variable: Hole,
    ) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
        coverage::clause_cases(&self.0, goal, variable)
    }

    /// The cases of a variable in the [head](Self::head) of a clause that is no input, such as an output
    /// of a premise. They need not cover `goal`, since they may determine its inputs further.
    pub fn invert(
        self,
        goal: &OpenGoal<'a>,
        variable: Hole,
    ) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
        coverage::heads_of(&self.0, goal, variable)
    }

    /// Whether `clauses` and the assumptions of blocks cover the inputs of `goal`.
    pub fn is_covered(self, goal: &OpenGoal<'a>, clauses: &[Term<'a>]) -> bool {
        coverage::is_covered(&self.0, goal, clauses)
    }

    /// Whether a clause of `family` would leave subordination as it is. If it does, no family can
    /// be frozen against it.
    pub fn keeps_subordination(self, family: ConstId, clause: Term<'a>) -> bool {
        let job = &self.0;
        let is_known = |&Edge { upper, lower }: &Edge| match upper == lower {
            true => job.view.is_recursive(upper),
            false => job.is_subordinate(lower, upper),
        };
        Edges::new(job.signature).of([(clause, Some(family))]).iter().all(is_known)
    }

    /// How a clause of `family` fares under the directives so far. Requires `family` to have a
    /// [goal](Self::goal).
    pub fn merits(self, family: ConstId, clause: Term<'a>) -> Merits {
        let job = &self.0;
        let is_well_moded = modes::is_well_moded(job, clause);
        let terminates =
            job.view.induction(family).is_some() && termination::terminates(job, family, clause);
        let covers_outputs = is_well_moded
            && job.view.is_total(family)
            && job.worlds(family).is_some()
            && total::require_total_callees(job, clause).is_ok()
            && Outputs::new(job).passes(clause, family);
        Merits { is_well_moded, terminates, covers_outputs }
    }
}
