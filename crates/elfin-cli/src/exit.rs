//! The exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use elfin::{LoadError, Severity};

use crate::render::printable;

/// How a command ended. Any other code is a bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Exit {
    /// Everything asked for was done, or verified.
    Success = 0,
    /// The input has errors.
    Errors = 1,
    /// Wrong usage, a file that cannot be read, or nothing to check.
    Usage = 2,
    /// No errors were found, but something was not verified.
    Incomplete = 3,
}

impl Exit {
    /// Says on standard error why the command cannot do its job.
    pub fn refuse(reason: impl Display) -> Self {
        // If standard error is closed too, the code is all that can be said.
        let _ = writeln!(io::stderr(), "error: {}", printable(&reason.to_string()));
        Self::Usage
    }

    /// The same where the system has refused a thread, which a cap on memory may be to blame for.
    pub fn without_thread(reason: impl Display) -> Self {
        let refusal = Self::refuse(reason);
        if elfin_host::address_space() < usize::MAX { Self::Incomplete } else { refusal }
    }

    /// The code for input that was not loaded: it cannot be read, or there is no memory for it.
    pub fn of_unread(error: &LoadError) -> Self {
        let is_at_fault = error.diagnostics().iter().any(|it| it.severity() == Severity::Error);
        if is_at_fault { Self::Usage } else { Self::Incomplete }
    }

    /// The code once the output is `written`. A reader that leaves early changes no verdict.
    pub fn after(self, written: io::Result<()>) -> Self {
        match written {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Self::refuse(format_args!("cannot write the output: {cause}"))
            }
            _ => self,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Has a panic on any thread end the process with the code that Rust gives it when it unwinds. A
/// release build would otherwise abort, which under a cap is taken for a lack of memory.
pub fn exit_at_panic() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        usual(panic);
        std::process::exit(101);
    }));
}
