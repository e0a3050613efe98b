//! Subordination and freezing, as they stood after any entry of a development.
//!
//! `a ≺ b` says that a term of family `a` can occur inside a term or a type of family `b`. It is
//! the transitive closure of the edges that declarations add, and each edge records its entry, so
//! no check needs a copy of the relation.
//!
//! Freezing `b` freezes all that is below it, and fixes that set for good. So the set is computed
//! then, once, from the sets of the families directly below. Nearly every question is about a
//! frozen family, and is one lookup. The others search the graph down to its frozen part.

mod edges;
mod sets;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::history::{Histories, History};
use crate::numbers::{EntryId, FamilyId};
pub use edges::{Edge, Edges};
use sets::{Set, Sets};

/// A stretch of the development in which a family is frozen.
#[derive(Clone, Copy)]
struct FrozenInterval {
    since: EntryId,
    until: EntryId,
    below: Set,
}

struct Node {
    /// The families directly below, in [`Subordination::edges`].
    lower: History,
    /// The last family that this one was put directly below, which spares most repeated edges.
    last_upper: u32,
    /// Its place on the stack of [`Subordination::freeze`], from 1, or a lower one that it reaches.
    depth: u32,
    frozen: Option<FrozenInterval>,
    /// The earlier ones, in [`Subordination::thawed`].
    thawed: History,
}

/// The relation, over families that are numbered densely in the order in which they were added.
pub struct Subordination {
    nodes: Vec<Node>,
    edges: Histories<(u32, EntryId)>,
    thawed: Histories<FrozenInterval>,
    sets: Sets,
    /// The families that have been given to [`Self::mark`].
    marked: Set,
    /// For [`Self::freeze`]: the families that have been entered and are not yet frozen.
    open: Vec<u32>,
    /// For the same: each family on the way down, its edges to go, and its place in `open`.
    path: Vec<(usize, History, usize)>,
}

impl Subordination {
    /// A relation for at most `bound` families.
    pub fn new(bound: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(bound),
            edges: Histories::with_capacity(4 * bound),
            thawed: Histories::with_capacity(0),
            sets: Sets::new(bound),
            marked: Set::EMPTY,
            open: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Adds a family, and gives its number.
    pub fn add_family(&mut self) -> FamilyId {
        let (lower, thawed) = Default::default();
        self.nodes.push(Node { lower, last_upper: u32::MAX, depth: 0, frozen: None, thawed });
        FamilyId(self.nodes.len() as u32 - 1)
    }

    /// Adds `lower ≺ upper`, unless that is new and `upper` is frozen: the error says since when.
    #[inline]
    pub fn add_edge(
        &mut self,
        FamilyId(lower): FamilyId,
        FamilyId(upper): FamilyId,
        now: EntryId,
    ) -> Result<(), EntryId> {
        if let Some(frozen) = self.nodes[upper as usize].frozen {
            return if self.sets.contains(frozen.below, lower) {
                Ok(())
            } else {
                Err(frozen.since)
            };
        }
        if std::mem::replace(&mut self.nodes[lower as usize].last_upper, upper) != upper {
            self.edges.push(&mut self.nodes[upper as usize].lower, (lower, now));
        }
        Ok(())
    }

    /// When `family` was frozen, if it is frozen after all that has been added.
    #[inline]
    pub fn frozen_since(&self, family: FamilyId) -> Option<EntryId> {
        self.nodes[family.index()].frozen.map(|frozen| frozen.since)
    }

    /// Freezes `root` and all below it. This is DeRemer and Pennello's traversal, which finds
    /// the cycles on its way, with a stack of its own since the graph may be a long chain.
    pub fn freeze(&mut self, root: FamilyId, now: EntryId) {
        let mut next = self.frozen_since(root).is_none().then_some(root.0);
        loop {
            if let Some(family) = next.take() {
                self.open.push(family);
                let node = &mut self.nodes[family as usize];
                node.depth = self.open.len() as u32;
                self.path.push((family as usize, node.lower, self.open.len()));
            }
            let Some(&mut (family, ref mut edges, place)) = self.path.last_mut() else { return };
            let Some((&(lower, _), earlier)) = self.edges.split(*edges) else {
                if self.nodes[family].depth as usize == place {
                    self.freeze_cycle(place - 1, now);
                }
                self.path.pop();
                continue;
            };
            match self.nodes[lower as usize] {
                Node { frozen: Some(_), .. } => *edges = earlier,
                Node { depth: 0, .. } => next = Some(lower),
                Node { depth, .. } => {
                    self.nodes[family].depth = depth.min(self.nodes[family].depth);
                    *edges = earlier;
                }
            }
        }
    }

    /// Requires the open families from `first` on to be a strongly connected component, with all
    /// else below it frozen.
    fn freeze_cycle(&mut self, first: usize, now: EntryId) {
        let mut below = self.sets.build();
        let lists = self.open[first..].iter().map(|&it| self.nodes[it as usize].lower);
        for &(lower, _) in lists.flat_map(|list| self.edges.iter(list)) {
            if !below.contains(lower) {
                if let Some(frozen) = self.nodes[lower as usize].frozen {
                    below.add_all(frozen.below);
                }
                below.insert(lower);
            }
        }
        let frozen =
            Some(FrozenInterval { since: now, until: EntryId::END, below: below.finish() });
        for family in self.open.drain(first..) {
            let node = &mut self.nodes[family as usize];
            (node.frozen, node.depth) = (frozen, 0);
        }
    }

    /// Thaws `roots` and all above them. It returns those families, each with whether it was frozen.
    pub fn thaw(&mut self, roots: &[FamilyId], now: EntryId) -> Vec<(FamilyId, bool)> {
        let mut above = Above::new(self);
        let thaw = |family: u32| {
            let node = &mut self.nodes[family as usize];
            let frozen = node.frozen.take();
            if let Some(frozen) = frozen {
                self.thawed.push(&mut node.thawed, FrozenInterval { until: now, ..frozen });
            }
            (FamilyId(family), frozen.is_some())
        };
        roots.iter().flat_map(|&root| above.reach(root.0)).map(thaw).collect()
    }

    /// For each family, the first `most` of `items` that are about it or a family below it, once all
    /// has been added. Each family is passed at most that often.
    pub fn first_below<T: Copy + PartialEq>(
        &self,
        items: impl Iterator<Item = (T, FamilyId)>,
        most: usize,
    ) -> Vec<Vec<T>> {
        let (upper, mut pending) = (Above::new(self).upper, Vec::new());
        let mut found = vec![Vec::new(); upper.len()];
        for (item, FamilyId(family)) in items {
            pending.push(family);
            while let Some(family) = pending.pop() {
                // What a family has, all those above it have too, unless they are full.
                let list = &mut found[family as usize];
                if list.len() < most && list.last() != Some(&item) {
                    list.push(item);
                    pending.extend(&upper[family as usize]);
                }
            }
        }
        found
    }

    /// Notes a family for [`Self::marked_below`].
    pub fn mark(&mut self, FamilyId(family): FamilyId) {
        let mut marked = self.sets.build();
        marked.add_all(self.marked);
        marked.insert(family);
        self.marked = marked.finish();
    }

    /// A marked family that is `family` or, if that is frozen, below it.
    pub fn marked_below(&self, FamilyId(family): FamilyId) -> Option<FamilyId> {
        if self.sets.contains(self.marked, family) {
            return Some(FamilyId(family));
        }
        self.sets.first_common(self.marked, self.nodes[family as usize].frozen?.below).map(FamilyId)
    }

    /// `lower ≺ upper`, once the entry at `entry_id` has had its effect.
    #[inline]
    pub fn is_below(
        &self,
        FamilyId(lower): FamilyId,
        FamilyId(upper): FamilyId,
        entry_id: EntryId,
    ) -> bool {
        match self.fixed_below(upper, entry_id) {
            Some(below) => self.sets.contains(below, lower),
            None => self.search(lower, upper, entry_id),
        }
    }

    /// Each family below `upper` once all has been added, the nearest first.
    pub fn all_below(&self, FamilyId(upper): FamilyId) -> impl Iterator<Item = FamilyId> {
        let lower = |family: u32| self.edges.iter(self.nodes[family as usize].lower).map(|it| it.0);
        let (mut pending, mut seen) = (VecDeque::from([lower(upper)]), FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                if let Some(family) = pending.front_mut()?.find(|&it| seen.insert(it)) {
                    pending.push_back(lower(family));
                    return Some(FamilyId(family));
                }
                pending.pop_front();
            }
        })
    }

    #[inline]
    fn fixed_below(&self, family: u32, entry_id: EntryId) -> Option<Set> {
        let node = &self.nodes[family as usize];
        let is_current =
            |frozen: &&FrozenInterval| (frozen.since..frozen.until).contains(&entry_id);
        let latest = node.frozen.as_ref().filter(is_current);
        latest.or_else(|| self.thawed.iter(node.thawed).find(is_current)).map(|frozen| frozen.below)
    }

    #[cold]
    fn search(&self, wanted: u32, upper: u32, entry_id: EntryId) -> bool {
        let (mut pending, mut seen) = (vec![upper], FxHashSet::default());
        while let Some(family) = pending.pop() {
            let edges = self.edges.iter(self.nodes[family as usize].lower);
            for &(lower, _) in edges.skip_while(|&&(_, since)| since > entry_id) {
                match self.fixed_below(lower, entry_id) {
                    _ if lower == wanted => return true,
                    Some(below) if self.sets.contains(below, wanted) => return true,
                    None if seen.insert(lower) => pending.push(lower),
                    _ => {}
                }
            }
        }
        false
    }
}

/// Walks upwards through the relation as it stands at the end, and reaches each family once.
struct Above {
    upper: Vec<Vec<u32>>,
    reached: Vec<bool>,
}

impl Above {
    fn new(relation: &Subordination) -> Self {
        let mut upper = vec![Vec::new(); relation.nodes.len()];
        for (node, number) in relation.nodes.iter().zip(0..) {
            relation
                .edges
                .iter(node.lower)
                .for_each(|&(lower, _)| upper[lower as usize].push(number));
        }
        Self { reached: vec![false; upper.len()], upper }
    }

    /// `root` and the families above it, without those that an earlier call returned.
    fn reach(&mut self, root: u32) -> Vec<u32> {
        let (mut found, mut pending) = (Vec::new(), vec![root]);
        while let Some(family) = pending.pop() {
            if !std::mem::replace(&mut self.reached[family as usize], true) {
                found.push(family);
                pending.extend(&self.upper[family as usize]);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const FAMILIES: usize = 7;
    /// Spreads the families over several leaves of the sets.
    const SPACING: u32 = 200;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_relation_after_each_entry_agrees_with_a_closed_matrix(
            steps in prop::collection::vec((0..8u8, 0..FAMILIES, 0..FAMILIES), 1..30)
        ) {
            let number = |family: usize| FamilyId(family as u32 * SPACING);
            let mut relation = Subordination::new(number(FAMILIES).index());
            while relation.add_family().0 + 1 < number(FAMILIES).0 {}
            let (mut below, mut frozen) = ([[false; FAMILIES]; FAMILIES], [false; FAMILIES]);
            let mut history = Vec::new();
            let all = || (0..FAMILIES).flat_map(|x| (0..FAMILIES).map(move |y| (x, y)));
            for ((kind, a, b), now) in steps.into_iter().zip((0..).map(EntryId)) {
                let before = below;
                let at_most = |x: usize, y: usize| x == y || before[x][y];
                if kind == 0 {
                    relation.freeze(number(a), now);
                    (0..FAMILIES).for_each(|x| frozen[x] |= at_most(x, a));
                } else if kind == 1 {
                    relation.thaw(&[number(a)], now);
                    (0..FAMILIES).for_each(|x| frozen[x] &= !at_most(a, x));
                } else {
                    let allowed = !frozen[b] || before[a][b];
                    prop_assert_eq!(relation.add_edge(number(a), number(b), now).is_ok(), allowed);
                    all().for_each(|(x, y)| below[x][y] |= allowed && at_most(x, a) && at_most(b, y));
                }
                history.push(below);
            }
            for (below, entry_id) in history.into_iter().zip((0..).map(EntryId)) {
                for (x, y) in all() {
                    prop_assert_eq!(relation.is_below(number(x), number(y), entry_id), below[x][y]);
                }
            }
            let first = relation.first_below((0..FAMILIES).map(|x| (x, number(x))), 3);
            for y in 0..FAMILIES {
                let at_most = (0..FAMILIES).filter(|&x| x == y || below[x][y]);
                prop_assert_eq!(&first[number(y).index()], &at_most.take(3).collect::<Vec<_>>());
            }
        }
    }
}
