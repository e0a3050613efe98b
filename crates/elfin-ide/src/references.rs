//! Where a name is declared, and where it is used.

use elfin_driver::Database;
use elfin_elab::{Occurrence, Target};
use elfin_syntax::{DeclarationId, Span};

use crate::file::File;
use crate::names::{mentions, occurrences};

/// The names that mean the same as `sought`, which is in the declaration at `position`. They come
/// in order, each with the position of its own declaration.
pub(crate) fn all_occurrences(
    database: &Database<'_>,
    position: DeclarationId,
    sought: Occurrence,
) -> Vec<(DeclarationId, Occurrence)> {
    let positions = match sought.target {
        Target::Constant(id) => {
            mentions(database, sought.name.symbol, database.names()[id].position).collect()
        }
        Target::Bound(_) | Target::Free(_) => vec![position],
        Target::Undeclared => Vec::new(),
    };
    let within =
        |position| occurrences(database, position).into_iter().map(move |it| (position, it));
    positions.into_iter().flat_map(within).filter(|it| it.1.target == sought.target).collect()
}

/// Where the name under a cursor is declared or bound. For a free variable, this is its first
/// occurrence.
pub fn definition(file: File<'_>, cursor: usize) -> Option<Span> {
    let (position, sought) = file.name_at(cursor)?;
    match sought.target {
        Target::Constant(id) => Some(file.database.names()[id].span),
        Target::Bound(binder) => Some(binder),
        _ => Some(all_occurrences(file.database, position, sought).first()?.1.name.span),
    }
}

/// One place where a name stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The place.
    pub span: Span,
    /// Whether the name is declared or bound there.
    pub is_binding: bool,
}

/// Every name that means the same as the one under a cursor, in source order.
pub fn references(file: File<'_>, cursor: usize) -> Vec<Reference> {
    let Some((position, sought)) = file.name_at(cursor) else { return Vec::new() };
    let all = all_occurrences(file.database, position, sought).into_iter();
    all.map(|(_, it)| Reference { span: it.name.span, is_binding: it.is_binding }).collect()
}
