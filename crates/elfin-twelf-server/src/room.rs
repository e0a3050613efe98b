//! The bound on what one reply prints.
//!
//! Terms are shared in memory, so a short file can stand for an exponential text. A term of a
//! listing gets a part of `--max-size`. Once a reply has used up all of that, each later term gets
//! little more than its source took, and the rest of the reply is linear in the input.

use std::cell::Cell;

/// A term may take this fraction of the limit, or [`LEAST_WIDTH`], or so many times its source.
const SHARE: usize = 64;
const LEAST_WIDTH: usize = 64 << 10;
const GROWTH: usize = 16;

/// The bytes for a term when the room is used up, besides twice those of its source.
const BRIEF_WIDTH: usize = 400;

/// What is left of the limit on size, for one reply.
pub struct Room {
    limit: usize,
    used: Cell<usize>,
}

impl Room {
    /// The room for a new reply.
    pub fn new(limit: usize) -> Self {
        Self { limit, used: Cell::new(0) }
    }

    /// Counts bytes that were printed, or that were tried and did not fit.
    pub fn spend(&self, bytes: usize) {
        self.used.set(self.used.get().saturating_add(bytes));
    }

    pub fn is_used_up(&self) -> bool {
        self.used.get() > self.limit
    }

    /// The most bytes for a term of a declaration whose source takes `written`.
    pub fn width(&self, written: usize) -> usize {
        self.limit.min(match self.is_used_up() {
            true => written.saturating_mul(2).saturating_add(BRIEF_WIDTH),
            false => written.saturating_mul(GROWTH).max(self.limit / SHARE).max(LEAST_WIDTH),
        })
    }
}
