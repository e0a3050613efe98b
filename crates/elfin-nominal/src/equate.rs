//! The rules for `≈`, as union-find on nodes (sections 2, 4.2 and 4.3 of the paper).
//!
//! A node that is found equal to another becomes a link, `node ≈ π·other`. That one operation is
//! both the paper's instantiation and its re-positioning of permutations: whatever pointed at the
//! node now sees `π·other`, and nothing is copied. Two terms are linked *before* their children
//! are compared, so each node is taken apart at most once, even in a problem with a cycle. The
//! occurs check can therefore wait, and `freshness` does it for all unknowns at once.
//!
//! This pass looks through `%new`. It leaves to `locality` the equations that it has met.

use crate::failure::Failure;
use crate::graph::{Edge, Equation, Node, PerNode, Problem, Shape};
use crate::permutation::{Atom, Permutation};
use crate::steps::Steps;

/// The classes of nodes that are equal up to a permutation, and up to `%new` at the top.
///
/// The root of a class is an unknown only if all its members are.
pub(crate) struct Classes {
    links: PerNode<Option<(Permutation, Node)>>,
}

impl Classes {
    /// `(π, root)` such that `node ≈ π·root`.
    pub(crate) fn root(&self, node: Node) -> (Permutation, Node) {
        self.links[node].clone().unwrap_or((Permutation::default(), node))
    }

    pub(crate) fn is_root(&self, node: Node) -> bool {
        self.links[node].is_none()
    }

    /// Makes `node`, and every node between it and its root, link to that root directly.
    fn compress(&mut self, mut node: Node, steps: &Steps) -> Result<(), Failure> {
        let mut path = Vec::new();
        while let Some((_, parent)) = self.links[node]
            && !self.is_root(parent)
        {
            path.push(node);
            node = parent;
        }
        for node in path.into_iter().rev() {
            let (to_parent, parent) = self.root(node);
            let (to_root, root) = self.root(parent);
            self.links[node] = Some((steps.compose(&to_parent, &to_root)?, root));
        }
        Ok(())
    }

    /// `(π, root)` such that `term ≈ π·root`.
    fn find(&mut self, term: &Edge, steps: &Steps) -> Result<(Permutation, Node), Failure> {
        self.compress(term.node, steps)?;
        let (permutation, root) = self.root(term.node);
        Ok((steps.compose(&term.permutation, &permutation)?, root))
    }
}

/// What the equations of a problem come to.
pub(crate) struct Equated {
    /// Fully compressed: every link leads to a root.
    pub(crate) classes: Classes,
    /// The constraints `a # node` that the rules gave rise to.
    pub(crate) fresh: Vec<(Atom, Node)>,
    /// Every equation that was met, if the problem has any locality to decide.
    pub(crate) equations: Vec<Equation>,
}

/// Solves the equations of `problem`, up to freshness, locality and the occurs check.
pub(crate) fn equate(problem: &Problem, steps: &Steps) -> Result<Equated, Failure> {
    let mut state = Equate {
        problem,
        steps,
        classes: Classes { links: problem.table() },
        pending: problem.equations.iter().rev().cloned().collect(),
        fresh: Vec::new(),
    };
    let (has_locality, mut equations) = (problem.has_locality(), Vec::new());
    while let Some(equation) = state.pending.pop() {
        state.simplify(&equation)?;
        if has_locality {
            equations.push(equation);
        }
    }
    problem.nodes().try_for_each(|node| state.classes.compress(node, steps))?;
    Ok(Equated { classes: state.classes, fresh: state.fresh, equations })
}

struct Equate<'a> {
    problem: &'a Problem,
    steps: &'a Steps,
    classes: Classes,
    pending: Vec<Equation>,
    fresh: Vec<(Atom, Node)>,
}

impl Equate<'_> {
    /// Brings an equation to the form `left ≈ π·right` between roots, and applies its rule.
    fn simplify(&mut self, equation: &Equation) -> Result<(), Failure> {
        let (on_left, left) = self.classes.find(&equation.left, self.steps)?;
        let (on_right, right) = self.classes.find(&equation.right, self.steps)?;
        let permutation = self.steps.compose(&on_left.inverse(), &on_right)?;
        if left == right {
            self.steps.spend(permutation.len())?;
            self.same_node(&permutation, right);
        } else if self.problem.shapes[left].is_unknown() {
            self.instantiate(left, permutation, right);
        } else if self.problem.shapes[right].is_unknown() {
            self.instantiate(right, permutation.inverse(), left);
        } else {
            self.decompose(left, &permutation, right)?;
            self.classes.links[left] = Some((permutation, right));
        }
        Ok(())
    }

    /// `t ≈ π·t ⟹ ds(Id, π) # t`, for an unknown or any other shared node.
    fn same_node(&mut self, permutation: &Permutation, node: Node) {
        self.fresh.extend(permutation.support().map(|atom| (atom, node)));
    }

    /// `X ≈ π·t` is solved by `X ↦ π·t`.
    fn instantiate(&mut self, unknown: Node, permutation: Permutation, term: Node) {
        self.classes.links[unknown] = Some((permutation, term));
    }

    /// `left ≈ π·right`, where the nodes differ and neither can be instantiated.
    fn decompose(
        &mut self,
        left: Node,
        permutation: &Permutation,
        right: Node,
    ) -> Result<(), Failure> {
        match (&self.problem.shapes[left], &self.problem.shapes[right]) {
            (&Shape::Atom(one), &Shape::Atom(other)) if one == permutation.image(other) => {}
            (Shape::Abstraction(one, left), Shape::Abstraction(other, right)) => {
                self.abstractions(*one, left, permutation.image(*other), permutation, right);
            }
            (Shape::Application(one, left), Shape::Application(other, right))
                if one == other && left.len() == right.len() =>
            {
                self.components(left, permutation, right);
            }
            (Shape::Tuple(left), Shape::Tuple(right)) if left.len() == right.len() => {
                self.components(left, permutation, right);
            }
            _ => return Err(Failure::Clash(left, permutation.clone(), right)),
        }
        Ok(())
    }

    /// `(s₁, …, sₙ) ≈ π·(t₁, …, tₙ) ⟹ s₁ ≈ π·t₁, …, sₙ ≈ π·tₙ`, and the same under a symbol.
    fn components(&mut self, left: &[Edge], permutation: &Permutation, right: &[Edge]) {
        for (left, right) in left.iter().zip(right).rev() {
            self.pending.push(Equation { left: left.clone(), right: right.permuted(permutation) });
        }
    }

    /// `[a] s ≈ [b] π·t ⟹ s ≈ (a b)·π·t`, with `a # π·t` unless `a` is `b`.
    fn abstractions(
        &mut self,
        left_atom: Atom,
        left: &Edge,
        right_atom: Atom,
        permutation: &Permutation,
        right: &Edge,
    ) {
        let mut right = right.permuted(permutation);
        if left_atom != right_atom {
            self.fresh.push((right.permutation.preimage(left_atom), right.node));
            right = right.permuted(&Permutation::swapping(left_atom, right_atom));
        }
        self.pending.push(Equation { left: left.clone(), right });
    }
}
