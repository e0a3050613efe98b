//! `elfin query`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueHint, value_parser};
use elfin::{Answer, Diagnostic, QuestionError, Severity, Toplevel, Verdict};
use serde_json::{Map, Value, json};

use crate::exit::Exit;
use crate::flags::ResultFlags;
use crate::inputs::Inputs;
use crate::render::{Format, Renderer, json, printable_lines};
use crate::stream::Stream;

const EXIT_CODES: &str = "\
Exit codes:
  0  The goal has a solution
  1  It has none, or the signature or the goal has errors
  2  Wrong usage, or a file that cannot be read
  3  A limit was reached, or the signature uses something unsupported";

/// Run a signature as a logic program, and print the answers to a goal
///
/// The signature is checked as by `check --types-only`. Answers go to standard output as they are
/// found, and diagnostics to standard error.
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
            Exit::Usage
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
        let (mut count, mut written, mut is_complete) = (0, Ok(()), true);
        let found = |answer: Answer| {
            written = Stream::Output.write(|out| self.write(out, &answer, count));
            count += 1;
            if written.is_ok() && self.limit != Some(count) {
                return ControlFlow::Continue(());
            }
            is_complete = answer.is_last();
            ControlFlow::Break(())
        };
        if self.tabled {
            toplevel.query_tabled(&self.goal, found)?;
        } else {
            toplevel.query(&self.goal, found)?;
        }
        let end = |out: &mut dyn Write| match count {
            _ if self.flags.is_json() => {
                let end = json!({ "type": "search", "solutions": count, "complete": is_complete });
                json::write(out, &end)
            }
            0 => writeln!(out, "no"),
            _ => Ok(()),
        };
        let exit = if count == 0 { Exit::Errors } else { Exit::Success };
        Ok(exit.after(written.and_then(|()| Stream::Output.write(end))))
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
