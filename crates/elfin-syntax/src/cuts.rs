//! Where the parser cuts apart two declarations that ran together and do not parse.

use std::cell::LazyCell;

use crate::split::depths;
use crate::{Token, TokenKind};

/// Where to cut a declaration that does not parse: at a `c :` in the first column, and outside
/// brackets at a `c :` or `c =` that follows `type`, or is indented no more than the first token.
pub(crate) fn by_layout(tokens: &[Token], text: &str) -> Vec<usize> {
    let margin = LazyCell::new(|| column(tokens[0], text));
    let indent = |index: usize| indent(tokens[index - 1], tokens[index], text);
    let is_evident = |&index: &usize| {
        tokens[index - 1].kind == TokenKind::Type || indent(index).is_some_and(|it| it <= *margin)
    };
    let is_flush = |&index: &usize| {
        may_start(tokens, index)
            && matches!(tokens[index].kind, TokenKind::Name(..))
            && tokens[index + 1].kind == TokenKind::Colon
            && indent(index) == Some(0)
    };
    let flush = (0..tokens.len()).filter(is_flush);
    let mut cuts: Vec<_> = possible_starts(tokens).filter(is_evident).chain(flush).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// Where to cut a declaration in which the grammar had no use for the token at `found`.
pub(crate) fn by_error(tokens: &[Token], found: usize) -> Option<usize> {
    let starts: Vec<_> = possible_starts(tokens).take_while(|&index| index <= found).collect();
    // In `c = M d : A = N`, the grammar takes `: A` for an ascription.
    let body = tokens[..found].iter().position(|token| token.kind == TokenKind::Equal);
    let is_typed = |&&index: &&usize| {
        body.is_some_and(|body| body < index) && tokens[index + 1].kind == TokenKind::Colon
    };
    starts.iter().rfind(is_typed).or(starts.last().filter(|&&index| index + 1 >= found)).copied()
}

/// The places outside all brackets where a declaration [may start](may_start).
pub(crate) fn possible_starts(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let outer = depths(tokens).enumerate().filter(|(_, (_, depth))| *depth == 0);
    outer.map(|(index, _)| index).filter(|&index| may_start(tokens, index))
}

/// Whether a `c :` or a `c =` is at `index`, after a token that could have been the last.
fn may_start(tokens: &[Token], index: usize) -> bool {
    use TokenKind::{CloseBrace, CloseParen, Colon, Equal, Invalid, Name, Str, Type, Underscore};
    let Some(&[last, first, mark]) = tokens.get(index.wrapping_sub(1)..index + 2) else {
        return false;
    };
    matches!(
        last.kind,
        Name(..) | Str(_) | Type | Underscore | CloseParen | CloseBrace | Invalid(_)
    ) && matches!((first.kind, mark.kind), (Name(..) | Underscore, Colon | Equal))
}

/// The column of `token`, if it is on a later line than the token before it.
pub(crate) fn indent(before: Token, token: Token, text: &str) -> Option<usize> {
    let gap = &text[before.end as usize..token.start as usize];
    gap.rfind(['\n', '\r']).map(|line_end| gap.len() - line_end - 1)
}

pub(crate) fn column(token: Token, text: &str) -> usize {
    text[..token.start as usize].rsplit(['\n', '\r']).next().map_or(0, str::len)
}
