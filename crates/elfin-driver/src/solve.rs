//! `%solve` and `%define`: constants whose definitions a search finds, and the kernel checks.

use std::ops::ControlFlow;

use elfin_elab::{Failure, Intent, Reconstruction, Sketcher, Unknowns};
use elfin_kernel::{ConstId, Term};
use elfin_search::{Catalog, Strategy};
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic, Solve};
use elfin_unify::Admitted;

use crate::catalog::Clauses;
use crate::database::{Database, untrusting};
use crate::findings::Log;
use crate::goal::QueryGoal;
use crate::kernel::{insert, recheck};
use crate::queries::{LONGEST_TRACE, Transcript, no_solution, record_search};
use crate::search::Listener;
use crate::turns::Turn;

/// How many of the equations that are left a message shows, and how many bytes of each.
const SHOWN: (usize, usize) = (4, 400);

/// Runs the declaration at a position if it is a `%solve`, and says whether it is.
///
/// Requires all declarations before it to be elaborated.
pub(crate) fn run(
    database: &mut Database<'_>,
    clauses: &mut Clauses,
    log: &mut Log,
    position: DeclarationId,
) -> bool {
    let DeclarationKind::Solve(solve) = untrusting(database.declaration(position).1) else {
        return false;
    };
    let (solve, mut transcript) = (solve.clone(), Transcript::default());
    let catalog = clauses.catalog_until(database, position);
    let turn = database.turn();
    let work = |job: Reconstruction<'_>| {
        definitions(database, catalog, job, &solve, &turn, &mut transcript)
    };
    let (checked, time) =
        database.timed(|| database.store.counting(|| database.job(position, work)));
    let verdict =
        checked.and_then(|all| all.into_iter().try_for_each(|it| insert(database, it, position)));
    record_search(database, log, position, verdict, transcript, time);
    true
}

/// The constant of each `%define`, and then that of the `%solve`.
fn definitions<'s>(
    database: &Database<'s>,
    catalog: &Catalog,
    job: Reconstruction<'_>,
    solve: &Solve,
    turn: &Turn,
    transcript: &mut Transcript,
) -> Result<Vec<Admitted<'s>>, Failure> {
    let (mut goal, mut definitions) = reconstruct(database, job, solve)?;
    goal.turn = Some(turn);
    let mut proof = None;
    let (strategy, tell) = (Strategy::DepthFirst, &mut |step| transcript.trace(step));
    let trace = Listener { most_steps: LONGEST_TRACE, tell };
    goal.search(catalog, strategy, trace, |goal, mut solution| {
        let proved = solution.prove(&mut goal.elaborator.solver);
        proof = Some(proved.map_err(|limit| goal.cut_short(limit))?);
        Ok(ControlFlow::Break(()))
    })?;
    let proof =
        proof.ok_or_else(|| goal.explain_failure(catalog, strategy, no_solution(job.span)))?;
    definitions.push((proof, goal.classifier));

    let solver = &goal.elaborator.solver;
    if solver.constraints().next().is_some() {
        return Err(unsolved(goal.describe(solver, None).constraints(), job).into());
    }
    transcript
        .answers
        .extend(database.options.answers.then(|| goal.describe(solver, Some(proof)).to_string()));
    let ids = (database.first_constant(job.scope.position).0..).map(ConstId);
    (definitions.into_iter().zip(ids))
        .map(|((body, classifier), id)| {
            let (body, store) = (Some((body, Intent::Either)), database.destination());
            let explicit = goal.elaborator.generalize(classifier, body, store)?;
            recheck(database, id, explicit, job, database.budget())
        })
        .collect()
}

/// The goal, and the body and the classifier of each `%define`. They share their unknowns.
fn reconstruct<'a>(
    database: &'a Database<'a>,
    job: Reconstruction<'a>,
    solve: &Solve,
) -> Result<(QueryGoal<'a>, Vec<(Term<'a>, Term<'a>)>), Failure> {
    let (mut sketcher, mut sketches) = (Sketcher::new(job), Vec::new());
    for define in &solve.defines {
        let classifier = define.classifier.map(|it| sketcher.read_classifier(it)).transpose()?;
        sketches.push((sketcher.read_term(define.body, classifier)?, classifier));
    }
    let goal = sketcher.read_classifier(solve.goal)?;
    let (mut elaborator, mut defines) = (sketcher.finish(Unknowns::Flexible)?, Vec::new());
    for (body, classifier) in sketches {
        let classifier = classifier.map(|it| elaborator.make_classifier(it.sketch)).transpose()?;
        defines.push(elaborator.make_term(body.sketch, classifier.map(|it| it.0))?);
    }
    let classifier = elaborator.make_type(goal.sketch)?;
    elaborator.check_determined()?;
    Ok((
        QueryGoal { database, job, elaborator, classifier, proof: solve.name, turn: None },
        defines,
    ))
}

fn unsolved(constraints: &[String], job: Reconstruction<'_>) -> Diagnostic {
    let diagnostic =
        Diagnostic::error("solution-constrained", "the first solution leaves constraints")
            .with_label(job.span, "it holds only if they can be solved, so it defines nothing");
    let clipped = |text: &String| match text.char_indices().nth(SHOWN.1) {
        Some((end, _)) => format!("left: {}…", &text[..end]),
        None => format!("left: {text}"),
    };
    constraints.iter().take(SHOWN.0).map(clipped).fold(diagnostic, Diagnostic::with_note)
}
