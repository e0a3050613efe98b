//! The walk of a unification tree.
//!
//! An engine says only what becomes of one node. The walk is breadth first, so it reaches every
//! success leaf although branches may be infinite, and it does no work until a solution is asked for.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::log::Log;
use crate::node::{Boxed, Step};
use crate::tree::{Leaf, Place};
use crate::{Detail, Dropped, Fueled, Solution, Store, Tree};

/// Why a search has no more solutions to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// There are no others.
    Complete,
    /// A problem lies outside the fragment that the engine solves.
    Stuck,
    /// The cap on nodes was reached, or the store's fuel is spent.
    GaveUp,
}

/// The solutions of a problem, shallowest first, each once.
pub struct Search<'s, 'a> {
    store: &'s Store<'a>,
    frontier: VecDeque<(Boxed<'a>, Option<Place>)>,
    nodes_left: usize,
    /// The text of each solution so far, and whether the caller has dropped it.
    seen: FxHashMap<String, Option<Dropped>>,
    /// The leaf of the solution that was given last, if it is drawn.
    latest: Option<Place>,
    tree: Option<Tree>,
    /// How the search will have ended once the frontier is empty.
    ending: Ending,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(crate) fn from_root(store: &'s Store<'a>, root: Fueled<Boxed<'a>>, nodes: usize) -> Self {
        let ending = if root.is_ok() { Ending::Complete } else { Ending::GaveUp };
        let frontier = root.into_iter().map(|root| (root, None)).collect();
        let seen = FxHashMap::default();
        Self { store, frontier, nodes_left: nodes, seen, latest: None, tree: None, ending }
    }

    /// Has the search keep its [`Tree`]. Requires a search that has not begun.
    #[must_use]
    pub fn drawn(mut self, detail: Detail) -> Self {
        let tree = self.tree.insert(Tree::new(detail));
        for (root, place) in &mut self.frontier {
            let mut log = tree.log();
            log.watch(self.store, |log| root.introduce(self.store, log));
            *place = tree.add(None, log);
        }
        self
    }

    /// Marks `solution`, which is the one that was given last, as no success after all.
    pub fn drop_solution(&mut self, solution: &Solution<'a>, why: Dropped) {
        self.seen.insert(solution.text.clone(), Some(why));
        if let Some((tree, leaf)) = self.tree.as_mut().zip(self.latest) {
            tree.drop_solution(leaf, why);
        }
    }

    /// The part of the tree that has been walked, if it is kept.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    /// `None` while there are nodes left to look at.
    pub fn ending(&self) -> Option<Ending> {
        self.frontier.is_empty().then_some(self.ending)
    }

    fn visit(&mut self, node: Boxed<'a>, place: Option<Place>) -> Fueled<Option<Solution<'a>>> {
        let store = self.store;
        let mut log =
            self.tree.as_ref().filter(|_| place.is_some()).map_or_else(Log::default, Tree::log);
        let step = node.step(store, &mut log)?;
        let mut values = String::new();
        if let Step::Success(solution) = &step {
            log.watch(store, |_| solution.show(store).map(|text| values = text));
        }
        let mut drawing = self
            .tree
            .as_mut()
            .zip(place)
            .and_then(|(tree, at)| tree.extend(at, log).map(|at| (tree, at)));
        let place = drawing.as_ref().map(|&(_, at)| at);
        let (leaf, solution) = match step {
            Step::Simplified(node) => {
                self.frontier.push_back((node, place));
                return Ok(None);
            }
            Step::Branches(nodes) => {
                if nodes.len() > self.nodes_left {
                    self.ending = Ending::GaveUp;
                    return Ok(None);
                }
                self.nodes_left -= nodes.len();
                for (node, log) in nodes {
                    let place = drawing.as_mut().and_then(|(tree, at)| tree.add(Some(*at), log));
                    self.frontier.push_back((node, place));
                }
                return Ok(None);
            }
            Step::Success(solution) => match self.seen.get(&solution.text) {
                Some(&Some(why)) => (Leaf::Dropped(values, why), None),
                Some(None) => (Leaf::Success(values), None),
                None => {
                    self.seen.insert(solution.text.clone(), None);
                    self.latest = place;
                    (Leaf::Success(values), Some(solution))
                }
            },
            Step::Failure(reason) => (Leaf::Failure(reason), None),
            Step::Stuck => {
                self.ending = Ending::Stuck;
                (Leaf::Stuck, None)
            }
        };
        if let Some((tree, at)) = drawing {
            tree.close(at, leaf);
        }
        Ok(solution)
    }
}

impl<'a> Iterator for Search<'_, 'a> {
    type Item = Solution<'a>;

    fn next(&mut self) -> Option<Solution<'a>> {
        while let Some((node, place)) = self.frontier.pop_front() {
            match self.visit(node, place) {
                Ok(None) => {}
                Ok(solution) => return solution,
                Err(_) => {
                    self.ending = Ending::GaveUp;
                    self.frontier.clear();
                }
            }
        }
        None
    }
}
