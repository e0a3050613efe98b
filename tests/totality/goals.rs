//! Goals: what is left to prove in a clause, and in a missing case.

use serde_json::{Value, json};

use super::{PRELUDE, check, gives, suggested_clauses};

const SHIFT: &str = "shift : plus M N P -> plus M (s N) (s P) -> type.";
const CLAIM: &str = "%worlds () (shift _ _).  %total D (shift D _).";

/// Each goal as `context |- type`, after the text that it points to or its case.
fn goals(error: &Value, text: &str) -> Vec<String> {
    let string = |value: &Value| value.as_str().unwrap().to_owned();
    let show = |goal: &Value| {
        let context = goal["context"].as_array().unwrap().iter();
        let context: Vec<_> = context
            .map(|it| format!("{} : {}", string(&it["name"]), string(&it["type"])))
            .collect();
        let number = |field: &str| goal[field].as_u64().unwrap() as usize - 1;
        let place = goal.get("case").map(string).unwrap_or_else(|| {
            let line = PRELUDE.lines().chain(text.lines()).nth(number("line")).unwrap();
            line[number("column")..number("end_column")].to_owned()
        });
        format!("{place} | {} |- {}", context.join(", "), string(&goal["type"]))
    };
    error["goals"].as_array().unwrap().iter().map(show).collect()
}

fn goals_of_clause(text: &str) -> Vec<String> {
    goals(&gives(1, "not-ground", text), text)
}

#[test]
fn an_open_output_has_its_place_its_type_and_its_context() {
    let text = format!("{SHIFT} %mode shift +D -E.\n- : shift plus/z _.");
    let error = gives(1, "not-ground", &text);
    assert_eq!(error["goals"][0]["type"], "plus z (s N) (s N)");
    assert_eq!(error["goals"][0]["context"], json!([{"name": "N", "type": "nat"}]));
    assert_eq!([&error["labels"][0]["column"], &error["labels"][0]["end_column"]], [18, 19]);
}

#[test]
fn a_goal_is_in_the_names_of_the_author() {
    let clause = "- : shift (plus/s (Sum : plus A B C)) (plus/s Typo) <- shift Sum Less.";
    assert_eq!(
        goals_of_clause(&format!("{SHIFT} %mode shift +D -E. {clause}")),
        ["Typo | A : nat, B : nat, C : nat, Sum : plus A B C, Less : plus A (s B) (s C) \
          |- plus A (s B) (s C)"]
    );
}

#[test]
fn all_goals_of_a_clause_are_shown_each_with_what_is_known_by_then() {
    let text = "f : nat -> nat -> bit -> type. %mode f +M -N -B.  - : f A _ Flag <- plus A _ C.";
    assert_eq!(
        goals_of_clause(text),
        ["_ | A : nat |- nat", "_ | A : nat, C : nat |- nat", "Flag | A : nat, C : nat |- bit"]
    );
}

#[test]
fn a_goal_under_a_binder_has_its_variable_at_hand() {
    let text = "f : tm -> tm -> type. %mode f +E -F.  - : f E (lam [y] app y _).";
    assert_eq!(goals_of_clause(text), ["_ | E : tm, y : tm |- tm"]);
}

#[test]
fn what_is_yet_to_be_chosen_is_marked() {
    let text = "f : {M} {N} plus M N P -> type. %mode f +M +N -D.  - : f z K _.";
    assert_eq!(goals_of_clause(text), ["_ | K : nat |- plus z K ?P"]);
}

#[test]
fn a_variable_that_is_bound_too_late_is_no_goal() {
    let text = "f : nat -> nat -> type. %mode f +M -N.  - : f A C <- plus A B C <- plus A A B.";
    let error = gives(1, "not-ground", text);
    assert_eq!(error["goals"], json!([]));
    assert!(error["message"].as_str().unwrap().starts_with("`B` may not be ground"));
}

#[test]
fn goals_hide_neither_one_another_nor_the_missing_cases() {
    let (modes, clauses) =
        ("%mode shift +D -E.", "- : shift plus/z _. - : shift (plus/s plus/z) _.");
    for middle in [format!("{modes} {clauses}"), format!("{clauses} {modes}")] {
        let run = check("--format json", &format!("{SHIFT} {middle} {CLAIM}")).exits(1);
        assert_eq!(run.codes(), ["not-ground", "not-ground", "missing-case"]);
    }
}

#[test]
fn a_clause_that_failed_otherwise_still_hides_the_missing_cases() {
    let clauses = "- : shift plus/z _.  - : shift (plus/s D) lo.";
    let run = check("--format json", &format!("{SHIFT} %mode shift +D -E. {clauses} {CLAIM}"));
    assert_eq!(run.exits(1).codes(), ["not-ground", "type-mismatch"]);
}

#[test]
fn a_missing_case_says_what_is_given_and_what_is_owed() {
    let text = format!("{SHIFT} %mode shift +D -E. - : shift plus/z plus/z. {CLAIM}");
    assert_eq!(
        goals(&gives(1, "missing-case", &text), &text),
        ["shift (plus/s D) _ | M : nat, N : nat, P : nat, D : plus M N P \
          |- plus (s M) (s N) (s (s P))"]
    );
}

#[test]
fn the_variables_of_a_case_are_named_by_the_mode_and_by_their_families() {
    let text = "list : type. nil : list. cons : bit -> list -> list.
        f : list -> nat -> eq A B -> type. %mode f +Rest +Count +Same. - : f nil _ _.
        %worlds () (f _ _ _). %total {} (f _ _ _).";
    let error = gives(1, "missing-case", text);
    assert_eq!(suggested_clauses(&error), ["- : f (cons B Rest) Count Same."]);
}

#[test]
fn a_case_of_a_block_has_the_parameters_of_that() {
    let text = "ok : tm -> type. f : {E} ok E -> type. %mode f +E -D.
        any : ok E. - : f (app _ _) any. - : f (lam _) any.
        %block b : block {y:tm} {fine:ok y}. %worlds (b) (f _ _). %total {} (f _ _).";
    let error = gives(1, "missing-case", text);
    assert_eq!(goals(&error, text), ["f y _ | y : tm, fine : ok y |- ok y"]);
}

#[test]
fn a_case_that_cannot_hold_is_not_offered_again() {
    let text = "pick : nat -> nat -> nat -> type. left : pick A B A. right : pick A B B.
        same : pick A B C -> pick A B C' -> eq C C' -> type. %mode same +D +E -Q.
        - : same left left refl. - : same right _ refl. - : same left right refl.
        %worlds () (same _ _ _). %total {} (same _ _ _).";
    let notes = gives(1, "missing-case", text)["notes"].to_string();
    assert!(notes.contains("the claim looks false: only `refl` could prove `eq "), "{notes}");
    assert!(!notes.contains("add a clause"), "{notes}");
    let true_claim =
        "f : {N} eq N N -> type. %mode f +N -Q. %worlds () (f _ _). %total {} (f _ _).";
    assert!(!gives(1, "missing-case", true_claim)["notes"].to_string().contains("false"));
}
