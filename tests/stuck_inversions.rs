//! Rule V2=: what the rigid part of an equation tells, though a subterm of it is stuck.

use crate::support::run_on;
use crate::unify::answers;

const BASE: &str = "tm : type.  unit : tm.  box : tm -> tm.  pair : tm -> tm -> tm.
lam : (tm -> tm) -> tm.  tag : tm -> type.  mk : {n:tm} tag n.  pack : {n:tm} tag n -> tm.
";

/// The status of equations under `[x] [y]`.
#[track_caller]
fn status(equations: &[(&str, &str)]) -> String {
    let mut text = format!("{BASE}%unify {{T : {{n:tm}} tm -> tag n}}");
    text.extend(["U", "V", "W"].map(|name| format!(" {{{name} : tm -> tm}}")));
    for (left, right) in equations {
        text += &format!(" (([x:tm] [y:tm] {left}) = ([x] [y] {right}))");
    }
    answers("", &(text + "."))[0]["status"].as_str().unwrap().to_owned()
}

#[test]
fn the_rigid_part_settles_other_equations() {
    let stuck = ("U x", "pair (V (box y)) unit");
    assert_eq!(status(&[stuck]), "postponed");
    assert_eq!(status(&[stuck, ("U unit", "box unit")]), "no-solution");
    assert_eq!(status(&[("U unit", "pair (V x) (box unit)"), stuck]), "no-solution");
    assert_eq!(status(&[stuck, ("U unit", "pair (V x) unit")]), "solved");
}

#[test]
fn a_stand_in_may_use_the_binders_above_it() {
    let stuck = ("U x", "lam [b] box (V (pair b y))");
    assert_eq!(status(&[stuck, ("U unit", "lam [b] b")]), "no-solution");
    assert_eq!(
        status(&[("U x", "lam [b] W (pair b (V (box y)))"), ("V x", "x"), ("W x", "x")]),
        "no-solution"
    );
    assert_eq!(
        status(&[("U x", "lam [b] W (pair b (V (box y)))"), ("V x", "unit"), ("W x", "x")]),
        "solved"
    );
}

#[test]
fn the_type_of_a_stand_in_may_mention_another() {
    let stuck = ("U x", "pack (V (box y)) (T (V (box y)) (box y))");
    assert_eq!(status(&[stuck, ("U unit", "unit")]), "no-solution");
    assert_eq!(status(&[stuck, ("V x", "unit"), ("T x y", "mk x")]), "solved");
}

#[test]
fn a_stand_in_is_inverted_in_its_turn() {
    let chain = [("U x", "box (V (box y))"), ("V x", "box (W (box y))"), ("U unit", "box unit")];
    assert_eq!(status(&chain), "no-solution");
}

#[test]
fn equations_that_would_make_each_other_grow_are_left() {
    let twice = |name| format!("pair ({name} (box y)) ({name} (pair y y))");
    let [u, v, w] = ["U", "V", "W"].map(twice);
    for equations in [
        &[("U x", "box (U (box y))")][..],
        &[("U x", "box (V (box y))"), ("V x", "box (U (box y))")],
        &[("U x", "box (V (U x))"), ("V x", "box (W (V x))"), ("W x", "box (U (W x))")],
        &[("U x", &v), ("V x", &w), ("W x", &u)],
    ] {
        assert!(["postponed", "no-solution"].contains(&&*status(equations)), "{equations:?}");
    }
}

#[test]
fn reconstruction_uses_it_and_the_kernel_agrees() {
    let text = "eq : tm -> tm -> type.  refl : eq M M.
        both : ({x:tm} {y:tm} eq (U x) (pack (V (box y)) (mk (V (box y)))))
            -> ({z:tm} eq (U unit) (pack (V z) (mk (V z)))) -> type.
        use : both ([x] [y] refl) ([z] refl).";
    run_on("check", format!("{BASE}{text}")).exits(0);
}

#[test]
fn the_trace_names_the_rule() {
    let text =
        "%unify {U : tm -> tm} {V : tm -> tm} (([x:tm] [y:tm] U x) = ([x] [y] box (V (box y)))).";
    let trace = run_on("unify --trace", format!("{BASE}{text}")).exits(0).stdout;
    assert!(trace.contains("V2=: U x = box (V (box y))"), "{trace}");
}
