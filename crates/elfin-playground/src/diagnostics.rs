//! Diagnostics in JSON, with their goals and their fixes.

use elfin_ide::{Fix, Location};
use elfin_syntax::{Diagnostic, Goal, Hypothesis, Label, Severity};
use serde_json::{Value, json};

use crate::places::Places;

pub fn diagnostic(places: &Places<'_>, it: &Diagnostic, remedy: Option<Fix>) -> Value {
    let severity = match it.severity {
        Severity::Error => "error",
        Severity::Unverified => "unverified",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let label = |it: &Label| places.span(it.span, json!({"message": it.message}));
    json!({
        "severity": severity,
        "code": it.code,
        "message": it.message,
        "labels": it.labels.iter().map(label).collect::<Value>(),
        "notes": it.notes,
        "goals": it.goals.iter().map(|it| goal(places, it)).collect::<Value>(),
        "fix": remedy.map(|it| fix(places, it)),
    })
}

fn goal(places: &Places<'_>, it: &Goal) -> Value {
    let hypothesis = |it: &Hypothesis| json!({"name": it.name, "type": it.classifier});
    json!({
        "type": it.classifier,
        "context": it.context.iter().map(hypothesis).collect::<Value>(),
        "case": it.case,
        "place": it.span.map(|span| places.span(span, json!({}))),
    })
}

fn fix(places: &Places<'_>, Fix { title, insertions, replacements }: Fix) -> Value {
    let insert = |(at, text): &(Location, String)| {
        places.edit(places.file_of(at), at.range().start..at.range().start, text)
    };
    let replace = |(at, text): &(Location, String)| places.location(at, json!({"text": text}));
    let edits: Value =
        insertions.iter().map(insert).chain(replacements.iter().map(replace)).collect();
    json!({"title": title, "edits": edits})
}
