//! The loop: takes messages in order, and checks between them.
//!
//! A step runs on the pool while this thread watches the input, to cancel the step if it has become
//! stale or keeps a request waiting.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::TryRecvError;
use elfin_host::{Options, Pool};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::Client;
use crate::documents::{Change, Document};
use crate::features::{EXECUTE, Query, Refusal, Reply};
use crate::prover::{Ended, Prover};
use crate::transport::{Inbox, notification, refuse_garbage};
use crate::uri;
use crate::workspace::Workspace;

/// How long a step that nobody asked for may run before a request cancels it.
const STEP_PATIENCE: Duration = Duration::from_millis(20);

/// After requests have cancelled such steps in a row, the next may run for this part of the time
/// that was lost. So a slow directive is verified in the end, however often the client asks.
const LOSS_DIVISOR: u32 = 4;

/// How long the decorations of a document wait for its diagnostics.
const DECORATION_PATIENCE: Duration = Duration::from_millis(100);

/// How long they wait for a slow `%solve`, once after each edit.
const SEARCH_PATIENCE: Duration = Duration::from_millis(500);

/// How long a request may wait for its checks before it gives way to an edit.
const REQUEST_PATIENCE: Duration = Duration::from_secs(1);

/// How a session with a client ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client sent `shutdown` first.
    Orderly,
    /// It did not.
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// Serves one client until it sends `exit` or closes `input`. The prover searches for at most
/// `proof_time` each time that it is asked.
pub fn serve(
    options: Options,
    proof_time: Duration,
    input: impl BufRead + Send + 'static,
    output: impl Write,
) -> io::Result<Ending> {
    let cancel = Arc::<AtomicBool>::default();
    let server = Server {
        pool: Pool::new(&options)?,
        prover: Prover::new(&options, proof_time),
        workspace: Workspace::new(options.cancel_on(Arc::clone(&cancel))),
        cancel,
        inbox: Inbox::open(input)?,
        output,
        phase: Phase::Starting,
        lost: Duration::ZERO,
        is_search_overdue: false,
    };
    server.run()
}

struct Server<Output> {
    pool: Pool,
    workspace: Workspace,
    prover: Prover,
    cancel: Arc<AtomicBool>,
    inbox: Inbox,
    output: Output,
    phase: Phase,
    /// The time of the steps that requests have cancelled, since the last edit or finished step.
    lost: Duration,
    /// Whether a request has used up [`SEARCH_PATIENCE`] since the last edit.
    is_search_overdue: bool,
}

/// The parameters of the notifications about a document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Edit {
    text_document: Document,
    #[serde(default)]
    content_changes: Vec<Change>,
}

fn is_notification(message: &Message, methods: &[&str]) -> bool {
    matches!(message, Message::Notification(it) if methods.contains(&it.method.as_str()))
}

/// Whether a message makes the work under way worthless.
fn supersedes(message: &Message) -> bool {
    is_notification(message, &["textDocument/didChange", "textDocument/didClose", "exit"])
}

fn cancels(message: &Message, id: &RequestId) -> bool {
    let is_for = |params: &Value| RequestId::deserialize(&params["id"]).is_ok_and(|it| it == *id);
    matches!(message, Message::Notification(it) if it.method == "$/cancelRequest" && is_for(&it.params))
}

impl<Output: Write> Server<Output> {
    fn run(mut self) -> io::Result<Ending> {
        loop {
            let is_idle = self.phase != Phase::Running || self.workspace.is_idle();
            if is_idle {
                self.inbox.wait(&self.prover.ended());
            }
            let incoming = self.inbox.poll();
            if let Some(Ok(message)) = &incoming {
                let messages = self.prover.hear(message);
                self.send(messages)?;
            }
            match incoming {
                // A proof comes after every message, since one of those may have outdated it.
                None => match self.prover.ended().try_recv() {
                    Ok(ended) => self.finish_proof(ended)?,
                    Err(TryRecvError::Disconnected) => {
                        self.finish_proof(Err(io::Error::other("it ended without a result")))?;
                    }
                    Err(TryRecvError::Empty) if is_idle => {}
                    Err(TryRecvError::Empty) => self.check_unasked()?,
                },
                Some(Err(cause)) => refuse_garbage(&mut self.output, &cause)?,
                Some(Ok(Message::Request(it)))
                    if it.method == EXECUTE && self.phase == Phase::Running =>
                {
                    self.start_proof(it)?;
                }
                Some(Ok(Message::Request(request))) => {
                    let (id, reply) = (request.id.clone(), self.answer(request)?);
                    self.respond(id, reply)?;
                }
                Some(Ok(Message::Notification(it))) if it.method == "exit" => {
                    let is_orderly = self.phase == Phase::ShutDown;
                    return Ok(if is_orderly { Ending::Orderly } else { Ending::Abrupt });
                }
                Some(Ok(Message::Notification(it))) if self.phase == Phase::Running => {
                    self.take_note(it)?;
                }
                Some(Ok(_)) => {}
            }
        }
    }

    fn send(&mut self, messages: impl IntoIterator<Item = Message>) -> io::Result<()> {
        messages.into_iter().try_for_each(|message| message.write(&mut self.output))
    }

    fn respond(&mut self, id: RequestId, reply: Reply) -> io::Result<()> {
        let response = match reply {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        };
        self.send(Some(response.into()))
    }

    /// Checks as far as the command's document, and leaves the answer to the prover.
    fn start_proof(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let token = params["workDoneToken"].clone();
        let task = match Query::new(&method, params) {
            Ok(query) => self
                .answer_query(&query, &id)?
                .and_then(|_| self.pool.run(|| query.proof_task(&self.workspace))),
            Err(refusal) => Err(refusal),
        };
        match task {
            Ok(task) => {
                let messages = self.prover.start((id, token), task, &self.workspace);
                self.send(messages)
            }
            Err(refusal) => self.respond(id, Err(refusal)),
        }
    }

    /// A file that is not open may have changed unannounced, so all are read again first.
    fn finish_proof(&mut self, ended: Ended) -> io::Result<()> {
        self.workspace.unsettle();
        self.supervise(Workspace::refresh, None, |_| None)?;
        // An edit may have come during that.
        let is_overtaken = self.inbox.waiting().any(supersedes);
        let ended = ended.map(|outcome| outcome.filter(|_| !is_overtaken));
        let messages = self.prover.finish(ended, &self.workspace);
        self.send(messages)
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let workspace = &mut self.workspace;
        match method.as_str() {
            "initialized" => {
                let request = workspace.client.watch_request();
                self.send(request)?;
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.unsettle(),
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose" => {
                let Edit { text_document: document, content_changes } =
                    match Edit::deserialize(params) {
                        Ok(edit) => edit,
                        Err(cause) => {
                            let params =
                                json!({"type": 1, "message": format!("{method}: {cause}")});
                            return self.send(Some(notification("window/logMessage", params)));
                        }
                    };
                let (path, encoding) = (uri::to_path(&document.uri), workspace.client.encoding);
                if method.ends_with("Close") {
                    workspace.documents.close(&document.uri);
                    workspace.unsettle();
                    return Ok(());
                } else if method.ends_with("Open") {
                    workspace.documents.open(path.clone(), document);
                    workspace.published.repeat(&path);
                } else {
                    workspace.documents.change(&path, &document, content_changes, encoding);
                    let messages = self.prover.hear_of_edit(&path);
                    self.send(messages)?;
                }
                self.workspace.touch(path);
                self.is_search_overdue = false;
            }
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, request: Request) -> io::Result<Reply> {
        let refuse = |code, message: &str| Ok(Err(Refusal(code, message.into())));
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => {
                (self.workspace.client, self.phase) =
                    (Client::new(&request.params), Phase::Running);
                self.workspace.documents.spellings.note_workspace(&self.workspace.client.folders);
                Ok(Ok(self.workspace.client.greeting()))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (Phase::Running, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "initialized already")
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Ok(Value::Null))
            }
            (Phase::Running, method) => match Query::new(method, request.params) {
                Ok(query) => self.answer_query(&query, &request.id),
                Err(refusal) => Ok(Err(refusal)),
            },
        }
    }

    /// Checks as far as `query` needs, and answers it.
    fn answer_query(&mut self, query: &Query, id: &RequestId) -> io::Result<Reply> {
        query.prepare(&mut self.workspace);
        let start = Instant::now();
        let deadline = |message: &Message| match cancels(message, id) {
            true => Some(start),
            false => supersedes(message).then(|| start + REQUEST_PATIENCE),
        };
        let latest = start + DECORATION_PATIENCE;
        while query.can_wait()
            && !self.supervise(Workspace::step_towards_focus, Some(latest), deadline)?
            && !self.cancel.load(Ordering::Relaxed)
        {}
        loop {
            let latest = query.is_held_up(&self.workspace).then(|| start + SEARCH_PATIENCE);
            let is_overdue = self.is_search_overdue;
            if let Some(reply) =
                self.supervise(|it| query.attempt(it, is_overdue), latest, deadline)?
            {
                return Ok(reply);
            }
            if self.inbox.waiting().any(|message| cancels(message, id)) {
                return Ok(Err(Refusal(ErrorCode::RequestCanceled, "cancelled".into())));
            }
            if latest.is_some_and(|latest| Instant::now() >= latest) {
                self.is_search_overdue = true;
            } else if self.cancel.load(Ordering::Relaxed) {
                return Ok(Err(Refusal(ErrorCode::ContentModified, "the text has changed".into())));
            }
        }
    }

    /// Does a step that no request waits for.
    fn check_unasked(&mut self) -> io::Result<()> {
        let (start, patience) = (Instant::now(), STEP_PATIENCE.max(self.lost / LOSS_DIVISOR));
        let deadline = |message: &Message| match message {
            Message::Request(request) if request.method == "shutdown" => Some(start),
            _ if supersedes(message) => Some(start),
            Message::Request(_) => Some(start + patience),
            _ => is_notification(message, &["textDocument/didOpen"]).then(|| start + patience),
        };
        self.supervise(Workspace::step, None, deadline)?;
        let is_lost = self.cancel.load(Ordering::Relaxed) && !self.inbox.waiting().any(supersedes);
        self.lost = if is_lost { self.lost + start.elapsed() } else { Duration::ZERO };
        Ok(())
    }

    /// Does `work` on the pool, cancels it at `latest` or at the earliest `deadline` of any message
    /// that waits, and sends the diagnostics that it has found.
    fn supervise<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Workspace) -> T + Send,
        latest: Option<Instant>,
        deadline: impl Fn(&Message) -> Option<Instant>,
    ) -> io::Result<T> {
        let Self { pool, workspace, cancel, inbox, .. } = self;
        cancel.store(false, Ordering::Relaxed);
        let (running, done) = crossbeam_channel::bounded(0);
        let result = thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                pool.run(|| work(workspace))
            })?;
            cancel.store(!inbox.collect_until(&done, latest, deadline), Ordering::Relaxed);
            io::Result::Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        let messages = std::mem::take(&mut self.workspace.published.outbox);
        self.send(messages).map(|()| result)
    }
}
