//! A problem as one term graph (section 4.1 of the paper).
//!
//! Nodes lie in one vector, so neither cloning nor dropping a problem recurs. Each unknown is a
//! single node, which is where all sharing comes from. Permutations and `%new` are not nodes: they
//! sit on the edges, in the normal form `%new A (π·node)`.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::permutation::{Atom, AtomSet, Permutation};

/// The place of a node in its problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(usize);

/// The term `%new local (permutation·node)`.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) local: AtomSet,
    pub(crate) permutation: Permutation,
    pub(crate) node: Node,
}

impl Edge {
    /// The term that is just `node`.
    pub(crate) fn to(node: Node) -> Self {
        Self { local: AtomSet::default(), permutation: Permutation::default(), node }
    }

    /// `π·(%new A (π'·t)) = %new (π·A) ((π ∘ π')·t)`. The node is not touched.
    pub(crate) fn permuted(&self, permutation: &Permutation) -> Self {
        Self {
            local: self.local.permuted(permutation),
            permutation: permutation.after(&self.permutation),
            node: self.node,
        }
    }
}

/// The name of an unknown or a function symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name(usize);

/// What a node is.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Atom(Atom),
    /// An unknown that may be instantiated.
    Unknown(Name),
    /// An unknown that may not: matching and entailment differ from unification in this alone.
    Fixed(Name),
    Abstraction(Atom, Box<Edge>),
    Application(Name, Vec<Edge>),
    Tuple(Vec<Edge>),
}

impl Shape {
    pub(crate) fn children(&self) -> &[Edge] {
        match self {
            Self::Atom(_) | Self::Unknown(_) | Self::Fixed(_) => &[],
            Self::Abstraction(_, body) => std::slice::from_ref(body),
            Self::Application(_, children) | Self::Tuple(children) => children,
        }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}

/// A value for each node of a problem.
#[derive(Clone, Debug)]
pub(crate) struct PerNode<T>(Vec<T>);

impl<T> Default for PerNode<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<Node> for PerNode<T> {
    type Output = T;

    fn index(&self, node: Node) -> &T {
        &self.0[node.0]
    }
}

impl<T> IndexMut<Node> for PerNode<T> {
    fn index_mut(&mut self, node: Node) -> &mut T {
        &mut self.0[node.0]
    }
}

/// `left ≈ right`.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub(crate) left: Edge,
    pub(crate) right: Edge,
}

/// The two ways in which an atom can be absent from a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Absence {
    /// `a # t`: every `a` in `t` is under `[a]`.
    Fresh,
    /// `a @ t`: every `a` in `t` is under `[a]` or `%new a`.
    Local,
}

/// A well-formed `%nominal` problem.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) shapes: PerNode<Shape>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) fresh: Vec<(Atom, Edge)>,
    pub(crate) local: Vec<(Atom, Edge)>,
    /// What stands before `|-`, if the problem has one.
    pub(crate) assumptions: Option<FxHashSet<(Atom, Absence, Node)>>,
    /// The atoms that the problem mentions.
    pub(crate) atoms: BTreeMap<Atom, String>,
    names: IndexSet<String>,
}

impl Problem {
    /// The number of nodes in the term graph.
    pub fn size(&self) -> usize {
        self.shapes.0.len()
    }

    pub(crate) fn add(&mut self, shape: Shape) -> Node {
        self.shapes.0.push(shape);
        Node(self.size() - 1)
    }

    /// Every node. Unknowns come in the order of their first occurrence.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.size()).map(Node)
    }

    pub(crate) fn table<T: Default>(&self) -> PerNode<T> {
        PerNode(self.nodes().map(|_| T::default()).collect())
    }

    pub(crate) fn intern(&mut self, text: &str) -> Name {
        let known = self.names.get_index_of(text);
        Name(known.unwrap_or_else(|| self.names.insert_full(text.to_owned()).0))
    }

    pub(crate) fn text(&self, name: Name) -> &str {
        &self.names[name.0]
    }

    pub(crate) fn mentions(&self, text: &str) -> bool {
        self.names.contains(text)
    }

    /// Whether the assumptions give `atom # node` or `atom @ node`. The first gives the second.
    pub(crate) fn assumes(&self, atom: Atom, absence: Absence, node: Node) -> bool {
        self.assumptions.as_ref().is_some_and(|given| {
            [absence, Absence::Fresh].iter().any(|&absence| given.contains(&(atom, absence, node)))
        })
    }

    /// Whether `%new` or `@` occurs.
    pub(crate) fn has_locality(&self) -> bool {
        let sides = self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]);
        let subjects = self.fresh.iter().map(|(_, term)| term);
        let children = self.shapes.0.iter().flat_map(Shape::children);
        !self.local.is_empty()
            || sides.chain(subjects).chain(children).any(|edge| !edge.local.is_empty())
    }
}
