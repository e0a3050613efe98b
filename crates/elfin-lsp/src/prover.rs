//! The command `elfin.prove`, which runs the prover beside the loop.
//!
//! There is one attempt at a time. It has threads of its own, one fewer than the checker, and its
//! request is answered when it ends. An edit to any text that it has read cancels it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, never};
use elfin_host::{Options, Pool, beside_checker, for_this_worker, real_path};
use elfin_ide::{Allowance, Location, ProofOutcome, ProofStatus, ProofTask};
use indexmap::IndexMap;
use lsp_server::{ErrorCode, Message, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::diagnostics::Locator;
use crate::transport::notification;
use crate::workspace::Workspace;

/// How the `id` of a request to apply an edit starts.
const EDIT_ID: &str = "elfin-edit-";

/// The kinds of `window/showMessage`.
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

/// What the thread of an attempt hands back. It is an error if the system refuses its threads.
pub type Ended = io::Result<Option<ProofOutcome>>;

pub struct Prover {
    options: Options,
    time_limit: Duration,
    attempt: Option<Attempt>,
    /// How many attempts have been started. It makes each token and `id` new.
    count: u64,
}

struct Attempt {
    request: RequestId,
    task: ProofTask,
    /// The real paths of the texts that it reads.
    files: Vec<PathBuf>,
    cancel: Arc<AtomicBool>,
    ended: Receiver<Ended>,
    /// The token of its progress, and whether that has begun.
    token: Value,
    has_begun: bool,
}

impl Prover {
    pub fn new(options: &Options, time_limit: Duration) -> Self {
        Self { options: beside_checker(options.clone()), time_limit, attempt: None, count: 0 }
    }

    /// Starts `task` in place of any attempt under way. `token` is the client's own, or null.
    pub fn start(
        &mut self,
        (request, token): (RequestId, Value),
        task: ProofTask,
        workspace: &Workspace,
    ) -> Vec<Message> {
        let mut messages = self.cancel();
        let (cancel, (sender, ended)) = (Arc::default(), crossbeam_channel::bounded(1));
        let (options, time_limit) =
            (self.options.clone().cancel_on(Arc::clone(&cancel)), self.time_limit);
        let (own_task, own_sender) = (task.clone(), sender.clone());
        let work = move || own_sender.send(run(&own_task, &options, time_limit)).is_ok();
        if let Err(cause) = thread::Builder::new().spawn(work) {
            let _ = sender.send(Err(cause));
        }
        self.count += 1;
        let files = task.sources().iter().map(|it| real_path(it.path())).collect();
        let mut attempt = Attempt { request, task, files, cancel, ended, token, has_begun: false };
        if !attempt.token.is_null() {
            messages.push(attempt.begin());
        } else if workspace.client.shows_progress {
            let token = format!("elfin-proof-{}", self.count);
            let (method, params) = ("window/workDoneProgress/create", json!({"token": token}));
            messages.push(Request::new(token.clone().into(), method.into(), params).into());
            attempt.token = token.into();
        }
        self.attempt = Some(attempt);
        messages
    }

    /// Gets the result of the attempt under way.
    pub fn ended(&self) -> Receiver<Ended> {
        self.attempt.as_ref().map_or_else(never, |it| it.ended.clone())
    }

    /// Takes note of a message from the client, if it bears on an attempt.
    pub fn hear(&mut self, message: &Message) -> Vec<Message> {
        match (message, &mut self.attempt) {
            (Message::Response(Response { id, response_result }), _)
                if json!(id).as_str().is_some_and(|it| it.starts_with(EDIT_ID)) =>
            {
                let is_applied = response_result.as_ref().is_ok_and(|it| it["applied"] == true);
                let text = "The editor did not take the proof. Has the text changed?";
                Vec::from_iter((!is_applied).then(|| show(WARNING, text)))
            }
            (Message::Response(response), Some(attempt))
                if json!(response.id) == attempt.token && response.response_result.is_ok() =>
            {
                vec![attempt.begin()]
            }
            (Message::Request(request), _) if request.method == "shutdown" => self.cancel(),
            (Message::Notification(note), Some(attempt)) => {
                let is_cancelled = match note.method.as_str() {
                    "$/cancelRequest" => note.params["id"] == json!(attempt.request),
                    "window/workDoneProgress/cancel" => note.params["token"] == attempt.token,
                    _ => false,
                };
                if is_cancelled { self.cancel() } else { Vec::new() }
            }
            _ => Vec::new(),
        }
    }

    /// Takes note that a document has been edited.
    pub fn hear_of_edit(&mut self, path: &Path) -> Vec<Message> {
        let stale = self.attempt.take_if(|it| it.files.iter().any(|file| file == path));
        stale.map(Attempt::outdated).unwrap_or_default()
    }

    fn cancel(&mut self) -> Vec<Message> {
        let cancelled = |it: Attempt| it.refuse(ErrorCode::RequestCanceled, "cancelled".into());
        self.attempt.take().map(cancelled).unwrap_or_default()
    }

    /// The edit, the message and the answer for the attempt that has `ended`. Requires the files
    /// to have been loaded again.
    pub fn finish(&mut self, ended: Ended, workspace: &Workspace) -> Vec<Message> {
        let Some(attempt) = self.attempt.take() else { return Vec::new() };
        let ProofOutcome { status, edits, unfinished, message, .. } = match ended {
            Ok(Some(outcome)) if attempt.is_current(workspace) => outcome,
            Ok(_) => return attempt.outdated(),
            Err(cause) => {
                let reason = format!("cannot run the prover: {cause}");
                return attempt.refuse(ErrorCode::InternalError, reason);
            }
        };
        let mut messages = Vec::new();
        if !edits.is_empty() {
            let id = format!("{EDIT_ID}{}", self.count).into();
            let params = json!({"label": attempt.task.title, "edit": edit(&edits, workspace)});
            messages.push(Request::new(id, "workspace/applyEdit".into(), params).into());
        }
        let (kind, status, counterexample) = match status {
            ProofStatus::Proved => (INFORMATION, "proved", None),
            ProofStatus::Refuted(call) => (WARNING, "refuted", Some(call)),
            ProofStatus::Open => (WARNING, "open", None),
        };
        let result =
            json!({"status": status, "counterexample": counterexample, "unfinished": unfinished});
        messages.push(show(kind, &message));
        messages.extend(attempt.end(|id| Response::new_ok(id, result)));
        messages
    }
}

impl Attempt {
    fn begin(&mut self) -> Message {
        self.has_begun = true;
        let title = format!("Proving {}", self.task.theorem);
        self.progress(json!({"kind": "begin", "title": title, "cancellable": true}))
    }

    fn progress(&self, value: Value) -> Message {
        notification("$/progress", json!({"token": self.token, "value": value}))
    }

    /// Whether each text is still what it was, be it in a buffer or on disk.
    fn is_current(&self, workspace: &Workspace) -> bool {
        let text = |path: &PathBuf| {
            let project = workspace.project_of(path)?;
            Some(project.sources()[project.files.get_index_of(path)?].text())
        };
        self.files.iter().zip(self.task.sources()).all(|(path, it)| text(path) == Some(it.text()))
    }

    fn outdated(self) -> Vec<Message> {
        self.refuse(ErrorCode::ContentModified, "the text has changed".into())
    }

    fn refuse(self, code: ErrorCode, reason: String) -> Vec<Message> {
        self.end(|id| Response::new_err(id, code as i32, reason))
    }

    /// Stops the work, ends its progress, and answers its request.
    fn end(self, answer: impl FnOnce(RequestId) -> Response) -> Vec<Message> {
        self.cancel.store(true, Ordering::Relaxed);
        let end = self.has_begun.then(|| self.progress(json!({"kind": "end"})));
        end.into_iter().chain([answer(self.request).into()]).collect()
    }
}

/// Does `task` on new threads. The time counts from the start of the search.
fn run(task: &ProofTask, options: &Options, time_limit: Duration) -> Ended {
    let start = OnceLock::new();
    let stop = &|| start.get_or_init(Instant::now).elapsed() >= time_limit;
    Ok(Pool::new(options)?.run(|| {
        let (options, platform) = for_this_worker(options);
        task.run(options, platform, Allowance { steps: None, stop })
    }))
}

fn show(kind: u8, text: &str) -> Message {
    notification("window/showMessage", json!({"type": kind, "message": text}))
}

/// A workspace edit. It names the version of each document, if the client can hold it to that.
fn edit(edits: &[(Location, String)], workspace: &Workspace) -> Value {
    let Workspace { documents, client, .. } = workspace;
    let (mut locator, mut by_file) = (Locator::new(documents, client.encoding), IndexMap::new());
    for (place, text) in edits {
        let (path, range) = locator.locate(place);
        let text = documents.with_line_ends(&path, text);
        by_file.entry(path).or_insert_with(Vec::new).push(json!({"range": range, "newText": text}));
    }
    if !client.checks_versions {
        let changes = by_file.into_iter().map(|(path, edits)| (documents.uri(&path), edits));
        return json!({"changes": Value::from_iter(changes)});
    }
    let changes = by_file.into_iter().map(|(path, edits)| {
        let version = documents.tabs(&path).first().and_then(|tab| tab.version);
        json!({"textDocument": {"uri": documents.uri(&path), "version": version}, "edits": edits})
    });
    json!({"documentChanges": Value::from_iter(changes)})
}
