//! Orders on the arguments of a family, and comparisons between calls.

use std::iter::repeat_n;

use elfin_kernel::{Closure, ConstId, Spine, Subst, View};
use elfin_syntax::Relation;
use elfin_unify::Solver;

use crate::entry::Argument;

/// It nests no deeper than its syntax does, which the parser bounds.
pub enum Order<T> {
    Argument(T),
    Lexicographic(Vec<Self>),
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

/// A term and its type.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub term: Closure<'a>,
    pub classifier: Closure<'a>,
}

/// The arguments of a head of type `classifier`, from the left.
pub struct Operands<'a> {
    pub arguments: Spine<'a>,
    pub classifier: Closure<'a>,
}

impl<'a> Operands<'a> {
    /// It ends early only when the fuel has run out.
    pub fn next(&mut self, solver: &Solver<'a>) -> Option<Operand<'a>> {
        let term = self.arguments.iter().next()?;
        let View::Pi(_, classifier, rest) = solver.expose(self.classifier).view() else {
            return None;
        };
        self.arguments = self.arguments.split_at(1).1;
        self.classifier = rest.instantiate(solver.arena, term);
        Some(Operand { term, classifier })
    }
}

/// What an order picks from the arguments of one call.
#[derive(Clone, Copy)]
pub struct Measure<'a> {
    pub order: &'a Order<Argument>,
    pub family: ConstId,
    pub arguments: Spine<'a>,
}

impl<'a> Measure<'a> {
    /// The argument, if the order is a single one.
    pub fn operand(self, solver: &Solver<'a>) -> Option<Operand<'a>> {
        let &Order::Argument(Argument { index, .. }) = self.order else { return None };
        let (_, domain) = solver.domains(solver.signature[self.family].classifier).nth(index)?;
        let before = Subst::ID.extend(solver.arena, self.arguments.split_at(index).0);
        Some(Operand { term: self.arguments.at(index), classifier: domain.under(before) })
    }

    pub fn parts(self) -> impl Iterator<Item = Self> {
        self.order.parts().iter().map(move |order| Self { order, ..self })
    }
}

/// `small relation large`, between measures of the same shape.
#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    pub small: Measure<'a>,
    pub relation: Relation,
    pub large: Measure<'a>,
}

impl Comparison<'_> {
    /// For orders with parts: the [ways](Order::alternatives) in which the comparison can hold.
    pub fn alternatives(self, tied: Relation) -> impl Iterator<Item = Vec<Self>> {
        self.small.order.alternatives(self.relation, tied).map(move |relations| {
            let pairs = self.small.parts().zip(self.large.parts()).zip(relations);
            pairs.map(|((small, large), relation)| Self { small, relation, large }).collect()
        })
    }
}
