//! What coverage learns about constants once, and every job then shares.
//!
//! Each entry is a function of the signature alone, so it does not matter which job computes it.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use super::constructors::Constructors;

/// The shared tables. They start empty and fill on demand.
pub struct Memory {
    /// By constant: the bits of its forced arguments, or 0 until they are known.
    pub(super) forced: Vec<AtomicU64>,
    /// By the number of the family.
    pub(super) constructors: Vec<OnceLock<Box<Constructors>>>,
}

impl Memory {
    /// Tables for so many constants, and so many families among them.
    pub fn new(constants: usize, families: usize) -> Self {
        Self {
            forced: (0..constants).map(|_| AtomicU64::new(0)).collect(),
            constructors: (0..families).map(|_| OnceLock::new()).collect(),
        }
    }
}
