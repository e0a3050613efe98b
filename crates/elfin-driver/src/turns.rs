//! Lets one large piece of work run at a time, so that a limit on memory holds for all threads.
//!
//! Any number of tasks may each use a small share of the limit. One that needs more waits for its
//! *turn*, and keeps that until it has given the memory back. Waiting changes no verdict.

use std::cell::OnceCell;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The tasks that have no turn together use about this fraction of a limit.
const SHARES: u64 = 8;

/// What the sessions of a process share, to take turns.
#[derive(Debug, Default)]
pub struct Turns(Mutex<()>);

impl Turns {
    /// Nobody has the turn.
    pub const fn new() -> Self {
        Self(Mutex::new(()))
    }
}

/// One task's claim to the turn. The task must not wait for another, or call the library's user.
pub(crate) struct Turn {
    turns: Option<&'static Turns>,
    threads: usize,
    held: OnceCell<MutexGuard<'static, ()>>,
}

impl Turn {
    /// A claim that has not been made yet. With no `turns`, the task is the only one.
    pub fn new(turns: Option<&'static Turns>, threads: usize) -> Self {
        Self { turns, threads, held: OnceCell::new() }
    }

    /// The part of a limit that the task may use without the turn.
    pub fn share(&self, limit: u64) -> u64 {
        if self.threads > 1 { limit / (SHARES * self.threads as u64) } else { limit }
    }

    /// Returns when the task has the turn.
    pub fn wait(&self) {
        if let Some(Turns(lock)) = self.turns {
            self.held.get_or_init(|| lock.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

    /// Lets another task have the turn, if this one has it.
    pub fn give_back(&mut self) {
        self.held.take();
    }

    /// Takes the turn if it is free, and says whether the task has it.
    pub fn try_take(&self) -> bool {
        let Some(Turns(lock)) = self.turns else { return true };
        lock.try_lock().is_ok_and(|guard| self.held.set(guard).is_ok())
    }
}
