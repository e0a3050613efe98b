//! What `elfin unify` shows of its work, and which flags apply to what.

use serde_json::{Value, json};

use crate::support::run_on;
use crate::unify::{BASE, SEARCHING, answers, printed};

fn shown(flags: &str, problem: &str) -> String {
    printed(flags, &format!("{BASE}{problem}"))
}

fn answer(flags: &str, problem: &str) -> Value {
    answers(flags, &format!("{BASE}{problem}")).remove(0)
}

#[test]
fn both_engines_for_patterns_normalize_and_go_back_to_the_lambda_calculus() {
    let problem = "%unify (([x:i] [y:i] F x) = ([x] [y] f (G y x))) (([u:i] F u) = ([u] f (K u))).";
    for engine in ["pattern", "reference"] {
        let trace = shown(&format!("--engine {engine} --trace"), problem);
        let at = ["Normalize", "Anti-Exp-λ", "Anti-Dec-λ"].map(|rule| trace.find(rule));
        assert!(at[0].is_some() && at.is_sorted(), "{trace}");
    }
}

#[test]
fn both_engines_for_patterns_invert_around_what_is_stuck() {
    let stuck = "%unify {F : i -> i} {G : i -> i} (([x:i] [y:i] F x) = ([x] [y] g x (G (f y))))";
    let endless = "%unify (([x:i] [y:i] U x) = ([x] [y] f (V (f y)))) (([x:i] [y:i] V x) = ([x] [y] f (U (f y)))).";
    for (problem, status) in [
        (format!("{stuck} (F a = g a a) (G = [x] a)."), "solved"),
        (format!("{stuck} (F a = f a)."), "no-solution"),
        (format!("{stuck}."), "postponed"),
        (endless.to_owned(), "postponed"),
    ] {
        let [fast, reference] =
            ["pattern", "reference"].map(|it| answer(&format!("--engine {it} --trace"), &problem));
        for found in [&fast, &reference] {
            assert_eq!(found["status"], status, "{found}");
            assert!(status == "solved" || found["trace"].to_string().contains("V2="), "{found}");
        }
        let values = |found: &Value| found["solutions"].to_string().replace("x2", "x");
        assert_eq!(values(&fast), values(&reference));
    }
}

#[test]
fn a_failure_names_its_rule_and_the_equation_that_failed() {
    for (engine, failure) in [
        ("huet", "SIMPL: the headings differ in a = f a"),
        ("lambda-sigma", "Dec-Fail in 3 = 2 3"),
        ("lambda-se", "App-Fail in 3 = 2 3"),
        ("reference", "Dec-app2 in 3 = 2 3"),
    ] {
        let tree = shown(&format!("--engine {engine} --tree"), "%unify (g a a = g a (f a)).");
        assert!(tree.ends_with(&format!("✗ failure: {failure}\n")), "{tree}");
    }
}

#[test]
fn each_decomposition_has_its_own_rule() {
    let trace = answer("--engine lambda-sigma --trace", "%unify ((k [x] x) = (k [x] x)).");
    let expected = ["P: Dec-App ⟹ λ.1 = λ.1", "P: Dec-λ ⟹ 1 = 1", "P: Dec-App ⟹ ⊤", "P: ✓ success"];
    assert_eq!(trace["trace"].as_array().unwrap()[1..], expected);
}

#[test]
fn a_new_unknown_has_one_name_which_no_constant_has() {
    let problem =
        "H1 : i. %unify {F : i -> i} {G : i -> i} (([x:i] [y:i] F x) = ([x] [y] f (G y))).";
    for engine in SEARCHING.into_iter().chain(["reference"]) {
        let found = answer(&format!("--engine {engine} --trace"), problem);
        let value = found["solutions"][0]["bindings"]["F"].as_str().unwrap();
        let name = value.split([' ', '(']).find(|word| word.starts_with('H')).unwrap();
        let steps = found["trace"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        let (leaves, steps): (Vec<_>, Vec<_>) = steps.partition(|line| line.contains('✓'));
        assert!(name != "H1" && leaves[0].contains(name), "{found}");
        // `copy` makes this one within its unification of patterns, which is a single step.
        assert!(engine == "copy" || steps.concat().contains(name), "{found}");
    }
}

#[test]
fn a_leaf_that_is_dropped_for_its_types_is_no_success() {
    let problem = "v : i -> type. nil : v a. %unify {F : {n:i} v n -> v a} (F a nil = nil).";
    for engine in SEARCHING {
        for flag in ["--tree", "--trace", "--tree=dot"] {
            let text = shown(&format!("--engine {engine} {flag}"), problem);
            assert_eq!(
                [text.matches('✓').count(), text.matches("✗ dropped").count()],
                [1, 1],
                "{text}"
            );
            assert!(text.matches("peripheries").count() <= 1);
        }
    }
}

#[test]
fn without_eta_an_unknown_keeps_the_arguments_that_it_has() {
    for engine in &SEARCHING[..3] {
        let flags = format!("--beta --engine {engine}");
        let found = answer(&flags, "%unify {G : i -> i -> i} (k (G a) = k [y] G a y).");
        assert_eq!(found["solutions"][0]["constraints"], json!(["G a = [x] G a x"]));
        let found = answer(&flags, "%unify {F : i -> i} {X : i} (X = k F).");
        assert!(!found["solutions"].to_string().contains("[x"), "{found}");
    }
}

#[test]
fn the_rigid_occurs_check_is_shown() {
    for engine in &SEARCHING[..3] {
        let found = answer(&format!("--engine {engine} --trace"), "%unify (X = g a X).");
        assert_eq!(found["status"], "no-solution");
        assert!(
            found["trace"][1]
                .as_str()
                .unwrap()
                .starts_with("P: ✗ failure: rigid occurs check in X = ")
        );
    }
}

#[test]
fn a_nominal_trace_is_cut_short_where_trees_are_exponential() {
    let tower: String = (0..40).map(|i| format!("(X{} = g X{i} X{i}) ", i + 1)).collect();
    let found = answers("--trace", &format!("%nominal {tower}.")).remove(0);
    assert_eq!(found["status"], "solved");
    assert_eq!(found["trace"].as_array().unwrap().last().unwrap(), "… and so on");
}

#[test]
fn a_flag_that_does_not_apply_is_named_or_refused() {
    let (lf, nominal) = (format!("{BASE}%unify (a = a).\n"), "%nominal (X = k).\n");
    let direct = "%lambda-se (A · nil) |- (1 = 1).\n";
    let (mixed, domain) = (format!("{lf}{nominal}"), "%use equality/integers. %unify (X = 1).");
    for (flags, text, code, named) in [
        ("--max-nodes 5", &*lf, 0, "--max-nodes"),
        ("--limit 2 --format json", &lf, 0, "--limit"),
        ("--engine huet", nominal, 0, "--engine huet"),
        ("--engine huet --beta", nominal, 0, "--beta"),
        ("--engine huet --tree=dot", nominal, 0, "--tree=dot"),
        ("--engine copy --program", &mixed, 0, "--program"),
        ("--engine copy", direct, 0, "--engine copy"),
        ("--translate", &mixed, 0, "--translate"),
        ("--translate", domain, 0, "--translate"),
        ("--translate", nominal, 2, "--translate"),
        ("--rewrites", &lf, 2, "--rewrites"),
        ("--rewrites --engine huet", &lf, 2, "--rewrites"),
        ("--rewrites --translate", &lf, 2, "--rewrites"),
    ] {
        let run = run_on(&format!("unify {flags}"), text).exits(code);
        assert!(run.stderr.contains(&format!("`{named}` does not apply to ")), "{flags}: {run:?}");
    }
    for (flags, text) in [
        ("--tree", nominal),
        ("--tree --beta --limit 1 --max-nodes 9 --rewrites", direct),
        ("--engine reference --rewrites", &lf),
        ("--trace", &mixed),
    ] {
        assert_eq!(run_on(&format!("unify {flags}"), text).exits(0).stderr, "");
    }
}
