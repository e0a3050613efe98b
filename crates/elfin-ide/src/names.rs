//! Finding names in a development. What each stands for is elaboration's to say.

use elfin_driver::Database;
use elfin_elab::Occurrence;
use elfin_syntax::{DeclarationId, Symbol};

/// The names in the declaration at a position, in the order of the text.
pub(crate) fn occurrences(database: &Database<'_>, position: DeclarationId) -> Vec<Occurrence> {
    database.job(position, |job| job.occurrences(database.declaration(position).1))
}

/// The positions from `first` on whose declarations have the name `symbol`.
pub(crate) fn mentions(
    database: &Database<'_>,
    symbol: Symbol,
    first: DeclarationId,
) -> impl Iterator<Item = DeclarationId> {
    first.until(database.end()).filter(move |&position| {
        let (module, declaration) = database.declaration(position);
        module.symbols(declaration).any(|it| it == symbol)
    })
}
