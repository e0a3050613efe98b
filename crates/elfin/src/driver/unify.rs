//! The unification problems: each is checked, and is solved if the options ask for that.
//!
//! Only this file knows the [`Session`]. Its parts need a checked signature and one problem.

mod direct;
mod harrop;
mod nominal;
mod pattern;
mod recheck;
mod search;

use std::ops::Range;

use elfin_elab::{Failure, Posed, Printer, Reconstruction, Style};
use elfin_hou::explicit::direct::Language;
use elfin_kernel::{Budget, Fuel, Head, Shape, Term};
use elfin_nominal::Atoms;
use elfin_syntax::{DeclarationKind, Span};

use super::Session;
use super::session::untrusting;
use crate::Location;
use crate::source::locate;
use crate::unify::{Engine, Exhibit, Settings};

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
        let translates = self.options.unify.is_some_and(|it| it.exhibit == Some(Exhibit::Harrop));
        let settings = self.options.unify.filter(|_| !translates);
        let mut atoms = Atoms::default();
        for position in 0..positions.end {
            let declaration = self.declaration(position).1;
            let text = |span: &Span| self.sources[span.file.0 as usize].text();
            let direct = |language, body: &Span| {
                self.job(position, |job| match settings {
                    Some(settings) => {
                        self.task(job, settings).direct(language, text(body), *body).map(Some)
                    }
                    None => direct::check(job, self.budget(), language, text(body), *body)
                        .map(|()| None),
                })
            };
            let outcome = match untrusting(declaration) {
                DeclarationKind::Atoms(body) => {
                    atoms.declare(text(body), *body).map(|()| None).map_err(Failure::from)
                }
                _ if position < positions.start => continue,
                DeclarationKind::Nominal(body) => {
                    let problem = elfin_nominal::Problem::parse(&atoms, text(body), *body);
                    let solve = |problem, settings| {
                        let location = locate(&self.sources, declaration.span);
                        nominal::solve(&problem, settings, self.budget(), location)
                    };
                    problem
                        .map(|problem| settings.map(|it| solve(problem, it)))
                        .map_err(Failure::from)
                }
                DeclarationKind::LambdaSigma(body) => direct(Language::LambdaSigma, body),
                DeclarationKind::LambdaSe(body) => direct(Language::LambdaSe, body),
                DeclarationKind::Unify(problem) => self.job(position, |job| {
                    let posed = job.problem(problem)?;
                    let solve = |settings: Settings| match settings.engine {
                        Engine::Pattern => self.task(job, settings).simplify(posed),
                        _ => self.task(job, settings).search(posed),
                    };
                    settings.map(solve).transpose()
                }),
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
        if translates {
            self.translate_program(positions.end);
        }
    }

    fn task<'a>(&self, job: Reconstruction<'a>, settings: Settings) -> Task<'a> {
        let location = locate(&self.sources, job.span);
        Task { job, settings, budget: self.budget(), width: self.width(), location }
    }

    /// Translates the declarations before `end` to Lλ.
    fn translate_program(&mut self, end: u32) {
        let declarations: Vec<_> = (0..end).map(|position| self.declaration(position)).collect();
        let line = |span| locate(&self.sources, span).start().line;
        match harrop::translate(self.scope(end), &declarations, self.budget(), &line) {
            Ok(text) => self.found.translation = Some(text),
            Err(failure) => self.failures.push(failure),
        }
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
