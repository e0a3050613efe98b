//! The `%unify` and `%nominal` problems: each is checked, and is solved if the options ask for that.

mod pattern;
mod recheck;
mod search;

use std::ops::Range;

use elfin_elab::{Failure, Posed, Printer, Reconstruction, Style};
use elfin_kernel::{Budget, Fuel, Head, Shape, Term};
use elfin_nominal::Atoms;
use elfin_syntax::{DeclarationKind, Span, UnifyProblem};

use super::Session;
use super::session::untrusting;
use crate::Location;
use crate::source::locate;
use crate::unify::{Answer, Engine, Settings, Solution};

/// A problem that is to be solved.
struct Task<'a> {
    job: Reconstruction<'a>,
    settings: Settings,
    /// The bound on each part of the work.
    budget: Budget,
    /// The most bytes in one printed term.
    width: usize,
    location: Location,
}

impl Session<'_> {
    /// Checks the problems among `positions`. Atoms count from their `%atoms` on.
    pub(super) fn pose_problems(&mut self, positions: Range<u32>) {
        let mut atoms = Atoms::default();
        for position in 0..positions.end {
            let declaration = self.declaration(position).1;
            let text = |span: &Span| self.sources[span.file.0 as usize].text();
            let outcome = match untrusting(declaration) {
                DeclarationKind::Atoms(body) => {
                    atoms.declare(text(body), *body).map(|()| None).map_err(Failure::from)
                }
                _ if position < positions.start => continue,
                DeclarationKind::Nominal(body) => {
                    (elfin_nominal::Problem::parse(&atoms, text(body), *body))
                        .map(|problem| {
                            self.options.unify.map(|_| self.nominal(&problem, declaration.span))
                        })
                        .map_err(Failure::from)
                }
                DeclarationKind::Unify(problem) => {
                    self.job(position, |job| self.unify(job, problem))
                }
                _ => continue,
            };
            match outcome {
                Ok(answer) => self.found.problems.extend(answer),
                Err(failure) if positions.contains(&position) => {
                    self.failures.push((position, failure))
                }
                Err(_) => {}
            }
        }
    }

    fn nominal(&self, problem: &elfin_nominal::Problem, span: Span) -> Answer {
        let location = locate(&self.sources, span);
        match problem.solve(self.options.limits.steps) {
            None => Answer::new(location, Vec::new(), false),
            Some(Ok(elfin_nominal::Solution { bindings, constraints, complete })) => {
                let solution = Solution { bindings: bindings.into_iter().collect(), constraints };
                Answer::new(location, vec![solution], complete)
            }
            Some(Err(reason)) => Answer {
                reason: Some(reason.to_string()),
                ..Answer::new(location, Vec::new(), true)
            },
        }
    }

    fn unify(
        &self,
        job: Reconstruction<'_>,
        problem: &UnifyProblem,
    ) -> Result<Option<Answer>, Failure> {
        let posed = job.problem(problem)?;
        let Some(settings) = self.options.unify else { return Ok(None) };
        let width = self.width();
        let task = Task {
            job,
            settings,
            budget: self.budget(),
            width,
            location: locate(&self.sources, job.span),
        };
        Ok(Some(match settings.engine {
            Engine::Pattern => task.simplify(posed)?,
            _ => task.search(posed)?,
        }))
    }
}

impl<'a> Task<'a> {
    /// A printer for solutions, which knows the names of the unknowns.
    fn printer<'p>(&self, posed: &'p Posed<'a>) -> Printer<'p, 'a> {
        let style = Style { domains: true, width: self.width, ..Style::SOURCE };
        let mut printer = posed.elaborator.printer(style);
        for (name, &(hole, _)) in &posed.unknowns {
            printer.assign(Head::Hole(hole), name);
        }
        printer
    }

    /// Gives the solver full fuel for the next part of the work.
    fn refuel(&self, posed: &mut Posed<'a>) {
        posed.elaborator.solver.fuel = self.job.arena.0.alloc(Fuel::new(self.budget));
    }
}

/// `left = right`, as it would be written in a problem.
fn equation<'a>(printer: &mut Printer<'_, 'a>, sides: [Term<'a>; 2]) -> String {
    let side = |side: Term<'a>| match side.shape() {
        Shape::Lam(..) => printer.argument(side.into()),
        _ => printer.term(side.into()),
    };
    sides.map(side).join(" = ")
}
