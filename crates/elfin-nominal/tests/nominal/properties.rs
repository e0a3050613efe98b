//! The engine against the reference, on seeded random problems.

use elfin_nominal::Solution;

use crate::reference::{self, Answer, Context, entails, identity, simplify};
use crate::sample::Sampler;
use crate::term::{Problem, Status, Term, Unknown};
use crate::{answers, notation};

/// The engine's solution as trees, with no instantiated unknown left in any value.
pub fn expand(solution: &Solution, problem: &Problem) -> Answer {
    let value =
        |unknown: &Unknown| solution.bindings.get(&unknown.name).map(|it| notation::term(it));
    let mut values = identity(&mut problem.clone());
    for term in values.values_mut() {
        solution.bindings.iter().for_each(|_| term.substitute(&value));
        assert!(term.unknowns().into_iter().all(|it| value(it).is_none()), "a cycle: {solution:?}");
    }
    let constraints: String = solution.constraints.iter().map(|it| format!("({it})")).collect();
    Answer { context: context(&constraints), values }
}

fn context(text: &str) -> Context {
    simplify(notation::problem(text).absences).expect("constraints on unknowns")
}

fn fixed(unknown: &Unknown) -> Unknown {
    Unknown { status: Status::Fixed, ..unknown.clone() }
}

/// The value of `unknown` in `answer`, with all unknowns held fixed.
fn fixed_value(answer: &Answer, unknown: &Unknown) -> Option<Term> {
    let mut value = answer.values.get(unknown)?.clone();
    value.substitute(&|unknown| Some(fixed(unknown).into()));
    Some(value)
}

/// Whether `problem` has a solution that asks no more than the context of `answer` gives.
fn holds_in(answer: &Answer, problem: Problem) -> bool {
    let given = answer.context.iter().map(|(atom, absence, it)| (*atom, *absence, fixed(it)));
    let given: Context = given.collect();
    reference::solve(problem).any(|found| entails(&given, &found.context))
}

/// `Γ ⊢ Pr σ`.
fn solves(answer: &Answer, mut problem: Problem) -> bool {
    problem.terms().for_each(|term| term.substitute(&|unknown| fixed_value(answer, unknown)));
    holds_in(answer, problem)
}

/// Whether some `δ` has `Γ' ⊢ Γδ` and `Γ' ⊢ σδ ≈ σ'`, for `general = (Γ, σ)`.
fn is_instance(specific: &Answer, general: &Answer) -> bool {
    let sides =
        |(unknown, value): (_, &Term)| (value.clone(), fixed_value(specific, unknown).unwrap());
    let absences = general.context.iter().cloned();
    let problem = Problem {
        equations: general.values.iter().map(sides).collect(),
        absences: absences
            .map(|(atom, absence, unknown)| (atom, absence, unknown.into()))
            .collect(),
    };
    holds_in(specific, problem)
}

/// Checks the verdict, the solution and its claim to be most general. Returns that solution.
fn compare(text: &str) -> Option<Solution> {
    let (assumed, constraints) = match text.split_once("|-") {
        Some((assumed, constraints)) => (Some(context(assumed)), constraints),
        None => (None, text),
    };
    let problem = notation::problem(constraints);
    let under_assumptions = |mut answer: Answer| {
        answer.context.extend(assumed.iter().flatten().cloned());
        answer
    };
    let mut expected = reference::solve(problem.clone())
        .filter(|answer| assumed.as_ref().is_none_or(|given| entails(given, &answer.context)))
        .map(under_assumptions);
    let Ok(solution) = answers::solve(text) else {
        assert!(expected.next().is_none(), "a solution was missed: {text}");
        return None;
    };
    assert!(assumed.is_none() || solution.constraints.is_empty(), "{text}: {solution:?}");
    let found = under_assumptions(expand(&solution, &problem));
    assert!(solves(&found, problem), "not a solution of {text}: {solution:?}");
    let is_most_general = expected.all(|answer| is_instance(&answer, &found));
    assert_eq!(solution.complete, is_most_general, "{text}: {solution:?}");
    Some(solution)
}

/// Compares `count` samples, among which both verdicts must be common. Returns the solutions.
fn compare_all(
    count: usize,
    mut sampler: Sampler,
    draw: fn(&mut Sampler) -> String,
) -> Vec<Solution> {
    let solutions: Vec<_> = (0..count).filter_map(|_| compare(&draw(&mut sampler))).collect();
    assert!((count / 10..count - count / 10).contains(&solutions.len()), "{}", solutions.len());
    solutions
}

const KINDS: [fn(&mut Sampler) -> String; 3] =
    [Sampler::unification, Sampler::matching, Sampler::entailment];

#[test]
fn without_locality_the_solution_is_the_most_general_one() {
    for draw in KINDS {
        assert!(compare_all(1000, Sampler::new(1), draw).iter().all(|it| it.complete));
    }
}

#[test]
fn with_locality_a_solution_is_found_and_says_whether_it_is_most_general() {
    let solutions = KINDS.map(|draw| compare_all(400, Sampler::with_locality(2), draw)).concat();
    assert!(solutions.iter().any(|it| it.complete) && solutions.iter().any(|it| !it.complete));
}

#[test]
fn the_trace_ends_in_success_just_when_there_is_a_solution() {
    for (draw, locality) in KINDS.into_iter().flat_map(|draw| [(draw, false), (draw, true)]) {
        let mut sampler = if locality { Sampler::with_locality(3) } else { Sampler::new(3) };
        for text in (0..500).map(|_| draw(&mut sampler)) {
            let trace = answers::parse(&text).unwrap().trace(u64::MAX);
            let mark = if answers::solve(&text).is_ok() { "✓" } else { "✗" };
            assert!(trace.last().unwrap().starts_with(mark), "{text}: {trace:#?}");
        }
    }
}
