//! Measures, which are what an order picks from the arguments of a call, and their comparisons.

use elfin_kernel::{Closure, ConstId, Spine, Subst, View};
use elfin_syntax::Relation;
use elfin_unify::Solver;

use crate::order::{Argument, Order};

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
    /// Which arguments count.
    pub order: &'a Order<Argument>,
    /// The family that is called.
    pub family: ConstId,
    /// All the arguments of the call.
    pub arguments: Spine<'a>,
}

impl<'a> Measure<'a> {
    /// The argument, if the order is a single one.
    pub(crate) fn operand(self, solver: &Solver<'a>) -> Option<Operand<'a>> {
        let &Order::Argument(Argument { index, .. }) = self.order else { return None };
        let (_, domain) = solver.domains(solver.signature[self.family].classifier).nth(index)?;
        let before = Subst::ID.extend(solver.arena, self.arguments.split_at(index).0);
        Some(Operand { term: self.arguments.at(index), classifier: domain.under(before) })
    }

    /// The measures that it is made of: none, for a single argument.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        self.order.parts().iter().map(move |order| Self { order, ..self })
    }
}

/// `small relation large`, between measures of the same shape.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Comparison<'a> {
    pub small: Measure<'a>,
    pub relation: Relation,
    pub large: Measure<'a>,
}

impl Comparison<'_> {
    /// For orders with parts: the [ways](Order::alternatives) in which the comparison can hold.
    pub(crate) fn alternatives(self, tied: Relation) -> impl Iterator<Item = Vec<Self>> {
        self.small.order.alternatives(self.relation, tied).map(move |relations| {
            let pairs = self.small.parts().zip(self.large.parts()).zip(relations);
            pairs.map(|((small, large), relation)| Self { small, relation, large }).collect()
        })
    }
}
