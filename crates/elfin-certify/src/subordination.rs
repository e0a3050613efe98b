//! Subordination: `a ≤ b` if a term of family `a` may occur within a term or a type of `b`.
//!
//! It is the least preorder with `a ≤ b` wherever a quantifier over `a` stands in a type that ends
//! in `b`, or in the kind of `b`. Such a type *respects* it. If the type of every head respects it,
//! then by induction a canonical term of `b` has heads of families `a ≤ b` alone.

use std::collections::HashSet;
use std::sync::OnceLock;

use elfin_kernel::{ConstId, Shape, Signature, Term};

/// A number for each class of mutually subordinate families, such that `a ≤ b` implies
/// `rank a ≤ rank b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(u32);

/// The relation on the families of one signature.
pub(crate) struct Subordination {
    /// By the number of a constant. It means something only for a family.
    ranks: Vec<Rank>,
    /// By rank: the ranks directly above.
    above: Vec<Vec<Rank>>,
    /// By rank: a bit for each rank at or above it. Few families are ever asked about.
    reach: Vec<OnceLock<Box<[u64]>>>,
}

/// A type with more nodes than this may share subterms, and is then visited once.
const LARGE: u16 = 256;

/// Calls `edge(a, b)` for each quantifier in `classifier`, at any depth. A kind ends in `family`.
///
/// The quantifiers that a defined family hides are those of its definition, and are found there.
pub(crate) fn edges<'a>(
    signature: &Signature<'a>,
    classifier: Term<'a>,
    family: Option<ConstId>,
    mut edge: impl FnMut(ConstId, ConstId),
) {
    let (mut pending, mut seen) = (Vec::new(), HashSet::new());
    let mut next = Some((classifier, family));
    while let Some((rest, upper)) = next.take().or_else(|| pending.pop()) {
        match rest.shape() {
            Shape::Lam(_, body) => next = Some((body, upper)),
            Shape::Pi(_, domain, body) => {
                let lower = signature.target_family(domain);
                lower.zip(upper).into_iter().for_each(|(lower, upper)| edge(lower, upper));
                if matches!(domain.shape(), Shape::Pi(..))
                    && (domain.size() < LARGE || seen.insert(domain.address()))
                {
                    pending.push((domain, lower));
                }
                next = Some((body, upper));
            }
            Shape::Type | Shape::Root(..) => {}
        }
    }
}

impl Subordination {
    /// The closure of a graph: `below[b]` lists the families directly below the constant `b`.
    pub fn new(families: &[ConstId], below: &[Vec<ConstId>]) -> Self {
        let ranks = components(families, below);
        let count = families.iter().map(|it| ranks[it.index()].0 as usize + 1).max().unwrap_or(0);
        let mut above = vec![Vec::new(); count];
        for upper in families {
            for lower in &below[upper.index()] {
                above[ranks[lower.index()].0 as usize].push(ranks[upper.index()]);
            }
        }
        Self { ranks, above, reach: (0..count).map(|_| OnceLock::new()).collect() }
    }

    #[inline]
    pub fn rank(&self, family: ConstId) -> Rank {
        self.ranks[family.index()]
    }

    /// `lower ≤ upper`
    #[inline]
    pub fn is_below(&self, lower: ConstId, upper: ConstId) -> bool {
        let (Rank(lower), Rank(upper)) = (self.rank(lower), self.rank(upper));
        if lower >= upper {
            return lower == upper;
        }
        let reach = self.reach[lower as usize].get_or_init(|| self.search_upwards(Rank(lower)));
        reach[upper as usize / 64] >> (upper % 64) & 1 == 1
    }

    fn search_upwards(&self, start: Rank) -> Box<[u64]> {
        let (mut reached, mut pending) = (vec![0; self.above.len().div_ceil(64)], vec![start]);
        while let Some(Rank(rank)) = pending.pop() {
            let (word, bit) = (&mut reached[rank as usize / 64], 1 << (rank % 64));
            if *word & bit == 0 {
                *word |= bit;
                pending.extend(&self.above[rank as usize]);
            }
        }
        reached.into()
    }
}

/// Numbers the strongly connected components, each after all that are below it, by Gabow's
/// path-based search. It keeps its own stack, since a chain of lemmas may be very long.
fn components(families: &[ConstId], below: &[Vec<ConstId>]) -> Vec<Rank> {
    const UNRANKED: Rank = Rank(u32::MAX);
    let (mut ranks, mut next_rank) = (vec![UNRANKED; below.len()], 0);
    // The families that were entered and have no rank yet, and the place of each in that list.
    let (mut open, mut places) = (Vec::new(), vec![None; below.len()]);
    // The places in `open` at which a component may begin.
    let mut starts = Vec::new();
    let mut path = vec![(None, families.iter())];
    while let Some((place, lower)) = path.last_mut() {
        let Some(&family) = lower.next() else {
            if let Some(start) = starts.pop_if(|start| Some(*start) == *place) {
                open.drain(start..).for_each(|it: ConstId| ranks[it.index()] = Rank(next_rank));
                next_rank += 1;
            }
            path.pop();
            continue;
        };
        match places[family.index()] {
            None => {
                places[family.index()] = Some(open.len());
                starts.push(open.len());
                path.push((Some(open.len()), below[family.index()].iter()));
                open.push(family);
            }
            Some(cycle) if ranks[family.index()] == UNRANKED => {
                starts.truncate(starts.partition_point(|&start| start <= cycle));
            }
            Some(_) => {}
        }
    }
    ranks
}
