//! The clauses among the parameters of a block, indexed so that a case tries only those that may fit.
//!
//! A long block has a case for each parameter, and as many assumptions. Most of those are about one
//! parameter, and clash with the case of every other.

use elfin_kernel::{Head, Index, Shape, Term};
use elfin_unify::{Solver, constructor};

use super::constructors::with_key;
use crate::classifier::quantifiers;
use crate::entry::Block;
use crate::goal::CoverageGoal;
use crate::instance::parameter_place;

/// The parameters of one block whose types end in the family of a goal.
#[derive(Clone, Copy)]
pub struct Assumptions<'a> {
    /// Their places.
    all: &'a [usize],
    /// If they are many, then for each argument that is matched: their places, sorted by the
    /// parameter that they have at its head.
    by_argument: &'a [&'a [(Option<usize>, usize)]],
}

impl<'a> Assumptions<'a> {
    pub fn new(solver: &Solver<'a>, block: &Block<'a>, goal: CoverageGoal<'a>) -> Self {
        let (bump, places) = (solver.arena.0, block.parameters_of(solver.signature, goal.family));
        let all = bumpalo::collections::Vec::from_iter_in(places, bump).into_bump_slice();
        let sorted_by = |&position: &usize| {
            let keyed = |&place: &usize| {
                let (arity, target) = quantifiers(block.parameters[place].1);
                let argument = match target.shape() {
                    Shape::Root(head, args) if head == Head::Const(goal.family) => {
                        args.get(position)
                    }
                    _ => None,
                };
                (argument.and_then(|&it| parameter_at_head(it, arity, place)), place)
            };
            let list = bump.alloc_slice_fill_iter(all.iter().map(keyed));
            list.sort_unstable();
            &*list
        };
        let positions = if all.len() > 8 { goal.matched } else { &[] };
        Self { all, by_argument: bump.alloc_slice_fill_iter(positions.iter().map(sorted_by)) }
    }

    /// In order, the places of those that the most telling argument of `goal` allows.
    pub fn fitting(self, solver: &Solver<'a>, goal: CoverageGoal<'a>) -> &'a [usize] {
        let allowed = |(&list, &position): (&&'a [_], &usize)| {
            let Shape::Root(head, _) = solver.expose(goal.args[position]).term.shape() else {
                return None;
            };
            let same = match parameter_place(head) {
                Some(place) => with_key(list, Some(place)),
                None => constructor(solver.signature, head).map(|_| &[][..])?,
            };
            Some([with_key(list, None), same])
        };
        let allowed = self.by_argument.iter().zip(goal.matched).filter_map(allowed);
        let Some(fewest) = allowed.min_by_key(|[open, same]| open.len() + same.len()) else {
            return self.all;
        };
        let mut places: Vec<_> = fewest.into_iter().flatten().map(|it| it.1).collect();
        places.sort_unstable();
        solver.arena.0.alloc_slice_copy(&places)
    }
}

/// The place of the parameter at the head of `term`, which is under `arity` quantifiers in the type
/// of the parameter in `place`.
fn parameter_at_head(term: Term<'_>, arity: usize, place: usize) -> Option<usize> {
    let Shape::Root(Head::Bound(Index(index)), _) = term.shape() else { return None };
    place.checked_sub((index as usize).checked_sub(arity)? + 1)
}
