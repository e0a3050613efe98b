//! Each rule of the unifier, beside near misses that must keep their instances.

use crate::harness::{Hypotheses, given};

const VARIABLES: &str = "M : tm, N : tm, F : tm -> tm, G : tm -> tm, B : tm -> tm -> tm,
    H : (tm -> tm) -> tm, K : (tm -> tm) -> tm -> tm";

fn assume(equation: &str) -> Hypotheses {
    given("", VARIABLES).assume(equation)
}

#[test]
fn decomposition_is_of_rigid_heads() {
    assert!(assume("app M c = app N c : tm").entails("M = N : tm"));
    assert!(assume("[f] f M = [f] f N : (tm -> tm) -> tm").entails("M = N : tm"));
    assert!(!assume("F M = F N : tm").entails("M = N : tm"));
    assert!(!assume("first c M = first c N : tm").entails("M = N : tm"));
}

#[test]
fn clash() {
    assert!(assume("app M N = lam F : tm").is_impossible());
    assert!(assume("app c c = c : tm").is_impossible());
    assert!(assume("[x] [y] app x M = [x] [y] app y M : tm -> tm -> tm").is_impossible());
    assert!(assume("[x] app x M = [x] app c M : tm -> tm").is_impossible());
    assert!(!assume("first c M = c : tm").is_impossible());
    assert!(!assume("first c c = c : tm").is_impossible());
    assert!(!assume("F c = c : tm").is_impossible());
    assert!(!assume("app M = [x] app N x : tm -> tm").is_impossible());
}

#[test]
fn types_are_equated_before_their_terms() {
    let goal = || given("", "M : tm, N : tm, F : tm -> tm, D : tm -> of M o, E : tm -> of N o");
    assert!(goal().assume("D = E : tm -> of M o ; tm -> of N o").entails("M = N : tm"));
    assert!(goal().assume("M = z : tm ; nat").is_impossible());
    assert!(goal().assume("D = E c : tm -> of M o ; of N o").is_impossible());
    assert!(goal().assume("E c = D : of N o ; tm -> of M o").is_impossible());
    let domains = "[d] c = [d] c : of M o -> tm ; of N o -> tm";
    assert!(goal().assume(domains).entails("M = N : tm"));
}

/// `X` and `Y` are parameters, with their types `S` and `T` after `some`.
fn parameters(blocks: &str, second: &str) -> Hypotheses {
    let signature = format!("one : tm -> tp -> type. two : tm -> tp -> type. {blocks}");
    let variables = format!("X : tm, Y : tm, S : tp, T : tp, D : one X S, E : {second} Y T");
    given(&signature, &variables).then("invert D").then("invert E")
}

#[test]
fn one_parameter_has_one_instance() {
    let goal = || parameters("%block b some {T:tp} block {x:tm} {d:one x T}.", "one");
    assert!(!goal().entails("S = T : tp"));
    assert!(!goal().assume("X = Y : tm").is_impossible());
    assert!(goal().assume("X = Y : tm").entails("S = T : tp"));
    assert!(goal().assume("X = Y : tm").entails("D = E : one X S ; one Y T"));
    assert!(!goal().assume("S = T : tp").entails("X = Y : tm"));
    assert!(goal().assume("X = c : tm").is_impossible());
}

#[test]
fn parameters_at_other_places_differ() {
    let positions = "%block b some {T:tp} block {x:tm} {y:tm} {d:one x T} {e:two y T}.";
    assert!(parameters(positions, "two").assume("X = Y : tm").is_impossible());
    let blocks = "%block a some {T:tp} block {x:tm} {d:one x T}.
        %block b some {T:tp} block {x:tm} {d:two x T}.";
    assert!(parameters(blocks, "two").assume("X = Y : tm").is_impossible());
    let shared = "%block b some {T:tp} block {x:tm} {d:one x T} {e:two x T}.";
    assert!(!parameters(shared, "two").assume("X = Y : tm").is_impossible());
}

#[test]
fn inversion_needs_distinct_bound_variables() {
    let swapped = assume("[x] [y] B y x = app : tm -> tm -> tm");
    assert!(swapped.entails("B = [x] [y] app y x : tm -> tm -> tm"));
    let repeated = assume("[x] B x x = [x] x : tm -> tm");
    assert!(!repeated.entails("B = [x] [y] x : tm -> tm -> tm"));
    assert!(!repeated.entails("B = [x] [y] y : tm -> tm -> tm"));
    assert!(!assume("F c = c : tm").entails("F = [x] c : tm -> tm"));
    assert!(!assume("F M = M : tm").entails("F = [x] x : tm -> tm"));
}

#[test]
fn a_parameter_is_no_bound_variable() {
    let goal =
        given("is : tm -> type. %block b block {x:tm} {d:is x}.", "X : tm, D : is X, F : tm -> tm");
    let goal = goal.then("invert D").assume("F X = X : tm");
    assert!(!goal.entails("F = [x] x : tm -> tm") && !goal.entails("F = [x] X : tm -> tm"));
}

#[test]
fn a_pattern_is_one_up_to_eta_alone() {
    let of = "(tm -> tm) -> tm";
    let solves = |left: &str| {
        assume(&format!("[f] H ({left}) = [f] f c : {of}")).entails(&format!("H = [f] f c : {of}"))
    };
    assert!(solves("f") && solves("[x] f x"));
    assert!(!solves("[x] f c"));
    let goal = assume("[y] H ([x] y) = [y] c : tm -> tm");
    assert!(!goal.entails(&format!("H = [f] c : {of}")));
    let goal = assume("H ([x] x) = c : tm");
    assert!(!goal.entails(&format!("H = [f] c : {of}")));
    let goal = given("", "X : (tm -> tm -> tm) -> tm")
        .assume("[f] X ([x] [y] f y x) = [f] f c (lam ([x] x)) : (tm -> tm -> tm) -> tm");
    assert!(!goal.entails("X = [f] f c (lam ([x] x)) : (tm -> tm -> tm) -> tm"));
}

#[test]
fn intersection() {
    let goal = given("", "X : tm -> tm -> tm")
        .assume("[x] [y] [w] X x y = [x] [y] [w] X x w : tm -> tm -> tm -> tm");
    assert!(goal.entails("X c (app c c) = X c c : tm"));
    assert!(!goal.entails("X (app c c) c = X c c : tm"));
    assert!(!assume("F M = F N : tm").entails("F c = F (app c c) : tm"));
    let goal = assume("[x] B x M = [x] B M x : tm -> tm");
    assert!(!goal.is_impossible());
}

#[test]
fn escape() {
    assert!(assume("[x] M = [x] app c x : tm -> tm").is_impossible());
    assert!(assume("[x] F c = [x] x : tm -> tm").is_impossible());
    assert!(assume("[f] [x] H f = [f] [x] f x : (tm -> tm) -> tm -> tm").is_impossible());
    assert!(!assume("[x] F (app x x) = [x] app x x : tm -> tm").is_impossible());
    assert!(!assume("[x] M = [x] F (app x x) : tm -> tm").is_impossible());
    assert!(!assume("[x] M = [x] app c (F (app x x)) : tm -> tm").is_impossible());
    assert!(!assume("[x] M = [x] first c x : tm -> tm").is_impossible());
    assert!(!assume("M = lam ([x] x) : tm").is_impossible());
}

/// Whether `F` is known to be constant, given that `term` does not depend on `x`.
fn prunes(term: &str) -> bool {
    assume(&format!("[x] M = [x] app c ({term}) : tm -> tm")).entails("F c = F (app c c) : tm")
}

#[test]
fn pruning_is_at_rigid_positions() {
    assert!(prunes("F x"));
    assert!(!prunes("G (F x)"));
    assert!(!prunes("F (G x)"));
    assert!(!prunes("lam ([y] F y)"));
}

#[test]
fn pruning_keeps_the_other_arguments() {
    let goal = assume("[x] M = [x] app c (B x N) : tm -> tm");
    assert!(goal.entails("B c c = B (app c c) c : tm"));
    let goal = assume("[x] [y] F y = [x] [y] app c (B x y) : tm -> tm -> tm");
    assert!(goal.entails("B c c = B (app c c) c : tm"));
    assert!(!goal.entails("B c c = B c (app c c) : tm"));
}

#[test]
fn pruning_waits_while_another_argument_could_discard() {
    let prunes = |function: &str| {
        assume(&format!("[x] M = [x] app c (K ({function}) x) : tm -> tm"))
            .entails("K ([y] y) c = K ([y] y) (app c c) : tm")
    };
    assert!(prunes("[y] x"));
    assert!(!prunes("[y] c"));
    assert!(!prunes("G"));
    let goal = given("", "X : (tm -> tm) -> tm, Y : (tm -> tm) -> tm -> tm")
        .assume("[f] [x] X f = [f] [x] app c (Y f x) : (tm -> tm) -> tm -> tm");
    assert!(goal.entails("Y ([y] y) c = Y ([y] y) (app c c) : tm"));
}

#[test]
fn pruning_keeps_an_argument_that_a_type_needs() {
    let goal = given("d : {x:tm} of x o.", "Y : {x:tm} of x o -> tm, M : tm")
        .assume("[x] M = [x] app c (Y x (d x)) : tm -> tm");
    assert!(!goal.is_impossible());
    assert!(!goal.entails("Y (app c c) <= Y c : of (app c c) o -> tm ; of c o -> tm"));
}

#[test]
fn cycle() {
    assert!(assume("M = app c M : tm").is_impossible());
    assert!(assume("F = [x] app c (F c) : tm -> tm").is_impossible());
    assert!(assume("H = [f] f (H f) : (tm -> tm) -> tm").is_impossible());
    assert!(assume("F M = app c (F M) : tm").is_impossible());
}

#[test]
fn an_occurrence_that_may_vanish_is_no_cycle() {
    assert!(!assume("M = app c (F M) : tm").is_impossible());
    assert!(!assume("M = app c (first c M) : tm").is_impossible());
    // `H` is `[f] f c`.
    assert!(!assume("H = [f] f (H ([x] x)) : (tm -> tm) -> tm").is_impossible());
    // `F` is `[x] x`.
    assert!(!assume("F (lam ([x] x)) = lam F : tm").is_impossible());
    assert!(!assume("F (app c c) = app c (F c) : tm").is_impossible());
    assert!(!assume("[x] F (app c x) = [x] app c (F x) : tm -> tm").is_impossible());
}

#[test]
fn a_variable_is_not_solved_by_a_term_that_mentions_it() {
    assert!(assume("M = app c (F M) : tm").assume("F = [x] x : tm -> tm").is_impossible());
    assert!(!assume("M = app c (F M) : tm").entails("M = app c c : tm"));
    assert!(
        assume("M = app c (F M) : tm").assume("F = [x] c : tm -> tm").entails("M = app c c : tm")
    );
}

#[test]
fn an_instance_chooses_before_it_declares() {
    let signature = "is : tm -> tm -> type. %block b some {M:tm} block {x:tm} {d:is x M}.";
    let variables = "X : tm, M : tm, D : is X M, Y : tm, N : tm, E : is Y N, F : tm -> tm";
    let goal = || given(signature, variables).then("invert D").then("invert E");
    assert!(goal().assume("M = app X c : tm").is_impossible());
    assert!(goal().assume("M = Y : tm").assume("N = X : tm").is_impossible());
    assert!(!goal().assume("M = Y : tm").is_impossible());
    assert!(!goal().assume("M = F X : tm").is_impossible());
}

#[test]
fn a_kept_equation_is_tried_again() {
    let waiting = assume("G c = c : tm").assume("[x] G (F x) = [x] app x x : tm -> tm");
    assert!(waiting.assume("F = [x] x : tm -> tm").is_impossible());
    assert!(assume("F M = c : tm").assume("F = [x] app x x : tm -> tm").is_impossible());
    let goal = assume("G c = N : tm").assume("G M = c : tm").assume("[x] B x c = G : tm -> tm");
    assert!(goal.assume("B = [x] [y] x : tm -> tm -> tm").entails("M = N : tm"));
}

#[test]
fn transitivity_is_through_the_same_term() {
    assert!(assume("F M = c : tm").assume("app c c = F M : tm").is_impossible());
    assert!(assume("F c = app M c : tm").assume("F c = app N c : tm").entails("M = N : tm"));
    assert!(!assume("F M = c : tm").assume("F N = app c c : tm").is_impossible());
    let under = |right: &str| format!("[x] B x c = [x] {right} : tm -> tm");
    assert!(assume(&under("app (F x) c")).assume(&under("app x c")).entails("F M = M : tm"));
    let functions = |right: &str| format!("[f] K ([x] f x) c = [f] {right} : (tm -> tm) -> tm");
    assert!(assume(&functions("f c")).assume(&functions("app (f c) c")).is_impossible());
    assert!(!assume(&under("app x x")).assume("[x] B c x = [x] c : tm -> tm").is_impossible());
}

/// The two left sides are one untyped term, but `x` has another type in each. So `F = G` would be
/// ill typed, and a split of `G` would then put terms of `tm` where those of a lower rank belong.
/// Their heights would not count. An instance has `X = [v] n (m v)` and `F = [x] m (x ([w] w))`.
#[test]
fn transitivity_is_between_terms_of_one_type() {
    let signature = "a : type. t : type. m : a -> t. u : type. n : t -> u.
        wrap : ((tm -> a) -> t) -> tm. low : (tp -> tp) -> tm.";
    let variables = "X : a -> u, G : ((tp -> tp) -> a) -> t, F : ((tm -> tm) -> a) -> t";
    let goal = given(signature, variables)
        .assume("[x] X (x ([w] w)) = [x] n (F x) : ((tm -> tm) -> a) -> u")
        .assume("[x] X (x ([w] w)) = [x] n (G x) : ((tp -> tp) -> a) -> u")
        .then("invert G G'")
        .then("invert G'");
    let around = |term| format!("wrap ([d] F ([f] d (f ({term}))))");
    assert!(!goal.entails(&format!("{} <= {} : tm", around("app c c"), around("c"))));
}

/// `M` is equated with a term that mentions `M`, where `first` discards it.
#[test]
fn a_value_that_is_cyclic_as_written_means_its_normal_form() {
    let signature = "same : void -> tm -> tm -> type. same/i : {V:void} {M:tm} same V M M.
        %total same (+ + +) = split #0 ().";
    let goal = given(signature, "V : void, M : tm, N : tm")
        .then("call same V M (app c (first c M)) giving D; invert D");
    assert!(goal.entails("M = app c c : tm"));
    assert!(!goal.entails("M < M : tm") && !goal.entails("M <= c : tm"));
    assert!(!goal.assume("M = app N c : tm").is_impossible());
}

#[test]
fn the_rules_hold_of_functions_that_are_short_of_arguments() {
    assert!(assume("F = app (F c) : tm -> tm").is_impossible());
    assert!(!assume("B (app c c) = app (B c c) : tm -> tm").is_impossible());
    let goal = assume("B c = app M : tm -> tm").assume("[x] B c x = [x] app N x : tm -> tm");
    assert!(goal.entails("M = N : tm"));
    let goal = assume("B c = app M : tm -> tm");
    assert!(!goal.assume("[x] B c c = [x] app M c : tm -> tm").is_impossible());
    let goal = assume("[x] F = [x] B x : tm -> tm -> tm");
    assert!(goal.entails("B M c = B N c : tm") && !goal.entails("B c M = B c N : tm"));
}

/// `H` is `[f] f X`, so `H ([y] c)` can be chosen before `X` is declared. `F c` cannot.
#[test]
fn a_parameter_that_may_vanish_can_be_declared_later() {
    let signature = "is : tm -> tm -> type. %block b some {M:tm} block {x:tm} {d:is x M}.";
    let goal = |chosen: &str| {
        let variables = format!("H : (tm -> tm) -> tm, F : tm -> tm, X : tm, D : is X ({chosen})");
        given(signature, &variables).then("invert D")
    };
    assert!(!goal("H ([y] c)").assume("H = [f] f X : (tm -> tm) -> tm").is_impossible());
    assert!(goal("F c").assume("F = [y] app y X : tm -> tm").is_impossible());
}

/// The types of `D` and `E` are one only by an equation that is kept.
#[test]
fn a_value_may_have_its_type_by_a_kept_equation() {
    let variables = "F : tm -> tm, M : tm, N : tm, D : of (F M) o, E : of (F N) o";
    let goal = given("d : {x:tm} of x o.", variables).assume("D = E : of (F M) o ; of (F N) o");
    assert!(!goal.entails("M = N : tm"));
    let goal = goal.then("invert D");
    assert!(!goal.is_impossible() && !goal.entails("M = N : tm"));
    assert!(goal.assume("F = [x] x : tm -> tm").entails("M = N : tm"));
}
