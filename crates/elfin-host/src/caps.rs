//! The caps that the system puts on memory, and the limits that fit under them.
//!
//! Running out of memory ends the process with no message worth reading. So under a cap the limits
//! shrink, and a runaway declaration is refused before it gets that far.

mod cgroup;

use std::sync::LazyLock;

use elfin_driver::{BYTES_PER_LEVEL, Limits};

/// The heap that a step of unification or conversion takes on the worst inputs, on average.
const BYTES_PER_STEP: u64 = 64;

/// The cap that `ulimit` has set.
#[cfg(unix)]
pub(crate) fn address_space() -> usize {
    use rustix::process::{Resource, getrlimit};
    let caps = [
        #[cfg(not(target_os = "openbsd"))]
        Resource::As,
        Resource::Data,
    ];
    let cap = caps.into_iter().filter_map(|resource| getrlimit(resource).current).min();
    cap.and_then(|bytes| usize::try_from(bytes).ok()).unwrap_or(usize::MAX)
}

#[cfg(not(unix))]
pub(crate) fn address_space() -> usize {
    usize::MAX
}

/// What is left under that cap. An allocator may have reserved a gibibyte before it uses any.
pub(crate) fn free_address_space() -> usize {
    let reserved = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let size = status.lines().find_map(|line| line.strip_prefix("VmSize:"))?;
        size.trim_end_matches("kB").trim().parse::<usize>().ok()?.checked_mul(1024)
    };
    match address_space() {
        usize::MAX => usize::MAX,
        cap => cap.saturating_sub(reserved().unwrap_or(0)),
    }
}

/// The same limits, lowered until one job fits in a quarter of what this process can afford.
pub(crate) fn under_caps(mut limits: Limits) -> Limits {
    static CAP: LazyLock<u64> =
        LazyLock::new(|| cgroup::memory_limit().unwrap_or(u64::MAX).min(address_space() as u64));
    let bytes = *CAP / 4;
    let depth = u32::try_from(bytes / BYTES_PER_LEVEL as u64).unwrap_or(u32::MAX);
    limits.depth = limits.depth.min(depth);
    limits.steps = limits.steps.min(bytes / BYTES_PER_STEP);
    // A search lives in vectors that double, which take far more address space than memory.
    limits.search_memory = limits.search_memory.min(bytes).min(address_space() as u64 / 16);
    limits
}
