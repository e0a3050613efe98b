//! The requests about a document: how far each needs it checked, and who answers.

mod actions;
mod cursor;
mod decorations;
mod file;
mod names;

use std::path::PathBuf;

use elfin_ide::Stage;
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};

use self::file::File;
use crate::documents::Document;
use crate::lines::{Position, Range};
use crate::uri;
use crate::workspace::Workspace;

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
    /// The document is typed. Editors ask for these after every edit, and they can take longer
    /// than its diagnostics, which go first.
    Decoration,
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
            Some("hover") => (TYPES, cursor::hover),
            Some("inlayHint") => (Need::Decoration, decorations::hints),
            Some("completion") => (TYPES, cursor::complete),
            Some("documentSymbol") => (Need::Decoration, decorations::symbols),
            Some("semanticTokens/full" | "semanticTokens/range") => {
                (Need::Decoration, decorations::tokens)
            }
            Some("definition") => (Need::Names, names::definition),
            Some("references") => (Need::Names, names::references),
            Some("prepareRename") => (Need::Names, names::prepare_rename),
            Some("rename") => (Need::FreshNames, names::rename),
            Some("codeAction") => (Need::Document(Stage::Verified), actions::actions),
            // Not announced, or a client would show each diagnostic twice.
            Some("diagnostic") => (Need::Everything, |_, _| Ok(Value::Null)),
            _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
        };
        let params = Params::deserialize(params)
            .map_err(|cause| Refusal(ErrorCode::InvalidParams, cause.to_string()))?;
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

    /// Answers, or else does a step of the checking that the answer needs. Runs on the pool.
    pub fn attempt(&self, workspace: &mut Workspace) -> Option<Reply> {
        workspace.refresh();
        match self.need {
            Need::Document(stage) if !workspace.step_towards(&self.path, stage) => None,
            Need::Decoration if !workspace.step_towards(&self.path, Stage::Typed) => None,
            Need::Everything if !workspace.is_idle() => {
                workspace.step();
                None
            }
            Need::Everything => {
                Some(Ok(json!({"kind": "full", "items": workspace.published.of(&self.path)})))
            }
            _ => {
                let file = File::new(workspace, &self.path);
                Some(file.map_or(Ok(Value::Null), |file| (self.feature)(&file, &self.params)))
            }
        }
    }
}
