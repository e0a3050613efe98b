//! All that an editor needs to colour a file, comments included.

use std::ops::Range;

use elfin_elab::Target;
use elfin_syntax::{DeclarationId, TokenKind};

use crate::file::File;
use crate::names::occurrences;
use crate::symbols::Category;

/// What a stretch of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HighlightKind {
    /// The name of a constant or a block.
    Declared(Category),
    /// A bound variable.
    Bound,
    /// A free variable, or a `_`.
    Free,
    /// A directive, or `type`.
    Keyword,
    /// An arrow, or `=`.
    Operator,
    /// A string literal.
    String,
    /// A comment.
    Comment,
}

/// A stretch of one line, and how to colour it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// The stretch.
    pub bytes: Range<usize>,
    /// What it is.
    pub kind: HighlightKind,
    /// Whether it declares or binds a name.
    pub is_binding: bool,
}

/// The stretches that overlap some bytes of a file, in order. Requires the file to be typed.
pub fn highlight(file: File<'_>, selection: Range<usize>) -> Vec<Highlight> {
    let mut painted = lexical(file);
    for position in DeclarationId::each(&file.positions(&selection)) {
        painted.extend(occurrences(file.database, position).into_iter().filter_map(|it| {
            let kind = match it.target {
                Target::Constant(id) => HighlightKind::Declared(Category::of(file.database, id)),
                Target::Bound(_) => HighlightKind::Bound,
                Target::Free(_) => HighlightKind::Free,
                Target::Undeclared => return None,
            };
            Some(Highlight { bytes: it.name.span.range(), kind, is_binding: it.is_binding })
        }));
    }
    painted.retain(|it| it.bytes.start < selection.end && selection.start < it.bytes.end);
    painted.sort_by_key(|it| it.bytes.start);
    painted
}

/// All but the names. Whatever stands between two tokens is a comment.
fn lexical(file: File<'_>) -> Vec<Highlight> {
    let (text, mut painted) = (file.text(), Vec::new());
    let mut paint = |bytes: Range<usize>, kind| {
        let mut start = bytes.start;
        for line in text[bytes].split_inclusive(['\n', '\r']) {
            let trimmed = start + line.len() - line.trim_ascii_start().len()
                ..start + line.trim_ascii_end().len();
            painted.extend((!trimmed.is_empty()).then_some(Highlight {
                bytes: trimmed,
                kind,
                is_binding: false,
            }));
            start += line.len();
        }
    };
    let mut end = 0;
    for token in &file.module().tokens {
        let bytes = token.span(file.id).range();
        paint(end.min(bytes.start)..bytes.start, HighlightKind::Comment);
        end = bytes.end;
        match token.kind {
            TokenKind::Directive(_) | TokenKind::Type => paint(bytes, HighlightKind::Keyword),
            TokenKind::Arrow | TokenKind::BackArrow | TokenKind::Equal => {
                paint(bytes, HighlightKind::Operator)
            }
            TokenKind::Underscore => paint(bytes, HighlightKind::Free),
            TokenKind::Str(_) => paint(bytes, HighlightKind::String),
            _ => {}
        }
    }
    paint(end..text.len(), HighlightKind::Comment);
    painted
}
