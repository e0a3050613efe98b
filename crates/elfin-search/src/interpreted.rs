//! The goals of a family that `%use` declares. Its domain solves them, and no clause is tried.

use elfin_domains::{Carrier, Domains};
use elfin_kernel::{ConstId, Term};
use elfin_unify::Solver;

use crate::path::Choice;

fn carrier(solver: &Solver<'_>, family: ConstId) -> Option<Carrier> {
    Domains::of(solver.signature)?.carrier(family)
}

/// A type of values has a choice for each of them, and a relation has just one.
pub(crate) fn first_choice(solver: &Solver<'_>, family: ConstId) -> Choice {
    carrier(solver, family).map_or(Choice::Constraint, |_| Choice::Value(0))
}

/// Whether [`value`] has an answer.
pub(crate) fn has_value(solver: &Solver<'_>, family: ConstId, number: u32) -> bool {
    number < 2 || carrier(solver, family) != Some(Carrier::Boolean)
}

/// The value with this number in a type of values.
pub(crate) fn value<'a>(solver: &mut Solver<'a>, family: ConstId, number: u32) -> Option<Term<'a>> {
    Domains::of(solver.signature)?.inhabitant(carrier(solver, family)?, number, solver)
}
