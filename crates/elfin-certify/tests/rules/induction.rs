//! A recursive call is on a smaller measure.

use elfin_certify::Refusal::Measure;

use crate::harness::twins;

#[test]
fn a_statement_does_not_follow_from_itself() {
    twins(Measure, "%total <<void // nat>> () as f = <<call f giving V; return V // return z>>.");
}

#[test]
fn the_measure_is_lower() {
    for wrong in ["N", "(s N)", "z"] {
        twins(
            Measure,
            &format!(
                "f : nat -> type. f/z : f z. f/s : {{N:nat}} f N -> f (s N).
                %total f (+) by 0 given N = <<call f {wrong}; //>>
                    split N (z => return f/z | s M => call f M giving D; return f/s M D)."
            ),
        );
    }
}

/// Calls `f` on `arguments`, where it was given `s M` and `s N`.
fn two(measure: &str, arguments: &str) -> String {
    format!(
        "f : nat -> nat -> type. f/i : {{M:nat}} {{N:nat}} f M N.
        %total f (+ +) by {measure} given X Y = split X (z => return f/i X Y | s M =>
            split Y (z => return f/i X Y | s N => call f {arguments}; return f/i X Y))."
    )
}

#[test]
fn measures_are_compared_from_the_left() {
    twins(Measure, &two("<<1 0 // 0 1>>", "M (s Y)"));
    twins(Measure, &two("0 1", "<<Y // X>> N"));
    twins(Measure, &two("0 1", "X <<Y // N>>"));
    twins(Measure, &two("0 <<// 1>>", "X N"));
}

#[test]
fn a_measure_is_of_given_terms() {
    twins(Measure, &two("0 <<2 // 1>>", "M N"));
}

/// `f` calls `g` on the same number.
fn mutual(first: &str, second: &str, measures: [&str; 2]) -> String {
    let statement = |name| match name {
        "f" => format!("%total f (+) by {} = call g #0 giving D; return f/i #0 D", measures[0]),
        _ => format!("%total g (+) by {} = return g/i #0", measures[1]),
    };
    format!(
        "g : nat -> type. g/i : {{N:nat}} g N. f : nat -> type. f/i : {{N:nat}} g N -> f N.
        {} and {}.",
        statement(first),
        statement(second)
    )
}

#[test]
fn on_the_same_measure_the_callee_is_listed_earlier() {
    let [wrong, right] = [mutual("f", "g", ["0"; 2]), mutual("g", "f", ["0"; 2])];
    twins(Measure, &format!("<<{wrong} // {right}>>"));
}

#[test]
fn the_measures_of_a_group_have_one_length() {
    twins(Measure, &mutual("g", "f", ["0", "<<// 0>>"]));
    twins(Measure, &mutual("g", "f", ["<<// 0>>", "0"]));
}

#[test]
fn a_lower_rank_is_smaller_whatever_its_height() {
    let signature = "box : type. put : nat -> box. f : nat -> type. g : box -> type.
        f/i : {N:nat} f N. g/i : {B:box} g B.";
    twins(
        Measure,
        &format!(
            "{signature} %total f (+) by 0 = <<call g (put z); //>> return f/i #0
            and %total g (+) by 0 = call f (s (s z)); return g/i #0."
        ),
    );
}

#[test]
fn a_call_under_binders_is_measured_with_them() {
    twins(
        Measure,
        "%block b block {x:tm}. f : tm -> type. f/i : {M:tm} f M.
        %total f (+) in b by 0 given M = split M (
            c => return f/i M | app => return f/i M | block b 0 => return f/i M
            | lam E => call f (E <<(app x x) // x>>) under (b : {x:tm}); return f/i M).",
    );
}

#[test]
fn a_reduces_descends_on_its_derivation() {
    twins(
        Measure,
        "le : nat -> nat -> type. le/z : {N:nat} le N N. le/s : {M:nat} {N:nat} le M N -> le M (s N).
        %reduces le (0 <= 1) by 0 =
            split #2 (le/z => conclude | le/s M N D => call le <<#2 // D>>; conclude).",
    );
}
