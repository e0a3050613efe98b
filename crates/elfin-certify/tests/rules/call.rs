//! What a lemma is given, and what it gives back.

use elfin_certify::Refusal::{Conclusion, Malformed, OtherInputs};

use crate::harness::{MISMATCH, UNBOUND, check, twins};

const COPY: &str = "%total eq (+ -) given N = return refl N.";

#[test]
fn the_inputs_are_well_typed() {
    twins(
        MISMATCH,
        "absurd : void -> void -> type. absurd/i : {V:void} absurd V V.
        %total absurd (+ -) = return absurd/i #0.
        f : <<nat // void>> -> type. %total f (+) = call absurd #0 giving V; split V ().",
    );
}

#[test]
fn a_given_derivation_is_well_typed_and_of_the_family() {
    let lemma = "f : type. f/i : void -> f. %reduces f () = invert #0 V; split V ().
        g : <<nat // void>> -> type.";
    twins(MISMATCH, &format!("{lemma} %total g (+) = call f (f/i #0)."));
    twins(Malformed, &format!("{lemma} %total g (+) = call f <<#0 // (f/i #0)>>."));
    twins(Malformed, &format!("{lemma} %total g (+) = call f <<f/i // (f/i #0)>>."));
    twins(UNBOUND, &format!("{lemma} %total g (+) = call f (f/i <<#1 // #0>>)."));
}

#[test]
fn a_lemma_is_given_just_its_terms() {
    twins(Malformed, &format!("{COPY} %total nat () = call eq <<// z>>; return z."));
    twins(Malformed, &format!("{COPY} %total nat () = call eq z <<z //>>; return z."));
    let lemma = "%reduces eq (0 = 0) = conclude. %total nat () =";
    twins(Malformed, &format!("{lemma} call eq <<// (refl z)>>; return z."));
    twins(Malformed, &format!("{lemma} call eq (refl z) <<(refl z) //>>; return z."));
}

#[test]
fn an_output_may_be_anything() {
    twins(
        MISMATCH,
        &format!(
            "{COPY} f : nat -> type. f/i : {{N:nat}} eq N N -> f N.
            %total f (+) given N = call eq N giving M D; <<// invert D;>> return f/i N D."
        ),
    );
}

#[test]
fn an_output_depends_on_the_binders() {
    twins(
        MISMATCH,
        "%block b block {x:nat}. %total eq (+ -) in b given N = return refl N.
        f : type. f/i : {M:nat -> nat} ({x:nat} eq x (M <<z // x>>)) -> f.
        %total f () = call eq x under (b : {x:nat}) giving M D; return f/i M D.",
    );
}

#[test]
fn an_output_is_strengthened() {
    let script = "%total eq (+ -) given N = return refl N.
        f : type. f/i : {M:nat} eq z M -> f.
        %total f () = call eq z under ({x:tm}) giving M D; return f/i M D.";
    assert_eq!(check(script), Ok(()));
}

#[test]
fn unique_needs_the_same_inputs() {
    twins(
        OtherInputs,
        "%unique eq (+ -) given N A D B E = invert D; invert E; conclude.
        f : type. f/i : eq <<(s z) // z>> (s z) -> f.
        %reduces f () = invert #0 D; call eq (refl z) D.",
    );
}

#[test]
fn unique_says_nothing_of_other_arguments() {
    twins(
        Conclusion,
        "r : nat -> nat -> type. r/i : {N:nat} r z N. %unique r (- *) = invert #2; invert #5; conclude.
        f : nat -> nat -> type. f/i : {M:nat} {N:nat} r <<z M // M z>> -> r <<z N // N z>> -> f M N.
        %reduces f (0 = 1) = invert #2 M N D E; call r D E; conclude.",
    );
}

const AT_MOST: &str = "le : nat -> nat -> type. le/eq : {N:nat} le N N. le/lt : {N:nat} le N (s N).
    f : nat -> nat -> type. f/i : {M:nat} {N:nat} le M N -> f M N.";

#[test]
fn each_alternative_leaves_its_own_goal() {
    for (lemma, wrong) in [("0 = 1 | 0 < 1", "0 = 1"), ("0 < 1 | 0 = 1", "0 < 1")] {
        twins(
            Conclusion,
            &format!(
                "{AT_MOST} %reduces le ({lemma}) = invert #2; conclude.
                %reduces f (<<{wrong} // 0 <= 1>>) = invert #2 M N D; call le D; conclude."
            ),
        );
    }
}

#[test]
fn an_equation_under_binders_holds_for_every_value_of_them() {
    twins(
        Conclusion,
        "%block b block {x:nat}. %reduces eq (0 = 1) in b = invert #2; conclude.
        f : (nat -> nat) -> (nat -> nat) -> type.
        f/i : {F:nat -> nat} ({x:nat} eq (F x) (s x)) -> f F <<([x] s z) // s>>.
        %reduces f (0 = 1) = invert #2 F D; call eq (D x) under (b : {x:nat}); conclude.",
    );
}

#[test]
fn a_bound_under_binders_is_between_the_functions() {
    twins(
        Conclusion,
        &format!(
            "{AT_MOST} %block b block {{x:nat}}. %reduces le (0 <= 1) in b = invert #2; conclude.
            g : (nat -> nat) -> (nat -> nat) -> type.
            g/i : {{F:nat -> nat}} {{G:nat -> nat}} ({{x:nat}} le (F x) (G x)) -> g F G.
            %reduces g (<<1 <= 0 // 0 <= 1>>) =
                invert #2 F G D; call le (D x) under (b : {{x:nat}}); conclude."
        ),
    );
}
