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

    /// Whether one of the [alternatives](Self::alternatives) holds, where `holds` tells whether the
    /// parts in a place are in a relation. To try each in turn would take quadratic time.
    pub fn holds_by(
        &self,
        relation: Relation,
        tied: Relation,
        mut holds: impl FnMut(usize, Relation) -> bool,
    ) -> bool {
        let (is_simultaneous, count) = (matches!(self, Self::Simultaneous(_)), self.parts().len());
        if relation == Relation::Equal || relation == Relation::LessOrEqual && is_simultaneous {
            return (0..count).all(|place| holds(place, relation));
        }
        // In a simultaneous order, no part after the decisive one may be greater.
        let mut later = (1..count).rev().filter(|_| is_simultaneous);
        let first = later.find(|&place| !holds(place, Relation::LessOrEqual)).unwrap_or(0);
        for place in 0..count {
            if place >= first && holds(place, Relation::Less) {
                return true;
            }
            if !holds(place, tied) {
                return false;
            }
        }
        relation == Relation::LessOrEqual
    }

    /// Whether the two can be compared part by part.
    pub fn is_shaped_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.parts().len() == other.parts().len()
            && self.parts().iter().zip(other.parts()).all(|(ours, its)| ours.is_shaped_like(its))
    }
}

#[test]
fn a_comparison_holds_just_if_one_of_its_alternatives_does() {
    use Relation::{Equal, Less, LessOrEqual};
    let parts = || (0..3).map(Order::Argument).collect();
    let questions = [Less, LessOrEqual, Equal].map(|it| [(it, Equal), (it, LessOrEqual)]);
    for order in [Order::Lexicographic(parts()), Order::Simultaneous(parts())] {
        // A bit for each part and relation.
        for facts in 0..1 << 9 {
            let holds = |place: usize, it: Relation| facts >> (3 * place + it as usize) & 1 == 1;
            for &(relation, tied) in questions.as_flattened() {
                let all_hold = |it: Vec<_>| (0..3).zip(it).all(|(place, it)| holds(place, it));
                let expected = order.alternatives(relation, tied).any(all_hold);
                assert_eq!(order.holds_by(relation, tied, holds), expected);
            }
        }
    }
}
