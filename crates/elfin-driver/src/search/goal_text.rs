//! The goals of a running search as text, in which an unknown keeps its name from goal to goal.
//!
//! The variables of the query have their own names. Any other unknown is named after the variable
//! of the clause that made it, with a number that is never given out again.

use std::collections::BTreeMap;

use elfin_elab::{Printer, Scope, Style};
use elfin_kernel::{Budget, Closure, ConstId, Fuel, Head, Hole, Shape};
use elfin_search::{Event, Rule, Subgoal};
use elfin_unify::Solver;
use rustc_hash::FxHashMap;

use crate::database::Database;

/// The most steps that printing one term may take.
const STEPS_PER_TERM: u64 = 200_000;

/// Prints the terms of one search.
pub(crate) struct GoalText<'d> {
    pub database: &'d Database<'d>,
    pub scope: Scope<'d>,
    /// The variables of the query.
    variables: Vec<(Hole, &'d str)>,
    /// The other unknowns of the current branch that have been shown.
    names: BTreeMap<u32, String>,
    /// The last number that each stem was given.
    numbers: FxHashMap<&'d str, u64>,
}

impl<'d> GoalText<'d> {
    pub fn new(
        database: &'d Database<'d>,
        scope: Scope<'d>,
        variables: Vec<(Hole, &'d str)>,
    ) -> Self {
        Self { database, scope, variables, names: BTreeMap::new(), numbers: FxHashMap::default() }
    }

    /// Must see every event, to forget the holes whose numbers will be used again.
    pub fn follow(&mut self, event: Event, goal: &Subgoal<'_>, solver: &Solver<'_>) {
        match event {
            Event::Retry => drop(self.names.split_off(&solver.hole_count())),
            Event::Resume { .. } if goal.depth == 0 => self.names.clear(),
            _ => {}
        }
    }

    /// A term in the context of `goal`. Printing it uses none of the search's steps.
    pub fn term<'a>(
        &mut self,
        term: Closure<'a>,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> String
    where
        'd: 'a,
    {
        let budget = Budget { steps: STEPS_PER_TERM, ..self.database.budget() };
        let fuel = &*solver.arena.0.alloc(Fuel::new(budget));
        let own = std::mem::replace(&mut solver.fuel, fuel);
        let mut printer =
            Printer::new(self.scope, solver, Style { mark_holes: false, ..Style::BRIEF });
        self.variables.iter().for_each(|&(hole, name)| printer.assign(Head::Hole(hole), name));
        for &hole in solver.holes_in(&[term]).0 {
            if printer.name_of(Head::Hole(hole)).is_none() {
                printer.assign(Head::Hole(hole), self.name(hole, solver));
            }
        }
        // Named from the outside in, a parameter has one name in all the goals that see it.
        goal.parameters().iter().for_each(|&parameter| drop(printer.term(parameter.into())));
        let text = printer.term(term);
        solver.fuel = own;
        if fuel.check().is_ok() { text } else { "…".into() }
    }

    /// `x : A`, for the parameter of `goal` at this place.
    pub fn parameter<'a>(
        &mut self,
        place: usize,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> String
    where
        'd: 'a,
    {
        let parameter = goal.parameters()[place];
        let classifier = match parameter.shape() {
            Shape::Root(Head::Param(param), _) => solver.param(param).classifier,
            _ => None,
        };
        let classifier = classifier.map_or("_".into(), |it| self.term(it, goal, solver));
        format!("{} : {classifier}", self.term(parameter.into(), goal, solver))
    }

    /// The type of the assumption of `goal` with this number.
    pub fn assumption<'a>(
        &mut self,
        number: u32,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> String
    where
        'd: 'a,
    {
        goal.assumption(solver, number).map_or("_".into(), |it| self.term(it, goal, solver))
    }

    /// What to call a rule. A clause that has no name of its own goes by its place, without
    /// the folder, so that the text does not depend on how the file was reached.
    pub fn rule(&self, rule: Rule) -> String {
        match rule {
            Rule::Clause(id) if self.is_anonymous(id) => {
                let place = self.database.locate(self.scope.names[id].span);
                let (file, start) =
                    (place.source().path().file_name().unwrap_or_default(), place.start());
                format!("the clause at {}:{}:{}", file.to_string_lossy(), start.line, start.column)
            }
            Rule::Clause(id) => self.scope.name(id).into(),
            Rule::Assumption(_) => "an assumption".into(),
            Rule::Table => "an answer in the table".into(),
            Rule::Domain => "the constraint domain".into(),
        }
    }

    pub fn is_anonymous(&self, id: ConstId) -> bool {
        matches!(self.scope.name(id), "-" | "_")
    }

    fn name(&mut self, hole: Hole, solver: &Solver<'_>) -> &str {
        let Self { scope, variables, names, numbers, .. } = self;
        names.entry(hole.0).or_insert_with(|| {
            let preferred = || {
                let family = solver.signature.target_family(solver.hole_type(hole).1.term)?;
                let preference = scope.names.preference(family, scope.position)?;
                Some(scope.interner.resolve(preference.existential))
            };
            let written = scope.binder_name(solver.hole_binder(hole));
            let stem = written.filter(|it| it.starts_with(char::is_uppercase)).or_else(preferred);
            let stem = stem.unwrap_or("X").trim_end_matches(|it: char| it.is_ascii_digit());
            let number = numbers.entry(stem).or_default();
            loop {
                *number += 1;
                let name = format!("{stem}{number}");
                let constant = scope.interner.get(&name).and_then(|it| scope.lookup(it));
                if constant.is_none() && variables.iter().all(|it| it.1 != name) {
                    return name;
                }
            }
        })
    }
}
