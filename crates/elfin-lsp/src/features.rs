//! The requests about a document: how far each needs it checked, and who answers.

mod actions;
mod cursor;
mod decorations;
mod file;
mod names;
mod navigation;
mod outline;

use std::path::PathBuf;

use elfin_ide::{ProofTask, Stage};
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};

use self::file::File;
use crate::client::PROVE;
use crate::documents::Document;
use crate::lines::{Position, Range};
use crate::uri;
use crate::workspace::Workspace;

/// The method of the request that runs a command.
pub const EXECUTE: &str = "workspace/executeCommand";

/// Why a request has no result.
pub struct Refusal(pub ErrorCode, pub String);

pub type Reply = Result<Value, Refusal>;

/// The parameters of all requests about a document. Each has only some.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    text_document: Document,
    position: Option<Position>,
    range: Option<Range>,
    #[serde(default)]
    new_name: String,
    #[serde(default)]
    context: Value,
    #[serde(default)]
    query: String,
    /// The title of the action that a command comes from.
    #[serde(default)]
    title: String,
}

impl Params {
    /// An item of the call hierarchy stands for the place of its name, a command has its parameters
    /// as an argument, and a search of the workspace is about no document.
    fn read(method: &str, mut params: Value) -> Result<Self, Refusal> {
        if method.starts_with("callHierarchy/") {
            let item = &params["item"];
            params = json!({"textDocument": {"uri": item["uri"]}, "position": item["selectionRange"]["start"]});
        } else if method == EXECUTE {
            if params["command"] != PROVE {
                let reason = format!("no command {}", params["command"]);
                return Err(Refusal(ErrorCode::InvalidParams, reason));
            }
            params = params["arguments"][0].clone();
        } else if method.starts_with("workspace/") {
            params = json!({"textDocument": {"uri": ""}, "query": params["query"]});
        }
        Self::deserialize(params)
            .map_err(|cause| Refusal(ErrorCode::InvalidParams, cause.to_string()))
    }
}

/// How far the checker must have come.
#[derive(Clone, Copy)]
enum Need {
    /// The names of all files are resolved as soon as they are loaded.
    Names,
    /// The same, after reading every file again: the answer will change them.
    FreshNames,
    /// The document, and so all before it, has reached a stage.
    Document(Stage),
    /// The document is typed, and its diagnostics go first. Editors ask for most of these after
    /// every edit, and they can take longer. A hover shows what the diagnostics have found.
    Decoration,
    /// The names of all projects, and no document.
    AllNames,
    /// Nothing is left to check.
    Everything,
}

type Feature = fn(&File<'_>, &Params) -> Reply;

/// A request about a document.
pub struct Query {
    need: Need,
    feature: Feature,
    path: PathBuf,
    params: Params,
}

impl Query {
    pub fn new(method: &str, params: Value) -> Result<Self, Refusal> {
        const TYPES: Need = Need::Document(Stage::Typed);
        let (need, feature): (Need, Feature) = match method.strip_prefix("textDocument/") {
            Some("hover") => (Need::Decoration, cursor::hover),
            Some("signatureHelp") => (TYPES, cursor::signature_help),
            Some("inlayHint") => (Need::Decoration, decorations::hints),
            Some("completion") => (TYPES, cursor::complete),
            Some("documentSymbol") => (Need::Decoration, outline::symbols),
            Some("foldingRange") => (Need::Decoration, outline::folds),
            Some("semanticTokens/full" | "semanticTokens/range") => {
                (Need::Decoration, decorations::tokens)
            }
            Some("definition") => (Need::Names, names::definition),
            Some("references") => (Need::Names, names::references),
            Some("prepareCallHierarchy") => (Need::Names, navigation::prepare_hierarchy),
            None if method == "callHierarchy/incomingCalls" => (Need::Names, navigation::callers),
            None if method == "callHierarchy/outgoingCalls" => (Need::Names, navigation::callees),
            None if method == "workspace/symbol" => (Need::AllNames, |_, _| Ok(Value::Null)),
            Some("prepareRename") => (Need::Names, names::prepare_rename),
            Some("rename") => (Need::FreshNames, names::rename),
            Some("codeAction") => (Need::Document(Stage::Verified), actions::actions),
            None if method == EXECUTE => (Need::Document(Stage::Verified), |_, _| Ok(Value::Null)),
            // Not announced, or a client would show each diagnostic twice.
            Some("diagnostic") => (Need::Everything, |_, _| Ok(Value::Null)),
            _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
        };
        let params = Params::read(method, params)?;
        Ok(Self { need, feature, path: uri::to_path(&params.text_document.uri), params })
    }

    /// Whether it should let the diagnostics of an edit go first.
    pub fn can_wait(&self) -> bool {
        matches!(self.need, Need::Decoration)
    }

    /// To be called once, before [`Self::attempt`].
    pub fn prepare(&self, workspace: &mut Workspace) {
        // The positions of a request are in the text of its own tab.
        if workspace.documents.select(&self.path, &self.params.text_document.uri) {
            workspace.touch(self.path.clone());
        }
        if matches!(self.need, Need::FreshNames) {
            workspace.unsettle();
        }
    }

    /// What a command asks the prover to do. Requires [`Self::attempt`] to have answered.
    pub fn proof_task(&self, workspace: &Workspace) -> Result<ProofTask, Refusal> {
        let Params { text_document: Document { version, .. }, title, .. } = &self.params;
        let current = workspace.documents.tabs(&self.path).first().and_then(|tab| tab.version);
        if version.is_some() && *version != current {
            return Err(Refusal(ErrorCode::ContentModified, "the text has changed".into()));
        }
        let nothing = || Refusal(ErrorCode::RequestFailed, "there is nothing to prove here".into());
        let file = File::new(workspace, &self.path).ok_or_else(nothing)?;
        let tasks = elfin_ide::proof_tasks(file.analyzed, file.cursor(&self.params)?);
        tasks.into_iter().find(|it| title.is_empty() || it.title == title).ok_or_else(nothing)
    }

    /// Whether it is about a whole document, and would have to wait for a slow search.
    pub fn is_held_up(&self, workspace: &Workspace) -> bool {
        let is_whole = self.can_wait() && self.params.position.is_none();
        is_whole && workspace.slow_search(&self.path, Stage::Typed).is_some()
    }

    /// Whether the text that it is about has reached `stage`, if need be after one more step.
    fn step_towards(&self, workspace: &mut Workspace, stage: Stage) -> bool {
        let is_above_slow_search = || {
            let (slow, file) =
                (workspace.slow_search(&self.path, stage)?, File::new(workspace, &self.path)?);
            let end = self.params.position.or(self.params.range.map(|range| range.end))?;
            let is_here = slow.file.0 as usize + 1 == file.project.files_through(&self.path);
            Some(is_here && file.lines.offset(end) < slow.start as usize)
        };
        is_above_slow_search() == Some(true) || workspace.step_towards(&self.path, stage)
    }

    /// Answers, or else does a step of the checking that the answer needs. Runs on the pool.
    ///
    /// If it `is_overdue` and held up, it answers from what has been checked.
    pub fn attempt(&self, workspace: &mut Workspace, is_overdue: bool) -> Option<Reply> {
        workspace.refresh();
        let waits = !(is_overdue && self.is_held_up(workspace));
        match self.need {
            Need::Document(stage) if !self.step_towards(workspace, stage) => None,
            Need::Decoration if waits && !self.step_towards(workspace, Stage::Typed) => None,
            Need::Everything if !workspace.is_idle() => {
                workspace.step();
                None
            }
            Need::Everything => {
                Some(Ok(json!({"kind": "full", "items": workspace.published.of(&self.path)})))
            }
            Need::AllNames => Some(Ok(navigation::symbols(workspace, &self.params.query))),
            _ => {
                let file = File::new(workspace, &self.path);
                Some(file.map_or(Ok(Value::Null), |file| (self.feature)(&file, &self.params)))
            }
        }
    }
}
