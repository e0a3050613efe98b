//! The numberings of a development's entries and of its families.

/// The number of an entry, in source order. The tables can be read as they stood after any entry.
///
/// A declaration has no entry, one, or several, so this is not its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId(pub u32);

/// The number of a type family among the families alone, which keeps sets of families dense.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FamilyId(pub u32);

impl EntryId {
    pub const FIRST: Self = Self(0);
    /// After all the entries that there are.
    pub const END: Self = Self(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// The entries from this one on, and before `end`.
    pub fn until(self, end: Self) -> impl Iterator<Item = Self> {
        (self.0..end.0).map(Self)
    }
}

impl FamilyId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
