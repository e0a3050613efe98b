//! The caps that the system puts on memory, and the limits that fit under them.
//!
//! Running out of memory ends the process with no message worth reading. So under a cap the limits
//! shrink, and a runaway declaration is refused before it gets that far.

mod cgroup;

use std::sync::LazyLock;

use crate::Limits;
use crate::pool::BYTES_PER_LEVEL;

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

impl Limits {
    /// The same limits, lowered to what this process can afford.
    pub(crate) fn under_caps(self) -> Self {
        static CAP: LazyLock<u64> = LazyLock::new(|| {
            cgroup::memory_limit().unwrap_or(u64::MAX).min(address_space() as u64)
        });
        let limits = self.within(*CAP / 4);
        // A search lives in vectors that double, which take far more address space than memory.
        Self { search_memory: limits.search_memory.min(address_space() as u64 / 16), ..limits }
    }

    /// The same limits, lowered until one job fits in `bytes`.
    fn within(self, bytes: u64) -> Self {
        let depth = u32::try_from(bytes / BYTES_PER_LEVEL as u64).unwrap_or(u32::MAX);
        Self {
            depth: self.depth.min(depth),
            steps: self.steps.min(bytes / BYTES_PER_STEP),
            search_memory: self.search_memory.min(bytes),
            ..self
        }
    }
}
