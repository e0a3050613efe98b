//! The way of a constant into the signature, which is through the kernel.

use elfin_elab::{Explicit, Failure, Reconstruction, limit_reached};
use elfin_kernel::{Checked, ConstId, Fuel, Name, Refusal};
use elfin_syntax::{Diagnostic, Span};

use crate::database::Database;

/// Has the kernel check what reconstruction made of the constant `id`.
pub(crate) fn recheck<'s>(
    database: &Database<'s>,
    id: ConstId,
    explicit: Explicit<'s>,
    job: Reconstruction<'_>,
) -> Result<Checked<'s>, Failure> {
    let Explicit { implicit, classifier, definition, .. } = explicit;
    let name = database.names[id].symbol.map(|symbol| Name(symbol.index()));
    let declaration = elfin_kernel::Declaration { id, name, implicit, classifier, definition };
    let checked = database.signature.check(declaration, job.arena, &Fuel::new(database.budget()));
    checked.map_err(|refusal| refused(refusal, job.span))
}

/// Adds a constant of the declaration at a position to the signature.
pub(crate) fn insert<'s>(
    database: &mut Database<'s>,
    checked: Checked<'s>,
    position: u32,
) -> Result<(), Failure> {
    let inserted = database.signature.insert(checked);
    inserted.map_err(|refusal| refused(refusal, database.declaration(position).1.span))
}

/// The failure of the declaration at `span`, whose reconstruction the kernel has refused.
pub fn refused(refusal: Refusal, span: Span) -> Failure {
    Failure::from(match refusal {
        Refusal::Limit(limit) => limit_reached(limit, span),
        _ => Diagnostic::error("internal-error", "the kernel refused what reconstruction made")
            .with_label(span, format!("refused: {refusal:?}"))
            .with_note("this is a bug in elfin, and the declaration is not verified"),
    })
}
