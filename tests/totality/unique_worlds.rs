//! `%unique` in wider worlds than its own.

use super::{gives, is_silent};

/// Two derivations of `outer` are claimed to agree in the worlds of `blocks`. It calls `inner`.
fn agree(inner_modes: &str, outer_clause: &str, blocks: &[&str]) -> String {
    let declared: String =
        blocks.iter().enumerate().map(|(n, block)| format!("%block b{n} : {block}. ")).collect();
    let names: Vec<_> = (0..blocks.len()).map(|n| format!("b{n}")).collect();
    format!(
        "inner : tm -> nat -> type. - : inner (app _ _) z.
         - : inner (lam E) (s N) <- ({{x}} inner x z -> inner (E x) N).
         outer : tm -> nat -> type. - : {outer_clause}. %subord (outer outer) (inner outer).
         %block own : block {{x}} {{_:inner x z}}. %worlds (own) (inner _ _). %worlds () (outer _ _).
         %unique inner {inner_modes}. %unique outer +E -1N.
         f : outer E M -> outer E N -> eq M N -> type. - : f _ _ refl.
         {declared} %worlds ({}) (f _ _ _). %covers f +D +E -Q.",
        names.join(" | ")
    )
}

fn calling(blocks: &[&str]) -> String {
    agree("+E -1N", "outer (app E _) (s N) <- inner E N", blocks)
}

#[track_caller]
fn is_withheld(text: &str) {
    let notes = gives(1, "missing-case", text)["notes"].to_string();
    assert!(notes.contains("`%unique` of `outer` does not apply in these worlds"), "{notes}");
    assert!(notes.contains("stricter than Twelf"), "{notes}");
}

#[test]
fn it_is_used_where_it_still_holds() {
    is_silent(&calling(&["block {x:tm}", "block {n:nat}"]));
    is_silent(&calling(&["some {N} block {x} {_:inner x N} {_:outer x N}"]));
    is_silent(&calling(&["block {x} {_:{n} inner (app x x) n -> outer x n}"]));
}

#[test]
fn it_is_withheld_where_an_assumption_breaks_it() {
    is_withheld(&calling(&["block {x} {_:outer x z} {_:outer x (s z)}"]));
    is_withheld(&calling(&["block {x} {_:inner x z} {_:outer (app x x) z}"]));
    is_withheld(&calling(&["block {x} {_:{n} outer x n}"]));
}

#[test]
fn it_is_withheld_where_an_assumption_breaks_that_of_a_premise() {
    is_withheld(&calling(&["block {x} {_:inner x z} {_:inner x (s z)}"]));
    is_withheld(&calling(&["block {x} {_:inner (lam [y] x) z}"]));
    let through_a_block =
        "block {x} {_:inner x z} {_:inner x (s z)} {_:{n} inner x n -> outer x n}";
    is_withheld(&agree("+E -1N", "outer (app _ _) z", &[through_a_block]));
}

#[test]
fn a_premise_that_claims_no_unique_output_cannot_break_it() {
    let block = "block {x} {_:inner x z} {_:inner x (s z)}";
    is_silent(&agree("+E -N", "outer (app E _) z <- inner E _", &[block]));
}
