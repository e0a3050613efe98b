//! The formats for logs and for editors' error lists, drawn by codespan-reporting.

use std::io::{self, Write};
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::{Error, Files, Location, SimpleFile};
use codespan_reporting::term::{self, Config, DisplayStyle};
use elfin::Diagnostic;

use super::snippet::{Snippet, snippets};
use super::{severity_name, text};

pub fn write(out: &mut dyn Write, diagnostic: &Diagnostic) -> io::Result<()> {
    let drawing = draw(diagnostic, DisplayStyle::Rich)?;
    drawing.trim_end().lines().try_for_each(|line| writeln!(out, "{}", line.trim_end()))?;
    writeln!(out)
}

pub fn write_short(out: &mut dyn Write, diagnostic: &Diagnostic) -> io::Result<()> {
    out.write_all(draw(diagnostic, DisplayStyle::Short)?.as_bytes())
}

fn draw(diagnostic: &Diagnostic, display_style: DisplayStyle) -> io::Result<String> {
    let snippets = snippets(diagnostic);
    let labels = snippets.iter().enumerate().flat_map(|(file, snippet)| {
        snippet.marks.iter().map(move |mark| {
            let style = if mark.primary { LabelStyle::Primary } else { LabelStyle::Secondary };
            // A label that takes in a line's ending would be drawn on to the next line.
            let length = snippet.text[mark.range.clone()].trim_end_matches('\n').len();
            let range = mark.range.start..mark.range.start + length;
            Label::new(style, file, range).with_message(&mark.message)
        })
    });
    let code = diagnostic.code();
    let drawn = codespan::Diagnostic::error()
        .with_code(code)
        .with_message(text::message(diagnostic.message()))
        .with_labels(labels.collect())
        .with_notes(diagnostic.notes().iter().map(|note| text::note(note)).collect());
    let files = snippets.iter().map(|snippet| (snippet, SimpleFile::new("", &*snippet.text)));
    let config = Config { display_style, ..Config::default() };
    let drawing = term::emit_into_string(&config, &Snippets(files.collect()), &drawn)
        .map_err(io::Error::other)?;
    // The library has a fixed set of severities, without ours for what is unverified.
    let severity = severity_name(diagnostic.severity());
    Ok(drawing.replacen(&format!("error[{code}]"), &format!("{severity}[{code}]"), 1))
}

/// Each snippet as a file, with the line numbers and the position of the real one.
struct Snippets<'a>(Vec<(&'a Snippet, SimpleFile<&'a str, &'a str>)>);

impl<'a> Files<'a> for Snippets<'_> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].0.path)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].0.text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        self.0[file].1.line_index((), offset)
    }

    fn line_range(&'a self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        self.0[file].1.line_range((), index)
    }

    fn line_number(&'a self, file: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[file].0.first_line + index)
    }

    fn location(&'a self, file: usize, _offset: usize) -> Result<Location, Error> {
        let position = self.0[file].0.position;
        Ok(Location { line_number: position.line, column_number: position.column })
    }
}
