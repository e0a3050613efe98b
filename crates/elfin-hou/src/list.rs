//! Persistent lists in the store. Branches of a search share their tails.

use crate::Store;

/// A list that is extended at the front, and never changed.
#[derive(Debug)]
pub struct List<'a, T>(Option<&'a (T, List<'a, T>)>);

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<'_, T> {}

impl<T> Default for List<'_, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'a, T: Copy> List<'a, T> {
    /// `item · self`.
    #[must_use]
    pub fn with(self, store: &Store<'a>, item: T) -> Self {
        Self(Some(store.alloc((item, self))))
    }

    /// The list with each of `items` put in front in turn, so that the last comes first.
    #[must_use]
    pub fn with_all(self, store: &Store<'a>, items: impl IntoIterator<Item = T>) -> Self {
        items.into_iter().fold(self, |list, item| list.with(store, item))
    }

    /// The items, newest first.
    pub fn iter(self) -> impl Iterator<Item = T> + 'a {
        std::iter::successors(self.0, |cell| cell.1.0).map(|cell| cell.0)
    }

    /// The first `count` items, oldest first.
    pub fn newest(self, count: usize) -> Vec<T> {
        let mut items: Vec<T> = self.iter().take(count).collect();
        items.reverse();
        items
    }

    /// The item that the de Bruijn index `n` stands for, counting from 1.
    pub fn at(self, n: u32) -> Option<T> {
        self.iter().nth((n as usize).checked_sub(1)?)
    }

    /// The list without its first `count` items, if it has as many.
    pub fn without(self, count: u32) -> Option<Self> {
        (0..count).try_fold(self, |list, _| Some(list.0?.1))
    }

    /// Keeps the first `kept` items, drops the next `dropped`, and puts `inserted` in their place.
    pub fn splice(
        self,
        store: &Store<'a>,
        kept: u32,
        dropped: u32,
        inserted: Option<T>,
    ) -> Option<Self> {
        let tail = self.without(kept + dropped)?.with_all(store, inserted);
        Some(tail.with_all(store, self.newest(kept as usize)))
    }
}
