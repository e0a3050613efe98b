//! What the machine does for an observer. The loop that runs without one has none of this code.
//!
//! Each goal gets a [`Subgoal`], and a frame in its continuation that says when it is solved. While
//! a path is run again the observer is told nothing, since it has seen those steps.

use std::cell::Cell;
use std::iter::successors;

use elfin_kernel::Exhausted;

use super::{Call, Continuation, Frame, Machine, State, Task};
use crate::observer::{Event, Rule, Subgoal};
use crate::path::Choice;

/// The part of an observation that outlasts the emptying of the arena.
#[derive(Default)]
pub(crate) struct Observation {
    /// The number of the latest goal.
    goals: u64,
    /// The numbers of the goals on the path, by how many choices come before each.
    numbers: Vec<u64>,
    /// Whether the path leads to a consumer that the observer has yet to hear of.
    is_resuming: bool,
    /// Whether the observer has ended the search.
    pub is_ended: bool,
}

impl Observation {
    /// Prepares for a path from an earlier stage of tabling.
    pub fn resume(&mut self) {
        self.numbers.clear();
        self.is_resuming = true;
    }

    /// The number of the goal that follows `choices` choices. One that is met again keeps its own.
    fn number(&mut self, choices: usize, is_met_again: bool) -> u64 {
        if !is_met_again || choices >= self.numbers.len() {
            self.goals += 1;
            self.numbers.resize(choices, 0);
            self.numbers.push(self.goals);
        }
        self.numbers[choices]
    }
}

/// The innermost goal that `then` is a continuation of.
fn goal_of(then: Continuation<'_>) -> Option<&Subgoal<'_>> {
    successors(then, |frame| frame.then).find_map(|frame| match frame.task {
        Task::Solved(goal) => Some(goal),
        _ => None,
    })
}

impl<'a> Machine<'_, 'a, '_> {
    /// Opens a goal, and returns its continuation.
    pub(super) fn observe_call(&mut self, call: Call<'a>) -> Continuation<'a> {
        let (choices, is_met_again) = (self.path.made().len(), self.path.planned().is_some());
        let goal = &*self.solver.arena.0.alloc(Subgoal {
            number: self.lasting.observation.number(choices, is_met_again),
            depth: self.open.map_or(0, |parent| parent.depth + 1),
            family: call.family,
            atom: call.atom,
            parent: self.open,
            later_premises: match call.then {
                Some(Frame { task: Task::Premises(later, ..), .. }) => later.len(),
                _ => 0,
            },
            scope: call.scope,
            rule: Cell::new(None),
        });
        self.open = Some(goal);
        self.tell(Event::Call, goal);
        let then = self.push(Task::Solved(goal), call.then);
        if self.path.is_at_last_planned()
            && std::mem::take(&mut self.lasting.observation.is_resuming)
        {
            self.observe_resumption(then);
        }
        then
    }

    /// Tells of each goal that `then` is a continuation of, the query first.
    fn observe_resumption(&mut self, then: Continuation<'a>) {
        let (mut branch, mut has_answer) = (Vec::new(), false);
        for frame in successors(then, |frame| frame.then) {
            match (frame.task, &self.lasting.table) {
                (Task::Answer { entry, .. }, Some(table)) => has_answer = table.has_answer(entry),
                (Task::Solved(goal), _) => branch.push((goal, std::mem::take(&mut has_answer))),
                _ => {}
            }
        }
        for (goal, has_answer) in branch.into_iter().rev() {
            self.tell_now(Event::Resume { has_answer }, goal);
        }
    }

    /// The open goal has turned out to be a consumer.
    pub(super) fn observe_wait(&mut self) {
        self.open.into_iter().for_each(|goal| self.tell(Event::Wait, goal));
    }

    /// Takes a choice for the open goal.
    pub(super) fn take_observed(&mut self, call: Call<'a>, choice: Choice) -> State<'a> {
        let state = self.take(call, choice);
        let rule = match choice {
            _ if matches!(state, State::Fail) => None,
            Choice::Clause(number) => {
                Some(Rule::Clause(self.lasting.program.clause(call.procedure, number).0))
            }
            Choice::Assumption(number) => Some(Rule::Assumption(number)),
            Choice::Answer(_) | Choice::Produce(_) => Some(Rule::Table),
            Choice::Value(_) | Choice::Constraint => Some(Rule::Domain),
        };
        if let Some(goal) = self.open {
            goal.rule.set(rule);
            if rule.is_some() {
                self.tell(Event::Resolve, goal);
            }
        }
        state
    }

    /// Closes a goal whose premises are solved.
    #[cold]
    pub(super) fn observe_success(&mut self, goal: &'a Subgoal<'a>) {
        self.tell(Event::Succeed, goal);
        self.open = goal.parent;
    }

    /// Fails each open goal that is later than the latest choice point, and opens that of the point.
    pub(super) fn observe_failure(&mut self) {
        let point = self.points.last().map(|point| (goal_of(point.call.then), point.mark));
        let retried = point.and_then(|(goal, _)| goal);
        let is_later = |goal: &&Subgoal<'_>| retried.is_none_or(|it| goal.number > it.number);
        for goal in successors(self.open, |goal| goal.parent).take_while(is_later) {
            self.tell_now(Event::Fail, goal);
        }
        self.open = retried;
        if let Some((Some(goal), mark)) = point {
            self.solver.undo(mark);
            self.tell_now(Event::Retry, goal);
        }
    }

    fn tell(&mut self, event: Event, goal: &Subgoal<'a>) {
        if self.path.planned().is_none() {
            self.tell_now(event, goal);
        }
    }

    /// Once the fuel is spent, nothing that happens can be believed, so nothing is told.
    fn tell_now(&mut self, event: Event, goal: &Subgoal<'a>) {
        if let Some(observer) = &mut self.observer
            && self.meter.fuel.check().is_ok()
            && observer.observe(event, goal, self.solver).is_break()
        {
            self.lasting.observation.is_ended = true;
            self.meter.fuel.exhaust(Exhausted::Steps);
        }
    }
}
