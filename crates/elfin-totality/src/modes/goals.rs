//! The goals of an ill-moded clause: the variables that it needs and that nothing gives a value.
//!
//! The check stops at the first variable that falls short. Only then is the clause run again, by a
//! run that notes each such variable and goes on.

use elfin_kernel::{ConstId, Fuel, Head, Shape, Term};
use rustc_hash::FxHashMap;

use super::{Atom, Discipline, ModeCheck, State};
use crate::fault::{Blame, ClauseGoal, ClauseGoals, Flow, Problem};
use crate::finding::Cause;

/// The variables of the outermost clause that were needed before they had a value.
#[derive(Default)]
pub(super) struct Lacks {
    /// Each with whether the text shows it where it is needed, outside all implicit arguments.
    found: Vec<(ClauseGoal, bool)>,
    /// The place in `found` for a quantifier.
    places: FxHashMap<usize, usize>,
    /// Whether a variable of an assumed clause has fallen short too.
    has_others: bool,
}

impl<'a> ModeCheck<'_, 'a> {
    /// The variable of `level` falls short in argument `index` of `atom`. That ends the run, unless
    /// it is one that looks for goals.
    #[cold]
    pub(super) fn fall_short(
        &mut self,
        atom: &Atom<'a>,
        index: usize,
        flow: Flow,
        level: usize,
    ) -> Result<(), Box<Problem<'a>>> {
        let explicit = index.checked_sub(self.job.signature[atom.family].implicit as usize);
        if let Some(mut lacks) = self.lacks.take() {
            self.note_unknowns(&mut lacks, atom.arguments[index], 0, explicit.is_some());
            self.lacks = Some(lacks);
            return Ok(());
        }
        let (variable, state) = self.variables[level];
        let (is_ground, family) = (state >= State::Ground, atom.family);
        Err(Box::new(Problem::IllModed { variable, is_ground, flow, family, explicit }))
    }

    /// Notes each variable of `term`, which is under `local` binders, that has no value.
    fn note_unknowns(&self, lacks: &mut Lacks, term: Term<'a>, local: u32, is_written: bool) {
        if term.loose() <= local || !self.job.fuel.tick() {
            return;
        }
        match self.expand(term).shape() {
            Shape::Lam(_, body) => self.note_unknowns(lacks, body, local + 1, is_written),
            Shape::Root(head, arguments) => {
                let mut implicit = 0;
                match head {
                    Head::Bound(index) => {
                        let level = self.existential(index, local);
                        let unknown = level.filter(|&it| self.variables[it].1 < State::Ground);
                        unknown.into_iter().for_each(|it| self.note(lacks, it, is_written));
                    }
                    Head::Const(id) => {
                        implicit = self.job.signature.get(id).map_or(0, |it| it.implicit as usize);
                    }
                    _ => {}
                }
                for (position, &argument) in arguments.iter().enumerate() {
                    self.note_unknowns(lacks, argument, local, is_written && position >= implicit);
                }
            }
            Shape::Type | Shape::Pi(..) => {}
        }
    }

    /// Keeps the first place where the variable of `level` is needed, or the first that shows it.
    fn note(&self, lacks: &mut Lacks, level: usize, is_written: bool) {
        let outermost = &self.variables[..self.premise.unwrap_or(self.variables.len())];
        if level >= outermost.len() {
            lacks.has_others = true;
            return;
        }
        let place = *lacks.places.entry(level).or_insert(lacks.found.len());
        if lacks.found.get(place).is_some_and(|it| it.1 || !is_written) {
            return;
        }
        self.job.fuel.spend(outermost.len());
        let given = (0..outermost.len()).filter(|&it| outermost[it].1 >= State::Ground).collect();
        let part = outermost.len();
        let lack = (ClauseGoal { variable: level, part, given }, is_written);
        match lacks.found.get_mut(place) {
            Some(earlier) => *earlier = lack,
            None => lacks.found.push(lack),
        }
    }

    /// Adds the goals of `clause` to the problem that its run has ended in, if it has any.
    #[cold]
    pub(super) fn with_goals(&self, clause: ConstId, (number, problem): Blame<'a>) -> Blame<'a> {
        let is_plain = self.discipline == Discipline::Ground
            && self.replaced.is_none()
            && self.non_numeral.is_none()
            && self.job.signature[clause].definition.is_none();
        if !is_plain || !matches!(*problem, Problem::IllModed { .. }) {
            return (number, problem);
        }
        let found = self.job.aside(|job| ModeCheck::new(job, Discipline::Ground).goals(clause));
        let Ok(Some(goals)) = found else { return (number, problem) };
        if goals.explain_all {
            self.job.remarks.cause.set(Some(Cause::Goals(clause)));
        }
        (number, Box::new(Problem::Unfinished(goals, problem)))
    }

    fn goals(self, clause: ConstId) -> Option<ClauseGoals<'a>> {
        let job = self.job;
        let mut run = Self { lacks: Some(Box::default()), ..self.current_only() };
        // Another problem may end the run, and then a later premise may still bind a variable.
        run.clause(job.signature[clause].classifier).ok()?;
        let Lacks { mut found, has_others, .. } = *run.lacks.take()?;
        let is_unbound = |goal: &ClauseGoal| run.variables[goal.variable].1 < State::Ground;
        // What only implicit arguments show is mostly in the type of a goal, and is found with it.
        if found.iter().any(|it| it.1) {
            found.retain(|it| it.1);
        }
        let explain_all = !has_others && found.iter().all(|it| is_unbound(&it.0));
        let goals: Vec<_> = found.into_iter().map(|it| it.0).filter(is_unbound).collect();
        let (arena, fuel) = (job.arena, &*job.arena.0.alloc(Fuel::new(job.budget)));
        (!goals.is_empty()).then_some(ClauseGoals { goals, explain_all, arena, fuel })
    }
}
