//! A search that comes back to an open goal is refused at once, and no other search is.

use crate::search::LIBRARY;
use crate::support::{Run, run_on};

/// The work of `busy` is enough for several looks for a loop.
const PRELUDE: &str = "
    void : type. bit : type. - : bit. - : bit.
    bits : nat -> type. - : bits z. - : bits (s N) <- bit <- bits N.
    4 = [n] s (s (s (s n))). 16 = 4 (4 (4 (4 z))).
    busy : type. - : busy <- bits 16 <- void. - : busy.
    p : i -> type. q : i -> type.";

fn search(text: &str) -> Run {
    run_on("check --format json --max-search-steps 3000000", format!("{LIBRARY}{PRELUDE}\n{text}"))
}

#[test]
fn a_goal_that_comes_back_before_any_solution_is_refused() {
    for text in [
        "%solve _ : loop.",
        "%querytabled * * loop.",
        "- : p X <- q X. - : q X <- p X. %query 1 * p a.",
        "- : p a <- p b. - : p b <- p c. - : p c <- p a. %query 1 * p a.",
        "- : p X <- p Y <- eq X Y. %query 1 * p a.",
        "- : p X <- bits (4 z) <- void. - : p X <- in c (a , b , c , nil) <- p X. %query 1 * p a.",
        "- : p X <- p X. %query 1 * {x} q x -> p x.",
        "- : p a. - : p b <- busy <- loop. %query 2 * p X.",
    ] {
        let found = search(text).exits(3).records("diagnostic");
        assert_eq!(found[0]["message"], "not verified: this search never ends", "{text}");
    }
}

#[test]
fn a_goal_may_come_back_where_the_search_still_gives_its_answers() {
    for text in [
        // After it has had a solution, or has failed.
        "- : p a. - : p a <- p a. %query 1000 1000 p a.",
        "r : type. - : r. - : r <- bits (4 (4 z)) <- void. - : r <- r. %query 200 200 r.",
        "- : p a <- busy <- busy. %query 1 * p a.",
        // With an unknown that has got a value since.
        "r : i -> i -> type. - : r X X <- busy <- eq X a <- r X b. - : r a b. %query 1 1 r X Y.",
        // Under a further assumption.
        "- : p a <- q a. - : p a <- busy <- (q a -> p a). %query 1 1 p a.",
        // As a consumer of a table.
        "%tabled p. - : p a <- busy <- p a. - : p a. %querytabled 1 * p a.",
    ] {
        assert_eq!(search(text).exits(0).codes(), [""; 0], "{text}");
    }
}

#[test]
fn a_stage_of_tabling_does_not_pay_for_the_size_of_earlier_answers() {
    let text = "n : nat -> type. %tabled n. - : n z. - : n (s N) <- n N. %querytabled 5000 * n N.";
    assert_eq!(search(text).exits(0).codes(), [""; 0]);
}

#[test]
fn a_query_pays_nothing_for_the_index_and_sees_no_later_clause_in_it() {
    let step = |n| format!("k{n} : i. %query 0 * p k{n}. - : p k{n}. %solve _ : p k{n}.\n");
    let text = format!("i : type. p : i -> type.\n{}", (0..400).map(step).collect::<String>());
    run_on("check --max-search-steps 100", text).exits(0);
}
