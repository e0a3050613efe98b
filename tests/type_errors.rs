//! A snapshot of each kind of error that reconstruction reports.

use crate::support::run_on;

const BASE: &str = "nat : type.  z : nat.  s : nat -> nat.  bool : type.  true : bool.
+ : nat -> nat -> nat.  %infix left 10 +.
eq : nat -> nat -> type.  refl : eq N N.
";

#[track_caller]
fn report(flags: &str, text: &str, code: i32) -> String {
    let run = run_on(flags, format!("{BASE}{text}\n")).exits(code);
    run.stdout + &run.stderr
}

macro_rules! errors {
    ($($name:ident: $text:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(report("check", &$text, 1));
        }
    )*};
}

errors! {
    mismatch_of_families: "c : eq true z.";
    mismatch_of_indices: "c : eq (s (z + X)) (s (z + s X)) = refl.";
    mismatch_of_binder: "c : nat -> nat = [x:bool] z.";
    mismatch_in_implicit_arguments:
        "vec : nat -> type.  nil : vec N.  len : vec N -> nat.\nc : eq (len (nil : vec z)) (len (nil : vec (s z))) = refl.";
    mismatch_with_a_shadowed_constant: "nat : type.  n : nat.\nc : eq n n.";
    mismatch_by_occurrence: "loop : eq N (s N) -> type.\nc : loop refl.";
    mismatch_by_scope: "all : ({x} eq x x) -> type.\nc : all ([x] D).";
    mismatch_in_a_woken_equation:
        "pose : {F : nat -> nat} eq (F z) z -> ({x} eq (F x) (s x)) -> type.\nc : pose _ refl ([x] refl).";
    mismatch_of_huge_terms: format!("big = {0}z{1}.\nc : eq {0}(s z){1}\n  big = refl.", "(s z + ".repeat(300), ")".repeat(300));
    not_a_type: "c : z.\nd : eq z.";
    too_many_arguments: "c : eq (s z z) z.";
    misplaced_kind: "c : {t:type} nat.";
    free_type_variable: "c : Nat -> nat.";
    ambiguous_type: "c : {x} eq z z.";
    unsolved_equations: "pose : {F : nat -> nat} eq (F z) z -> type.\nc : pose _ refl.";
    circular_type: "tag : nat -> type.\nc : tag (F (X : tag (F X))).";
    not_strict: "first = [x:nat] [y:nat] s x.\nid = [x:nat] x.";
    undeclared_name: "c : eq z z = relf.\nd : {count} eq cuont z.\ne : nat->nat.\nf : later.\nlater : type.";
    undeclared_by_a_strange_character: "c : eq z\u{a0}z.\nd : n\u{430}t.";
    block_as_term: "%block b : block {x:nat}.\nc : eq b b.";
    not_a_family: "%name z Z.";
    too_few_operands: "%infix left 1 s.";
    unbound_variable: "%theorem t : forall {D : eq N z} true.";
}

#[test]
fn limits() {
    let deep = format!("c = {}z{}.", "(s ".repeat(2000), ")".repeat(2000));
    insta::assert_snapshot!("depth_limit", report("check --format short --max-depth 10", &deep, 3));
    insta::assert_snapshot!(
        "step_limit",
        report("check --format short --max-steps 1000", &deep, 3)
    );
    insta::assert_snapshot!("size_limit", report("elaborate --max-size 1000", &deep, 3));
}

#[test]
fn unsupported_directive() {
    insta::assert_snapshot!(report("check", "%sig S = { c : nat. }.\nd : unknown.", 3));
}
