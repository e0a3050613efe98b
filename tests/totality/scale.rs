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
