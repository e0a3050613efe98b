//! What the checker says of the equations that reconstruction leaves.

use crate::support::check;

const BASE: &str = "nat : type.  z : nat.  s : nat -> nat.  p : nat -> nat -> nat.
eq : nat -> nat -> type.  refl : eq N N.  vec : nat -> type.  sized : {n:nat} vec n -> type.
cong : {F : nat -> nat} eq M N -> eq (F M) (F N).
";

#[track_caller]
fn report(text: &str) -> String {
    let run = check(format!("{BASE}{text}\n")).exits(1);
    run.stdout + &run.stderr
}

macro_rules! hints {
    ($($name:ident: $text:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(report($text));
        }
    )*};
}

hints! {
    no_solution: "c : eq z (s z) -> eq (s z) z = [d] cong _ d.";
    several_solutions: "c : eq z z = cong _ (refl : eq z z).";
    many_solutions: "c : eq (p (p z z) z) (p (p z z) z) = cong _ (refl : eq z z).";
    only_solution: "c : {y} eq y z -> eq (p y y) (p z y) = [y] [d] cong _ d.";
    only_solution_of_an_implicit_argument:
        "hidden : eq M N -> eq (F M) (F N).\nc : eq X Y -> eq (s X) (s Y) = [d] hidden d.";
    solution_with_conditions:
        "pose : {F : nat -> nat} {G : nat -> nat} eq (F z) (s (G z)) -> eq (F (s z)) (s (G z)) -> type.
c : pose _ _ refl refl.";
    flexible_sides: "pose : eq (F z) (G (s z)) -> type.\nc : pose refl.";
    gave_up: "pose : ({x} eq (F (p x x)) (s (F x))) -> type.\nc : pose [x] refl.";
    gave_up_after_a_solution: "pose : eq (F (G z)) (s (G (s z))) -> type.\nc : pose refl.";
}

#[test]
fn the_annotation_for_the_only_solution_can_be_pasted() {
    let cases = [
        ("_", "c : eq M N -> eq (p M z) (p N z) = [d] cong _ d."),
        ("_", "c : {f : {x:nat} _} sized (s z) (f z) -> sized (s (s z)) (f (s z)) -> type."),
        ("V", "c : sized z (V z) -> sized (s z) (V (s z)) -> type."),
    ];
    for (omitted, text) in cases {
        let report = report(text);
        let advice = report.split_once("write ").unwrap_or_else(|| panic!("{report}")).1;
        let annotation = advice.split('`').nth(1).unwrap();
        check(format!("{BASE}{}", text.replacen(omitted, annotation, 1))).exits(0);
    }
}
