//! What an engine must say: what becomes of one node of its unification tree.

use crate::log::Log;
use crate::{Fueled, Solution, Store};

/// A unification problem, as one engine represents it.
pub(crate) trait Node<'a> {
    /// Applies the engine's rules once, and notes them in `log`.
    fn step(self: Box<Self>, store: &Store<'a>, log: &mut Log) -> Fueled<Step<'a>>;

    /// Notes in `log` what the problem is, before any step.
    fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()>;
}

pub(crate) type Boxed<'a> = Box<dyn Node<'a> + 'a>;

/// What becomes of a node.
pub(crate) enum Step<'a> {
    Success(Solution<'a>),
    /// There is no solution, for this reason.
    Failure(String),
    /// No rule applies, and nothing follows from that.
    Stuck,
    /// An equivalent problem, at the same position in the tree.
    Simplified(Boxed<'a>),
    /// Problems that have the solutions of this one between them, each with the rules that made it.
    Branches(Vec<(Boxed<'a>, Log)>),
}

impl Log {
    /// The failure of a node, with its `reason` if that will be read.
    pub fn failure<'a>(
        &mut self,
        store: &Store<'a>,
        reason: impl FnOnce() -> Fueled<String>,
    ) -> Step<'a> {
        let mut text = String::new();
        self.watch(store, |_| reason().map(|reason| text = reason));
        Step::Failure(text)
    }
}
