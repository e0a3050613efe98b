//! From an outcome to text, in each format.
//!
//! Diagnostics quote the input as it is. Every format therefore passes users' text through
//! `printable` or through JSON's escapes, so that it cannot drive a terminal or a CI runner.

mod github;
mod human;
pub mod json;
mod plain;
pub mod problem;
mod proof;
mod sarif;
mod snippet;
mod summary;
mod text;
mod theorem;
mod timings;
mod twelf;

use std::env;
use std::io::{self, Write};

use clap::{Args, ValueEnum};
use elfin::{Diagnostic, Excerpt, Severity};
use elfin_host::Attempt;

use self::text::without_commands;
pub use self::text::{printable, printable_lines};
use crate::outcome::{Item, Outcome};
use crate::stream::Stream;

/// How many diagnostics of each severity a reader is shown, unless a flag says otherwise.
const SHOWN: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Source excerpts with arrows, in colour
    Human,
    /// Source excerpts, for logs
    Plain,
    /// One line for each diagnostic
    Short,
    /// One JSON object a line
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A SARIF 2.1.0 log
    Sarif,
    /// The locations of Twelf, for `elfin server`
    #[value(skip)]
    Twelf,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Colour {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    /// Even in a pipe or a log
    Always,
    /// Not at all
    Never,
}

/// The flags that shape any format.
#[derive(Args, Debug, Default)]
pub struct RenderFlags {
    /// When the human format uses colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Colour,

    /// Show at most N diagnostics of each severity and count the rest; 0 shows all
    /// [default: 100, but all in json and sarif]
    #[arg(long, value_name = "N")]
    max_errors: Option<usize>,
}

impl RenderFlags {
    /// A renderer for `format`, or for the format that suits `stream`.
    pub fn renderer(&self, format: Option<Format>, stream: Stream) -> Renderer {
        let format =
            format.unwrap_or(if stream.is_terminal() { Format::Human } else { Format::Plain });
        let colour = match self.color {
            Colour::Auto => {
                stream.is_screen() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            Colour::Always => true,
            Colour::Never => false,
        };
        let shown = match (self.max_errors, format) {
            (Some(0), _) | (None, Format::Json | Format::Sarif) => usize::MAX,
            (Some(shown), _) => shown,
            (None, _) => SHOWN,
        };
        let colour = colour && format == Format::Human;
        Renderer { format, colour, shown, timings: false, types_only: false, theorems: false }
    }
}

/// Writes diagnostics, or whole outcomes, in one format.
pub struct Renderer {
    format: Format,
    colour: bool,
    shown: usize,
    /// Whether to say where the time went.
    pub timings: bool,
    /// Whether the summary must say that only types were checked.
    pub types_only: bool,
    /// Whether to list the theorems.
    pub theorems: bool,
}

impl Renderer {
    /// Writes all that was found, then a summary.
    pub fn write(&self, out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
        self.write_after(out, &[], outcome)
    }

    /// The same, after what came of the prover's `attempts`.
    pub fn write_after(
        &self,
        out: &mut dyn Write,
        attempts: &[Attempt],
        outcome: &Outcome,
    ) -> io::Result<()> {
        let mut quota = Quota { each: self.shown, seen: Vec::new() };
        let items = outcome.items(self.theorems).filter(|item| match item {
            Item::Diagnostic(diagnostic) => quota.admits(diagnostic.severity()),
            _ => true,
        });
        let items = attempts.iter().map(Item::Proof).chain(items);
        if self.format == Format::Sarif {
            return sarif::write(out, items, outcome, self.timings);
        }
        for item in items {
            match (item, self.format) {
                (Item::Diagnostic(diagnostic), _) => self.diagnostic(out, diagnostic)?,
                (Item::Answer(answer), _) => self.answer(out, answer)?,
                (Item::Theorem(found), format) => theorem::write(out, found, format)?,
                (Item::Proof(found), format) => proof::write(out, found, format, self.colour)?,
                (Item::Constant(found), Format::Json) => json::write(out, &json::constant(found))?,
                (Item::Constant(_) | Item::Problem(_), _) => {}
            }
        }
        if self.format == Format::Json {
            if self.timings {
                outcome
                    .reports()
                    .try_for_each(|report| json::write(out, &timings::json(report)))?;
            }
            return json::write(out, &json::summary(outcome));
        }
        if self.timings {
            without_commands(out, |out| timings::write(out, outcome))?;
        }
        let summary = |out: &mut dyn Write| summary::write(out, outcome, self, quota.withheld());
        if self.format == Format::Github { summary(out) } else { without_commands(out, summary) }
    }

    /// Lets `write` add some lines for people, unless the format is JSON or SARIF.
    pub fn remark(
        &self,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match self.format {
            Format::Json | Format::Sarif => Ok(()),
            _ => without_commands(out, write),
        }
    }

    /// Writes one diagnostic. SARIF has no form for one alone, and gets the JSON line.
    pub fn diagnostic(&self, out: &mut dyn Write, diagnostic: &Diagnostic) -> io::Result<()> {
        match self.format {
            Format::Human => {
                without_commands(out, |out| human::write(out, diagnostic, self.colour))
            }
            Format::Plain => without_commands(out, |out| plain::write(out, diagnostic)),
            Format::Short => without_commands(out, |out| plain::write_short(out, diagnostic)),
            Format::Github => github::write(out, diagnostic),
            Format::Twelf => twelf::write(out, diagnostic),
            Format::Json | Format::Sarif => json::write(out, &json::diagnostic(diagnostic)),
        }
    }

    /// Writes diagnostics that are no part of an outcome, up to the quota, and with no summary.
    pub fn diagnostics(&self, out: &mut dyn Write, all: &[Diagnostic]) -> io::Result<()> {
        let mut quota = Quota { each: self.shown, seen: Vec::new() };
        let mut shown = all.iter().filter(|diagnostic| quota.admits(diagnostic.severity()));
        shown.try_for_each(|diagnostic| self.diagnostic(out, diagnostic))?;
        match quota.withheld() {
            0 => Ok(()),
            _ if matches!(self.format, Format::Json | Format::Sarif) => Ok(()),
            withheld => summary::write_withheld(out, withheld),
        }
    }

    fn answer(&self, out: &mut dyn Write, answer: &Excerpt) -> io::Result<()> {
        match self.format {
            Format::Json => json::write(out, &json::excerpt("answer", answer)),
            Format::Github => github::write_notice(out, "answer", answer.location(), answer.text()),
            _ => without_commands(out, |out| {
                writeln!(out, "{}: answer", printable(&answer.location().to_string()))?;
                answer.text().lines().try_for_each(|line| writeln!(out, "  {}", printable(line)))
            }),
        }
    }
}

/// Counts each severity apart, so that a flood of warnings cannot hide an error.
struct Quota {
    each: usize,
    seen: Vec<(Severity, usize)>,
}

impl Quota {
    fn admits(&mut self, severity: Severity) -> bool {
        match self.seen.iter_mut().find(|(kind, _)| *kind == severity) {
            Some((_, count)) => {
                *count += 1;
                *count <= self.each
            }
            None => {
                self.seen.push((severity, 1));
                true
            }
        }
    }

    fn withheld(&self) -> usize {
        self.seen.iter().map(|(_, count)| count.saturating_sub(self.each)).sum()
    }
}

/// The word for a severity, in every format that has none of its own.
fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Unverified => "unverified",
        Severity::Warning => "warning",
        _ => "note",
    }
}

/// Whether a diagnostic of this severity makes the run fail.
fn fails(severity: Severity) -> bool {
    matches!(severity, Severity::Error | Severity::Unverified)
}
