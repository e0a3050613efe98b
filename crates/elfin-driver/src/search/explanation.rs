//! Why a search failed, or what repeats in one that reached a limit.
//!
//! The search has recorded nothing, so it is run twice more. The first run picks a branch, by the
//! numbers of its goals. The second prints those goals as it meets them, before later steps give
//! values to their unknowns. Both runs and the text are bounded, whatever the search cost.

use std::fmt::Write;
use std::ops::ControlFlow;

use elfin_kernel::{ConstId, Shape};
use elfin_search::{
    BranchGoal, DeepestDeadEnd, DeepestFailure, End, Event, Limit, Limits, Observer, Query,
    Recursion, Repetition, Rule, Subgoal, search,
};
use elfin_syntax::{Diagnostic, Span};
use elfin_unify::Solver;

use super::goal_text::GoalText;

/// The most steps and bytes for the run that picks a branch.
const STEPS: u64 = 5_000_000;
const BYTES: usize = 64 << 20;

/// How many goals are shown from each end of a long branch to a failure.
const ENDS: usize = 5;
/// How many of the latest assumptions of the goal that failed are shown.
const ASSUMPTIONS: u32 = 5;
/// How many goals of a recursion are shown, unless one round is longer.
const RECURSION: usize = 4;
/// How many of the most used clauses are named.
const BUSIEST: usize = 3;

/// A search that is to be run again.
pub(crate) struct Rerun<'a> {
    /// The problem that it began with, in an arena of its own.
    pub problem: Solver<'a>,
    pub query: Query<'a>,
    pub text: GoalText<'a>,
}

impl<'a> Rerun<'a> {
    /// Adds the deepest goal that failed, and the clauses that led there.
    pub fn explain_failure(self, diagnostic: Diagnostic) -> Diagnostic {
        let mut failure = DeepestFailure::default();
        let end = self.run(self.bounds(), &mut failure);
        self.blame(failure.finish(), end, diagnostic)
    }

    /// The same for a search that has solutions, but too few.
    pub fn explain_shortage(self, diagnostic: Diagnostic) -> Diagnostic {
        let mut dead_end = DeepestDeadEnd::default();
        let end = self.run(self.bounds(), &mut dead_end);
        if dead_end.branch.is_empty() && end.is_ok() {
            return diagnostic.with_note("each goal of the search matched a clause, so a further solution needs another clause");
        }
        self.blame(dead_end.branch, end, diagnostic)
    }

    /// Adds the last goal of `branch`, which a run that came to `end` has picked.
    fn blame(
        mut self,
        branch: Vec<BranchGoal>,
        end: Result<End, Limit>,
        mut diagnostic: Diagnostic,
    ) -> Diagnostic {
        if end == Err(Limit::Interrupt) {
            return diagnostic;
        }
        let omitted = branch.len().saturating_sub(2 * ENDS);
        let mut shown = branch.clone();
        if omitted > 1 {
            shown.drain(ENDS..ENDS + omitted);
        }
        let Some(Printed { goals, assumptions, is_of_domain }) = self.print(&shown) else {
            return diagnostic;
        };
        let (Some(last), Some(goal)) = (branch.last(), goals.last()) else { return diagnostic };

        let mut note = match branch[..] {
            _ if is_of_domain => format!(
                "the deepest goal that failed is `{goal}`, which its constraint domain refutes"
            ),
            [_] => format!("no clause matches `{goal}`"),
            _ => format!("the deepest goal that failed is `{goal}`, which no clause matches"),
        };
        if !assumptions.is_empty() && !is_of_domain {
            note += "\nnor does an assumption:";
            note.extend(assumptions.iter().map(|it| format!("\n  {it}")));
        }
        diagnostic.notes.push(note);
        if let [.., parent, _] = branch[..] {
            let mut lines = self.lines(&shown, &goals);
            if omitted > 1 {
                lines.insert(ENDS, format!("\n  … {omitted} more goals"));
            }
            diagnostic.notes.push(format!("the search got there by:{}", lines.concat()));
            if let Some(Rule::Clause(id)) = parent.rule {
                diagnostic = diagnostic.with_label(self.premise(id, last), "this premise fails");
            }
        }
        if end.is_err() {
            diagnostic.notes.push("only the start of this long search was examined".into());
        }
        diagnostic
    }

    /// Adds the goals and the clauses that repeat.
    pub fn explain_limit(mut self, mut diagnostic: Diagnostic) -> Diagnostic {
        let mut repetition = Repetition::default();
        if self.run(self.bounds(), &mut repetition) == Err(Limit::Interrupt) {
            return diagnostic;
        }
        let mut deep_goals = 0;
        if let Some(recursion) = repetition.recursion() {
            deep_goals = recursion.goals.len() as u64;
            diagnostic = self.explain_recursion(&recursion, diagnostic);
        }
        // Where few goals are on the deepest branch, the work went into the breadth of the search.
        let busiest = repetition.busiest();
        if repetition.goals() > 16 * deep_goals && busiest.first().is_some_and(|it| it.1 > 1) {
            let uses = busiest.iter().take(BUSIEST);
            let uses = uses
                .map(|&(id, count)| format!("\n  {count} by {}", self.quoted(Rule::Clause(id))));
            let (goals, uses) = (repetition.goals(), String::from_iter(uses));
            diagnostic.notes.push(format!("of its first {goals} goals, it tried:{uses}"));
        }
        diagnostic
    }

    fn explain_recursion(
        &mut self,
        recursion: &Recursion<'_>,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        let Recursion { goals: branch, period } = *recursion;
        let round = &branch[..period.unwrap_or(1)];
        let shown = &branch[..branch.len().min(RECURSION.max(period.unwrap_or(RECURSION) + 1))];
        let Some(Printed { goals, .. }) = self.print(shown) else { return diagnostic };
        let rules: Vec<_> = round.iter().filter_map(|it| Some(self.quoted(it.rule?))).collect();
        let verb = if rules.len() == 1 { "repeats" } else { "repeat in turn" };
        let (rules, lines) = (rules.join(", "), self.lines(shown, &goals).concat());
        let diagnostic =
            diagnostic.with_note(format!("on its deepest branch, {rules} {verb}:{lines}\n  …"));
        match branch[0].rule {
            Some(Rule::Clause(id)) => diagnostic.with_label(
                self.premise(id, &branch[1]),
                "the recursion goes through this premise",
            ),
            _ => diagnostic,
        }
    }

    fn bounds(&self) -> Limits<'a> {
        let limits = self.query.limits;
        Limits { steps: limits.steps.min(STEPS), bytes: limits.bytes.min(BYTES), ..limits }
    }

    fn run(&self, limits: Limits<'a>, observer: &mut dyn Observer<'a>) -> Result<End, Limit> {
        run(&self.problem, Query { limits, ..self.query }, observer)
    }

    /// The goals of a part of a branch, unless the run is interrupted.
    fn print(&mut self, goals: &[BranchGoal]) -> Option<Printed> {
        if goals.is_empty() {
            return None;
        }
        // This run ends at the last of the goals. It needs room for the text, and for what the
        // first run left in the arena.
        let limits = Limits { steps: 4 * STEPS, bytes: 4 * BYTES, ..self.query.limits };
        let mut printing = Printing { text: &mut self.text, goals, printed: Printed::default() };
        let _ = run(&self.problem, Query { limits, ..self.query }, &mut printing);
        Some(printing.printed).filter(|it| it.goals.len() == goals.len())
    }

    /// A line for each goal, with the rule that was applied to it.
    fn lines(&self, goals: &[BranchGoal], texts: &[String]) -> Vec<String> {
        let line = |(goal, text): (&BranchGoal, &String)| {
            let mut line = format!("\n  {text}");
            let _ = goal.rule.map(|rule| write!(line, "   by {}", self.text.rule(rule)));
            line
        };
        goals.iter().zip(texts).map(line).collect()
    }

    fn quoted(&self, rule: Rule) -> String {
        match rule {
            Rule::Clause(id) if !self.text.is_anonymous(id) => {
                format!("`{}`", self.text.rule(rule))
            }
            _ => self.text.rule(rule),
        }
    }

    /// Where the premise that gave `goal` is written. If an abbreviation hides it, that is the name
    /// of the clause.
    fn premise(&self, clause: ConstId, goal: &BranchGoal) -> Span {
        let (database, scope) = (self.text.database, self.text.scope);
        let constant = &scope.signature[clause];
        let binders =
            std::iter::successors(Some(constant.classifier.shape()), |shape| match shape {
                Shape::Pi(_, _, body) => Some(body.shape()),
                _ => None,
            });
        // The leftmost premise is solved last.
        let written = (binders.skip(constant.implicit as usize).enumerate())
            .filter(|(_, shape)| matches!(shape, Shape::Pi(binder, ..) if !binder.is_dependent()))
            .nth(goal.later_premises);
        let parts = database.parts.get(clause.index()).and_then(|it| it.split_last());
        let span = written.zip(parts).and_then(|((place, _), (_, domains))| domains.get(place));
        span.copied().unwrap_or(scope.names[clause].span)
    }
}

fn run<'a>(
    problem: &Solver<'a>,
    query: Query<'a>,
    observer: &mut dyn Observer<'a>,
) -> Result<End, Limit> {
    let problem = problem.fork(problem.arena, problem.fuel);
    search(problem, query, Some(observer), &mut |_| ControlFlow::Continue(()))
}

#[derive(Default)]
struct Printed {
    goals: Vec<String>,
    /// The latest of those of the last goal.
    assumptions: Vec<String>,
    /// Whether a `%use` declared the family of the last goal.
    is_of_domain: bool,
}

/// The observer that prints some goals of one branch, as each is met.
struct Printing<'p, 'd> {
    text: &'p mut GoalText<'d>,
    goals: &'p [BranchGoal],
    printed: Printed,
}

impl<'s> Observer<'s> for Printing<'_, 's> {
    fn observe<'a>(
        &mut self,
        event: Event,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a,
    {
        let Self { text, goals, printed } = self;
        text.follow(event, goal, solver);
        if matches!(event, Event::Call | Event::Resume { .. })
            && goal.number == goals[printed.goals.len()].number
        {
            printed.goals.push(text.term(goal.atom.into(), goal, solver));
        }
        if printed.goals.len() < goals.len() {
            return ControlFlow::Continue(());
        }
        printed.is_of_domain = solver.signature.is_interpreted(goal.family);
        let count = goal.assumption_count();
        let first = count.saturating_sub(ASSUMPTIONS);
        printed
            .assumptions
            .extend((first..count).rev().map(|it| text.assumption(it, goal, solver)));
        printed.assumptions.extend((first > 0).then(|| format!("… {first} more")));
        ControlFlow::Break(())
    }
}
