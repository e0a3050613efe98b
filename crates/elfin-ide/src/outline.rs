//! The outline of a document, with the clauses under their family, and the folds that follow it.

use elfin_driver::{Claims, Database, claims, subjects};
use elfin_elab::declared_names;
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Mode, Span, TokenKind};
use indexmap::IndexMap;

use crate::clause::{Clause, clauses};
use crate::file::File;
use crate::symbols::{ANONYMOUS, Category, Symbol};
use crate::types::Types;

/// The most bytes of a type beside a name in a list.
const SUMMARY_WIDTH: usize = 120;

/// The most characters in the name of a case.
const CASE_WIDTH: usize = 80;

/// A name that a file declares, or a family of an earlier file that it gives clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineItem {
    /// A family reaches to its last clause, and over the directives about it that follow.
    pub symbol: Symbol,
    /// The clauses of a family. One that is called `-` is named by its inputs.
    pub clauses: Vec<Symbol>,
}

/// Declarations in a row that are about one family: its own, its clauses and its directives.
struct Section {
    family: ConstId,
    span: Span,
}

/// The sections of a file, in order. It visits each declaration, with its clause if it is one.
fn sections(file: File<'_>, mut visit: impl FnMut(DeclarationId, Option<Clause>)) -> Vec<Section> {
    let (database, mut sections, mut is_open) = (file.database, Vec::<Section>::new(), false);
    let is_family = |&id: &ConstId| Category::of(database, id) == Category::Family;
    for position in DeclarationId::each(&database.positions(file.id)) {
        let span = database.declaration(position).1.span;
        let clause = clauses(database, position).into_iter().next();
        let clause = clause.filter(|it| is_family(&it.conclusion.family));
        let declared = declared_names(database.scope(position)).map(|it| it.0).find(is_family);
        let own = declared.or(clause.as_ref().map(|it| it.conclusion.family));
        let is_about =
            |family| own == Some(family) || subjects(database, position).contains(&family);
        match sections.last_mut().filter(|it| is_open && is_about(it.family)) {
            Some(section) => section.span = section.span.to(span),
            None => {
                is_open = own.is_some();
                sections.extend(own.map(|family| Section { family, span }));
            }
        }
        visit(position, clause);
    }
    sections
}

/// The families and the other names of a file, in order. Requires the file to be typed.
pub fn outline(file: File<'_>) -> Vec<OutlineItem> {
    let database = file.database;
    let claims = claims(database, database.positions(file.id).end);
    let mut items = IndexMap::<ConstId, OutlineItem>::new();
    let sections = sections(file, |position, clause| {
        for (id, _) in declared_names(database.scope(position)) {
            let mut symbol = Symbol::of(database, id);
            let Some(clause @ Clause { conclusion, .. }) = &clause else {
                items.insert(id, OutlineItem { symbol, clauses: Vec::new() });
                continue;
            };
            if symbol.name == ANONYMOUS {
                symbol.name = case_name(database, clause, claims.get(&conclusion.family));
            }
            let heading = || {
                let family = Symbol::of(database, conclusion.family);
                let symbol = Symbol { span: symbol.span, name_span: conclusion.span, ..family };
                OutlineItem { symbol, clauses: Vec::new() }
            };
            items.entry(conclusion.family).or_insert_with(heading).clauses.push(symbol);
        }
    });
    for Section { family, span } in sections {
        items.entry(family).and_modify(|it| it.symbol.span = it.symbol.span.to(span));
    }
    items.into_values().collect()
}

/// The inputs of a clause as they are written, but for their types. Without a `%mode`, every
/// argument counts as one.
fn case_name(database: &Database<'_>, clause: &Clause, claims: Option<&Claims>) -> String {
    let family = clause.conclusion.family;
    let modes = claims.and_then(|it| it.modes(database, family)).unwrap_or_default();
    let implicit = database.signature().get(family).map_or(0, |it| it.implicit as usize);
    let is_input = |number| modes.get(implicit + number).is_none_or(|&it| it == Mode::Input);
    let inputs = clause.arguments.iter().enumerate().filter(|it| is_input(it.0));
    let inputs: Vec<_> = inputs.map(|it| without_types(database, *it.1)).collect();
    let bracketed = |it: &String| if it.contains(' ') { format!("({it})") } else { it.clone() };
    let name = match &inputs[..] {
        [] => database.text(clause.span.file)[clause.conclusion.span.range()].to_owned(),
        [only] => only.clone(),
        _ => inputs.iter().map(bracketed).collect::<Vec<_>>().join(" "),
    };
    match name.char_indices().nth(CASE_WIDTH) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

/// A term on one line, without its comments, its ascriptions and the types of its binders.
fn without_types(database: &Database<'_>, term: Span) -> String {
    let (text, mut words) = (database.text(term.file), String::new());
    let (mut depth, mut hidden_at, mut end) = (0_usize, None, term.start);
    for token in database.module(term.file).tokens_in(term) {
        if token.kind.is_closer() {
            hidden_at = hidden_at.filter(|&it| it != depth);
            depth = depth.saturating_sub(1);
        } else if token.kind == TokenKind::Colon {
            hidden_at = hidden_at.or(Some(depth));
        }
        depth += usize::from(token.kind.closer().is_some());
        if hidden_at.is_none() {
            words.extend((token.start > end && !token.kind.is_closer()).then_some(' '));
            words += &text[token.span(term.file).range()];
        }
        end = token.end;
    }
    if words.is_empty() { "_".into() } else { words }
}

/// A stretch that an editor can hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// The stretch, which may be on one line.
    pub span: Span,
    /// Whether it is a comment.
    pub is_comment: bool,
}

/// Each family with the clauses and directives that follow it, each declaration and each comment.
/// They are in order of their starts, the outer first. Requires the file to be typed.
pub fn folds(file: File<'_>) -> Vec<Fold> {
    let sections = sections(file, |_, _| {}).into_iter().map(|it| it.span);
    let code = sections.chain(file.module().declarations.iter().map(|it| it.span));
    let comments = file.module().comments.iter().map(|it| Span::new(file.id, it.start, it.end));
    let mut folds: Vec<_> = code.map(|span| Fold { span, is_comment: false }).collect();
    folds.extend(comments.map(|span| Fold { span, is_comment: true }));
    folds.sort_by_key(|it| it.span.start);
    folds
}

/// The type or kind of a constant, short enough for a list. A block has none, nor has a constant
/// that failed.
pub fn summary(file: File<'_>, id: ConstId) -> Option<String> {
    let position = file.database.names()[id].position;
    Some(Types { database: file.database, position, width: SUMMARY_WIDTH }.classifier(id)?.1)
}
