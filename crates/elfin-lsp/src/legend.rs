//! The types of semantic token that the server announces, and then refers to by number.

use elfin_ide::{Category, HighlightKind};

pub const TOKEN_TYPES: [(&str, HighlightKind); 10] = [
    ("type", HighlightKind::Declared(Category::Family)),
    ("enumMember", HighlightKind::Declared(Category::Object)),
    ("function", HighlightKind::Declared(Category::Definition)),
    ("namespace", HighlightKind::Declared(Category::Block)),
    ("parameter", HighlightKind::Bound),
    ("variable", HighlightKind::Free),
    ("keyword", HighlightKind::Keyword),
    ("operator", HighlightKind::Operator),
    ("string", HighlightKind::String),
    ("comment", HighlightKind::Comment),
];

/// The number of a kind among [`TOKEN_TYPES`].
pub fn token_type(kind: HighlightKind) -> usize {
    TOKEN_TYPES.iter().position(|it| it.1 == kind).expect("the legend has every kind")
}
