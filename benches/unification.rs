//! How nominal and pattern unification grow: `cargo bench -p elfin --bench unification`.
//!
//! Each family is measured at three sizes, from text to printed answer. Growth is the ratio to the
//! row above, so that 10 is linear.

mod growth;

use std::hint::black_box;

use elfin::unify::{Settings, Status};
use elfin::{Development, Options};
use elfin_nominal::{Atoms, Problem};
use elfin_syntax::{FileId, Span};
use growth::Cost;

const RUNS: usize = 3;

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];

/// The text of `%atoms` and of `%nominal`.
type Text = (String, String);

/// Two towers in which each level mentions the one below twice, equated up to a swapping.
/// As a tree, a tower of height `h` has `2^h` leaves.
fn towers(nodes: usize, prefix: &str) -> Text {
    let height = nodes / 8;
    let tower = |x: &str| -> String {
        let level = |i| format!("({x}{} = g ([a] {x}{i}) ({prefix}[b] {x}{i})) ", i + 1);
        (0..height).map(level).collect()
    };
    let problem = format!("{}{}([a] X{height} = [c] Y{height})", tower("X"), tower("Y"));
    ("a b c d".to_owned(), problem)
}

/// `[a0] … [an] X = [b0] … [bn] Y`, where the permutation grows with each binder.
fn binders(nodes: usize) -> Text {
    let each = |form: fn(usize) -> String| (0..nodes / 2).map(form).collect::<String>();
    let (left, right) = (each(|i| format!("[a{i}] ")), each(|i| format!("[b{i}] ")));
    (each(|i| format!("a{i} b{i} ")), format!("({left}X = {right}Y)"))
}

/// The nodes of the graph, and the cost of solving it.
fn nominal((names, text): Text) -> (usize, Cost) {
    let whole = |text: &str| Span::new(FileId(0), 0, text.len() as u32);
    let mut nodes = 0;
    let cost = growth::measure(RUNS, || {
        let mut atoms = Atoms::default();
        atoms.declare(&names, whole(&names)).expect("atoms");
        let problem = Problem::parse(&atoms, &text, whole(&text)).expect("a problem");
        black_box(problem.solve(u64::MAX).and_then(Result::ok).expect("a solution"));
        nodes = problem.size();
    });
    (nodes, cost)
}

/// The cost of equating two towers of unknowns of type `ty`, with the kernel's check of the
/// answer. Each is `level`, with the one below for `$`, and takes `nodes / 2` nodes in all.
fn patterns(nodes: usize, ty: &str, level: &str) -> (usize, Cost) {
    let height = nodes / 2 / (1 + level.split_whitespace().count());
    let unknowns: String = (0..=height).map(|i| format!("{{X{i}:{ty}}} {{Y{i}:{ty}}} ")).collect();
    let equation = |x, i| format!("({x}{} = {}) ", i + 1, level.replace('$', &format!("{x}{i}")));
    let towers: String = (0..height).map(|i| equation('X', i) + &equation('Y', i)).collect();
    let text =
        format!("i : type. g : i -> i -> i. %unify {unknowns}{towers}(X{height} = Y{height}).");
    let development = Development::from_text("towers.elf", text).expect("a file");
    let options = Options::new().jobs(1).unify(Settings::default());
    let solve = || {
        assert_eq!(elfin::check(&development, &options).problems()[0].status, Status::Solved);
    };
    (nodes, growth::measure(RUNS, solve))
}

fn main() {
    growth::header("family", "nodes");
    growth::rows("nominal towers", SIZES.map(|nodes| nominal(towers(nodes, ""))));
    growth::rows("the same with `%new`", SIZES.map(|nodes| nominal(towers(nodes, "%new d "))));
    growth::rows("distinct binders", SIZES.map(|nodes| nominal(binders(nodes))));
    growth::rows("pattern towers", SIZES.map(|nodes| patterns(nodes, "i", "g $ $")));
    let functions = |nodes: usize| patterns(nodes / 10, "i -> i", "[x] g ($ x) ($ x)");
    growth::rows("towers of functions", SIZES.map(functions));
}
