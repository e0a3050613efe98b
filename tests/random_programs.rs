//! Random first-order programs have the answers that a naive interpreter finds.
//!
//! The interpreter has no index, no trail and no table, and is the definition of the search.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Folder, Run, run_on};

const PROGRAMS: usize = 40;
const FAMILIES: usize = 3;
const VARIABLES: usize = 3;
const CONSTANTS: [&str; 3] = ["a", "b", "c"];
/// The bound of each query.
const TRIES: usize = 50;

#[derive(Clone, Debug)]
enum Term {
    Variable(usize),
    Constant(usize),
    Pair(Box<[Term; 2]>),
}

/// A family and its arguments.
type Atom = (usize, [Term; 2]);
/// A head and its premises.
type Clause = (Atom, Vec<Atom>);
/// The value of each variable.
type State = Vec<Option<Term>>;

fn clauses(depth: u32) -> impl Strategy<Value = Vec<Clause>> {
    let constant = (0..CONSTANTS.len()).prop_map(Term::Constant);
    let term = prop_oneof![(0..VARIABLES).prop_map(Term::Variable), constant]
        .prop_recursive(depth, 4, 2, |it| [it.clone(), it].prop_map(|it| Term::Pair(it.into())))
        .boxed();
    let atom = (0..FAMILIES, [term.clone(), term]);
    vec((atom.clone(), vec(atom, 0..3)), 8..36)
}

impl Term {
    fn text(&self) -> String {
        match self {
            Self::Variable(number) => format!("X{number}"),
            Self::Constant(number) => CONSTANTS[*number].into(),
            Self::Pair(parts) => format!("(pair {} {})", parts[0].text(), parts[1].text()),
        }
    }

    fn map(&self, variable: &impl Fn(usize) -> Self) -> Self {
        match self {
            Self::Variable(number) => variable(*number),
            Self::Constant(_) => self.clone(),
            Self::Pair(parts) => Self::Pair(parts.each_ref().map(|it| it.map(variable)).into()),
        }
    }

    fn under(&self, state: &State) -> Self {
        self.map(&|it| state[it].as_ref().map_or(Self::Variable(it), |value| value.under(state)))
    }

    fn mentions(&self, variable: usize) -> bool {
        match self {
            Self::Variable(number) => *number == variable,
            Self::Constant(_) => false,
            Self::Pair(parts) => parts.iter().any(|part| part.mentions(variable)),
        }
    }
}

fn unify(left: &[Term; 2], right: &[Term; 2], state: &mut State) -> bool {
    left.iter().zip(right).all(|(left, right)| match (left.under(state), right.under(state)) {
        (Term::Variable(x), Term::Variable(y)) if x == y => true,
        (Term::Variable(x), other) | (other, Term::Variable(x)) => {
            !other.mentions(x) && state[x].replace(other).is_none()
        }
        (Term::Constant(a), Term::Constant(b)) => a == b,
        (Term::Pair(left), Term::Pair(right)) => unify(&left, &right, state),
        _ => false,
    })
}

/// Each state with the names of the clauses in its proof, in the order in which they are written.
type Solutions<'p> = Box<dyn Iterator<Item = (State, String)> + 'p>;

fn solve(program: &[Clause], deterministic: usize, goal: Atom, state: State) -> Solutions<'_> {
    let most = if goal.0 == deterministic { 1 } else { usize::MAX };
    let solutions = program.iter().enumerate().flat_map(move |(number, (head, premises))| {
        let (first, mut state) = (state.len(), state.clone());
        state.resize(first + VARIABLES, None);
        let rename = |(family, args): &Atom| {
            (*family, args.each_ref().map(|arg| arg.map(&|it| Term::Variable(first + it))))
        };
        let applies = head.0 == goal.0 && unify(&rename(head).1, &goal.1, &mut state);
        let start: Solutions<'_> = Box::new(applies.then_some((state, String::new())).into_iter());
        let all = premises.iter().map(rename).fold(start, |before, premise| {
            Box::new(before.flat_map(move |(state, earlier)| {
                solve(program, deterministic, premise.clone(), state)
                    .map(move |(state, proof)| (state, format!(" {proof}{earlier}")))
            }))
        });
        all.map(move |(state, proofs)| (state, format!("c{number}{proofs}")))
    });
    Box::new(solutions.take(most))
}

fn source(program: &[Clause]) -> String {
    let mut text = "i : type. a : i. b : i. c : i. pair : i -> i -> i.\n".to_owned();
    text.extend((0..FAMILIES).map(|family| format!("p{family} : i -> i -> type.\n")));
    for (number, (head, premises)) in program.iter().enumerate() {
        let atom = |(family, [x, y]): &Atom| format!("p{family} {} {}", x.text(), y.text());
        let atoms: Vec<_> = [head].into_iter().chain(premises).map(atom).collect();
        text += &format!("c{number} : {}.\n", atoms.join(" <- "));
    }
    text
}

/// The answers that elfin gives to `directives`, without brackets.
fn answers(program: &[Clause], directives: &str) -> Vec<String> {
    let run = run_on("check --answers --format json", source(program) + directives);
    assert_eq!(run.code, 0, "{program:?}\n{directives}\n{}", run.stdout);
    let records = run.records("answer");
    records.iter().map(|it| it["text"].as_str().unwrap().replace(['(', ')'], "")).collect()
}

fn samples(depth: u32) -> impl Iterator<Item = Vec<Clause>> {
    let mut runner = TestRunner::deterministic();
    (0..PROGRAMS).map(move |_| clauses(depth).new_tree(&mut runner).unwrap().current())
}

#[test]
fn depth_first_search_finds_the_same_proofs_in_the_same_order() {
    let mut compared = 0;
    for (mut program, deterministic) in samples(2).zip((0..=FAMILIES).cycle()) {
        // Without recursion, every search ends.
        program.iter_mut().for_each(|(head, premises)| premises.retain(|it| it.0 < head.0));
        let mut directives = match deterministic {
            FAMILIES => String::new(),
            family => format!("%deterministic p{family}.\n"),
        };
        let mut expected = Vec::new();
        for family in 0..FAMILIES {
            let goal = (family, [0, 1].map(Term::Variable));
            let found = solve(&program, deterministic, goal, vec![None; 2]).take(TRIES);
            let proofs: Vec<_> = found.map(|(_, proof)| format!("D = {proof}")).collect();
            directives += &format!("%query {} {TRIES} D : p{family} _ _.\n", proofs.len());
            expected.extend(proofs);
        }
        assert_eq!(answers(&program, &directives), expected, "{program:?}");
        compared += expected.len();
    }
    assert!(compared > 10 * PROGRAMS, "{compared}");
}

#[test]
fn a_trace_changes_no_answer_and_ends_each_goal_that_it_starts() {
    let mut steps = 0;
    for (program, family) in samples(0).zip((0..FAMILIES).cycle()).take(20) {
        let tabled = String::from_iter((0..FAMILIES).map(|it| format!("%tabled p{it}.\n")));
        let folder = Folder::new().with("example.elf", source(&program) + &tabled);
        let query = |flag| -> Run {
            let mut command = folder.command(&format!("query --tabled --format json {flag}"));
            command.args(["example.elf", &format!("p{family} X Y")]).output().unwrap().into()
        };
        let (plain, traced) = (query(""), query("--trace"));
        assert_eq!(
            (plain.code, plain.records("solution")),
            (traced.code, traced.records("solution"))
        );
        let mut open = BTreeSet::new();
        for step in traced.records("trace") {
            let goal = step["goal"].as_u64().unwrap();
            match step["event"].as_str().unwrap() {
                "goal" | "resumed" => assert!(open.insert(goal), "{program:?}"),
                "solved" | "failed" => drop(open.remove(&goal)),
                _ => {}
            }
            steps += 1;
        }
        assert!(open.is_empty(), "{open:?} in {program:?}");
    }
    assert!(steps > 200, "{steps}");
}

/// The ground atoms that follow from a program without pairs, bottom up.
fn consequences(program: &[Clause]) -> BTreeSet<(usize, [String; 2])> {
    let (mut known, base) = (BTreeSet::new(), CONSTANTS.len());
    loop {
        let before = known.len();
        for (head, premises) in program {
            for choice in 0..base.pow(VARIABLES as u32) {
                let value = |variable| Term::Constant(choice / base.pow(variable as u32) % base);
                let ground = |(family, args): &Atom| {
                    (*family, args.each_ref().map(|arg| arg.map(&value).text()))
                };
                if premises.iter().all(|premise| known.contains(&ground(premise))) {
                    known.insert(ground(head));
                }
            }
        }
        if known.len() == before {
            return known;
        }
    }
}

#[test]
fn tabled_search_finds_every_consequence_once() {
    for program in samples(0) {
        let mut directives = "k : i -> type. - : k a. - : k b. - : k c.
            all : i -> i -> i -> type. %tabled all.\n"
            .to_owned();
        for (family, name) in CONSTANTS.iter().enumerate() {
            directives += &format!("%tabled p{family}.\n");
            directives += &format!("- : all {name} X Y <- p{family} X Y <- k X <- k Y.\n");
        }
        let mut found = answers(&program, &format!("{directives} %querytabled * * all F X Y."));
        found.sort();
        let text = |(family, [x, y]): (usize, [String; 2])| {
            format!("F = {}\nX = {x}\nY = {y}", CONSTANTS[family])
        };
        let expected: Vec<String> = consequences(&program).into_iter().map(text).collect();
        assert_eq!(found, expected, "{program:?}");
    }
}
