//! What coverage learns about constants once, and every job then shares.
//!
//! Each item is a function of the signature alone, so it does not matter which job computes it.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use elfin_kernel::ConstId;

/// The shared tables. They start empty and fill on demand.
pub struct CoverageCache {
    /// By constant: the bits of its forced arguments, or 0 until they are known.
    pub forced: Vec<AtomicU64>,
    /// By the number of the family.
    pub constructors: Vec<OnceLock<Box<Constructors>>>,
}

impl CoverageCache {
    /// Tables for so many constants, and so many families among them.
    pub fn new(constants: usize, families: usize) -> Self {
        Self {
            forced: (0..constants).map(|_| AtomicU64::new(0)).collect(),
            constructors: (0..families).map(|_| OnceLock::new()).collect(),
        }
    }
}

/// The constructors of a family, sorted by the head of each of their indices.
#[derive(Clone)]
pub struct Constructors {
    /// How many clauses the family had. It can gain more after a `%thaw`.
    pub clauses: usize,
    pub all: Vec<ConstId>,
    /// For each argument of the family, each constructor under its head there, if that is rigid.
    pub by_index: Vec<Vec<(Option<ConstId>, ConstId)>>,
}
