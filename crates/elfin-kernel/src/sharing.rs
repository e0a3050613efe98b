//! Remembers work on shared subterms, so that a graph does not cost as much as its tree.
//!
//! Hashing every step would slow the ordinary declaration, which is small. So a traversal starts
//! to consult its memory only once it has run for a while, and records only what was costly. An
//! exponential traversal is thereby cut to a constant factor above a linear one.

use rustc_hash::FxHashMap;

use crate::{Closure, Fuel, Head, View};

/// The steps that a traversal takes before it looks for sharing.
const PATIENCE: u64 = 4096;
/// The steps below which doing a piece of work again is cheaper than remembering it.
const WORTH_KEEPING: u64 = 64;

/// Names a piece of work. Equal identities stand for the same terms.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Identity(Vec<(Option<Head>, usize, usize)>);

impl Identity {
    /// Adds a term. An application is named by its head and the addresses of its arguments, so
    /// that two occurrences of `f x`, each in its own node, are found to be the same.
    #[must_use]
    pub fn term(mut self, closure: Closure<'_>) -> Self {
        self.0.reserve(6);
        let by_address = |closure: Closure<'_>| {
            let (term, env) = closure.resolve().addresses();
            (None, term, env)
        };
        match closure.resolve().view() {
            View::Root(head, args) if !matches!(head, Head::Bound(_)) => {
                self.0.push((Some(head), args.len(), 0));
                self.0.extend(args.iter().map(by_address));
            }
            _ => self.0.push(by_address(closure)),
        }
        self
    }

    /// Adds a number that the result depends on.
    #[must_use]
    pub fn number(mut self, number: usize) -> Self {
        self.0.push((None, 0, number));
        self
    }
}

/// The results of the costly parts of one traversal.
pub struct Sharing<T> {
    wakes_at: u64,
    results: FxHashMap<Identity, T>,
}

impl<T: Copy> Sharing<T> {
    /// An empty memory, for a traversal that starts now.
    pub fn new(fuel: &Fuel) -> Self {
        Self { wakes_at: fuel.used() + PATIENCE, results: FxHashMap::default() }
    }

    /// Whether the traversal has run long enough to consult the memory.
    pub fn is_awake(&self, fuel: &Fuel) -> bool {
        fuel.used() > self.wakes_at
    }

    /// The result of `work`, if it was kept.
    pub fn recall(&self, work: &Identity) -> Option<T> {
        self.results.get(work).copied()
    }

    /// Keeps the result of `work`, which began when the fuel stood at `began`, if it was costly.
    pub fn keep(&mut self, work: Identity, result: T, began: u64, fuel: &Fuel) {
        if fuel.used() - began >= WORTH_KEEPING {
            self.results.insert(work, result);
        }
    }
}
