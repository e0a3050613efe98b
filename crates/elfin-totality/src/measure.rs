//! Measures, which are what an order picks from the arguments of a call, and their comparisons.

use elfin_kernel::{Closure, ConstId, Spine, Subst, Term, View};
use elfin_syntax::Relation;
use elfin_unify::Solver;

use crate::clause::Opened;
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
    /// The domains of the family's kind, if it has so many that it pays to list them.
    domains: &'a [Term<'a>],
}

impl<'a> Measure<'a> {
    pub(crate) fn new(solver: &Solver<'a>, atom: &Opened<'a>, order: &'a Order<Argument>) -> Self {
        let &Opened { family, arguments, .. } = atom;
        let mut domains = &[][..];
        if arguments.len() > 32 {
            let all = solver.domains(solver.signature[family].classifier).map(|it| it.1);
            domains = solver.arena.copy(&all.collect::<Vec<_>>());
        }
        Self { order, family, arguments, domains }
    }

    /// The argument, if the order is a single one.
    pub(crate) fn operand(self, solver: &Solver<'a>) -> Option<Operand<'a>> {
        let &Order::Argument(Argument { index, .. }) = self.order else { return None };
        let domain = match self.domains.get(index) {
            Some(&domain) => domain,
            None => solver.domains(solver.signature[self.family].classifier).nth(index)?.1,
        };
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
    /// For orders with parts: whether one of its [alternatives](Self::alternatives) holds, given
    /// which comparisons of the parts do. It asks about each part at most three times.
    pub(crate) fn holds_by(self, tied: Relation, mut holds: impl FnMut(Self) -> bool) -> bool {
        let (small, large) = (self.small.order.parts(), self.large.order.parts());
        let part = |place: usize, relation| {
            let small = Measure { order: &small[place], ..self.small };
            holds(Self { small, relation, large: Measure { order: &large[place], ..self.large } })
        };
        self.small.order.holds_by(self.relation, tied, part)
    }

    /// For orders with parts: the [ways](Order::alternatives) in which the comparison can hold.
    pub(crate) fn alternatives(self, tied: Relation) -> impl Iterator<Item = Vec<Self>> {
        self.small.order.alternatives(self.relation, tied).map(move |relations| {
            let pairs = self.small.parts().zip(self.large.parts()).zip(relations);
            pairs.map(|((small, large), relation)| Self { small, relation, large }).collect()
        })
    }
}
