//! What the errors say.

use insta::assert_snapshot;

use super::{check, suggested_clauses};

fn error(text: &str) -> String {
    let run = check("--format plain", text).exits(1);
    run.stderr + &run.stdout
}

const TYPING: &str = "\
tp : type.  %name tp T.  arrow : tp -> tp -> tp.
of : tm -> tp -> type.  %name of D.
of/app : of (app E F) U <- of E (arrow T U) <- of F T.
of/lam : of (lam E) (arrow T U) <- ({x} of x T -> of (E x) U).
";

#[test]
fn missing_cases_are_clauses() {
    assert_snapshot!(error(
        "f : plus M N P -> nat -> plus N M P -> type.
%worlds () (f _ _ _).
%covers f +D +N -E.
g : plus M N P -> nat -> type.
- : g (plus/s plus/z) z.
%worlds () (g _ _).
%covers g +D +N."
    ));
}

#[test]
fn an_implicit_argument_is_shown_where_it_makes_the_case() {
    assert_snapshot!(error(
        "f : plus M N P -> type.
f/z : f (D : plus M z P).
%worlds () (f _).
%covers f +D."
    ));
}

#[test]
fn a_parameter_is_named_with_its_block() {
    assert_snapshot!(error(
        "f : tm -> type.
- : f (app _ _).
- : f (lam _).
%block var : some {N:nat} block {y:tm}.
%worlds (var) (f _).
%covers f +E."
    ));
}

#[test]
fn a_clause_whose_implicit_arguments_were_unified_is_pointed_to() {
    assert_snapshot!(error(&format!(
        "{TYPING}f : of E T -> of E T -> type.
f/app : f (of/app D1 D2) (of/app D1 D2).
%worlds () (f _ _).
%covers f +D *E.
g : plus A B C -> plus X Y Z -> plus A B C -> type.
g/i : g D E E.
%worlds () (g _ _ _).
%covers g +D +E -F."
    )));
}

#[test]
fn a_clause_that_lost_a_dependency_is_pointed_to() {
    assert_snapshot!(error(&format!(
        "{TYPING}f : ({{x:tm}} of (E x) T) -> of F T -> type.
same : of E T -> of E T -> type.
f/i : f ([x] D x) _ <- ({{x}} same (D x) D').
%block var : block {{x:tm}}.
%worlds (var) (same _ _).
%worlds () (f _ _).
%covers f +D *E."
    )));
}

#[test]
fn a_variable_that_cannot_be_split_is_named() {
    assert_snapshot!(error(
        "f : {g : nat -> nat} eq (g z) z -> type.
%worlds () (f _ _).
%covers f +G +D."
    ));
}

const SUM: &str = "%worlds () (plus _ _ _).  %total M (plus M _ _).
f : nat -> type.  %mode f +N.
";

#[test]
fn an_output_that_is_not_covered() {
    let claim = "f/i : f N\n  <- plus N N (s P).\n%worlds () (f _).\n%total {} (f _).";
    assert_snapshot!(error(&format!("{SUM}{claim}")));
}

#[test]
fn an_output_that_is_not_free() {
    let claim = "f/i : f N\n  <- plus N z N.\n%worlds () (f _).\n%total {} (f _).";
    assert_snapshot!(error(&format!("{SUM}{claim}")));
}

#[test]
fn the_limit_on_splits() {
    let text = "f : nat -> type.  - : f z.  - : f (s z).  - : f (s (s N)).
%worlds () (f _).
%covers f +N.";
    check("--max-splits 2", text).exits(0);
    let run = check("--format plain --max-splits 1", text).exits(3);
    assert_snapshot!(run.stderr + &run.stdout);
}

#[test]
fn a_case_under_binders_is_pasted_without_a_dependency_that_freezing_forbids() {
    let text = |added: &str| {
        format!(
            "{TYPING}%freeze tp.  f : ({{x}} of x T -> of (E x) U) -> type.
             - : f [x] [d] d.  - : f [x] [d] of/lam (D x d : {{y}} of y A -> of _ B).
             {added} %worlds () (f _).  %covers f +D."
        )
    };
    let errors = check("--format json", &text("")).exits(1).records("diagnostic");
    let cases: Vec<_> = errors.iter().flat_map(suggested_clauses).collect();
    assert_eq!(cases.len(), 1, "{errors:?}");
    check("", &text(&cases[0])).exits(0);
}

#[test]
fn a_pasted_case_is_no_longer_missing() {
    let start = format!(
        "{TYPING}+ : nat -> nat -> nat.  %infix left 5 +.
         f : nat -> ({{x}} of x T -> of (E x) U) -> plus M N P -> nat -> type.
         - : f (z + s N) ([x] [d] of/app (D x d) (of/lam (F x d))) _ z.
         - : f z _ (D : plus _ z _) z.\n"
    );
    let missing = |added: &[String]| {
        let claim = "%worlds () (f _ _ _ _). %covers f +N +D +E -M.";
        let run = check("--format json", &format!("{start}{}\n{claim}", added.join("\n")));
        assert!(run.codes().iter().all(|code| code == "missing-case"), "{}", run.stdout);
        run.records("diagnostic").iter().flat_map(suggested_clauses).collect::<Vec<_>>()
    };
    let mut added = Vec::new();
    while let Some(case) = missing(&added).into_iter().next() {
        assert!(!added.contains(&case) && added.len() < 40, "{case} after {added:#?}");
        added.push(case);
    }
    assert!(added.len() > 3, "{added:#?}");
}
