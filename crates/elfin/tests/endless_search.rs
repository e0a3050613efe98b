//! A search that never ends stops at a limit, and the heap stays in proportion to that limit.
//!
//! This is a program of its own, with one test, because it counts every allocation.

use elfin::{Development, Limits, Options, Verdict};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MEMORY: usize = 2 << 20;

const SIGNATURE: &str = "
    nat : type. z : nat. s : nat -> nat. pair : nat -> nat -> nat.
    void : type. bit : type. - : bit. - : bit.
    bits : nat -> type. - : bits z. - : bits (s N) <- bit <- bits N.
    count : nat -> nat -> type. - : count N N. - : count M N <- count (s M) N.
    p : nat -> type.";

/// Each way not to end, and the limit that it reaches.
const SEARCHES: [(&str, &str); 7] = [
    ("- : p N <- p N. %query 0 * p z.", "search-memory-limit"),
    ("- : p N <- p (pair N N) <- void. - : p z. %solve _ : p z.", "search-memory-limit"),
    ("- : p N <- {x} p x -> void. - : void <- p z. %query 0 * p z.", "search-memory-limit"),
    ("- : p (s N) <- p N. %query 0 * p N.", "search-memory-limit"),
    ("%tabled p. - : p N <- p (s N). %querytabled * * p z.", "search-memory-limit"),
    (
        "%tabled p. - : p z. - : p (pair M N) <- p M <- p N. %querytabled * * p N.",
        "search-memory-limit",
    ),
    // The failed branches of this one would fill the memory many times over.
    ("- : p z <- count z N <- bits N <- void. %query 0 * p z.", "search-step-limit"),
];

#[test]
fn an_endless_search_stops_with_bounded_memory() {
    let mut limits = Limits::default();
    (limits.search_steps, limits.search_memory) = (2_000_000, MEMORY as u64);
    for (search, code) in SEARCHES {
        let development = Development::from_text("a.elf", format!("{SIGNATURE} {search}")).unwrap();
        HEAP.reset_peak_usage();
        let report = elfin::check(&development, &Options::new().jobs(1).limits(limits));
        assert_eq!(report.verdict(), Verdict::Incomplete, "{search}");
        assert_eq!(report.diagnostics()[0].code(), code, "{search}");
        // Arenas and vectors double as they grow, so they reserve more than they use.
        assert!(HEAP.peak_usage() < 4 * MEMORY, "{search}: {} bytes", HEAP.peak_usage());
    }

    let peak = |count| {
        let searches = "%query 0 * p z. ".repeat(count);
        let text = format!("{SIGNATURE} - : p N <- p (s N). {searches}");
        let development = Development::from_text("a.elf", text).unwrap();
        HEAP.reset_peak_usage();
        let report = elfin::check(&development, &Options::new().jobs(8).limits(limits));
        assert_eq!(report.diagnostics().len(), count);
        HEAP.peak_usage()
    };
    let (one, ten) = (peak(1), peak(10));
    assert!(ten < 2 * one, "ten searches take {ten} bytes, and one {one}");
}
