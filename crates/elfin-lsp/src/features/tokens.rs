//! Semantic tokens: all that an editor needs to colour a file, comments included.

use std::ops::Range;

use elfin_syntax::TokenKind;
use serde_json::json;

use super::file::File;
use super::symbols::Category;
use super::{Params, Reply};
use crate::lines::Position;
use crate::occurrences::{Target, occurrences};

/// The legend. It starts with a type for each [`Category`].
pub const TOKEN_TYPES: [&str; 10] = [
    "type",
    "enumMember",
    "function",
    "namespace",
    "parameter",
    "variable",
    "keyword",
    "operator",
    "string",
    "comment",
];
const BOUND: usize = 4;
const FREE: usize = 5;
const KEYWORD: usize = 6;
const OPERATOR: usize = 7;
const STRING: usize = 8;
const COMMENT: usize = 9;

/// A stretch of one line, its type, and whether it declares a name.
type Painted = (Range<usize>, usize, bool);

pub(super) fn tokens(file: &File<'_>, params: &Params) -> Reply {
    let selection = file.selection(params);
    let mut painted = lexical(file);
    for position in file.positions(&selection) {
        let scope = file.index.scope(position);
        painted.extend(occurrences(file.index, position).into_iter().filter_map(|it| {
            let kind = match it.target {
                Target::Constant(id) => Category::of(scope, id) as usize,
                Target::Bound(_) => BOUND,
                Target::Free(_) => FREE,
                Target::Undeclared => return None,
            };
            Some((it.name.span.range(), kind, it.is_binding))
        }));
    }
    painted.retain(|(bytes, ..)| bytes.start < selection.end && selection.start < bytes.end);
    painted.sort_by_key(|(bytes, ..)| bytes.start);

    let (mut data, mut last) = (Vec::new(), Position::default());
    for (bytes, kind, is_binding) in painted {
        let crate::lines::Range { start, end } = file.lines.range(bytes);
        let column = start.character - if start.line == last.line { last.character } else { 0 };
        let length = end.character - start.character;
        data.extend([start.line - last.line, column, length, kind, usize::from(is_binding)]);
        last = start;
    }
    Ok(json!({"data": data}))
}

/// All but the names. Whatever stands between two tokens is a comment.
fn lexical(file: &File<'_>) -> Vec<Painted> {
    let (text, mut painted) = (file.lines.text, Vec::new());
    let mut paint = |bytes: Range<usize>, kind| {
        let mut start = bytes.start;
        for line in text[bytes].split_inclusive(['\n', '\r']) {
            let trimmed = start + line.len() - line.trim_ascii_start().len()
                ..start + line.trim_ascii_end().len();
            painted.extend((!trimmed.is_empty()).then_some((trimmed, kind, false)));
            start += line.len();
        }
    };
    let mut end = 0;
    for token in &file.module.tokens {
        let bytes = token.span(file.module.file).range();
        paint(end.min(bytes.start)..bytes.start, COMMENT);
        end = bytes.end;
        match token.kind {
            TokenKind::Directive(_) | TokenKind::Type => paint(bytes, KEYWORD),
            TokenKind::Arrow | TokenKind::BackArrow | TokenKind::Equal => paint(bytes, OPERATOR),
            TokenKind::Underscore => paint(bytes, FREE),
            TokenKind::Str(_) => paint(bytes, STRING),
            _ => {}
        }
    }
    paint(end..text.len(), COMMENT);
    painted
}
