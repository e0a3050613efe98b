//! Coverage of random first-order relations, against the enumeration of their ground inputs.
//!
//! Each relation takes some terms and a derivation of a *guard* on them, which is given by random
//! facts. So a case may be impossible for a clash, for the occurs check or for an empty type.

use std::collections::HashMap;
use std::fmt::Write;

use fastrand::Rng;

use super::suggested_clauses;
use crate::support::run_on;

const SORTS: [&str; 5] = ["none", "bit", "nat", "pair", "tree"];

/// A name, the sort that it makes, and those of its arguments.
const CONSTRUCTORS: [(&str, usize, &[usize]); 8] = [
    ("lo", 1, &[]),
    ("hi", 1, &[]),
    ("z", 2, &[]),
    ("s", 2, &[2]),
    ("two", 3, &[1, 1]),
    ("never", 3, &[0]),
    ("leaf", 4, &[]),
    ("node", 4, &[1, 4]),
];

/// The depth of patterns. Ground terms go deeper, so that they can differ below any pattern.
const PATTERN_DEPTH: usize = 2;
const GROUND_DEPTH: usize = PATTERN_DEPTH + 1;
const RELATIONS: usize = 400;

#[derive(Clone, PartialEq)]
enum Term {
    Variable(String),
    Constructor(&'static str, Vec<Term>),
}

impl Term {
    fn random(rng: &mut Rng, sort: usize, depth: usize, names: usize) -> Self {
        let choices: Vec<_> = CONSTRUCTORS.iter().filter(|it| it.1 == sort).collect();
        match rng.choice(choices).filter(|_| depth > 0 && rng.usize(..3) > 0) {
            None => Self::Variable(format!("X{sort}v{}", rng.usize(..names))),
            Some(&(name, _, sorts)) => {
                let args = sorts.iter().map(|&sort| Self::random(rng, sort, depth - 1, names));
                Self::Constructor(name, args.collect())
            }
        }
    }

    fn matches<'t>(&'t self, ground: &'t Self, values: &mut HashMap<&'t str, &'t Self>) -> bool {
        match (self, ground) {
            (Self::Variable(name), _) => *values.entry(name).or_insert(ground) == ground,
            (Self::Constructor(name, args), Self::Constructor(other, others)) => {
                name == other && args.iter().zip(others).all(|(l, r)| l.matches(r, values))
            }
            (Self::Constructor(..), Self::Variable(_)) => unreachable!("a ground term"),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Variable(name) => name.clone(),
            Self::Constructor(name, args) => format!("({name} {})", text(args)),
        }
    }
}

fn text(terms: &[Term]) -> String {
    terms.iter().map(Term::text).collect::<Vec<_>>().join(" ")
}

/// All tuples of ground terms of `sorts`, in which no more than `depth` constructors take arguments
/// on the way to any leaf.
fn ground(sorts: &[usize], depth: usize) -> Vec<Vec<Term>> {
    let Some((&last, others)) = sorts.split_last() else { return vec![Vec::new()] };
    let fits = CONSTRUCTORS.iter().filter(|it| it.1 == last && (depth > 0 || it.2.is_empty()));
    let terms: Vec<_> = fits
        .flat_map(|&(name, _, sorts)| {
            let tuples = ground(sorts, depth.saturating_sub(1));
            tuples.into_iter().map(move |args| Term::Constructor(name, args))
        })
        .collect();
    let extended = |tuple: Vec<Term>| {
        terms.iter().map(move |it| [&tuple[..], std::slice::from_ref(it)].concat())
    };
    ground(others, depth).into_iter().flat_map(extended).collect()
}

struct Relation {
    sorts: Vec<usize>,
    facts: Vec<Vec<Term>>,
    clauses: Vec<Vec<Term>>,
    /// Whether each variable occurs once in a clause, as good as certainly.
    is_linear: bool,
}

impl Relation {
    fn random(rng: &mut Rng) -> Self {
        let sorts: Vec<_> = (0..rng.usize(1..=3)).map(|_| rng.usize(1..SORTS.len())).collect();
        let is_linear = rng.bool();
        let mut rows = |count: std::ops::Range<usize>, names| {
            let count = rng.usize(count);
            let mut term = |&sort: &usize| Term::random(rng, sort, PATTERN_DEPTH, names);
            (0..count).map(|_| sorts.iter().map(&mut term).collect()).collect()
        };
        let (facts, clauses) = (rows(1..4, 2), rows(0..9, if is_linear { usize::MAX } else { 2 }));
        Self { sorts, facts, clauses, is_linear }
    }

    fn is_covered(&self) -> bool {
        let any_matches = |rows: &[Vec<Term>], input: &[Term]| {
            rows.iter().any(|row| {
                let mut values = HashMap::new();
                row.iter().zip(input).all(|(pattern, term)| pattern.matches(term, &mut values))
            })
        };
        let inputs = ground(&self.sorts, GROUND_DEPTH);
        inputs.iter().all(|it| !any_matches(&self.facts, it) || any_matches(&self.clauses, it))
    }

    /// All of it on one line, with `added` after its clauses.
    fn line(&self, number: usize, added: &str) -> String {
        let (guard, name) = (format!("guard{number}"), format!("f{number}"));
        let each = |part: &dyn Fn(usize, &str) -> String| -> String {
            self.sorts.iter().enumerate().map(|(at, &sort)| part(at, SORTS[sort])).collect()
        };
        let binders = each(&|at, sort| format!("{{x{at}:{sort}}} "));
        let variables = each(&|at, _| format!("x{at} "));
        let mut line = format!("{guard} : {binders}type. ");
        for (count, fact) in self.facts.iter().enumerate() {
            write!(line, "{guard}/{count} : {guard} {}. ", text(fact)).unwrap();
        }
        write!(line, "{name} : {binders}{guard} {variables}-> type. ").unwrap();
        for clause in &self.clauses {
            write!(line, "- : {name} {} _. ", text(clause)).unwrap();
        }
        let (blanks, modes) = (each(&|_, _| "_ ".into()), each(&|at, _| format!("+X{at} ")));
        format!("{line}{added} %worlds () ({name} {blanks}_). %covers {name} {modes}+D.\n")
    }
}

/// The clauses that elfin asks for, for each relation that it does not find covered.
fn missing(relations: &[Relation], added: &HashMap<usize, String>) -> HashMap<usize, Vec<String>> {
    let mut text: String = SORTS.iter().map(|sort| format!("{sort} : type. ")).collect();
    for (name, sort, args) in CONSTRUCTORS {
        let args: String = args.iter().map(|&arg| format!("{} -> ", SORTS[arg])).collect();
        write!(text, "{name} : {args}{}. ", SORTS[sort]).unwrap();
    }
    text.push('\n');
    for (number, relation) in relations.iter().enumerate() {
        text += &relation.line(number, added.get(&number).map_or("", String::as_str));
    }
    let diagnostics = run_on("check --format json", text).records("diagnostic");
    let entry = |diagnostic: &serde_json::Value| {
        assert_eq!(diagnostic["code"], "missing-case", "{diagnostic}");
        let line = diagnostic["labels"][0]["line"].as_u64().unwrap() as usize;
        (line - 2, suggested_clauses(diagnostic))
    };
    diagnostics.iter().map(entry).collect()
}

fn relations(seed: u64) -> Vec<Relation> {
    let mut rng = Rng::with_seed(seed);
    (0..RELATIONS).map(|_| Relation::random(&mut rng)).collect()
}

#[test]
fn what_is_called_covered_is_covered_and_linear_clauses_get_the_true_verdict() {
    let relations = relations(1);
    let missing = missing(&relations, &HashMap::new());
    assert!((RELATIONS / 5..RELATIONS * 4 / 5).contains(&missing.len()), "{}", missing.len());
    for (number, relation) in relations.iter().enumerate() {
        let is_accepted = !missing.contains_key(&number);
        if is_accepted || relation.is_linear {
            assert_eq!(is_accepted, relation.is_covered(), "{}", relation.line(number, ""));
        }
    }
}

#[test]
fn pasting_the_missing_cases_leaves_none() {
    let relations = relations(2);
    let mut before = missing(&relations, &HashMap::new());
    // A longer list is cut short.
    before.retain(|_, clauses| clauses.len() < 20);
    assert!(before.len() > RELATIONS / 5);
    let added = before.iter().map(|(&number, clauses)| (number, clauses.join(" "))).collect();
    for number in missing(&relations, &added).into_keys() {
        assert!(
            !before.contains_key(&number),
            "{}",
            relations[number].line(number, &added[&number])
        );
    }
}
