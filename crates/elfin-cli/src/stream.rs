//! Standard output and standard error, buffered.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};

/// Where a command writes.
#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    pub fn is_terminal(self) -> bool {
        match self {
            Self::Output => io::stdout().is_terminal(),
            Self::Error => io::stderr().is_terminal(),
        }
    }

    /// Whether it is a terminal that takes escape sequences.
    pub fn is_screen(self) -> bool {
        self.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    /// Lets `write` fill a buffer in front of the stream, and flushes it.
    pub fn write(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let stream: Box<dyn Write> = match self {
            Self::Output => Box::new(io::stdout().lock()),
            Self::Error => Box::new(io::stderr().lock()),
        };
        let mut buffered = BufWriter::with_capacity(1 << 16, stream);
        write(&mut buffered)?;
        buffered.flush()
    }
}
