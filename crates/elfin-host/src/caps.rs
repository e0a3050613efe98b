//! The caps that the system puts on memory, and the limits that fit under them.
//!
//! Running out of memory ends the process, with no word of the declaration at fault. So under a cap
//! the limits shrink, and a runaway declaration is refused before it gets that far.

mod cgroup;

use std::sync::LazyLock;

use elfin_driver::{BYTES_PER_LEVEL, Limits};

/// The heap that a step of unification or conversion takes on the worst inputs, on average.
const BYTES_PER_STEP: u64 = 64;

/// The cap that `ulimit` has set on address space, or else `usize::MAX`. Past it, allocation fails.
#[cfg(unix)]
pub fn address_space() -> usize {
    use rustix::process::{Resource, getrlimit};
    let caps = [
        #[cfg(not(target_os = "openbsd"))]
        Resource::As,
        Resource::Data,
    ];
    let cap = caps.into_iter().filter_map(|resource| getrlimit(resource).current).min();
    cap.and_then(|bytes| usize::try_from(bytes).ok()).unwrap_or(usize::MAX)
}

/// There is no cap on address space.
#[cfg(not(unix))]
pub fn address_space() -> usize {
    usize::MAX
}

/// The cap on the memory that is in use: that of a control group, or of `ulimit -m`.
pub fn resident_cap() -> Option<u64> {
    static CAP: LazyLock<Option<u64>> = LazyLock::new(|| {
        #[cfg(target_os = "linux")]
        let own = rustix::process::getrlimit(rustix::process::Resource::Rss).current;
        #[cfg(not(target_os = "linux"))]
        let own = None;
        // Version 1 of control groups writes a huge number where there is no limit.
        cgroup::memory_limit().into_iter().chain(own).min().filter(|&bytes| bytes < 1 << 60)
    });
    *CAP
}

/// The memory that is in use, where the system tells.
pub fn resident_bytes() -> Option<usize> {
    process_bytes("VmRSS:")
}

/// A size that Linux gives in the status of the process.
fn process_bytes(field: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix(field))?;
    size.trim_end_matches("kB").trim().parse::<usize>().ok()?.checked_mul(1024)
}

/// The address space that is left. An allocator may have reserved a gibibyte before it uses any.
pub(crate) fn free_address_space() -> usize {
    match address_space() {
        usize::MAX => usize::MAX,
        cap => cap.saturating_sub(process_bytes("VmSize:").unwrap_or(0)),
    }
}

/// The room for the terms of a signature. Its arenas double, and so take twice the address space.
pub(crate) fn store_bytes() -> usize {
    let resident = resident_cap().and_then(|cap| usize::try_from(cap / 2).ok());
    resident.unwrap_or(usize::MAX).min(address_space() / 4)
}

/// The same limits, lowered until one job fits in a quarter of what this process can afford.
pub(crate) fn under_caps(mut limits: Limits) -> Limits {
    let bytes = resident_cap().unwrap_or(u64::MAX).min(address_space() as u64) / 4;
    let depth = u32::try_from(bytes / BYTES_PER_LEVEL as u64).unwrap_or(u32::MAX);
    limits.depth = limits.depth.min(depth);
    limits.steps = limits.steps.min(bytes / BYTES_PER_STEP);
    // A search lives in vectors that double, which take far more address space than memory.
    limits.search_memory = limits.search_memory.min(bytes).min(address_space() as u64 / 16);
    limits
}
