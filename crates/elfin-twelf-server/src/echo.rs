//! Declarations and answers as `twelf-server` prints them. Its clients find their way in a reply
//! by position and punctuation, so those are Twelf's.

use std::fmt::Write;

use elfin_driver::{AnswerFormat, Database, FormattedAnswer, QueryGoal, Solution, untrusting};
use elfin_elab::{Printer, Reconstruction, Scope, Style};
use elfin_kernel::{Closure, ConstId, Head, Sort};
use elfin_syntax::{
    Assoc, Block, DeclarationId, DeclarationKind, Fixity, Name, Query, Span, TermTokens,
};
use elfin_unify::{Solver, contract};

use crate::listing::{Listing, Restated};
use crate::room::Room;

/// What follows the last answer of a query.
const END_OF_ANSWERS: &str = "____________________________________________\n\n";

/// How much of what reconstruction found is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// As an author would write it.
    Source,
    /// With the quantifiers of its free variables.
    Quantified,
    /// With those, and with implicit arguments.
    Explicit,
}

/// Restates the declarations of a development.
pub struct Echo<'a> {
    database: &'a Database<'a>,
    notation: Notation,
    room: Room,
}

impl<'d> Echo<'d> {
    /// The echo for one reply.
    pub fn new(database: &'d Database<'d>, notation: Notation) -> Self {
        Self { database, notation, room: Room::new(database.width()) }
    }

    /// The lines for the declaration at a position: a query with its `answers`, most other
    /// directives as written, and then the constants or the block that it made.
    ///
    /// `traces` has the trace before each answer, and then that after the last.
    pub fn declaration(
        &self,
        position: DeclarationId,
        answers: &[&str],
        traces: &[String],
    ) -> String {
        use DeclarationKind as Kind;
        let (_, declaration) = self.database.declaration(position);
        let goal = |goal| self.restate_goal(position, goal);
        let bounds = |query: &Query| {
            let bound = |it: Option<u64>| it.map_or("*".into(), |it| it.to_string());
            [query.expected, query.tries].map(bound).join(" ")
        };
        let mut text = match &declaration.kind {
            Kind::Constant { .. }
            | Kind::Definition(_)
            | Kind::NamePreference(_)
            | Kind::Use(_)
            | Kind::Block(_)
            | Kind::BlockUnion { .. } => String::new(),
            Kind::Query(query) => format!("%query {}\n\n{}.\n", bounds(query), goal(query.goal)),
            Kind::QueryTabled(query) => {
                format!("%querytabled {}\n{}.\n", bounds(query), goal(query.goal))
            }
            Kind::Theorem(_) => "%theorem ".into(),
            Kind::Solve(solve) => format!("%solve \n{}.\n", goal(solve.goal)),
            _ => format!("{}\n", self.written(declaration.span)),
        };
        for (answer, number) in answers.iter().zip(1..) {
            text += &traces[number - 1];
            let _ = match untrusting(declaration) {
                Kind::Solve(_) => Ok(()),
                Kind::QueryTabled(_) => {
                    writeln!(
                        text,
                        "\n---------- Solutions {number} ----------\n{answer}\nMore solutions?"
                    )
                }
                _ => writeln!(text, "---------- Solution {number} ----------\n{answer}"),
            };
        }
        text += &traces[answers.len()];
        match &declaration.kind {
            Kind::Solve(_) if !answers.is_empty() => text += " OK\n",
            Kind::Query(query) if query.tries == Some(0) => {
                text.extend(["Skipping query (bound = 0)\n", END_OF_ANSWERS]);
            }
            Kind::Query(_) => text += END_OF_ANSWERS,
            Kind::QueryTabled(_) => text.extend(["\n", END_OF_ANSWERS]),
            _ => {}
        }
        let ids = self.database.names().cutoff(position).0
            ..self.database.names().cutoff(position.next()).0;
        for id in ids.map(ConstId) {
            let lines = self.restate(id).into_iter().chain(self.built_in_fixity(id));
            text.extend(lines.map(|line| line + "\n"));
        }
        text
    }

    /// The fixity that a constant has from the start, as those of a `%use` may.
    fn built_in_fixity(&self, id: ConstId) -> Option<String> {
        let scope = self.database.scope(self.database.names()[id].position.next());
        let directive = match scope.fixity(self.database.names()[id].symbol?) {
            Fixity::Nonfix => return None,
            Fixity::Prefix(level) => format!("%prefix {level}"),
            Fixity::Postfix(level) => format!("%postfix {level}"),
            Fixity::Infix(Assoc::Left, level) => format!("%infix left {level}"),
            Fixity::Infix(Assoc::Right, level) => format!("%infix right {level}"),
            Fixity::Infix(Assoc::None, level) => format!("%infix none {level}"),
        };
        Some(format!("{directive} {}.", scope.name(id)))
    }

    /// The declaration of a constant or a block, unless that failed.
    pub fn restate(&self, id: ConstId) -> Option<String> {
        self.list(id, Listing::PLAIN)
    }

    /// The same, as a line of a listing.
    pub fn list(&self, id: ConstId, listing: Listing) -> Option<String> {
        let position = self.database.names()[id].position;
        let scope = self.database.scope(position);
        match untrusting(self.database.declaration(position).1) {
            DeclarationKind::Block(block) => {
                let parts = self.database.job(position, |job| self.restate_block(block, job))?;
                Some(listing.verbatim(format!("%block {} : {parts}.", scope.name(id))))
            }
            DeclarationKind::BlockUnion { blocks, .. } => {
                let names = blocks.iter().rev().map(|it| scope.interner.resolve(it.symbol));
                let names = Vec::from_iter(names).join(" | ");
                Some(listing.verbatim(format!("%block {} = ({names}).", scope.name(id))))
            }
            kind => {
                self.database.signature().get(id)?;
                // The constants of a `%use` are written with each other's fixities.
                let is_use = matches!(kind, DeclarationKind::Use(_));
                let scope = self.database.scope(if is_use { position.next() } else { position });
                Some(self.database.job(position, |job| {
                    self.restate_constant(id, listing, Reconstruction { scope, ..job })
                }))
            }
        }
    }

    fn restate_constant(&self, id: ConstId, listing: Listing, job: Reconstruction<'_>) -> String {
        let (constant, mut printer) = (&job.scope.signature[id], self.closed_printer(job));
        let (mut quantifiers, classifier) =
            printer.enter_as_surfaces(constant.classifier, constant.implicit);
        let is_clause = constant.sort != Sort::Family && constant.definition.is_none();
        let shows_quantifiers = match listing.is_program {
            true => !is_clause,
            false => self.notation != Notation::Source,
        };
        quantifiers.retain(|_| shows_quantifiers);
        let restated = Restated {
            id,
            is_clause,
            quantifiers,
            classifier: printer.surface(classifier, None),
            definition: (constant.definition)
                .map(|it| printer.surface(printer.apply_to_entered(it), Some(classifier))),
        };
        let text = listing.constant(job.scope, &restated);
        self.spend(&printer, text.len(), job);
        text
    }

    /// `some {A:tp} block {x:tm}`
    fn restate_block(&self, block: &Block, job: Reconstruction<'_>) -> Option<String> {
        let binders = [&block.some[..], &block.block].concat();
        let telescope = job.closed_telescope(&binders, job.arena).ok()?;
        let mut printer = self.closed_printer(job);
        let (mut parts, _) = printer.enter_implicit(telescope, binders.len() as u32);
        for (part, _) in parts.iter_mut().zip(&binders).filter(|it| it.1.name.is_none()) {
            part.replace_range(1..part.find(':')?, "_");
        }
        parts.insert(block.some.len(), "block".into());
        if !block.some.is_empty() {
            parts.insert(0, "some".into());
        }
        self.spend(&printer, parts.iter().map(String::len).sum(), job);
        Some(parts.join(" "))
    }

    /// A goal as reconstructed, or as written if its types come from a `%define`.
    fn restate_goal(&self, position: DeclarationId, goal: TermTokens) -> String {
        let query = Query { expected: None, tries: None, proof: None, goal };
        let text = self.database.job(position, |job| {
            let goal = QueryGoal::of_query(self.database, job, &query).ok()?;
            let mut printer = goal.elaborator.printer(self.style(job));
            printer.like_twelf = true;
            let text = printer.term(goal.classifier.into());
            self.spend(&printer, text.len(), job);
            Some(text)
        });
        text.unwrap_or_else(|| self.written(goal.span).into())
    }

    fn style(&self, job: Reconstruction<'_>) -> Style {
        self.notation.style(self.room.width(job.span.range().len()))
    }

    /// A term that did not fit has cost its whole width, however little of it is left.
    fn spend(&self, printer: &Printer<'_, '_>, printed: usize, job: Reconstruction<'_>) {
        self.room.spend(printed + if printer.has_clipped() { self.style(job).width } else { 0 });
    }

    fn closed_printer<'a>(&self, job: Reconstruction<'a>) -> Printer<'a, 'a> {
        let mut printer = Printer::closed(job.scope, job.arena, job.fuel, self.style(job));
        printer.like_twelf = true;
        printer
    }

    fn written(&self, span: Span) -> &str {
        &self.database.text(span.file)[span.range()]
    }
}

impl Notation {
    fn printer<'p, 'a>(
        self,
        scope: Scope<'a>,
        solver: &'p Solver<'a>,
        width: usize,
    ) -> Printer<'p, 'a> {
        let mut printer = Printer::new(scope, solver, self.style(width));
        printer.like_twelf = true;
        printer
    }

    fn style(self, width: usize) -> Style {
        Style { implicit: self == Self::Explicit, domains: true, width, ..Style::SOURCE }
    }
}

impl AnswerFormat for Notation {
    /// Every variable of the goal, the last first, whether or not it got a value. The proof stands
    /// apart from them.
    fn format<'goal: 'search, 'search>(
        &self,
        solution: Solution<'_, 'goal, 'search>,
    ) -> FormattedAnswer {
        let Solution { scope, elaborator, solver, .. } = solution;
        let text = |name: Name| scope.interner.resolve(name.symbol);
        let mut printer = self.printer(scope, solver, solution.width);
        let mut values = Vec::new();
        for free in &elaborator.frees {
            let Some((head, classifier)) = free.typed else { continue };
            let value = solver.normalize(solver.eta_expand(head, classifier.term).into());
            // Variables that are only known to be equal go by the name of the first.
            match contract(solver.fuel, value) {
                Some(hole @ Head::Hole(_)) if printer.name_of(hole).is_none() => {
                    printer.assign(hole, text(free.name));
                }
                _ => printer.reserve(text(free.name)),
            }
            values.push((text(free.name), value, classifier));
        }
        let mut bindings: Vec<_> = (values.into_iter().rev())
            .map(|(name, value, classifier)| {
                format!("{name} = {}", printer.typed_term(value.into(), classifier))
            })
            .collect();
        let proof = solution.proof.map(|(name, proof)| {
            let proof = solver.normalize(proof.into()).into();
            format!("{} = {}", text(name), printer.typed_term(proof, solution.classifier.into()))
        });
        let mut show = |side: Closure<'search>| printer.term(solver.normalize(side).into());
        let constraints: Vec<_> = (solver.constraints())
            .map(|it| match solver.is_goal(it) {
                true => show(it.right),
                false => format!("{} = {}", show(it.left), show(it.right)),
            })
            .collect();
        if bindings.is_empty() {
            bindings.push("Empty Substitution".into());
        }
        let mut text = format!("{}.", bindings.join(";\n"));
        text.extend(proof.map(|proof| format!("\n{proof}.")));
        if !constraints.is_empty() {
            text += &format!("\nRemaining constraints:\n{}.", constraints.join(";\n"));
        }
        FormattedAnswer { text, constraints }
    }
}
