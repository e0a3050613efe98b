//! The two streams of messages.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::thread;
use std::time::Instant;

use crossbeam_channel::{Receiver, Select, at, never, select, unbounded};
use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use crate::surrogates::well_formed;

/// A message, or why what came was none.
pub type Incoming = Result<Message, String>;

/// The messages that have come and have not been handled. The end of the input counts as `exit`.
pub struct Inbox {
    channel: Receiver<Incoming>,
    waiting: VecDeque<Incoming>,
}

impl Inbox {
    /// Starts a thread that reads `input`, so that messages are seen while a check runs.
    pub fn open(mut input: impl BufRead + Send + 'static) -> io::Result<Self> {
        let (sender, channel) = unbounded();
        let mut read = move || read_message(&mut input);
        thread::Builder::new()
            .spawn(move || std::iter::from_fn(&mut read).try_for_each(|it| sender.send(it).ok()))?;
        Ok(Self { channel, waiting: VecDeque::new() })
    }

    /// The next message, if one is there.
    pub fn poll(&mut self) -> Option<Incoming> {
        self.waiting.pop_front().or_else(|| match self.channel.try_recv() {
            Ok(incoming) => Some(incoming),
            Err(cause) => cause.is_disconnected().then(exit),
        })
    }

    /// Waits until there is a message to poll, or `other` has something to say.
    pub fn wait<T>(&self, other: &Receiver<T>) {
        if self.waiting.is_empty() {
            let mut either = Select::new();
            either.recv(&self.channel);
            either.recv(other);
            either.ready();
        }
    }

    /// Collects messages until `done` is closed, or until `latest`, or until the earliest
    /// `deadline` that any waiting message has. Says whether it was `done`.
    pub fn collect_until(
        &mut self,
        done: &Receiver<()>,
        latest: Option<Instant>,
        deadline: impl Fn(&Message) -> Option<Instant>,
    ) -> bool {
        let mut earliest = self.waiting.iter().flatten().filter_map(&deadline).chain(latest).min();
        let mut channel = self.channel.clone();
        while earliest.is_none_or(|earliest| Instant::now() < earliest) {
            let incoming = select! {
                recv(done) -> _ => return true,
                recv(earliest.map_or_else(never, at)) -> _ => break,
                recv(channel) -> incoming => incoming,
            };
            let incoming = incoming.unwrap_or_else(|_| {
                channel = never();
                exit()
            });
            earliest = incoming.iter().filter_map(&deadline).chain(earliest).min();
            self.waiting.push_back(incoming);
        }
        false
    }

    /// The messages that have been collected.
    pub fn waiting(&self) -> impl Iterator<Item = &Message> {
        self.waiting.iter().flatten()
    }
}

/// `None` at the end of the input. Memory grows with what comes, not with what a header promises.
fn read_message(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        match String::from_utf8_lossy(&line).trim().split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse::<u64>().ok();
            }
            Some(_) => {}
            None => break,
        }
    }
    let Some(length) = length else { return Some(Err("no `Content-Length` in the header".into())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    Some(serde_json::from_str(&well_formed(body)).map_err(|cause| cause.to_string()))
}

fn exit() -> Incoming {
    Ok(notification("exit", Value::Null))
}

pub fn notification(method: &str, params: Value) -> Message {
    Notification { method: method.into(), params }.into()
}

/// Answers what was no message. Such an answer has no `id`, which [`Message`] cannot say.
pub fn refuse_garbage(output: &mut dyn Write, cause: &str) -> io::Result<()> {
    let message: String = cause.chars().take(200).collect();
    let error = json!({"code": ErrorCode::ParseError as i32, "message": message});
    let text = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
