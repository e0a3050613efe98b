//! Whether linear inequalities have a solution in the integers: branch and bound.
//!
//! Where the rational solution has a fraction `q` for `x`, any whole one has `x ≤ ⌊q⌋` or
//! `x ≥ ⌊q⌋ + 1`. In an unbounded region the branches may never end, so they are taken breadth
//! first and counted.

use std::collections::VecDeque;

use dashu_ratio::RBig;
use elfin_kernel::Fuel;

use crate::simplex::{Linear, Tableau};

/// The branches that may be taken to decide a system.
const BRANCHES: usize = 20_000;
/// The branches that may be taken to show that an unknown has a single value.
const PROBES: usize = 64;

/// What branching found.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Lattice {
    Point(Vec<RBig>),
    Empty,
    Undecided,
}

/// The parts of `region` where `unknown ≤ below` and where `unknown ≥ above`.
fn split(region: &Tableau, unknown: usize, below: RBig, above: RBig, fuel: &Fuel) -> [Tableau; 2] {
    [(below, RBig::NEG_ONE), (-above, RBig::ONE)].map(|(constant, factor)| {
        let mut part = region.clone();
        fuel.spend(part.size());
        part.require(&Linear { constant, terms: [(unknown, factor)].into() }, false, fuel);
        part
    })
}

fn branch(mut regions: VecDeque<Tableau>, limit: usize, fuel: &Fuel) -> Lattice {
    for _ in (0..limit).take_while(|_| fuel.tick()) {
        let Some(mut region) = regions.pop_front() else { return Lattice::Empty };
        if region.solve(fuel).is_err() {
            continue;
        }
        let point = region.point();
        let Some(unknown) = point.iter().position(|value| !value.is_int()) else {
            return Lattice::Point(point);
        };
        let (below, above) = (point[unknown].floor(), point[unknown].ceil());
        regions.extend(split(&region, unknown, below.into(), above.into(), fuel));
    }
    Lattice::Undecided
}

/// Looks for a whole solution.
pub(crate) fn whole_point(region: &Tableau, fuel: &Fuel) -> Lattice {
    branch([region.clone()].into(), BRANCHES, fuel)
}

/// True only if no whole solution gives `unknown` another value than `value`.
pub(crate) fn is_forced(region: &Tableau, unknown: usize, value: &RBig, fuel: &Fuel) -> bool {
    let elsewhere = split(region, unknown, value - RBig::ONE, value + RBig::ONE, fuel);
    branch(elsewhere.into(), PROBES, fuel) == Lattice::Empty
}

#[cfg(test)]
mod tests {
    use elfin_kernel::Budget;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// `row[0] + row[1] · x + row[2] · y`.
    type Row = [i32; 3];

    /// The square in which every point is tried.
    const SQUARE: [Row; 4] = [[4, 1, 0], [4, -1, 0], [4, 0, 1], [4, 0, -1]];

    fn region(rows: &[Row], strict: bool, fuel: &Fuel) -> Tableau {
        let mut tableau = Tableau::new(2);
        for row in rows {
            let terms = (0..2).filter(|x| row[x + 1] != 0).map(|x| (x, row[x + 1].into()));
            let linear = Linear { constant: row[0].into(), terms: terms.collect() };
            tableau.require(&linear, strict, fuel);
        }
        tableau
    }

    fn value(row: &Row, point: &[RBig]) -> RBig {
        RBig::from(row[0]) + RBig::from(row[1]) * &point[0] + RBig::from(row[2]) * &point[1]
    }

    fn holds(rows: &[Row], point: &[RBig]) -> bool {
        rows.iter().all(|row| value(row, point) >= RBig::ZERO)
    }

    /// The corners of a bounded region: the solutions where two of its lines cross.
    fn corners(rows: &[Row]) -> Vec<[RBig; 2]> {
        let pairs = rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b)));
        let crossings = pairs.filter_map(|(a, b)| {
            let determinant = Some(a[1] * b[2] - a[2] * b[1]).filter(|&it| it != 0)?;
            let numerators = [a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
            Some(numerators.map(|numerator| RBig::from(numerator) / RBig::from(determinant)))
        });
        crossings.filter(|point| holds(rows, point)).collect()
    }

    fn system() -> impl Strategy<Value = Vec<Row>> {
        vec([-4..=4, -3..=3, -3..=3], 1..5).prop_map(|rows| [&rows[..], &SQUARE].concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_simplex_method_agrees_with_the_corners(rows in system()) {
            let (fuel, corners) = (Fuel::new(Budget::default()), corners(&rows));
            let mut closed = region(&rows, false, &fuel);
            prop_assert_eq!(closed.solve(&fuel).is_ok(), !corners.is_empty());
            prop_assert!(corners.is_empty() || holds(&rows, &closed.point()));
            let is_level = |row: &Row| corners.iter().all(|it| value(row, it).is_zero());
            match region(&rows, true, &fuel).solve(&fuel) {
                Ok(()) => prop_assert!(!rows.iter().any(is_level)),
                Err(conflict) if conflict.is_tight => {
                    prop_assert!(conflict.members.iter().all(|&member| is_level(&rows[member])));
                }
                Err(_) => prop_assert!(corners.is_empty()),
            }
        }

        #[test]
        fn branching_agrees_with_trying_every_point(rows in system()) {
            let fuel = Fuel::new(Budget::default());
            let grid = (-4..=4).flat_map(|x| (-4..=4).map(move |y| vec![x.into(), y.into()]));
            let points: Vec<Vec<RBig>> = grid.filter(|point| holds(&rows, point)).collect();
            let region = region(&rows, false, &fuel);
            match whole_point(&region, &fuel) {
                Lattice::Point(point) => {
                    prop_assert!(points.contains(&point));
                    let alone = points.iter().all(|other| other[0] == point[0]);
                    prop_assert_eq!(is_forced(&region, 0, &point[0], &fuel), alone);
                }
                found => prop_assert!(found == Lattice::Empty && points.is_empty()),
            }
        }
    }
}
