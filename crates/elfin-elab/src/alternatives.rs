//! What the equations that reconstruction leaves could have meant.
//!
//! A bounded search by Huet's algorithm adds to the error: no solution, the first few, or the only
//! one with the annotations that say it. The declaration is rejected whatever comes of it.

use bumpalo::Bump;
use elfin_hou::lf::{Erasure, Inexpressible, Realized, Rejection};
use elfin_hou::{Algorithm, Ending, Equality, Problem, Search, Store};
use elfin_kernel::{Budget, Closure, Fuel, Head, Hole};
use elfin_syntax::{Diagnostic, Fixity, Span};
use elfin_unify::{Mark, Origin};
use indexmap::IndexMap;

use crate::exact::omitted::{Omission, OmissionKind};
use crate::{Elaborator, Failure, Printer, Style};

/// How many nodes the search may branch into.
const NODES: usize = 500;

/// The bound on the search, and again on turning its solutions into text.
pub(crate) const BUDGET: Budget = Budget { steps: 500_000, stack_bytes: 1 << 19 };

/// How many solutions are shown.
const SHOWN: usize = 4;

/// What the holes are called in the error.
type HoleNames = IndexMap<Hole, String>;

/// The solutions that were found, as text.
#[derive(Default)]
struct Found {
    /// Each in full, which tells it from the others, and as it is shown.
    solutions: IndexMap<String, String>,
    /// Whether there are no others.
    complete: bool,
    first: Form,
}

/// What a solution is like.
#[derive(Default)]
enum Form {
    /// It gives no unknown a value: each equation has one at the head of both sides.
    #[default]
    Flexible,
    /// It leaves such equations.
    Conditional,
    /// It leaves none. These are what to write, and where, to get it, if anything will do.
    Definite(Vec<(Span, String)>),
}

impl<'a> Elaborator<'a> {
    /// The error for the equations that are left.
    #[cold]
    pub(crate) fn leftover_equations(&mut self) -> Failure {
        let mut printer = self.printer(Style::BRIEF);
        let error = self.unsolved(&mut printer);
        let unsolved = (0..self.solver.hole_count()).map(Hole);
        let names: HoleNames = (unsolved.filter(|&hole| self.solver.solution(hole).is_none()))
            .filter_map(|hole| Some((hole, printer.name_of(Head::Hole(hole))?.to_owned())))
            .collect();
        if let Err(failure) = self.job.check_fuel() {
            return failure;
        }
        // Whatever the search spends, the declaration has an error, and has reached no limit.
        let own = self.spare_fuel();
        let found = self.search(names);
        self.solver.fuel = own;
        match found {
            Ok(found) => found.add_to(error),
            Err(Inexpressible::Limit(_)) => Found::default().add_to(error),
            Err(Inexpressible::Foreign) => error.with_note(ADVICE),
        }
        .into()
    }

    /// Gives the solver fuel of its own, and returns the declaration's.
    pub(crate) fn spare_fuel(&mut self) -> &'a Fuel {
        std::mem::replace(&mut self.solver.fuel, self.job.arena.0.alloc(Fuel::new(BUDGET)))
    }

    /// Huet's search on the equations that are left.
    pub(crate) fn start_search<'s, 't>(
        &self,
        store: &'s Store<'t>,
        erasure: &mut Erasure<'s, 't>,
    ) -> Result<(Problem<'t>, Search<'s, 't>), Inexpressible> {
        let problem =
            erasure.problem(&self.solver, &[], &self.open_goals(), &mut |_| "c".into())?;
        Ok((problem, Search::new(store, problem, Algorithm::Huet(Equality::BetaEta), NODES)))
    }

    fn search(&mut self, names: HoleNames) -> Result<Found, Inexpressible> {
        let bump = Bump::new();
        let store = Store::new(&bump, BUDGET);
        let mut erasure = Erasure::new(&store, Equality::BetaEta);
        let (problem, mut search) = self.start_search(&store, &mut erasure)?;
        // An unknown may be in no part of the equations that was shown.
        let mut printer = self.naming(&names, Style::BRIEF);
        let holes = problem.unknowns().iter().filter_map(|unknown| erasure.hole(unknown));
        let names: HoleNames = holes
            .map(|hole| (hole, printer.term(self.job.arena.leaf(Head::Hole(hole)).into())))
            .collect();
        let (mut found, mut decided) = (Found::default(), true);
        while found.solutions.len() <= SHOWN
            && let Some(solution) = search.next()
        {
            let (mark, holes) = (self.solver.mark(), self.solver.hole_count());
            match erasure.realize(&mut self.solver, problem, &solution) {
                Ok(realized) => {
                    let [full, brief] = [Style { implicit: true, ..Style::SOURCE }, Style::BRIEF]
                        .map(|style| self.describe(&realized, &names, style));
                    if self.solver.fuel.check().is_err() {
                        decided = false;
                    } else if found.solutions.insert(full, brief).is_none()
                        && found.solutions.len() == 1
                    {
                        found.first = if realized.values.is_empty() {
                            Form::Flexible
                        } else if self.solver.constraints().next().is_some() {
                            Form::Conditional
                        } else {
                            Form::Definite(self.annotations(mark, holes))
                        };
                    }
                }
                Err(rejection) => decided &= rejection == Rejection::IllTyped,
            }
            self.solver.undo(mark);
        }
        found.complete = decided && search.ending() == Some(Ending::Complete);
        Ok(found)
    }

    fn naming(&self, names: &HoleNames, style: Style) -> Printer<'_, 'a> {
        let mut printer = self.printer(style);
        names.iter().for_each(|(&hole, name)| printer.assign(Head::Hole(hole), name));
        printer
    }

    /// The solution that the solver holds. Requires a name for each hole that it solves.
    fn describe(&self, realized: &Realized<'a>, names: &HoleNames, style: Style) -> String {
        let mut printer = self.naming(names, style);
        let values = (realized.values.iter())
            .map(|(hole, &value)| format!("{} := {}", names[hole], printer.term(value.into())));
        let values = Vec::from_iter(values).join(", ");
        let conditions = self.solver.constraints().map(|it| [it.left, it.right]);
        let conditions = conditions.map(|sides| sides.map(|side| printer.term(side)).join(" = "));
        match Vec::from_iter(conditions.take(SHOWN)).join(" and ") {
            conditions if conditions.is_empty() => values,
            conditions => format!("{values}, where {conditions}"),
        }
    }

    /// Annotations after which reconstruction finds the solution that the solver holds, and leaves
    /// no equation, or none if there are no such. Goes back to `mark`, where it had `holes` holes.
    fn annotations(&mut self, mark: Mark, holes: u32) -> Vec<(Span, String)> {
        let frees = self.frees.iter().filter_map(|free| {
            let (head, filling) = free.typed?;
            Some(Omission { span: free.name.span, kind: OmissionKind::TypeOf(head), filling })
        });
        let is_writable = |omission: &Omission<'a>| match omission.kind {
            OmissionKind::Arguments(id) => {
                let symbol = self.job.scope.names[id].symbol;
                symbol.is_some_and(|symbol| self.job.scope.fixity(symbol) == Fixity::Nonfix)
            }
            _ => true,
        };
        let omissions = frees.chain(self.omissions.iter().copied()).filter(is_writable);
        let solved = omissions.map(|it| (it, self.solver.normalize(it.filling)));
        // A hole that the solution brought in is about to go.
        let lasting =
            solved.filter(|(_, term)| self.solver.hole_count() == holes || !term.has_hole());
        let candidates: Vec<_> = lasting.collect();

        self.solver.undo(mark);
        let mut chosen = Vec::new();
        for (omission, term) in candidates {
            let before = self.solver.mark();
            if self.solver.constraints().next().is_none() {
                break;
            }
            let outcome = self.solver.unify(omission.filling, term.into(), Origin::default());
            if outcome.has_failed() || self.solver.solved_since(before).next().is_none() {
                self.solver.undo(before);
            } else {
                chosen.push((omission, term));
            }
        }
        let mut printer = self.printer(Style { width: Style::BRIEF.width, ..Style::SOURCE });
        (0..self.solver.hole_count()).for_each(|hole| printer.assign(Head::Hole(Hole(hole)), "_"));
        let texts = chosen
            .into_iter()
            .map(|(it, term)| (it.span, self.advise(&mut printer, it.kind, term.into())));
        let texts = texts.collect();
        let settled = self.solver.constraints().next().is_none() && !printer.has_clipped();
        if settled { texts } else { Vec::new() }
    }

    fn advise(
        &self,
        printer: &mut Printer<'_, 'a>,
        kind: OmissionKind,
        filling: Closure<'a>,
    ) -> String {
        let head = match kind {
            OmissionKind::Object => return format!("write `{}` here", printer.argument(filling)),
            OmissionKind::Type => {
                return format!("write the type `{}` here", printer.term(filling));
            }
            OmissionKind::Arguments(id) => Head::Const(id),
            OmissionKind::TypeOf(head) => head,
        };
        let name = printer.term(self.job.arena.leaf(head).into());
        format!("write `({name} : {})` for `{name}`", printer.term(filling))
    }
}

const ADVICE: &str = "an ascription `(M : A)` or an explicit argument can settle the unknowns";

const NO_ANNOTATION: &str =
    "no annotation was found that says so: make the unknown an explicit argument, and give it";

impl Found {
    fn add_to(self, error: Diagnostic) -> Diagnostic {
        let list: String =
            self.solutions.values().take(SHOWN).map(|it| format!("\n  {it}")).collect();
        let note = match (self.solutions.len(), self.complete) {
            (0, true) => return error.with_note("they have no solution"),
            (0, false) => "a search for their solutions gave up".to_owned(),
            (1, true) => match self.first {
                Form::Flexible => {
                    "each side starts with an unknown, so a search has nothing to go on".to_owned()
                }
                Form::Conditional => format!("all their solutions have this form:{list}"),
                Form::Definite(annotations) => {
                    let note =
                        format!("they have only one solution, but elfin does not guess:{list}");
                    let error = error.with_note(note);
                    if annotations.is_empty() {
                        return error.with_note(NO_ANNOTATION);
                    }
                    let labels = annotations.into_iter();
                    return labels.fold(error, |error, (span, text)| error.with_label(span, text));
                }
            },
            (count, _) if count > SHOWN => {
                format!("they have more than {SHOWN} solutions, of which the first are:{list}")
            }
            (count, true) => format!("they have {count} solutions:{list}"),
            (_, false) => format!("a search for their solutions gave up after these:{list}"),
        };
        error.with_note(note).with_note(ADVICE)
    }
}
