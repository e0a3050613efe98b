//! The edges that a declaration adds to the subordination relation.

use elfin_kernel::{ConstId, Shape, Term};
use elfin_unify::{AnnotatedSignature, PiDomains};
use rustc_hash::FxHashSet;

/// `lower ≺ upper`, between undefined families.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Edge {
    pub upper: ConstId,
    pub lower: ConstId,
}

/// Towers of type-level definitions are graphs. Ordinary types have fewer function types than this.
const PATIENCE: usize = 512;

const RECENT: usize = 256;

/// Finds the edges of one declaration after another.
///
/// The clauses of a family repeat the same few edges, and an edge stays for good. So those that
/// were found lately are left out, which spares the pass in source order most of its work.
pub struct Edges<'a> {
    signature: &'a AnnotatedSignature<'a>,
    recent: [Option<Edge>; RECENT],
    found: Vec<Edge>,
    pending: Vec<(Term<'a>, Option<ConstId>)>,
}

impl<'a> Edges<'a> {
    /// A finder that has seen no edge yet.
    pub fn new(signature: &'a AnnotatedSignature<'a>) -> Self {
        Self { signature, recent: [None; RECENT], found: Vec::new(), pending: Vec::new() }
    }

    /// For every `Π` in `classifiers`, the edge from the family of its domain to that of its end.
    /// A kind ends in the family that comes with it, if any.
    pub(crate) fn of(
        &mut self,
        classifiers: impl IntoIterator<Item = (Term<'a>, Option<ConstId>)>,
    ) -> Box<[Edge]> {
        let (signature, mut classifiers) = (self.signature, classifiers.into_iter());
        let (mut seen, mut visited) = (FxHashSet::default(), 0);
        self.found.clear();
        while let Some((classifier, upper)) = self.pending.pop().or_else(|| classifiers.next()) {
            visited += 1;
            for (_, domain) in PiDomains::new(signature, classifier) {
                let Some(lower) = signature.target_family(domain) else { continue };
                if let Some(upper) = upper {
                    self.note(Edge { upper, lower });
                }
                let is_atomic =
                    matches!(domain.shape(), Shape::Root(..)) && signature.height(domain) == 0;
                if !is_atomic && (visited < PATIENCE || seen.insert(domain.address())) {
                    self.pending.push((domain, Some(lower)));
                }
            }
        }
        self.found.as_slice().into()
    }

    #[inline]
    fn note(&mut self, edge: Edge) {
        let slot = &mut self.recent[(edge.upper.index() * 37 + edge.lower.index()) % RECENT];
        if slot.replace(edge) != Some(edge) {
            self.found.push(edge);
        }
    }
}
