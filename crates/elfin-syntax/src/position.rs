//! The positions of the declarations of a development.

use std::ops::Range;

/// The position of a declaration: its number among those of all files, in source order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(u32);

impl DeclarationId {
    /// The position of the first declaration.
    pub const FIRST: Self = Self(0);
    /// After all the declarations that there are.
    pub const END: Self = Self(u32::MAX);

    /// The position that has `index` declarations before it.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// How many declarations come before this one.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The position after this one.
    #[inline]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The position before this one, which must not be the first.
    #[inline]
    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// The position `count` declarations later.
    #[inline]
    pub fn plus(self, count: usize) -> Self {
        Self::from_index(self.index() + count)
    }

    /// The positions from this one on, and before `end`.
    #[inline]
    pub fn until(self, end: Self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (self.0..end.0).map(Self)
    }

    /// The positions in `range`, in order.
    #[inline]
    pub fn each(
        range: &Range<Self>,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + use<> {
        range.start.until(range.end)
    }
}
