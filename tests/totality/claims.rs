//! Modes, worlds, freezing, termination, reduction, uniqueness, and what is taken on trust.

use super::{accepts, check, rejects, though_true};

const TOTAL_PLUS: &str = "%worlds () (plus _ _ _). %total M (plus M _ _).";

#[test]
fn a_mode_is_checked_on_earlier_and_on_later_clauses() {
    let (family, mode) = ("f : nat -> nat -> type.", "%mode f +M -N.");
    rejects("not-ground", &format!("{family} - : f z N. {mode}"));
    rejects("not-ground", &format!("{family} {mode} - : f z N."));
    accepts(&format!("{family} - : f z N. %mode f +M *N."));
}

#[test]
fn only_a_strict_occurrence_makes_a_variable_ground() {
    let text = |input| format!("f : tm -> tm -> type. %mode f +E -F. - : f {input} (lam E).");
    accepts(&text("(lam [x] E x)"));
    rejects("not-ground", &text("(app (E F) F)"));
    rejects(
        "not-ground",
        &format!("%abbrev first = [x:tm] [y:tm] x. {}", text("(first F (lam E))")),
    );
}

#[test]
fn an_assumed_clause_keeps_to_its_modes() {
    let text = |output| {
        format!(
            "f : tm -> nat -> nat -> type. %mode f +E +M -N.
             - : f (lam E) M N <- ({{x}} ({{k}} f x k {output}) -> f (E x) M N)."
        )
    };
    accepts(&text("M"));
    rejects("not-ground", &text("N"));
}

#[test]
fn a_replaced_mode_is_not_relied_on() {
    let text = "g : nat -> nat -> type. %mode g +M -N. - : g N N.
        f : nat -> nat -> type. %mode f +M -N. - : f M N <- g M N.
        %mode g -M +N. %worlds () (g _ _) (f _ _). %total {} (g _ _). %total {} (f _ _).";
    assert!(check("--format json", text).exits(1).codes().contains(&"not-ground".into()));
}

#[test]
fn an_assumption_that_something_depends_on_cannot_make_up_an_answer() {
    let text = |input, mode| {
        format!(
            "name : type. g : name -> void -> type. %mode g +X -V. uses : g X V -> type. %mode uses +D.
             %block b : some {{V}} block {{x}} {{d:g x V}} {{_:uses d}}. %subord (g g) (uses g).
             %worlds (b) (g _ _). %total {{}} (g _ _).
             f : {input} void -> type. %mode f {mode} -V.
             - : f {} U <- ({{x}} {{d:g x V}} uses d -> g x U).",
            if str::is_empty(mode) { "" } else { "V" }
        )
    };
    accepts(&(text("void ->", "+W") + "%worlds () (f _ _). %total {} (f _ _)."));
    rejects("not-ground", &(text("", "") + "%worlds () (f _). %total {} (f _)."));
}

#[test]
fn a_variable_of_a_block_that_no_parameter_shows_need_not_exist() {
    let text = |some| {
        format!(
            "%worlds () (plus _ _ _). %unique plus +M +N -1P.
             name : type. g : name -> void -> type.
             %block b : some {some} block {{x:name}}. %worlds (b) (g _ _). %covers g +X -V."
        )
    };
    rejects("missing-case", &text("{V:void}"));
    rejects("missing-case", &text("{D:plus z z z} {E:plus z z (s z)}"));
}

#[test]
fn assumptions_are_a_sequence_of_blocks_apart_from_what_cannot_matter() {
    let text = |context| {
        format!(
            "f : tm -> type. - : f (lam E) <- ({context} f (E x)).
             %block b : block {{x}} {{_:f x}}. %worlds (b) (f _)."
        )
    };
    accepts(&text("{x} f x -> {y} f y ->"));
    rejects("world-violation", &text("{x} {y} f x -> f y ->"));
    rejects("world-violation", &text("{x} f x -> {y:tm}"));
    rejects("world-violation", &text("{x} f (app x x) ->"));
    let call = |context| {
        let callee = "g : nat -> type. %worlds () (g _).";
        format!("{callee} f : type. - : f <- ({context} g z). %worlds () (f).")
    };
    rejects("world-violation", &call("{n:nat}"));
}

#[test]
fn a_variable_after_some_cannot_mention_the_parameters_of_its_block() {
    let text = |value| {
        format!(
            "f : tm -> tm -> type. - : f (lam E) F <- ({{x}} f x {value} -> f (E x) F).
             %block b : some {{F}} block {{x}} {{_:f x F}}. %worlds (b) (f _ _)."
        )
    };
    accepts(&text("F"));
    rejects("world-violation", &text("x"));
}

#[test]
fn a_union_of_blocks_is_subsumed_member_by_member() {
    let text = |theirs| {
        format!(
            "g : tm -> nat -> type. f : tm -> type. - : f E <- g E z.
             %block x : block {{x:tm}}. %block n : block {{n:nat}}. %block both = (x | n).
             %worlds ({theirs}) (g _ _). %worlds (both) (f _)."
        )
    };
    accepts(&text("n | x"));
    rejects("world-subsumption", &text("x"));
}

#[test]
fn freezing_reaches_all_that_is_subordinate() {
    accepts("%freeze plus. new : tm. two = s (s z). %block b : block {f:nat -> nat}.");
    rejects("frozen-family", "%freeze plus. new : nat.");
    rejects("frozen-family", "%freeze plus. %block b : block {f:tm -> nat}.");
    rejects("frozen-family", "%freeze plus. f : (tm -> nat) -> type.");
    accepts("%subord (tm nat). %freeze plus. f : (tm -> nat) -> type.");
    rejects("frozen-family", "%freeze plus. %mode plus -M -N +P.");
}

#[test]
fn an_edge_that_was_forgiven_is_refused_the_next_time() {
    let text = "%freeze nat. %trustme f : (tm -> nat) -> type. g : (tm -> nat) -> type.";
    check("--unsafe", text).exits(1);
}

/// `f`, on two numbers, is claimed to terminate by `order`.
fn terminates(order: &str, clauses: &str) -> String {
    format!("f : nat -> nat -> type. %mode f +M +N. {clauses} %terminates {order} (f M N).")
}

#[test]
fn lexicographic_and_simultaneous_orders() {
    let (grows, swaps) = ("- : f (s M) N <- f M (s N).", "- : f M (s N) <- f (s M) N.");
    accepts(&terminates("{M N}", &format!("{grows} - : f M (s N) <- f M N.")));
    rejects("not-decreasing", &terminates("{M N}", &format!("{grows} {swaps}")));
    rejects("not-decreasing", &terminates("[M N]", grows));
    accepts(&terminates("[M N]", "- : f (s M) N <- f M N. - : f M (s N) <- f M N."));
    rejects("not-decreasing", &terminates("[M N]", "- : f M N <- f M N."));
    rejects("not-decreasing", &terminates("{}", "- : f (s M) N <- f M N."));
}

#[test]
fn in_a_mutual_induction_only_calls_to_earlier_families_may_keep_their_argument() {
    let text = |patterns| {
        format!(
            "f : nat -> type. g : nat -> type. %mode f +N. %mode g +N.
             - : f (s N) <- g N. - : g N <- f N. %terminates (M N) {patterns}."
        )
    };
    accepts(&text("(f M) (g N)"));
    rejects("not-decreasing", &text("(g M) (f N)"));
}

#[test]
fn a_binder_is_opened_with_a_parameter_or_with_a_term_of_a_lower_family() {
    let text = |clause| {
        format!(
            "all : (nat -> tm) -> tm. f : tm -> type. %mode f +E. - : {clause}. %terminates E (f E)."
        )
    };
    accepts(&text("f (lam E) <- {x} f (E x)"));
    accepts(&text("f (all E) <- f (E (s z))"));
    rejects("not-decreasing", &text("f (app (lam E) F) <- f (E F)"));
    let top = "f : (tm -> tm) -> type. %mode f +E.
        - : f ([x] app (E x) x) <- f ([y] E (app y y)). %terminates E (f E).";
    rejects("not-decreasing", top);
}

#[test]
fn an_assumed_clause_must_terminate_too() {
    let text = "f : nat -> type. %mode f +N. - : f (s N) <- (({m} f m -> f m) -> f N).";
    rejects("not-decreasing", &format!("{text} %terminates N (f N)."));
}

const PRED: &str = "pred : nat -> nat -> type. %mode pred +M -N. - : pred z z. - : pred (s N) N.";

#[test]
fn a_reduction_serves_only_the_premises_after_it() {
    let reduces = format!("{PRED} %reduces N <= M (pred M N). %terminates {{}} (pred _ _).");
    let text = |clause| format!("{reduces} {}", terminates("M", clause));
    accepts(&text("- : f (s M) N <- pred M K <- pred K L <- f L N."));
    rejects("not-decreasing", &text("- : f M N <- pred M K <- f K N."));
    rejects("not-decreasing", &text("- : f (s M) N <- f N N <- pred M N."));
    rejects("not-reducing", &format!("{PRED} %reduces N < M (pred M N)."));
    rejects("not-reducing", &format!("{PRED} %reduces N = M (pred M N)."));
}

#[test]
fn a_reduction_must_hold_of_assumptions() {
    let claim = "%subord (pred pred). %reduces N <= M (pred M N).";
    let block = "%block b : block {_:pred z (s z)}. %worlds (b) (pred _ _).";
    rejects("not-reducing", &format!("{PRED} {block} %reduces N <= M (pred M N)."));
    let clause = "- : f (s M) N <- (pred M (s M) -> pred M K) <- f K N.";
    let caller = terminates("M", clause);
    rejects("not-reducing", &format!("{PRED} {claim} %terminates {{}} (pred _ _). {caller}"));
}

#[test]
fn two_instances_of_a_block_may_overlap() {
    let text = |block| {
        format!("g : tm -> nat -> type. %block b : {block}. %worlds (b) (g _ _). %unique g +E -1N.")
    };
    accepts(&text("some {N} block {x} {_:g x N}"));
    rejects("overlapping-clauses", &text("some {E} {N} block {_:g E N}"));
}

#[test]
fn an_output_is_unique_only_under_assumptions_that_are() {
    let text = |number| {
        format!(
            "g : tm -> nat -> bit -> type.
             %block b : some {{N}} block {{x}} {{_:g x N lo}} {{_:g x (s N) hi}}. %subord (tm g) (g g).
             %worlds (b) (g _ _ _). %unique g +E +N -1B.
             f : bit -> type. - : f B <- ({{x}} g x {number} lo -> g x (s {number}) hi -> g x (s z) B).
             %worlds () (f _). %unique f -1B."
        )
    };
    accepts(&text("z"));
    rejects("not-unique", &text("N"));
}

#[test]
fn a_defined_family_stops_only_the_claims_above_it() {
    accepts(&format!("term = tm. {TOTAL_PLUS}"));
    accepts(&format!("%abbrev number = nat. {TOTAL_PLUS}"));
    let defined = "%worlds () (plus _ _ _). number = nat. %total M (plus M _ _).";
    rejects("defined-family", &though_true("plus", defined));
    let hidden = "%abbrev loop = {n} plus n n n -> plus (s n) n n. again : loop.";
    check("", &though_true("plus", &format!("{hidden} {TOTAL_PLUS}"))).exits(1);
}

#[test]
fn a_derived_clause_adds_no_term_to_its_family() {
    let late = "%worlds () (plus _ _ _). %clause one : plus (s z) N (s N) = plus/s plus/z.";
    accepts(&format!("{late} %total M (plus M _ _). %unique plus +M +N -1P."));
}

const FALSE_LEMMA: &str = "lemma : void -> type. %mode lemma -V. %worlds () (lemma _).";
const COROLLARY: &str = "theorem : void -> type. %mode theorem -V. - : theorem V <- lemma V.
    %worlds () (theorem _). %total {} (theorem _).";

#[test]
fn a_failed_lemma_is_the_only_error() {
    rejects("missing-case", &format!("{FALSE_LEMMA} %total {{}} (lemma _). {COROLLARY}"));
    let ill_typed = "f : nat -> type. %mode f +N. - : f z. - : f (s lo).";
    let run = check("--format json", &format!("{ill_typed} %worlds () (f _). %total N (f N)."));
    assert_eq!(run.exits(1).codes().len(), 1);
}

#[test]
fn trust_is_asked_for_and_listed() {
    let text = format!("{FALSE_LEMMA} %trustme %total {{}} (lemma _). {COROLLARY}");
    rejects("unsafe-directive", &text);
    let run = check("--unsafe", &text).exits(0);
    assert!((run.stdout + &run.stderr).contains("%trustme %total lemma"));
    let asserted = format!("{FALSE_LEMMA} %assert (lemma _). {COROLLARY}");
    check("--unsafe", &asserted).exits(1);
}

#[test]
fn thawing_withdraws_what_was_verified() {
    let text = format!("{TOTAL_PLUS} %thaw nat. new : nat.");
    check("--unsafe", &text).exits(0);
    let again = check("--unsafe --format json", &format!("{text} {TOTAL_PLUS}"));
    assert_eq!(again.exits(1).codes(), ["missing-case"]);
    let caller =
        "f : type. %mode f. - : f <- plus z z _. %worlds () (plus _ _ _) (f). %total {} (f).";
    check("--unsafe", &format!("{text} {caller}")).exits(1);
}

#[test]
fn worlds_that_a_thaw_withdrew_are_checked_again_where_they_are_needed() {
    let with = |clause| {
        let before = "f : nat -> type. %mode f +N. - : f N. %worlds () (f _). %thaw f.";
        check("--unsafe", &format!("{before} - : {clause}. %covers f +N."))
    };
    with("f (s N) <- f N").exits(0);
    with("f z <- {x} f x").exits(1);
}

#[test]
fn what_is_known_of_a_premise_in_a_block_holds_only_in_its_worlds() {
    // In `b`, both `f x z` and `f x (s z)` hold, so coverage could otherwise prove `void`.
    let unique = "g : nat -> type. - : g z. %worlds () (g _). %unique g -1N.
        f : tm -> nat -> type. %block b : block {x:tm} {u:g (s z)} {v:{n} g n -> f x n}.
        %worlds (b) (f _ _). %unique f +X -1N.";
    rejects("world-subsumption", unique);
    accepts(&unique.replace("{u:g (s z)}", ""));
    let reduces = "pred : nat -> nat -> type. %mode pred +M -N. - : pred (s N) N.
        %worlds () (pred _ _). %reduces N < M (pred M N).
        f : nat -> nat -> type. %mode f +M -N.
        %block b : block {u:pred z z} {v:{m} {n} pred m n -> f m n}.
        %worlds (b) (f _ _). %reduces N < M (f M N).";
    rejects("world-subsumption", reduces);
    accepts(&reduces.replace("{u:pred z z}", ""));
}

#[test]
fn a_second_claim_in_one_directive_cannot_hide_the_first() {
    let family = "f : nat -> type. - : f N. %worlds () (f _).";
    rejects("repeated-family", &format!("{family} %unique (f -1N) (f *N)."));
    rejects("repeated-family", &format!("{family} %mode (f -N) (f +N)."));
}

#[test]
fn a_hypothesis_cannot_lean_on_a_reduction_that_other_hypotheses_were_not_held_to() {
    let with = |assumed, early, late| {
        format!(
            "p : nat -> nat -> type. %mode p +N -M. r : nat -> nat -> type. %mode r +N -M.
            q : nat -> nat -> type. %mode q +N -M. %subord (p r).
            - : q N M <- ({assumed} -> r N M).
            %reduces M {early} N (p N M). %reduces M < N (r N M). %reduces M < N (q N M).
            %reduces M {late} N (p N M).
            t : nat -> nat -> type. %mode t +N -M.
            - : t N M <- (({{x}} {{y}} p x y -> r x y) -> q N M).
            %reduces M < N (t N M)."
        )
    };
    rejects("not-reducing", &with("p z z", "<=", "<"));
    accepts(&with("p (s z) z", "<", "<="));
    let worlds = "%subord (r q). %worlds () (p _ _) (r _ _). %reduces M <= N";
    rejects("not-reducing", &with("p z z", "<=", "<").replace("%reduces M <= N", worlds));
}

#[test]
fn a_reduction_vouches_for_its_hypotheses_only_within_its_worlds() {
    let declare = |name| format!("{name} : nat -> nat -> type. %mode {name} +N -M. ");
    let reduce = |name| format!("%reduces M < N ({name} N M). ");
    let families = ["p", "r", "k", "m", "u", "t"].map(declare).concat();
    let clauses = "%subord (p r) (r k). - : m N M <- (p z z -> k N M).
        - : u N M <- (({x} {y} p x y -> r x y) -> m N M).
        - : t N M <- (({x} {y} r x y -> k x y) -> u N M).
        %block bp : block {h:p z z}. %block br : block {h:{x} {y} p x y -> r x y}.
        %worlds () (p _ _) (r _ _). %worlds (bp | br) (k _ _). %worlds (br) (m _ _).
        %worlds () (u _ _). %reduces M <= N (p N M). ";
    let within_worlds = families + clauses + &["r", "k", "m", "p", "u"].map(reduce).concat();
    accepts(&within_worlds);
    rejects("not-reducing", &(within_worlds + &reduce("t")));
}

#[test]
fn a_caller_that_assumes_nothing_hides_no_reduction_from_a_hypothesis() {
    accepts(
        "pred : nat -> nat -> type. %mode pred +N -M. - : pred z z. - : pred (s N) N.
        %worlds () (pred _ _). %reduces M <= N (pred N M). %terminates {} (pred _ _).
        caller : nat -> type. %mode caller +N. - : caller N <- pred N _.
        %worlds () (caller _). %terminates {} (caller _).
        run : tm -> nat -> nat -> type. %mode run +E +N -M.
        - : run (lam E) N N <- ({x} ({n} {m} run x n m <- pred n m) -> run (E x) N K).
        %reduces M <= N (run _ N M).",
    );
}
