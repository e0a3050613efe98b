//! The outline of a document, and what sort of thing each declared name is.

use elfin_elab::{Scope, declared_names};
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{DeclarationId, Span};

use crate::file::File;
use crate::types::Types;

/// The most bytes of a type beside a name in a list.
const SUMMARY_WIDTH: usize = 120;

/// What a declared name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// A type family, which may be a defined one.
    Family,
    /// An object constant, or any constant that failed.
    Object,
    /// A defined object.
    Definition,
    /// A block.
    Block,
}

impl Category {
    pub(crate) fn of(scope: Scope<'_>, id: ConstId) -> Self {
        match scope.signature.get(id) {
            _ if scope.names[id].is_block => Self::Block,
            Some(constant) if constant.sort == Sort::Family => Self::Family,
            Some(constant) if constant.definition.is_some() => Self::Definition,
            _ => Self::Object,
        }
    }
}

/// A name that a file declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineItem {
    /// The constant or the block, for [`summary`].
    pub id: ConstId,
    /// Its name.
    pub name: String,
    /// What it is.
    pub category: Category,
    /// The whole declaration.
    pub span: Span,
    /// The name in it.
    pub name_span: Span,
}

/// The names that a file declares, in order. Requires the file to be typed.
pub fn outline(file: File<'_>) -> Vec<OutlineItem> {
    let items_at = |position| {
        let (scope, span) =
            (file.database.scope(position), file.database.declaration(position).1.span);
        declared_names(scope).map(move |(id, name)| OutlineItem {
            id,
            name: scope.name(id).into(),
            category: Category::of(scope, id),
            span,
            name_span: name.span,
        })
    };
    DeclarationId::each(&file.database.positions(file.id)).flat_map(items_at).collect()
}

/// The type or kind of a constant, short enough for a list. A block has none, nor has a constant
/// that failed.
pub fn summary(file: File<'_>, id: ConstId) -> Option<String> {
    let position = file.database.names()[id].position;
    Some(Types { database: file.database, position, width: SUMMARY_WIDTH }.classifier(id)?.1)
}
