//! Interned names.
//!
//! One table serves every file and thread of a run, so that names compare as integers and scopes
//! can be arrays. The numbers depend on which thread came first: no output may depend on them.
//!
//! Threads seldom meet here. The text of a symbol is read without a lock, and the lexer brings all
//! the words of a file at once.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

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
#[derive(Debug, Default)]
pub struct Interner {
    symbols: RwLock<FxHashMap<Arc<str>, Symbol>>,
    /// Grows only while `symbols` is locked for writing.
    texts: boxcar::Vec<Arc<str>>,
}

impl Interner {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol for `text`, made if there is none.
    pub fn intern(&self, text: &str) -> Symbol {
        self.get(text).unwrap_or_else(|| self.intern_all(&[text])[0])
    }

    /// The symbol for each of `texts`, under one lock.
    pub(crate) fn intern_all(&self, texts: &[&str]) -> Vec<Symbol> {
        let mut symbols = self.symbols.write().unwrap_or_else(PoisonError::into_inner);
        let room = texts.len().saturating_sub(symbols.len());
        symbols.reserve(room);
        let intern = |&text: &&str| {
            symbols.get(text).copied().unwrap_or_else(|| {
                let text = Arc::<str>::from(text);
                let symbol = Symbol(self.texts.push(text.clone()) as u32);
                symbols.insert(text, symbol);
                symbol
            })
        };
        texts.iter().map(intern).collect()
    }

    /// The symbol for `text`, if it has been interned.
    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.symbols.read().unwrap_or_else(PoisonError::into_inner).get(text).copied()
    }

    /// The text of a symbol.
    ///
    /// # Panics
    ///
    /// If the symbol is not from this table.
    #[inline]
    pub fn resolve(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.texts.count()
    }

    /// Whether nothing has been interned.
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }
}
