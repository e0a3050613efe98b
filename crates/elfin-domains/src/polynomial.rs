//! Polynomials in normal form: two are equal by the laws of their ring only if they are identical.

use std::collections::BTreeMap;

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;
use elfin_kernel::{Exhausted, Fuel};

use crate::literal::bits;

/// The most that a product may hold, in machine words. Squaring doubles a number's length, so
/// counting steps alone would let a short file fill the memory.
const LARGEST_PRODUCT: usize = 1 << 20;

/// A term that no law applies to, such as a variable, by its number.
pub(crate) type Atom = usize;

/// A product of one atom or more, in ascending order.
pub(crate) type Monomial = Vec<Atom>;

/// The laws in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ring {
    /// Those of a commutative ring.
    Numbers,
    /// Also `x + x = 0` and `x · x = x`: the sum is "exclusive or" and the product is "and".
    Booleans,
}

/// `constant + Σ coefficient · monomial`, where no coefficient is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polynomial {
    pub(crate) ring: Ring,
    pub(crate) constant: RBig,
    pub(crate) terms: BTreeMap<Monomial, RBig>,
}

impl Polynomial {
    pub(crate) fn constant(ring: Ring, constant: RBig) -> Self {
        Self { ring, constant, terms: BTreeMap::new() }
    }

    pub(crate) fn atom(ring: Ring, atom: Atom) -> Self {
        Self { ring, constant: RBig::ZERO, terms: [(vec![atom], RBig::ONE)].into() }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    /// Adds `coefficient · monomial`, where the empty monomial is 1.
    pub(crate) fn add_term(&mut self, monomial: Monomial, coefficient: RBig) {
        let add = |sum: &mut RBig| match self.ring {
            Ring::Numbers => *sum += coefficient,
            Ring::Booleans => *sum = u8::from(sum.is_zero() != coefficient.is_zero()).into(),
        };
        if monomial.is_empty() {
            return add(&mut self.constant);
        }
        let mut sum = self.terms.remove(&monomial).unwrap_or_default();
        add(&mut sum);
        if !sum.is_zero() {
            self.terms.insert(monomial, sum);
        }
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        self.add_term(Vec::new(), other.constant);
        other.terms.into_iter().for_each(|(monomial, factor)| self.add_term(monomial, factor));
        self
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(&RBig::NEG_ONE))
    }

    /// Requires that `factor` is not zero. The only such boolean is 1.
    pub(crate) fn scaled(mut self, factor: &RBig) -> Self {
        if self.ring == Ring::Numbers {
            self.constant *= factor;
            self.terms.values_mut().for_each(|coefficient| *coefficient *= factor);
        }
        self
    }

    /// The product. Too large a one exhausts the fuel.
    pub(crate) fn times(&self, other: &Self, fuel: &Fuel) -> Self {
        let mut product = Self::constant(self.ring, RBig::ZERO);
        let size = self.words() * (other.terms.len() + 1) + other.words() * (self.terms.len() + 1);
        if size > LARGEST_PRODUCT {
            fuel.exhaust(Exhausted::Steps);
            return product;
        }
        fuel.spend(size);
        for (left, left_factor) in self.summands() {
            for (right, right_factor) in other.summands() {
                let mut monomial = [left, right].concat();
                monomial.sort_unstable();
                if self.ring == Ring::Booleans {
                    monomial.dedup();
                }
                product.add_term(monomial, left_factor * right_factor);
            }
        }
        product
    }

    /// The terms, and last the constant with the empty monomial.
    pub(crate) fn summands(&self) -> impl Iterator<Item = (&[Atom], &RBig)> {
        let terms = self.terms.iter().map(|(monomial, factor)| (&monomial[..], factor));
        terms.chain([(&[][..], &self.constant)])
    }

    /// The steps that it takes to keep the fractions of a sum or a product in lowest terms. Unlike
    /// the rest of the arithmetic, a greatest common divisor takes quadratic time.
    pub(crate) fn reducing_cost(&self, other: &Self) -> usize {
        let digits = |it: &Self| it.summands().map(|(_, factor)| bits(factor) / 64).sum::<usize>();
        let has_fraction = |it: &Self| it.summands().any(|(_, factor)| !factor.is_int());
        match digits(other) {
            long @ 1.. if has_fraction(self) || has_fraction(other) => long * digits(self) / 8,
            _ => 0,
        }
    }

    /// The size, in machine words.
    pub(crate) fn words(&self) -> usize {
        self.summands().map(|(monomial, factor)| monomial.len() + 1 + bits(factor) / 64).sum()
    }
}

/// The greatest common divisor of whole numbers other than zero, or zero if there is none.
pub(crate) fn common_divisor<'n>(numbers: impl Iterator<Item = &'n RBig>) -> RBig {
    let magnitudes = numbers.map(|number| number.numerator().unsigned_abs());
    magnitudes.fold(UBig::ZERO, |divisor, magnitude| divisor.gcd(magnitude)).into()
}
