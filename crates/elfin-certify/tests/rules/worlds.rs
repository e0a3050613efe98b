//! A lemma is called only in the contexts that it was proved for.

use elfin_certify::Refusal::{self, Malformed, Subordination, Worlds};

use crate::harness::{MISMATCH, UNBOUND, check, twins};

/// Every atom is known in the worlds `good`, and in no others.
const KNOWN: &str = "
    atom : type. a : atom. known : atom -> type. known/a : known a.
    %block good block {x:atom} {d:known x}.
    %block bare block {x:atom}.
    %block askew block {x:atom} {d:known a}.
    %block double block {x:atom} {d:known x} {n:nat} {y:atom} {e:known y}.
    %total known (+) in good = split #0 (a => return known/a | block good 0 x d => return d).
";

/// Calls the lemma on `x`, under `binders`.
#[track_caller]
fn under(reason: Refusal, binders: &str) {
    twins(reason, &format!("{KNOWN} %total nat () = call known x under ({binders}); return z."));
}

/// Proves the lemma in other worlds, by calling it.
#[track_caller]
fn within(reason: Refusal, worlds: &str, evidence: &str) {
    let proof = format!("call known #0 via {evidence} giving D; return D");
    twins(reason, &format!("{KNOWN} %total known (+) as again in {worlds} = {proof}."));
}

#[test]
fn a_binder_that_the_lemma_can_see_is_in_an_instance() {
    twins(
        Worlds,
        &format!(
            "{KNOWN} f : type. f/i : ({{x:atom}} <<// known x -> >> known x) -> f.
            %total f () = call known x under (<<{{x:atom}} // good : {{x:atom}} {{d:known x}}>>)
                giving D; return f/i D."
        ),
    );
    under(Worlds, "good : {x:atom} {d:known x} | {y:<<atom // nat>>}");
}

#[test]
fn an_instance_is_of_a_block_of_the_lemma() {
    under(Worlds, "<<bare // good>> : {x:atom} <<// {d:known x}>>");
}

#[test]
fn an_instance_has_the_types_of_its_block() {
    under(Worlds, "good : {x:atom} {d:known <<a // x>>}");
    under(Worlds, "good : {y:atom} {e:known y} | good : {x:atom} {d:known <<y // x>>}");
}

#[test]
fn an_instance_is_whole() {
    under(Worlds, "good : {x:atom} <<// {d:known x}>>");
}

#[test]
fn each_instance_declares_something() {
    under(Worlds, "good : {x:atom} {d:known x} <<| good : //>>");
    twins(
        Worlds,
        "%block b block {x:nat}. %block other block {x:tm}. %total nat () in b other = return z.
        %total tm () = call nat under (<<other // b>> : {x:nat}); return c.",
    );
}

#[test]
fn the_binders_are_types() {
    under(MISMATCH, "{n:eq z <<c // z>>} | good : {x:atom} {d:known x}");
}

/// No false statement depends on this: a binder that the lemma can see has the type of a parameter.
/// It keeps true of every goal what the argument for the other rules assumes, that all types
/// respect subordination.
#[test]
fn the_binders_respect_subordination() {
    under(Subordination, "{f:<<tm // nat>> -> nat} | good : {x:atom} {d:known x}");
    under(Subordination, "{f:((<<tp // tm>> -> tm) -> tm) -> tm} | good : {x:atom} {d:known x}");
}

/// The lemma needs `V`, and not `N`.
const CHOICE: &str = "
    u : void -> type. %block b some {N:nat} {V:void} block {x:u V}.
    pick : type. pick/i : pick. pick/u : {V:void} u V -> pick.
    %total pick () in b = return pick/i.
";

#[test]
fn the_values_of_an_instance_are_well_typed() {
    twins(
        MISMATCH,
        "u : tm -> type. pick : type. pick/i : pick. pick/u : u c -> pick.
        %block b some {V:<<void // nat>>} {F:<<void // nat>> -> tm} block {x:u (F V)}.
        %total pick () in b = return pick/i.
        %total nat () = call pick under (b z ([v] c) : {x:u c}); return z.",
    );
}

#[test]
fn an_instance_has_a_value_for_each_variable_that_is_needed() {
    for wrong in ["", "V V"] {
        twins(
            Malformed,
            &format!(
                "{CHOICE} f : void -> type.
                %total f (+) given V = call pick under (b <<{wrong} // V>> : {{x:u V}}); split V ()."
            ),
        );
    }
}

#[test]
fn a_goal_has_only_the_needed_part_of_an_instance() {
    twins(
        UNBOUND,
        "u : type. f : u -> type. f/i : {X:u} void -> f X.
        %block b <<some {V:void} block {x:u} // block {x:u} {v:void}>>.
        %total f (+) in b = invert #0; return f/i #0 #2.",
    );
}

#[test]
fn another_block_needs_evidence() {
    within(Worlds, "good <<bare //>>", "");
    within(Worlds, "double", "<<// double (good : x d | n | good : y e)>>");
}

#[test]
fn the_evidence_is_checked_as_binders_are() {
    within(Worlds, "<<bare // good>>", "<<bare // good>> (good : x d)");
    within(Worlds, "<<askew // good>>", "<<askew // good>> (good : x d)");
    within(Worlds, "<<bare // good>>", "<<bare (bare : x) //>>");
    within(Worlds, "double", "double (good : x d | n <<// | good : y e>>)");
    within(Worlds, "double <<bare //>>", "double (good : x d | n | good : y e)");
}

#[test]
fn a_block_that_the_lemma_cannot_see_needs_no_evidence() {
    let script = format!(
        "{KNOWN} %block b block {{n:nat}}. f : nat -> type. f/i : {{N:nat}} known a -> f N.
        %total f (+) in b = call known a giving D; return f/i #0 D."
    );
    assert_eq!(check(&script), Ok(()));
}

/// The lemma finds `v` beside every `x`, but a context of the caller need not have it.
#[test]
fn the_callers_part_of_a_block_includes_the_lemmas() {
    for evidence in ["", "via b (b : x v)"] {
        twins(
            Worlds,
            &format!(
                "u : type. %block b block {{x:u}} {{v:void}}.
                find : u -> void -> type. find/i : {{X:u}} {{V:void}} find X V.
                %total find (+ -) in b = invert #0 x v; return find/i x v.
                f : u -> type. <<// f/i : {{X:u}} void -> f X.>>
                %total f (+) in b = call find #0 {evidence} giving V;
                    <<split V () // return f/i #0 V>>."
            ),
        );
    }
}

const TYPED: &str = "
    %block typed some {T:tp} block {x:tm} {d:of x T}.
    %block base some {U:tp} block {x:tm} {d:of x o}.
    typing : type. typing/i : typing. typing/of : of c o -> typing.
    %total typing () in typed = return typing/i.
";

#[test]
fn the_evidence_has_no_variable_of_the_goal() {
    twins(
        UNBOUND,
        &format!(
            "{TYPED} f : tp -> type. f/i : {{T:tp}} typing -> f T. k : tp -> tp -> tp = [a] [b] a.
            %total f (+) in base given T =
                call typing via base (U | typed (k o <<T // o>>) : x d) giving D; return f/i T D."
        ),
    );
}

#[test]
fn the_evidence_has_no_variable_that_the_caller_does_not_need() {
    twins(
        MISMATCH,
        &format!(
            "{TYPED} k : tp -> tp -> tp = [a] [b] a. %total typing () as again in base =
                call typing via base (U | typed (k o <<U // o>>) : x d) giving D; return D."
        ),
    );
}

#[test]
fn a_variable_of_the_callers_block_may_be_anything() {
    twins(
        Worlds,
        &format!(
            "{TYPED} %total typing () as narrow in base = return typing/i.
            %total typing () as wide in typed =
                call <<narrow via typed (T | base // typing via typed (T | typed T>> : x d)
                giving D; return D."
        ),
    );
}

#[test]
fn a_parameter_that_the_lemma_does_not_need_is_passed_over() {
    twins(
        Worlds,
        "%block b block {t:tm} {x:nat} {u:tm} {y:nat} {v:tm}. %total nat () in b = return z.
        %total tm () = call nat under (b : {x:nat} <<// {y:nat}>>); return c.",
    );
}

#[test]
fn each_block_has_its_own_evidence() {
    within(Worlds, "good double", "good (good : x d) double (good : x d <<// | n | good : y e>>)");
}
