//! Diagnostics in the protocol's form, and which of them the client has been sent.

use std::path::{Path, PathBuf};

use elfin_host::{Diagnostic, Label, Severity, real_path};
use elfin_ide::Location;
use lsp_server::Message;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::documents::Documents;
use crate::lines::{Encoding, Lines, Range};
use crate::transport::notification;

/// Turns locations into the protocol's, and indexes the lines of each file once.
pub struct Locator<'a> {
    documents: &'a Documents,
    encoding: Encoding,
    files: FxHashMap<&'a Path, (PathBuf, Lines<'a>)>,
}

impl<'a> Locator<'a> {
    pub fn new(documents: &'a Documents, encoding: Encoding) -> Self {
        Self { documents, encoding, files: FxHashMap::default() }
    }

    /// The real path of the file, and the range in it.
    pub fn locate(&mut self, location: &'a Location) -> (PathBuf, Range) {
        let source = location.source();
        let index = || (real_path(source.path()), Lines::new(source.text(), self.encoding));
        let (path, lines) = self.files.entry(source.path()).or_insert_with(index);
        (path.clone(), lines.range(location.range()))
    }

    /// A diagnostic, and the file of its primary label if it has one.
    pub fn diagnostic(&mut self, diagnostic: &'a Diagnostic) -> (Option<PathBuf>, Value) {
        let (primary, others) = diagnostic.labels().split_first().unzip();
        let (path, range) = primary.map(|label| self.locate(label.location())).unzip();
        let remark = primary.map(Label::message).filter(|remark| !remark.is_empty());
        let notes = diagnostic.notes().iter().map(String::as_str);
        let lines: Vec<_> = [diagnostic.message()].into_iter().chain(remark).chain(notes).collect();
        let related = others.unwrap_or_default().iter().map(|label| {
            let (path, range) = self.locate(label.location());
            let location = json!({"uri": self.documents.uri(&path), "range": range});
            json!({"location": location, "message": label.message()})
        });
        let severity = match diagnostic.severity() {
            Severity::Error => 1,
            Severity::Note => 3,
            _ => 2,
        };
        let value = json!({
            "range": range.unwrap_or_default(),
            "severity": severity,
            "code": diagnostic.code(),
            "source": "elfin",
            "message": lines.join("\n"),
            "relatedInformation": related.collect::<Vec<_>>(),
        });
        (path, value)
    }

    /// A lint, with the severity of a hint.
    pub fn hint(&mut self, lint: &'a Diagnostic) -> Value {
        let (_, mut value) = self.diagnostic(lint);
        value["severity"] = 4.into();
        value
    }
}

/// What the client was last told of one URI.
#[derive(PartialEq)]
struct Sent {
    uri: String,
    version: Option<i64>,
    diagnostics: Vec<Value>,
}

impl Sent {
    fn message(&self) -> Message {
        let mut params = json!({"uri": self.uri, "diagnostics": self.diagnostics});
        if let Some(version) = self.version {
            params["version"] = version.into();
        }
        notification("textDocument/publishDiagnostics", params)
    }

    fn withdrawal(&self) -> Message {
        Self { uri: self.uri.clone(), version: None, diagnostics: Vec::new() }.message()
    }
}

/// The diagnostics that the client shows, for the files that are open or have any.
#[derive(Default)]
pub struct Published {
    /// The first for each file is about the text that is checked.
    files: FxHashMap<PathBuf, Vec<Sent>>,
    /// The messages that are yet to be sent.
    pub outbox: Vec<Message>,
}

impl Published {
    /// Tells the client of a file's diagnostics, unless it has these for this version. A tab with
    /// another text of the file keeps those that it has.
    pub fn set(&mut self, path: &Path, diagnostics: Vec<Value>, documents: &Documents) {
        let sent = |uri, version| Sent { uri, version, diagnostics: diagnostics.clone() };
        let tabs = documents.current_tabs(path);
        let mut new: Vec<_> = tabs.map(|tab| sent(tab.uri.clone(), tab.version)).collect();
        if new.is_empty() && !diagnostics.is_empty() {
            new.push(sent(documents.uri(path), None));
        }
        let mut old = self.files.remove(path).unwrap_or_default();
        let news: Vec<_> = new.iter().filter(|it| !old.contains(it)).map(Sent::message).collect();
        old.retain(|old| new.iter().all(|new| new.uri != old.uri));
        let is_open = |sent: &Sent| documents.tabs(path).iter().any(|tab| tab.uri == sent.uri);
        let (kept, gone): (Vec<_>, Vec<_>) = old.into_iter().partition(is_open);
        self.outbox.extend(gone.iter().map(Sent::withdrawal).chain(news));
        new.extend(kept);
        if !new.is_empty() {
            self.files.insert(path.to_owned(), new);
        }
    }

    /// Has a file's diagnostics sent again, even if they stay the same. An editor drops them when
    /// it closes the file, and may open it again with the version that it had.
    pub fn repeat(&mut self, path: &Path) {
        self.files.get_mut(path).into_iter().flatten().for_each(|sent| sent.version = None);
    }

    /// Withdraws the diagnostics of the files that are no longer `checked`.
    pub fn retain(&mut self, checked: impl Fn(&Path) -> bool) {
        let gone = self.files.extract_if(|path, _| !checked(path));
        self.outbox.extend(gone.flat_map(|(_, sent)| sent).map(|sent| sent.withdrawal()));
    }

    pub fn of(&self, path: &Path) -> &[Value] {
        self.files.get(path).map_or(&[], |sent| &sent[0].diagnostics)
    }
}
