//! What is covered, and what is not.

use super::{accepts, rejects, though_true};

/// `f`, which takes the given inputs, is claimed to cover them with `clauses` in `world`.
fn covers(inputs: &[&str], clauses: &str, world: &str) -> String {
    let (kind, blanks) = (inputs.join(" "), "_ ".repeat(inputs.len()));
    let modes: String = (0..inputs.len()).map(|number| format!("+X{number} ")).collect();
    format!("f : {kind} type. {clauses} %worlds ({world}) (f {blanks}). %covers f {modes}.")
}

#[test]
fn splitting_a_derivation_refines_its_indices() {
    let inputs = ["plus M N P ->", "plus M N Q ->"];
    accepts(&covers(&inputs, "- : f plus/z plus/z. - : f (plus/s D) (plus/s E).", ""));
    rejects("missing-case", &covers(&inputs, "- : f plus/z plus/z.", ""));
}

#[test]
fn a_bound_variable_is_a_case() {
    let (inputs, rest) = (["(tm -> tm) ->"], "- : f [x] app (E x) (F x). - : f [x] lam (E x).");
    accepts(&covers(&inputs, &format!("- : f [x] x. {rest}"), ""));
    rejects("missing-case", &covers(&inputs, rest, ""));
}

#[test]
fn a_variable_must_take_every_bound_variable_that_it_can_mention() {
    let clauses = "- : f [x] x. - : f [x] app (E x) F. - : f [x] lam (E x).";
    rejects("missing-case", &covers(&["(tm -> tm) ->"], clauses, ""));
}

#[test]
fn subordination_strengthens_the_arguments_of_a_case() {
    let clauses = "- : f [x] x. - : f [x] app (E x) (F x). - : f [x] lam (E x). - : f [x] num N.";
    accepts(&format!("num : nat -> tm. {}", covers(&["(tm -> tm) ->"], clauses, "")));
    let within = "num : nat -> tm. size : tm -> nat.";
    rejects("missing-case", &format!("{within} {}", covers(&["(tm -> tm) ->"], clauses, "")));
}

#[test]
fn a_variable_applied_to_a_term_may_become_that_term() {
    let text = "at : tm -> tm -> type. at/i : {F : tm -> tm} {E} at E (F E).";
    let clauses = "- : f (app _ _) _. - : f (lam _) _.";
    accepts(&format!("{text} {}", covers(&["{e}", "at E e ->"], clauses, "")));
}

#[test]
fn a_parameter_of_a_block_is_a_case_that_its_own_block_must_cover() {
    let family = "f : tm -> type. - : f (app _ _). - : f (lam _).";
    let claim = |block| format!("{family} %block b : {block}. %worlds (b) (f _). %covers f +E.");
    accepts(&claim("block {x:tm} {_:f x}"));
    rejects("missing-case", &claim("block {x:tm}"));
    rejects("missing-case", &claim("block {x:tm} {y:tm} {_:f x}"));
    rejects("missing-case", &claim("some {E:tm} block {x:tm} {_:f E}"));
}

#[test]
fn parameters_of_two_instances_differ_unless_typing_equates_them() {
    let claim = |kind| {
        format!(
            "var : tm -> nat -> type. f : {kind} -> type.
             %block b : some {{N}} block {{x:tm}} {{d:var x N}} {{_:f d d}}.
             %worlds (b) (f _ _). %covers f +D +E."
        )
    };
    accepts(&claim("var X M -> var X N"));
    rejects("missing-case", &claim("var X N -> var Y N"));
}

#[test]
fn a_block_can_inhabit_an_empty_type() {
    accepts(&covers(&["void ->"], "", ""));
    rejects(
        "missing-case",
        &format!("%block b : block {{_:void}}. {}", covers(&["void ->"], "", "b")),
    );
}

#[test]
fn finitary_splitting_finds_emptiness_below_constructors() {
    let text = "both : type. both/i : bit -> eq z (s N) -> both.";
    accepts(&format!("{text} {}", covers(&["both ->"], "", "")));
}

#[test]
fn finitary_splitting_serves_a_repeated_variable() {
    accepts(&covers(&["{m}", "{n}", "eq m n ->"], "- : f N N D.", ""));
    rejects("missing-case", &covers(&["nat ->", "nat ->"], "- : f N N.", ""));
}

#[test]
fn a_recursive_type_is_not_split_without_a_clause_that_asks() {
    let text = "loop : type. loop/i : loop -> loop.";
    rejects("missing-case", &format!("{text} {}", covers(&["loop ->"], "", "")));
}

#[test]
fn only_a_certain_failure_drops_a_case() {
    accepts(&covers(&["eq N (s N) ->"], "", ""));
    rejects("missing-case", &covers(&["{g : nat -> nat}", "eq (g z) z ->"], "", ""));
    let through_a_variable = "same : ((nat -> nat) -> nat) -> ((nat -> nat) -> nat) -> type.
        same/i : same G G.";
    let inputs = ["{g : (nat -> nat) -> nat}", "same g ([y] y (g [x] z)) ->"];
    rejects("missing-case", &format!("{through_a_variable} {}", covers(&inputs, "", "")));
}

#[test]
fn a_stuck_split_gives_way_to_another() {
    let text = "at : bit -> nat -> type. at/lo : at lo z. at/hi : at hi (s N).";
    let inputs = ["{g : nat -> nat}", "{b}", "at b (g z) ->"];
    let clauses = "- : f ([x] z) _ at/lo. - : f _ lo _. - : f _ hi _.";
    accepts(&format!("{text} {}", covers(&inputs, clauses, "")));
}

#[test]
fn definitions_are_seen_through() {
    let text = "one = s z. %abbrev first = [m:nat] [n:nat] m. next = [n] s n.";
    let clauses = "- : f (first z one). - : f one. - : f (next (s N)).";
    accepts(&format!("{text} {}", covers(&["nat ->"], clauses, "")));
    rejects("missing-case", &format!("{text} {}", covers(&["eq one (next z) ->"], "", "")));
}

#[test]
fn a_type_of_a_constraint_domain_is_never_empty() {
    let used = "%use inequality/rationals.";
    rejects("missing-case", &format!("{used} {}", covers(&["rational ->"], "- : f 0.", "")));
    rejects("missing-case", &format!("{used} {}", covers(&["X > Y ->"], "", "")));
    let sum = "is : rational -> type. is/i : is 2.";
    rejects("missing-case", &format!("{used} {sum} {}", covers(&["is (X + 1) ->"], "", "")));
}

const UNIQUE_PLUS: &str = "%worlds () (plus _ _ _). %unique plus +M +N -1P.";

#[test]
fn uniqueness_equates_the_outputs_of_given_derivations() {
    let claim = covers(&["plus M N z ->", "plus M N (s P) ->"], "", "");
    accepts(&format!("{UNIQUE_PLUS} {claim}"));
    let claim = covers(&["{p}", "{q}", "plus M N p ->", "plus M N q ->"], "- : f P P _ _.", "");
    accepts(&format!("{UNIQUE_PLUS} {claim}"));
    rejects("missing-case", &claim);
}

#[test]
fn uniqueness_says_nothing_of_a_derivation_yet_to_be_produced() {
    let text = "f : {q} plus M N P -> plus M N q -> type. - : f P (D : plus M N P) D.
        %worlds () (f _ _ _). %covers f +Q +D -E.";
    rejects("missing-case", &format!("{UNIQUE_PLUS} {text}"));
}

#[test]
fn uniqueness_holds_only_in_its_own_worlds() {
    let claim = covers(&["{p}", "{q}", "plus M N p ->", "plus M N q ->"], "- : f P P _ _.", "b");
    let text = |block| format!("%block b : {block}. {UNIQUE_PLUS} {claim}");
    rejects("missing-case", &text("block {_:plus z z (s z)}"));
    accepts(&text("block {x:tm}"));
}

/// `f` is claimed total, with one clause, after a total `next` and `same`.
fn calls(clause: &str) -> String {
    format!(
        "next : nat -> nat -> type. %mode next +M -N. - : next N (s N).
         %worlds () (next _ _). %total {{}} (next _ _).
         same : {{n}} eq n M -> eq M n -> type. %mode same +N +D -E. - : same N refl refl.
         %worlds () (same _ _ _). %total {{}} (same _ _ _).
         twice : nat -> nat -> nat -> type. %mode twice +M -N -P. - : twice N N (s N).
         %worlds () (twice _ _ _). %total {{}} (twice _ _ _).
         f : nat -> type. %mode f +N. - : {clause}. %worlds () (f _). %total {{}} (f _)."
    )
}

#[test]
fn an_output_is_covered_by_a_new_variable_or_by_inversion() {
    accepts(&calls("f N <- next N M <- next M P"));
    accepts(&calls("f N <- same N refl refl"));
    rejects("missing-output", &though_true("f", &calls("f N <- next N (s M)")));
    rejects("missing-output", &calls("f N <- twice N M M"));
}

#[test]
fn an_output_must_be_free() {
    rejects("output-not-free", &calls("f N <- next N N"));
    rejects("output-not-free", &calls("f N <- next N M <- next M M"));
}

/// `copy` is claimed total, with `premise` in its clause for `lam`.
fn copy(premise: &str) -> String {
    format!(
        "copy : tm -> tm -> nat -> type. %mode copy +E -F -N.
         - : copy (app E F) E z. - : copy (lam E) (lam E) z <- ({{x}} copy x x z -> {premise}).
         %block b : block {{x}} {{_:copy x x z}}. %worlds (b) (copy _ _ _). %total E (copy E _ _)."
    )
}

#[test]
fn an_output_may_mention_the_assumptions_that_are_subordinate_to_it() {
    accepts(&copy("copy (E x) (F x) N"));
    rejects("missing-output", &copy("copy (E x) F N"));
}

#[test]
fn a_variable_that_is_strict_in_the_type_of_an_output_is_still_compared() {
    let text = "tag : nat -> type.
        make : {n} (tag n -> nat) -> type. %mode make +N -F. - : make N [_] s N.
        %worlds () (make _ _). %total {} (make _ _).
        f : nat -> type. %mode f +N. - : f N <- make N [_] N. %worlds () (f _). %total {} (f _).";
    rejects("missing-output", text);
}

#[test]
fn the_premises_of_an_assumed_clause_are_checked_too() {
    let text = |output| {
        format!(
            "next : nat -> nat -> type. %mode next +M -N. - : next N (s N).
             %worlds () (next _ _). %total {{}} (next _ _).
             f : tm -> type. %mode f +E. - : f (app _ _). - : f (lam _).
             %block b : block {{x}} {{_ : {{n:nat}} next z {output} -> f x}}.
             %worlds (b) (f _). %total {{}} (f _)."
        )
    };
    accepts(&text("n"));
    rejects("missing-output", &text("(s (s n))"));
}

#[test]
fn an_assumption_may_wait_for_an_output_only_if_the_call_can_do_without_it() {
    let text = |input| {
        format!(
            "var : tm -> nat -> type. size : tm -> nat -> type. %mode size +E -N.
             - : size (app _ _) z. - : size (lam _) z.
             %block b : some {{N}} {{M}} block {{x}} {{d:var x N}} {{_:size x M}}.
             %mode var +X +N. %subord (var size) (size size).
             %worlds (b) (size _ _). %total {{}} (size _ _).
             f : tm -> type. %mode f +E.
             - : f E <- ({{x}} {{d:var x N}} size x z -> size {input} N).
             %worlds () (f _). %total {{}} (f _)."
        )
    };
    accepts(&text("E"));
    rejects("output-not-free", &text("x"));
}

#[test]
fn a_case_that_uniqueness_would_have_assumed_away_is_refuted_instead() {
    let text = "up : nat -> nat -> type. %mode up +N -M.
        up/i : up (s N) P <- up N M <- plus (s N) M P.  up/z : up z (s z).
        %worlds () (up _ _). %unique up +N -1M.
        f : up N M -> up N (s P) -> type. - : f D D. %worlds () (f _ _). %covers f +D -E.";
    accepts(&format!("{UNIQUE_PLUS} {text}"));
}

#[test]
fn a_term_that_is_no_pattern_is_still_one_term() {
    let given = |declarations: &str, index| {
        format!("{declarations} {}", covers(&["{g : nat -> nat}", index], "", ""))
    };
    let fixed = "fixed : (nat -> nat) -> nat -> type. fixed/i : fixed ([x] N) N.";
    accepts(&given(fixed, "fixed ([x] s x) (g z) ->"));
    rejects("missing-case", &given(fixed, "fixed ([x] g (s x)) (g z) ->"));
    let step = "step : nat -> nat -> type. step/i : step z (s N).";
    accepts(&given(step, "step (g z) (g z) ->"));
    rejects("missing-case", &given(step, "step (g z) (g (s z)) ->"));
    accepts(&given("", "eq (g z) (s (g z)) ->"));
    rejects("missing-case", &given("", "eq (g (s z)) (s (g z)) ->"));
    rejects("missing-case", &given("", "eq (g z) (g (g z)) ->"));
}
