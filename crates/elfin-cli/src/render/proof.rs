//! What the prover has made of a theorem.
//!
//! Under its headline, all that is said of a theorem is LF with comments, so it can be pasted whole.

use std::io::{self, Write};

use anstyle::AnsiColor;
use elfin::Location;
use elfin_host::{Attempt, Change, ProofStatus, ProvedFamily};
use serde_json::{Value, json};

use super::human::emphasis;
use super::text::{message, printable};
use super::{Format, github, json, without_commands};

/// Writes one attempt, in any format but SARIF.
pub fn write(
    out: &mut dyn Write,
    attempt: &Attempt,
    format: Format,
    colour: bool,
) -> io::Result<()> {
    let (status, hue) = status(attempt);
    match format {
        Format::Json => {
            attempt.families.iter().try_for_each(|it| json::write(out, &object(attempt, it)))
        }
        Format::Github => github::write_notice(out, "proof", &attempt.claim, &text(attempt)),
        _ => without_commands(out, |out| {
            let (place, style) = (attempt.claim.to_string(), emphasis(colour, Some(hue)));
            let (place, names) = (printable(&place), names(attempt));
            writeln!(out, "{place}: {style}{status}{style:#} {}", printable(&names))?;
            for line in details(attempt).iter().flat_map(|it| it.split('\n')) {
                writeln!(out, "{}", Vec::from_iter(line.split('\t').map(printable)).join("\t"))?;
            }
            writeln!(out)
        }),
    }
}

/// All that is said of an attempt, but for its place.
pub fn text(attempt: &Attempt) -> String {
    format!("{} {}\n{}", status(attempt).0, names(attempt), details(attempt).join("\n"))
}

fn status(attempt: &Attempt) -> (&'static str, AnsiColor) {
    match attempt.status {
        ProofStatus::Proved => ("proved", AnsiColor::Green),
        ProofStatus::Refuted(_) => ("refuted", AnsiColor::Red),
        ProofStatus::Open => ("open", AnsiColor::Magenta),
    }
}

fn names(attempt: &Attempt) -> String {
    Vec::from_iter(attempt.families.iter().map(|it| format!("`{}`", it.name))).join(", ")
}

fn details(attempt: &Attempt) -> Vec<String> {
    if let ProofStatus::Refuted(call) = &attempt.status {
        let meaning = "% No outputs exist for these inputs, so the statement is false, or a rule \
                       that it rests on has a slip:";
        return vec![meaning.into(), call.clone()];
    }
    let mut lines = Vec::new();
    if let Some(harm) = harm(attempt) {
        lines.push(format!("% This text is not used, since it brings an error:\n% {harm}"));
    }
    for change in &attempt.changes {
        lines.extend(
            attempt.harm.is_none().then(|| message(&format!("% {}:", whereabouts(change)))),
        );
        lines.push(change.text.clone());
    }
    let unfinished: Vec<_> = attempt.families.iter().flat_map(|it| it.unfinished.clone()).collect();
    let when = if attempt.ran_out_of_time { " in the time that `--seconds` allows" } else { "" };
    if let Some(reservation) = attempt.reservation {
        lines.push(format!("% {}", reservation.sentence()));
    } else if !unfinished.is_empty() {
        lines.push(format!("% No proof was found{when} for:"));
        lines.extend(unfinished);
    } else if attempt.status == ProofStatus::Open
        && attempt.harm.is_none()
        && attempt.assumptions.is_empty()
    {
        lines.push(match attempt.changes.is_empty() {
            true => format!("% No proof was found{when}."),
            false => "% With that, the theorem still does not pass.".into(),
        });
    }
    for (block, text) in &attempt.assumptions {
        lines.push(message(&format!(
            "% For the case of its parameter, add to the end of the block `{block}`:"
        )));
        lines.push(format!("{{_:{text}}}"));
    }
    let causes = attempt.rests_on.iter();
    lines.extend(causes.map(|it| message(&format!("% It rests on {it}, which does not pass."))));
    lines
}

/// The error that the text of an attempt would bring, on one line.
fn harm(attempt: &Attempt) -> Option<String> {
    let error = attempt.harm.as_ref()?;
    let place = error.labels().first().map(|it| format!("{}: ", it.location()));
    Some(message(&format!("{}{}", place.unwrap_or_default(), error.message())))
}

/// Where a change has been made, or else where to make it.
fn whereabouts(Change { place, is_replacement, .. }: &Change) -> String {
    let (path, start, end) = (place.source().path().display(), place.start(), place.end());
    let lines = match end.line == start.line {
        true => format!("line {} of {path}", start.line),
        false => format!("lines {} to {} of {path}", start.line, end.line),
    };
    match (is_replacement, place.range().is_empty()) {
        (true, _) => format!("The clause at {lines}, completed"),
        (false, false) => format!("Added at {lines}"),
        (false, true) if ends_line(place) => format!("To add after {lines}"),
        (false, true) => format!("To add at column {} of {lines}", start.column),
    }
}

fn ends_line(place: &Location) -> bool {
    let rest = &place.source().text()[place.range().end..];
    rest.lines().next().is_none_or(|it| it.trim().is_empty())
}

fn object(attempt: &Attempt, family: &ProvedFamily) -> Value {
    let counterexample = match &attempt.status {
        ProofStatus::Refuted(call) => Some(call),
        _ => None,
    };
    let assumption = |(block, text): &(String, String)| json!({"block": block, "type": text});
    let fields = json!({
        "type": "proof",
        "name": family.name,
        "status": status(attempt).0,
        "clauses": family.clauses,
        "counterexample": counterexample,
        "unfinished": family.unfinished,
        "assumptions": attempt.assumptions.iter().map(assumption).collect::<Value>(),
        "withheld": harm(attempt),
    });
    json::located(fields, &attempt.claim)
}
