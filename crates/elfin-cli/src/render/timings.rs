//! What `--timings` shows.

use std::io::{self, Write};
use std::time::Duration;

use elfin::{Phase, Report, SlowDeclaration};
use serde_json::{Value, json};

use super::json::located;
use super::text;
use crate::outcome::Outcome;

/// Writes a table for each development.
pub fn write(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    for report in outcome.reports() {
        let timings = report.timings();
        writeln!(out, "Phases:")?;
        for phase in timings.phases() {
            let kind = if phase.is_parallel() { "parallel" } else { "sequential" };
            writeln!(out, "{}  {kind:10}  {}", cell(phase.duration()), phase.name())?;
        }
        let share = timings.sequential_share() * 100.0;
        writeln!(out, "{}  in all, sequential share {share:.1}%", cell(timings.total()))?;
        if !timings.slowest().is_empty() {
            writeln!(out, "Slowest:")?;
        }
        for slow in timings.slowest() {
            let place = text::message(&format!("{}  {}", slow.location(), slow.name()));
            writeln!(out, "{}  {place}", cell(slow.duration()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn cell(duration: Duration) -> String {
    format!("{:10.2} ms", duration.as_secs_f64() * 1000.0)
}

pub fn json(report: &Report) -> Value {
    let timings = report.timings();
    let phase = |phase: &Phase| {
        let seconds = phase.duration().as_secs_f64();
        json!({ "name": phase.name(), "parallel": phase.is_parallel(), "seconds": seconds })
    };
    let slow = |slow: &SlowDeclaration| {
        let seconds = slow.duration().as_secs_f64();
        located(json!({ "name": slow.name(), "seconds": seconds }), slow.location())
    };
    json!({
        "type": "timings",
        "seconds": timings.total().as_secs_f64(),
        "sequential_share": timings.sequential_share(),
        "phases": timings.phases().iter().map(phase).collect::<Value>(),
        "slowest": timings.slowest().iter().map(slow).collect::<Value>(),
    })
}
