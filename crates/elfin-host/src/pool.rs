//! The threads that a check runs on.
//!
//! The passes recurse on terms, with the depth limit as their guard, so each worker gets a stack
//! with room for that many levels. A stack is only address space until it is touched, and so
//! costs nothing for ordinary input. Where address space is short, the stacks shrink and the depth
//! limit shrinks with them: a deep term is then refused, and never overflows.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::Instant;
use std::{io, thread};

use elfin_driver::{BYTES_PER_LEVEL, Executor, Platform, Turns, stack_for_depth};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Options, caps};

/// The stack for all that does not grow with the input.
const BASE_BYTES: usize = 4 << 20;

/// The address space that the C library reserves for each thread, if it finds any.
const THREAD_HEAP_BYTES: usize = 64 << 20;

/// With less than this, real developments would be refused. Fewer threads are the better loss.
const USEFUL_DEPTH: u32 = 4096;

/// More threads than this only cost time and address space.
const MAX_JOBS: usize = 256;

thread_local! {
    static AFFORDABLE_DEPTH: Cell<Option<u32>> = const { Cell::new(None) };
}

/// The depth that this thread's stack has room for, if it is a worker of a [`Pool`].
pub(crate) fn affordable_depth() -> Option<u32> {
    AFFORDABLE_DEPTH.get()
}

/// The threads of the pool that the caller is a worker of.
struct Workers;

impl Executor for Workers {
    fn threads(&self) -> usize {
        rayon::current_num_threads()
    }

    fn run(&self, count: usize, batch: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).into_par_iter().with_max_len(batch).for_each(task);
    }
}

/// The threads and the stacks of the pool that the caller is a worker of, and the system's clock.
pub(crate) fn platform() -> Platform {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    static TURNS: Turns = Turns::new();
    let stack_bytes = stack_for_depth(affordable_depth().unwrap_or(0));
    let (store_bytes, turns) = (caps::store_bytes(), Some(&TURNS));
    Platform { executor: &Workers, clock: || START.elapsed(), stack_bytes, store_bytes, turns }
}

/// Threads for several loads and checks to share.
///
/// On its own, [`check`](crate::check) starts threads for that one call. Within
/// [`run`](Self::run) or [`map`](Self::map), loading and checking use the pool's instead.
#[derive(Debug)]
pub struct Pool(ThreadPool);

impl Pool {
    /// Starts the [jobs](Options::jobs) of `options`, with stacks for its depth limit.
    ///
    /// This fails only if the system refuses even one small thread.
    pub fn new(options: &Options) -> io::Result<Self> {
        let mut jobs = jobs(options);
        let mut depth = options.checking.limits.depth;
        // Under a cap, most of the address space must be left for the heap.
        let free = caps::free_address_space();
        let budget = (caps::address_space() / 4).min(free / 2);
        jobs = jobs.min(free / 2 / THREAD_HEAP_BYTES).max(1);
        loop {
            let smallest = jobs == 1 && depth <= USEFUL_DEPTH;
            if smallest || stack_bytes(depth).saturating_mul(jobs) <= budget {
                match start(jobs, depth) {
                    Err(_) if !smallest => {}
                    started => return started.map(Self).map_err(io::Error::other),
                }
            }
            if depth > USEFUL_DEPTH {
                depth = USEFUL_DEPTH.max(depth / 2);
            } else {
                jobs /= 2;
            }
        }
    }

    /// Does `work` on the pool, while the calling thread waits.
    pub fn run<Output: Send>(&self, work: impl FnOnce() -> Output + Send) -> Output {
        self.0.install(work)
    }

    /// Does `work` for all items in parallel, and returns the results in order.
    pub fn map<Item: Sync, Output: Send>(
        &self,
        items: &[Item],
        work: impl Fn(&Item) -> Output + Sync,
    ) -> Vec<Output> {
        let work = &work;
        self.run(|| items.par_iter().with_max_len(1).map(work).collect())
    }
}

/// The same options, for a second pool that leaves a core to the first.
pub fn beside_checker(options: Options) -> Options {
    Options { jobs: (jobs(&options) - 1).max(1), ..options }
}

fn jobs(options: &Options) -> usize {
    match options.jobs {
        0 => thread::available_parallelism().map_or(1, usize::from),
        jobs => jobs,
    }
    .min(MAX_JOBS)
}

fn stack_bytes(depth: u32) -> usize {
    (depth as usize).saturating_mul(BYTES_PER_LEVEL).saturating_add(BASE_BYTES)
}

fn start(jobs: usize, depth: u32) -> Result<ThreadPool, rayon::ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(jobs)
        .stack_size(stack_bytes(depth))
        .start_handler(move |_| AFFORDABLE_DEPTH.set(Some(depth)))
        .build()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_depth(depth: u32) -> Pool {
        let mut limits = elfin_driver::Limits::default();
        limits.depth = depth;
        Pool::new(&Options::new().jobs(2).limits(limits)).unwrap()
    }

    #[test]
    fn only_workers_know_a_depth() {
        assert_eq!(with_depth(5000).run(affordable_depth), Some(5000));
        assert_eq!(affordable_depth(), None);
    }

    #[test]
    fn the_largest_depth_limit_still_gives_a_pool() {
        assert!(with_depth(u32::MAX).run(affordable_depth) >= Some(USEFUL_DEPTH));
    }

    #[test]
    fn results_keep_the_order_of_the_items() {
        let items: Vec<_> = (0..1000).collect();
        assert_eq!(with_depth(10).map(&items, |&item| item), items);
    }
}
