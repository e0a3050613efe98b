//! The walk of a unification tree.
//!
//! An engine says only what becomes of one node. The walk is breadth first, so it reaches every
//! success leaf although branches may be infinite, and it does no work until a solution is asked for.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::explicit::{se, sigma};
use crate::tree::{Leaf, Place};
use crate::{Equality, Fueled, Problem, Solution, Store, Tree, copy, explicit, huet};

/// A way to unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// SIMPL and MATCH.
    Huet(Equality),
    /// Unification in the λσ-calculus.
    LambdaSigma(Equality),
    /// Unification in the λs_e-calculus.
    LambdaSe(Equality),
    /// Proof search with `copy` clauses.
    Copy,
    /// The rules for patterns in the λσ-calculus, which never branch.
    Reference,
}

/// A unification problem, as one engine represents it.
pub(crate) trait Node<'a> {
    /// Applies the engine's rules once.
    fn step(self: Box<Self>, store: &Store<'a>) -> Fueled<Step<'a>>;

    /// The rule that made this node, with the choice that it took.
    fn cause(&self, store: &Store<'a>) -> Fueled<String>;

    /// What is still to be solved, one conjunct each.
    fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>>;
}

pub(crate) type Boxed<'a> = Box<dyn Node<'a> + 'a>;

/// What becomes of a node.
pub(crate) enum Step<'a> {
    Success(Solution<'a>),
    /// There is no solution, for this reason.
    Failure(&'static str),
    /// No rule applies, and nothing follows from that.
    Stuck,
    /// An equivalent problem, at the same position in the tree.
    Simplified(Boxed<'a>),
    /// Problems that have the solutions of this one between them.
    Branches(Vec<Boxed<'a>>),
}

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
    seen: FxHashSet<String>,
    tree: Option<Tree>,
    /// How the search will have ended once the frontier is empty.
    ending: Ending,
}

impl<'s, 'a> Search<'s, 'a> {
    /// A search that may branch into `nodes` nodes in all.
    pub fn new(
        store: &'s Store<'a>,
        problem: Problem<'a>,
        algorithm: Algorithm,
        nodes: usize,
    ) -> Self {
        let root = match algorithm {
            Algorithm::Huet(equality) => huet::root(store, problem, equality),
            Algorithm::LambdaSigma(equality) => {
                explicit::root::<sigma::Closure>(store, problem, equality)
            }
            Algorithm::LambdaSe(equality) => {
                explicit::root::<se::Operator>(store, problem, equality)
            }
            Algorithm::Copy => copy::root(store, problem),
            Algorithm::Reference => explicit::reference::root(store, problem),
        };
        Self::from_root(store, root, nodes)
    }

    pub(crate) fn from_root(store: &'s Store<'a>, root: Fueled<Boxed<'a>>, nodes: usize) -> Self {
        let ending = if root.is_ok() { Ending::Complete } else { Ending::GaveUp };
        let frontier = root.into_iter().map(|root| (root, None)).collect();
        Self { store, frontier, nodes_left: nodes, seen: FxHashSet::default(), tree: None, ending }
    }

    /// Has the search keep its [`Tree`]. Requires a search that has not begun.
    #[must_use]
    pub fn drawn(mut self) -> Self {
        let tree = self.tree.insert(Tree::default());
        for (root, place) in &mut self.frontier {
            *place = tree.add(None, self.store, root.as_ref());
        }
        self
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
        let mut drawing = self.tree.as_mut().zip(place);
        let mut solution = None;
        let leaf = match node.step(store)? {
            Step::Simplified(node) => {
                let place = drawing.and_then(|(tree, at)| tree.simplify(at, store, node.as_ref()));
                self.frontier.push_back((node, place));
                return Ok(None);
            }
            Step::Branches(nodes) => {
                if nodes.len() > self.nodes_left {
                    self.ending = Ending::GaveUp;
                    return Ok(None);
                }
                self.nodes_left -= nodes.len();
                for node in nodes {
                    let drawing = drawing.as_mut();
                    let place = drawing.and_then(|(tree, at)| tree.add(Some(*at), store, &*node));
                    self.frontier.push_back((node, place));
                }
                return Ok(None);
            }
            Step::Success(found) => Leaf::Success(solution.insert(found).text.clone()),
            Step::Failure(reason) => Leaf::Failure(reason),
            Step::Stuck => {
                self.ending = Ending::Stuck;
                Leaf::Stuck
            }
        };
        if let Some((tree, at)) = drawing {
            tree.close(at, leaf);
        }
        Ok(solution.filter(|solution| self.seen.insert(solution.text.clone())))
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
