//! A branch is proved for a pattern, and used for its instances.

use elfin_certify::Refusal::{Malformed, OpenGoal, OtherInputs};

use crate::harness::{MISMATCH, UNBOUND, check, twins};

#[test]
fn the_inputs_are_an_instance_of_the_pattern() {
    twins(
        OtherInputs,
        "f : nat -> type. f/i : {N:nat} f <<(s N) // N>>.
        %total f (+) given M = branch (f/i N => return f/i N); use 0 M.",
    );
}

#[test]
fn the_values_are_well_typed() {
    twins(
        MISMATCH,
        "f : nat -> type. f/i : {X:<<void // tm>>} {F:<<void // tm>> -> nat} f (F X).
        %total f (+) given M = branch (f/i X F => return f/i X F); use 0 c ([x] M).",
    );
}

#[test]
fn each_variable_has_one_value() {
    let start = "%total eq (+ -) given M = branch (refl N => return refl N);";
    twins(Malformed, &format!("{start} use 0 <<// M>>."));
    twins(Malformed, &format!("{start} use 0 M <<M //>>."));
}

#[test]
fn a_premise_is_no_variable_of_the_pattern() {
    twins(
        UNBOUND,
        "f : nat -> type. f/i : {N:nat} <<void // tm>> -> f N.
        %total f (+) given M = branch (f/i N V => return f/i N <<V // c>>); use 0 M.",
    );
}

#[test]
fn a_quantifier_that_a_definition_discards_is_no_variable() {
    twins(
        UNBOUND,
        "f : tm -> type. f/i : {M:tm} {N:tm} f (first M N).
        %total f (+) given X = branch (f/i M N => return f/i M <<N // c>>); use 0 X.",
    );
}

#[test]
fn a_quantifier_that_only_a_type_mentions_is_a_variable() {
    let script = "f : nat -> type. f/i : {N:nat} {E:eq N N} {F:eq N N -> nat} f (F E).
        %total f (+) given M = branch (f/i N E F => return f/i N E F); use 0 z (refl z) ([e] M).";
    assert_eq!(check(script), Ok(()));
}

#[test]
fn a_branch_uses_only_earlier_ones() {
    twins(
        Malformed,
        "%total nat () = branch (z => return z); branch (z => use <<1 // 0>>); use 1.",
    );
}

#[test]
fn a_branch_leaves_no_variable_behind() {
    twins(
        UNBOUND,
        "f : nat -> type. f/i : {V:void} {F:void -> nat} f (F V). <<// f/n : {N:nat} f N.>>
        %total f (+) = branch (f/i V F => split V ()); return <<f/i #1 ([v] #0) // f/n #0>>.",
    );
}

#[test]
fn a_pattern_is_a_clause_of_the_family() {
    twins(Malformed, "%total nat () = branch (<<c // z>> => return z); use 0.");
    twins(Malformed, "%total nat () = branch (<<nat // z>> => return z); use 0.");
    twins(Malformed, "%reduces eq (0 = 0) = <<branch (refl => trust); //>> conclude.");
}

const BLOCKS: &str = "u : type. f : u -> type. %block b block {x:u} {d:f x}.";

#[test]
fn an_assumption_is_of_an_instance_that_the_goal_has() {
    let start = format!("{BLOCKS} %total f (+) in b = branch (block b 1 x d => return d);");
    twins(Malformed, &format!("{start} <<// invert #0;>> use 0 at 0."));
    twins(Malformed, &format!("{start} invert #0; use 0 <<// at 0>>."));
}

#[test]
fn the_instance_of_a_branch_is_gone_in_the_body_and_in_the_branch_of_a_constant() {
    let start = "u : type. f : type. <<// f/i : f.>> f/u : u -> f. %block b block {x:u} {d:f}.
        %total f () in b = branch (block b 1 x d => return d);";
    twins(UNBOUND, &format!("{start} return <<#1 // f/i>>."));
    twins(UNBOUND, &format!("{start} branch (f/u => return <<#1 // f/i>>); use 1."));
}

#[test]
fn an_assumption_is_of_an_instance_of_its_own_block() {
    twins(
        Malformed,
        "u : type. f : u -> type. f/i : {X:u} void -> f X.
        %block strong block {x:u} {d:void -> f x} {v:void}.
        %block weak block {x:u} {d:void -> f x}.
        %total f (+) in <<weak // strong>> =
            branch (block strong 1 x d v => return d v); invert #0; use 0 at 0.",
    );
}

#[test]
fn an_assumption_is_there_and_is_needed() {
    for position in [2, 3] {
        twins(
            Malformed,
            &format!(
                "u : type. f : u -> type. %block b block {{x:u}} {{d:f x}} {{n:nat}}.
                %total f (+) in b =
                    branch (block b <<{position} // 1>> x d => return d); invert #0; use 0 at 0."
            ),
        );
    }
}

/// The goal of the branch has `first c ABSENT`, which is closed, and is `c`.
#[test]
fn a_discarded_quantifier_clashes_with_nothing() {
    twins(
        OpenGoal,
        "is : tm -> type. is/i : is (first <<c (app c c) // (app c c) c>>).
        f : {M:tm} is M -> type. f/i : {N:tm} {D:is (first c N)} f (first c N) D.
        f/any : {M:tm} {D:is M} f M D.
        %total f (+ +) given M E = branch (f/i D => split D ()); return f/any M E.",
    );
}
