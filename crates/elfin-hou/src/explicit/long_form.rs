//! Terms of λσ and λs_e, as the rigid occurs check reads them.

use super::{Calculus, Term};
use crate::occurs::{LongForm, Operand, Root};
use crate::{Fueled, Store};

impl<'a, C: Calculus<'a>> Term<'a, C> {
    /// What the operators on a metavariable make of the index `r` in its value.
    fn image_of(self, store: &Store<'a>, r: u32) -> Fueled<Self> {
        store.tick()?;
        match self {
            Self::Explicit(operator) => {
                operator.on(store, operator.subject().image_of(store, r)?).reduce(store)
            }
            _ => Ok(Self::Index(r)),
        }
    }

    fn as_operand(self, store: &Store<'a>) -> Fueled<Operand> {
        Ok(match self {
            Self::Index(index) => Operand::Variable(index),
            Self::Lam(..) => match self.eta(store)? {
                Self::Index(index) => Operand::Variable(index),
                _ => Operand::Function,
            },
            _ => Operand::Atomic,
        })
    }
}

impl<'a, C: Calculus<'a>> LongForm<'a> for Term<'a, C> {
    fn body(mut self, _: &Store<'a>) -> (u32, Self) {
        let mut binders = 0;
        while let Self::Lam(_, &body) = self {
            (binders, self) = (binders + 1, body);
        }
        (binders, self)
    }

    fn root(self) -> Root<'a, Self> {
        match (self.flexible(), self.spine()) {
            (Some(meta), _) => Root::Flexible(meta),
            (None, (Self::Index(index), args)) => Root::Rigid(Some(index), args),
            (None, _) => unreachable!("the term is normal, and no abstraction"),
        }
    }

    /// One for each index of the metavariable's context, and one for each argument.
    fn operands(self, store: &Store<'a>) -> Fueled<Vec<Operand>> {
        let (head, args) = self.spine();
        let length = self.flexible().map_or(0, |meta| meta.context.iter().count());
        let images = (1..=length as u32).map(|r| head.image_of(store, r));
        images.chain(args.into_iter().map(Ok)).map(|term| term?.as_operand(store)).collect()
    }

    fn is_lifted(self, store: &Store<'a>, outer: Self, depth: u32) -> Fueled<bool> {
        Ok(self == outer && depth == 0 || self == C::lifting(store, outer, depth).reduce(store)?)
    }
}
