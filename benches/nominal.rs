//! How the time and memory of nominal unification grow: `cargo bench -p elfin-nominal`.
//!
//! Each family is measured at three sizes, from text to printed answer. Growth is the ratio to the
//! row above, so that 10 is linear.

use std::hint::black_box;
use std::time::{Duration, Instant};

use elfin_nominal::{Atoms, Problem};
use elfin_syntax::{FileId, Span};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const RUNS: usize = 7;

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

/// The nodes of the graph, the shortest time, and the most bytes that were in use.
fn measure((names, text): &Text) -> (usize, Duration, usize) {
    let whole = |text: &str| Span::new(FileId(0), 0, text.len() as u32);
    let run = |_| {
        HEAP.reset_peak_usage();
        let (start, before) = (Instant::now(), HEAP.current_usage());
        let mut atoms = Atoms::default();
        atoms.declare(names, whole(names)).expect("atoms");
        let problem = Problem::parse(&atoms, text, whole(text)).expect("a problem");
        black_box(problem.solve().expect("a solution"));
        (problem.size(), start.elapsed(), HEAP.peak_usage() - before)
    };
    (0..RUNS).map(run).min().expect("a run")
}

fn table(name: &str, family: fn(usize) -> Text) {
    let mut previous: Option<(f64, f64)> = None;
    for size in [1_000, 10_000, 100_000] {
        let (nodes, time, bytes) = measure(&family(size));
        let (time, memory) = (time.as_secs_f64() * 1e3, bytes as f64 / 1e6);
        let (longer, larger) = previous.map_or_else(Default::default, |(earlier, smaller)| {
            (format!("{:.1}", time / earlier), format!("{:.1}", memory / smaller))
        });
        println!("| {name} | {nodes} | {time:.1} | {longer} | {memory:.1} | {larger} |");
        previous = Some((time, memory));
    }
}

fn main() {
    println!("| family | nodes | ms | growth | MB | growth |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    table("towers", |nodes| towers(nodes, ""));
    table("towers with `%new`", |nodes| towers(nodes, "%new d "));
    table("distinct binders", binders);
}
