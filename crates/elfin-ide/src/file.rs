//! The file that a question is about, and the way from its bytes to its declarations.

use std::ops::Range;

use elfin_driver::{Database, Session, Source};
use elfin_elab::Occurrence;
use elfin_syntax::{DeclarationId, FileId, Module, Span, TokenKind};

use crate::names::occurrences;

/// One file of an analysis. Each offset into it must be at the start of a character, or at the end.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(crate) session: &'a Session<'a>,
    pub(crate) database: &'a Database<'a>,
    pub(crate) id: FileId,
}

/// Whether a cursor is on `span`, or just after it.
pub(crate) fn touches(span: Span, cursor: usize) -> bool {
    (span.start as usize..=span.end as usize).contains(&cursor)
}

impl<'a> File<'a> {
    /// Its path and its text.
    pub fn source(self) -> &'a Source {
        &self.database.sources()[self.id.0 as usize]
    }

    pub(crate) fn text(self) -> &'a str {
        self.source().text()
    }

    pub(crate) fn module(self) -> &'a Module {
        self.database.module(self.id)
    }

    /// The positions of the declarations that overlap or meet `bytes`. If none does, the range is
    /// empty and starts at the next one.
    pub(crate) fn positions(self, bytes: &Range<usize>) -> Range<DeclarationId> {
        let (first, all) = (self.database.positions(self.id).start, &self.module().declarations);
        let start = all.partition_point(|it| (it.span.end as usize) < bytes.start);
        let end = all.partition_point(|it| it.span.start as usize <= bytes.end);
        first.plus(start)..first.plus(end)
    }

    /// The position of the last declaration that a cursor is in or next to.
    pub(crate) fn position_at(self, cursor: usize) -> Option<DeclarationId> {
        DeclarationId::each(&self.positions(&(cursor..cursor))).next_back()
    }

    /// The position of the declaration that a cursor is in. One that lacks its dot reaches to the next.
    pub(crate) fn declaration_at(self, cursor: usize) -> Option<DeclarationId> {
        let position = self.database.last_started(self.id, cursor)?;
        let span = self.database.declaration(position).1.span;
        let last = self.module().tokens_in(span).last()?;
        (touches(span, cursor) || last.kind != TokenKind::Dot).then_some(position)
    }

    /// The name under a cursor, and the position of its declaration.
    pub(crate) fn name_at(self, cursor: usize) -> Option<(DeclarationId, Occurrence)> {
        let position = self.position_at(cursor)?;
        let mut all = occurrences(self.database, position).into_iter();
        Some((position, all.rfind(|it| touches(it.name.span, cursor))?))
    }
}
