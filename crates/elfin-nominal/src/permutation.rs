//! Atoms, finite permutations of them, and finite sets of them.
//!
//! A list of swappings doubles in length with each composition, so a permutation is kept as a
//! table of the atoms that it moves. Tables and sets are persistent, and every operation on two of
//! them walks the smaller one. That costs an allocation per entry, and saves a copy per binder:
//! going under `n` distinct binders takes `n log n` time and space, where copying would take `n²`.

use rpds::{RedBlackTreeMapSync, RedBlackTreeSetSync};
use rustc_hash::FxHashSet;

/// An atom, numbered in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(pub(crate) usize);

/// A bijection on atoms that moves finitely many. The default is the identity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Permutation {
    images: RedBlackTreeMapSync<Atom, Atom>,
    preimages: RedBlackTreeMapSync<Atom, Atom>,
}

impl Permutation {
    /// `(first second)`.
    pub(crate) fn swapping(first: Atom, second: Atom) -> Self {
        let mut swapping = Self::default();
        swapping.send(first, second);
        swapping.send(second, first);
        swapping
    }

    /// Overwrites one entry. The caller restores bijectivity.
    fn send(&mut self, atom: Atom, image: Atom) {
        if atom == image {
            self.images.remove_mut(&atom);
            self.preimages.remove_mut(&atom);
        } else {
            self.images.insert_mut(atom, image);
            self.preimages.insert_mut(image, atom);
        }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.images.is_empty()
    }

    /// The number of atoms that are moved.
    pub(crate) fn len(&self) -> usize {
        self.images.size()
    }

    /// `π·a`.
    pub(crate) fn image(&self, atom: Atom) -> Atom {
        self.images.get(&atom).copied().unwrap_or(atom)
    }

    /// `π⁻¹·a`.
    pub(crate) fn preimage(&self, atom: Atom) -> Atom {
        self.preimages.get(&atom).copied().unwrap_or(atom)
    }

    /// `π⁻¹`, in constant time.
    pub(crate) fn inverse(&self) -> Self {
        Self { images: self.preimages.clone(), preimages: self.images.clone() }
    }

    /// `π ∘ inner`, which applies `inner` first.
    pub(crate) fn after(&self, inner: &Self) -> Self {
        if self.images.size() < inner.images.size() {
            return inner.inverse().after(&self.inverse()).inverse();
        }
        let mut composite = self.clone();
        for (&atom, &between) in &inner.images {
            composite.send(atom, self.image(between));
        }
        composite
    }

    /// The atoms that are moved. `ds(π, π')` is the support of `π⁻¹ ∘ π'`.
    pub(crate) fn support(&self) -> impl Iterator<Item = Atom> {
        self.images.keys().copied()
    }

    /// A shortest list of swappings with this product. The last acts first.
    pub(crate) fn swappings(&self) -> Vec<(Atom, Atom)> {
        let mut swappings = Vec::new();
        let mut seen = FxHashSet::default();
        for start in self.support() {
            let mut atom = start;
            while seen.insert(atom) && self.image(atom) != start {
                swappings.push((atom, self.image(atom)));
                atom = self.image(atom);
            }
        }
        swappings
    }
}

/// A finite set of atoms, cloned in constant time.
#[derive(Clone, Debug, Default)]
pub(crate) struct AtomSet(RedBlackTreeSetSync<Atom>);

impl AtomSet {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.size()
    }

    pub(crate) fn contains(&self, atom: Atom) -> bool {
        self.0.contains(&atom)
    }

    /// The members, in the order of declaration.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Atom> {
        self.0.iter().copied()
    }

    pub(crate) fn insert(&mut self, atom: Atom) {
        if !self.contains(atom) {
            self.0.insert_mut(atom);
        }
    }

    pub(crate) fn remove(&mut self, atom: Atom) {
        if self.contains(atom) {
            self.0.remove_mut(&atom);
        }
    }

    /// Adds the members of `other`.
    pub(crate) fn absorb(&mut self, mut other: Self) {
        if self.len() < other.len() {
            std::mem::swap(self, &mut other);
        }
        other.iter().for_each(|atom| self.insert(atom));
    }

    /// `π·A`.
    pub(crate) fn permuted(&self, permutation: &Permutation) -> Self {
        if self.len() < permutation.images.size() {
            return self.iter().map(|atom| permutation.image(atom)).collect();
        }
        let mut image = self.clone();
        for atom in permutation.support() {
            if self.contains(permutation.preimage(atom)) {
                image.insert(atom);
            } else {
                image.remove(atom);
            }
        }
        image
    }
}

impl FromIterator<Atom> for AtomSet {
    fn from_iter<I: IntoIterator<Item = Atom>>(atoms: I) -> Self {
        Self(atoms.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ATOMS: usize = 7;

    fn product(swappings: &[(Atom, Atom)]) -> Permutation {
        let swappings = swappings.iter().map(|&(a, b)| Permutation::swapping(a, b));
        swappings.fold(Permutation::default(), |outer, inner| outer.after(&inner))
    }

    #[test]
    fn tables_behave_as_the_functions_that_they_stand_for() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [outer, inner] = [(); 2].map(|()| {
                let length = random.usize(..6);
                let mut atom = || Atom(random.usize(..ATOMS));
                product(&(0..length).map(|_| (atom(), atom())).collect::<Vec<_>>())
            });
            let set: AtomSet = (0..ATOMS).filter(|_| random.bool()).map(Atom).collect();
            let composite = outer.after(&inner);
            let (rebuilt, moved) = (product(&composite.swappings()), set.permuted(&composite));
            for atom in (0..ATOMS).map(Atom) {
                let image = outer.image(inner.image(atom));
                assert_eq!(composite.image(atom), image);
                assert_eq!(composite.preimage(image), atom);
                assert_eq!(rebuilt.image(atom), image);
                assert_eq!(moved.contains(image), set.contains(atom));
                assert_eq!(composite.support().any(|other| other == atom), image != atom);
            }
        }
    }
}
