//! A development as one of its declarations sees it.

use elfin_domains::{Builtin, Domains};
use elfin_kernel::{Binder, ConstId, Literal};
use elfin_syntax::{DeclarationId, Fixity, Interner, Symbol};
use elfin_unify::AnnotatedSignature;

use crate::Names;

/// The names in force at one position, and the constants behind them.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// It may hold later constants too, but no name leads to them. It lacks those that failed.
    pub signature: &'a AnnotatedSignature<'a>,
    /// The meanings of names at all positions.
    pub names: &'a Names,
    /// The text of names.
    pub interner: &'a Interner,
    /// The number of the declaration.
    pub position: DeclarationId,
}

impl<'a> Scope<'a> {
    /// The constant or block that `symbol` stands for.
    #[inline]
    pub fn lookup(&self, symbol: Symbol) -> Option<ConstId> {
        self.names.lookup(symbol, self.position)
    }

    /// The fixity of `symbol`.
    #[inline]
    pub fn fixity(&self, symbol: Symbol) -> Fixity {
        self.names.fixity(symbol, self.position)
    }

    /// The source name of a constant or a block, or `_`.
    pub fn name(&self, id: ConstId) -> &'a str {
        self.names[id].symbol.map_or("_", |symbol| self.interner.resolve(symbol))
    }

    /// The name that the author gave a variable.
    pub fn binder_name(&self, binder: Binder) -> Option<&'a str> {
        Some(self.interner.resolve(Symbol::from_index(binder.name()?.0)))
    }

    /// The literal that `text` spells here. A constant or a bound variable of that name hides it.
    pub fn literal(&self, text: &str) -> Option<Literal> {
        Domains::of(self.signature)?.parse(text, self.names.cutoff(self.position))
    }

    /// What a constant is, if a `%use` declared it.
    pub fn builtin(&self, id: ConstId) -> Option<Builtin> {
        Domains::of(self.signature)?.builtin(id)
    }
}
