//! `elfin repl`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use elfin::{Development, Diagnostic, Pool, QuestionError, Report, Toplevel};
use elfin_host::{Search, SearchEvent, Traced};

use super::query::complain;
use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::inputs::{Inputs, is_standard_input};
use crate::prompt::Prompt;
use crate::render::{RenderFlags, Renderer, printable};
use crate::stream::Stream;
use crate::trace::{TraceFlag, traced};

const HELP: &str = "\
GOAL          solve a goal; `D : GOAL` shows the proof as D
:tabled GOAL  the same, with a table for the %tabled families
:trace NAMES  trace the goals of these families and clauses, or of all
:untrace      trace nothing
:type TERM    show the type or kind of a term
:show NAME    show a constant with its implicit arguments
:find TYPE    list the total families with an output of this type
:reload       read the files again
:help         show this list
:quit         leave; so does Ctrl-D

After an answer, `y` or `;` asks for another. Ctrl-C stops a search.";

/// Load a signature, and put goals and other questions to it one by one
///
/// The signature is checked as by `check --types-only`. If it has errors, what does not depend on
/// them can still be used.
#[derive(Args, Debug)]
#[command(after_help = HELP)]
pub struct Repl {
    /// A source file, a .cfg, or a folder with one development
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    /// Neither read nor write the history file, elfin/history under $XDG_STATE_HOME or
    /// ~/.local/state
    #[arg(long)]
    no_history: bool,

    #[command(flatten)]
    trace: TraceFlag,

    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    checker: CheckerFlags,
}

impl Repl {
    pub fn run(self) -> Result<Exit, Exit> {
        if is_standard_input(&self.path) {
            return Err(Exit::refuse("the questions come from standard input, so name a file"));
        }
        let pool = self.checker.pool()?;
        pool.run(|| {
            let prompt = Prompt::new(!self.no_history).map_err(Exit::refuse)?;
            let options = self.checker.options().types_only(true).cancel_on(prompt.interrupt());
            let renderer = self.render.renderer(None, Stream::Output);
            let mut dialogue =
                Dialogue { command: &self, pool: &pool, renderer, prompt, traced: None };
            let mut next = Some(dialogue.load()?);
            let mut flag = Some(&self.trace);
            while let Some(development) = next {
                let talk =
                    |report, toplevel: Toplevel<'_>| dialogue.talk(&report, toplevel, flag.take());
                next = elfin::interact(&development, &options, talk).map_err(Exit::refuse)?;
            }
            Ok(dialogue.prompt.finish())
        })
    }
}

struct Dialogue<'d> {
    command: &'d Repl,
    pool: &'d Pool,
    renderer: Renderer,
    prompt: Prompt,
    traced: Option<Traced>,
}

impl Dialogue<'_> {
    fn load(&self) -> Result<Development, Exit> {
        Inputs::load_one(&self.command.path, self.pool)?.map_err(|error| {
            self.complain(error.diagnostics());
            Exit::of_unread(&error)
        })
    }

    /// Replies to each line, until the end or until the files have been read again. The
    /// `flag` says what to trace at first.
    fn talk(
        &mut self,
        report: &Report,
        mut toplevel: Toplevel<'_>,
        flag: Option<&TraceFlag>,
    ) -> Option<Development> {
        self.complain(report.diagnostics());
        let plural = if report.constants() == 1 { "" } else { "s" };
        let loaded = format!("loaded {} constant{plural}", report.constants());
        self.prompt.say(&format!("{loaded}; `:help` lists the commands"));
        match flag.map(|flag| flag.traced(&mut toplevel)) {
            Some(Ok(traced)) => self.traced = traced,
            Some(Err(error)) => self.complain(error.diagnostics()),
            None => {}
        }
        loop {
            let line = self.prompt.question()?;
            let (command, rest) = match line.trim().strip_prefix(':') {
                Some(rest) => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
                None if line.trim().is_empty() => continue,
                None => ("query", line.trim()),
            };
            let reply = match command {
                "query" => self.solve(&mut toplevel, rest, false),
                "tabled" => self.solve(&mut toplevel, rest, true),
                "trace" => {
                    traced(&mut toplevel, rest.split_whitespace()).map(|it| self.trace(Some(it)))
                }
                "untrace" => Ok(self.trace(None)),
                "type" | "t" => toplevel.type_of(rest).map(Some),
                "show" | "s" => toplevel.constant(rest).map(|it| Some(it.declaration().into())),
                "find" | "f" => toplevel.find(rest).map(|found| match found.is_empty() {
                    true => Some("no total family has an output of this type".into()),
                    false => Some(found.join("\n")),
                }),
                "help" | "h" | "?" => Ok(Some(HELP.into())),
                "quit" | "q" => return None,
                "reload" | "r" => match self.load() {
                    Ok(development) => return Some(development),
                    Err(_) => Ok(Some("the signature stays as it was".into())),
                },
                _ => Ok(Some(format!("`:{}` is not a command; try `:help`", printable(command)))),
            };
            match reply {
                Ok(text) => text.iter().for_each(|text| self.prompt.say(text)),
                Err(error) => self.complain(error.diagnostics()),
            }
        }
    }

    /// Shows answers for as long as the user wants them. Returns the last word, if one is due.
    fn solve(
        &mut self,
        toplevel: &mut Toplevel<'_>,
        goal: &str,
        is_tabled: bool,
    ) -> Result<Option<String>, QuestionError> {
        let search = Search { goal, is_tabled, traced: self.traced.as_ref() };
        let (prompt, mut has_answer, mut wants_more) = (&mut self.prompt, false, true);
        search.run(toplevel, &mut |event| {
            match event {
                SearchEvent::Step(step) => prompt.say(&step.to_string()),
                SearchEvent::Answer(answer) => {
                    prompt.say(&answer.to_string());
                    has_answer = true;
                    wants_more = !answer.is_last() && prompt.confirm("more? [y/N] ");
                }
            }
            wants_more &= prompt.is_open();
            if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        if wants_more && !has_answer {
            prompt.say("no");
            // A script that reads the replies finds nothing between this one and the next.
            let renderer = self.command.render.renderer(None, Stream::Error);
            let _ = complain(&renderer, Stream::Error, &search.why_not(toplevel));
        }
        Ok((wants_more && has_answer).then(|| "no more".into()))
    }

    /// Traces what is asked from now on, and says so.
    fn trace(&mut self, traced: Option<Traced>) -> Option<String> {
        self.traced = traced;
        Some(match &self.traced {
            None => "tracing nothing".into(),
            Some(Traced::All) => "tracing everything".into(),
            Some(Traced::Only(names)) => format!("tracing {}", names.join(" ")),
        })
    }

    fn complain(&self, found: &[Diagnostic]) {
        // A fault in one question does not decide how the session ends.
        let _ = complain(&self.renderer, Stream::Output, found);
    }
}
