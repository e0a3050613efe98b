//! The user's end of the REPL: line editing, history and Ctrl-C.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::exit::Exit;
use crate::render::printable_lines;
use crate::stream::Stream;

/// Reads lines, from a terminal or from a pipe, and writes replies.
pub struct Prompt {
    editor: DefaultEditor,
    history: Option<PathBuf>,
    interrupt: Arc<AtomicBool>,
    /// A question that was given in reply to [`Self::confirm`].
    ahead: Option<String>,
    /// After a failure to read or write, there are no more lines.
    state: Result<(), Exit>,
}

impl Prompt {
    /// From a pipe, nothing enters the history file, and Ctrl-C ends the process as usual.
    pub fn new(keeps_history: bool) -> Result<Self, ReadlineError> {
        let (interrupt, is_terminal) =
            (Arc::new(AtomicBool::new(false)), io::stdin().is_terminal());
        if is_terminal {
            signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&interrupt))?;
        }
        let mut editor = DefaultEditor::new()?;
        let history = history_file().filter(|_| keeps_history && is_terminal);
        // History is a convenience: a session goes on without it.
        let _ = history.as_ref().map(|file| editor.load_history(file));
        Ok(Self { editor, history, interrupt, ahead: None, state: Ok(()) })
    }

    /// The flag that Ctrl-C sets. Reading a line clears it.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupt)
    }

    /// The next line, which joins the history, or `None` at the end of the input.
    pub fn question(&mut self) -> Option<String> {
        let line = self.ahead.take().or_else(|| self.read("?- "))?;
        if matches!(self.editor.add_history_entry(&line), Ok(true))
            && let Some(file) = &self.history
        {
            let _ = file.parent().map(fs::create_dir_all);
            let _ = self.editor.append_history(file);
        }
        Some(line)
    }

    /// Whether the user says yes, or `;` as in Twelf and Prolog. Any reply but yes or no is the next
    /// question, so a script need not know which answers may be followed by others.
    pub fn confirm(&mut self, question: &str) -> bool {
        let reply = self.read(question).unwrap_or_default();
        match reply.trim().to_lowercase().as_str() {
            "y" | "yes" | ";" => return true,
            "n" | "no" | "." | "" => {}
            _ => self.ahead = Some(reply),
        }
        false
    }

    /// Writes some lines.
    pub fn say(&mut self, text: &str) {
        if self.state.is_ok() {
            let written = Stream::Output.write(|out| writeln!(out, "{}", printable_lines(text)));
            self.state = written.map_err(|cause| Exit::Success.after(Err(cause)));
        }
    }

    /// Whether lines can still be read and written.
    pub fn is_open(&self) -> bool {
        self.state.is_ok()
    }

    /// How the session ends.
    pub fn finish(self) -> Exit {
        self.state.err().unwrap_or(Exit::Success)
    }

    fn read(&mut self, prompt: &str) -> Option<String> {
        self.state.as_ref().ok()?;
        let line = self.editor.readline(prompt);
        self.interrupt.store(false, Ordering::Relaxed);
        match line {
            Ok(line) => return Some(line),
            Err(ReadlineError::Interrupted) => return Some(String::new()),
            Err(ReadlineError::Eof) => {}
            Err(cause) => {
                self.state = Err(Exit::refuse(format_args!("cannot read the input: {cause}")))
            }
        }
        None
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("elfin/history"))
}
