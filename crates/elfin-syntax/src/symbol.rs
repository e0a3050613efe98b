//! Interned names.
//!
//! One table serves every file and thread of a run, so that names compare as integers and scopes
//! can be arrays. The numbers depend on which thread came first: no output may depend on them.

use lasso::{Key, ThreadedRodeo};
use rustc_hash::FxBuildHasher;

use crate::Span;

/// An interned string. The symbols of an [`Interner`] are numbered densely from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// The number of this symbol, which is below [`Interner::len`].
    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`Symbol::index`].
    #[inline]
    pub const fn from_index(index: u32) -> Self {
        Self(index)
    }
}

/// An occurrence of an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    /// Its text.
    pub symbol: Symbol,
    /// Its place.
    pub span: Span,
}

/// The table of symbols, shared between threads.
#[derive(Debug)]
pub struct Interner(ThreadedRodeo<lasso::Spur, FxBuildHasher>);

impl Interner {
    /// An empty table.
    pub fn new() -> Self {
        Self(ThreadedRodeo::with_hasher(FxBuildHasher))
    }

    /// The symbol for `text`, made if there is none.
    pub fn intern(&self, text: &str) -> Symbol {
        Symbol(self.0.get_or_intern(text).into_usize() as u32)
    }

    /// The symbol for `text`, if it has been interned.
    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get(text).map(|key| Symbol(key.into_usize() as u32))
    }

    /// The text of a symbol.
    ///
    /// # Panics
    ///
    /// If the symbol is not from this table.
    pub fn resolve(&self, symbol: Symbol) -> &str {
        let key = Key::try_from_usize(symbol.0 as usize).expect("a symbol of this interner");
        self.0.resolve(&key)
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether nothing has been interned.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Default for Interner {
    fn default() -> Self {
        Self::new()
    }
}
