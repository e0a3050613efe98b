//! Many short lists that only grow, in one vector. The pass in source order keeps some for every
//! family, and a vector for each would make allocation the most of its work.

/// A list of [`Histories`]. It is empty by default.
#[derive(Clone, Copy, Default)]
pub struct History(u32);

/// The items of all lists, each with the list as it was before.
pub struct Histories<T>(Vec<(T, History)>);

impl<T> Histories<T> {
    pub fn with_capacity(items: usize) -> Self {
        Self(Vec::with_capacity(items))
    }

    #[inline]
    pub fn push(&mut self, list: &mut History, item: T) {
        self.0.push((item, *list));
        *list = History(self.0.len() as u32);
    }

    /// The latest item of a list, and the list before it.
    #[inline]
    pub fn split(&self, History(end): History) -> Option<(&T, History)> {
        let (item, earlier) = &self.0[(end as usize).checked_sub(1)?];
        Some((item, *earlier))
    }

    /// The items of a list, the latest first.
    #[inline]
    pub fn iter(&self, list: History) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(list), |it| self.split(it.1)).map(|it| it.0)
    }
}
