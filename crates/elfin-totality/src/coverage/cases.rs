//! One split of one goal, for a caller that chooses the variable itself.

use std::ops::ControlFlow;

use elfin_kernel::{Head, Hole, Term, View};
use elfin_unify::{Origin, Solver, Telescope};

use super::heads::ClauseHead;
use super::search::CoverageSearch;
use super::split::{Case, Split};
use super::tree::CaseHead;
use super::variables::{Skip, Variables};
use crate::clause::Opening;
use crate::entry::Block;
use crate::goal::{MetaContext, OpenGoal};
use crate::instance::Instance;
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
    heads_of(job, open, variable)
}

/// The same for any variable, though an instance of `G` need not give it a value.
pub fn heads_of<'a>(
    job: &Job<'a>,
    open: &OpenGoal<'a>,
    variable: Hole,
) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
    let mut cases = Vec::new();
    each_case(
        job,
        &mut open.context.fork(),
        variable,
        open.goal.world,
        |solver, head, instance| {
            let instances = open.instances.iter().copied().chain(instance).collect();
            cases.push((
                head,
                OpenGoal { context: MetaContext::of(solver), goal: open.goal, instances },
            ));
            ControlFlow::Continue(())
        },
    )?;
    Ok(cases)
}

/// Puts `solver` in each case of `variable` in turn, until `visit` breaks. It is left as it was.
pub fn each_case<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    variable: Hole,
    world: &'a [&'a Block<'a>],
    mut visit: impl FnMut(&mut Solver<'a>, CaseHead, Option<Instance<'a>>) -> ControlFlow<()>,
) -> Result<(), CannotSplit> {
    let start = solver.mark();
    let split = Split::new(job, solver, variable).ok_or(CannotSplit::Domain)?;
    let mark = solver.mark();
    let end = split.choices(job, solver, world).try_for_each(|choice| {
        solver.undo(mark);
        match (split.case(job, solver, choice), choice.head()) {
            (Case::Impossible, _) => ControlFlow::Continue(()),
            (Case::Possible(term, instance), Some(head)) if split.commit(solver, term) => {
                visit(solver, head, instance).map_break(Ok)
            }
            _ => ControlFlow::Break(Err(CannotSplit::Stuck)),
        }
    });
    solver.undo(start);
    end.break_value().unwrap_or(Ok(()))
}

/// The same cases, in a form that the head of a clause can have. A head may have several.
///
/// No clause can name the parameter of a block, so a new variable stands for it, and that case
/// then has more instances than it should. Nor can a clause declare every variable: one that
/// [is undeclarable](Split::is_undeclarable) is split in turn.
///
/// Requires `open` to have no instance of a block. The cases have none either.
pub fn clause_cases<'a>(
    job: &Job<'a>,
    open: &OpenGoal<'a>,
    variable: Hole,
) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
    let cases = |open: &OpenGoal<'a>, variable| {
        let general = |(head, case): (CaseHead, OpenGoal<'a>)| match (head, &case.instances[..]) {
            (CaseHead::Parameter(_, place), [instance]) => {
                let case = with_variable_for(open, variable, instance.block, place);
                Ok((head, case.ok_or(CannotSplit::Stuck)?))
            }
            _ => Ok((head, case)),
        };
        cases_of(job, open, variable)?.into_iter().rev().map(general).collect::<Result<Vec<_>, _>>()
    };
    let (mut pending, mut done) = (cases(open, variable)?, Vec::new());
    while let Some((head, case)) = pending.pop().filter(|_| job.fuel.tick()) {
        let solver = &mut case.context.fork();
        let is_undeclarable = |&hole: &Hole| {
            Split::new(job, solver, hole).is_some_and(|it| it.is_undeclarable(job, solver))
        };
        match given_variables(job, &case).into_iter().find(is_undeclarable) {
            Some(hole) => pending.extend(cases(&case, hole)?.into_iter().map(|it| (head, it.1))),
            None => done.push((head, case)),
        }
    }
    Ok(done)
}

/// The case `X := Y Z⃗` of `Γ ⊢ X : a M⃗`, where the new variable `Y` has the type of the parameter in
/// `place` of `block`, and cannot depend on `Γ`. `None` if an equation is left.
fn with_variable_for<'a>(
    open: &OpenGoal<'a>,
    variable: Hole,
    block: &Block<'a>,
    place: usize,
) -> Option<OpenGoal<'a>> {
    let mut solver = open.context.fork();
    let parameter = block.instance(&mut solver, Opening::Hole(&[]), Opening::Hole(&[]))[place];
    let Telescope { params, target } = solver.telescope(variable);
    let View::Root(_, indices) = target.view() else { return None };
    let opened = Opening::Hole(params).open(&mut solver, parameter.domain)?;
    let value = opened.apply(solver.arena, parameter.variable.into());
    let solution = (solver.arena.root(Head::Hole(variable), params).into(), value);
    let mut equations = opened.arguments.iter().zip(indices.iter()).chain([solution]);
    let holds =
        equations.all(|(left, right)| !solver.unify(left, right, Origin::default()).has_failed());
    (holds && solver.constraints().next().is_none()).then(|| OpenGoal {
        context: MetaContext::of(&solver),
        goal: open.goal,
        instances: Vec::new(),
    })
}

/// `Δ ⊢ G covered`, by the closed types `clauses` and the assumptions of the goal's blocks.
pub fn is_covered<'a>(job: &Job<'a>, open: &OpenGoal<'a>, clauses: &[Term<'a>]) -> bool {
    let mut solver = open.context.fork();
    let head = |&clause: &Term<'a>| ClauseHead::new(&mut solver, None, clause.into());
    let heads: Vec<_> = clauses.iter().filter_map(head).collect();
    let (heads, variables) = (job.arena.0.alloc_slice_copy(&heads), &mut Variables::default());
    CoverageSearch::is_covered(job, &mut solver, variables, open, heads)
}
