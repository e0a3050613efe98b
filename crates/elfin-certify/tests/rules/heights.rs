//! What the checker knows of heights, and near misses that it must not believe.

use crate::harness::{Hypotheses, given};

fn terms(declarations: &str) -> Hypotheses {
    given(declarations, "M : tm, N : tm, P : tm, E : tm -> tm, H : (tm -> tm) -> tm")
}

#[test]
fn a_proper_subterm_is_lower() {
    let goal = terms("");
    assert!(goal.entails("M < app N M : tm"));
    assert!(goal.entails("E < lam E : tm -> tm ; tm"));
    assert!(goal.entails("M <= M : tm"));
    assert!(!goal.entails("M < M : tm"));
    assert!(!goal.entails("M <= app N N : tm"));
    assert!(!goal.entails("app M N <= app M M : tm"));
    assert!(!goal.entails("app M M <= M : tm"));
}

#[test]
fn an_argument_of_a_variable_or_a_definition_is_no_subterm() {
    assert!(!terms("").entails("M <= E M : tm"));
    assert!(!terms("").entails("M <= first N M : tm"));
    assert!(terms("").entails("first N M <= N : tm"));
}

#[test]
fn every_term_has_a_head() {
    assert!(terms("").entails("c <= M : tm"));
    assert!(!terms("").entails("c < M : tm"));
    assert!(!terms("").entails("app c c <= M : tm"));
}

#[test]
fn only_heads_of_the_rank_count() {
    let goal = given("box : type. put : nat -> box. pack : box -> box.", "N : nat, B : box");
    assert!(goal.entails("N < put (s N) : nat ; box"));
    assert!(goal.entails("put (s N) <= put z : box"));
    assert!(!goal.entails("N < pack (put N) : nat ; box"));
    assert!(!goal.entails("z <= B : nat ; box"));
    assert!(!goal.entails("put z <= s (s z) : box ; nat"));
}

#[test]
fn mutually_subordinate_families_have_one_rank() {
    let signature = "a : type. b : type. m : type. ab : a -> b. bm : b -> m. ma : m -> a.";
    let goal = given(signature, "A : a, B : b, F : b -> a");
    assert!(goal.entails("B < ma (bm B) : b ; a"));
    assert!(!goal.entails("F (ab A) <= F B : a"));
}

#[test]
fn a_bound_variable_may_be_renamed() {
    assert!(terms("").entails("[x] [y] E y < lam E : tm -> tm -> tm ; tm"));
    assert!(!terms("").entails("E M <= lam E : tm"));
    assert!(!terms("").entails("E c <= E M : tm"));
    assert!(!terms("").assume("E < N : tm -> tm ; tm").entails("E M < N : tm"));
    assert!(!terms("").entails("[x] E (app x x) <= E : tm -> tm"));
}

#[test]
fn a_parameter_may_stand_for_a_bound_variable_of_its_simple_type() {
    let signature = "is : tm -> type. %block b block {x:tm} {d:is x}.";
    let goal = given(signature, "X : tm, D : is X, E : tm -> tm");
    assert!(!goal.entails("E X < lam E : tm"));
    assert!(goal.then("invert D").entails("E X < lam E : tm"));
}

#[test]
fn variables_of_different_simple_types_are_not_alike() {
    let goal = given("", "E : tm -> tm, M : tm, N : tm");
    let binders = "(tm -> tm) -> (tm -> tm) -> tm -> tm";
    assert!(goal.entails(&format!("[f] [g] [x] E (f M) <= [f] [g] [x] E (g M) : {binders}")));
    assert!(!goal.entails(&format!("[f] [g] [x] E (f M) <= [f] [g] [x] E x : {binders}")));
    assert!(!goal.entails(&format!("[f] [g] [x] E (f M) <= [f] [g] [x] E (g N) : {binders}")));
    // The argument of `f` has a lower rank and that of `g` has not.
    let goal = given("typed : tp -> tm.", "E : tm -> tm, M : tm");
    assert!(!goal.entails("[g] E (g M) <= [f] E (f o) : (tm -> tm) -> tm ; (tp -> tm) -> tm"));
    assert!(!goal.entails("[f] E (f o) <= [g] E (g M) : (tp -> tm) -> tm ; (tm -> tm) -> tm"));
}

#[test]
fn a_variable_that_may_be_replaced_is_no_parameter() {
    assert!(terms("").entails("H ([x] x) <= H ([y] y) : tm"));
    assert!(!terms("").entails("[p] H ([x] x) <= [p] H ([x] p) : tm -> tm"));
}

#[test]
fn anything_may_stand_for_a_variable_of_a_lower_rank() {
    let variables = "E : tp -> tm, T : tp";
    assert!(given("tlam : (tp -> tm) -> tm.", variables).entails("E T < tlam E : tm"));
    let mutual = "tlam : (tp -> tm) -> tm. typeof : tm -> tp.";
    assert!(!given(mutual, variables).entails("E T < tlam E : tm"));
}

#[test]
fn bounds_are_chained() {
    let goal = terms("").assume("N <= P : tm").assume("M < N : tm");
    assert!(goal.entails("M < P : tm"));
    assert!(goal.entails("app M M <= P : tm"));
    assert!(!goal.entails("app M M < P : tm"));
    assert!(!goal.entails("N < P : tm"));
    assert!(!goal.entails("P <= M : tm"));
    assert!(terms("").assume("M < N : tm").assume("N <= P : tm").entails("M < P : tm"));
}

#[test]
fn a_bound_by_a_maximum_is_by_neither_part() {
    let goal = terms("").assume("M < app N P : tm");
    assert!(goal.entails("M < app P N : tm"));
    assert!(!goal.entails("M <= N : tm"));
}

#[test]
fn a_bound_holds_in_its_own_rank() {
    let goal = given("box : type. put : nat -> box.", "M : nat, N : nat");
    let goal = goal.assume("put M <= put N : box");
    assert!(!goal.entails("M <= N : nat"));
}

#[test]
fn only_bounds_that_contradict_each_other_give_everything() {
    assert!(terms("").assume("M < N : tm").assume("N <= M : tm").entails("P < P : tm"));
    assert!(!terms("").assume("M <= N : tm").assume("N <= M : tm").entails("P < P : tm"));
}

#[test]
fn an_unsolved_equation_gives_its_sides_one_height() {
    let goal = terms("").assume("E M = E N : tm");
    assert!(goal.entails("E M <= E N : tm") && goal.entails("E N <= E M : tm"));
    assert!(!goal.entails("E M < E N : tm") && !goal.entails("E N < E M : tm"));
}

#[test]
fn a_defined_family_hides_no_head_and_no_rank() {
    let signature = "body : nat -> type = [n] tm -> tm. bind : body z -> tm.";
    let goal = given(signature, "E : body z, M : tm");
    assert!(goal.entails("E < bind E : body z ; tm"));
    assert!(!goal.entails("E M <= bind E : tm"));
    let signature = "tlam : (tp -> tm) -> tm. reflect : type = tm -> tp. typeof : reflect.";
    assert!(!given(signature, "E : tp -> tm, T : tp").entails("E T < tlam E : tm"));
}
