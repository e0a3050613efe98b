//! Completion of directives, of the declaration's variables, and of the constants in scope.

use std::ops::Range;

use elfin_elab::Target;
use elfin_kernel::ConstId;
use elfin_syntax::{
    DeclarationId, Directive, FileId, Interner, LexicalError, TokenKind, is_identifier,
    parse_module,
};
use indexmap::IndexSet;

use crate::file::{File, touches};
use crate::names::occurrences;
use crate::outline::{Category, summary};

/// The most constants in one answer. The client asks again as the word grows.
const MOST: usize = 200;

/// What a completion names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// A directive.
    Keyword,
    /// A variable of the declaration.
    Variable,
    /// A constant or a block.
    Declared(Category),
}

/// A word that could stand at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The whole word.
    pub label: String,
    /// What it names.
    pub kind: CompletionKind,
    /// The type or kind of a constant.
    pub detail: Option<String>,
}

/// The words that could stand at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The bytes that each would replace.
    pub replaced: Range<usize>,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// Whether some were left out for their number.
    pub is_incomplete: bool,
}

/// The words that have in them what stands before a cursor. Requires the file to be typed.
pub fn complete(file: File<'_>, cursor: usize) -> Completions {
    if !word_can_follow(&file.text()[..cursor]) {
        return Completions { replaced: cursor..cursor, items: Vec::new(), is_incomplete: false };
    }
    let in_word = |it: char| matches!(it, '_' | '=') || is_identifier(it.encode_utf8(&mut [0; 4]));
    let before = file.text()[..cursor].trim_end_matches(in_word);
    let start = before.strip_suffix('%').unwrap_or(before).len();
    let (word, replaced) = (&file.text()[start..cursor], start..cursor);
    let mut items = Vec::new();
    let mut offer =
        |label: &str, kind, detail| items.push(Completion { label: label.into(), kind, detail });
    if word.starts_with('%') {
        let keywords = Directive::ALL.iter().map(|directive| directive.keyword());
        keywords
            .filter(|it| it.starts_with(word))
            .for_each(|it| offer(it, CompletionKind::Keyword, None));
        return Completions { replaced, items, is_incomplete: false };
    }

    let positions = file.positions(&(cursor..cursor));
    let last = DeclarationId::each(&positions).next_back();
    let position = last.unwrap_or(positions.start);
    let scope = file.database.scope(position);
    let variables = (last.into_iter().flat_map(|it| occurrences(file.database, it)))
        .filter(|it| matches!(it.target, Target::Bound(_) | Target::Free(_)))
        .filter(|it| !touches(it.name.span, cursor))
        .map(|it| scope.interner.resolve(it.name.symbol));
    let variables: IndexSet<_> = variables.filter(|name| name.contains(word)).collect();
    variables.iter().for_each(|name| offer(name, CompletionKind::Variable, None));

    let is_visible =
        |&id: &ConstId| scope.names[id].symbol.and_then(|it| scope.lookup(it)) == Some(id);
    let latest_first = (0..scope.names.cutoff(position).0).rev().map(ConstId).filter(is_visible);
    let mut constants: Vec<_> = latest_first.filter(|&id| scope.name(id).contains(word)).collect();
    constants.sort_by_key(|&id| (scope.name(id) != word, !scope.name(id).starts_with(word)));
    for &id in constants.iter().take(MOST) {
        let kind = CompletionKind::Declared(Category::of(scope, id));
        offer(scope.name(id), kind, summary(file, id));
    }
    Completions { replaced, items, is_incomplete: constants.len() > MOST }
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
