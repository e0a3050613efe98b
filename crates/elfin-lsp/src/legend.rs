//! The kinds of token and of symbol, which the protocol refers to by number.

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

/// The protocol's class, constructor, function and namespace.
pub fn symbol_kind(category: Category) -> u8 {
    match category {
        Category::Family => 5,
        Category::Object => 9,
        Category::Definition => 12,
        Category::Block => 3,
    }
}
