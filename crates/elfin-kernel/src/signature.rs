//! The signature: the constants that have passed the kernel.
//!
//! A constant's number is its place in the source, given before it is checked, so constants may
//! arrive in any order. Each mentions only lower numbers that are already there, and a place is
//! filled once. Read in the order of its numbers, a signature is therefore always well formed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Arena, Checked, Closure, Head, Name, Refusal, Shape, Term, Theory, View};

/// A constant, by its place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstId(pub u32);

impl ConstId {
    /// The number, to index a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The level of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Its classifier is a type.
    Object,
    /// Its classifier is a kind.
    Family,
}

/// When the outer layers unfold a definition. The kernel does not rely on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfolding {
    /// The definition is strict, so injective: it is unfolded only to meet another head.
    Lazy,
    /// An abbreviation, which may drop its arguments: it is unfolded on sight.
    Eager,
}

/// What a defined constant stands for.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Definition<'a> {
    pub body: Term<'a>,
    pub unfolding: Unfolding,
    /// How many abbreviations, each within the next, went into the body. A note for outer layers.
    pub layers: u32,
}

/// A constant that has passed the kernel.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Constant<'a> {
    pub name: Option<Name>,
    /// How many of the leading quantifiers are left out where the constant is used.
    pub implicit: u32,
    pub classifier: Term<'a>,
    pub definition: Option<Definition<'a>>,
    pub sort: Sort,
    /// For an object, the undefined family that its type ends in. For a family, the one that it
    /// unfolds to, which is itself if it has no definition.
    pub family: ConstId,
    /// How many definitions must be unfolded to reach a head that has none.
    pub height: u32,
}

/// The constants checked so far.
#[derive(Debug)]
pub struct Signature<'a> {
    /// Tells signatures apart, so that what was checked in one cannot enter another.
    pub(crate) brand: u64,
    constants: Vec<Option<Constant<'a>>>,
    /// A dense copy of each constant's unfolding, which every head normalisation reads.
    unfoldings: Vec<Option<Unfolding>>,
    pub(crate) theory: Option<Arc<dyn Theory>>,
}

fn new_brand() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Default for Signature<'_> {
    fn default() -> Self {
        Self { brand: new_brand(), constants: Vec::new(), unfoldings: Vec::new(), theory: None }
    }
}

impl Clone for Signature<'_> {
    fn clone(&self) -> Self {
        let (constants, unfoldings) = (self.constants.clone(), self.unfoldings.clone());
        Self { brand: new_brand(), constants, unfoldings, theory: self.theory.clone() }
    }
}

impl<'a> Signature<'a> {
    /// Makes room for the constants numbered below `count`.
    pub fn reserve(&mut self, count: usize) {
        if count > self.constants.len() {
            self.constants.resize(count, None);
            self.unfoldings.resize(count, None);
        }
    }

    /// Adds a constant that [`Self::check`] accepted. There is no other way in.
    pub fn insert(&mut self, checked: Checked<'a>) -> Result<(), Refusal> {
        let Checked { brand, id, constant } = checked;
        if brand != self.brand || self.get(id).is_some() {
            return Err(Refusal::Misplaced);
        }
        self.reserve(id.index() + 1);
        self.unfoldings[id.index()] = constant.definition.map(|definition| definition.unfolding);
        self.constants[id.index()] = Some(constant);
        Ok(())
    }

    /// Forgets the constants from `first` on. None of the others mentions them, and what was
    /// checked while they were there can no longer enter. The theory's own constants must stay.
    pub fn truncate(&mut self, first: ConstId) -> Result<(), Refusal> {
        let is_builtin = |id| self.is_operator(Head::Const(id)) || self.is_interpreted(id);
        if (first.0..self.constants.len() as u32).map(ConstId).any(is_builtin) {
            return Err(Refusal::Misplaced);
        }
        self.brand = new_brand();
        self.constants.truncate(first.index());
        self.unfoldings.truncate(first.index());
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

    /// How a constant unfolds, or `None` if it has no definition.
    #[inline]
    pub fn unfolding(&self, id: ConstId) -> Option<Unfolding> {
        *self.unfoldings.get(id.index())?
    }

    /// The [`Constant::height`] of the head of `term`: 0 unless it is a defined constant.
    #[inline]
    pub fn height(&self, term: Term<'_>) -> u32 {
        match term.shape() {
            Shape::Root(Head::Const(id), _) if self.unfolding(id).is_some() => {
                self.get(id).map_or(0, |constant| constant.height)
            }
            _ => 0,
        }
    }

    /// Delta: `c M⃗ = N M⃗` where `c` is defined as `N`. `None` for any other head.
    #[inline]
    pub fn unfold(&self, arena: Arena<'a>, root: Closure<'a>) -> Option<Closure<'a>> {
        let View::Root(Head::Const(id), args) = root.view() else { return None };
        self.unfolding(id)?;
        Some(Closure::from(self.get(id)?.definition?.body).apply(arena, args.shortened(arena)))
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

impl<'a> std::ops::Index<ConstId> for Signature<'a> {
    type Output = Constant<'a>;

    /// For a constant that occurs in a checked term, and so is known to be there.
    #[inline]
    fn index(&self, id: ConstId) -> &Constant<'a> {
        self.get(id).expect("a checked term mentions only checked constants")
    }
}
