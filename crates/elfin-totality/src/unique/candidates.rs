//! A discrimination tree over the inputs of clauses, so that a family of `n` clauses needs far
//! fewer than `n²` unifications. It may offer a clause that does not overlap, but misses none.

use elfin_kernel::{ConstId, Head, Shape, Term};
use elfin_unify::constructor;
use rustc_hash::FxHashMap;

use crate::job::Job;

/// A constructor and its number of arguments, or `None` for a subterm that might be anything.
type Symbol = Option<(ConstId, usize)>;

fn arity(symbol: Symbol) -> usize {
    symbol.map_or(0, |(_, arity)| arity)
}

/// Some terms in preorder. Each symbol comes with the place just after its subterm.
pub struct Key(Vec<(Symbol, usize)>);

impl Key {
    /// It is cut short only when the fuel has run out.
    pub fn new<'a>(job: &Job<'a>, terms: impl Iterator<Item = Term<'a>>) -> Self {
        let mut key = Self(Vec::new());
        terms.for_each(|term| key.push(job, term));
        key
    }

    fn push<'a>(&mut self, job: &Job<'a>, term: Term<'a>) {
        match term.shape() {
            _ if !job.fuel.tick() => {}
            Shape::Lam(_, body) => self.push(job, body),
            Shape::Root(head @ Head::Const(id), arguments)
                if constructor(job.signature, head).is_some() =>
            {
                let place = self.0.len();
                self.0.push((Some((id, arguments.len())), 0));
                arguments.iter().for_each(|&argument| self.push(job, argument));
                self.0[place].1 = self.0.len();
            }
            _ => self.0.push((None, self.0.len() + 1)),
        }
    }
}

#[derive(Default)]
struct Node {
    children: Vec<(Symbol, usize)>,
    clauses: Vec<ConstId>,
}

pub struct Candidates {
    nodes: Vec<Node>,
    edges: FxHashMap<(usize, Symbol), usize>,
}

impl Candidates {
    pub fn new() -> Self {
        Self { nodes: vec![Node::default()], edges: FxHashMap::default() }
    }

    pub fn insert(&mut self, key: &Key, clause: ConstId) {
        let mut node = 0;
        for &(symbol, _) in &key.0 {
            node = *self.edges.entry((node, symbol)).or_insert_with(|| {
                let child = self.nodes.len();
                self.nodes.push(Node::default());
                self.nodes[node].children.push((symbol, child));
                child
            });
        }
        self.nodes[node].clauses.push(clause);
    }

    /// The clauses whose keys have a common instance with `key`, in source order.
    pub fn compatible(&self, job: &Job<'_>, key: &Key) -> Vec<ConstId> {
        let mut found = Vec::new();
        // A node, a place in the key, and how many subterms of the tree to pass over first.
        let mut pending = vec![(0, 0, 0)];
        while let Some((node, place, skipped)) = pending.pop().filter(|_| job.fuel.tick()) {
            let Node { children, clauses } = &self.nodes[node];
            match key.0.get(place) {
                _ if skipped > 0 => pending.extend(
                    children
                        .iter()
                        .map(|&(symbol, child)| (child, place, skipped - 1 + arity(symbol))),
                ),
                None => found.extend(clauses),
                Some((None, _)) => pending.push((node, place + 1, 1)),
                Some(&(symbol, end)) => {
                    pending.extend(self.edges.get(&(node, symbol)).map(|&it| (it, place + 1, 0)));
                    pending.extend(self.edges.get(&(node, None)).map(|&it| (it, end, 0)));
                }
            }
        }
        found.sort_unstable();
        found
    }
}
