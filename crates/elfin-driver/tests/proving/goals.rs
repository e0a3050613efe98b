//! Clauses that the author has begun.

use crate::{NUMBERS, complete, proved};

const UP: &str = "up : le M N -> le M (s N) -> type.  %mode up +D -E.
- : up le/z le/z.
CLAUSE
%worlds () (up _ _).  %total D (up D _).
";

/// The line that `clause` becomes, as the second case of `up`.
#[track_caller]
fn filled(clause: &str) -> String {
    let text = proved(&format!("{NUMBERS}{}", UP.replace("CLAUSE", clause))).text;
    let (before, after) = UP.split_once("CLAUSE").unwrap();
    text.strip_prefix(&format!("{NUMBERS}{before}")).unwrap().strip_suffix(after).unwrap().into()
}

#[test]
fn only_the_blank_changes_if_no_call_is_needed() {
    assert_eq!(
        filled("c:up (le/s  A) _  <-  up A  B . % so"),
        "c:up (le/s  A) (le/s B)  <-  up A  B . % so"
    );
}

#[test]
fn a_call_is_added_after_the_premises() {
    assert_eq!(filled("- : up (le/s A) (le/s _)."), "- : up (le/s A) (le/s A') <- up A A'.");
}

#[test]
fn a_variable_that_nothing_binds_keeps_its_name() {
    assert_eq!(filled("- : up (le/s A) (le/s Rest)."), "- : up (le/s A) (le/s Rest) <- up A Rest.");
}

#[test]
fn a_clause_with_forward_arrows_gets_its_call_in_front() {
    let text = UP.replace("CLAUSE", "- : up (le/s A) (le/s B) <- up A B.")
        + "two : le M N -> le M (s (s N)) -> type.  %mode two +A -C.
- : up A B -> two A C.
%worlds () (two _ _).  %total {} (two _ _).";
    assert_eq!(proved(&format!("{NUMBERS}{text}")).added(), ["- : up B C -> up A B -> two A C."]);
}

#[test]
fn the_input_of_a_premise_is_found_by_a_call_before_it() {
    let text = UP.replace("CLAUSE", "- : up (le/s A) (le/s B) <- up A B.")
        + "two : le M N -> le M (s (s N)) -> type.  %mode two +A -C.
- : two A C
     <- up _ C.
%worlds () (two _ _).  %total {} (two _ _).";
    let text = proved(&format!("{NUMBERS}{text}")).text;
    assert!(text.contains("- : two A C\n     <- up A A'\n     <- up A' C.\n"), "{text}");
}

#[test]
fn a_derivation_with_no_name_is_not_used() {
    let text = format!("{NUMBERS}{}", UP.replace("CLAUSE", "- : up (le/s _) _."));
    assert_eq!(complete(&text).text, text);
}

#[test]
fn a_goal_that_needs_a_split_gets_a_helper_before_its_theorem() {
    let text = "parity : nat -> type.
even : parity N <- plus K K N.
odd : parity (s N) <- plus K K N.
shift : plus M N P -> plus M (s N) (s P) -> type.  %mode shift +D -E.
%worlds () (shift _ _).  %total D (shift D _).
% Every number is even or odd.
which : {N} parity N -> type.  %mode which +N -P.
- : which (s N) _ <- which N P.
%worlds () (which _ _).  %total N (which N _).";
    let text = proved(&format!("{NUMBERS}{text}")).text;
    let helper = text.find("%total {} (which-s").unwrap();
    assert!(helper < text.find("% Every number").unwrap(), "{text}");
    assert!(text.contains("<- which N P <- which-s P "), "{text}");
}
