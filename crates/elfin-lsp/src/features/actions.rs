//! The code action that inserts the missing cases of a `%total` or a `%covers`.

use elfin::Location;
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};
use crate::diagnostics::Locator;
use crate::lines::Range;

pub(super) fn actions(file: &File<'_>, params: &Params) -> Reply {
    let (workspace, selection) = (file.workspace, file.selection(params));
    let kinds = params.context["only"].as_array();
    if kinds.is_some_and(|kinds| !kinds.contains(&json!("quickfix"))) {
        return Ok(json!([]));
    }
    let own = file.index.sources()[file.module.file.0 as usize].path();
    let is_selected = |place: &Location| {
        let bytes = place.range();
        place.source().path() == own && bytes.start <= selection.end && selection.start <= bytes.end
    };
    let (mut locator, mut actions) =
        (Locator::new(&workspace.documents, workspace.client.encoding), Vec::new());
    for (diagnostic, insertions) in &file.project.findings {
        if insertions.is_empty() || !diagnostic.labels().iter().any(|it| is_selected(it.location()))
        {
            continue;
        }
        let mut changes = json!({});
        for run in insertions.chunk_by(|left, right| left.0.range() == right.0.range()) {
            let (path, Range { start, .. }) = locator.locate(&run[0].0);
            let separator = line_break(&run[0].0);
            let text: String = run.iter().flat_map(|(_, text)| [text, &*separator]).collect();
            let edit = json!({"range": Range { start, end: start }, "newText": text});
            match &mut changes[workspace.documents.uri(&path)] {
                Value::Array(edits) => edits.push(edit),
                none => *none = json!([edit]),
            }
        }
        let title = match insertions.len() {
            1 => "Insert the missing case".to_owned(),
            count => format!("Insert the {count} missing cases"),
        };
        actions.push(json!({
            "title": title,
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [locator.diagnostic(diagnostic).1],
            "edit": {"changes": changes},
        }));
    }
    Ok(actions.into())
}

/// The line ending of the file, and the indentation of the line that `place` is on.
fn line_break(place: &Location) -> String {
    let text = place.source().text();
    let line = text[..place.range().start].rsplit('\n').next().unwrap_or_default();
    let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    format!("{}{indentation}", if text.contains("\r\n") { "\r\n" } else { "\n" })
}
