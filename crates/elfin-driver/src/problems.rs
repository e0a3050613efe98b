//! The unification problems. A check makes sure that each is well formed, and solves none.

use std::ops::Range;

use bumpalo::Bump;
use elfin_elab::{Failure, Posed, Reconstruction, limit_reached};
use elfin_hou::Store;
use elfin_hou::explicit::direct::{DirectProblem, Language, Unreadable};
use elfin_nominal::Atoms;
use elfin_syntax::{DeclarationId, DeclarationKind, Span};

use crate::database::{Database, untrusting};
use crate::findings::Log;

/// A problem that is well formed.
pub enum Problem<'a> {
    /// A `%unify`, reconstructed.
    Lf(Box<Posed<'a>>),
    /// A `%nominal`.
    Nominal(&'a elfin_nominal::Problem),
    /// A `%lambda-sigma` or a `%lambda-se`, with the place of its text for [`read_direct`].
    Direct(Language, Span),
}

/// What is done with the problems that are well formed. `()` does nothing with them.
pub trait ProblemSolver {
    /// Takes the problem of the declaration that `job` is for.
    fn solve<'a>(
        &mut self,
        database: &Database<'_>,
        job: Reconstruction<'a>,
        problem: Problem<'a>,
    ) -> Result<(), Failure>;

    /// Is called after the last problem. A failure has its position.
    fn finish(&mut self, database: &Database<'_>) -> Result<(), (DeclarationId, Failure)>;
}

impl ProblemSolver for () {
    fn solve<'a>(
        &mut self,
        _: &Database<'_>,
        _: Reconstruction<'a>,
        _: Problem<'a>,
    ) -> Result<(), Failure> {
        Ok(())
    }

    fn finish(&mut self, _: &Database<'_>) -> Result<(), (DeclarationId, Failure)> {
        Ok(())
    }
}

/// Checks the problems among `positions`, and gives them to `solver`. Atoms count from their
/// `%atoms` on.
pub(crate) fn pose_all(
    database: &Database<'_>,
    log: &mut Log,
    positions: Range<DeclarationId>,
    solver: &mut dyn ProblemSolver,
) {
    let mut atoms = Atoms::default();
    for position in database.unusual(&(DeclarationId::FIRST..positions.end)) {
        let mut direct = |language, body: Span| {
            database.job(position, |job| {
                let (bump, text) = (Bump::new(), database.text(body.file));
                read_direct(&Store::new(&bump, database.budget()), job, language, text, body)?;
                solver.solve(database, job, Problem::Direct(language, body))
            })
        };
        let outcome = match *untrusting(database.declaration(position).1) {
            DeclarationKind::Atoms(body) => {
                atoms.declare(database.text(body.file), body).map_err(Failure::from)
            }
            _ if position < positions.start => continue,
            DeclarationKind::Nominal(body) => {
                let parsed = elfin_nominal::Problem::parse(&atoms, database.text(body.file), body);
                parsed.map_err(Failure::from).and_then(|problem| {
                    database.job(position, |job| {
                        solver.solve(database, job, Problem::Nominal(&problem))
                    })
                })
            }
            DeclarationKind::LambdaSigma(body) => direct(Language::LambdaSigma, body),
            DeclarationKind::LambdaSe(body) => direct(Language::LambdaSe, body),
            DeclarationKind::Unify(ref problem) => database.job(position, |job| {
                solver.solve(database, job, Problem::Lf(Box::new(job.problem(problem)?)))
            }),
            _ => continue,
        };
        let failure = outcome.err().filter(|_| positions.contains(&position));
        log.failures.extend(failure.map(|failure| (position, failure)));
    }
    log.failures.extend(solver.finish(database).err());
}

/// The problem that `body` covers in `source`.
pub fn read_direct<'s>(
    store: &Store<'s>,
    job: Reconstruction<'_>,
    language: Language,
    source: &str,
    body: Span,
) -> Result<DirectProblem<'s>, Failure> {
    let words = job.module.tokens_in(body).iter().map(|token| token.span(body.file));
    let dot = Span::new(body.file, body.end, body.end + 1);
    DirectProblem::read(store, language, source, words, dot).map_err(|cause| match cause {
        Unreadable::Error(error) => (*error).into(),
        Unreadable::Limit(limit) => limit_reached(limit, job.span).into(),
    })
}
