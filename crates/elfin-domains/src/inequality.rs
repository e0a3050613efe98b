//! Comparisons with unknowns, taken together: whether they can hold, and which equations they imply.
//!
//! No tableau is kept from one call to the next. The simplifier has the comparisons on its trail,
//! so backtracking needs nothing more, and hands over just those that a change can bear on. Each
//! product of atoms counts as an unknown of its own.

use dashu_ratio::RBig;
use elfin_kernel::{Closure, Exhausted};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::lattice::{Lattice, is_forced, whole_point};
use crate::literal::Value;
use crate::polynomial::{Monomial, Ring, common_divisor};
use crate::simplex::{Conflict, Linear, Tableau};
use crate::theory::normal::Normaliser;
use crate::{Builtin, Domains, Obligation, Order, Unknowns};

/// The steps that take about as long as it does to set up one row of a tableau.
const STEPS_PER_ROW: usize = 32;

/// What a system of comparisons implies. It may imply more once these equations are solved.
#[derive(Debug, Default)]
pub struct Consequences<'a> {
    /// Equations that hold in every solution.
    pub equations: Vec<(Closure<'a>, Closure<'a>)>,
    /// The places of the obligations that the equations replace.
    pub discharged: Vec<usize>,
}

/// `left - right = scale · linear + least`, where `linear` must not be negative.
struct Comparison<'a> {
    place: usize,
    order: Order,
    sides: [Closure<'a>; 2],
    linear: Linear,
    least: RBig,
}

impl Domains {
    /// `None` if the comparisons among `obligations` are certain to have no common solution.
    pub fn consequences<'a>(
        &self,
        obligations: &[Obligation<'a>],
        unknowns: &mut impl Unknowns<'a>,
    ) -> Option<Consequences<'a>> {
        let normaliser = Normaliser::new(self, unknowns);
        let mut system = System { normaliser, columns: IndexSet::default(), rows: Vec::new() };
        for (place, obligation) in obligations.iter().enumerate() {
            if let Some((Builtin::Compare(order), sides)) = self.relation(obligation.goal) {
                system.add(place, order, [sides.at(0), sides.at(1)]);
            }
        }
        // With every comparison made strict, one run finds both conflicts and implied equations.
        match system.tableau(true).solve(system.normaliser.terms.fuel()) {
            Err(Conflict { is_tight: false, .. }) => None,
            Err(Conflict { members, .. }) => system.tight(&members, obligations),
            Ok(()) if self.is_integral() => system.whole(),
            Ok(()) => Some(Consequences::default()),
        }
    }

    /// Whether a comparison has an atom that is no unknown, and so may bear on comparisons with
    /// which it has no unknown in common.
    pub fn has_rigid_atom<'a>(&self, it: Obligation<'a>, unknowns: &mut impl Unknowns<'a>) -> bool {
        let Some((Builtin::Compare(_), sides)) = self.relation(it.goal) else { return false };
        let mut normaliser = Normaliser::new(self, unknowns);
        normaliser.difference(Ring::Numbers, sides.at(0), sides.at(1));
        normaliser.atoms.iter().any(|&atom| !normaliser.terms.is_flexible(atom))
    }
}

struct System<'n, 'a, T> {
    normaliser: Normaliser<'n, 'a, T>,
    /// The unknowns of the tableau.
    columns: IndexSet<Monomial, FxBuildHasher>,
    rows: Vec<Comparison<'a>>,
}

impl<'a, T: Unknowns<'a>> System<'_, 'a, T> {
    fn add(&mut self, place: usize, order: Order, sides: [Closure<'a>; 2]) {
        self.normaliser.terms.fuel().spend(STEPS_PER_ROW);
        let mut excess = self.normaliser.difference(Ring::Numbers, sides[0], sides[1]);
        let mut least = RBig::ZERO;
        // Over the integers, `2X + 3 ≥ 0` is `X + 1 ≥ 0`.
        if self.normaliser.domains.is_integral() && !excess.terms.is_empty() {
            let scale = common_divisor(excess.terms.values());
            least = &excess.constant - &scale * (&excess.constant / &scale).floor();
            excess.constant -= &least;
            excess = excess.scaled(&(RBig::ONE / scale));
        }
        let column = |(monomial, factor)| (self.columns.insert_full(monomial).0, factor);
        let terms = excess.terms.into_iter().map(column).collect();
        let linear = Linear { constant: excess.constant, terms };
        self.rows.push(Comparison { place, order, sides, linear, least });
    }

    fn tableau(&self, strict: bool) -> Tableau {
        let (mut tableau, fuel) = (Tableau::new(self.columns.len()), self.normaliser.terms.fuel());
        self.rows.iter().for_each(|row| tableau.require(&row.linear, strict, fuel));
        tableau
    }

    /// Turns comparisons that have no room to spare into equations. A strict one cannot hold so.
    fn tight(&self, members: &[usize], all: &[Obligation<'a>]) -> Option<Consequences<'a>> {
        let mut consequences = Consequences::default();
        for row in members.iter().map(|&member| &self.rows[member]) {
            let proof = self.normaliser.comparison(row.order, row.least.clone(), row.sides[1])?;
            let least = self.normaliser.literal(Value::Number(row.least.clone()));
            let equation = (self.normaliser.subtraction(row.sides), least.into());
            consequences.equations.extend([equation, (all[row.place].proof, proof)]);
            consequences.discharged.push(row.place);
        }
        Some(consequences)
    }

    /// Looks for a solution in the integers, and for the unknowns that have only one value.
    fn whole(&self) -> Option<Consequences<'a>> {
        let Normaliser { terms, atoms, .. } = &self.normaliser;
        let (mut region, fuel) = (self.tableau(false), terms.fuel());
        region.solve(fuel).ok()?;
        let point = match whole_point(&region, fuel) {
            Lattice::Point(point) => point,
            Lattice::Empty => return None,
            Lattice::Undecided => {
                fuel.exhaust(Exhausted::Steps);
                Vec::new()
            }
        };
        let forced = point.into_iter().enumerate().filter_map(|(column, value)| {
            let [atom] = self.columns[column][..] else { return None };
            terms.age(atoms[atom])?;
            is_forced(&region, column, &value, fuel)
                .then(|| (atoms[atom], self.normaliser.literal(Value::Number(value)).into()))
        });
        Some(Consequences { equations: forced.collect(), discharged: Vec::new() })
    }
}
