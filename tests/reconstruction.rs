//! What reconstruction accepts, and what it makes of it.

use crate::support::{Folder, run_on};

const BASE: &str = "i : type.  a : i.  b : i.  f : i -> i.  g : i -> i -> i.
eq : i -> i -> type.  refl : eq M M.\n";

/// The last constant as `elaborate` prints it, on one line. The whole output must check again.
#[track_caller]
fn explicit(text: &str) -> String {
    let output = run_on("elaborate", format!("{BASE}{text}")).exits(0).stdout;
    let again = run_on("elaborate --format json", &output).exits(0);
    assert!(again.records("constant").iter().all(|constant| constant["implicit"] == 0));
    output.replace("\n  ", " ").lines().last().unwrap().to_owned()
}

#[track_caller]
fn codes(text: &str) -> Vec<String> {
    run_on("check --format json", format!("{BASE}{text}")).exits(1).codes()
}

#[test]
fn implicit_arguments_come_in_order_of_occurrence_after_their_types() {
    assert_eq!(
        explicit("sym : eq B A -> type.  c : sym (D : eq _ Y) -> eq Z Z."),
        "c : {X:i} {Y:i} {D:eq X Y} {Z:i} sym X Y D -> eq Z Z."
    );
    assert_eq!(explicit("c : eq A B <- eq B C."), "c : {B:i} {C:i} {A:i} eq B C -> eq A B.");
}

#[test]
fn a_hole_depends_on_binders_but_not_on_arrows() {
    assert_eq!(
        explicit("c : eq a a -> {h : i -> i} eq _ a."),
        "c : {X:(i -> i) -> i} eq a a -> {h:i -> i} eq (X ([x:i] h x)) a."
    );
}

#[test]
fn partial_applications_and_redexes_become_long_normal_forms() {
    let lam = "lam : (i -> i) -> i.";
    assert_eq!(
        explicit(&format!("{lam} c : {{y}} eq (lam (g y)) (lam (([u] [v] g v u) y)).")),
        "c : {y:i} eq (lam ([x:i] g y x)) (lam ([x:i] g x y))."
    );
    assert_eq!(explicit(&format!("{lam} c = lam (([u] g u) a).")), "c : i = lam ([x:i] g a x).");
}

#[test]
fn omitted_families_and_kinds_are_inferred() {
    assert_eq!(explicit("c : _ = refl : eq a _."), "c : eq a a = refl a.");
    assert_eq!(explicit("diagonal = [x] eq x x."), "diagonal : i -> type = [x:i] eq x x.");
    assert_eq!(explicit("c : {y} _ = [y] refl : eq y y."), "c : {y:i} eq y y = [y:i] refl y.");
}

#[test]
fn shadowed_and_anonymous_constants_get_fresh_names() {
    assert_eq!(
        explicit("c : eq a a.  a : i.  a# : i.  _ = c."),
        "anonymous##10 : eq a##1 a##1 = c."
    );
}

#[test]
fn an_abbreviation_may_discard_a_free_variable() {
    assert_eq!(explicit("%abbrev first = [x:i] [y:i] x.  c : eq (first a Y) a."), "c : eq a a.");
}

#[test]
fn a_hole_that_meets_itself_drops_the_variables_on_one_side_only() {
    let pose = "pose : {F : i -> i} ({x} eq (F x) (F a)) -> type.";
    assert_eq!(
        explicit(&format!("{pose} c : pose _ ([x] refl).")),
        "c : {X:i} pose ([x:i] X) ([x:i] refl X)."
    );
}

#[test]
fn pruning_reaches_into_types() {
    let text = "tag : i -> type.  use : tag N -> i.
        pose : {U} ({x:i} eq U (f U)) -> type.  same : {U} {V : i -> i} ({x} eq U (V x)) -> type.
        c : same _ ([x] use _) ([x] refl).";
    assert!(explicit(text).starts_with("c : {X:i} {X1:tag X} same (use X X1)"));
}

#[test]
fn towers_of_abbreviations_are_not_unfolded_as_trees() {
    for keyword in ["", "%abbrev"] {
        let mut text = format!("{BASE} u0 = [x] f x.  v0 = [x] f x.\n");
        for (level, name) in (1..=200).flat_map(|level| [(level, 'u'), (level, 'v')]) {
            let below = format!("{name}{}", level - 1);
            text += &format!("{keyword} {name}{level} = [x] g ({below} x) ({below} x).\n");
        }
        text += "same : eq (u200 (f X)) (v200 (f X)) = refl.";
        run_on("check --max-steps 1000000", text).exits(0);
    }
}

#[test]
fn every_independent_error_is_reported_and_no_other() {
    let text = "bad : eq a.  uses-bad : bad.  %infix left 1 bad.  broken : eq (a.
        uses-broken : broken.  also : eq c d.  fine : eq a a.  wrong : eq a b = fine.";
    let expected =
        ["not-a-type", "unclosed-bracket", "undeclared-name", "undeclared-name", "type-mismatch"];
    assert_eq!(codes(text), expected);
}

#[test]
fn a_variable_with_the_name_of_a_failed_constant_poisons_nothing() {
    assert_eq!(codes("x : eq a.  c : {x} eq x x x."), ["not-a-type", "too-many-arguments"]);
}

#[test]
fn ill_shaped_terms_get_errors_of_their_own() {
    let cases = [
        ("c : eq (X X) a.", "type-mismatch"),
        ("c : {x} x.", "misplaced-kind"),
        ("c = type.", "misplaced-kind"),
        ("c : _.", "ambiguous-type"),
        ("c = _.", "ambiguous-type"),
        ("c : [x] eq x x.", "not-a-type"),
        ("c : eq (i -> i) a.", "type-mismatch"),
        ("c : eq ([x:i] x) a.", "type-mismatch"),
        ("c : (X : i -> type) a.", "free-type-variable"),
    ];
    for (text, code) in cases {
        assert_eq!(codes(text), [code], "{text}");
    }
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    let clause =
        |n: u32| format!("c{n} : eq (f X) {}.\n", if n.is_multiple_of(7) { "i" } else { "_" });
    let folder =
        Folder::new().with("many.elf", BASE.to_owned() + &(0..600).map(clause).collect::<String>());
    let run = |jobs| folder.run(&format!("check --jobs {jobs} --format json many.elf")).exits(1);
    assert_eq!(run(1), run(4));
}

#[test]
fn an_equation_that_only_an_ascription_leaves_needs_only_a_solution() {
    let ascribed = "p : {x} eq x x -> type.  c : p (f X) (refl : eq (f X) (_ X)).";
    assert_eq!(explicit(ascribed), "c : {X:i} p (f X) (refl (f X)).");
    let kept = "p : {F : i -> i} eq (F a) a -> type.  c : p _ refl.";
    assert_eq!(codes(kept), ["unsolved-equations"]);
    let unsolvable = "two : {F : i -> i} eq (F a) a -> eq (F a) b -> i.
        c : eq (([x:i] a) (two _ refl refl)) a.";
    assert_eq!(codes(unsolvable), ["unsolved-equations"]);
}

#[test]
fn an_invented_name_is_never_a_reserved_word() {
    let printed = explicit("%name i Type.  all : (i -> i) -> i.  c : eq (all F) a.");
    assert_eq!(printed, "c : {F:i -> i} eq (all ([type1:i] F type1)) a.");
}

#[test]
fn a_percent_sign_in_a_string_is_not_taken_for_a_shadowed_name() {
    let text = "%use equality/strings.  p : string -> type.  c : p \"a\".  d : p \"50%\" = c.";
    assert!(!run_on("check", text).exits(1).stdout.contains("shadows"));
}

#[test]
fn small_terms_that_differ_only_in_their_names_stay_apart() {
    let earlier = "lam : (i -> i) -> i.  c : eq (lam [x] f x) a.";
    assert_eq!(
        explicit(&format!("{earlier}  d : eq (lam [y] f y) (lam [x] f x).")),
        "d : eq (lam ([y:i] f y)) (lam ([x:i] f x))."
    );
}
