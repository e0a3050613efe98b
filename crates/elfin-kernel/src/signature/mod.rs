//! The signature: the constants that have passed the kernel.
//!
//! A constant's number is its place in the source, given before it is checked, so constants may
//! arrive in any order. Each mentions only lower numbers that are already there, and a place is
//! filled once. Read in the order of its numbers, a signature is therefore always well formed.

pub(crate) mod check;
pub(crate) mod convert;
pub(crate) mod theory;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use crate::{Arena, Checked, Closure, ConstId, Head, Refusal, Shape, Term, Theory, View};

/// The level of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Its classifier is a type.
    Object,
    /// Its classifier is a kind.
    Family,
}

/// A constant that has passed the kernel.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Constant<'a> {
    /// How many of the leading quantifiers are left out where the constant is used.
    pub implicit: u32,
    pub classifier: Term<'a>,
    pub definition: Option<Term<'a>>,
    pub sort: Sort,
    /// For an object, the undefined family that its type ends in. For a family, the one that it
    /// unfolds to, which is itself if it has no definition.
    pub family: ConstId,
    /// How many definitions must be unfolded to reach a head that has none.
    pub height: u32,
}

/// The constants checked so far. By default there is no theory, and none can be added.
#[derive(Clone, Debug, Default)]
pub struct Signature<'a> {
    pub(crate) brand: Brand,
    pub(crate) constants: Vec<Option<Constant<'a>>>,
    /// A dense copy of each constant's height, which every head normalisation reads.
    pub(crate) heights: Vec<u32>,
    /// By address, the large closed applications that have passed, each with a constant that has it.
    pub(crate) owners: FxHashMap<usize, ConstId>,
    pub(crate) theory: Option<Arc<dyn Theory>>,
    /// The number of places up to the last constant of the theory, or 0 before the first `%use`.
    pub(crate) theory_end: usize,
}

/// Tells signatures apart, even clones, so that what was checked in one cannot enter another.
#[derive(Debug)]
pub(crate) struct Brand(pub u64);

impl Default for Brand {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Brand {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<'a> Signature<'a> {
    /// Makes room for the constants numbered below `count`.
    pub fn reserve(&mut self, count: usize) {
        self.constants.resize(count.max(self.constants.len()), None);
        self.heights.resize(self.constants.len(), 0);
    }

    /// Adds a constant that [`Self::check`] accepted. There is no other way in.
    pub fn insert(&mut self, checked: Checked<'a>) -> Result<(), Refusal> {
        let Checked { brand, id, constant, owned } = checked;
        if brand != self.brand.0 || self.get(id).is_some() {
            return Err(Refusal::Misplaced);
        }
        self.reserve(id.index() + 1);
        self.heights[id.index()] = constant.height;
        self.constants[id.index()] = Some(constant);
        self.owners.extend(owned.into_iter().map(|address| (address, id)));
        Ok(())
    }

    /// Forgets the constants from `first` on. None of the others mentions them, and what was
    /// checked while they were there can no longer enter. The theory's own constants must stay.
    pub fn truncate(&mut self, first: ConstId) -> Result<(), Refusal> {
        if first.index() < self.theory_end {
            return Err(Refusal::Misplaced);
        }
        self.brand = Brand::default();
        self.constants.truncate(first.index());
        self.heights.truncate(first.index());
        self.owners.retain(|_, owner| *owner < first);
        Ok(())
    }

    /// The constant, unless its declaration failed or has not been checked.
    #[inline]
    pub fn get(&self, id: ConstId) -> Option<&Constant<'a>> {
        self.constants.get(id.index())?.as_ref()
    }

    /// The constants, in source order.
    pub fn iter(&self) -> impl Iterator<Item = (ConstId, &Constant<'a>)> {
        let numbered = self.constants.iter().zip(0..);
        numbered.filter_map(|(constant, number)| Some((ConstId(number), constant.as_ref()?)))
    }

    /// The [`Constant::height`] of the head of `term`: 0 unless it is a defined constant.
    #[inline]
    pub fn height(&self, term: Term<'_>) -> u32 {
        match term.shape() {
            Shape::Root(Head::Const(id), _) => self.heights.get(id.index()).map_or(0, |&it| it),
            _ => 0,
        }
    }

    /// Delta: `c M⃗ = N M⃗` where `c` is defined as `N`. `None` for any other head.
    #[inline]
    pub fn unfold(&self, arena: Arena<'a>, root: Closure<'a>) -> Option<Closure<'a>> {
        let View::Root(Head::Const(id), args) = root.view() else { return None };
        self.heights.get(id.index()).filter(|&&height| height > 0)?;
        Some(Closure::from(self.get(id)?.definition?).apply(arena, args.shortened(arena)))
    }

    /// Delta on the side of an equation with the greater height, which may then meet the head of
    /// the other. Returns that side, or `None` if neither has a definition at its head.
    pub fn unfold_higher<'c>(
        &self,
        arena: Arena<'a>,
        [left, right]: [&'c mut Closure<'a>; 2],
    ) -> Option<&'c mut Closure<'a>> {
        let side = if self.height(left.term) >= self.height(right.term) { left } else { right };
        *side = self.unfold(arena, *side)?;
        Some(side)
    }

    /// The undefined family that a type ends in, or `None` for a kind.
    pub fn target_family(&self, mut classifier: Term<'_>) -> Option<ConstId> {
        loop {
            match classifier.shape() {
                Shape::Pi(_, _, body) | Shape::Lam(_, body) => classifier = body,
                Shape::Root(Head::Const(id), _) => return Some(self.get(id)?.family),
                _ => return None,
            }
        }
    }
}
