//! Workflow commands, which GitHub Actions shows as annotations.
//!
//! A command ends with its line, and a property at `,` or `:`. Users' text appears only inside a
//! command and with those escaped, so it can neither end one nor start another.

use std::io::{self, Write};

use elfin::{Diagnostic, Location, Severity};

use super::{fails, text};

pub fn write(out: &mut dyn Write, diagnostic: &Diagnostic) -> io::Result<()> {
    let level = match diagnostic.severity() {
        severity if fails(severity) => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    let primary = diagnostic.labels().first().map(|label| label.location());
    command(out, level, diagnostic.code(), primary, &full_text(diagnostic))
}

pub fn write_notice(out: &mut dyn Write, title: &str, at: &Location, note: &str) -> io::Result<()> {
    command(out, "notice", title, Some(at), &text::note(note))
}

/// All that a diagnostic says, for a reader who sees only its primary place.
pub fn full_text(diagnostic: &Diagnostic) -> String {
    let mut lines = vec![text::message(diagnostic.message())];
    for (index, label) in diagnostic.labels().iter().enumerate() {
        if index > 0 {
            lines.push(text::message(&format!("{}: {}", label.location(), label.message())));
        } else if !label.message().is_empty() {
            lines.push(text::message(label.message()));
        }
    }
    lines.extend(diagnostic.notes().iter().map(|note| text::note(note)));
    lines.join("\n")
}

fn command(
    out: &mut dyn Write,
    level: &str,
    title: &str,
    location: Option<&Location>,
    message: &str,
) -> io::Result<()> {
    write!(out, "::{level} ")?;
    if let Some(location) = location {
        let (start, end) = (location.start(), location.end());
        let file = property(&location.source().path().to_string_lossy());
        write!(out, "file={file},line={},endLine={},", start.line, end.line)?;
        // GitHub takes columns only for an annotation on one line.
        if start.line == end.line {
            write!(out, "col={},endColumn={},", start.column, end.column)?;
        }
    }
    writeln!(out, "title={}::{}", property(title), data(message))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&text::printable(text)).replace(':', "%3A").replace(',', "%2C")
}
