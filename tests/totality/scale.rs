//! Large and deep inputs. Steps are counted, so a limit on them stands in for a clock.

use super::check;

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn a_table_of_many_clauses_takes_steps_in_proportion() {
    let count = 2000;
    let text = format!(
        "key : type.\n{}is : key -> type.\n{}f : {{k}} is k -> is k -> type. %mode f +K +D +E.\n{}\
         %worlds () (f _ _ _). %total {{}} (f _ _ _).",
        each(count, |n| format!("k{n} : key.")),
        each(count, |n| format!("is{n} : is k{n}.")),
        each(count, |n| format!("- : f _ is{n} is{n}.")),
    );
    check(&format!("--max-steps {}", 300 * count), &text).exits(0);
}

#[test]
fn a_deep_pattern_is_split_to_its_end() {
    let depth = 3000;
    let deep = format!("{}z{}", "(s ".repeat(depth), ")".repeat(depth));
    let text = format!("f : nat -> type. - : f {deep}. %worlds () (f _). %covers f +N.");
    assert_eq!(check("--format json", &text).exits(1).codes(), ["missing-case"]);
}

#[test]
fn the_first_missing_case_ends_a_search_that_no_clause_guides() {
    let (bits, blanks) = (each(60, |_| "bit ->".into()), each(60, |_| "_".into()));
    let modes = each(60, |n| format!("+B{n}"));
    let text = format!("f : {bits} type. %worlds () (f {blanks}). %covers f {modes}.");
    assert_eq!(check("--format json --max-splits 100", &text).exits(1).codes(), ["missing-case"]);
}

#[test]
fn a_long_order_compares_each_argument_once() {
    let count = 1000;
    let (first, blanks) = (each(count, |n| format!("X{n}")), each(count, |_| "_".into()));
    let (kind, modes) = (each(count, |_| "nat ->".into()), each(count, |n| format!("+X{n}")));
    for (open, close) in [("{", "}"), ("[", "]")] {
        let theorem = |call: &str| {
            let text = format!(
                "f : {kind} nat -> type. %mode f {modes} +Y. - : f {first} z.
                 - : f {first} (s Y) <- f {first} {call}. %worlds () (f {blanks} _).
                 %total {open}{first} Y{close} (f {first} Y)."
            );
            check(&format!("--certified --format json --max-steps {}", 100 * count), &text)
        };
        theorem("Y").exits(0);
        assert_eq!(theorem("(s Y)").exits(1).codes(), ["not-decreasing"]);
    }
}

#[test]
fn a_case_of_a_long_block_tries_only_the_assumptions_about_its_parameter() {
    let count = 1000;
    let theorem = |without: usize| {
        let assumed =
            |n| if n == without { String::new() } else { format!("{{_:{{m}} f x{n} m N}}") };
        let text = format!(
            "e : type. f : e -> nat -> nat -> type. %mode f +E +M -N.
             %block b : some {{N:nat}} block {}. %worlds (b) (f _ _ _). %total {{}} (f _ _ _).",
            each(count, |n| format!("{{x{n}:e}} {}", assumed(n)))
        );
        check(&format!("--certified --format json --max-steps {}", 200 * count), &text)
    };
    theorem(count).exits(0);
    assert_eq!(theorem(count / 2).exits(1).codes(), ["missing-case"]);
}

#[test]
fn a_union_of_unions_has_each_of_their_blocks() {
    let theorem = |first: &str| {
        let union = |n| {
            format!(
                "%block b{n} : block {{x}} {{_:f x}}. %block w{} = (w{n} | b{n} | w{n}).",
                n + 1
            )
        };
        let text = format!(
            "e : type. f : e -> type. %mode f +E. %block w0 : block {first}.
             {} %worlds (w200) (f _). %total {{}} (f _).",
            each(200, union)
        );
        check("--certified --format json", &text)
    };
    theorem("{x} {_:f x}").exits(0);
    assert_eq!(theorem("{x:e}").exits(1).codes(), ["missing-case"]);
    assert_eq!(theorem("{x:nosuch}").exits(1).codes(), ["undeclared-name"]);
}

#[test]
fn a_clause_with_many_premises_is_certified() {
    let text = format!(
        "box : type. put : nat -> box. wrap : nat -> box -> type. %mode wrap +N -B.
         - : wrap N (put N). %worlds () (wrap _ _). %total {{}} (wrap _ _).
         f : nat -> nat -> type. %mode f +M -N. - : f N0 N300 {}.
         %worlds () (f _ _). %total {{}} (f _ _).",
        each(300, |n| format!("<- wrap (s N{n}) (put N{})", n + 1))
    );
    check("--certified", &text).exits(0);
}

#[test]
fn each_of_many_theorems_rests_only_on_the_failure_below_it() {
    let pair = |n| {
        format!(
            "f{n} : nat -> type. %mode f{n} +N. %worlds () (f{n} _). %total {{}} (f{n} _).
             g{n} : nat -> type. %mode g{n} +N. - : g{n} N <- f{n} z. %worlds () (g{n} _).
             %total {{}} (g{n} _)."
        )
    };
    let theorems = check("--theorems --format json", &each(30, pair)).exits(1).records("theorem");
    assert_eq!(theorems.len(), 60);
    for [failed, caller] in theorems.as_chunks().0 {
        assert_eq!((&failed["status"], &caller["status"]), (&"failed".into(), &"open".into()));
        assert_eq!(caller["rests_on"].as_array().unwrap().len(), 1, "{caller}");
    }
}
