//! What many searches cost beside few: `cargo bench -p elfin --bench endless`.
//!
//! A growth of 10 is linear. Ten endless searches should take no more memory than one, so those run
//! on eight threads, with a limit of 128 MiB. So do coverage checks that reach a limit of two
//! million steps.

mod growth;

use elfin::{Development, Limits, Options, Verdict};

const NAT: &str = "nat : type. z : nat. s : nat -> nat. p : nat -> type.\n";

/// A name, and a text that is written many times, with a new number for each `#`.
const FINITE: [(&str, &str); 2] = [
    ("queries", "c# : nat. - : p c#. %query 1 * p c#.\n"),
    ("solves", "c# : nat. - : p c#. %solve _ : p c#.\n"),
];

/// A name, a program, and a directive that never ends.
const ENDLESS: [(&str, &str, &str); 4] = [
    ("looping queries", "- : p N <- p N.", "%query 1 * p z.\n"),
    ("looping solves", "- : p N <- p N.", "%solve _ : p z.\n"),
    ("growing goals", "- : p N <- p (s N).", "%query 1 * p z.\n"),
    ("endless tables", "%tabled p. - : p z. - : p (s N) <- p N.", "%querytabled * * p N.\n"),
];

/// A theorem whose first argument decides, but is split only in each case of thirty others.
fn exploding_theorem() -> String {
    let clause = |first: &str, fixed: usize| {
        let others = (0..30).map(|it| if it == fixed { " t" } else { " _" });
        format!("- : q {first}{}.\n", String::from_iter(others))
    };
    let decoys = String::from_iter((0..30).map(|it| clause("t", it)));
    let (kind, blanks) = ("b -> ".repeat(31), " _".repeat(31));
    let modes = String::from_iter((0..31).map(|it| format!(" +X{it}")));
    format!(
        "b : type. t : b. f : b. q : {kind}type. %mode q{modes}.\n{decoys}{}{}
        %worlds () (q{blanks}). %total {{}} (q{blanks}).\n",
        clause("t", 30),
        clause("f", 30)
    )
}

fn cost(text: &str, options: &Options, verdict: Verdict) -> growth::Cost {
    let development = Development::from_text("search.elf", [NAT, text].concat()).expect("a text");
    growth::measure(3, || assert_eq!(elfin::check(&development, options).verdict(), verdict))
}

fn main() {
    growth::header("input", "searches");
    for (name, part) in FINITE {
        let text =
            |count| String::from_iter((0..count).map(|n| part.replace('#', &format!("{n}"))));
        let row = |count| (count, cost(&text(count), &Options::new().jobs(1), Verdict::Verified));
        growth::rows(name, [5_000, 50_000].map(row));
    }
    let mut limits = Limits::default();
    limits.search_memory = 128 << 20;
    limits.steps = 2_000_000;
    let options = Options::new().jobs(8).limits(limits);
    let theorem = exploding_theorem();
    for (name, program, directive) in ENDLESS.into_iter().chain([("theorems", "", &*theorem)]) {
        let text = |count| format!("{program}\n{}", directive.repeat(count));
        let row = |count| (count, cost(&text(count), &options, Verdict::Incomplete));
        growth::rows(name, [1, 10].map(row));
    }
}
