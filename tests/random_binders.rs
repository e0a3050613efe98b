//! Under many binders, a hole is not applied to the variables around it. That changes no result.
//!
//! Each random declaration is reconstructed twice: as it is, and with a deep term that reduction
//! discards, which turns the other way on for the whole declaration.

use crate::random_terms::{Generator, SIGNATURE};
use crate::support::run_on;

const DECLARATIONS: usize = 1500;

const NUMBERS: &str = "%use equality/rationals. num : rational -> i. val : i -> rational.\n";
#[rustfmt::skip]
const ARITHMETIC: &[&str] = &[
    "(num _)", "(num (_ + 1))", "(num (val -x))", "(num (2 * _ - val -x))", "(num (_ + _))",
    "(num (val $T + _))", "(num (val $T - val $T))",
];

/// A clause on each line, with a first premise that comes to `eq a a` whatever `discarded` is.
fn development(signature: &str, types: &[String], discarded: &str) -> String {
    let clause = |(number, it)| format!("c{number} : eq (([u:i] a) {discarded}) a -> {it}.\n");
    signature.to_owned() + &types.iter().enumerate().map(clause).collect::<String>()
}

/// The line and the code of each error.
fn errors(text: String) -> Vec<(u64, String)> {
    let found = run_on("check --types-only --format json", text).records("diagnostic");
    let error =
        |it: serde_json::Value| (it["labels"][0]["line"].as_u64().unwrap(), it["code"].to_string());
    found.into_iter().map(error).collect()
}

#[test]
fn deep_binders_elsewhere_change_neither_the_verdict_nor_the_explicit_form() {
    compare(SIGNATURE, Generator::new(&[], &[]));
}

#[test]
fn that_holds_of_equations_in_a_constraint_domain_too() {
    compare(&(SIGNATURE.replace('\n', " ") + NUMBERS), Generator::new(ARITHMETIC, &[]));
}

fn compare(signature: &str, mut generator: Generator) {
    let development = |types: &[String], discarded: &str| development(signature, types, discarded);
    let types: Vec<_> = (0..DECLARATIONS).map(|it| generator.phrase('A', 1 + it % 5)).collect();
    let deep = format!("({} a)", "lam [v] ".repeat(40));

    let refused = errors(development(&types, "a"));
    assert_eq!(refused, errors(development(&types, &deep)));
    let passes = |it: &(String, u64)| refused.iter().all(|error| error.0 != it.1);
    let passed: Vec<_> = types.into_iter().zip(2..).filter(passes).map(|it| it.0).collect();
    assert!(passed.len() > DECLARATIONS / 3 && refused.len() > DECLARATIONS / 20);

    let explicit = |discarded| run_on("elaborate", development(&passed, discarded)).exits(0).stdout;
    for (shallow, deep) in explicit("a").split(".\n").zip(explicit(&deep).split(".\n")) {
        assert_eq!(shallow, deep);
    }
}
