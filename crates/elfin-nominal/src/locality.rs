//! The rules for `@` and `%new`.
//!
//! The paper gives the rules for `@`, and leaves out the one for equations. Here it is
//!
//! ```text
//! %new A s ≈ %new B t  ⟹  s ≈ t,  A∖B @ t,  B∖A @ s       (no `%new` at the top of s or t)
//! ```
//!
//! An unknown may stand for a term that starts with `%new`, so the rule cannot be applied to one:
//! in `%new a X ≈ %new a (f a)`, the value of `X` is `f a` or `%new a (f a)`, and a later
//! constraint may need either. No search is needed, though. `equate` has made the two sides of
//! each equation equal but for `%new`, and what remains is that the same atoms be local in both.
//! Those are Horn clauses about the facts `a @ node`, so it is enough to derive the facts that are
//! forced. Each is derived once. A fact about an unknown puts a `%new` on its value.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::equate::{Classes, Equated};
use crate::failure::Failure;
use crate::graph::{Absence, Edge, Node, PerNode, Problem, Shape};
use crate::permutation::{Atom, AtomSet};
use crate::steps::Steps;

/// The facts `a @ node` that hold in every solution.
pub(crate) struct Locality<'a> {
    problem: &'a Problem,
    classes: &'a Classes,
    steps: &'a Steps,
    /// For each node, the sides that it tops, each with the other side of its equation.
    sides: PerNode<Vec<(&'a Edge, &'a Edge)>>,
    pub(crate) local: PerNode<BTreeSet<Atom>>,
}

/// `a @ %new B (π·t)` holds if `a ∈ B`, and otherwise `⟹ π⁻¹·a @ t`.
fn local_in(atom: Atom, term: &Edge) -> Option<(Atom, Node)> {
    (!term.local.contains(atom)).then(|| (term.permutation.preimage(atom), term.node))
}

/// `%new A s ≈ %new B t ⟹ A∖B @ t`. The other half comes from the equation turned round.
fn generated_names(side: &Edge, other: &Edge) -> impl Iterator<Item = (Atom, Node)> {
    side.local.iter().filter_map(|atom| local_in(atom, other))
}

impl<'a> Locality<'a> {
    pub(crate) fn derive(
        problem: &'a Problem,
        equated: &'a Equated,
        steps: &'a Steps,
    ) -> Result<Self, Failure> {
        let classes = &equated.classes;
        let mut locality =
            Self { problem, classes, steps, sides: problem.table(), local: problem.table() };
        let mut pending = Vec::new();
        pending.extend(problem.local.iter().filter_map(|(atom, term)| local_in(*atom, term)));
        for equation in &equated.equations {
            let (left, right) = (&equation.left, &equation.right);
            for (side, other) in [(left, right), (right, left)] {
                locality.sides[side.node].push((side, other));
                pending.extend(generated_names(side, other));
            }
        }
        while let Some((atom, node)) = pending.pop() {
            if locality.local[node].insert(atom) {
                locality.pay_for(node)?;
                pending.extend(locality.across_equations(atom, node));
                locality.local_below(atom, node, &mut pending)?;
            }
        }
        Ok(locality)
    }

    /// Pays for passing one fact about `node` on to its neighbours.
    fn pay_for(&self, node: Node) -> Result<(), Failure> {
        self.steps.spend(1 + self.sides[node].len() + self.problem.shapes[node].children().len())
    }

    /// The facts that hold exactly if `atom @ node` does, because of one equation.
    fn across_equations(&self, atom: Atom, node: Node) -> impl Iterator<Item = (Atom, Node)> {
        self.sides[node].iter().filter_map(move |(side, other)| {
            let atom = side.permutation.image(atom);
            local_in(atom, other).filter(|_| !side.local.contains(atom))
        })
    }

    /// `a @ a` is false and `a @ [a] s` is true. Otherwise `a` must be local in every child.
    fn local_below(
        &self,
        atom: Atom,
        node: Node,
        pending: &mut Vec<(Atom, Node)>,
    ) -> Result<(), Failure> {
        match &self.problem.shapes[node] {
            Shape::Unknown(_) => return Ok(()),
            &Shape::Atom(other) if other == atom => {
                return Err(Failure::Present(atom, Absence::Local));
            }
            &Shape::Abstraction(bound, _) if bound == atom => {}
            shape => {
                pending.extend(shape.children().iter().filter_map(|term| local_in(atom, term)))
            }
        }
        // The node has no `%new` at its top, so the fact holds of its whole class.
        let (link, root) = self.classes.root(node);
        pending.push((link.preimage(atom), root));
        Ok(())
    }

    /// Whether every solution is an instance of the one that has no `%new` but the forced ones.
    ///
    /// Where a side is `%new a X` and `a @ X` is not forced, the equation allows it and its
    /// negation. Other equations tie that choice to others. Nothing is lost if the group of tied
    /// choices reaches a term, which settles it; if it is the only group for that atom in a class
    /// of unknowns, where the unknown that is left free makes the choice; or if `a` is local in the
    /// term of the class anyway.
    pub(crate) fn is_most_general(&self, fresh: &PerNode<AtomSet>) -> Result<bool, Failure> {
        let is_unknown = |node: Node| self.problem.shapes[node].is_unknown();
        let choices = self.problem.nodes().filter(|&node| is_unknown(node)).flat_map(|node| {
            self.sides[node].iter().flat_map(move |(side, _)| {
                side.local.iter().map(move |atom| (side.permutation.preimage(atom), node))
            })
        });
        let (mut seen, mut left_free) = (FxHashSet::default(), FxHashSet::default());
        let mut open = Vec::new();
        for (atom, node) in choices {
            if self.local[node].contains(&atom) || !seen.insert((atom, node)) {
                continue;
            }
            let (mut group, mut is_settled) = (vec![(atom, node)], false);
            while let Some((atom, node)) = group.pop() {
                self.pay_for(node)?;
                is_settled |= !is_unknown(node);
                group.extend(self.across_equations(atom, node).filter(|&tied| seen.insert(tied)));
            }
            let (link, root) = self.classes.root(node);
            if !(is_settled || is_unknown(root) && left_free.insert((link.preimage(atom), root))) {
                open.push((atom, node));
            }
        }
        self.hold_anyway(open, fresh)
    }

    /// Whether all the `facts` hold in the solution that has only the forced `%new`.
    fn hold_anyway(
        &self,
        mut facts: Vec<(Atom, Node)>,
        fresh: &PerNode<AtomSet>,
    ) -> Result<bool, Failure> {
        let mut seen = FxHashSet::default();
        while let Some((atom, node)) = facts.pop() {
            if self.local[node].contains(&atom) || !seen.insert((atom, node)) {
                continue;
            }
            let (link, root) = self.classes.root(node);
            self.pay_for(root)?;
            let (atom, shape) = (link.preimage(atom), &self.problem.shapes[root]);
            match *shape {
                _ if fresh[root].contains(atom) => {}
                Shape::Unknown(_) => return Ok(false),
                _ if self.local[root].contains(&atom) => {}
                Shape::Fixed(_) if !self.problem.assumes(atom, Absence::Local, root) => {
                    return Ok(false);
                }
                Shape::Atom(other) if other == atom => return Ok(false),
                Shape::Abstraction(bound, _) if bound == atom => {}
                _ => facts.extend(shape.children().iter().filter_map(|term| local_in(atom, term))),
            }
        }
        Ok(true)
    }
}
