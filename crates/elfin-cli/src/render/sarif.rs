//! A SARIF 2.1.0 log, for code scanning services.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use elfin::{Diagnostic, Excerpt, Location, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::github::full_text;
use super::{fails, json, severity_name, text, timings};
use crate::exit::Exit;
use crate::outcome::{Item, Outcome};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// What a URI cannot hold as it is in a path.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn write<'a>(
    out: &mut dyn Write,
    items: impl Iterator<Item = Item<'a>>,
    outcome: &Outcome,
    with_timings: bool,
) -> io::Result<()> {
    let found = items.filter_map(|item| match item {
        Item::Diagnostic(diagnostic) => Some(result(diagnostic)),
        Item::Answer(answer) => Some(remark("answer", answer)),
        Item::Constant(_) | Item::Problem(_) => None,
    });
    let assumed = outcome.assumptions().map(|assumption| remark("assumption", assumption));
    let results: Vec<_> = found.chain(assumed).collect();
    let codes: BTreeSet<_> = results.iter().filter_map(|found| found["ruleId"].as_str()).collect();
    let rules: Value = codes.into_iter().map(|code| json!({ "id": code })).collect();
    let exit = outcome.exit();
    let mut run = json!({
        "tool": { "driver": { "name": "elfin", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "invocations": [{ "executionSuccessful": exit != Exit::Usage, "exitCode": exit as u8 }],
        "columnKind": "unicodeCodePoints",
    });
    run["results"] = results.into();
    if with_timings {
        run["properties"]["timings"] = outcome.reports().map(timings::json).collect();
    }
    let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
    log["runs"] = vec![run].into();
    json::write(out, &log)
}

fn result(diagnostic: &Diagnostic) -> Value {
    let level = match diagnostic.severity() {
        severity if fails(severity) => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    let mut places = diagnostic.labels().iter().enumerate().map(|(index, label)| {
        let mut place = place(label.location());
        place["id"] = index.into();
        if !label.message().is_empty() {
            place["message"] = message(&text::message(label.message()));
        }
        place
    });
    json!({
        "ruleId": diagnostic.code(),
        "level": level,
        "message": message(&full_text(diagnostic)),
        "locations": places.by_ref().take(1).collect::<Value>(),
        "relatedLocations": places.collect::<Value>(),
        "properties": { "severity": severity_name(diagnostic.severity()) },
    })
}

fn remark(rule: &str, excerpt: &Excerpt) -> Value {
    json!({
        "ruleId": rule,
        "level": "note",
        "message": message(&text::note(excerpt.text())),
        "locations": [place(excerpt.location())],
    })
}

/// In a message `[x](y)` is a link and `{0}` a placeholder. Both can be LF too.
fn message(text: &str) -> Value {
    let mut escaped = text.replace("](", "] (");
    if text.split('{').skip(1).any(|after| after.starts_with(|next: char| next.is_ascii_digit())) {
        escaped = escaped.replace('{', "{{").replace('}', "}}");
    }
    json!({ "text": escaped })
}

fn place(location: &Location) -> Value {
    let (start, end) = (location.start(), location.end());
    json!({
        "physicalLocation": {
            "artifactLocation": { "uri": uri(location.source().path()) },
            "region": {
                "startLine": start.line,
                "startColumn": start.column,
                "endLine": end.line,
                "endColumn": end.column,
            },
        },
    })
}

fn uri(path: &Path) -> String {
    let slash = |&byte: &u8| if char::from(byte) == MAIN_SEPARATOR { b'/' } else { byte };
    let bytes: Vec<_> = path.as_os_str().as_encoded_bytes().iter().map(slash).collect();
    let encoded = percent_encode(&bytes, RESERVED).to_string();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
