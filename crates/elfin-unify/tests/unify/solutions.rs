//! What the simplifier answers, held against the kernel and against known solutions.

use std::cell::Cell;
use std::ops::Range;

use bumpalo::Bump;
use elfin_kernel::{
    Arena, Binder, Budget, Closure, Conversion, Fuel, Head, Hole, Shape, Subst, Term,
};
use elfin_unify::{AnnotatedSignature, Context, Origin, Solver};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::problems::Kind::{self, Function, Object, Unknown};
use crate::problems::{Maker, Name, choices, seeded};

const UNKNOWNS: [Kind; 3] =
    [Unknown(&[Object, Object]), Unknown(&[Function, Object]), Unknown(&[Object])];
const VARIABLES: [Kind; 4] = [Object, Function, Object, Object];

/// Equations under binders for the unknowns and then the variables.
struct Problem<'a> {
    maker: Maker<'a>,
    signature: &'a AnnotatedSignature<'a>,
    fuel: &'a Fuel,
    equations: Vec<[Term<'a>; 2]>,
}

/// A solver that has taken the equations, and the terms that stand for the unknowns in it.
struct Attempt<'a> {
    solver: Solver<'a>,
    unknowns: &'a [Term<'a>],
    params: &'a [Term<'a>],
    possible: bool,
}

impl<'a> Problem<'a> {
    fn env(&self, unknowns: &'a [Term<'a>], params: &'a [Term<'a>]) -> Subst<'a> {
        let arena = self.maker.arena;
        Subst::ID.extend(arena, unknowns.into()).extend(arena, params.into())
    }

    fn attempt(&self, equations: impl IntoIterator<Item = [Term<'a>; 2]>) -> Attempt<'a> {
        self.attempt_by(Solver::new(self.signature, self.maker.arena, self.fuel), equations)
    }

    fn attempt_by(
        &self,
        mut solver: Solver<'a>,
        equations: impl IntoIterator<Item = [Term<'a>; 2]>,
    ) -> Attempt<'a> {
        let arena = self.maker.arena;
        let classifier = |kind| Closure::from(self.maker.classifier(kind));
        let hole =
            |kind| solver.fresh_hole(Binder::ANONYMOUS, classifier(kind), Context::default());
        let unknowns = arena.copy(&UNKNOWNS.map(hole));
        let param = |kind| solver.fresh_param(Binder::ANONYMOUS, Some(classifier(kind)));
        let params = arena.copy(&VARIABLES.map(param));
        let env = self.env(unknowns, params);
        let possible = equations.into_iter().all(|[left, right]| {
            !solver.unify(left.under(env), right.under(env), Origin(0)).is_impossible()
        });
        assert_eq!(self.fuel.check(), Ok(()));
        Attempt { solver, unknowns, params, possible }
    }

    /// Small closed values for the unknowns.
    fn guesses(&mut self) -> Vec<&'a [Term<'a>]> {
        self.maker.context.clear();
        let values = UNKNOWNS.map(|kind| [0, 0, 0, 1].map(|depth| self.maker.of_kind(kind, depth)));
        let guess = |n: usize| [values[0][n % 4], values[1][n / 4 % 4], values[2][n / 16]];
        (0..64).map(|number| self.maker.arena.copy(&guess(number))).collect()
    }

    /// Whether the kernel finds that `values` solve every equation.
    fn is_solved_by(&self, values: &'a [Term<'a>], params: &'a [Term<'a>]) -> bool {
        let env = self.env(values, params);
        let mut conversion = Conversion::new(self.signature, self.maker.arena, self.fuel);
        self.equations
            .iter()
            .all(|[left, right]| conversion.equal(left.under(env), right.under(env)))
    }
}

impl<'a> Attempt<'a> {
    fn is_solved(&self) -> bool {
        self.possible && self.solver.constraints().next().is_none()
    }

    /// Whether `values` are an instance of what the solver found, its constraints included.
    fn admits(&mut self, values: &[Term<'a>]) -> bool {
        let mark = self.solver.mark();
        let agrees = |(&unknown, &value): (&Term<'a>, &Term<'a>)| {
            !self.solver.unify(unknown.into(), value.into(), Origin(0)).is_impossible()
        };
        let admits =
            self.possible && self.unknowns.iter().zip(values).all(agrees) && self.is_solved();
        self.solver.undo(mark);
        admits
    }
}

/// Runs `property` on generated problems. It says whether the case told it anything, and enough must.
fn for_problems(patterns: bool, property: impl Fn(Problem<'_>) -> bool) {
    for_equations(patterns, 1..3, |maker| [maker.object(1), maker.object(2)], property);
}

/// The same, for `count` equations between a pattern and a rigid term, where V2= has work to do.
fn for_inversions(count: Range<usize>, property: impl Fn(Problem<'_>) -> bool) {
    let unknowns = UNKNOWNS.len();
    for_equations(false, count, |it| [it.pattern(unknowns), it.rigid(unknowns, 1)], property);
}

fn for_equations(
    patterns: bool,
    count: Range<usize>,
    equation: impl for<'a> Fn(&mut Maker<'a>) -> [Term<'a>; 2],
    property: impl Fn(Problem<'_>) -> bool,
) {
    let telling = Cell::new(0);
    let result = TestRunner::new(seeded(1500)).run(&(choices(), count), |(choices, count)| {
        let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
        let context = [&UNKNOWNS[..], &VARIABLES].concat();
        let mut maker = Maker::new(Arena(&bump), choices, &context, patterns);
        let signature = maker.signature();
        let equations = (0..count).map(|_| equation(&mut maker)).collect();
        let problem = Problem { maker, signature: &signature, fuel: &fuel, equations };
        telling.set(telling.get() + u32::from(property(problem)));
        Ok(())
    });
    result.unwrap();
    assert!(telling.get() >= 50, "only {} cases were telling", telling.get());
}

#[test]
fn a_solution_makes_both_sides_equal_under_the_kernel() {
    for_problems(false, |problem| {
        let mut attempt = problem.attempt(problem.equations.clone());
        if !attempt.is_solved() {
            return false;
        }
        let (maker, solver) = (&problem.maker, &mut attempt.solver);
        for hole in (0..solver.hole_count()).map(Hole) {
            if solver.solution(hole).is_none() {
                let open = maker.arena.root(Head::Hole(hole), solver.telescope(hole).params);
                let value = maker.constant(Name::B, &[]);
                assert!(!solver.unify(open.into(), value.into(), Origin(0)).is_impossible());
            }
        }
        let env = problem.env(attempt.unknowns, attempt.params);
        for sides in &problem.equations {
            let [left, right] =
                sides.map(|side| solver.close_over(side.under(env), attempt.params));
            let (mut claim, mut proof) =
                (maker.constant(Name::Eq, &[left, right]), maker.constant(Name::Refl, &[left]));
            for &kind in VARIABLES.iter().rev() {
                claim = maker.pi(maker.classifier(kind), claim);
                proof = maker.arena.lam(Binder::ANONYMOUS, proof);
            }
            maker.check(problem.signature, claim, Some(proof)).unwrap();
        }
        true
    });
}

/// Outside the pattern fragment too: no solution is lost, so "impossible" is never a lie.
#[test]
fn exactly_the_solutions_are_instances_of_the_answer() {
    for patterns in [true, false] {
        for_problems(patterns, |mut problem| {
            let mut attempt = problem.attempt(problem.equations.clone());
            assert!(!patterns || !attempt.possible || attempt.is_solved(), "a pattern got stuck");
            let verdicts = problem.guesses().into_iter().map(|values| {
                let solves = problem.is_solved_by(values, attempt.params);
                assert_eq!(attempt.admits(values), solves);
                solves
            });
            verdicts.filter(|&solves| solves).count() > 0
        });
    }
}

#[test]
fn a_pattern_problem_built_from_a_solution_gets_one_as_general() {
    for_problems(true, |mut problem| {
        let terms: Vec<_> = (0..3).map(|_| problem.maker.object(3)).collect();
        problem.maker.context.clear();
        let known = UNKNOWNS.map(|kind| problem.maker.of_kind(kind, 2));
        let mut attempt = problem.attempt([]);
        // Each side of an equation is one term, with some of the unknowns given away.
        for term in terms {
            let [left, right] = [0, 1].map(|_| {
                let mask = problem.maker.choose(8);
                let value =
                    |n: usize| if mask >> n & 1 == 1 { known[n] } else { attempt.unknowns[n] };
                term.under(problem.env(problem.maker.arena.terms(3, value), attempt.params))
            });
            assert!(!attempt.solver.unify(left, right, Origin(0)).is_impossible());
        }
        assert!(attempt.is_solved() && attempt.admits(&known));
        (0..3).any(|hole| attempt.solver.solution(Hole(hole)).is_some())
    });
}

#[test]
fn the_order_of_the_equations_does_not_matter() {
    for patterns in [true, false] {
        for_problems(patterns, |mut problem| {
            let mut forward = problem.attempt(problem.equations.clone());
            let turned = problem.equations.iter().rev().map(|&[left, right]| [right, left]);
            let mut backward = problem.attempt(turned);
            assert!(!patterns || forward.is_solved() == backward.is_solved());
            for values in problem.guesses() {
                assert_eq!(forward.admits(values), backward.admits(values));
            }
            forward.possible && problem.equations.len() > 1
        });
    }
}

#[test]
fn a_pattern_takes_the_head_of_a_rigid_term_that_does_not_mention_it() {
    for_inversions(1..2, |problem| {
        let [flex, rigid] = problem.equations[0];
        let blank = problem.attempt([]);
        let env = problem.env(blank.unknowns, blank.params);
        let [own, others] = [flex, rigid].map(|it| blank.solver.holes_in(&[it.under(env)]).0);
        let attempt = problem.attempt([[flex, rigid]]);
        if !attempt.possible || others.contains(&own[0]) {
            return false;
        }
        let head = |term: Term<'_>| match term.shape() {
            Shape::Root(head, _) => Some(head),
            _ => None,
        };
        let value = attempt.solver.whnf(flex.under(problem.env(attempt.unknowns, attempt.params)));
        assert_eq!(head(value.term), head(rigid));
        !attempt.is_solved()
    });
}

/// With three unknowns, such equations nearly always lead back to one. `attempt` checks the fuel.
#[test]
fn inversions_that_feed_each_other_end() {
    for_inversions(2..4, |problem| {
        let attempt = problem.attempt(problem.equations.clone());
        assert!(attempt.solver.hole_count() < 200, "{} holes", attempt.solver.hole_count());
        attempt.possible && !attempt.is_solved()
    });
}

/// Each equation is made true of known values: the pattern is given the rigid term's own value.
#[test]
fn inverting_around_stuck_terms_keeps_every_solution_and_every_type() {
    for_inversions(1..2, |mut problem| {
        let (arena, [flex, rigid]) = (problem.maker.arena, problem.equations[0]);
        let mut telling = false;
        for guess in problem.guesses().into_iter().step_by(5) {
            let mut oracle = problem.attempt([]);
            let given = rigid.under(problem.env(guess, oracle.params));
            let env = problem.env(oracle.unknowns, oracle.params);
            if oracle.solver.unify(flex.under(env), given, Origin(0)).is_impossible() {
                continue;
            }
            let values = arena.terms(UNKNOWNS.len(), |at| {
                let value = oracle.solver.normalize(oracle.unknowns[at].into());
                if value.has_hole() { guess[at] } else { value }
            });
            let mut attempt = problem.attempt([[flex, rigid]]);
            let (solves, was_stuck) =
                (problem.is_solved_by(values, attempt.params), !attempt.is_solved());
            assert_eq!(attempt.admits(values), solves);
            if !solves {
                continue;
            }
            let solver = &mut attempt.solver;
            for (&unknown, &value) in attempt.unknowns.iter().zip(values) {
                assert!(!solver.unify(unknown.into(), value.into(), Origin(0)).is_impossible());
            }
            for hole in (0..solver.hole_count()).map(Hole) {
                let params = solver.telescope(hole).params;
                let body = solver.close_over(arena.root(Head::Hole(hole), params).into(), params);
                let value = params.iter().fold(body, |it, _| arena.lam(Binder::ANONYMOUS, it));
                let classifier = solver.raised_type(hole);
                problem.maker.check(problem.signature, classifier, Some(value)).unwrap();
            }
            telling |= was_stuck;
        }
        telling
    });
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn undoing_restores_every_hole_and_equation(choices in choices()) {
        let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
        let mut maker = Maker::new(Arena(&bump), choices, &[&UNKNOWNS[..], &VARIABLES].concat(), false);
        let signature = maker.signature();
        let [first, left, right] = [0; 3].map(|_| [maker.object(1), maker.object(2)]);
        let problem = Problem { maker, signature: &signature, fuel: &fuel, equations: vec![first] };
        let Attempt { mut solver, unknowns, params, .. } = problem.attempt([first]);
        let state = |solver: &Solver<'_>| {
            let solved: Vec<_> = (0..solver.hole_count()).map(|it| solver.solution(Hole(it)).is_some()).collect();
            (solved, solver.constraints().count())
        };
        let (before, mark, env) = (state(&solver), solver.mark(), problem.env(unknowns, params));
        for [left, right] in [left, right] {
            let _ = solver.unify(left.under(env), right.under(env), Origin(1));
        }
        solver.undo(mark);
        prop_assert_eq!(state(&solver), before);
    }
}

/// A solver that keeps a trace takes no short way.
#[test]
fn renaming_gives_the_solutions_of_inversion() {
    let unknowns = UNKNOWNS.len();
    for_equations(
        true,
        1..4,
        |it| [it.pattern(unknowns), it.object(0)],
        |problem| {
            let mut tracing = Solver::new(problem.signature, problem.maker.arena, problem.fuel);
            tracing.start_trace();
            let long = problem.attempt_by(tracing, problem.equations.clone());
            let short = problem.attempt(problem.equations.clone());
            let solutions = |it: &Attempt<'_>| -> Vec<_> {
                (0..it.solver.hole_count())
                    .map(|hole| format!("{:?}", it.solver.solution(Hole(hole))))
                    .collect()
            };
            assert_eq!((short.possible, solutions(&short)), (long.possible, solutions(&long)));
            short.is_solved()
        },
    );
}
