//! What the directives have declared about each family.

use elfin_kernel::{Binder, ConstId, Term};

/// `%block b : some {X₁:A₁} … block {x₁:B₁} ….`
///
/// The two lists are one telescope: each type has the variables before it as its loose indices.
#[derive(Debug)]
pub struct Block<'a> {
    /// The name `b`.
    pub id: ConstId,
    /// The variables that each instance chooses.
    pub some: Vec<(Binder, Term<'a>)>,
    /// The parameters that each instance adds to the context.
    pub parameters: Vec<(Binder, Term<'a>)>,
}
