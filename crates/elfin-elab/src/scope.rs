//! A development as one of its declarations sees it.

use elfin_kernel::{Binder, ConstId, Shape, Signature, Sort};
use elfin_syntax::{Diagnostic, Fixity, Interner, Name, Symbol};

use crate::{Failure, Names};

/// The names in force at one position, and the constants behind them.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// It may hold later constants too, but no name leads to them. It lacks those that failed.
    pub signature: &'a Signature<'a>,
    /// The meanings of names at all positions.
    pub names: &'a Names,
    /// The text of names.
    pub interner: &'a Interner,
    /// The number of the declaration.
    pub position: u32,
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

    /// The constant that `name` stands for, which is in the signature.
    pub fn constant(&self, name: Name) -> Result<ConstId, Failure> {
        let id = self.lookup(name.symbol).ok_or_else(|| Failure::undeclared(name))?;
        if self.signature.get(id).is_some() {
            Ok(id)
        } else if self.names[id].is_block {
            let message = format!("`{}` is a block, not a constant", self.name(id));
            Err(Diagnostic::error("block-as-term", message)
                .with_label(name.span, "used as a constant here")
                .with_label(self.names[id].span, "declared as a block here")
                .into())
        } else {
            Err(Failure::Poisoned)
        }
    }

    /// The same, for a name that must be a type family. It may be a defined one.
    pub fn family(&self, name: Name) -> Result<ConstId, Failure> {
        let id = self.constant(name)?;
        if self.signature[id].sort == Sort::Family {
            return Ok(id);
        }
        Err(Diagnostic::error("not-a-family", format!("`{}` is not a type family", self.name(id)))
            .with_label(name.span, "a type family is needed here")
            .with_label(self.names[id].span, "declared as an object here")
            .into())
    }

    /// Checks that `name` takes enough explicit arguments to have `fixity`.
    pub fn check_fixity(&self, name: Name, fixity: Fixity) -> Result<(), Failure> {
        let id = self.constant(name)?;
        let (needed, operands) = match fixity {
            Fixity::Nonfix => return Ok(()),
            Fixity::Infix(..) => (2, "two explicit arguments"),
            Fixity::Prefix(_) | Fixity::Postfix(_) => (1, "an explicit argument"),
        };
        let constant = &self.signature[id];
        let mut codomains =
            std::iter::successors(Some(constant.classifier), |rest| match rest.shape() {
                Shape::Pi(_, _, codomain) => Some(codomain),
                _ => None,
            });
        if codomains.nth(constant.implicit as usize + needed).is_some() {
            return Ok(());
        }
        let message = format!("`{}` takes too few arguments for this fixity", self.name(id));
        Err(Diagnostic::error("too-few-operands", message)
            .with_label(name.span, format!("this needs {operands}"))
            .with_label(self.names[id].span, "declared here")
            .into())
    }
}
