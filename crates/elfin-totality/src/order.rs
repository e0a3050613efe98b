//! The orders that `%terminates`, `%total` and `%reduces` put on the arguments of a family.

use std::iter::repeat_n;

use elfin_syntax::{Relation, Span};

/// An argument of a family that an order names.
#[derive(Clone, Copy)]
pub struct Argument {
    /// From 0, with the implicit arguments counted.
    pub index: usize,
    /// Where the order names it.
    pub span: Span,
}

/// The claim `output relation input` of a `%reduces`.
#[allow(missing_docs)]
pub struct Reduction {
    pub output: Order<Argument>,
    pub relation: Relation,
    pub input: Order<Argument>,
}

/// A termination order. It nests no deeper than its syntax does, which the parser bounds.
pub enum Order<T> {
    /// The subterm order on one argument.
    Argument(T),
    /// `{O₁ … Oₙ}`
    Lexicographic(Vec<Self>),
    /// `[O₁ … Oₙ]`
    Simultaneous(Vec<Self>),
}

impl<T> Order<T> {
    /// The orders that it is made of: none, for a single argument.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Argument(_) => &[],
            Self::Lexicographic(parts) | Self::Simultaneous(parts) => parts,
        }
    }

    /// The first argument that passes `test`.
    pub fn find(&self, test: &impl Fn(&T) -> bool) -> Option<&T> {
        match self {
            Self::Argument(argument) => Some(argument).filter(|argument| test(argument)),
            _ => self.parts().iter().find_map(|part| part.find(test)),
        }
    }

    /// The same order, with other leaves.
    pub fn map<U>(&self, change: &impl Fn(&T) -> U) -> Order<U> {
        let parts = || self.parts().iter().map(|part| part.map(change)).collect();
        match self {
            Self::Argument(argument) => Order::Argument(change(argument)),
            Self::Lexicographic(_) => Order::Lexicographic(parts()),
            Self::Simultaneous(_) => Order::Simultaneous(parts()),
        }
    }

    /// All its arguments, from the left.
    pub fn arguments(&self) -> Vec<&T> {
        match self {
            Self::Argument(argument) => vec![argument],
            _ => self.parts().iter().flat_map(Self::arguments).collect(),
        }
    }

    /// For an order with parts: the ways in which `relation` can hold, each a relation for each of
    /// the first parts.
    ///
    /// In a lexicographic order, one part is less and those before it are `tied`. In a simultaneous
    /// order, those after it are no greater as well.
    pub fn alternatives(
        &self,
        relation: Relation,
        tied: Relation,
    ) -> impl Iterator<Item = Vec<Relation>> + use<T> {
        let (is_simultaneous, count) = (matches!(self, Self::Simultaneous(_)), self.parts().len());
        let (throughout, decisive) = match relation {
            Relation::Equal => (Some(Relation::Equal), 0),
            Relation::LessOrEqual if is_simultaneous => (Some(Relation::LessOrEqual), 0),
            Relation::LessOrEqual => (Some(tied), count),
            Relation::Less => (None, count),
        };
        let later = repeat_n(Relation::LessOrEqual, if is_simultaneous { count } else { 0 });
        let decided_at = move |place| {
            repeat_n(tied, place).chain([Relation::Less]).chain(later.clone()).collect()
        };
        (0..decisive).map(decided_at).chain(throughout.map(|it| vec![it; count]))
    }

    /// Whether the two can be compared part by part.
    pub fn is_shaped_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.parts().len() == other.parts().len()
            && self.parts().iter().zip(other.parts()).all(|(ours, its)| ours.is_shaped_like(its))
    }
}
