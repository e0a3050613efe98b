//! Equations with an operator at the head. In a ring, this is Gaussian elimination: the sides are
//! subtracted, and the difference is solved for an unknown that it is linear in.

use dashu_ratio::RBig;
use elfin_kernel::Closure;

use crate::polynomial::{Atom, Polynomial, Ring, common_divisor};
use crate::theory::eta_expand;
use crate::theory::normal::Normaliser;
use crate::{Domains, Terms};

/// How the domains see and solve unknowns. Every term that is asked about is exposed.
pub trait Unknowns<'a>: Terms<'a> {
    /// Whether the head is an unknown, so that the term may become anything.
    fn is_flexible(&self, atom: Closure<'a>) -> bool;
    /// Whether no unknown occurs.
    fn is_settled(&self, atom: Closure<'a>) -> bool;
    /// For an unknown that can be given a value, a number that is higher for a newer one.
    fn age(&self, atom: Closure<'a>) -> Option<u32>;
    /// A new unknown with the same type and scope as one that has an [`Self::age`].
    fn twin(&mut self, unknown: Closure<'a>) -> Closure<'a>;
    /// Whether [`Self::assign`] would solve the unknown. Nothing is changed.
    fn admits(&mut self, unknown: Closure<'a>, value: Closure<'a>) -> bool;
    /// `unknown = value`, by assignment alone. If that is stuck, nothing has changed.
    fn assign(&mut self, unknown: Closure<'a>, value: Closure<'a>) -> Reduction<'a>;
}

/// What a domain makes of an equation or a goal.
#[derive(Debug)]
#[must_use]
pub enum Reduction<'a> {
    /// It has the same solutions as these simpler equations. With none, it is solved.
    Equations(Vec<(Closure<'a>, Closure<'a>)>),
    /// It is certain to have no solution.
    Impossible,
    /// Nothing follows until an unknown in it is solved.
    Stuck,
}

impl Reduction<'_> {
    pub(crate) const SOLVED: Self = Self::Equations(Vec::new());
}

impl Domains {
    /// Simplifies `left = right`, and may solve unknowns in it.
    ///
    /// Requires the sides to have one type, and an operator at the head of one of them.
    pub fn equate<'a>(
        &self,
        left: Closure<'a>,
        right: Closure<'a>,
        unknowns: &mut impl Unknowns<'a>,
    ) -> Reduction<'a> {
        let Some((operator, operands)) = self.operation(left).or(self.operation(right)) else {
            return Reduction::Stuck;
        };
        if operands.len() < operator.arity() {
            return Reduction::Equations(vec![(eta_expand(left, unknowns.arena()), right)]);
        }
        let mut normaliser = Normaliser::new(self, unknowns);
        if let Some(ring) = operator.carrier().ring() {
            let difference = normaliser.difference(ring, left, right);
            return normaliser.zero(difference);
        }
        let (left, right) = (normaliser.letters(left), normaliser.letters(right));
        normaliser.strings(&left, &right)
    }
}

impl<'a, T: Unknowns<'a>> Normaliser<'_, 'a, T> {
    /// `polynomial = 0`.
    fn zero(&mut self, polynomial: Polynomial) -> Reduction<'a> {
        if polynomial.is_zero() {
            return Reduction::SOLVED;
        }
        let integral = polynomial.ring == Ring::Numbers && self.domains.is_integral();
        if self.never_vanishes(&polynomial) || integral && self.is_indivisible(&polynomial) {
            return Reduction::Impossible;
        }
        if let Some(pair) = self.two_atoms(&polynomial) {
            return Reduction::Equations(vec![pair]);
        }
        let pivots = self.pivots(&polynomial);
        for &(unknown, ref factor) in &pivots {
            let mut value = polynomial.clone().scaled(&(RBig::NEG_ONE / factor));
            value.terms.remove(&[unknown][..]);
            let fits = !integral || value.summands().all(|(_, factor)| factor.is_int());
            if fits && let Some(decided) = self.solve(unknown, self.sum(&value)) {
                return decided;
            }
        }
        if integral && self.euclid(&polynomial, pivots) {
            let zero = Polynomial::constant(Ring::Numbers, RBig::ZERO);
            return Reduction::Equations(vec![(self.sum(&polynomial), self.sum(&zero))]);
        }
        Reduction::Stuck
    }

    /// `unknown = value`, unless an assignment cannot decide it.
    pub(crate) fn solve(&mut self, unknown: Atom, value: Closure<'a>) -> Option<Reduction<'a>> {
        let reduction = self.terms.assign(self.atoms[unknown], value);
        Some(reduction).filter(|reduction| !matches!(reduction, Reduction::Stuck))
    }

    /// Rigid atoms stay atoms, and settled ones also stay apart. Requires a polynomial not zero.
    fn never_vanishes(&self, polynomial: &Polynomial) -> bool {
        let mut atoms = polynomial.terms.keys().flatten().map(|&atom| self.atoms[atom]);
        if polynomial.constant.is_zero() {
            atoms.all(|atom| !self.terms.is_flexible(atom) && self.terms.is_settled(atom))
        } else {
            atoms.all(|atom| !self.terms.is_flexible(atom))
        }
    }

    /// Over the integers, the terms that can still change add up to a multiple of the common
    /// divisor of their coefficients. That must cancel each of the others.
    fn is_indivisible(&self, polynomial: &Polynomial) -> bool {
        let (fixed, varying): (Vec<_>, Vec<_>) =
            polynomial.summands().partition(|(monomial, _)| {
                monomial.iter().all(|&atom| self.terms.is_settled(self.atoms[atom]))
            });
        let divisor = common_divisor(varying.iter().map(|&(_, factor)| factor));
        !divisor.is_zero() && fixed.iter().any(|&(_, factor)| !(factor / &divisor).is_int())
    }

    /// `k·a - k·b = 0` is `a = b`, for the ordinary rules.
    fn two_atoms(&self, polynomial: &Polynomial) -> Option<(Closure<'a>, Closure<'a>)> {
        let mut terms = polynomial.terms.iter().map(|(monomial, factor)| (&monomial[..], factor));
        let (Some((&[a], j)), Some((&[b], k)), None) = (terms.next(), terms.next(), terms.next())
        else {
            return None;
        };
        let cancel = polynomial.ring == Ring::Booleans || (j + k).is_zero();
        (cancel && polynomial.constant.is_zero()).then(|| (self.atoms[a], self.atoms[b]))
    }

    /// The unknowns that occur once and alone, with their coefficients. The newest comes first,
    /// so that answers are in terms of the user's variables.
    fn pivots(&self, polynomial: &Polynomial) -> Vec<(Atom, RBig)> {
        let mut occurrences = vec![0; self.atoms.len()];
        polynomial.terms.keys().flatten().for_each(|&atom| occurrences[atom] += 1);
        let alone = polynomial.terms.iter().filter_map(|(monomial, factor)| match monomial[..] {
            [atom] if occurrences[atom] == 1 => {
                Some((self.terms.age(self.atoms[atom])?, (atom, factor.clone())))
            }
            _ => None,
        });
        let mut pivots: Vec<_> = alone.collect();
        pivots.sort_by_key(|&(age, _)| std::cmp::Reverse(age));
        pivots.into_iter().map(|(_, pivot)| pivot).collect()
    }

    /// A step of Euclid's algorithm on `a·X + b·Y + …`, where `|a| ≤ |b|`. With `q = b / a` cut to
    /// an integer, `X := Z - q·Y` loses no solution and leaves `Y` a smaller coefficient.
    ///
    /// Steps are taken only towards a solution: among unknowns that could stand for the rest, and
    /// whose common divisor divides it. Two stuck equations would undo each other's steps for ever.
    fn euclid(&mut self, polynomial: &Polynomial, mut pivots: Vec<(Atom, RBig)>) -> bool {
        let is_linear = pivots.len() == polynomial.terms.len();
        pivots.retain(|&(unknown, _)| {
            let mut rest = polynomial.clone();
            rest.terms.remove(&[unknown][..]);
            let rest = self.sum(&rest);
            self.terms.admits(self.atoms[unknown], rest)
        });
        let divisor = common_divisor(pivots.iter().map(|(_, factor)| factor));
        let divides = |(_, factor): (_, &RBig)| (factor / &divisor).is_int();
        // One unknown of a narrower scope can join in once the others have become one.
        let lacks_one = is_linear && pivots.len() + 1 == polynomial.terms.len();
        if pivots.len() < 2 || !(lacks_one || polynomial.summands().all(divides)) {
            return false;
        }
        let pairs = pivots.iter().flat_map(|x| pivots.iter().map(move |y| (x, y)));
        pairs.filter(|(x, y)| x.0 != y.0).any(|(&(x, ref a), &(y, ref b))| {
            let quotient = RBig::from((b / a).trunc());
            if quotient.is_zero() {
                return false;
            }
            let twin = self.terms.twin(self.atoms[x]);
            let mut value = self.polynomial(Ring::Numbers, twin);
            value.add_term(vec![y], -quotient);
            matches!(self.solve(x, self.sum(&value)), Some(Reduction::Equations(_)))
        })
    }
}
