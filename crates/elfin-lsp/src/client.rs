//! What client and server tell each other at the start.

use std::path::PathBuf;

use lsp_server::{Message, Request};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::legend::TOKEN_TYPES;
use crate::lines::Encoding;
use crate::uri;

/// The command that runs the prover.
pub const PROVE: &str = "elfin.prove";

/// What the client can do, and the folders that it has open.
#[derive(Debug, Default)]
pub struct Client {
    pub encoding: Encoding,
    /// As the client spells them.
    pub folders: Vec<PathBuf>,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    /// Whether a parameter of a signature may be given by its offsets in the label.
    pub reads_label_offsets: bool,
    /// Whether it can show a code action that cannot be taken, with the reason.
    pub shows_disabled_actions: bool,
    /// Whether the server may ask it to apply an edit, and whether that may name versions.
    pub applies_edits: bool,
    pub checks_versions: bool,
    /// Whether the server may start a report of progress.
    pub shows_progress: bool,
    watches_files: bool,
}

impl Client {
    /// Reads the parameters of `initialize`. Whatever is missing or strange has its default.
    pub fn new(params: &Value) -> Self {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let (capabilities, folders) = (&params["capabilities"], list(&params["workspaceFolders"]));
        let encodings = list(&capabilities["general"]["positionEncodings"]);
        let uris = folders.iter().map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut folders: Vec<_> = uris.filter_map(Value::as_str).map(uri::spelled_path).collect();
        folders.dedup();
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let signatures = &document["signatureHelp"]["signatureInformation"];
        Self {
            encoding: (encodings.iter().find_map(|it| Encoding::deserialize(it).ok()))
                .unwrap_or_default(),
            folders,
            reads_markdown: list(&document["hover"]["contentFormat"]).contains(&json!("markdown")),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            reads_label_offsets: signatures["parameterInformation"]["labelOffsetSupport"] == true,
            shows_disabled_actions: document["codeAction"]["disabledSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            checks_versions: workspace["workspaceEdit"]["documentChanges"] == true,
            shows_progress: capabilities["window"]["workDoneProgress"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        }
    }

    /// The answer to `initialize`.
    pub fn greeting(&self) -> Value {
        let types = TOKEN_TYPES.map(|(name, _)| name);
        let legend = json!({"tokenTypes": types, "tokenModifiers": ["declaration"]});
        json!({
            "serverInfo": {"name": "elfin", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding,
                "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
                "hoverProvider": true,
                "inlayHintProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentSymbolProvider": true,
                "foldingRangeProvider": true,
                "workspaceSymbolProvider": true,
                "callHierarchyProvider": true,
                "signatureHelpProvider": {"triggerCharacters": [" "], "retriggerCharacters": ["(", ")"]},
                "completionProvider": {"triggerCharacters": ["%", "/", "-"]},
                "renameProvider": {"prepareProvider": true},
                "semanticTokensProvider": {"legend": legend, "full": true, "range": true},
                "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.rewrite"]},
                "executeCommandProvider": {"commands": [PROVE], "workDoneProgress": true},
            },
        })
    }

    /// Asks to be told of changes to the files on disk, if the client offers that.
    pub fn watch_request(&self) -> Option<Message> {
        let pattern = format!("**/*.{{{}}}", elfin_host::EXTENSIONS.join(","));
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": [{"globPattern": pattern}]},
        });
        let params = json!({"registrations": [registration]});
        let request = Request::new(0.into(), "client/registerCapability".into(), params);
        self.watches_files.then(|| request.into())
    }
}
