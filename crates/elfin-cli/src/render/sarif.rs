//! A SARIF 2.1.0 log, for code scanning services.
//!
//! GitHub asks for more than the standard does. It refuses a whole log if one result has no
//! location, wants three descriptions of each rule, and shows nothing in a file that a path reaches
//! through a symbolic link.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use elfin::{Diagnostic, Location, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::github::full_text;
use super::{fails, json, proof, severity_name, text, theorem, timings};
use crate::exit::Exit;
use crate::manual;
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
        Item::Diagnostic(diagnostic) => Some(result(diagnostic, outcome)),
        Item::Answer(answer) => Some(remark("answer", answer.location(), answer.text())),
        Item::Theorem(it) => Some(remark("theorem", it.location(), &theorem::text(it))),
        Item::Proof(it) => Some(remark("proof", &it.claim, &proof::text(it))),
        Item::Constant(_) | Item::Problem(_) => None,
    });
    let assumed = outcome.assumptions().map(|it| remark("assumption", it.location(), it.text()));
    let results: Vec<_> = found.chain(assumed).collect();
    let codes: BTreeSet<_> = results.iter().filter_map(|found| found["ruleId"].as_str()).collect();
    let rules: Value = codes.into_iter().map(rule).collect();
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

/// A rule is described by the first sentence, the first paragraph and the whole of its section.
fn rule(code: &str) -> Value {
    let help = manual::section(code).unwrap_or_else(|| match code {
        "answer" => "An answer to a query. It is shown because of `--answers`.".into(),
        "theorem" => "A theorem and its status. It is shown because of `--theorems`.".into(),
        "proof" => "What `elfin prove` has found for a theorem.".into(),
        "assumption" => "A claim was assumed, not verified. `--unsafe` allowed it.".into(),
        _ => code.into(),
    });
    let paragraph = without_links(help.lines().next().unwrap_or(code));
    let start = ["A warning. ", "A note. "].iter().find_map(|it| paragraph.strip_prefix(it));
    let start = start.unwrap_or(&paragraph);
    let sentence = start.find(". ").map_or(start, |end| &start[..=end]);
    json!({
        "id": code,
        "shortDescription": message(sentence),
        "fullDescription": message(&paragraph),
        "help": message(&without_links(&help)),
    })
}

/// The prose of the book with each `[words](page.md)` as its words. Examples are indented.
fn without_links(text: &str) -> String {
    let unlink = |line: &str| {
        let mut line = line.to_owned();
        while let Some((before, after)) = line.split_once("](").filter(|_| !line.starts_with(' '))
            && let Some(((head, words), (_, tail))) =
                before.rsplit_once('[').zip(after.split_once(')'))
        {
            line = [head, words, tail].concat();
        }
        line
    };
    text.lines().map(unlink).collect::<Vec<_>>().join("\n")
}

fn result(diagnostic: &Diagnostic, outcome: &Outcome) -> Value {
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
    // What is about a whole file, a folder or the run is put at the start of one.
    let primary = places.next().unwrap_or_else(|| {
        let path = diagnostic.path().or_else(|| outcome.first_file());
        region(path.unwrap_or(Path::new(".")), (1, 1), (1, 1))
    });
    json!({
        "ruleId": diagnostic.code(),
        "level": level,
        "message": message(&full_text(diagnostic)),
        "locations": [primary],
        "relatedLocations": places.collect::<Value>(),
        "properties": { "severity": severity_name(diagnostic.severity()) },
    })
}

fn remark(rule: &str, at: &Location, note: &str) -> Value {
    json!({
        "ruleId": rule,
        "level": "note",
        "message": message(&text::note(note)),
        "locations": [place(at)],
    })
}

/// In a message `[x](y)` is a link, and a brace that is not doubled belongs to a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "] (").replace('{', "{{").replace('}', "}}") })
}

fn place(location: &Location) -> Value {
    let (start, end) = (location.start(), location.end());
    region(location.source().path(), (start.line, start.column), (end.line, end.column))
}

/// Each end is a line and a column.
fn region(path: &Path, start: (usize, usize), end: (usize, usize)) -> Value {
    json!({
        "physicalLocation": {
            "artifactLocation": { "uri": uri(&resolved(path)) },
            "region": {
                "startLine": start.0,
                "startColumn": start.1,
                "endLine": end.0,
                "endColumn": end.1,
            },
        },
    })
}

/// The path through no link: from the working directory if it is below that, and else absolute.
/// Only a part of it need exist.
fn resolved(path: &Path) -> PathBuf {
    let whole = Path::new(".").join(path);
    let real = whole.ancestors().find_map(|part| {
        let mut real = part.canonicalize().ok()?;
        real.extend(whole.strip_prefix(part).ok()?);
        Some(real)
    });
    let (Some(real), Ok(here)) = (real, Path::new(".").canonicalize()) else { return path.into() };
    match real.strip_prefix(here) {
        Ok(below) if below.as_os_str().is_empty() => ".".into(),
        Ok(below) => below.into(),
        Err(_) => real,
    }
}

fn uri(path: &Path) -> String {
    let slash = |&byte: &u8| if char::from(byte) == MAIN_SEPARATOR { b'/' } else { byte };
    let bytes = path.as_os_str().as_encoded_bytes();
    // Windows marks a resolved path so.
    let bytes: Vec<_> = bytes.strip_prefix(br"\\?\").unwrap_or(bytes).iter().map(slash).collect();
    let encoded = percent_encode(&bytes, RESERVED).to_string();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
