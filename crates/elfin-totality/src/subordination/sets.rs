//! Bit sets that share structure.
//!
//! What lies below a theorem is nearly what lies below its largest lemma. As flat bit sets, a chain
//! of `n` lemmas would take `n²` bits. Here a set is a shallow trie of cache lines, and differs
//! from the sets that it was made from only along the paths to its new members.

/// A node is 16 children, or at the bottom 512 members.
type Node = [u32; 16];
const LEAF_BITS: u32 = 9;
const BRANCH_BITS: u32 = 4;

/// A finished set of [`Sets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Self = Self(0);
}

/// The store of all sets of numbers below some bound. Node 0 is the empty set of any height.
pub struct Sets {
    nodes: Vec<Node>,
    height: u32,
}

/// The set that is being made. It owns the nodes from `first_own` on, and changes them in place.
pub struct Builder<'s> {
    sets: &'s mut Sets,
    root: u32,
    first_own: u32,
}

fn child(member: u32, height: u32) -> usize {
    (member >> (LEAF_BITS + BRANCH_BITS * (height - 1))) as usize % 16
}

fn word_and_bit(member: u32) -> (usize, u32) {
    (member as usize / 32 % 16, 1 << (member % 32))
}

impl Sets {
    /// A store for members below `bound`.
    pub fn new(bound: usize) -> Self {
        let bits = bound.next_power_of_two().trailing_zeros();
        let height = bits.saturating_sub(LEAF_BITS).div_ceil(BRANCH_BITS);
        let mut nodes = Vec::with_capacity(bound * (1 + height as usize) + 1);
        nodes.push([0; 16]);
        Self { nodes, height }
    }

    #[inline]
    pub fn contains(&self, Set(mut node): Set, member: u32) -> bool {
        for height in (1..=self.height).rev() {
            node = self.nodes[node as usize][child(member, height)];
        }
        let (word, bit) = word_and_bit(member);
        self.nodes[node as usize][word] & bit != 0
    }

    /// The least member of both sets.
    pub fn first_common(&self, Set(left): Set, Set(right): Set) -> Option<u32> {
        self.first_below(left, right, self.height)
    }

    fn first_below(&self, left: u32, right: u32, height: u32) -> Option<u32> {
        if left == 0 || right == 0 {
            return None;
        }
        let pairs = self.nodes[left as usize].into_iter().zip(self.nodes[right as usize]);
        pairs.zip(0..).find_map(|((left, right), slot)| match height.checked_sub(1) {
            None => (left & right != 0).then(|| slot * 32 + (left & right).trailing_zeros()),
            Some(lower) => {
                let within = self.first_below(left, right, lower)?;
                Some(slot << (LEAF_BITS + BRANCH_BITS * lower) | within)
            }
        })
    }

    /// Starts from the empty set.
    pub fn build(&mut self) -> Builder<'_> {
        Builder { first_own: self.nodes.len() as u32, sets: self, root: 0 }
    }
}

impl Builder<'_> {
    pub fn contains(&self, member: u32) -> bool {
        self.sets.contains(Set(self.root), member)
    }

    pub fn insert(&mut self, member: u32) {
        self.root = self.own(self.root);
        let mut node = self.root as usize;
        for height in (1..=self.sets.height).rev() {
            let slot = child(member, height);
            let owned = self.own(self.sets.nodes[node][slot]);
            self.sets.nodes[node][slot] = owned;
            node = owned as usize;
        }
        let (word, bit) = word_and_bit(member);
        self.sets.nodes[node][word] |= bit;
    }

    pub fn add_all(&mut self, Set(other): Set) {
        self.root = self.union(self.root, other, self.sets.height);
    }

    pub fn finish(self) -> Set {
        Set(self.root)
    }

    fn own(&mut self, node: u32) -> u32 {
        if node >= self.first_own {
            return node;
        }
        self.sets.nodes.push(self.sets.nodes[node as usize]);
        self.sets.nodes.len() as u32 - 1
    }

    #[inline]
    fn union(&mut self, ours: u32, theirs: u32, height: u32) -> u32 {
        if ours == theirs || ours == 0 || theirs == 0 {
            return ours.max(theirs);
        }
        self.merge(ours, theirs, height)
    }

    fn merge(&mut self, ours: u32, theirs: u32, height: u32) -> u32 {
        let (left, right) = (self.sets.nodes[ours as usize], self.sets.nodes[theirs as usize]);
        let mut both = left;
        if height == 0 {
            both.iter_mut().zip(right).for_each(|(word, other)| *word |= other);
        } else {
            for (child, other) in both.iter_mut().zip(right).filter(|it| it.1 != 0) {
                *child = self.union(*child, other, height - 1);
            }
        }
        if both == right {
            theirs
        } else if both == left {
            ours
        } else {
            let owned = self.own(ours);
            self.sets.nodes[owned as usize] = both;
            owned
        }
    }
}

#[test]
fn a_chain_of_sets_takes_a_few_nodes_each() {
    let length = 20_000;
    let mut sets = Sets::new(length as usize);
    let mut chain = vec![sets.build().finish()];
    for member in 0..length {
        let mut builder = sets.build();
        builder.add_all(chain[member as usize]);
        builder.insert(member);
        chain.push(builder.finish());
    }
    assert!(sets.nodes.len() <= 1 + 3 * length as usize);
    for (size, member) in [(0, 0), (1, 0), (600, 599), (600, 600), (20_000, 8192), (8192, 8192)] {
        assert_eq!(sets.contains(chain[size as usize], member), member < size);
        let mut single = sets.build();
        single.insert(member);
        let single = single.finish();
        let common = sets.first_common(chain[size as usize], single);
        assert_eq!(common, (member < size).then_some(member));
    }
}
