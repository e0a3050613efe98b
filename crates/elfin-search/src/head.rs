//! Unifies a goal with the head of a clause.
//!
//! Most variables of a clause first occur opposite a part of the goal, and simply take that part
//! as their value. Only the others become holes, and only what is left goes to the solver.

use elfin_kernel::{Head, Shape, Subst, Term};
use elfin_unify::{Origin, Solver};

use crate::compile::{Clause, Form, Pattern, arguments};
use crate::index::written_key;
use crate::substitute::Builder;

/// The room that matching works in.
#[derive(Default)]
pub(crate) struct Matcher<'a> {
    values: Vec<Option<Term<'a>>>,
    /// Parts of the head, and the parts of the goal that they must equal.
    equations: Vec<(Term<'a>, Term<'a>)>,
}

impl<'a> Matcher<'a> {
    /// Unifies `atom` with the head of `clause[outer]`, under `params`. Returns `outer`, and then
    /// a value for each quantifier. After `None`, the solver must go back to a mark.
    #[inline]
    pub fn unify(
        &mut self,
        solver: &mut Solver<'a>,
        atom: Term<'a>,
        params: &'a [Term<'a>],
        clause: &Clause<'a>,
        outer: &[Term<'a>],
    ) -> Option<&'a [Term<'a>]> {
        self.equations.clear();
        self.values.clear();
        self.values.extend(outer.iter().copied().map(Some));
        self.values.resize(outer.len() + clause.quantifiers.len(), None);
        if !self.all(solver, clause.patterns, arguments(atom)) {
            return None;
        }
        if solver.signature.theory().is_some() {
            self.values.iter_mut().flatten().for_each(|value| *value = solver.work_out(*value));
        }
        self.make_holes(solver, clause, params);
        let (env, builder) = (self.freeze(solver, 0..self.values.len()), Builder::of(solver));
        for &(pattern, value) in &self.equations {
            // The head goes on the left, so that of two holes the goal's is the one that stays.
            let head = builder.substitute(pattern, env);
            if head != value
                && solver.unify(head.into(), value.into(), Origin::default()).has_failed()
            {
                return None;
            }
        }
        Some(env)
    }

    /// False if some pattern is sure not to match its value.
    fn all(&mut self, solver: &Solver<'a>, patterns: &[Pattern<'a>], values: &[Term<'a>]) -> bool {
        patterns.iter().zip(values).all(|(pattern, &value)| self.one(solver, pattern, value))
    }

    #[inline(always)]
    fn one(&mut self, solver: &Solver<'a>, pattern: &Pattern<'a>, mut value: Term<'a>) -> bool {
        match pattern.form {
            Form::Variable(index) => {
                if let Some(free @ None) = self.values.iter_mut().nth_back(index as usize) {
                    *free = Some(value);
                    return true;
                }
            }
            Form::Constructor(id, patterns) => {
                value = expose(solver, value);
                if let Some(head) = written_key(solver.signature, value) {
                    return head == Head::Const(id) && self.all(solver, patterns, arguments(value));
                }
            }
            Form::General => {}
        }
        self.equations.push((pattern.term, value));
        true
    }

    /// Makes a hole for each variable that matching gave no value.
    #[inline]
    fn make_holes(&mut self, solver: &mut Solver<'a>, clause: &Clause<'a>, params: &'a [Term<'a>]) {
        let first = self.values.len() - clause.quantifiers.len();
        let (mut env, mut in_env) = (Subst::ID, 0);
        for (quantifier, at) in clause.quantifiers.iter().zip(first..) {
            if self.values[at].is_some() || !quantifier.binder.is_dependent() {
                continue;
            }
            if quantifier.domain.loose() > 0 {
                env = env.extend(solver.arena, self.freeze(solver, in_env..at).into());
                in_env = at;
            }
            let classifier = quantifier.domain.under(env);
            self.values[at] = Some(solver.fresh_hole(quantifier.binder, classifier, params.into()));
        }
    }

    /// Some of the values, in the arena. Nothing mentions the proof of a premise, so any term
    /// can keep its place.
    #[inline]
    fn freeze(&self, solver: &Solver<'a>, range: std::ops::Range<usize>) -> &'a [Term<'a>] {
        let values = &self.values[range];
        solver.arena.terms(values.len(), |at| values[at].unwrap_or(Term::TYPE))
    }
}

/// The same term, with no solved hole and no definition at its head.
#[inline]
fn expose<'a>(solver: &Solver<'a>, mut term: Term<'a>) -> Term<'a> {
    let builder = Builder::of(solver);
    loop {
        let next = match term.shape() {
            Shape::Root(Head::Hole(hole), args) => (solver.solution(hole))
                .filter(|_| solver.fuel.tick())
                .map(|solution| builder.substitute(solution, args)),
            _ => builder.unfold(term),
        };
        match next {
            Some(next) => term = next,
            None => return term,
        }
    }
}
