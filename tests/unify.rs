//! `elfin unify`, on the papers' examples in `signatures/unification/` and on hard inputs.

use serde_json::{Value, json};

use crate::support::{check, files_below, run_on};

pub const SEARCHING: [&str; 4] = ["huet", "lambda-sigma", "lambda-se", "copy"];

pub const BASE: &str = "i : type. a : i. f : i -> i. g : i -> i -> i. k : (i -> i) -> i.\n";

pub fn example(name: &str) -> String {
    let mut files = files_below("signatures/unification", "elf").into_iter();
    files.find(|(path, _)| path.ends_with(format!("{name}.elf"))).unwrap().1
}

#[track_caller]
pub fn printed(flags: &str, text: &str) -> String {
    run_on(&format!("unify {flags}"), text).exits(0).stdout
}

#[track_caller]
pub fn answers(flags: &str, text: &str) -> Vec<Value> {
    run_on(&format!("unify --format json {flags}"), text).exits(0).records("problem")
}

#[track_caller]
fn answer(flags: &str, problem: &str) -> Value {
    answers(flags, &format!("{BASE}{problem}")).remove(0)
}

macro_rules! examples {
    ($($name:ident: $file:literal, $flags:literal;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(printed($flags, &example($file)));
        }
    )*};
}

examples! {
    patterns_by_the_simplifier: "patterns", "--trace";
    patterns_by_the_reference: "patterns", "--engine reference --trace";
    trees_of_huet: "explicit-substitutions", "--engine huet --tree";
    trees_of_huet_without_eta: "explicit-substitutions", "--engine huet --tree --beta";
    trees_of_lambda_sigma: "explicit-substitutions", "--engine lambda-sigma --tree";
    trees_of_lambda_sigma_without_eta: "explicit-substitutions", "--engine lambda-sigma --tree --beta";
    trees_of_lambda_se: "explicit-substitutions", "--engine lambda-se --tree";
    graphs_of_copy: "explicit-substitutions", "--engine copy --tree=dot";
    logic_programming: "logic-programming", "--engine copy --limit 3";
    dependent_types: "dependent", "--engine huet";
    dependent_types_by_the_simplifier: "dependent", "--format json";
    nominal: "nominal-unification", "";
    nominal_traces: "nominal-unification", "--trace";
    trees_in_the_calculi: "calculi", "--tree";
    translations_of_the_calculi: "calculi", "--translate";
    calculi_by_the_reference: "calculi", "--engine reference --trace";
    precookings: "explicit-substitutions", "--translate";
    harrop_program: "harrop", "--harrop";
    nominal_entailment: "nominal-entailment", "--format json";
}

#[test]
fn the_searching_engines_agree_under_dependent_types() {
    let text = example("dependent");
    let [first, others @ ..] = SEARCHING.map(|it| answers(&format!("--engine {it}"), &text));
    assert!(others.iter().all(|other| *other == first), "{first:?} {others:?}");
}

#[test]
fn definitions_are_seen_through() {
    let problem = "twice = [x] g x x. %abbrev first = [x:i] [y:i] x. %abbrev unary = i -> i.
        %unify {F : unary} {X : i} (first (F a) X = twice a) (F (f a) = g (f a) a).";
    for engine in SEARCHING {
        let solutions = &answer(&format!("--engine {engine}"), problem)["solutions"];
        assert_eq!(*solutions, json!([{"bindings": {"F": "[x:i] g x a"}, "constraints": []}]));
    }
}

#[test]
fn without_eta_terms_are_as_they_were_written() {
    let text = format!(
        "{BASE}%unify (k f = k [x] f x). %unify (g = [x] g x). %unify (k = [h] k h).
        %unify {{F}} (F = f). %unify {{F}} (F = [x] g x). %unify {{F}} (F = [x] g x x)."
    );
    for engine in &SEARCHING[..3] {
        let found = printed(&format!("--beta --engine {engine}"), &text);
        let values: Vec<_> = found.lines().filter_map(|it| it.split(" := ").nth(1)).collect();
        assert_eq!(found.matches("no solution").count(), 3, "{found}");
        assert_eq!(values, ["f", "[x:i] g x", "[x:i] g x x"]);
    }
}

#[test]
fn every_program_is_a_signature() {
    let clashing = "i : type. - : i. - : i. a : i. a : i. x : i. s1 : i -> i. copy-i : i.
        unifier : type. + : i -> i -> i. %infix left 1 +. n : ((i -> i) -> i) -> i.
        %unify {u1 : (((i -> i) -> i) -> i) -> i} (u1 n = a + x).";
    let files = ["patterns", "explicit-substitutions", "logic-programming", "dependent"];
    for text in files.map(example).into_iter().chain([clashing.to_owned()]) {
        let program = printed("--engine copy --program --limit 1", &text);
        assert_eq!(program.matches("/goal : ").count(), text.matches("%unify").count());
        check(program).exits(0);
    }
}

#[test]
fn an_ill_typed_problem_is_located_and_the_others_are_solved() {
    let text = format!("{BASE}%unify {{F : i -> i}}\n  (F = a).\n%unify {{X}} (X = a).");
    for command in ["unify", "unify --engine lambda-se", "check"] {
        let run = run_on(&format!("{command} --format json"), &text).exits(1);
        let label = &run.records("diagnostic")[0]["labels"][0];
        assert_eq!(run.codes(), ["type-mismatch"]);
        assert_eq!([&label["line"], &label["column"]], [3, 8]);
        assert_eq!(run.records("problem").len(), usize::from(command != "check"));
    }
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    let text = format!("{BASE}%unify (a = a).");
    for flags in ["--beta", "--beta --engine copy", "--tree", "--program", "--limit 0"] {
        run_on(&format!("unify {flags}"), &text).exits(2);
    }
    assert!(run_on("unify", BASE).exits(2).stderr.contains("has no `%unify`"));
}

#[test]
fn a_search_that_is_cut_short_says_so_whether_it_is_drawn_or_not() {
    let endless = "%unify {X : i -> i} ((k [v] f (X v)) = (k [y] X (f y))).";
    for engine in SEARCHING {
        let flags = format!("--engine {engine} --max-nodes 30");
        let mut drawn = answer(&format!("{flags} --tree"), endless);
        let tree = drawn.as_object_mut().unwrap().remove("tree").unwrap();
        assert!(tree.as_str().unwrap().contains("… and so on"));
        assert_eq!((&drawn["status"], &drawn["complete"]), (&json!("solved"), &json!(false)));
        assert_eq!(drawn, answer(&flags, endless));
    }
}

#[test]
fn the_simplifier_keeps_functions_shared() {
    const HEIGHT: usize = 60;
    let level = |x, i| format!("({x}{} = [x:i] g ({x}{i} x) ({x}{i} x)) ", i + 1);
    let towers: String = (0..HEIGHT).map(|i| level('X', i) + &level('Y', i)).collect();
    let problem = format!("%unify {towers} (X{HEIGHT} = Y{HEIGHT}).");
    let solved = answer("--max-steps 1000000", &problem);
    assert_eq!(solved["solutions"][0]["bindings"].as_object().unwrap().len(), 2 * HEIGHT + 1);
    assert_eq!(answer("--engine huet --max-nodes 100", &problem)["status"], "gave-up");
}

#[test]
fn deep_problems_are_solved_or_given_up() {
    let nest = |open: &str, leaf| format!("{}{leaf}{}", open.repeat(5000), ")".repeat(5000));
    let terms = format!("%unify {{X}} ({} = {}).", nest("(f ", "X"), nest("(f ", "a"));
    let traced = answer("--trace", &terms);
    assert_eq!(traced["solutions"][0]["bindings"]["X"], "a");
    assert_eq!(traced["trace"].as_array().unwrap().last().unwrap(), "… and so on");

    let binders = nest("(k [x] g y ", "y");
    let binders = format!("%unify {{X}} (([y] g X {binders}) = ([y] g a {binders})).");
    for engine in SEARCHING {
        let flags = format!("--engine {engine} --max-nodes 100");
        assert_eq!(answer(&flags, &terms)["status"], "solved");
        assert_ne!(answer(&flags, &binders)["status"], "no-solution");
    }
}

#[test]
fn a_hole_that_meets_itself_does_not_prune_the_types_of_its_arguments() {
    // `X` may ignore `y` as well as `x`, so `Y` need not be constant.
    let problem = "b : i -> type.
        %unify {Y : i -> i} {X : {x:i} (b (Y x) -> i) -> i}
          (([x:i] [y:b (Y x) -> i] [w:b (Y x)] X x y) = ([x] [y] [w] X a ([u] y w)))
          (([x:i] Y x) = ([x] x)).";
    assert_eq!(answers("", &format!("{BASE}{problem}"))[0]["status"], "postponed");
}

#[test]
fn a_trace_shows_same_variable_against_a_side_that_is_no_pattern() {
    let trace =
        printed("--trace", &format!("{BASE}%unify {{F : i -> i}} (([x:i] F x) = ([x] F a))."));
    assert!(trace.contains("Same-variable: F x = F a"), "{trace}");
}
