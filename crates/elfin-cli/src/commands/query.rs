//! `elfin query`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueHint, value_parser};
use elfin::{Answer, Diagnostic, QuestionError, Severity, Toplevel, Verdict};
use elfin_host::{Search, SearchEvent, TraceStep};
use serde_json::{Map, Value, json};

use crate::exit::Exit;
use crate::flags::ResultFlags;
use crate::inputs::Inputs;
use crate::render::{Format, Renderer, json, printable, printable_lines};
use crate::stream::Stream;
use crate::trace::TraceFlag;

const EXIT_CODES: &str = "\
Exit codes:
  0  The goal has a solution
  1  It has none, or the signature or the goal has errors
  2  Wrong usage, or a file that cannot be read
  3  A limit was reached, or the signature uses something unsupported";

/// Run a signature as a logic program, and print the answers to a goal
///
/// The signature is checked as by `check --types-only`. Answers go to standard output as they are
/// found, and diagnostics and the trace to standard error. If there is no answer, a note shows the
/// deepest goal that failed.
#[derive(Args, Debug)]
#[command(after_help = EXIT_CODES)]
pub struct Query {
    /// A source file, a .cfg, a folder with one development, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    /// A type, whose upper-case variables are to be found; `D : TYPE` shows the proof as D
    #[arg(value_hint = ValueHint::Other)]
    goal: String,

    /// Stop after N answers [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    limit: Option<u64>,

    /// Search as %querytabled does, with a table for the %tabled families
    #[arg(long)]
    tabled: bool,

    #[command(flatten)]
    trace: TraceFlag,

    #[command(flatten)]
    flags: ResultFlags,
}

impl Query {
    pub fn run(self) -> Result<Exit, Exit> {
        if self.flags.format == Some(Format::Sarif) {
            return Err(Exit::refuse("a query has no SARIF log; `--format json` is for scripts"));
        }
        let pool = self.flags.checker.pool()?;
        let (renderer, stream) = self.flags.renderer();
        let complain = |found: &[Diagnostic]| complain(&renderer, stream, found);
        let development = Inputs::load_one(&self.path, &pool)?.map_err(|error| {
            let _ = complain(error.diagnostics());
            Exit::of_unread(&error)
        })?;
        let options = self.flags.checker.options().types_only(true);
        let ended = pool.run(|| {
            elfin::interact(&development, &options, |report, toplevel| {
                let exit = complain(report.diagnostics());
                if report.verdict() != Verdict::Verified {
                    return exit;
                }
                self.search(toplevel).unwrap_or_else(|error| complain(error.diagnostics()))
            })
        });
        ended.map_err(Exit::refuse)
    }

    fn search(&self, mut toplevel: Toplevel<'_>) -> Result<Exit, QuestionError> {
        let traced = self.trace.traced(&mut toplevel)?;
        let search = Search { goal: &self.goal, is_tabled: self.tabled, traced: traced.as_ref() };
        let (mut count, mut written, mut is_complete) = (0, Ok(()), true);
        search.run(&mut toplevel, &mut |event| {
            match event {
                SearchEvent::Step(step) => written = self.write_step(&step),
                SearchEvent::Answer(answer) => {
                    written = Stream::Output.write(|out| self.write(out, &answer, count));
                    count += 1;
                    is_complete = self.limit != Some(count) || answer.is_last();
                }
            }
            let goes_on = written.is_ok() && self.limit != Some(count);
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let reasons = match count {
            0 if written.is_ok() => search.why_not(&mut toplevel),
            _ => Vec::new(),
        };
        let exit = if count == 0 { Exit::Errors } else { Exit::Success };
        Ok(exit.after(written.and_then(|()| self.write_end(count, is_complete, &reasons))))
    }

    /// Says how the search ended, with the `reasons` why it found nothing.
    fn write_end(&self, count: u64, is_complete: bool, reasons: &[Diagnostic]) -> io::Result<()> {
        if self.flags.is_json() {
            let mut end = json!({ "type": "search", "solutions": count, "complete": is_complete });
            if let Some(reason) = reasons.first() {
                end["failure"] = json::diagnostic(reason);
            }
            return Stream::Output.write(|out| json::write(out, &end));
        }
        if count == 0 {
            Stream::Output.write(|out| writeln!(out, "no"))?;
            let (renderer, stream) = self.flags.renderer();
            // The answer has been given, whether or not anyone reads the reasons.
            let _ = stream.write(|out| renderer.diagnostics(out, reasons));
        }
        Ok(())
    }

    fn write_step(&self, step: &TraceStep) -> io::Result<()> {
        if !self.flags.is_json() {
            return Stream::Error.write(|out| writeln!(out, "{}", printable(&step.to_string())));
        }
        let TraceStep { event, goal, depth, rule, text } = step;
        let record = json!({
            "type": "trace", "event": event.name(), "goal": goal, "depth": depth,
            "rule": rule, "text": text,
        });
        Stream::Output.write(|out| json::write(out, &record))
    }

    /// Writes an answer, after `earlier` others.
    fn write(&self, out: &mut dyn Write, answer: &Answer, earlier: u64) -> io::Result<()> {
        if !self.flags.is_json() {
            let gap = if earlier == 0 { "" } else { "\n" };
            return writeln!(out, "{gap}{}", printable_lines(&answer.to_string()));
        }
        let binding = |(name, value): (&str, &str)| (name.to_owned(), Value::from(value));
        let bindings: Map<_, _> = answer.bindings().map(binding).collect();
        let constraints = answer.constraints();
        json::write(
            out,
            &json!({ "type": "solution", "bindings": bindings, "constraints": constraints }),
        )
    }
}

/// Shows diagnostics that stop a question from being answered, and returns the code for them.
pub(super) fn complain(renderer: &Renderer, stream: Stream, found: &[Diagnostic]) -> Exit {
    let is_wrong = found.iter().any(|it| it.severity() == Severity::Error);
    let exit = if is_wrong { Exit::Errors } else { Exit::Incomplete };
    exit.after(stream.write(|out| renderer.diagnostics(out, found)))
}
