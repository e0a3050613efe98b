//! False statements are refuted, and true ones never.

use elfin_driver::{Platform, ProofStatus, Reservation};

use crate::{NUMBERS, STACK_BYTES, assert_certified, complete, complete_on, theorem};

#[track_caller]
fn counterexample(text: &str) -> String {
    let completed = complete(text);
    assert_eq!(completed.text, text);
    match &completed.statuses()[..] {
        [ProofStatus::Refuted(call)] => call.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_smallest_inputs_are_given_with_the_types_that_fix_them() {
    let text = theorem("flip", "le M N -> le N M", "+D -E");
    assert_eq!(counterexample(&format!("{NUMBERS}{text}")), "flip (le/z : le z (s z)) _");
}

#[test]
fn outputs_that_exist_apart_may_not_exist_together() {
    let text = theorem("half", "{N} {K} plus K K N", "+D -K -P");
    assert_eq!(counterexample(&format!("{NUMBERS}{text}")), "half (s z) _ _");
}

#[test]
fn a_goal_that_cannot_be_filled_is_refuted_only_if_no_other_output_would_do() {
    let statement = "some : {N} {M} le M N -> type.  %mode some +N -M -L.";
    let text = format!(
        "{NUMBERS}{statement} - : some N (s N) _. %worlds () (some _ _ _). %total {{}} (some _ _ _)."
    );
    assert_eq!(complete(&text).statuses(), [ProofStatus::Open]);
    assert_eq!(counterexample(&text.replace("le M N -> type", "le (s M) N -> type")), "some z _ _");
}

#[test]
fn an_output_whose_search_has_no_end_is_not_taken_to_be_empty() {
    let text = "far : nat -> type.  far/s : far N <- far (s N).\n".to_owned()
        + &theorem("all", "{N} far N", "+N -F");
    assert_eq!(complete(&format!("{NUMBERS}{text}")).statuses(), [ProofStatus::Open]);
}

#[test]
fn an_output_behind_an_equation_that_is_no_pattern_is_not_taken_to_be_empty() {
    let text = "inst : nat -> type.  inst/i : {F:nat -> nat} {X} le (s z) X -> inst (F X).\n"
        .to_owned()
        + &theorem("all", "{N} inst N", "+N -I");
    assert!(!matches!(
        complete(&format!("{NUMBERS}{text}")).statuses()[..],
        [ProofStatus::Refuted(_)]
    ));
}

/// Statements `R M N -> S a b`, over a few relations and terms, against arithmetic itself.
#[test]
fn no_verdict_on_a_small_statement_is_wrong() {
    type Relation = (&'static str, fn(u32, u32) -> bool);
    type Operand = (&'static str, fn(u32, u32) -> u32);
    let relations: [Relation; 3] =
        [("le", |a, b| a <= b), ("eq", |a, b| a == b), ("plus (s z)", |a, b| a + 1 == b)];
    let operands: [Operand; 4] =
        [("M", |m, _| m), ("N", |_, n| n), ("(s M)", |m, _| m + 1), ("(s N)", |_, n| n + 1)];
    let pairs = || (0..4_u32).flat_map(|left| (0..4_u32).map(move |right| (left, right)));
    let (mut proofs, mut refutations) = (0, 0);
    for (given, owed) in
        relations.iter().flat_map(|given| relations.iter().map(move |owed| (given, owed)))
    {
        for (left, right) in
            pairs().step_by(3).map(|it| (operands[it.0 as usize], operands[it.1 as usize]))
        {
            let kind = format!("{} M N -> {} {} {}", given.0, owed.0, left.0, right.0);
            let holds = pairs().all(|(m, n)| !given.1(m, n) || owed.1(left.1(m, n), right.1(m, n)));
            let text = format!("{NUMBERS}{}", theorem("claim", &kind, "+D -E"));
            let completed = complete_on(Platform::bare(STACK_BYTES / 2), 20_000, &text);
            match &completed.statuses()[..] {
                [ProofStatus::Proved] if holds => {
                    assert_certified(&completed.text);
                    proofs += 1;
                }
                [ProofStatus::Refuted(_)] if !holds => refutations += 1,
                [ProofStatus::Open] if holds => {}
                other => panic!("{kind}: {other:?}"),
            }
        }
    }
    assert!(proofs > 10 && refutations > 20, "{proofs} proofs, {refutations} refutations");
}

#[test]
fn an_implicit_input_is_shown_by_the_type_of_an_output_if_nothing_else_shows_it() {
    let text = "%theorem all : forall* {M:nat} forall {N:nat} exists {D:le M N} true.
%worlds () (all _ _).  %total N (all N _).";
    assert_eq!(counterexample(&format!("{NUMBERS}{text}")), "all z (_ : le (s z) z)");
}

#[test]
fn nothing_is_refuted_while_a_rule_has_an_error() {
    let text = "good : nat -> type.  good/z : good z.  good/s : good (s N) <- good N N.\n"
        .to_owned()
        + &theorem("all", "{N} good N", "+D -G");
    let completed = complete(&format!("{NUMBERS}{text}"));
    assert_eq!(completed.statuses(), [ProofStatus::Open]);
    assert_eq!(completed.proofs[0].reservation, Some(Reservation::LostRule));
}
