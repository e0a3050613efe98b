//! What a totality proof may conclude from a context, and what it must check of one.

use super::{accepts, check, rejects, though_true};

/// A claim that every `at N` gives a `void`, with no clause, in the worlds of `block`.
fn from_nothing(block: &str) -> String {
    format!(
        "at : nat -> type. %block b : {block}. get : at N -> void -> type. %mode get +X -V.
        %worlds (b) (get _ _). %total {{}} (get _ _)."
    )
}

#[test]
fn a_some_variable_counts_only_where_it_is_rigid_in_an_input() {
    // In a certificate, each variable that a parameter's type mentions has a value.
    let claim = |block| though_true("get", &from_nothing(block));
    rejects("missing-case", &claim("some {F:void -> nat} {V:void} block {x:at (F V)}"));
    rejects("missing-case", &claim("some {V:void} block {x:{f:void -> nat} at (f V)}"));
    accepts(&format!("c : void -> nat. {}", from_nothing("some {V:void} block {x:at (c V)}")));
}

#[test]
fn a_some_variable_does_not_count_however_many_stand_before_it() {
    let many: String = (0..70).map(|n| format!("{{N{n}:nat}} ")).collect();
    rejects("missing-case", &from_nothing(&format!("some {many} {{V:void}} block {{x:at z}}")));
}

#[test]
fn uniqueness_concludes_nothing_from_the_some_variables_around_a_premise() {
    rejects(
        "missing-output",
        "f : bit -> type. %worlds () (f _). %unique f -1B.
        maybe : type. none : maybe. just : void -> maybe. var : type.
        get : var -> maybe -> type. %mode get +X -R. - : get X none.
        p : var -> void -> type. %mode p +X -V.
        %block b : some {D:f lo} {E:f hi} block {x:var} {h:{v} get x (just v) -> p x v}.
        %worlds (b) (get _ _) (p _ _). %total {} (get _ _). %total {} (p _ _).",
    );
}

#[test]
fn a_parameter_is_itself_under_the_name_of_another_block() {
    let with = |output| {
        format!(
            "var : type. of : var -> type. no : void -> of X.
            get : {{x}} of x -> type. %mode get +X -R.
            %block inner : block {{x:var}} {{r:of x}} {{g:get x r}}.
            %worlds (inner) (get _ _). %total {{}} (get _ _).
            p : var -> type. %mode p +X.
            %block outer : block {{x:var}} {{r:of x}} {{g:get x r}} {{h:{output} -> p x}}.
            %worlds (outer) (p _). %total {{}} (p _)."
        )
    };
    rejects("missing-output", &with("{v} get x (no v)"));
    accepts(&with("{d} get x d"));
}

#[test]
fn uniqueness_concludes_nothing_from_the_variables_in_the_assumptions_of_a_premise() {
    rejects(
        "missing-output",
        "f : bit -> type. %worlds () (f _). %unique f -1B. var : type. at : nat -> type.
        get : var -> {n} at n -> type. %mode get +X -N -R. %subord (get get).
        %block b : some {D:f lo} {E:f hi}
          block {v:var} {x:{k:f lo -> f hi -> nat} at (k D E)} {g:get v z (x [d] [e] z)}.
        %worlds (b) (get _ _ _). %total {} (get _ _ _).
        p : at N -> type. %mode p -R.
        - : p R <- ({v} {x:{k:f lo -> f hi -> nat} at (k D E)} get v z (x [d] [e] z) -> get v N R).
        %worlds () (p _). %total {} (p _).",
    );
}

#[test]
fn an_instance_cannot_turn_a_variable_of_its_block_into_a_premise() {
    let worlds = "var : type. bad : void -> type. %subord (bad nat).
        at : nat -> type. yes : type. - : yes. %subord (at yes).
        get : var -> void -> type. %subord (get get).
        %block a : some {N:nat} block {y:at N}.
        %block b : some {V:void} {F:bad V -> nat}
          block {x:var} {h:{d:bad V} ({y:at (F d)} yes) -> get x V}.
        false : void -> type.
        - : false W <- ({x:var} (bad V -> (at z -> yes) -> get x V) -> get x W).
        %worlds () (bad _). %worlds (a) (yes). %worlds (b) (get _ _). %worlds () (false _).";
    accepts(worlds);
    let totality = "%mode bad -V. %mode at +N. %mode yes. %mode get +X -V. %mode false -V.
        %terminates {} (bad _). %total {} (yes). %total {} (get _ _). %total {} (false _).";
    let codes = |text| check("--format json", &format!("{worlds} {text}")).exits(1).codes();
    assert_eq!(codes(totality), ["no-inhabitant", "world-violation"]);
    // `bad` has no modes yet, but may get them.
    let through_a_block =
        "%block c : some {V:void} block {x:var} {h:bad V -> (at z -> yes) -> get x V}.
        mid : var -> void -> type. - : mid X V <- get X V. %worlds (c) (mid _ _).
        %mode at +N. %mode yes. %mode get +X -V. %mode mid +X -V.
        %total {} (yes). %total {} (get _ _). %total {} (mid _ _).";
    assert_eq!(codes(through_a_block), ["no-inhabitant", "world-subsumption"]);
}

#[test]
fn an_instance_cannot_turn_a_premise_of_its_block_into_a_variable() {
    rejects(
        "world-violation",
        "%use equality/rationals. var : type.
        absurd : void -> type. %mode absurd +V. f : absurd V -> rational.
        get : var -> rational -> type. %mode get +X +R. %subord (get get).
        %block b : some {V:void} block {x:var} {h:{r} absurd V -> get x r}.
        p : type. %mode p. - : p <- ({x:var} ({r} {d:absurd V} get x (r + f d - f d)) -> get x 0).
        %worlds () (absurd _). %worlds (b) (get _ _). %worlds () (p).
        %total {} (absurd _). %total {} (get _ _). %total {} (p).",
    );
}

#[test]
fn a_clause_that_comes_after_the_worlds_is_held_to_them_by_totality() {
    let run = check(
        "--format json",
        "var : type. g : var -> type. %mode g +X. %worlds () (g _). %total {} (g _).
        at : ({x} g x) -> type. %mode at +K. yes : type. %mode yes. y : yes. %subord (at yes).
        %block b : some {K:{x} g x} block {u:at K}. %worlds (b) (yes). %total {} (yes).
        f : type. %mode f. c : {K} (at K -> yes) -> f. %worlds () (f).
        %clause d : ({x} g x) -> f = [k] c k [u] y.
        %total {} (f).",
    );
    assert_eq!(run.exits(1).codes(), ["search-differs", "world-violation"]);
}

/// Splitting `D` equates a variable with `app x (G (app y y))`, in which `x` is a parameter of a
/// block and the rest is no pattern.
#[test]
fn a_parameter_may_stand_beside_a_stuck_subterm() {
    for body in ["app x (G (app y y))", "app (G (lam [w] y)) (lam [w] x)"] {
        let text = format!(
            "constant : (tm -> tm) -> type. constant/ : constant ([y] M).
             f : {{x:tm}} {{G:tm -> tm}} constant ([y] {body}) -> type.
             - : f (lam F) G D. - : f (app A B) G D.
             %block var : block {{x:tm}}. %worlds (var) (f _ _ _). %covers f +X +G +D."
        );
        rejects("missing-case", &text);
    }
}
