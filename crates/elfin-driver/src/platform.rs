//! What the driver is given in place of threads, a clock and a stack of its own.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::turns::Turns;

/// A way to run tasks that do not depend on each other.
pub trait Executor: Sync {
    /// How many tasks can run at once.
    fn threads(&self) -> usize;

    /// Calls `task` once for each number below `count`, in any order, and returns when all have
    /// ended. A thread should take at most `batch` of them at a time.
    fn run(&self, count: usize, batch: usize, task: &(dyn Fn(usize) + Sync));
}

/// Runs the tasks in order, on the caller's thread.
struct Sequential;

impl Executor for Sequential {
    fn threads(&self) -> usize {
        1
    }

    fn run(&self, count: usize, _batch: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(task);
    }
}

/// All that a check needs of the machine that it runs on.
#[derive(Clone, Copy)]
pub struct Platform {
    /// What runs the tasks of a parallel phase.
    pub executor: &'static dyn Executor,
    /// The time since some fixed moment. Only the timings in the findings depend on it.
    pub clock: fn() -> Duration,
    /// The stack that a task may use. A term that needs more has reached the depth limit.
    pub stack_bytes: usize,
    /// The bytes that the terms of a signature may take, before large declarations are refused.
    pub store_bytes: usize,
    /// Where large tasks wait for each other, if several can run at once.
    pub turns: Option<&'static Turns>,
}

impl Platform {
    /// The caller's thread, with `stack_bytes` of its stack to spare, and a clock that stands still.
    pub fn bare(stack_bytes: usize) -> Self {
        let (store_bytes, turns) = (usize::MAX, None);
        Self { executor: &Sequential, clock: || Duration::ZERO, stack_bytes, store_bytes, turns }
    }

    /// The result of `task` for each number below `count`, in order. A thread takes at most
    /// `batch` numbers at a time.
    pub fn map<T: Send>(
        self,
        count: usize,
        batch: usize,
        task: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let slots: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
        let fill = |number: usize| {
            let result = task(number);
            *slots[number].lock().expect("only this task has the slot") = Some(result);
        };
        match count {
            0 | 1 => (0..count).for_each(fill),
            _ => self.executor.run(count, batch, &fill),
        }
        let results = slots.into_iter().map(|slot| slot.into_inner().ok().flatten());
        results.map(|result| result.expect("an executor runs every task")).collect()
    }

    /// Has each thread do `work`, on a queue of `items` that all share. With the costliest items
    /// first, no thread ends long after the others.
    pub(crate) fn share<Item: Sync, T: Send>(
        self,
        items: &[Item],
        work: impl Fn(&mut dyn Iterator<Item = (usize, &Item)>) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let take = || {
            let number = next.fetch_add(1, Ordering::Relaxed);
            Some((number, items.get(number)?))
        };
        let threads = self.executor.threads().max(1).min(items.len());
        self.map(threads, 1, |_| work(&mut std::iter::from_fn(take)))
    }

    /// The results of two tasks, which may run at once.
    pub(crate) fn join<A: Send, B: Send>(
        self,
        one: impl FnOnce() -> A + Send,
        other: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        fn run<T>(task: &Mutex<Option<impl FnOnce() -> T>>) -> Option<T> {
            task.lock().ok()?.take().map(|task| task())
        }
        let (one, other) = (Mutex::new(Some(one)), Mutex::new(Some(other)));
        let mut results = self.map(2, 1, |number| match number {
            0 => (run(&one), None),
            _ => (None, run(&other)),
        });
        results[0].0.take().zip(results[1].1.take()).expect("each task gives its own result")
    }

    pub(crate) fn stopwatch(self) -> Stopwatch {
        Stopwatch { clock: self.clock, last: (self.clock)() }
    }
}

pub(crate) struct Stopwatch {
    clock: fn() -> Duration,
    last: Duration,
}

impl Stopwatch {
    /// The time since the last lap, or since the start.
    pub fn lap(&mut self) -> Duration {
        let now = (self.clock)();
        now.saturating_sub(std::mem::replace(&mut self.last, now))
    }
}
