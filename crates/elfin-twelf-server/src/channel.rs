//! The client's end of the server: lines in, text and status lines out, and interrupts.

use std::io::{self, BufRead, Read, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use elfin_host::Diagnostic;
use elfin_syntax::{FileId, Interner, TokenKind, parse_module};

use crate::interrupts::{on_interrupt, take_interrupts};

const OK: &str = "%% OK %%";
const ABORT: &str = "%% ABORT %%";

/// Input with a longer line than this is taken for no protocol at all.
const LONGEST_LINE: u64 = 1 << 28;

/// How a command ended. Whoever makes an `Err` has told the client why.
pub type Status<T = ()> = Result<T, Abort>;

pub struct Abort;

/// How the command line shows diagnostics and users' text.
pub trait Render: Send {
    /// The diagnostics in Twelf's form, each ending its line.
    fn diagnostics(&self, found: &[Diagnostic]) -> String;

    /// The text with its line feeds, and with no other character that could drive a terminal.
    fn printable(&self, text: &str) -> String;
}

/// Why the server stopped before its client left.
#[derive(Debug)]
pub enum Breakdown {
    /// The system refused a thread, or a handler for interrupts.
    System(io::Error),
    /// The input could not be read.
    Input(io::Error),
    /// The output could not be written.
    Output(io::Error),
}

/// What ends a wait for the client.
enum Event {
    Line(io::Result<Vec<u8>>),
    End,
    /// The flag may have been set.
    Wake,
}

pub struct Channel {
    /// A thread of its own reads, since a signal does not end a read.
    events: Receiver<Event>,
    /// A line that came after an interrupt, and so is not for the command that this ends.
    unread: Option<Vec<u8>>,
    has_ended: bool,
    interrupt: Arc<AtomicBool>,
    renderer: Box<dyn Render>,
    /// After a failure to read or write, there are no more lines.
    state: Result<(), Breakdown>,
}

impl Channel {
    pub fn open(renderer: Box<dyn Render>) -> io::Result<Self> {
        let (sender, events) = mpsc::sync_channel(0);
        let waker = sender.clone();
        let interrupt = on_interrupt(move || _ = waker.send(Event::Wake))?;
        thread::Builder::new().spawn(move || read_lines(&sender))?;
        Ok(Self { events, unread: None, has_ended: false, interrupt, renderer, state: Ok(()) })
    }

    /// The flag that an interrupt sets. The next status clears it.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupt)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::SeqCst)
    }

    /// The next line that is not blank, or `None` at the end of the input. An interrupt between two
    /// commands gets a reply of its own.
    pub fn command(&mut self) -> Option<String> {
        loop {
            let Some(line) = self.line() else {
                self.is_interrupted().then(|| self.conclude(Ok(())))?;
                continue;
            };
            let line = String::from_utf8_lossy(&line);
            let line = line.trim_start_matches('\u{feff}').trim();
            if !line.is_empty() {
                return Some(line.into());
            }
        }
    }

    /// The next line, unless the input ends or an interrupt comes.
    pub fn line(&mut self) -> Option<Vec<u8>> {
        while self.state.is_ok() && !self.is_interrupted() {
            if self.unread.is_some() || self.has_ended {
                return self.unread.take();
            }
            match self.events.recv().unwrap_or(Event::End) {
                Event::Line(line) => self.unread = self.receive(line),
                Event::End => self.has_ended = true,
                Event::Wake => {}
            }
        }
        None
    }

    /// The lines up to one with a closing dot, or that ends in `%.`. They have at least one token.
    pub fn declaration(&mut self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        loop {
            let line = self.line()?;
            text.extend(&line);
            if line.contains(&b'.') {
                let decoded = String::from_utf8_lossy(&text);
                let tokens = parse_module(FileId(0), &decoded, &Interner::new()).tokens;
                let has_dot = tokens.iter().any(|token| token.kind == TokenKind::Dot);
                if has_dot || line.trim_ascii_end().ends_with(b"%.") {
                    return (!tokens.is_empty()).then_some(text);
                }
            }
        }
    }

    /// Writes text in which nothing can pass for a status, wherever a client looks for one.
    pub fn prompt(&mut self, text: &str) {
        let mut text = self.renderer.printable(text);
        // Two statuses can share a `%%`, and one pass would leave the second.
        while let Some(status) = [OK, ABORT].into_iter().find(|status| text.contains(status)) {
            text = text.replace(status, &status.replace(' ', "␠"));
        }
        self.write(&text);
    }

    /// The same, and ends the line.
    pub fn say(&mut self, text: &str) {
        self.prompt(&format!("{text}\n"));
    }

    /// The same for one line of many, and breaks if the client wants no more.
    pub fn list(&mut self, text: &str) -> ControlFlow<()> {
        self.say(text);
        let goes_on = self.state.is_ok() && !self.is_interrupted();
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn complain(&mut self, found: &[Diagnostic]) {
        self.prompt(&self.renderer.diagnostics(found));
    }

    /// Shows why a command fails.
    pub fn fail(&mut self, found: &[Diagnostic]) -> Abort {
        self.complain(found);
        Abort
    }

    /// Says that the command itself is at fault.
    pub fn refuse(&mut self, reason: &str) -> Abort {
        self.say(&format!("Server error: {reason}"));
        Abort
    }

    /// Ends the reply to a command.
    pub fn conclude(&mut self, status: Status) {
        if self.interrupt.swap(false, Ordering::SeqCst) {
            self.write("\ninterrupt\n");
        }
        self.write(&format!("{}\n", if status.is_ok() { OK } else { ABORT }));
    }

    /// How the session ended.
    pub fn finish(self) -> Result<(), Breakdown> {
        self.state
    }

    fn receive(&mut self, line: io::Result<Vec<u8>>) -> Option<Vec<u8>> {
        line.map_err(|cause| self.state = Err(Breakdown::Input(cause))).ok()
    }

    fn write(&mut self, text: &str) {
        if self.state.is_ok() {
            let mut out = io::stdout().lock();
            let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
            self.state = written.map_err(Breakdown::Output);
        }
    }
}

/// Passes on the input. It never returns, since interrupts come to no other thread.
fn read_lines(events: &SyncSender<Event>) {
    let failure = take_interrupts().err().map(Err);
    let lines = failure.into_iter().chain(std::iter::from_fn(read_line));
    let _ = lines.map(Event::Line).chain([Event::End]).try_for_each(|event| events.send(event));
    loop {
        thread::park();
    }
}

fn read_line() -> Option<io::Result<Vec<u8>>> {
    let mut line = Vec::new();
    match io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line) {
        Ok(0) => None,
        Ok(length) if length as u64 == LONGEST_LINE => {
            Some(Err(io::Error::other("a line has 256 MiB or more")))
        }
        read => Some(read.map(|_| line)),
    }
}
