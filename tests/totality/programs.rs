//! All that a search can use is held to the claims that the search relies on.

use super::{accepts, check, gives, is_silent, rejects, though_true};

#[test]
fn termination_checks_the_assumptions_of_blocks() {
    let text = |assumption| {
        format!(
            "f : nat -> nat -> type. %mode f +M -N. %block b : block {{_:{assumption}}}.
             %worlds (b) (f _ _). %terminates M (f M _)."
        )
    };
    is_silent(&text("{m} {n} f m n -> f (s m) n"));
    rejects("not-decreasing", &text("{m} {n} f m n -> f m n"));
    rejects("not-ground", &text("{n} f z n"));
}

#[test]
fn termination_holds_the_premise_of_an_assumption_to_the_worlds_of_its_family() {
    let text = |more| {
        format!(
            "g : nat -> type. %mode g +N. %worlds () (g _). %terminates {{}} (g _).
             f : type. %mode f. %block b : block {more} {{_:g z -> f}}.
             %worlds (b) (f). %terminates {{}} (f)."
        )
    };
    is_silent(&text("{x:tm}"));
    rejects("world-subsumption", &text("{n:nat}"));
}

#[test]
fn a_second_claim_does_not_move_a_lemma() {
    let text = |again, assumed| {
        format!(
            "f : nat -> type. g : nat -> type. %mode f +N. %mode g +N. %subord (f g) (g f).
             %terminates {{}} (f _). %terminates {{}} (g _). {again}
             h : type. %mode h. - : h <- (({assumed}) -> f z). %terminates {{}} (h)."
        )
    };
    for again in ["%terminates N (f N).", "%terminates (N M) (g N) (f M)."] {
        rejects("not-decreasing", &text(again, "f z <- g z"));
        is_silent(&text(again, "g z <- f z"));
    }
}

#[test]
fn a_second_claim_does_not_change_the_order_for_assumed_clauses() {
    let text = |assumed| {
        format!(
            "f : nat -> nat -> type. %mode f +M +N. - : f (s M) (s N) <- f M N.
             %terminates M (f M _). %terminates N (f _ N).
             h : type. %mode h. - : h <- (({{m}} {{n}} {assumed}) -> f z z). %terminates {{}} (h)."
        )
    };
    is_silent(&text("f (s m) n <- f m (s n)"));
    rejects("not-decreasing", &text("f m (s n) <- f (s m) n"));
    rejects("not-decreasing", "%terminates M (plus M _ _). %terminates N (plus _ N _).");
}

#[test]
fn a_family_that_joins_an_earlier_one_keeps_to_the_first_order_too() {
    rejects(
        "not-decreasing",
        "f : nat -> type. g : nat -> type. %mode f +N. %mode g +N. %subord (g f).
         - : g (s N) <- (({m} f (s m) <- g m) -> f N). %freeze g.
         %terminates N (f N). %terminates (M N) (f M) (g N).",
    );
}

#[test]
fn a_caller_with_no_worlds_cannot_call_a_lemma_among_assumptions_that_break_it() {
    let text = |assumed| {
        format!(
            "down : nat -> nat -> type. %mode down +M -N. - : down (s N) N.
             count : nat -> type. %mode count +N. - : count M <- down M N <- count N.
             hook : type. %mode hook. %subord (count hook).
             run : type. %mode run. - : run <- ({assumed} -> hook).
             %block b : block {{_:{assumed}}}.
             %worlds () (down _ _) (count _). %worlds (b) (hook). %worlds () (run).
             %reduces N < M (down M N). %terminates {{}} (down _ _). %terminates N (count N).
             %terminates {{}} (hook). %terminates {{}} (run).
             top : type. %mode top. - : top <- ((hook <- count z) -> run). %terminates {{}} (top)."
        )
    };
    is_silent(&text("down (s z) z"));
    rejects("not-reducing", &text("down z z"));
}

/// `f` has a `%clause` of type `late`, which stands between `before` and `after`.
fn late_clause(before: &str, late: &str, after: &str) -> String {
    format!(
        "f : nat -> type. %mode f +N. f/z : f z. f/s : f (s N) <- f N.
         seen : f z -> type. %mode seen +D. ok : type. %mode ok. yes : ok.
         f/seen : {{d:f z}} (seen d -> ok) -> f z. %block b : some {{D}} block {{_:seen D}}.
         g : type. %mode g. - : g <- f z.
         other : f z -> type. %mode other +D. - : other _.
         %worlds (b) (ok) (f _). %worlds () (g) (other _). %total {{}} (ok).
         {before} %clause late : {late}. {after}"
    )
}

/// A constructor's variable is no goal, but the premise that this passes for it is.
const LOOPS: &str = "f z <- f z = [d] f/seen d [_] yes";
const SHORTCUT: &str = "f (s (s N)) <- f N = [d] f/s (f/s d)";

#[test]
fn a_late_clause_is_an_error_where_a_claim_about_search_rests_on_it() {
    for (before, after) in [
        ("%terminates N (f N).", ""),
        ("%terminates N (f N).", "%terminates {} (g)."),
        ("%total N (f N). %terminates {} (g).", ""),
        ("%total N (f N).", "%terminates {} (g)."),
        ("%total N (f N).", "%total {} (g)."),
    ] {
        is_silent(&late_clause(before, SHORTCUT, after));
        // Only the search for `g` loops: it has a derivation.
        let text = though_true("g", &late_clause(before, LOOPS, after));
        let run = check("--format json", &text).exits(1);
        let errors = run.codes().into_iter().filter(|code| code != "search-differs");
        assert_eq!(errors.collect::<Vec<_>>(), ["not-decreasing"], "{}", run.stdout);
    }
}

#[test]
fn a_late_clause_is_a_warning_where_the_claims_are_about_derivations() {
    let text = late_clause("%total N (f N).", LOOPS, "%total {} (other _).");
    gives(0, "search-differs", &text);
}

#[test]
fn a_late_clause_is_held_to_worlds_and_to_reductions() {
    let leaves = "g : nat -> type. %mode g +N. held : ({n} g n) -> type. %mode held *K. h : held K.
        f : type. %mode f. f/i : held K -> f. %worlds () (g _) (held _) (f).
        %terminates {} (g _). %terminates {} (held _).
        %clause c : ({n} g n) -> f = [k] f/i (h : held k).";
    let run = check("--format json", &format!("{leaves} %terminates {{}} (f).")).exits(1);
    assert_eq!(run.codes(), ["search-differs", "world-violation"]);
    let breaks = "less : nat -> nat -> type. %mode less +M -N. held : less M N -> type. %mode held *D.
        pred : nat -> nat -> type. %mode pred +M -N. by : {d:less A B} held d -> less M N -> pred M N.
        %reduces N < M (less M N). %terminates {} (less _ _). %terminates {} (held _).
        %reduces N < M (pred M N).
        %clause odd : {d:less z (s z)} held d -> pred z (s z) = [d] [h] by d h d.";
    gives(0, "search-differs", breaks);
    let run = check("--format json", &format!("{breaks} %terminates {{}} (pred _ _).")).exits(1);
    assert_eq!(run.codes(), ["search-differs", "not-reducing"]);
}

#[test]
fn a_clause_that_may_invent_a_unique_derivation_gets_a_warning_wherever_it_stands() {
    let start = "is : bit -> type. is/lo : is lo. held : is B -> type. held/i : held D.
        f : bit -> type. f/i : {d:is A} held d -> is B -> f B.";
    let claims =
        "%worlds () (is _) (held _) (f _). %unique is -1B. %unique held *D. %unique f -1B.";
    let invents = "%clause c : {d:is hi} held d -> f hi = [d] [h] f/i d h d.";
    gives(0, "search-differs", &format!("{start} {invents} {claims}"));
    gives(0, "search-differs", &format!("{start} {claims} {invents}"));
    is_silent(&format!("{start} {claims} %clause c : f lo = f/i is/lo held/i is/lo."));
}

#[test]
fn a_proof_that_rests_on_an_assumption_that_search_skips_gets_a_warning() {
    let text = |general| {
        format!(
            "size : tm -> nat -> type. %mode size +E -N. seen : size E N -> type. %mode seen +D.
             - : size (app _ _) z. {general}
             - : size (lam E) (s N) <- ({{x}} {{d:size x z}} seen d -> size (E x) N).
             %block b : block {{x}} {{d:size x z}} {{_:seen d}}.
             %worlds (b) (size _ _). %total E (size E _)."
        )
    };
    gives(0, "search-differs", &text(""));
    is_silent(&text("- : size _ z."));
}

#[test]
fn a_mode_on_a_defined_family_checks_its_clauses() {
    let start = "base : nat -> nat -> type. one = base. two = one.";
    rejects("not-ground", &format!("{start} c : one M N. %mode one +M -N."));
    rejects("not-ground", &format!("{start} c : two M N. %mode one +M -N."));
    rejects("not-ground", &format!("{start} %mode one +M -N. c : two M N."));
    accepts(&format!("{start} c : one M M. d : base M N. %mode one +M -N."));
    let caller = "%mode base +M -N. f : nat -> type. %mode f -N. - : f N <- one z N.";
    rejects("not-ground", &format!("{start} {caller} %mode one +M *N."));
    accepts(&format!("{start} {caller} %mode one +M -N."));
}

#[test]
fn a_replaced_mode_binds_as_long_as_another_rests_on_it() {
    let caller = "double : nat -> nat -> type. %mode double +M -N. - : double M N <- plus M M N.";
    let replaced = "%mode plus +M -N +P.";
    let backwards = "- : plus M z (s P).";
    accepts(&format!("{replaced} {backwards}"));
    accepts(&format!("{caller} {replaced} - : plus M z M."));
    rejects("not-ground", &format!("{caller} {replaced} {backwards}"));
    let assumes = "f : type. %mode f. - : f <- (({p} plus z z (s p)) -> double z _).";
    rejects("not-ground", &format!("{caller} {replaced} {assumes}"));
}

#[test]
fn arithmetic_on_words_gives_a_result_only_for_numerals() {
    let family = "f : word32 -> word32 -> type. %mode f +X -Y.";
    let (computes, other) = ("- : f X Y <- * X 2 Y.", "code : nat -> word32.");
    accepts(&format!("%use word32. two : word32 = 2. {family} {computes}"));
    rejects("not-ground", &format!("%use word32. {other} {family} {computes}"));
    rejects("not-ground", &format!("%use word32. {family} {computes} {other}"));
    accepts(&format!("%use word32. {other} {family} - : f X Y <- + 1 2 Y. - : f X X <- + X 1 _."));
}

#[test]
fn a_defined_family_does_not_get_the_modes_of_arithmetic() {
    let text = |keyword| {
        format!(
            "%use word32. {keyword} sum = [x] [y] [w] + x y w. c : sum X Y Z.
             f : word32 -> type. %mode f -X. - : f X <- sum 1 2 X."
        )
    };
    accepts(&text("%abbrev"));
    rejects("missing-mode", &text(""));
}

#[test]
fn a_family_that_one_directive_lists_twice_has_one_order() {
    rejects(
        "not-decreasing",
        "f : nat -> nat -> type. %mode f +M +N. - : f M (s N) <- f (s M) N.
         %terminates (M N) (f M _) (f _ N). h : type. %mode h.
         - : h <- (({m} {n} f (s m) n <- f m (s n)) -> f z (s z)). %terminates {} (h).",
    );
}
