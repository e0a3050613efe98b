//! The format for terminals, drawn by ariadne.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use elfin::{Diagnostic, Severity};

use super::snippet::{Snippet, snippets};
use super::{severity_name, text};

/// ariadne follows a file's name with a line and a column, which are wrong for a clipped line. So
/// the name has the right ones, and then this character, from which on the wrong ones are cut out.
const CUT: char = '\0';

pub fn write(out: &mut dyn Write, diagnostic: &Diagnostic, colour: bool) -> io::Result<()> {
    let (ansi, accent) = match diagnostic.severity() {
        Severity::Error => (AnsiColor::Red, Color::Red),
        Severity::Unverified => (AnsiColor::Magenta, Color::Magenta),
        Severity::Warning => (AnsiColor::Yellow, Color::Yellow),
        _ => (AnsiColor::Cyan, Color::Cyan),
    };
    let (kind, bold) = (emphasis(colour, Some(ansi)), emphasis(colour, None));
    let (severity, code) = (severity_name(diagnostic.severity()), diagnostic.code());
    let message = text::message(diagnostic.message());
    writeln!(out, "{kind}{severity}[{code}]{kind:#}{bold}: {message}{bold:#}")?;
    let notes = diagnostic.notes().iter().map(|note| text::note(note));
    if diagnostic.labels().is_empty() {
        for note in notes {
            writeln!(out, "   Note: {}", note.replace('\n', "\n         "))?;
        }
    } else {
        let config = Config::default().with_color(colour).with_index_type(IndexType::Byte);
        let drawing = draw(&snippets(diagnostic), notes, config, accent)?;
        // The first line is ariadne's own headline.
        drawing
            .lines()
            .skip(1)
            .try_for_each(|line| writeln!(out, "{}", corrected(line).trim_end()))?;
    }
    writeln!(out)
}

/// Bold text, in a hue if one is given. Without `colour` it writes nothing.
pub fn emphasis(colour: bool, hue: Option<AnsiColor>) -> Style {
    if colour { Style::new().bold().fg_color(hue.map(Into::into)) } else { Style::new() }
}

fn draw(
    snippets: &[Snippet],
    notes: impl Iterator<Item = String>,
    config: Config,
    accent: Color,
) -> io::Result<String> {
    let mut sources = Vec::new();
    let mut labels = Vec::new();
    for Snippet { path, position, first_line, text, marks } in snippets {
        let name = format!("{path}:{}:{}{CUT}", position.line, position.column);
        // ariadne numbers lines from the start of the text that it is given.
        let padding = first_line - 1;
        let mut marks: Vec<_> = marks.iter().collect();
        // Labels that are out of order would have their lines drawn twice.
        marks.sort_by_key(|mark| mark.range.end);
        labels.extend(marks.into_iter().map(|mark| {
            Label::new((name.clone(), padding + mark.range.start..padding + mark.range.end))
                .with_message(if mark.message.is_empty() { "here" } else { &mark.message })
                .with_color(if mark.primary { accent } else { Color::Blue })
        }));
        sources.push((name, "\n".repeat(padding) + text));
    }
    let mut report = Report::build(ReportKind::Error, (sources[0].0.clone(), 0..0))
        .with_config(config)
        .with_labels(labels);
    report.with_notes(notes);
    let mut drawing = Vec::new();
    report.finish().write(ariadne::sources(sources), &mut drawing)?;
    String::from_utf8(drawing).map_err(io::Error::other)
}

fn corrected(line: &str) -> String {
    let (before, after) = line.split_once(CUT).unwrap_or((line, ""));
    format!("{before}{}", after.trim_start_matches(|found: char| found != ' '))
}
