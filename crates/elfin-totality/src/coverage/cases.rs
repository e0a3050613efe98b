//! One split of one goal, for a caller that chooses the variable itself.

use elfin_kernel::Hole;

use super::split::{Case, Split};
use super::tree::CaseHead;
use super::variables::{Skip, Variables};
use crate::goal::{MetaContext, OpenGoal};
use crate::job::Job;

/// Why a variable has no list of cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CannotSplit {
    /// It is not one of the variables that have a value in every instance of the goal.
    NotGiven,
    /// Its type belongs to a constraint domain, whose objects cannot be listed.
    Domain,
    /// One of its cases has an equation outside the pattern fragment.
    Stuck,
}

/// The variables that have a value in every instance of `open`, by first occurrence.
pub fn given_variables<'a>(job: &Job<'a>, open: &OpenGoal<'a>) -> Vec<Hole> {
    let has_context = !open.instances.is_empty() || !open.goal.locals.is_empty();
    let skip = if has_context { Skip::Context } else { Skip::Nothing };
    Variables::default().list(job, &open.context, open.goal.given_args(), skip).to_vec()
}

/// Splitting: from `Δ ⊢ G` to the goals `Δᵢ ⊢ G[θᵢ]`, one for each head that `variable` may have.
///
/// Every ground instance of `G` is an instance of one of them.
pub fn cases_of<'a>(
    job: &Job<'a>,
    open: &OpenGoal<'a>,
    variable: Hole,
) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
    if !given_variables(job, open).contains(&variable) {
        return Err(CannotSplit::NotGiven);
    }
    let mut solver = open.context.fork();
    let split = Split::new(job, &mut solver, variable).ok_or(CannotSplit::Domain)?;
    let (mark, mut cases) = (solver.mark(), Vec::new());
    for choice in split.choices(job, &solver, open.goal.world) {
        match split.case(job, &mut solver, choice) {
            Case::Impossible => {}
            Case::Possible(term, instance) if split.commit(&mut solver, term) => {
                let instances = open.instances.iter().copied().chain(instance).collect();
                let case =
                    OpenGoal { context: MetaContext::of(&solver), goal: open.goal, instances };
                cases.extend(choice.head().map(|head| (head, case)));
            }
            Case::Possible(..) | Case::Stuck => return Err(CannotSplit::Stuck),
        }
        solver.undo(mark);
    }
    Ok(cases)
}
