//! One small theorem for each kind of step.

use elfin_driver::{ProofStatus, Reservation};

use crate::{NUMBERS, complete, proved, theorem};

const TERMS: &str = "tm : type.  %name tm E x.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.
copy : tm -> tm -> type.
copy/app : copy (app E F) (app G H) <- copy E G <- copy F H.
copy/lam : copy (lam E) (lam F) <- ({x} copy x x -> copy (E x) (F x)).
";

#[test]
fn an_input_is_inverted_only_if_the_proof_needs_that() {
    let text = theorem("down", "le (s M) (s N) -> le (s P) (s P) -> le M N", "+A +B -C");
    assert_eq!(proved(&format!("{NUMBERS}{text}")).added(), ["- : down (le/s C) _ C."]);
}

#[test]
fn a_case_that_is_impossible_gets_no_clause() {
    let text = theorem("zero", "le N z -> plus N M P -> eq M P", "+A +B -C");
    assert_eq!(proved(&format!("{NUMBERS}{text}")).added().len(), 1);
}

#[test]
fn a_call_that_the_proof_does_not_need_is_left_out() {
    let text = theorem("up", "le M N -> le M (s N)", "+D -E")
        + &theorem("twice", "le M N -> le N P -> le M (s (s N))", "+A +B -C");
    let added = proved(&format!("{NUMBERS}{text}")).added();
    assert_eq!(added.last().unwrap(), "- : twice A _ A'' <- up A A' <- up A' A''.");
}

#[test]
fn an_equality_that_a_lemma_returns_is_used_through_a_helper() {
    let text = theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F");
    let added = proved(&format!("{NUMBERS}{text}")).added();
    assert_eq!(added[0], "unique-s : eq P1 P2 -> eq (s P1) (s P2) -> type.", "{added:#?}");
    assert_eq!(added.len(), 7);
}

#[test]
fn a_contradiction_is_carried_through_a_lemma_with_an_empty_output() {
    let text = theorem("absurd", "le (s N) N -> void", "+D -V")
        + "anything : void -> {M} {N} eq M N -> type.  %mode anything +V +M +N -E.
%worlds () (anything _ _ _ _).  %total {} (anything _ _ _ _).\n"
        + &theorem("then", "le (s (s N)) (s N) -> eq N z", "+A -B");
    let added = proved(&format!("{NUMBERS}void : type.\n{text}")).added();
    assert!(added.last().unwrap().contains("<- absurd"), "{added:#?}");
}

#[test]
fn a_recursive_call_under_a_binder_assumes_all_of_its_block() {
    let text = "same : {E} copy E E -> type.  %mode same +E -D.
%block bound : block {x:tm} {d:copy x x} {_:same x d}.
%worlds (bound) (same _ _).  %total E (same E _).";
    let added = proved(&format!("{TERMS}{text}")).added();
    assert_eq!(
        added[1],
        "- : same (lam E) (copy/lam D) <- ({x} {d} same x d -> same (E x) (D x d))."
    );
}

#[test]
fn a_block_may_have_the_binders_of_a_rule_in_another_order() {
    let text = "tp : type.  all : (tp -> tp) -> tp.
tm : type.  lam : (tm -> tm) -> tm.
as : tm -> tp -> type.
as/lam : as (lam E) (all T) <- ({x} {a} as x a -> as (E x) (T a)).
has : {E} as E T -> type.  %mode has +E -D.
%block types : block {a:tp}.
%block terms : some {A:tp} block {x:tm} {d:as x A} {_:has x d}.
%worlds (types | terms) (has _ _).  %total E (has E _).";
    let added = proved(text).added();
    assert!(added[0].contains("<- ({a} {x} {d} has x d -> has (T x)"), "{added:?}");
}

#[test]
fn the_case_of_a_parameter_is_left_to_its_block() {
    let text = "same : {E} copy E E -> type.  %mode same +E -D.
%block bound : block {x:tm} {d:copy x x}.
%worlds (bound) (same _ _).  %total E (same E _).";
    let completed = complete(&format!("{TERMS}{text}"));
    assert_eq!(completed.statuses(), [ProofStatus::Open]);
    let assumptions: Vec<_> = completed.proofs[0].assumptions.iter().map(|it| &it.1).collect();
    assert_eq!(assumptions, ["same x d"]);
    proved(&completed.text.replace("{d:copy x x}", "{d:copy x x} {_:same x d}"));
}

#[test]
fn mutual_theorems_are_proved_together() {
    let text = "even : nat -> type.  odd : nat -> type.
even/z : even z.  even/s : even (s N) <- odd N.  odd/s : odd (s N) <- even N.
ee : even M -> even N -> plus M N P -> even P -> type.  %mode ee +A +B +C -D.
oe : odd M -> even N -> plus M N P -> odd P -> type.  %mode oe +A +B +C -D.
%worlds () (ee _ _ _ _) (oe _ _ _ _).
%total (A B) (ee A _ _ _) (oe B _ _ _).";
    let completed = proved(&format!("{NUMBERS}{text}"));
    assert_eq!((completed.proofs[0].families.len(), completed.added().len()), (2, 3));
}

#[test]
fn a_proof_keeps_to_the_order_that_is_claimed() {
    let text = theorem("up", "le M N -> le M (s N)", "+A -B");
    assert_eq!(complete(&format!("{NUMBERS}{text}")).statuses(), [ProofStatus::Open]);
}

#[test]
fn a_proof_keeps_to_a_reduces_that_follows_it() {
    let text = "less : {N} le (s z) N -> {M} le z M -> type.  %mode less +N +K -M -L.
%worlds () (less _ _ _ _).  %total {} (less _ _ _ _).  %reduces M < N (less N _ M _).";
    assert_eq!(proved(&format!("{NUMBERS}{text}")).added(), ["- : less (s M) (le/s L) M L."]);
}

#[test]
fn a_lemma_in_narrower_worlds_is_not_called() {
    let text = theorem("closed", "copy E F -> copy E F", "+A -B")
        .replace("%worlds", "- : closed A A.\n%worlds")
        + "flip : copy E F -> copy F E -> type.  %mode flip +A -B.
%block bound : block {x:tm} {d:copy x x} {_:flip d d}.
%worlds (bound) (flip _ _).  %total A (flip A _).";
    let completed = proved(&format!("{TERMS}{text}"));
    assert!(completed.added().iter().all(|it| !it.contains("closed")), "{}", completed.text);
}

#[test]
fn a_shadowed_constant_is_written_by_its_abbreviation() {
    let text = theorem("up", "le M N -> le M (s N)", "+D -E")
        + "%abbrev nat`up = up.  %abbrev nat`le/s = le/s.  up : type.  le/s : up.\n"
        + &theorem("both", "le M N -> le (s M) (s (s N))", "+A -B");
    let added = proved(&format!("{NUMBERS}{text}")).added();
    assert!(
        added.last().unwrap().contains("nat`le/s") && added.last().unwrap().contains("<- nat`up"),
        "{added:#?}"
    );
}

#[test]
fn a_sequent_is_proved_though_its_rules_keep_their_hypotheses() {
    let text = "o : type.  => : o -> o -> o.  %infix right 5 =>.  bot : o.
hyp : o -> type.  conc : o -> type.
init : hyp A -> conc A.
botL : hyp bot -> conc C.
impR : (hyp A -> conc B) -> conc (A => B).
impL : conc A -> (hyp B -> conc C) -> hyp (A => B) -> conc C.\n"
        .to_owned()
        + &theorem("peirce", "{A} {B} conc (((((A => B) => A) => A) => bot) => bot)", "+A +B -C");
    assert_eq!(proved(&text).added().len(), 1);
}

#[test]
fn a_missing_case_that_coverage_splits_in_many_gets_one_clause() {
    let text = "tp : type.  top : tp.  a : tp.  b : tp.  c : tp.
sub : tp -> tp -> type.  sub/top : sub T top.  sub/a : sub a a.  sub/b : sub b b.  sub/c : sub c c.
trans : sub S T -> sub T U -> sub S U -> type.  %mode trans +A +B -C.
- : trans sub/a sub/a sub/a.
- : trans sub/b sub/b sub/b.
- : trans sub/c sub/c sub/c.
%worlds () (trans _ _ _).  %total {} (trans _ _ _).";
    assert_eq!(proved(text).added(), ["- : trans _ sub/top sub/top."]);
}

#[test]
fn no_clause_is_made_up_for_a_definition() {
    let function = "twice : nat -> nat -> type.  %mode twice +N -M.  - : twice z z.
%worlds () (twice _ _).  %total N (twice N _).";
    let spoken_of = theorem("weak", "le M N -> le z N", "+A -B") + "same : weak D E -> type.";
    for text in [function, &spoken_of] {
        let completed = complete(&format!("{NUMBERS}{text}"));
        assert_eq!(completed.proofs[0].reservation, Some(Reservation::Definition));
        assert!(completed.text.ends_with(text));
    }
}
