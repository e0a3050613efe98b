//! What the errors say.

use insta::assert_snapshot;

use super::{check, gives, suggested_clauses};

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

/// Pastes the cases that are asked for, until none is, and returns them.
fn paste_all(start: &str, claim: &str) -> Vec<String> {
    let mut added = Vec::<String>::new();
    loop {
        let run = check("--format json", &format!("{start} {} {claim}", added.join(" ")));
        assert!(run.codes().iter().all(|code| code == "missing-case"), "{added:?} {}", run.stdout);
        let cases: Vec<_> = run.records("diagnostic").iter().flat_map(suggested_clauses).collect();
        if cases.is_empty() {
            run.exits(0);
            return added;
        }
        assert!(cases.iter().all(|case| !added.contains(case)), "{cases:?} after {added:?}");
        added.extend(cases);
    }
}

#[test]
fn a_case_has_no_variable_that_its_frozen_family_forbids() {
    let start = "hyp : bit -> type. given : hyp lo. %freeze hyp.
        pf : bit -> type. use : hyp B -> pf B. twice : pf B -> pf B.
        f : (hyp A -> pf B) -> type. - : f [h] twice (D h).";
    let cases = paste_all(start, "%worlds () (f _). %covers f +D.");
    assert_eq!(cases.len(), 2, "{cases:?}");
}

#[test]
fn a_parameter_of_a_family_with_no_constructor_is_a_variable_of_a_clause() {
    let start = "hyp : tm -> type. %freeze hyp. pf : tm -> type. use : hyp E -> pf E.
        f : ({x} hyp x -> pf (E x)) -> type. - : f [x] [h] use h.";
    let claim = "%block b : block {x} {h:hyp x}. %block c : some {E} block {h:hyp E}.
        %worlds (b | c) (f _). %covers f +D.";
    assert_eq!(paste_all(start, claim).len(), 1);
}

#[test]
fn a_forgotten_total_is_one_error() {
    let lemma = "%worlds () (plus _ _ _).";
    let caller = |name| {
        format!(
            "{name} : type. %mode {name}. - : {name} <- plus z z _.
             %worlds () ({name}). %total {{}} ({name})."
        )
    };
    let error = gives(1, "missing-total", &format!("{lemma} {} {}", caller("f"), caller("g")));
    assert_eq!(error["labels"][0]["message"], "this clause of `f` uses it here");
}

#[test]
fn the_order_that_is_suggested_passes() {
    let start = "f : nat -> nat -> type. g : nat -> type. %mode f +M +N. %mode g +N.";
    for (clauses, claim, expected) in [
        ("- : f M (s N) <- f M N.", "{} (f _ _)", "X (f _ X)"),
        ("- : f M (s N) <- f (s M) N. - : f (s M) N <- f M N.", "M (f M _)", "{X Y} (f Y X)"),
        ("- : f M (s N) <- g N. - : g N <- f z N.", "{} (f _ _) (g _)", "(X1 X2) (f _ X1) (g X2)"),
    ] {
        let run = check("--format json", &format!("{start} {clauses} %terminates {claim}."));
        let suggestion = format!("%terminates {expected}.");
        assert!(run.exits(1).stdout.contains(&format!("this order passes: `{suggestion}`")));
        check("", &format!("{start} {clauses} {suggestion}")).exits(0);
    }
    let hopeless = format!("{start} - : g N <- g N. %terminates {{}} (g _).");
    assert!(!error(&hopeless).contains("passes"));
}

#[test]
fn a_thaw_names_the_frozen_families_that_it_reopens() {
    let run = check("--unsafe", "%freeze plus. %thaw nat.").exits(0);
    assert!((run.stdout + &run.stderr).contains("%thaw nat, which also reopens plus\n"));
}

#[test]
fn an_error_that_twelf_does_not_give_says_so() {
    let says = |text: &str, words: &str| {
        let error = error(text);
        let note = error.lines().find(|line| line.contains("stricter than Twelf"));
        assert!(note.is_some_and(|note| note.contains(words)), "{error}");
    };
    says(
        "%worlds () (plus _ _ _). %unique plus +M +N -1P.
         f : {q} plus M N P -> plus M N q -> type. - : f _ D D. %worlds () (f _ _ _).
         %covers f +Q +D -E.",
        "to an output",
    );
    says("%use word32. f : word32 -> type. %worlds () (f _). %covers f +W.", "to be empty");
    says(
        "f : tm -> type. - : f (app _ _). - : f (lam _). %block b : some {V:void} block {x:tm}.
         %worlds (b) (f _). %covers f +X.",
        "type of an assumption",
    );
    says(
        "same : ((nat -> nat) -> nat) -> ((nat -> nat) -> nat) -> type. same/i : same G G.
         f : {g} same g ([y] y (g [x] z)) -> type. %worlds () (f _ _). %covers f +G +D.",
        "meets itself",
    );
    says(
        "f : (tm -> tm) -> type. %mode f +E. - : f ([x] app (E x) x) <- f ([y] E (app y y)).
         %terminates E (f E).",
        "between functions",
    );
    says(
        "f : type. %mode f. %block b : block {_:f -> f}. %worlds (b) (f). %terminates {} (f).",
        "assumption of a block",
    );
    says("%use word32. f : word32 -> type. %mode f -X. - : f X <- / 6 X 2.", "divisor");
    says("f : nat -> type. %mode (f +N) (f -N).", "twice");
    assert!(!error("f : nat -> type. %worlds () (f _). %covers f +N.").contains("Twelf"));
}

#[test]
fn a_case_that_needs_a_hidden_constant_says_so() {
    let text = "lo : bit. f : bit -> type. - : f lo. - : f hi. %worlds () (f _). %covers f +B.";
    assert!(error(text).contains("`%lo%` is an earlier `lo` that a second declaration hides"));
    assert!(suggested_clauses(&gives(1, "missing-case", text)).is_empty());
}
