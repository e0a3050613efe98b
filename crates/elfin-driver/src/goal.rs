//! One goal: reconstructing it, searching for its proofs, and putting an answer in words.

use std::ops::ControlFlow;

use bumpalo::Bump;
use elfin_elab::{
    Elaborator, Failure, Printer, Reading, Reconstruction, Sketcher, Style, Unknowns,
};
use elfin_kernel::{Arena, Closure, Head, Term};
use elfin_search::{
    Catalog, End, Growth, Horizon, Limit, Limits, Observer, Solution, Strategy, search,
};
use elfin_syntax::{Diagnostic, Name, Query, Span};
use elfin_unify::Solver;

use crate::answer::{self, Answer, FormattedAnswer};
use crate::database::Database;
use crate::search::{GoalText, Listener, Rerun, Tracer};
use crate::turns::Turn;

/// A type whose free variables are unknowns.
pub struct QueryGoal<'a> {
    pub(crate) database: &'a Database<'a>,
    pub(crate) job: Reconstruction<'a>,
    /// What reconstructed it, and so knows its unknowns.
    pub elaborator: Elaborator<'a>,
    /// The type.
    pub classifier: Term<'a>,
    /// What to call the proof, if answers are to show it.
    pub(crate) proof: Option<Name>,
    /// What its search waits for, if it grows large.
    pub(crate) turn: Option<&'a Turn>,
}

impl<'a> QueryGoal<'a> {
    /// `X : A` or `A`. Equations that reconstruction cannot solve are left for the search.
    pub fn of_query(
        database: &'a Database<'a>,
        job: Reconstruction<'a>,
        &Query { proof, goal, .. }: &Query,
    ) -> Result<Self, Failure> {
        let mut sketcher = Sketcher::new(job);
        let goal = sketcher.read_classifier(goal)?;
        let mut elaborator = sketcher.finish(Unknowns::Flexible)?;
        let classifier = elaborator.make_type(goal.sketch)?;
        elaborator.check_determined()?;
        if let Some(proof) = proof
            && let Some(free) = elaborator.frees.iter().find(|it| it.name.symbol == proof.symbol)
        {
            let name = job.scope.interner.resolve(proof.symbol);
            let message = format!("`{name}` names both the proof and a variable of the goal");
            return Err(Diagnostic::error("proof-name-in-goal", message)
                .with_label(proof.span, "it names the proof here")
                .with_label(free.name.span, "and occurs in the goal here")
                .into());
        }
        Ok(Self { database, job, elaborator, classifier, proof, turn: None })
    }

    /// Passes each solution to `found`, until that breaks or fails. If the database has something
    /// traced, each such step goes to `trace`, which can end the search too.
    pub(crate) fn search(
        &mut self,
        catalog: &'a Catalog,
        strategy: Strategy,
        trace: Listener<'_>,
        mut found: impl FnMut(&mut Self, Solution<'_, '_, '_, 'a>) -> Result<ControlFlow<()>, Failure>,
    ) -> Result<End, Failure> {
        self.job.check_assumptions(self.classifier, Reading::Goal)?;
        let (database, position) = (self.database, self.job.scope.position);
        let query = self.query(catalog, strategy);
        let steps = database.patience.steps(position, query.limits.steps);
        let limits = Limits { steps, ..query.limits };
        let problem = self.elaborator.solver.fork(self.job.arena, self.job.fuel);
        let mut tracer =
            self.database.traced.as_ref().map(|it| Tracer::new(self.text(), it, trace));
        let observer = tracer.as_mut().map(|it| it as &mut dyn Observer<'a>);
        let mut failure = None;
        let end =
            search(problem, elfin_search::Query { limits, ..query }, observer, &mut |solution| {
                found(self, solution).unwrap_or_else(|reason| {
                    failure = Some(reason);
                    ControlFlow::Break(())
                })
            });
        if let Some(failure) = failure {
            return Err(failure);
        }
        if end == Err(Limit::Steps) && steps < query.limits.steps {
            database.patience.put_off(position);
            return Err(Failure::Poisoned);
        }
        end.map_err(|limit| match self.cut_short(limit) {
            Failure::Reported(diagnostic) => {
                // Even a loop that was cut short takes much memory to explain.
                self.turn.into_iter().for_each(Turn::wait);
                self.rerun(&Bump::new(), query).explain_limit(*diagnostic).into()
            }
            failure => failure,
        })
    }

    /// Adds to `diagnostic` where the search failed. Requires it to have found no solution.
    pub(crate) fn explain_failure(
        &self,
        catalog: &'a Catalog,
        strategy: Strategy,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        self.rerun(&Bump::new(), self.query(catalog, strategy)).explain_failure(diagnostic)
    }

    /// Adds to `diagnostic` where a depth-first search may have lost a solution.
    pub(crate) fn explain_shortage(
        &self,
        catalog: &'a Catalog,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        self.rerun(&Bump::new(), self.query(catalog, Strategy::DepthFirst))
            .explain_shortage(diagnostic)
    }

    fn query(&self, catalog: &'a Catalog, strategy: Strategy) -> elfin_search::Query<'a> {
        let (database, position) = (self.database, self.job.scope.position);
        let (bytes, turn) = (database.options.limits.search_memory, self.turn);
        let in_memory = |bytes| usize::try_from(bytes).unwrap_or(usize::MAX);
        let growth = turn.map(|turn| Growth {
            bytes: in_memory(turn.share(bytes)),
            wait: self.job.arena.0.alloc(move || turn.wait()),
        });
        elfin_search::Query {
            goal: self.classifier,
            catalog,
            horizon: Horizon { cutoff: database.names.cutoff(position), position },
            strategy,
            limits: Limits {
                steps: database.options.limits.search_steps,
                bytes: in_memory(bytes),
                stack_bytes: database.budget().stack_bytes,
                interrupt: database.options.cancel.as_deref(),
                growth,
            },
        }
    }

    /// The tables of the first run may have filled the job's arena, so this one has another.
    fn rerun<'r>(&'r self, arena: &'r Bump, query: elfin_search::Query<'r>) -> Rerun<'r> {
        let problem = self.elaborator.solver.fork(Arena(arena), self.job.fuel);
        Rerun { problem, query, text: self.text() }
    }

    fn text(&self) -> GoalText<'a> {
        let scope = self.job.scope;
        let variables = self.elaborator.frees.iter().filter_map(|free| match free.typed? {
            (Head::Hole(hole), _) => Some((hole, scope.interner.resolve(free.name.symbol))),
            _ => None,
        });
        GoalText::new(self.database, scope, variables.collect())
    }

    /// The failure of a search that reached `limit`.
    pub(crate) fn cut_short(&self, limit: Limit) -> Failure {
        if matches!(limit, Limit::Interrupt) {
            self.database.note_cancelled();
        }
        limit_failure(limit, self.job.span)
    }

    /// The values that a solution gives to the unknowns, with its proof if that has a name.
    pub(crate) fn answer(&self, mut solution: Solution<'_, '_, '_, 'a>) -> Result<Answer, Failure> {
        let (fuel, is_last) = (self.job.fuel, solution.is_last());
        fuel.allow_until(fuel.used().saturating_add(self.database.options.limits.steps));
        let answer = if self.proof.is_some() {
            let scratch = Bump::new();
            let mut solver = self.elaborator.solver.fork(Arena(&scratch), fuel);
            let proof = solution.prove(&mut solver).map_err(|it| self.cut_short(it))?;
            self.describe(&solver, Some(proof))
        } else {
            // Printing is no part of the search, and does not use up its steps.
            let own = std::mem::replace(&mut solution.solver().fuel, fuel);
            let answer = self.describe(solution.solver(), None);
            solution.solver().fuel = own;
            answer
        };
        self.job.check_fuel().map(|()| Answer { is_last, ..answer })
    }

    /// Requires `solver` to be the goal's own, or to come from a fork of it.
    pub(crate) fn describe<'b>(&self, solver: &Solver<'b>, proof: Option<Term<'b>>) -> Answer
    where
        'a: 'b,
    {
        if let Some(format) = &self.database.answer_format {
            let FormattedAnswer { text, constraints } = format.format(answer::Solution {
                scope: self.job.scope,
                elaborator: &self.elaborator,
                classifier: self.classifier,
                solver,
                proof: self.proof.zip(proof),
                width: self.database.width(),
            });
            return Answer { bindings: Vec::new(), constraints, is_last: true, text: Some(text) };
        }
        let text = |name: Name| self.job.scope.interner.resolve(name.symbol);
        let width = self.database.width();
        let mut printer = Printer::new(self.job.scope, solver, Style { width, ..Style::SOURCE });
        let mut values = Vec::new();
        for free in &self.elaborator.frees {
            if let Some((head @ Head::Hole(hole), classifier)) = free.typed {
                printer.assign(head, text(free.name));
                let value = solver.solution(hole).map(|_| solver.eta_expand(head, classifier.term));
                values.extend(value.map(|value| (free.name, value)));
            }
        }
        values.extend(self.proof.zip(proof));
        // Only a normal form has its operators worked out.
        let mut show = |term: Closure<'b>| match solver.signature.theory() {
            Some(_) => printer.term(solver.normalize(term).into()),
            None => printer.term(term),
        };
        let bindings = (values.into_iter())
            .map(|(name, value)| (text(name).to_owned(), show(value.into())))
            .collect();
        let constraints = (solver.constraints())
            .map(|it| match solver.is_goal(it) {
                true => show(it.right),
                false => format!("{} = {}", show(it.left), show(it.right)),
            })
            .collect();
        Answer { bindings, constraints, is_last: true, text: None }
    }
}

/// Says that the search for the goal at `span` has no verdict.
fn limit_failure(limit: Limit, span: Span) -> Failure {
    let (code, what, flag) = match limit {
        Limit::Steps | Limit::Loop { fills_memory: false } => {
            ("search-step-limit", "takes too many steps", "--max-search-steps")
        }
        Limit::Memory | Limit::Loop { fills_memory: true } => {
            ("search-memory-limit", "takes too much memory", "--max-search-memory")
        }
        Limit::Depth => {
            return elfin_elab::limit_reached(elfin_kernel::Exhausted::Depth, span).into();
        }
        Limit::Interrupt | Limit::MissingClause => return Failure::Poisoned,
    };
    if matches!(limit, Limit::Loop { .. }) {
        return Diagnostic::unverified(code, "not verified: this search never ends")
            .with_label(span, "it was stopped here")
            .with_note("a goal comes back among its own subgoals, before it has had a solution")
            .into();
    }
    Diagnostic::unverified(code, format!("not verified: this search {what}"))
        .with_label(span, "the limit was reached here")
        .with_note(format!("the search may never end; if it does, `{flag}` raises the limit"))
        .into()
}
