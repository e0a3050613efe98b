//! The parameters that a world adds to the context.
//!
//! Parameter `i` of an instance of the block `b` is the term `#i b B S₁ … Sₖ`. Its head `#i` is a
//! [`Projection`], which is rigid. The hole `B` says which instance is meant, and `S⃗` are its `some`
//! variables. Plain unification then does all that blocks need: two parameters are equal just if
//! they have the same place in the same block, and then their instances and `some` variables become
//! equal too.

use elfin_kernel::{Binder, Closure, Head, Projection, Shape, Spine, Subst, Term};
use elfin_unify::{Context, Solver};

use crate::entry::Block;

/// The arguments `b` and `B`, which are not terms of LF.
pub const LABELS: usize = 2;

/// `i`, if `head` is `#i`.
#[inline]
pub fn parameter_place(head: Head) -> Option<usize> {
    let Head::Projection(Projection(place)) = head else { return None };
    Some(place as usize)
}

/// A parameter of a block, applied to its arguments.
#[derive(Clone, Copy)]
pub struct BlockParameter<'a> {
    /// Its block.
    pub block: &'a Block<'a>,
    /// Tells its instance from the other instances of the block.
    pub instance: Head,
    /// Its place among the parameters of the block.
    pub place: usize,
    /// The arguments that its type asks for.
    pub arguments: &'a [Term<'a>],
}

impl<'a> BlockParameter<'a> {
    /// Reads the normal term `head args`, if that is a parameter from the block of one of `instances`.
    pub fn read(instances: &[Instance<'a>], head: Head, args: &'a [Term<'a>]) -> Option<Self> {
        let place = parameter_place(head)?;
        let (Shape::Root(Head::Const(id), _), Shape::Root(instance, _)) =
            (args[0].shape(), args[1].shape())
        else {
            return None;
        };
        let block = instances.iter().find(|it| it.block.id == id)?.block;
        Some(Self { block, instance, place, arguments: &args[LABELS + block.some.len()..] })
    }
}

/// An instance of a block that the context is known to hold.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    /// What it is an instance of.
    pub block: &'a Block<'a>,
    /// What stands for each variable of the block's telescope.
    variables: &'a [Term<'a>],
}

impl<'a> Instance<'a> {
    /// The most general instance of `some {X⃗:A⃗} block {x⃗:B⃗}`: it extends `Δ` by a variable for
    /// each `Xᵢ`, and by one that says which instance this is.
    pub(crate) fn fresh(solver: &mut Solver<'a>, block: &'a Block<'a>) -> Self {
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
            arena.root(Head::Projection(Projection(place as u32)), labels)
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

    /// `Bᵢ[S⃗, #0 … #(i-1)]`, the type of parameter number `place`.
    pub fn classifier(&self, solver: &Solver<'a>, place: usize) -> Closure<'a> {
        let before = Spine::from(&self.variables[..self.block.some.len() + place]);
        self.block.parameters[place].1.under(Subst::ID.extend(solver.arena, before))
    }
}
