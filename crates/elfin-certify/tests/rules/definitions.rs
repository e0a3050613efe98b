//! A definition that stays folded hides nothing that a rule looks for, and shows nothing that it
//! discards.

use elfin_certify::Refusal::{Measure, OpenGoal, Statement};

use crate::harness::{Hypotheses, given, twins};

const DEFINITIONS: &str = "
    twice : tm -> tm = [x] app x x.
    at : (tm -> tm) -> tm -> tm = [f] [x] f x.
    abs : (tm -> tm) -> tm = [f] lam f.
    typed : tm -> tm -> type = [x] [y] of x o.";

fn assume(equation: &str) -> Hypotheses {
    let variables = "M : tm, N : tm, P : tm, F : tm -> tm, G : tm -> tm, B : tm -> tm -> tm";
    given(DEFINITIONS, variables).assume(equation)
}

#[test]
fn equal_definitions_may_have_other_arguments() {
    assert!(!assume("first M c = first M (twice c) : tm").is_impossible());
    assert!(!assume("at F M = at F N : tm").entails("M = N : tm"));
    assert!(!assume("at F c = at G c : tm").entails("F = G : tm -> tm"));
    assert!(assume("twice M = twice N : tm").entails("M = N : tm"));
}

#[test]
fn a_bound_variable_is_found_within_a_definition() {
    let escapes = |term| assume(&format!("[x] M = [x] app c ({term}) : tm -> tm")).is_impossible();
    assert!(escapes("twice (twice x)") && escapes("abs ([y] x)") && escapes("abs (first x)"));
    assert!(!escapes("abs ([y] y)") && !escapes("at ([y] c) x") && !escapes("at F x"));
}

#[test]
fn a_cycle_is_found_within_a_definition_and_through_values() {
    assert!(assume("M = app c (abs ([y] M)) : tm").is_impossible());
    let goal = || assume("N = app c (twice M) : tm").assume("P = app c (twice N) : tm");
    assert!(goal().assume("M = app c (twice P) : tm").is_impossible());
    assert!(!goal().assume("M = app c (at F P) : tm").is_impossible());
    assert!(!goal().assume("M = app c (at F P) : tm").entails("M < M : tm"));
}

#[test]
fn a_discarded_argument_closes_no_cycle() {
    let goal = || assume("N = app c (first c M) : tm").assume("M = app c (twice N) : tm");
    assert!(goal().entails("M = app c (twice (app c c)) : tm"));
    assert!(!goal().entails("M < N : tm"));
    assert!(!goal().assume("P = app M N : tm").is_impossible());
    let goal = assume("[x] F x = [x] app x (at ([y] x) (F x)) : tm -> tm");
    assert!(goal.entails("F = twice : tm -> tm") && !goal.is_impossible());
}

#[test]
fn a_folded_value_keeps_its_bound_variables_apart() {
    let value = |body| format!("B = [x] [y] app c (abs ([w] {body})) : tm -> tm -> tm");
    let goal = assume(
        "[u] [y] [x] B x y = [u] [y] [x] app c (abs ([w] app (first x u) (at ([v] app v w) y))) \
        : tm -> tm -> tm -> tm",
    );
    assert!(goal.entails(&value("app x (app y w)")));
    assert!(!goal.entails(&value("app y (app x w)")) && !goal.entails(&value("app x (app w w)")));
}

#[test]
fn a_discarded_argument_is_not_pruned() {
    let prunes = |term| {
        assume(&format!("[x] M = [x] app c ({term}) : tm -> tm")).entails("F c = F (twice c) : tm")
    };
    assert!(prunes("twice (F x)") && prunes("F (first x c)"));
    assert!(!prunes("first c (F x)") && !prunes("F (first c x)") && !prunes("at G (F x)"));
}

/// `x` has another type in each equation, and transitivity joins them since `drop` discards it.
#[test]
fn an_ill_typed_argument_that_is_discarded_tells_nothing() {
    let signature = "drop : tm -> tp -> tm = [x] [t] x.";
    let goal = given(signature, "F : tm -> tm, M : tm, N : tm")
        .assume("[x] F c = [x] app (first M (x c)) c : (tm -> tm) -> tm")
        .assume("[x] F c = [x] app (drop N x) c : tp -> tm");
    assert!(goal.entails("M = N : tm"));
    assert!(!goal.entails("M = c : tm") && !goal.is_impossible());
}

/// Enough binders that the list of locals is made again while one of them is in use.
#[test]
fn a_local_is_the_same_however_many_there_are() {
    let binders: String = (0..70).map(|it| format!("[x{it}] ")).collect();
    let of = format!("{}tm", "tm -> ".repeat(70));
    let goal = |body| assume(&format!("{binders} B x69 x0 = {binders} app c ({body}) : {of}"));
    assert!(goal("twice x32").is_impossible());
    assert!(goal("first x0 x69").entails("B = [x] [y] app c y : tm -> tm -> tm"));
}

#[test]
fn the_type_of_an_input_hides_no_output() {
    twins(
        Statement,
        &format!(
            "{DEFINITIONS} f : {{M:tm}} {{N:tm}} typed <<(twice N) M // (twice M) N>> -> void -> type.
            %total f (+ - + +) = split #2 ()."
        ),
    );
}

/// The type of the premise of `i` is closed over `x` with `hides` folded.
#[test]
fn a_folded_family_hides_no_local_from_a_split() {
    twins(
        OpenGoal,
        "p : tm -> type. hides : tm -> tm -> type = [x] [y] p x -> p y.
        q : tm -> type. i : {M:tm} hides M <<M // c>> -> q M.
        g : type. g/i : ({x:tm} q x) -> g.
        %reduces g () = invert #0 D; invert D M E; split E ().",
    );
}

#[test]
fn a_folded_argument_is_measured_by_its_normal_form() {
    twins(
        Measure,
        &format!(
            "{DEFINITIONS} f : tm -> type. f/i : {{M:tm}} f M. %block b block {{x:tm}}.
            %total f (+) in b by 0 given M = split M (c => return f/i M | app => return f/i M
                | lam E => call f (at E <<(twice x) // (first x M)>>) under (b : {{x:tm}}); return f/i M
                | block b 0 => return f/i M)."
        ),
    );
}
