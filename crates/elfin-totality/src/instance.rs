//! The parameters that a world adds to the context.
//!
//! Parameter `i` of an instance of the block `b` is the term `#i b B S₁ … Sₖ`. Its head `#i` is a
//! [`Projection`], which is rigid. The hole `B` says which instance is meant, and `S⃗` are its `some`
//! variables. Plain unification then does all that blocks need: two parameters are equal just if
//! they have the same place in the same block, and then their instances and `some` variables become
//! equal too.

use elfin_kernel::{Arena, Binder, Closure, Head, Projection, Shape, Subst, Term};
use elfin_unify::{Context, Solver};

use crate::entry::Block;
use crate::sparse::substitute;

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
    /// `b B S⃗`
    labels: &'a [Term<'a>],
    arena: Arena<'a>,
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
        Self { block, labels: arena.copy(&labels), arena }
    }

    /// What stands for the variables after `some`.
    pub fn chosen(&self) -> &'a [Term<'a>] {
        &self.labels[LABELS..]
    }

    /// Parameter number `place`, without the arguments that its type asks for.
    pub fn parameter(&self, place: usize) -> Term<'a> {
        self.arena.root(Head::Projection(Projection(place as u32)), self.labels)
    }

    /// `Bᵢ[S⃗, #0 … #(i-1)]`, the type of parameter number `place`.
    pub fn classifier(&self, solver: &Solver<'a>, place: usize) -> Closure<'a> {
        let (some, written) = (self.chosen(), self.block.parameters[place].1);
        let variable = |position: usize| match position.checked_sub(some.len()) {
            Some(place) => self.parameter(place),
            None => some[position],
        };
        substitute(solver.arena, written, some.len() + place, Subst::ID, variable)
    }
}
