//! What a search says when it finds nothing, or reaches a limit.

use serde_json::Value;

use crate::support::{Folder, run_on};

const NAT: &str = "nat : type. z : nat. s : nat -> nat.\n";

/// The one diagnostic of a check, with small limits.
fn diagnostic(text: &str) -> Value {
    let run = run_on("check --format json --max-search-steps 20000", format!("{NAT}{text}"));
    let [diagnostic] = &run.records("diagnostic")[..] else { panic!("{run:?}") };
    diagnostic.clone()
}

fn notes(text: &str) -> String {
    let notes = diagnostic(text)["notes"].as_array().unwrap().clone();
    Vec::from_iter(notes.iter().map(|it| it.as_str().unwrap())).join("\n")
}

#[track_caller]
fn says(text: &str, expected: &str) {
    let notes = notes(text);
    assert!(notes.contains(expected), "{notes}");
}

#[test]
fn each_directive_shows_the_deepest_failure_and_its_premise() {
    let program = "a : type. b : type. c : type. d : type. ok : type. - : ok.
a1 : a <- d. a2 : a <- b.
b1 : b <- ok <- c <- ok.\n";
    for directive in ["%query 1 * a.", "%solve _ : a.", "%fquery a.", "%querytabled 1 * a."] {
        let text = format!("{program}{directive}");
        says(&text, "failed is `c`, which no clause matches");
        says(&text, "by:\n  a   by a2\n  b   by b1\n  c");
        let premise = &diagnostic(&text)["labels"][1];
        assert_eq!((&premise["line"], &premise["column"]), (&4.into(), &17.into()));
    }
}

#[test]
fn a_failure_below_a_goal_that_succeeds_is_not_blamed() {
    let program = "a : type. b : type. c : type. d : type. e : type. - : c <- d. - : a <- b <- e.";
    for clauses in ["- : b <- c. - : b.", "- : b. - : b <- c."] {
        says(&format!("{program} {clauses} %query 1 * a."), "failed is `e`");
    }
}

#[test]
fn too_few_solutions_show_the_deepest_dead_end() {
    let program =
        "a : type. b : type. c : type. d : type. b1 : b. b2 : b <- c. a1 : a <- d. a2 : a <- b.";
    let text = format!("{program} %query 2 * a.");
    says(&text, "failed is `c`, which no clause matches");
    says(&text, "by:\n  a   by a2\n  b   by b2\n  c");
    says(&format!("{program} - : c. %query 3 * b."), "needs another clause");
    assert!(!notes(&format!("{program} %query 0 * a.")).contains("failed"));
}

#[test]
fn a_goal_is_shown_as_it_was_met_with_its_assumptions() {
    let program = "eq : nat -> nat -> type. refl : eq N N. p : nat -> type.";
    // The head of `refl` gives `X` a value before it fails.
    says(&format!("{program} %query 1 * eq X (s X)."), "no clause matches `eq X (s X)`");
    let text = format!("{program} - : p z <- ({{x}} eq x z -> eq x (s Y)). %query 1 * p X.");
    says(&text, "`eq x (s Y1)`, which no clause matches\nnor does an assumption:\n  eq x z");
    says(&text, "\n  p X   by the clause at example.elf:2:");
}

#[test]
fn a_goal_of_a_domain_has_no_clauses_to_blame() {
    let text = "%use inequality/rationals. p : rational -> type. - : p X <- X > 3. %query 1 * p 2.";
    says(text, "`2 > 3`, which its constraint domain refutes");
}

#[test]
fn a_long_branch_is_shown_by_its_ends() {
    let number = format!("{}z{}", "(s ".repeat(500), ")".repeat(500));
    let notes = notes(&format!("p : nat -> type. down : p (s N) <- p N. %query 1 * p {number}."));
    assert!(notes.contains("\n  … 491 more goals\n  p (s (s (s (s z))))   by down\n"), "{notes}");
    assert!(notes.ends_with("\n  p z") && notes.len() < 3000, "{notes}");
}

#[test]
fn a_goal_that_waits_for_the_table_is_not_blamed() {
    let text = "p : nat -> type. %tabled p. q : nat -> type. r : nat -> type. r1 : r N <- q N.
        again : p (s N) <- p N <- r N. base : p z. top : type. t : top <- p N <- q (s N).
        %querytabled 1 * top.";
    says(text, "failed is `q (s z)`");
}

#[test]
fn a_limit_shows_the_cycle_and_not_the_way_to_it() {
    let text = "p : nat -> type. q : nat -> type. ps : p N <- q (s N). qp : q N <- p N.
        top : type. go : top <- p z. %query 1 * top.";
    let cycle = "`ps`, `qp` repeat in turn:\n  p z   by ps\n  q (s z)   by qp\n  p (s z)   by ps\n";
    says(text, cycle);
    let text = "r : nat -> nat -> type. left : r A C <- r A B <- r B C. %query 1 * r z z.";
    says(text, "`left` repeats:\n  r z z   by left\n  r z B1   by left\n  r z B2   by left\n");
}

#[test]
fn a_limit_in_a_wide_search_counts_the_clauses() {
    let bits = "<- bit ".repeat(30);
    let text = format!("bit : type. lo : bit. hi : bit. no : type. w : type. - : w {bits} <- no.");
    let notes = notes(&format!("{text} %query 0 * w."));
    assert!(notes.contains(" by `lo`\n") && !notes.contains("repeat"), "{notes}");
}

#[test]
fn the_reasons_of_a_question_stay_out_of_its_answers() {
    let folder = Folder::new().with("example.elf", "a : type. b : type. ab : a <- b.");
    let run = folder.run("query example.elf a").exits(1);
    assert!(run.stdout == "no\n" && run.stderr.contains("failed is `b`"), "{run:?}");
    let run = folder.feed("repl example.elf", "a\n").exits(0);
    assert!(run.stdout.ends_with("\nno\n") && run.stderr.contains("failed is `b`"), "{run:?}");
    let run = folder.run("query --format json example.elf a").exits(1);
    assert_eq!(run.stdout.lines().count(), 1);
    assert_eq!(run.records("search")[0]["failure"]["code"], "no-solution");
}
