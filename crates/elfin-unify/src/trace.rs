//! A record of the rules applied, under their names in the report.

use elfin_kernel::{Binder, Closure, Head, Param, Shape, Subst, Term};

use crate::{Depth, Rule, Solver, Step};

/// A job is traced for this many steps of its fuel. Each line is a normal form of its own, so that
/// a whole trace would be quadratic in the size of the problem.
const TRACED_STEPS: u64 = 200_000;

impl<'a> Solver<'a> {
    /// Starts to record the steps.
    pub fn start_trace(&mut self) {
        self.trace = Some(Vec::new());
    }

    /// Whether steps are being recorded, and none has been left out.
    #[inline(always)]
    pub fn is_tracing(&self) -> bool {
        self.trace.is_some() && self.fuel.used() < TRACED_STEPS
    }

    /// Stops recording, and returns the steps.
    pub fn take_trace(&mut self) -> Vec<Step<'a>> {
        self.trace.take().unwrap_or_default()
    }

    /// Makes every hole unsolved again, so that the steps read as they did when they were taken.
    /// After this the solver is good only for printing.
    pub fn forget_solutions(&mut self) {
        self.holes.iter_mut().for_each(|hole| hole.solution = None);
    }

    #[inline(always)]
    pub(crate) fn note(&mut self, rule: Rule, left: Closure<'a>, right: Closure<'a>) {
        if let Some(left) = self.snapshot(left) {
            self.note_from(rule, left, right);
        }
    }

    /// Notes Normalize, if a solved hole heads a side of an equation that is about to be reduced.
    #[inline(always)]
    pub(crate) fn note_normalization(&mut self, sides: [Closure<'a>; 2]) {
        let is_solved = |side: &Closure<'a>| matches!(side.term.shape(), Shape::Root(Head::Hole(hole), _) if self.solution(hole).is_some());
        if self.trace.is_some() && sides.iter().any(is_solved) {
            self.note(Rule::Normalize, sides[0], sides[1]);
        }
    }

    /// A term as it stands, if steps are being recorded.
    #[inline(always)]
    pub(crate) fn snapshot(&self, closure: Closure<'a>) -> Option<Term<'a>> {
        self.is_tracing().then(|| self.normalize(closure))
    }

    /// A term under `depth` binders as a step can keep it, with a parameter for each local variable.
    /// `None` unless steps are being recorded.
    #[inline(always)]
    pub(crate) fn for_trace(&mut self, closure: Closure<'a>, depth: Depth) -> Option<Closure<'a>> {
        self.is_tracing().then(|| self.without_locals(closure, depth))
    }

    #[cold]
    fn without_locals(&mut self, closure: Closure<'a>, depth: Depth) -> Closure<'a> {
        let (arena, count) = (self.arena, depth.0 as usize);
        // Undoing may have taken some of them away.
        self.traced_locals.retain(|param| (param.0 as usize) < self.params.len());
        while self.traced_locals.len() < count {
            self.traced_locals.push(Param(self.params.len() as u32));
            self.fresh_param(Binder::ANONYMOUS, None);
        }
        let params = arena.terms(count, |level| arena.leaf(Head::Param(self.traced_locals[level])));
        self.close_locals(closure, depth).under(Subst::ID.extend(arena, params.into()))
    }

    #[cold]
    pub(crate) fn note_from(&mut self, rule: Rule, left: Term<'a>, right: Closure<'a>) {
        let right = self.normalize(right);
        self.trace.get_or_insert_default().push(Step { rule, left, right });
    }
}
