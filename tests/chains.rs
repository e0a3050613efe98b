//! Proofs as programs write them: long chains of binders, and of definitions whose types grow.
//! Steps are counted, so a limit on them stands in for a clock.

use crate::support::{Run, run_on};

const LOGIC: &str = "i : type.  c : i.  f : i -> i.  eq : i -> i -> type.  refl : eq X X.
trans : eq X Y -> eq Y Z -> eq X Z.  absurd : eq X Y.  holds : eq X Y -> type.
have : eq X Y -> (eq X Y -> eq U V) -> eq U V.
name : {t} ({x} eq x t -> eq U V) -> eq U V.\n";

const LINKS: usize = 1500;

/// `link` once for each number `@`, where `#` is the next.
fn chain(link: &str) -> String {
    let line = |n: usize| link.replace('@', &n.to_string()).replace('#', &(n + 1).to_string());
    (0..LINKS).map(|n| line(n) + "\n").collect()
}

/// Checks `before`, a chain and `after`, with a few hundred steps for each link.
fn check_chain(before: &str, link: &str, after: &str) -> Run {
    let text =
        format!("{LOGIC}{before}\n{}{}", chain(link), after.replace('@', &LINKS.to_string()));
    run_on(&format!("check --format json --max-steps {}", 400 * LINKS), text)
}

#[test]
fn a_hole_costs_no_step_for_each_abstraction_around_it() {
    let start = "t : eq c c = have (refl : eq c c) [d0]";
    let chains = [
        (start, "have (trans d@ refl) [d#]", "d@."),
        (start, "have (trans d@ d0) [d# : eq c c]", "d@."),
        (start, "have (d@ : eq _ _) [d# : eq _ _]", "absurd."),
        (start, "have (([e] trans e e) d@) [d#]", "d@."),
        ("t : {a} eq a (f a) -> eq a (f a) = [a] [d0]", "have (trans d@ refl) [d#]", "d@."),
        ("t : eq c c = name c [x0] [_]", "name (f x@) [x#] [d] have (trans refl d) [_]", "refl."),
        ("t : holds (have (refl : eq A A) [d0]", "have (trans d@ refl) [d#]", "d@)."),
        ("%abbrev t =", "[d@ : eq c c] [e@ : holds d@]", "d0."),
    ];
    for (before, link, after) in chains {
        check_chain(before, link, after).exits(0);
    }
}

#[test]
fn that_holds_with_arithmetic_in_the_types() {
    let start =
        "%use equality/integers.  is : integer -> type.  zero : is 0.  up : is N -> is (N + 1).
        with : is N -> (is N -> eq U V) -> eq U V.  t : eq c c = with zero [d0]";
    check_chain(start, "with (up d@) [d#]", "refl.").exits(0);
    check_chain(start, "with (up d@) [d# : is #]", "refl.").exits(0);
    check_chain(start, "with (up d@) [d# : is (_ + 1)]", "refl.").exits(0);
    assert_eq!(
        check_chain(start, "with (up d@) [d#]", "with d@ [e : is 7] refl.").codes(),
        ["type-mismatch"]
    );
}

#[test]
fn a_hole_costs_no_step_for_each_quantifier_around_it() {
    let link = "{d#} {unused : holds (trans d@ d#)} holds (trans d# d0) ->";
    check_chain("t : {d0 : eq A A}", link, "holds d0.").exits(0);
    check_chain("t : holds (refl : eq c c) <- ({d0 : eq c c}", link, "holds d0).").exits(0);
    check_chain("%block b : block {d0 : eq c c}", "{d# : eq c c} {h@ : holds d#}", ".").exits(0);
}

#[test]
fn an_error_at_the_end_of_a_chain_is_no_limit() {
    let (start, link) = ("t : eq c c = name c [x] [d0]", "have (trans d@ refl) [d#]");
    assert_eq!(check_chain(start, link, "trans d@ d@.").exits(1).codes(), ["type-mismatch"]);
    assert_eq!(check_chain(start, link, "d@.").exits(1).codes(), ["type-mismatch"]);
}

#[test]
fn a_definition_shares_the_implicit_arguments_of_those_before_it() {
    let rules = "g : i -> i -> i.  grow : eq X Y -> eq (f X) (f Y).
        double : eq X Y -> eq (g X X) (g Y Y).  d0 : eq c c = refl.\n";
    for link in ["d# = grow d@.", "d# = double d@.", "%abbrev d# = grow d@."] {
        run_on("check --max-steps 5000", format!("{LOGIC}{rules}{}", chain(link))).exits(0);
    }
}
