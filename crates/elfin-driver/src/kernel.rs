//! The way of a constant into the signature, which is through the kernel.

use elfin_elab::{Explicit, Failure, Reconstruction, refused};
use elfin_kernel::{Budget, ConstId, Fuel};
use elfin_syntax::DeclarationId;
use elfin_unify::Admitted;

use crate::database::Database;

/// Has the kernel check what reconstruction made of the constant `id`.
pub(crate) fn recheck<'s>(
    database: &Database<'s>,
    id: ConstId,
    explicit: Explicit<'s>,
    job: Reconstruction<'_>,
    budget: Budget,
) -> Result<Admitted<'s>, Failure> {
    let checked = database.signature.admit(id, explicit.into(), job.arena, &Fuel::new(budget));
    checked.map_err(|refusal| refused(refusal, job.span))
}

/// Adds a constant of the declaration at a position to the signature.
pub(crate) fn insert<'s>(
    database: &mut Database<'s>,
    checked: Admitted<'s>,
    position: DeclarationId,
) -> Result<(), Failure> {
    let inserted = database.signature.insert(checked);
    inserted.map_err(|refusal| refused(refusal, database.declaration(position).1.span))
}
