//! From names to the constants that they stand for.

use elfin_kernel::{Binder, ConstId, Shape, Sort};
use elfin_syntax::{Diagnostic, Fixity, Name, Symbol};

use crate::{Failure, Scope};

/// Looks up a name that must mean a certain kind of thing, and says why if it does not.
pub trait Resolve {
    /// The constant that `name` stands for, which is in the signature.
    fn constant(&self, name: Name) -> Result<ConstId, Failure>;

    /// The same, for a name that must be a type family. It may be a defined one.
    fn family(&self, name: Name) -> Result<ConstId, Failure>;

    /// Checks that `name` takes enough explicit arguments to have `fixity`.
    fn check_fixity(&self, name: Name, fixity: Fixity) -> Result<(), Failure>;
}

/// The binder of a variable with this name.
pub(crate) fn binder(name: Option<Symbol>) -> Binder {
    name.map_or(Binder::ANONYMOUS, |name| Binder::named(elfin_kernel::Name(name.index())))
}

impl Resolve for Scope<'_> {
    fn constant(&self, name: Name) -> Result<ConstId, Failure> {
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

    fn family(&self, name: Name) -> Result<ConstId, Failure> {
        let id = self.constant(name)?;
        if self.signature[id].sort == Sort::Family {
            return Ok(id);
        }
        Err(Diagnostic::error("not-a-family", format!("`{}` is not a type family", self.name(id)))
            .with_label(name.span, "a type family is needed here")
            .with_label(self.names[id].span, "declared as an object here")
            .into())
    }

    fn check_fixity(&self, name: Name, fixity: Fixity) -> Result<(), Failure> {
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
