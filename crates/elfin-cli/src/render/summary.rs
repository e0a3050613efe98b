//! The last lines of the formats that people read.

use std::io::{self, Write};

use anstyle::AnsiColor;
use elfin::Severity;

use super::human::emphasis;
use super::text::counted;
use super::{Format, Renderer, github, text, theorem};
use crate::exit::Exit;
use crate::outcome::Outcome;

/// Lists what was assumed, counts the diagnostics that were `withheld`, and gives the verdict.
pub fn write(
    out: &mut dyn Write,
    outcome: &Outcome,
    renderer: &Renderer,
    withheld: usize,
) -> io::Result<()> {
    for assumption in outcome.assumptions() {
        if renderer.format == Format::Github {
            github::write_notice(out, "assumption", assumption.location(), assumption.text())?;
        } else {
            let line = format!("{}: assumed: {}", assumption.location(), assumption.text());
            writeln!(out, "{}", text::message(&line))?;
        }
    }
    if withheld > 0 {
        write_withheld(out, withheld)?;
    }
    let (verdict, hue) = match outcome.exit() {
        Exit::Success => ("ok", AnsiColor::Green),
        Exit::Incomplete => ("incomplete", AnsiColor::Magenta),
        Exit::Errors | Exit::Usage => ("failed", AnsiColor::Red),
    };
    let style = emphasis(renderer.colour, Some(hue));
    let scope = if renderer.types_only { " (types only)" } else { "" };
    writeln!(out, "{style}{verdict}{style:#}: {}{scope}", counts(outcome))
}

pub fn write_withheld(out: &mut dyn Write, withheld: usize) -> io::Result<()> {
    writeln!(out, "{withheld} more not shown; `--max-errors 0` shows all")
}

fn counts(outcome: &Outcome) -> String {
    let findings = [
        (outcome.count(Severity::Error), "error"),
        (outcome.count(Severity::Unverified), "unverified item"),
        (outcome.count(Severity::Warning), "warning"),
        (outcome.assumptions().count(), "assumption"),
    ];
    let found = findings.into_iter().filter(|&(count, _)| count > 0);
    let mut counts: Vec<_> = found.map(|(count, noun)| counted(count, noun)).collect();
    if outcome.files() > 0 {
        let constants = counted(outcome.constants(), "constant");
        counts.push(format!("{constants} in {}", counted(outcome.files(), "file")));
    }
    counts.extend(theorem::tally(outcome.theorems()));
    counts.join(", ")
}
