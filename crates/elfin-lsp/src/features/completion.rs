//! Completion of directives, of the declaration's variables, and of the constants in scope.

use elfin_kernel::ConstId;
use elfin_syntax::{
    Directive, FileId, Interner, LexicalError, TokenKind, is_identifier, parse_module,
};
use indexmap::IndexSet;
use serde_json::{Value, json};

use super::file::{File, touches};
use super::symbols::{Category, DETAIL_WIDTH};
use super::types::Types;
use super::{Params, Reply};
use crate::occurrences::{Target, occurrences};

/// The most constants in one answer. The client asks again as the word grows.
const MOST: usize = 200;

/// The protocol's kinds of item.
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;

pub(super) fn complete(file: &File<'_>, params: &Params) -> Reply {
    let cursor = file.cursor(params)?;
    if !word_can_follow(&file.lines.text[..cursor]) {
        return Ok(list(Vec::new(), false));
    }
    let in_word = |it: char| matches!(it, '_' | '=') || is_identifier(it.encode_utf8(&mut [0; 4]));
    let before = file.lines.text[..cursor].trim_end_matches(in_word);
    let start = before.strip_suffix('%').unwrap_or(before).len();
    let (word, range) = (&file.lines.text[start..cursor], file.lines.range(start..cursor));
    let mut items = Vec::new();
    let mut offer = |label: &str, kind: u8, detail: Option<String>| {
        let (order, edit) =
            (format!("{:05}", items.len()), json!({"range": range, "newText": label}));
        let mut item = json!({"label": label, "kind": kind, "sortText": order, "textEdit": edit});
        detail.into_iter().for_each(|detail| item["detail"] = detail.into());
        items.push(item);
    };
    if word.starts_with('%') {
        let keywords = Directive::ALL.iter().map(|directive| directive.keyword());
        keywords.filter(|it| it.starts_with(word)).for_each(|it| offer(it, KEYWORD, None));
        return Ok(list(items, false));
    }

    let positions = file.positions(&(cursor..cursor));
    let position = positions.clone().last().unwrap_or(positions.start);
    let scope = file.index.scope(position);
    let variables = (positions.last().into_iter().flat_map(|it| occurrences(file.index, it)))
        .filter(|it| matches!(it.target, Target::Bound(_) | Target::Free(_)))
        .filter(|it| !touches(it.name.span, &(cursor..cursor)))
        .map(|it| scope.interner.resolve(it.name.symbol));
    let variables: IndexSet<_> = variables.filter(|name| name.contains(word)).collect();
    variables.iter().for_each(|name| offer(name, VARIABLE, None));

    let is_visible =
        |&id: &ConstId| scope.names[id].symbol.and_then(|it| scope.lookup(it)) == Some(id);
    let latest_first = (0..scope.names.cutoff(position).0).rev().map(ConstId).filter(is_visible);
    let mut constants: Vec<_> = latest_first.filter(|&id| scope.name(id).contains(word)).collect();
    constants.sort_by_key(|&id| (scope.name(id) != word, !scope.name(id).starts_with(word)));
    for &id in constants.iter().take(MOST) {
        // After the last declaration there is none to print for, so each has its own scope.
        let types =
            Types { index: file.index, position: scope.names[id].position, width: DETAIL_WIDTH };
        // The protocol's class, constructor, function and module.
        let kind = [7, 4, 3, 9][Category::of(scope, id) as usize];
        offer(scope.name(id), kind, types.classifier(id).map(|it| it.1));
    }
    Ok(list(items, constants.len() > MOST))
}

/// Whether a letter after `text` would be part of a word, and not of a comment or a string.
fn word_can_follow(text: &str) -> bool {
    let tokens = parse_module(FileId(0), &format!("{text}x"), &Interner::new()).tokens;
    let last = tokens.iter().rfind(|token| token.start < token.end);
    last.is_some_and(|token| {
        token.end as usize > text.len()
            && token.kind != TokenKind::Invalid(LexicalError::UnclosedString)
    })
}

fn list(items: Vec<Value>, is_incomplete: bool) -> Value {
    json!({"isIncomplete": is_incomplete, "items": items})
}
