//! Seeded random `%unify` problems: the kernel accepts each solution, and the engines agree.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::support::check;
use crate::unify::{SEARCHING, answers};

const SIGNATURE: &str = "i : type. a : i. b : i. f : i -> i. g : i -> i -> i. k : (i -> i) -> i.
is : (i -> i -> (i -> i) -> i) -> type.\n";

/// A name, with a letter for each argument: `0` for the type `i`, and `1` for `i -> i`.
type Symbol = (&'static str, &'static str);

const CONSTANTS: [Symbol; 5] = [("a", ""), ("b", ""), ("f", "0"), ("g", "00"), ("k", "1")];
const UNKNOWNS: [Symbol; 5] = [("X", ""), ("F", "0"), ("G", "00"), ("K", "000"), ("M", "10")];

/// Each side of an equation is under these.
const BINDERS: &str = "[u:i] [v:i] [h:i -> i]";

/// A term of type `i` under [`BINDERS`] and `inner` more variables.
fn random_term(rng: &mut Rng, patterns: bool, inner: usize, depth: u32) -> String {
    let mut variables = vec!["u".to_owned(), "v".to_owned()];
    variables.extend((0..inner).map(|level| format!("w{level}")));
    rng.shuffle(&mut variables);
    let (head, arguments) = match rng.usize(..8) {
        0..3 => UNKNOWNS[rng.usize(..5)],
        3 => return variables.remove(0),
        4 => ("h", "0"),
        _ => CONSTANTS[rng.usize(..5)],
    };
    let is_pattern = patterns && head.starts_with(char::is_uppercase);
    if if is_pattern {
        arguments.len() > variables.len()
    } else {
        depth == 0 && !arguments.is_empty()
    } {
        return random_term(rng, patterns, inner, depth);
    }
    let argument = |letter| match (letter, is_pattern) {
        ('0', true) => format!(" {}", variables.remove(0)),
        (_, true) => " h".to_owned(),
        ('0', false) => format!(" ({})", random_term(rng, patterns, inner, depth - 1)),
        (_, false) => format!(" ([w{inner}] {})", random_term(rng, patterns, inner + 1, depth - 1)),
    };
    head.to_owned() + &arguments.chars().map(argument).collect::<String>()
}

fn type_of(arguments: &str) -> String {
    arguments.replace('0', "i -> ").replace('1', "(i -> i) -> ") + "i"
}

/// A term of an answer. A variable is named by its level.
#[derive(Clone)]
struct Term {
    binders: usize,
    head: String,
    args: Vec<Term>,
}

impl Term {
    fn parse(text: &str) -> Self {
        let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(']', " ] ");
        Self::read(&mut spaced.split_whitespace(), Vec::new())
    }

    /// Reads up to the end, or to the next `)` that is not matched.
    fn read<'t>(tokens: &mut impl Iterator<Item = &'t str>, mut bound: Vec<&'t str>) -> Self {
        let (outside, mut parts) = (bound.len(), Vec::new());
        while let Some(token) = tokens.next().filter(|&token| token != ")") {
            if let Some(binder) = token.strip_prefix('[') {
                bound.extend(binder.split(':').next());
                tokens.find(|&token| token == "]");
            } else if token == "(" {
                parts.push(Self::read(tokens, bound.clone()));
            } else {
                let level = bound.iter().rposition(|&name| name == token);
                let head = level.map_or(token.to_owned(), |level| format!("x{level}"));
                parts.push(Self { binders: 0, head, args: Vec::new() });
            }
        }
        Self { binders: bound.len() - outside, head: parts.remove(0).head, args: parts }
    }

    /// The term as text, with what `flexible` makes of each unknown and its arguments.
    fn show(&self, depth: usize, flexible: &mut dyn FnMut(&Self) -> String) -> String {
        let inside = depth + self.binders;
        let binders: String = (depth..inside).map(|level| format!("[x{level}] ")).collect();
        if self.head.starts_with(char::is_uppercase) {
            return binders + &flexible(self);
        }
        let args = self.args.iter().map(|arg| format!(" ({})", arg.show(inside, flexible)));
        format!("{binders}{}{}", self.head, args.collect::<String>())
    }
}

/// The value of each unknown as text. One that is free stands for itself.
fn values(solution: &Value) -> Vec<String> {
    let value = |(name, arguments): Symbol| {
        let each = |form: fn(usize) -> String| (0..arguments.len()).map(form).collect::<String>();
        let own = format!("{}{name}{}", each(|n| format!("[y{n}] ")), each(|n| format!(" y{n}")));
        solution["bindings"][name].as_str().map_or(own, str::to_owned)
    };
    UNKNOWNS.map(value).into()
}

/// The values, once every unknown that is left is constantly `a`, which solves the constraints.
fn grounded(solution: &Value) -> Vec<String> {
    values(solution).iter().map(|text| Term::parse(text).show(0, &mut |_| "a".into())).collect()
}

/// The values for a pattern, but for the names of unknowns and the order of their arguments.
fn up_to_renaming(solution: &Value) -> Vec<String> {
    let mut met = Vec::new();
    let mut flexible = |term: &Term| {
        met.push(term.head.clone());
        let number = met.iter().position(|name| *name == term.head);
        format!("{number:?} {:?}", BTreeSet::from_iter(term.args.iter().map(|arg| &arg.head)))
    };
    values(solution).iter().map(|text| Term::parse(text).show(0, &mut flexible)).collect()
}

fn solutions(answer: &Value) -> &[Value] {
    answer["solutions"].as_array().unwrap()
}

/// The two sides of each problem.
struct Problems(Vec<[String; 2]>);

impl Problems {
    fn random(count: usize, patterns: bool) -> Self {
        let rng = &mut Rng::with_seed(5);
        let problem = |number| {
            [(); 2].map(|()| {
                let mut part = || random_term(rng, patterns, 0, 2);
                // `g` joins two equations in one.
                let body =
                    if number % 3 == 0 { format!("g ({}) ({})", part(), part()) } else { part() };
                format!("({BINDERS} {body})")
            })
        };
        Self((0..count).map(problem).collect())
    }

    /// The answers of `engine`, once `elfin check` has accepted each solution.
    fn solve(&self, engine: &str) -> Vec<Value> {
        let declared = UNKNOWNS.map(|(name, arguments)| format!("{name} : {}", type_of(arguments)));
        let (unknowns, binders) = (declared.join("} {"), declared.join("] ["));
        let pose =
            |[left, right]: &[String; 2]| format!("%unify {{{unknowns}}} ({left} = {right}).\n");
        let text = SIGNATURE.to_owned() + &self.0.iter().map(pose).collect::<String>();
        let answers = answers(&format!("--engine {engine} --limit 12 --max-nodes 60"), &text);
        assert_eq!(answers.len(), self.0.len());

        let mut proofs = SIGNATURE.to_owned();
        for (sides, answer) in self.0.iter().zip(&answers) {
            for solution in solutions(answer) {
                let is_unifier = solution["constraints"][0].is_null();
                for values in
                    is_unifier.then(|| values(solution)).into_iter().chain([grounded(solution)])
                {
                    let values = values.join(") (");
                    let [left, right] = sides
                        .each_ref()
                        .map(|side| format!("is (([{binders}] {side}) ({values}))"));
                    proofs += &format!("%abbrev same : {left} -> {right} = [d] d.\n");
                }
            }
        }
        check(proofs).exits(0);
        answers
    }

    /// Compares the answers that are complete, and counts the problems for which all are, and have
    /// at least `least` solutions.
    fn compare(&self, engines: &[Vec<Value>], least: usize) -> usize {
        let agreed = self.0.iter().enumerate().filter(|&(number, problem)| {
            let complete = engines.iter().map(|it| &it[number]).filter(|it| it["complete"] == true);
            let sets: Vec<BTreeSet<_>> =
                complete.map(|it| solutions(it).iter().map(grounded).collect()).collect();
            assert!(sets.iter().all(|set| *set == sets[0]), "{problem:?}: {sets:?}");
            sets.len() == engines.len() && sets[0].len() >= least
        });
        agreed.count()
    }
}

#[test]
fn the_searching_engines_give_the_same_solutions() {
    let problems = Problems::random(300, false);
    let several = problems.compare(&SEARCHING.map(|engine| problems.solve(engine)), 2);
    assert!(several >= 10, "only {several} problems had several solutions");
}

#[test]
fn on_patterns_every_engine_agrees_with_the_simplifier() {
    let problems = Problems::random(300, true);
    let engines = ["pattern", "reference"].into_iter().chain(SEARCHING);
    let answers: Vec<_> = engines.map(|engine| problems.solve(engine)).collect();
    for ((fast, reference), problem) in answers[0].iter().zip(&answers[1]).zip(&problems.0) {
        let [fast, reference] = [fast, reference].map(|answer| {
            assert_eq!(answer["complete"], true, "{problem:?}");
            Vec::from_iter(solutions(answer).iter().map(up_to_renaming))
        });
        assert_eq!(fast, reference, "{problem:?}");
    }
    let solved = problems.compare(&answers, 1);
    assert!((50..250).contains(&solved), "{solved} problems were solved");
}
