//! One JSON object a line, each with a `type`.

use std::io::{self, Write};

use elfin::{Constant, Diagnostic, Excerpt, Goal, Hypothesis, Label, Location, Severity, Status};
use serde_json::{Value, json};

use super::severity_name;
use super::text::is_active;
use crate::outcome::Outcome;

/// Writes a value on one line. Beyond what JSON demands, it escapes every character that could
/// act on a terminal or be taken for the end of a line, and the `##[` of a CI runner's commands.
pub fn write(out: &mut dyn Write, value: &Value) -> io::Result<()> {
    let text = value.to_string().replace("##[", r"#\u0023[");
    let mut written = 0;
    for (offset, active) in text.char_indices().filter(|&(_, found)| is_active(found)) {
        write!(out, "{}\\u{:04x}", &text[written..offset], u32::from(active))?;
        written = offset + active.len_utf8();
    }
    writeln!(out, "{}", &text[written..])
}

pub fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let label = |label: &Label| {
        let mut object = located(json!({}), label.location());
        object["message"] = label.message().into();
        object
    };
    let mut object = json!({
        "type": "diagnostic",
        "severity": severity_name(diagnostic.severity()),
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "labels": diagnostic.labels().iter().map(label).collect::<Value>(),
        "notes": diagnostic.notes(),
    });
    if matches!(diagnostic.code(), "not-ground" | "missing-case") || !diagnostic.goals().is_empty()
    {
        object["goals"] = diagnostic.goals().iter().map(goal).collect();
    }
    object
}

fn goal(goal: &Goal) -> Value {
    let hypothesis = |it: &Hypothesis| json!({ "name": it.name(), "type": it.classifier() });
    let context: Value = goal.context().iter().map(hypothesis).collect();
    let mut object = json!({ "type": goal.classifier(), "context": context });
    if let Some(case) = goal.case() {
        object["case"] = case.into();
    }
    goal.location().into_iter().fold(object, located)
}

pub fn constant(constant: &Constant) -> Value {
    json!({
        "type": "constant",
        "name": constant.name(),
        "implicit": constant.implicit(),
        "classifier": constant.classifier(),
        "definition": constant.definition(),
    })
}

pub fn excerpt(kind: &str, excerpt: &Excerpt) -> Value {
    located(json!({ "type": kind, "text": excerpt.text() }), excerpt.location())
}

pub fn summary(outcome: &Outcome) -> Value {
    json!({
        "type": "summary",
        "errors": outcome.count(Severity::Error),
        "warnings": outcome.count(Severity::Warning),
        "constants": outcome.constants(),
        "theorems": outcome.theorems().count(),
        "certified": outcome.theorems().filter(|it| it.status() == Status::Certified).count(),
        "unverified": outcome.count(Severity::Unverified),
        "assumptions": outcome.assumptions().map(|found| excerpt("assumption", found)).collect::<Value>(),
    })
}

/// Adds the fields of a location to an object.
pub fn located(mut object: Value, location: &Location) -> Value {
    let (start, end) = (location.start(), location.end());
    object["file"] = location.source().path().to_string_lossy().into();
    object["line"] = start.line.into();
    object["column"] = start.column.into();
    object["end_line"] = end.line.into();
    object["end_column"] = end.column.into();
    object
}
