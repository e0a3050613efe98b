//! Giving each problem to its engine. The parts need only a checked signature and one problem.

mod direct;
mod harrop;
mod nominal;
mod pattern;
mod recheck;
mod search;

use elfin_driver::{Database, Location, Problem, ProblemSolver};
use elfin_elab::{Failure, Posed, Printer, Reconstruction, Style};
use elfin_kernel::{Budget, Fuel, Head, Shape, Term};
use elfin_syntax::DeclarationId;

use crate::answer::{Answer, Engine, Exhibit, Settings};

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

/// Solves the problems of one check, and keeps the results.
pub struct Problems {
    settings: Settings,
    /// The answer to each problem, in source order.
    pub answers: Vec<Answer>,
    /// The development in Lλ, if [`Exhibit::Harrop`] asks for that in place of answers.
    pub translation: Option<String>,
}

impl Problems {
    /// No problem has been solved yet.
    pub fn new(settings: Settings) -> Self {
        Self { settings, answers: Vec::new(), translation: None }
    }

    fn translates(&self) -> bool {
        self.settings.exhibit == Some(Exhibit::Harrop)
    }
}

impl ProblemSolver for Problems {
    fn solve<'a>(
        &mut self,
        database: &Database<'_>,
        job: Reconstruction<'a>,
        problem: Problem<'a>,
    ) -> Result<(), Failure> {
        if self.translates() {
            return Ok(());
        }
        let (settings, budget, location) =
            (self.settings, database.budget(), database.locate(job.span));
        let task = Task { job, settings, budget, width: database.width(), location };
        self.answers.push(match problem {
            Problem::Lf(posed) if settings.engine == Engine::Pattern => task.simplify(*posed)?,
            Problem::Lf(posed) => task.search(*posed)?,
            Problem::Nominal(problem) => nominal::solve(problem, settings, budget, task.location),
            Problem::Direct(language, body) => {
                task.direct(language, database.text(body.file), body)?
            }
        });
        Ok(())
    }

    fn finish(&mut self, database: &Database<'_>) -> Result<(), (DeclarationId, Failure)> {
        if self.translates() {
            let declarations: Vec<_> = DeclarationId::FIRST
                .until(database.end())
                .map(|it| database.declaration(it))
                .collect();
            let (scope, line) =
                (database.scope(database.end()), |span| database.locate(span).start().line);
            self.translation =
                Some(harrop::translate(scope, &declarations, database.budget(), &line)?);
        }
        Ok(())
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
    let is_abstraction = |side: Term<'a>| matches!(side.shape(), Shape::Lam(..));
    let side = |side: Term<'a>| match is_abstraction(sides[0]) && is_abstraction(side) {
        true => printer.argument(side.into()),
        false => printer.term(side.into()),
    };
    sides.map(side).join(" = ")
}

/// `lines`, as one text.
fn text_of(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{line}\n")).collect()
}
