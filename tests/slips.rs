//! Common slips, and the places that their errors point to.

use serde_json::Value;

use crate::support::run_on;

/// One of each kind of declaration, before each kind that a forgotten dot would swallow.
const DEVELOPMENT: [&str; 50] = [
    "nat : type",
    "z : nat",
    "s : nat -> nat",
    "%name nat N n",
    "+ : nat -> nat -> nat",
    "%infix left 10 +",
    "one : nat = s z",
    "two = one + one",
    "%abbrev twice = [n:nat] n + n",
    "four : nat = twice two",
    "Small : nat -> type",
    "small : Small z",
    "eight = twice four",
    "tm : type",
    "unit : tm",
    "lam : (tm -> tm) -> tm",
    "_ : tm = unit",
    "%block var : block {x:tm}",
    "size : tm -> nat -> type",
    "%mode +{M:tm} -{N:nat} size M N",
    "- : size unit z",
    "- : size (lam M) z",
    "%worlds () (size _ _)",
    "val : tm -> type",
    "%mode val +M",
    "val/unit : val unit",
    "id = lam [x] x",
    "val/lam : val (lam [x] M x)",
    "%worlds () (val _)",
    "%total {} (val _)",
    "pick : nat -> type",
    "%deterministic pick",
    "pick/z : pick z",
    "%query 1 * pick N",
    "pick/s : pick (s z + z)",
    "%query 1 * D : pick N",
    "%define least = N %solve picked : pick N",
    "again : pick least = picked",
    "%total M (size M _)",
    "loop : type",
    "%tabled loop",
    "loop/i : loop <- loop",
    "%querytabled 0 2 loop",
    "last : Small z = small",
    "%freeze nat",
    "%use equality/strings",
    "word : string = \"a\" ++ \"b\"",
    "%block both = (var | var)",
    "- : pick (s eight)",
    "end : val id = val/lam",
];

fn diagnostics(text: &str) -> Vec<Value> {
    run_on("check --format json", text).records("diagnostic")
}

/// The code and the line of each diagnostic.
fn outline(text: &str) -> Vec<(String, u64)> {
    let line = |it: &Value| it["labels"][0]["line"].as_u64().unwrap();
    diagnostics(text).iter().map(|it| (it["code"].as_str().unwrap().into(), line(it))).collect()
}

fn without_dots(lines: &[usize], indent: &str) -> String {
    let dot = |line| if lines.contains(&line) { "" } else { "." };
    DEVELOPMENT
        .iter()
        .zip(1..)
        .map(|(text, line)| format!("{indent}{text}{}\n", dot(line)))
        .collect()
}

#[test]
fn any_forgotten_dot_is_one_error_at_its_place() {
    for indent in ["", "  "] {
        assert_eq!(outline(&without_dots(&[], indent)), []);
        for line in 1..=DEVELOPMENT.len() {
            let found = outline(&without_dots(&[line], indent));
            assert_eq!(found, [("missing-dot".into(), line as u64)], "{}", DEVELOPMENT[line - 1]);
        }
    }
}

#[test]
fn each_of_several_forgotten_dots_is_reported() {
    for lines in [[1, 2], [2, 15], [7, 8], [21, 26]] {
        let expected = lines.map(|line| ("missing-dot".to_owned(), line as u64));
        assert_eq!(outline(&without_dots(&lines, "")), expected);
    }
}

#[test]
fn a_claim_without_its_dot_still_serves_those_that_lean_on_it() {
    let text = "n : type.  z : n.  s : n -> n.
        pred : n -> n -> type.  %mode pred +M -N.  - : pred (s N) N.
        %terminates M (pred M _).  %reduces N < M (pred M N)
        down : n -> type.  %mode down +N.  - : down M <- pred M N <- down N.
        %terminates N (down N).";
    assert_eq!(outline(text), [("missing-dot".into(), 3)]);
}

#[test]
fn a_forgotten_dot_is_found_within_a_line_and_in_aligned_columns() {
    for text in [
        "o : type  a : o.  b = a.",
        "o : type.  a : o  b : o.  c = b.",
        "o : type.  a : o.  b = a  c = b.",
        "o : type.  a : o.  b = a  c : o = b.  d = c.",
        "o : type.  %name o A  a : o.  b = a.",
        "o : type.  - : o  - : o.",
        "o : type.  zero : o\n              a : o.  b = a.",
    ] {
        assert_eq!(outline(text), [("missing-dot".into(), 1)], "{text}");
    }
}

#[test]
fn text_that_only_looks_like_two_declarations_keeps_its_meaning_and_its_errors() {
    let base = "o : type.  a : o.  f : o -> o.  p : o -> type.  i : p a.\n";
    assert_eq!(outline(&format!("{base}b = f\na : o.\nj : p\na = i.\nk : p\na : type.")), []);
    assert_eq!(outline(&format!("{base}b = f aa : o.")), [("undeclared-name".into(), 2)]);
    assert_eq!(outline(&format!("{base}j : p\n      aa = i.")), [("undeclared-name".into(), 3)]);
    let later = [("missing-dot".into(), 2), ("type-mismatch".into(), 4)];
    assert_eq!(outline(&format!("{base}- : p a\n- : p (f a).\n- : p i.")), later);
}

const TERMS: &str = "tm : type.  unit : tm.  pair : tm -> tm -> tm.  fun : (tm -> tm) -> tm.
ok : tm -> type.  eq : tm -> tm -> type.  cong : {C:tm -> tm} eq A B -> eq (C A) (C B) -> type.
";

/// The column and the message of each label of the only error in a declaration.
fn labels(declaration: &str) -> Vec<(usize, String)> {
    let [error] = &diagnostics(&format!("{TERMS}{declaration}"))[..] else {
        panic!("{declaration}")
    };
    let label = |it: &Value| {
        (it["column"].as_u64().unwrap() as usize - 1, it["message"].as_str().unwrap().to_owned())
    };
    error["labels"].as_array().unwrap().iter().map(label).collect()
}

#[test]
fn an_underscore_that_may_depend_on_a_variable_is_pointed_to() {
    for (declaration, variables) in [
        ("c : {D : eq A B} {E : eq (pair U A) (pair U B)} cong ([h] pair _ h) D E.", "`h`"),
        (
            "c : cong ([v] fun [w] pair v _) (D : eq A B) (E : eq (fun [w] pair A w) (fun [w] pair B w)).",
            "`v`",
        ),
        (
            "c : cong ([v] pair v (fun _)) (D : eq A B) (E : eq (pair A (fun F)) (pair B (fun F))).",
            "`v`",
        ),
    ] {
        let expected =
            (declaration.find('_').unwrap(), format!("this `_` may depend on {variables}"));
        assert_eq!(labels(declaration)[0], expected);
    }
}

#[test]
fn the_occurrence_that_gave_a_variable_its_type_is_pointed_to() {
    for (declaration, first, name) in [
        ("c : ok (fun Body) <- ok Body.", "Body.", "Body"),
        ("c : ok Body -> ({x} ok (Body x)) -> type.", "Body ->", "Body"),
        ("c : ok (F unit) -> ok (F [x:tm] x) -> type.", "F unit", "F"),
        ("c : {g} ok (fun g) -> ok g -> type.", "g) ->", "g"),
        ("c : ok M -> tm = [d] fun M.", "M ->", "M"),
    ] {
        let expected = (declaration.find(first).unwrap(), format!("`{name}` got its type here"));
        assert_eq!(labels(declaration).last(), Some(&expected), "{declaration}");
    }
    assert_eq!(labels("c : {g:tm} ok g -> ok (fun g) -> type.").len(), 1);
}
