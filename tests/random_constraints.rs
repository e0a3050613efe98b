//! Random constraints have as many solutions as trying every value finds.
//!
//! Each query mixes constraints on three unknowns with goals that list their values, in any order.
//! A solver that fails too early loses a solution, and one that forgets a constraint gains one.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::domains::with;
use crate::support::check;

const QUERIES: usize = 80;
const UNKNOWNS: [&str; 3] = ["X", "Y", "Z"];

/// A domain, with a meaning for its notation in `V`.
struct Model<V: 'static> {
    domain: &'static str,
    carrier: &'static str,
    values: Vec<(&'static str, V)>,
    operators: &'static [(&'static str, Operation<V, V>)],
    relations: &'static [(&'static str, Operation<V, bool>)],
}

type Operation<V, R> = fn(V, V) -> R;

/// Each number is a place in a list of the model, modulo its length.
#[derive(Clone, Debug)]
enum Expression {
    Unknown(usize),
    Value(usize),
    Apply(usize, Box<[Expression; 2]>),
}

#[derive(Clone, Debug)]
enum Premise {
    Pick(&'static str),
    Relate(usize, [Expression; 2]),
}

fn at<T>(list: &[T], place: usize) -> &T {
    &list[place % list.len()]
}

fn premises() -> impl Strategy<Value = Vec<Premise>> {
    let unknown = select(vec![0, 1, 2]).prop_map(Expression::Unknown);
    let leaf = prop_oneof![unknown, (0..60usize).prop_map(Expression::Value)];
    let expression = leaf.prop_recursive(3, 8, 2, |inner| {
        (0..60usize, [inner.clone(), inner]).prop_map(|(op, it)| Expression::Apply(op, it.into()))
    });
    let relation = (0..60usize, [expression.clone(), expression]);
    let relations = vec(relation.prop_map(|(name, sides)| Premise::Relate(name, sides)), 1..5);
    relations.prop_map(|it| [&it[..], &UNKNOWNS.map(Premise::Pick)].concat()).prop_shuffle()
}

impl<V: Clone> Model<V> {
    /// The text of an expression, and its value where the unknowns have those at `places`.
    fn read(&self, expression: &Expression, places: [usize; 3]) -> (String, V) {
        match expression {
            Expression::Unknown(it) => (UNKNOWNS[*it].into(), self.values[places[*it]].1.clone()),
            Expression::Value(it) => {
                (at(&self.values, *it).0.into(), at(&self.values, *it).1.clone())
            }
            Expression::Apply(operator, operands) => {
                let (name, apply) = at(self.operators, *operator);
                let [left, right] = operands.each_ref().map(|it| self.read(it, places));
                (format!("({} {name} {})", left.0, right.0), apply(left.1, right.1))
            }
        }
    }

    fn judge(&self, premise: &Premise, places: [usize; 3]) -> (String, bool) {
        match premise {
            Premise::Pick(unknown) => (format!(" <- pick {unknown}"), true),
            Premise::Relate(relation, sides) => {
                let (name, holds) = at(self.relations, *relation);
                let [left, right] = sides.each_ref().map(|it| self.read(it, places));
                (format!(" <- {} {name} {}", left.0, right.0), holds(left.1, right.1))
            }
        }
    }

    fn agrees_with_search(&self) {
        let mut text = format!("pick : {} -> type.\n", self.carrier);
        text.extend(self.values.iter().map(|(value, _)| format!("c : pick {value}.\n")));
        let (mut runner, n) = (TestRunner::deterministic(), self.values.len());
        for _ in 0..QUERIES {
            let premises = premises().new_tree(&mut runner).unwrap().current();
            let points = (0..n.pow(3)).map(|it| [it % n, it / n % n, it / n / n]);
            let count = points.filter(|&it| premises.iter().all(|p| self.judge(p, it).1)).count();
            let body: String = premises.iter().map(|it| self.judge(it, [0; 3]).0).collect();
            text += &format!("goal : type. c : goal{body}. %query {count} * goal.\n");
            text.extend((count > 0).then_some("%solve _ : goal.\n"));
        }
        check(with(self.domain, &text)).exits(0);
    }
}

fn numbers(domain: &'static str, carrier: &'static str, relations: usize) -> Model<i64> {
    const RELATIONS: [(&str, Operation<i64, bool>); 4] =
        [("==", |a, b| a == b), (">=", |a, b| a >= b), (">=", |a, b| a >= b), (">", |a, b| a > b)];
    Model {
        domain,
        carrier,
        values: vec![("~2", -2), ("0", 0), ("1", 1), ("3", 3)],
        operators: &[("+", |a, b| a + b), ("-", |a, b| a - b), ("*", |a, b| a * b)],
        relations: &RELATIONS[..relations],
    }
}

#[test]
fn rationals() {
    numbers("inequality/rationals", "rational", 4).agrees_with_search();
}

#[test]
fn integers() {
    numbers("inequality/integers", "integer", 3).agrees_with_search();
}

#[test]
fn booleans() {
    let model = Model::<bool> {
        domain: "equality/booleans",
        carrier: "bool",
        values: vec![("true", true), ("false", false)],
        operators: &[
            ("&", |a, b| a & b),
            ("|", |a, b| a | b),
            ("||", |a, b| a ^ b),
            ("=>", |a, b| !a | b),
            ("<=>", |a, b| a == b),
        ],
        relations: &[("==", |a, b| a == b)],
    };
    model.agrees_with_search();
}

#[test]
fn strings() {
    let values = [r#""""#, r#""a""#, r#""ab""#, r#""ba""#];
    let model = Model::<String> {
        domain: "equality/strings",
        carrier: "string",
        values: values.map(|text| (text, text.replace('"', ""))).into(),
        operators: &[("++", |a, b| a + &b)],
        relations: &[("==", |a, b| a == b)],
    };
    model.agrees_with_search();
}
