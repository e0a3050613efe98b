//! A client of the language server, for the tests and the benchmark.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// A server that is silent for so long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(120);

/// Files are named by their paths from the root folder.
pub struct Editor {
    pub server: Child,
    root: PathBuf,
    inbox: Receiver<Value>,
    counts_characters: bool,
    /// Numbers both the requests and the versions.
    clock: u64,
    buffers: BTreeMap<String, String>,
    /// The latest `publishDiagnostics` for each URI.
    published: BTreeMap<String, Value>,
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let length: u64 = header.strip_prefix("Content-Length: ")?.trim().parse().unwrap();
    input.read_line(&mut header).ok()?;
    serde_json::from_reader(input.take(length)).ok()
}

impl Editor {
    /// Starts a server, and says nothing to it.
    pub fn spawn(mut command: Command, root: &Path) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::inherit());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let (root, (buffers, published)) = (root.canonicalize().unwrap(), Default::default());
        Self { server, root, inbox, counts_characters: false, clock: 0, buffers, published }
    }

    /// Starts a server, and initialises it.
    pub fn start(command: Command, root: &Path, capabilities: Value) -> Self {
        let mut editor = Self::spawn(command, root);
        let params = json!({"rootUri": editor.uri(""), "capabilities": capabilities});
        let greeting = editor.request("initialize", params).unwrap();
        editor.counts_characters = greeting["capabilities"]["positionEncoding"] == "utf-32";
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn send_text(&mut self, text: &str) {
        let framed = format!("Content-Length: {}\r\n\r\n{text}", text.len());
        self.server.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and returns its id.
    pub fn post(&mut self, method: &str, params: Value) -> Value {
        self.clock += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.clock, "method": method, "params": params});
        self.send_text(&request.to_string());
        self.clock.into()
    }

    /// Reads messages up to the first that is `wanted`.
    pub fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.inbox.recv_timeout(PATIENCE).expect("a message from the server");
            if message["method"] == "textDocument/publishDiagnostics" {
                let params = &message["params"];
                self.published.insert(params["uri"].as_str().unwrap().into(), params.clone());
            }
            if wanted(&message) {
                return message;
            }
        }
    }

    /// The result of a request that was posted, or its error.
    pub fn response(&mut self, id: &Value) -> Result<Value, Value> {
        let message = self.receive(|it| it.get("id") == Some(id) && it["method"].is_null());
        message.get("result").cloned().ok_or_else(|| message["error"].clone())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.post(method, params);
        self.response(&id)
    }

    /// A request about a document.
    pub fn ask(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Waits until all is checked and published.
    pub fn settle(&mut self) {
        self.ask("diagnostic", json!({"textDocument": {"uri": self.uri("")}})).unwrap();
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.root.join(file).display()).replace(' ', "%20")
    }

    /// The text in the buffer, or else on disk.
    pub fn text(&self, file: &str) -> String {
        let read = || String::from_utf8_lossy(&fs::read(self.root.join(file)).unwrap()).into();
        self.buffers.get(file).cloned().unwrap_or_else(read)
    }

    pub fn position(&self, file: &str, offset: usize) -> Value {
        let text = self.text(file);
        let line = text[..offset].rsplit('\n').next().unwrap();
        let units =
            if self.counts_characters { line.chars().count() } else { line.encode_utf16().count() };
        json!({"line": text[..offset].matches('\n').count(), "character": units})
    }

    pub fn range(&self, file: &str, bytes: Range<usize>) -> Value {
        json!({"start": self.position(file, bytes.start), "end": self.position(file, bytes.end)})
    }

    /// Opens a file, unless it is open.
    pub fn open(&mut self, file: &str) {
        let text = self.text(file);
        if self.buffers.insert(file.into(), text.clone()).is_none() {
            let document =
                json!({"uri": self.uri(file), "languageId": "lf", "version": 0, "text": text});
            self.notify("textDocument/didOpen", json!({"textDocument": document}));
        }
    }

    pub fn close(&mut self, file: &str) {
        self.buffers.remove(file);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(file)}}));
    }

    /// Edits an open file without saving it, and returns its new version.
    pub fn change(&mut self, file: &str, bytes: Range<usize>, text: &str) -> u64 {
        let change = json!({"range": self.range(file, bytes.clone()), "text": text});
        self.buffers.get_mut(file).unwrap().replace_range(bytes, text);
        self.clock += 1;
        let document = json!({"uri": self.uri(file), "version": self.clock});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
        self.clock
    }

    /// Waits for the first diagnostics of one version of a file.
    pub fn await_version(&mut self, file: &str, version: u64) -> Vec<Value> {
        let uri = self.uri(file);
        self.receive(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        self.shown(file)
    }

    /// The diagnostics of a file, as far as messages have been read.
    pub fn shown(&self, file: &str) -> Vec<Value> {
        let published = self.published.get(&self.uri(file));
        published.map_or_else(Vec::new, |it| it["diagnostics"].as_array().unwrap().clone())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
