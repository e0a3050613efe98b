//! The rules for `#`, and the occurs check.
//!
//! Freshness never makes an equation, so it waits until all equations are solved. Then the classes
//! are visited once each, parents first, and each passes the whole set of atoms that must be fresh
//! for it on to its children. Such an order exists exactly if no unknown occurs in its own value.

use crate::equate::{Classes, Equated};
use crate::failure::Failure;
use crate::graph::{Absence, Edge, Node, PerNode, Problem, Shape};
use crate::permutation::{Atom, AtomSet};
use crate::steps::Steps;

/// For the root of each class, the atoms that every solution makes fresh for it.
pub(crate) fn freshness(
    problem: &Problem,
    equated: &Equated,
    steps: &Steps,
) -> Result<PerNode<AtomSet>, Failure> {
    let classes = &equated.classes;
    let mut fresh: PerNode<AtomSet> = problem.table();
    let stated = problem.fresh.iter().map(|(atom, term)| suspension(*atom, term));
    for (atom, node) in stated.chain(equated.fresh.iter().copied()) {
        let (permutation, root) = classes.root(node);
        fresh[root].insert(permutation.preimage(atom));
    }
    for root in occurs_check(problem, classes)? {
        let below = fresh_below(&problem.shapes[root], fresh[root].clone())?;
        if below.is_empty() {
            continue;
        }
        for child in problem.shapes[root].children() {
            let (link, root) = classes.root(child.node);
            let back = steps.compose(&child.permutation, &link)?.inverse();
            steps.spend(below.len().min(back.len() + fresh[root].len()))?;
            fresh[root].absorb(below.permuted(&back));
        }
    }
    Ok(fresh)
}

/// `a # %new B (π·t) ⟹ π⁻¹·a # t`. Unlike an abstraction, `%new` hides nothing from freshness.
fn suspension(atom: Atom, term: &Edge) -> (Atom, Node) {
    (term.permutation.preimage(atom), term.node)
}

/// What `A # t` asks of the children of `t`.
///
/// `A # [a] s ⟹ A∖{a} # s`, and `A # a` holds if `a ∉ A`. Symbols and tuples pass `A` on.
fn fresh_below(shape: &Shape, mut atoms: AtomSet) -> Result<AtomSet, Failure> {
    match *shape {
        Shape::Atom(atom) if atoms.contains(atom) => {
            return Err(Failure::Present(atom, Absence::Fresh));
        }
        Shape::Abstraction(atom, _) => atoms.remove(atom),
        _ => {}
    }
    Ok(atoms)
}

/// `X ∉ V(u)`, for every instantiation at once: the roots, each before those of its children.
fn occurs_check(problem: &Problem, classes: &Classes) -> Result<Vec<Node>, Failure> {
    let roots: Vec<Node> = problem.nodes().filter(|&node| classes.is_root(node)).collect();
    let below =
        |root: Node| problem.shapes[root].children().iter().map(|child| classes.root(child.node).1);
    let mut parents: PerNode<usize> = problem.table();
    roots.iter().flat_map(|&root| below(root)).for_each(|child| parents[child] += 1);

    let mut order: Vec<Node> = roots.iter().copied().filter(|&root| parents[root] == 0).collect();
    let mut done = 0;
    while let Some(&root) = order.get(done) {
        done += 1;
        for child in below(root) {
            parents[child] -= 1;
            if parents[child] == 0 {
                order.push(child);
            }
        }
    }
    if order.len() == roots.len() { Ok(order) } else { Err(Failure::Cycle) }
}
