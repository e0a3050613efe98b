//! `elfin repl`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use elfin::{Answer, Development, Diagnostic, Pool, QuestionError, Report, Toplevel};

use super::query::complain;
use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::inputs::{Inputs, is_standard_input};
use crate::prompt::Prompt;
use crate::render::{RenderFlags, Renderer, printable};
use crate::stream::Stream;

const HELP: &str = "\
GOAL          solve a goal; `D : GOAL` shows the proof as D
:tabled GOAL  the same, with a table for the %tabled families
:type TERM    show the type or kind of a term
:show NAME    show a constant with its implicit arguments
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
            let mut dialogue = Dialogue { command: &self, pool: &pool, renderer, prompt };
            let mut next = Some(dialogue.load()?);
            while let Some(development) = next {
                let talk = |report, toplevel: Toplevel<'_>| dialogue.talk(&report, toplevel);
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
}

impl Dialogue<'_> {
    fn load(&self) -> Result<Development, Exit> {
        Inputs::load_one(&self.command.path, self.pool)?.map_err(|error| {
            self.complain(error.diagnostics());
            Exit::Usage
        })
    }

    /// Replies to each line, until the end or until the files have been read again.
    fn talk(&mut self, report: &Report, mut toplevel: Toplevel<'_>) -> Option<Development> {
        self.complain(report.diagnostics());
        let plural = if report.constants() == 1 { "" } else { "s" };
        let loaded = format!("loaded {} constant{plural}", report.constants());
        self.prompt.say(&format!("{loaded}; `:help` lists the commands"));
        loop {
            let line = self.prompt.question()?;
            let (command, rest) = match line.trim().strip_prefix(':') {
                Some(rest) => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
                None if line.trim().is_empty() => continue,
                None => ("query", line.trim()),
            };
            let reply = match command {
                "query" => self.solve(|found| toplevel.query(rest, found)),
                "tabled" => self.solve(|found| toplevel.query_tabled(rest, found)),
                "type" | "t" => toplevel.type_of(rest).map(Some),
                "show" | "s" => toplevel.constant(rest).map(|it| Some(it.declaration().into())),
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
        search: impl FnOnce(&mut dyn FnMut(Answer) -> ControlFlow<()>) -> Result<(), QuestionError>,
    ) -> Result<Option<String>, QuestionError> {
        let mut last_word = Some("no");
        search(&mut |answer| {
            self.prompt.say(&answer.to_string());
            let wants_more = !answer.is_last() && self.prompt.confirm("more? [y/N] ");
            last_word = wants_more.then_some("no more");
            if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(last_word.map(Into::into))
    }

    fn complain(&self, found: &[Diagnostic]) {
        // A fault in one question does not decide how the session ends.
        let _ = complain(&self.renderer, Stream::Output, found);
    }
}
