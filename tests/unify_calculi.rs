//! `elfin unify` on problems that are posed in λσ or λs_e.

use serde_json::{Value, json};

use crate::support::{check, run_on};
use crate::unify::{answers, example, printed};

fn solutions(flags: &str, text: &str) -> Vec<Value> {
    answers(flags, text).iter().map(|answer| answer["solutions"].clone()).collect()
}

#[test]
fn example_3_is_imitated_by_4_in_both_calculi_and_translates_as_in_the_paper() {
    let text = example("calculi");
    for engine in ["lambda-se", "lambda-sigma"] {
        assert!(printed(&format!("--engine {engine} --tree"), &text).contains("Exp-App X := 4 H1"));
    }
    let translation = &answers("--translate", &text)[1]["translation"];
    let last = translation.as_array().unwrap().last().unwrap();
    assert_eq!(last, "λσ-normal form ⟹ X[1·5·b[↑^5]·6·a[↑^6]·7·8·↑^10] = 6 1");
}

#[test]
fn example_1_has_the_papers_indices_if_its_constants_are_declared_in_that_order() {
    let translation = &answers("--translate", &example("explicit-substitutions"))[0]["translation"];
    assert_eq!(translation[1], "de Bruijn notation ⟹ λ.X 3 = λ.2 (4 3)");
    assert_eq!(translation[2], "precooking, to λσ ⟹ λ.X[↑] 3 = λ.2 (4 3)");
}

#[test]
fn a_problem_has_the_same_solutions_after_t_or_l() {
    let text = example("calculi")
        + "%lambda-sigma (A · A -> A · nil) |- {X : A} (X[1·2·1·id][↑ ∘ (1·id)] = 2 1).
           %lambda-se (A · A -> A · nil) |- {F : A -> A} ((λ_A.(φ^2_0 F) 1) 1 = 2 1).
           %lambda-se (A · A -> A · nil) |- {X : A} (X = 2 X).";
    let own = solutions("", &text);
    assert_eq!(
        Vec::from_iter(own.iter().map(|it| it.as_array().unwrap().len())),
        [2, 1, 1, 0, 6, 2, 0]
    );
    for engine in ["lambda-se", "lambda-sigma"] {
        let sorted = |all: &[Value]| -> Vec<_> {
            let each = |it: &Value| it.as_array().unwrap().iter().map(Value::to_string).collect();
            all.iter().map::<std::collections::BTreeSet<_>, _>(each).collect()
        };
        assert_eq!(sorted(&solutions(&format!("--engine {engine}"), &text)), sorted(&own));
    }
}

#[test]
fn each_sign_can_be_typed_in_ascii() {
    let signs = "%lambda-sigma (A → A · A · nil) ⊢ {X : A} (λ_A.X[2·↑^1 ∘ ↑] = λ_A.2 3).
        %lambda-se (A · nil) ⊢ {X : A} ((φ^2_1 X) σ^1 1 = 1).";
    let ascii = "%lambda-sigma (A -> A . A . nil) |- {X : A} (\\_A.X[2.^1 o ^] = \\_A.2 3).
        %lambda-se (A.nil) |- %{ a comment }% {X : A} ((phi^2_1 X) sigma^1 1 = 1).";
    assert_eq!(printed("--tree", ascii), printed("--tree", signs));
}

#[test]
fn without_eta_an_index_differs_from_its_expansion() {
    let text = "%lambda-sigma (A -> A · nil) |- (1 = λ_A.2 1).";
    assert_eq!(answers("", text)[0]["status"], "solved");
    assert!(printed("--beta --trace", text).contains("✗ failure: Dec-App-λ in 1 = λ.2 1"));
}

#[test]
fn rewrites_are_shown_by_their_names() {
    let rules = |flags: &str, text: &str| -> Vec<String> {
        let trace = printed(&format!("--rewrites {flags}"), text);
        let rule = |line: &str| Some(line.split_once(" → ")?.0.strip_prefix("  P:   ")?.to_owned());
        trace.lines().filter_map(rule).collect()
    };
    let sigma = "%lambda-sigma (A · nil) |- ((λ_A.1) 1 = 1[(1·id) ∘ id]).";
    assert_eq!(rules("", sigma), ["Beta", "VarCons", "IdR", "VarCons"]);
    let se = "%lambda-se (A · nil) |- ((λ_A.1) 1 = 1).";
    assert_eq!(rules("", se), ["σ-generation", "σ-destruction", "φ-destruction"]);
    let map = "%lambda-sigma (A · A · nil) |- (1[(1·id) ∘ ↑] = 2).";
    assert_eq!(rules("", map), ["Map", "IdL", "VarCons"]);
    assert_eq!(rules("--engine reference", map), ["MapEnv", "IdL", "VarCons"]);
}

#[test]
fn a_flexible_pair_is_left_in_the_calculus() {
    let text = "%lambda-se (A · A · nil) |- {X : A} {Y : A} (X σ^1 2 = φ^2_0 Y).";
    assert_eq!(
        solutions("", text)[0],
        json!([{"bindings": {}, "constraints": ["X σ^1 2 = φ^2_0 Y"]}])
    );
}

#[test]
fn a_faulty_problem_is_located_by_check_too() {
    for (problem, code, at) in [
        ("sigma {X : A} (X = X)", "calculus-syntax", "{"),
        ("sigma (A) |- (1 = 1)", "calculus-syntax", ") |-"),
        ("sigma (A·nil) |- (λ.1 = λ.1)", "calculus-syntax", ".1"),
        ("sigma (A·nil) |- (1 = 0)", "calculus-syntax", "0"),
        ("sigma (A·nil) |- (1 = 1[↑^99999999999])", "calculus-syntax", "9"),
        ("sigma (A·nil) |- (1[1·1] = 1)", "calculus-syntax", "1]"),
        ("sigma (A·nil) |- (id = 1)", "calculus-syntax", "id"),
        ("sigma (A·nil) |- (1 = φ^1_0 1)", "calculus-syntax", "φ"),
        ("se (A·nil) |- (1 = 1[id])", "calculus-syntax", "1[id"),
        ("se (A·nil) |- (1 = 2)", "calculus-type", "2"),
        ("se (A·nil) |- (1 = φ^3_0 1)", "calculus-type", "φ"),
        ("se (A·nil) |- (1 = Y)", "calculus-type", "Y"),
        ("se (A·B·nil) |- (1 = 2)", "calculus-type", "2"),
        ("se (A·A·nil) |- (1 = 2 1)", "calculus-type", "2"),
        ("sigma (A·nil) |- {X : A} (X = X[↑])", "calculus-type", "X["),
    ] {
        let text = format!("%lambda-{problem}.\n%lambda-se (A·nil) |- (1 = 1).");
        let column = text[..text.find(at).unwrap()].chars().count() + 1;
        for command in ["check", "unify"] {
            let run = run_on(&format!("{command} --format json"), &text).exits(1);
            assert_eq!(run.codes(), [code], "{problem}");
            assert_eq!(run.records("diagnostic")[0]["labels"][0]["column"], column, "{problem}");
            assert_eq!(run.records("problem").len(), usize::from(command == "unify"));
        }
    }
}

#[test]
fn a_deep_problem_is_solved_or_reaches_a_limit() {
    let nest = |leaf| format!("{}{leaf}{}", "(1 ".repeat(5000), ")".repeat(5000));
    let text =
        format!("%lambda-sigma (A -> A · A · nil) |- {{X : A}} ({} = {}).", nest("X"), nest("2"));
    check(&text).exits(0);
    assert_eq!(solutions("--rewrites", &text)[0][0]["bindings"]["X"], "2");
    let run = run_on("unify --max-depth 50 --format json", &text).exits(3);
    assert_eq!(run.codes(), ["depth-limit"]);
}
