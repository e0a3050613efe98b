//! The file that a request is about, and the way between the protocol's places and its bytes.

use std::ops::Range;
use std::path::Path;

use elfin_ide::{FileId, Span};
use lsp_server::ErrorCode;

use super::{Params, Refusal};
use crate::lines::{self, Lines};
use crate::project::Project;
use crate::workspace::Workspace;

pub struct File<'a> {
    pub workspace: &'a Workspace,
    pub project: &'a Project,
    pub analyzed: elfin_ide::File<'a>,
    pub lines: Lines<'a>,
}

impl<'a> File<'a> {
    /// `None` for a `.cfg`, and for a file that belongs to no project.
    pub fn new(workspace: &'a Workspace, path: &Path) -> Option<Self> {
        let project = workspace.project_of(path)?;
        let analyzed = project.analysis.file(FileId(project.files.get_index_of(path)? as u32));
        let lines = Lines::new(analyzed.source().text(), workspace.client.encoding);
        Some(Self { workspace, project, analyzed, lines })
    }

    /// The offset of the request's position.
    pub(super) fn cursor(&self, params: &Params) -> Result<usize, Refusal> {
        let missing = || Refusal(ErrorCode::InvalidParams, "missing field `position`".into());
        Ok(self.lines.offset(params.position.ok_or_else(missing)?))
    }

    /// The bytes of the request's range, or else of the whole file.
    pub(super) fn selection(&self, params: &Params) -> Range<usize> {
        params.range.map_or(0..self.lines.text.len(), |range| self.lines.bytes(range))
    }

    /// The URI of each file that `spans` are in, with their ranges. Requires them to be in order.
    pub fn locate(&self, spans: &[Span]) -> Vec<(String, Vec<lines::Range>)> {
        let locate = |spans: &[Span]| {
            let (number, workspace) = (spans[0].file.0 as usize, self.workspace);
            let lines =
                Lines::new(self.project.sources()[number].text(), workspace.client.encoding);
            let ranges = spans.iter().map(|span| lines.range(span.range())).collect();
            (workspace.documents.uri(&self.project.files[number]), ranges)
        };
        spans.chunk_by(|left, right| left.file == right.file).map(locate).collect()
    }
}
