//! The edit that remedies a diagnostic: inserting the missing cases of a `%total` or a `%covers`,
//! or correcting a name.

use elfin_driver::{Database, Location};
use elfin_syntax::{Diagnostic, Insertion, Span};

use crate::names::occurrences;

/// An edit that remedies a diagnostic.
#[derive(Clone, Debug)]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// Each text, with the declaration that it goes before.
    pub insertions: Vec<(Location, String)>,
    /// Each text, with what it replaces.
    pub replacements: Vec<(Location, String)>,
}

/// The remedy for one of the diagnostics of `database`, if it has one.
pub fn fix(database: &Database<'_>, diagnostic: &Diagnostic) -> Option<Fix> {
    if let Some(meant) = &diagnostic.correction {
        return correction(database, diagnostic.labels.first()?.span, meant);
    }
    let title = match diagnostic.insertions.len() {
        0 => return None,
        1 => "Insert the missing case".to_owned(),
        count => format!("Insert the {count} missing cases"),
    };
    let insertion = |run: &[Insertion]| {
        let place = database.locate(run[0].before);
        let separator = line_break(&place);
        (place, run.iter().flat_map(|it| [&*it.text, &*separator]).collect())
    };
    let runs = diagnostic.insertions.chunk_by(|left, right| left.before == right.before);
    Some(Fix { title, insertions: runs.map(insertion).collect(), replacements: Vec::new() })
}

/// Writes `meant` for the name at `slip`, all through its declaration, which has only one error for it.
fn correction(database: &Database<'_>, slip: Span, meant: &str) -> Option<Fix> {
    let declarations = &database.module(slip.file).declarations;
    let number = declarations.partition_point(|it| it.span.end <= slip.start);
    let all = occurrences(database, database.positions(slip.file).start.plus(number));
    let wrong = all.iter().find(|it| it.name.span == slip)?;
    let alike =
        all.iter().filter(|it| (it.name.symbol, it.target) == (wrong.name.symbol, wrong.target));
    let replacements = alike.map(|it| (database.locate(it.name.span), meant.into())).collect();
    Some(Fix { title: format!("Change to `{meant}`"), insertions: Vec::new(), replacements })
}

/// The line ending of the file, and the indentation of the line that `place` is on.
pub(crate) fn line_break(place: &Location) -> String {
    let text = place.source().text();
    let line = text[..place.range().start].rsplit('\n').next().unwrap_or_default();
    let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    format!("{}{indentation}", if text.contains("\r\n") { "\r\n" } else { "\n" })
}
