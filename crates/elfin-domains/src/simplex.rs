//! Whether linear inequalities have a rational solution: the simplex method, with no objective.
//!
//! The tableau gives each basic variable in terms of the others, which stand at zero. Each
//! inequality has a slack variable that must not be negative; the unknowns are free. Bland's rule
//! (always take the lowest number) rules out cycles. As in Dutertre and de Moura, *A fast
//! linear-arithmetic solver for DPLL(T)* (2006), `e > 0` is `e ≥ δ` for an infinitesimal `δ`.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use elfin_kernel::Fuel;

/// `constant + Σ coefficient · variable`, where no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    pub(crate) constant: RBig,
    pub(crate) terms: BTreeMap<usize, RBig>,
}

/// `linear + delta · δ`.
#[derive(Clone, Debug)]
struct Row {
    linear: Linear,
    delta: RBig,
}

impl Row {
    fn is_negative(&self) -> bool {
        (&self.linear.constant, &self.delta) < (&RBig::ZERO, &RBig::ZERO)
    }

    /// Replaces `variable` by `value`.
    fn substitute(&mut self, variable: usize, value: &Self, fuel: &Fuel) {
        let Some(factor) = self.linear.terms.remove(&variable) else { return };
        fuel.spend(value.linear.terms.len() + 1);
        self.linear.constant += &factor * &value.linear.constant;
        self.delta += &factor * &value.delta;
        for (&other, coefficient) in &value.linear.terms {
            let sum = self.linear.terms.remove(&other).unwrap_or_default() + &factor * coefficient;
            if !sum.is_zero() {
                self.linear.terms.insert(other, sum);
            }
        }
    }
}

/// Inequalities that cannot hold together: a sum of them, with positive weights, is a constant.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Conflict {
    /// The inequalities, numbered in the order in which they were required.
    pub(crate) members: Vec<usize>,
    /// Whether the constant is zero, not negative. The members then hold if none is strict, but
    /// only as equations.
    pub(crate) is_tight: bool,
}

/// A system of inequalities. The variables below `unknowns` are free, and the others are slacks.
#[derive(Clone, Debug)]
pub(crate) struct Tableau {
    unknowns: usize,
    basis: BTreeMap<usize, Row>,
}

impl Tableau {
    pub(crate) fn new(unknowns: usize) -> Self {
        Self { unknowns, basis: BTreeMap::new() }
    }

    /// Adds `linear > 0` if `strict`, and otherwise `linear ≥ 0`.
    pub(crate) fn require(&mut self, linear: &Linear, strict: bool, fuel: &Fuel) {
        let mut row = Row { linear: linear.clone(), delta: (-i8::from(strict)).into() };
        for unknown in linear.terms.keys() {
            if let Some(value) = self.basis.get(unknown) {
                row.substitute(*unknown, value, fuel);
            }
        }
        self.basis.insert(self.unknowns + self.basis.len(), row);
    }

    /// Moves to a solution. It may stop short of one if the fuel runs out.
    pub(crate) fn solve(&mut self, fuel: &Fuel) -> Result<(), Conflict> {
        while fuel.tick() {
            let mut slacks = self.basis.range(self.unknowns..);
            let Some((&slack, row)) = slacks.find(|(_, row)| row.is_negative()) else { break };
            let terms = &row.linear.terms;
            let raises = |variable, factor: &RBig| variable < self.unknowns || *factor > RBig::ZERO;
            let Some((&entering, _)) = terms.iter().find(|&(&it, factor)| raises(it, factor))
            else {
                let members = terms.keys().chain([&slack]).map(|it| it - self.unknowns).collect();
                return Err(Conflict { members, is_tight: row.linear.constant.is_zero() });
            };
            self.pivot(slack, entering, fuel);
        }
        Ok(())
    }

    /// Solves the row of `leaving` for `entering`, and eliminates that from the other rows.
    fn pivot(&mut self, leaving: usize, entering: usize, fuel: &Fuel) {
        let mut row = self.basis.remove(&leaving).expect("the leaving variable is basic");
        let factor = RBig::NEG_ONE / row.linear.terms.remove(&entering).expect("a pivot");
        row.linear.terms.insert(leaving, RBig::NEG_ONE);
        let numbers = row.linear.terms.values_mut();
        numbers.chain([&mut row.linear.constant, &mut row.delta]).for_each(|it| *it *= &factor);
        fuel.spend(self.basis.len());
        self.basis.values_mut().for_each(|other| other.substitute(entering, &row, fuel));
        self.basis.insert(entering, row);
    }

    /// The value of each unknown in the present solution, leaving `δ` aside.
    pub(crate) fn point(&self) -> Vec<RBig> {
        let value = |unknown| self.basis.get(&unknown).map(|row| row.linear.constant.clone());
        (0..self.unknowns).map(|unknown| value(unknown).unwrap_or_default()).collect()
    }

    /// The number of entries, which is the cost of a copy.
    pub(crate) fn size(&self) -> usize {
        self.basis.values().map(|row| row.linear.terms.len() + 1).sum()
    }
}
