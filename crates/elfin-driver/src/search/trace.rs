//! The trace of a search: a step for each goal, each clause that applies, and each failure.

use std::fmt;
use std::ops::ControlFlow;

use elfin_kernel::ConstId;
use elfin_search::{Event, Observer, Rule, Subgoal};
use elfin_unify::Solver;

use super::goal_text::GoalText;
use crate::options::Traced;

/// Goals that are deeper than this are indented no further.
const DEEPEST_INDENT: usize = 20;

/// The kinds of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceEvent {
    /// The next goal has a new parameter.
    Parameter,
    /// The next goal has a new assumption.
    Assumption,
    /// The search meets a goal.
    Goal,
    /// A rule applies to it.
    Rule,
    /// The premises of that rule are solved.
    Solved,
    /// The search gives up that rule, to try the next.
    Retry,
    /// The goal has no rule left.
    Failed,
    /// The goal is tabled, and takes the answers of an earlier call.
    Waiting,
    /// A new stage of tabling takes the goal up again.
    Resumed,
    /// Something is to be said of the trace itself.
    Warning,
}

impl TraceEvent {
    /// Its name in a trace.
    pub fn name(self) -> &'static str {
        match self {
            Self::Parameter => "new",
            Self::Assumption => "assume",
            Self::Goal => "goal",
            Self::Rule => "by",
            Self::Solved => "solved",
            Self::Retry => "retry",
            Self::Failed => "failed",
            Self::Waiting => "waits",
            Self::Resumed => "resumed",
            Self::Warning => "warning",
        }
    }
}

/// One step of a search. It displays as one line.
#[derive(Clone, Debug)]
pub struct TraceStep {
    /// What happens.
    pub event: TraceEvent,
    /// The number of the goal, from 1.
    pub goal: u64,
    /// How many goals it is below the query.
    pub depth: usize,
    /// The rule that applies, has succeeded, or is given up.
    pub rule: Option<String>,
    /// The goal as it stands, its new parameter or assumption, or the warning.
    pub text: Option<String>,
}

impl TraceStep {
    fn warning(text: String) -> Self {
        Self { event: TraceEvent::Warning, goal: 0, depth: 0, rule: None, text: Some(text) }
    }
}

impl fmt::Display for TraceStep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = 2 * self.depth.min(DEEPEST_INDENT);
        write!(out, "{:indent$}[{}] {}", "", self.goal, self.event.name())?;
        if let (TraceEvent::Rule, Some(rule)) = (self.event, &self.rule) {
            write!(out, " {rule}")?;
        }
        self.text.iter().try_for_each(|text| write!(out, ": {text}"))
    }
}

/// Where a trace goes.
pub(crate) struct Listener<'l> {
    /// How many steps it takes. After those it gets a warning, and the search goes on untraced.
    pub most_steps: u64,
    /// Breaks to end the search.
    pub tell: &'l mut dyn FnMut(TraceStep) -> ControlFlow<()>,
}

/// The observer that puts the steps in words.
pub(crate) struct Tracer<'l, 'd> {
    text: GoalText<'d>,
    /// The families and clauses, unless all are traced.
    only: Option<Vec<ConstId>>,
    listener: Listener<'l>,
    steps: u64,
}

impl<'l, 'd> Tracer<'l, 'd> {
    /// The listener is warned of each name that is not declared.
    pub fn new(text: GoalText<'d>, traced: &Traced, listener: Listener<'l>) -> Self {
        let constant = |name: &String| {
            let id = text.scope.interner.get(name).and_then(|it| text.scope.lookup(it));
            if id.is_none() {
                let _ = (listener.tell)(TraceStep::warning(format!(
                    "ignoring undeclared constant {name}"
                )));
            }
            id
        };
        let only = match traced {
            Traced::All => None,
            Traced::Only(names) => Some(names.iter().filter_map(constant).collect()),
        };
        Self { text, only, listener, steps: 0 }
    }

    fn shows(&self, id: ConstId) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&id))
    }

    fn step(
        &mut self,
        event: TraceEvent,
        goal: &Subgoal<'_>,
        rule: Option<String>,
        text: Option<String>,
    ) -> ControlFlow<()> {
        let Listener { most_steps, tell } = &mut self.listener;
        self.steps += 1;
        match self.steps.saturating_sub(*most_steps) {
            0 => tell(TraceStep { event, goal: goal.number, depth: goal.depth, rule, text }),
            1 => tell(TraceStep::warning(format!("only {most_steps} steps are shown"))),
            _ => ControlFlow::Continue(()),
        }
    }

    /// Shows what the context of a goal has beyond that of its parent.
    fn introduce<'a>(&mut self, goal: &Subgoal<'a>, solver: &mut Solver<'a>) -> ControlFlow<()>
    where
        'd: 'a,
    {
        for place in goal.parent.map_or(0, |it| it.parameters().len())..goal.parameters().len() {
            let text = self.text.parameter(place, goal, solver);
            self.step(TraceEvent::Parameter, goal, None, Some(text))?;
        }
        for number in goal.parent.map_or(0, Subgoal::assumption_count)..goal.assumption_count() {
            let text = self.text.assumption(number, goal, solver);
            self.step(TraceEvent::Assumption, goal, None, Some(text))?;
        }
        ControlFlow::Continue(())
    }
}

impl<'s, 'd: 's> Observer<'s> for Tracer<'_, 'd> {
    fn observe<'a>(
        &mut self,
        event: Event,
        goal: &Subgoal<'a>,
        solver: &mut Solver<'a>,
    ) -> ControlFlow<()>
    where
        's: 'a,
    {
        if self.steps > self.listener.most_steps {
            return ControlFlow::Continue(());
        }
        self.text.follow(event, goal, solver);
        let is_of_rule = matches!(event, Event::Resolve | Event::Succeed | Event::Retry);
        let rule = goal.rule().filter(|_| is_of_rule);
        let shows_family = self.shows(goal.family);
        if !shows_family && !matches!(rule, Some(Rule::Clause(id)) if self.shows(id)) {
            return ControlFlow::Continue(());
        }
        let (event, shows_goal) = match event {
            Event::Call => {
                self.introduce(goal, solver)?;
                (TraceEvent::Goal, true)
            }
            Event::Resolve => (TraceEvent::Rule, !shows_family),
            Event::Succeed => (TraceEvent::Solved, true),
            // The head of the last clause did not match, so nothing was shown of it.
            Event::Retry if rule.is_none() => return ControlFlow::Continue(()),
            Event::Retry => (TraceEvent::Retry, true),
            // The unknowns still have the values of the branch that failed.
            Event::Fail => (TraceEvent::Failed, false),
            Event::Wait => (TraceEvent::Waiting, false),
            Event::Resume { .. } => (TraceEvent::Resumed, true),
        };
        let rule = rule.map(|rule| match rule {
            Rule::Assumption(number) => {
                format!("the assumption ({})", self.text.assumption(number, goal, solver))
            }
            _ => self.text.rule(rule),
        });
        let text = shows_goal.then(|| self.text.term(goal.atom.into(), goal, solver));
        self.step(event, goal, rule, text)
    }
}
