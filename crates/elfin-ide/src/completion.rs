//! Completion of directives, of the lemmas that give a goal, of the declaration's variables, and of
//! the constants in scope.

use std::ops::Range;

use elfin_elab::{Subject, Target};
use elfin_kernel::ConstId;
use elfin_syntax::{
    DeclarationId, Directive, FileId, Interner, LexicalError, TokenKind, is_identifier,
    parse_module,
};
use indexmap::IndexMap;

use crate::draft::Draft;
use crate::file::{File, touches};
use crate::lemmas::{Filling, Offer, offers};
use crate::names::occurrences;
use crate::outline::summary;
use crate::symbols::Category;
use crate::types::Types;

/// The most constants in one answer. The client asks again as the word grows.
const MOST: usize = 200;

/// The most bytes in the type of a variable.
const WIDTH: usize = 120;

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
    /// Its type or kind. For a lemma that gives a goal, its arguments with their modes.
    pub detail: Option<String>,
    /// At a goal, the edits that use the lemma or the rule. They are made in place of inserting its name.
    pub filling: Option<Filling>,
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
    let item =
        |label: &str, kind, detail| Completion { label: label.into(), kind, detail, filling: None };
    if word.starts_with('%') {
        let keywords = Directive::ALL.iter().map(|directive| directive.keyword());
        let items = keywords
            .filter(|it| it.starts_with(word))
            .map(|it| item(it, CompletionKind::Keyword, None));
        return Completions { replaced, items: items.collect(), is_incomplete: false };
    }

    let around = file.declaration_at(cursor);
    let position = around.unwrap_or_else(|| file.positions(&(cursor..cursor)).start);
    let scope = file.database.scope(position);
    let lemmas = around.and_then(|it| offers(file, it, cursor, word)).unwrap_or_default();
    let offered: Vec<_> = lemmas.iter().map(|it| it.id).collect();
    let lemma = |Offer { id, detail, filling }| {
        let kind = CompletionKind::Declared(Category::of(file.database, id));
        Completion { filling, ..item(scope.name(id), kind, detail.or_else(|| summary(file, id))) }
    };
    let mut items: Vec<_> = lemmas.into_iter().map(lemma).collect();
    let variables = around.into_iter().flat_map(|it| variables(file, it, cursor));
    let variables = variables.filter(|(name, _)| name.contains(word));
    items.extend(variables.map(|(name, detail)| item(name, CompletionKind::Variable, detail)));

    let is_visible =
        |&id: &ConstId| scope.names[id].symbol.and_then(|it| scope.lookup(it)) == Some(id);
    let latest_first = (0..scope.names.cutoff(position).0).rev().map(ConstId).filter(is_visible);
    let is_meant = |id: &ConstId| {
        scope.name(*id).contains(word) && scope.name(*id) != "-" && !offered.contains(id)
    };
    let mut constants: Vec<_> = latest_first.filter(is_meant).collect();
    constants.sort_by_key(|&id| (scope.name(id) != word, !scope.name(id).starts_with(word)));
    for &id in constants.iter().take(MOST) {
        let kind = CompletionKind::Declared(Category::of(file.database, id));
        items.push(item(scope.name(id), kind, summary(file, id)));
    }
    Completions { replaced, items, is_incomplete: constants.len() > MOST || !offered.is_empty() }
}

/// The variables of the declaration around a cursor, with their types where those are known.
fn variables(
    file: File<'_>,
    position: DeclarationId,
    cursor: usize,
) -> IndexMap<&str, Option<String>> {
    let types = Types { database: file.database, position, width: WIDTH };
    let draft = Draft::at_cursor(file.database, position, cursor, |_| false).map(|it| it.0);
    let is_own = |start: u32| draft.as_ref().is_none_or(|it| touches(it.span, start as usize));
    let names = (occurrences(file.database, position).into_iter())
        .filter(|it| matches!(it.target, Target::Bound(_) | Target::Free(_)))
        .map(|it| it.name.span)
        .filter(|&span| !touches(span, cursor) && is_own(span.start));
    let mut variables: IndexMap<_, _> = names.map(|it| (&file.text()[it.range()], None)).collect();
    let is_variable = |span: elfin_syntax::Span| variables.contains_key(&file.text()[span.range()]);
    let annotations = draft.map(|it| types.annotations_in(&it, &is_variable));
    for it in annotations.into_iter().flatten().filter(|it| matches!(it.subject, Subject::Variable))
    {
        variables[&file.text()[it.span.range()]].get_or_insert(it.classifier);
    }
    variables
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
