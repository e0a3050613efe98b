//! The file that a request is about, and the way from the request's places to its declarations.

use std::ops::Range;
use std::path::Path;

use elfin::editor::Index;
use elfin_syntax::{FileId, Module, Span};
use lsp_server::ErrorCode;

use super::{Params, Refusal};
use crate::lines::{self, Lines};
use crate::occurrences::{Occurrence, occurrences};
use crate::project::Project;
use crate::workspace::Workspace;

pub struct File<'a> {
    pub workspace: &'a Workspace,
    pub project: &'a Project,
    pub index: Index<'a>,
    pub module: &'a Module,
    pub lines: Lines<'a>,
}

/// Whether `span` and `bytes` overlap or meet. A cursor just after a name is on it.
pub fn touches(span: Span, bytes: &Range<usize>) -> bool {
    span.start as usize <= bytes.end && bytes.start <= span.end as usize
}

impl<'a> File<'a> {
    /// `None` for a `.cfg`, and for a file that belongs to no project.
    pub fn new(workspace: &'a Workspace, path: &Path) -> Option<Self> {
        let project = workspace.project_of(path)?;
        let (id, index) = (project.files.get_index_of(path)?, project.checker.index());
        let lines = Lines::new(index.sources()[id].text(), workspace.client.encoding);
        Some(Self { workspace, project, index, module: index.module(FileId(id as u32)), lines })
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

    /// The positions of the declarations that touch `bytes`. If none does, the range is empty and
    /// starts at the next one.
    pub fn positions(&self, bytes: &Range<usize>) -> Range<u32> {
        let (first, all) =
            (self.index.positions(self.module.file).start, &self.module.declarations);
        let start = all.partition_point(|it| (it.span.end as usize) < bytes.start);
        let end = all.partition_point(|it| it.span.start as usize <= bytes.end);
        first + start as u32..first + end as u32
    }

    /// The name at the request's position, and the position of its declaration.
    pub(super) fn name_at(&self, params: &Params) -> Result<Option<(u32, Occurrence)>, Refusal> {
        let cursor = self.cursor(params)?;
        Ok(self.positions(&(cursor..cursor)).last().and_then(|position| {
            let mut all = occurrences(self.index, position).into_iter();
            Some((position, all.rfind(|it| touches(it.name.span, &(cursor..cursor)))?))
        }))
    }

    /// The URI of each file that `spans` are in, with their ranges. Requires them to be in order.
    pub fn locate(&self, spans: &[Span]) -> Vec<(String, Vec<lines::Range>)> {
        let locate = |spans: &[Span]| {
            let (number, workspace) = (spans[0].file.0 as usize, self.workspace);
            let lines = Lines::new(self.index.sources()[number].text(), workspace.client.encoding);
            let ranges = spans.iter().map(|span| lines.range(span.range())).collect();
            (workspace.documents.uri(&self.project.files[number]), ranges)
        };
        spans.chunk_by(|left, right| left.file == right.file).map(locate).collect()
    }
}
