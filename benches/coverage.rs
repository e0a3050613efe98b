//! How coverage and the other meta-level checks grow: `cargo bench -p elfin --bench coverage`.
//!
//! Each proof is checked in full on one thread, at a tenth of its size and whole, so a growth of 10
//! is linear.

mod growth;

use elfin::{Development, Options, Verdict};

/// `template` for each number below `count`: `#` is the number, and `@` the one after it.
fn each(count: usize, template: &str) -> String {
    let line = |n: usize| template.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
    (0..count).map(|n| line(n) + "\n").collect()
}

/// Two derivations of one judgement: splitting the first leaves one case of the second.
fn inversion(rules: usize) -> String {
    let (keys, cases) = (each(rules, "k# : key. is# : is k# z."), each(rules, "- : f is# is#."));
    format!(
        "key : type. is : key -> nat -> type. {keys}
         f : is K M -> is K N -> type. %mode f +D +E. {cases}
         %worlds () (f _ _). %total {{}} (f _ _)."
    )
}

/// A structural recursion under binders, with a case for each constructor and for variables.
fn binders(constructors: usize) -> String {
    let terms = each(constructors, "c# : (tm -> tm) -> tm.");
    let cases = each(constructors, "- : f (c# E) (c# F) <- ({x} f x x -> f (E x) (F x)).");
    format!(
        "tm : type. {terms} f : tm -> tm -> type. %mode f +E -F. {cases}
         %block var : block {{x}} {{_:f x x}}. %worlds (var) (f _ _). %total E (f E _)."
    )
}

/// Each theorem calls the one before, so all the earlier ones are subordinate to it.
fn lemmas(theorems: usize) -> String {
    let theorem = "t@ : nat -> type. %mode t@ +N. - : t@ z. - : t@ (s N) <- t@ N <- t# N.
        %worlds () (t@ _). %total N (t@ N).";
    let first = "t0 : nat -> type. %mode t0 +N. - : t0 N. %worlds () (t0 _). %total {} (t0 _).";
    format!("{first} {}", each(theorems, theorem))
}

/// One induction over many families.
fn mutual(families: usize) -> String {
    let declared = each(families + 1, "t# : nat -> type. %mode t# +N. - : t# z.");
    let steps =
        each(families, "- : t# (s N) <- t@ N.") + &format!("- : t{families} (s N) <- t0 N.");
    let (order, patterns) = (each(families + 1, "N#"), each(families + 1, "(t# N#)"));
    format!("{declared} {steps} %worlds () {patterns}. %total ({order}) {patterns}.")
}

fn main() {
    growth::header("proof", "size");
    let rows = |name, size: usize, proof: fn(usize) -> String| {
        let cost = |size| {
            let text = format!("nat : type. z : nat. s : nat -> nat. {}", proof(size));
            let development = Development::from_text("proof.elf", text).expect("a text");
            let verdict = || elfin::check(&development, &Options::new().jobs(1)).verdict();
            (size, growth::measure(3, || assert_eq!(verdict(), Verdict::Verified)))
        };
        growth::rows(name, [size / 10, size].map(cost));
    };
    rows("inversion, by rules", 10_000, inversion);
    rows("recursion under binders, by constructors", 10_000, binders);
    rows("mutual induction, by families", 10_000, mutual);
    rows("a chain of lemmas, by theorems", 100_000, lemmas);
}
