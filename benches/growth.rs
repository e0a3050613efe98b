//! Measures a job at growing sizes, and prints each size as a ratio to the one before.

use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The time of a job, and the most bytes of heap that it had in use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(pub Duration, pub usize);

/// The cost of the quickest of several runs.
pub fn measure(runs: usize, mut job: impl FnMut()) -> Cost {
    let run = |_| {
        HEAP.reset_peak_usage();
        let (start, before) = (Instant::now(), HEAP.current_usage());
        job();
        Cost(start.elapsed(), HEAP.peak_usage() - before)
    };
    (0..runs).map(run).min().expect("a run")
}

/// The head of a Markdown table for [`rows`].
pub fn header(subject: &str, unit: &str) {
    println!("| {subject} | {unit} | ms | growth | MB | growth |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
}

/// A row for each size and its cost.
pub fn rows(name: &str, costs: impl IntoIterator<Item = (usize, Cost)>) {
    let mut previous: Option<(f64, f64)> = None;
    for (size, Cost(time, bytes)) in costs {
        let (time, memory) = (time.as_secs_f64() * 1e3, bytes as f64 / 1e6);
        let (longer, larger) = previous.map_or_else(Default::default, |(earlier, smaller)| {
            (format!("{:.1}", time / earlier), format!("{:.1}", memory / smaller))
        });
        println!("| {name} | {size} | {time:.1} | {longer} | {memory:.1} | {larger} |");
        previous = Some((time, memory));
    }
}
