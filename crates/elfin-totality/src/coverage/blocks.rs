//! The parameters that a world adds to the context.
//!
//! Parameter `i` of an instance of the block `b` is the term `#i b B S₁ … Sₖ`. The head `#i` is
//! rigid, the hole `B` says which instance is meant, and `S⃗` are its `some` variables. Plain
//! unification then does all that blocks need: two parameters are equal just if they have the same
//! place in the same block, and then their instances and `some` variables become equal too.

use elfin_kernel::{Binder, Closure, Free, Head, Shape, Spine, Subst, Term};
use elfin_unify::{Context, Solver};

use crate::entry::Block;
use crate::job::Job;

/// Free variables from this number on are the heads `#i`. Those below belong to patterns.
const FIRST_PARAMETER: u32 = 1 << 30;

/// The arguments `b` and `B`, which are not terms of LF.
pub const LABELS: usize = 2;

/// `i`, if `head` is `#i`.
#[inline]
pub fn parameter_place(head: Head) -> Option<usize> {
    let Head::Free(Free(number)) = head else { return None };
    number.checked_sub(FIRST_PARAMETER).map(|place| place as usize)
}

/// How many of the arguments of a parameter say which instance it is from.
pub fn carried(job: &Job<'_>, args: Spine<'_>) -> usize {
    let Shape::Root(Head::Const(block), _) = args.at(0).resolve().term.shape() else {
        unreachable!("the first argument of a parameter is its block")
    };
    LABELS + job.view.tables.blocks[&block][0].some.len()
}

/// An instance of a block that the context is known to hold.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub block: &'a Block<'a>,
    /// What stands for each variable of the block's telescope.
    variables: &'a [Term<'a>],
}

impl<'a> Instance<'a> {
    /// The most general instance of `block`.
    pub fn fresh(solver: &mut Solver<'a>, block: &'a Block<'a>) -> Self {
        let arena = solver.arena;
        let which = solver.fresh_hole(Binder::ANONYMOUS, Term::TYPE.into(), Context::default());
        let mut labels = vec![arena.leaf(Head::Const(block.id)), which];
        let mut env = Subst::ID;
        for &(binder, classifier) in &block.some {
            let some = solver.fresh_hole(binder, classifier.under(env), Context::default());
            env = env.push(arena, some.into());
            labels.push(some);
        }
        let labels = arena.copy(&labels);
        let some = &labels[LABELS..];
        let variables = arena.terms(some.len() + block.parameters.len(), |position| {
            let Some(place) = position.checked_sub(some.len()) else { return some[position] };
            arena.root(Head::Free(Free(FIRST_PARAMETER + place as u32)), labels)
        });
        Self { block, variables }
    }

    /// What stands for the variables after `some`.
    pub fn chosen(&self) -> &'a [Term<'a>] {
        &self.variables[..self.block.some.len()]
    }

    /// Parameter number `place`, without the arguments that its type asks for.
    pub fn parameter(&self, place: usize) -> Term<'a> {
        self.variables[self.block.some.len() + place]
    }

    /// The type of parameter number `place`.
    pub fn classifier(&self, solver: &Solver<'a>, place: usize) -> Closure<'a> {
        let before = Spine::from(&self.variables[..self.block.some.len() + place]);
        self.block.parameters[place].1.under(Subst::ID.extend(solver.arena, before))
    }
}
