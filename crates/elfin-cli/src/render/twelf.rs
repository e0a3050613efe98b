//! Twelf's form of an error, `file:3.5-3.8 Error:`, which its editor modes parse.

use std::io::{self, Write};

use elfin::{Diagnostic, Location, QuestionError, Severity};

use super::{fails, text};

pub fn write(out: &mut dyn Write, diagnostic: &Diagnostic) -> io::Result<()> {
    let kind = match diagnostic.severity() {
        severity if fails(severity) => "Error",
        Severity::Warning => "Warning",
        _ => "Note",
    };
    if let Some(primary) = diagnostic.labels().first() {
        write!(out, "{} ", region(primary.location()))?;
    }
    writeln!(out, "{kind}: \n{} [{}]", text::message(diagnostic.message()), diagnostic.code())?;
    for (index, label) in diagnostic.labels().iter().enumerate() {
        let message = text::message(label.message());
        if index > 0 {
            writeln!(out, "  {} {message}", region(label.location()))?;
        } else if !message.is_empty() {
            writeln!(out, "  {message}")?;
        }
    }
    let notes = diagnostic.notes().iter().map(|note| text::note(note).replace('\n', "\n  "));
    notes.into_iter().try_for_each(|note| writeln!(out, "  {note}"))
}

fn region(location: &Location) -> String {
    let (path, start, end) = (location.source().path(), location.start(), location.end());
    let path = path.to_string_lossy();
    let name = if path == QuestionError::SOURCE { "stdIn".into() } else { text::printable(&path) };
    format!("{name}:{}.{}-{}.{}", start.line, start.column, end.line, end.column)
}
