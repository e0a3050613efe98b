//! Any text gets a verdict, the kernel refuses nothing that reconstruction made, and the explicit
//! form of a verified signature checks again.

#![no_main]

use std::sync::LazyLock;

use elfin::{Development, Limits, Options, Pool, Report, Verdict};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    elfin_fuzz::mutate(data, size, max_size, seed)
});

/// Low limits, so that a run that takes seconds has found a loop that no limit bounds.
static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    let mut limits = Limits::default();
    (limits.depth, limits.steps, limits.size) = (2_000, 200_000, 100_000);
    (limits.splits, limits.search_steps) = (300, 20_000);
    Options::new().jobs(1).limits(limits).allow_unsafe(true).answers(true).elaborate(true)
});

static POOL: LazyLock<Pool> = LazyLock::new(|| Pool::new(&OPTIONS).expect("a thread"));

fn check(text: String) -> Report {
    let development = Development::from_text("fuzz.elf", text).expect("a short text");
    let report = POOL.run(|| elfin::check(&development, &OPTIONS));
    for diagnostic in report.diagnostics() {
        assert_ne!(diagnostic.code(), "internal-error", "{diagnostic:?}");
    }
    report
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let report = check(String::from_utf8_lossy(bytes).into_owned());
    if report.verdict() == Verdict::Verified {
        let explicit: Vec<_> = report.elaborated().iter().map(|it| it.declaration()).collect();
        let again = check(explicit.join("\n"));
        assert_ne!(again.verdict(), Verdict::Errors, "{:?}", again.diagnostics());
    }
});
