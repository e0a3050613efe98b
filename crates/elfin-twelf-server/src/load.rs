//! A load that has been checked, and is yet to be shown and to be kept or undone.

use std::ops::Range;

use elfin_driver::{AnswerFormat, Database, Source, TraceStep, source};
use elfin_host::{Development, Report, Verdict, report};
use elfin_syntax::{DeclarationId, FileId, Span};

use crate::echo::{Echo, Notation};
use crate::signature::{Extent, Signature};
use crate::trace;

/// What came of one load.
pub struct Load<'s> {
    /// The findings in the new files.
    pub report: Report,
    /// The new files, up to the first that failed.
    pub files: Vec<LoadedFile>,
    /// It still has the declarations that failed.
    signature: Signature<'s>,
    /// The new declarations before the first failure.
    verified: Range<DeclarationId>,
    notation: Option<Notation>,
    /// Those of the queries, in order.
    answers: Vec<(Span, String)>,
    /// The same, each with the number of its query's answers before it.
    steps: Vec<(Span, usize, TraceStep)>,
}

/// The part of a file before any failure.
#[derive(Debug)]
pub struct LoadedFile {
    id: FileId,
    /// Its text.
    pub verified: Source,
    /// Whether that is all of the file.
    pub is_whole: bool,
}

impl<'s> Load<'s> {
    /// Checks more files against a signature. With no `notation`, only traces will be shown.
    pub fn new(
        mut signature: Signature<'s>,
        more: &Development,
        notation: Option<Notation>,
    ) -> Self {
        let session = &mut signature.session;
        session.format_answers(notation.map(|it| Box::new(it) as Box<dyn AnswerFormat>));
        let (first_file, first) = (session.database().sources().len(), session.database().end());
        let mut findings = session.check(more.sources());
        let database = session.database();
        let is_cancelled = findings.was_cancelled || database.options().is_cancelled();
        let first_failure = findings.first_failure.filter(|_| !is_cancelled);
        let answers = std::mem::take(&mut findings.answers);
        let steps = std::mem::take(&mut findings.trace);
        let report = report(more, database, findings);
        let is_verified = report.verdict() == Verdict::Verified;
        let end = if is_verified { Some(database.end()) } else { first_failure };
        let files = end.map_or(Vec::new(), |end| files_before(database, first_file, end));
        let verified = first..end.unwrap_or(first);
        Self { report, files, signature, verified, notation, answers, steps }
    }

    /// Whether everything was verified.
    pub fn is_verified(&self) -> bool {
        self.report.verdict() == Verdict::Verified
    }

    /// What restates the declarations of this load, if they are to be shown.
    pub fn echo(&self) -> Option<Echo<'_>> {
        Some(Echo::new(self.signature.session.database(), self.notation?))
    }

    /// The text for each declaration of one of the files: what `echo` makes of it, and its trace.
    pub fn texts(
        &self,
        file: &LoadedFile,
        echo: Option<&Echo<'_>>,
    ) -> impl Iterator<Item = String> {
        let (database, end) = (self.signature.session.database(), self.verified.end);
        let positions = database.positions(file.id);
        positions.start.until(positions.end.min(end.next())).filter_map(move |position| {
            let span = database.declaration(position).1.span;
            let answers: Vec<_> = about(&self.answers, span, |it| it.0).map(|it| &*it.1).collect();
            let mut traces = vec![String::new(); answers.len() + 1];
            for (_, before, step) in about(&self.steps, span, |it| it.0) {
                traces[answers.len().min(*before)] += &trace::lines(step);
            }
            // A query with the wrong number of answers still shows them, and its trace.
            let is_shown = position < end || !answers.is_empty() || !traces[0].is_empty();
            is_shown.then(|| match echo {
                Some(echo) => echo.declaration(position, &answers, &traces),
                None => traces.concat(),
            })
        })
    }

    /// The signature with [`Self::files`] in it, unless it is used up.
    pub fn keep(self) -> Option<Signature<'s>> {
        match self.is_verified() {
            true => Some(self.signature),
            false => self.signature.back_to(Extent(self.verified.end)),
        }
    }

    /// The signature as it was before the load, unless it is used up.
    pub fn undo(self) -> Option<Signature<'s>> {
        self.signature.back_to(Extent(self.verified.start))
    }
}

/// The items that belong to the declaration at `span`. Requires them to be in source order.
fn about<T>(items: &[T], span: Span, owner: fn(&T) -> Span) -> impl Iterator<Item = &T> {
    let place = |span: Span| (span.file.0, span.start);
    let first = items.partition_point(|item| place(owner(item)) < place(span));
    items[first..].iter().take_while(move |item| owner(item) == span)
}

/// The files from `first_file` on, as far as they come before the position `end`.
fn files_before(database: &Database<'_>, first_file: usize, end: DeclarationId) -> Vec<LoadedFile> {
    let file = |number: usize, verified, is_whole| LoadedFile {
        id: FileId(number as u32),
        verified,
        is_whole,
    };
    let cut = (end < database.end()).then(|| database.declaration(end).1.span);
    let last_file = cut.map_or(database.sources().len(), |span| span.file.0 as usize);
    let whole = (first_file..last_file).map(|it| file(it, database.sources()[it].clone(), true));
    let part = cut.map(|span| {
        let last = &database.sources()[last_file];
        file(last_file, source(last.path(), &last.text()[..span.start as usize]), false)
    });
    whole.chain(part).collect()
}

#[cfg(test)]
mod tests {
    use elfin_host::Options;

    use super::*;
    use crate::listing::Listing;
    use crate::signature::with_empty_signature;

    #[test]
    fn a_load_that_fails_leaves_the_signature_unless_it_would_undo_a_use() {
        let text = |text| Development::from_text("example.elf", text).unwrap();
        let work = |empty: Signature<'_>| {
            let load = Load::new(empty, &text("a : type.  b : nosuch.  c : a."), None);
            assert!(!load.is_verified());
            let kept = load.keep().unwrap();
            assert_eq!(
                Vec::from_iter(kept.declarations(Notation::Source, Listing::PLAIN)),
                ["a : type."]
            );
            assert!(
                Load::new(kept, &text("b : c.  %use equality/strings."), None).keep().is_none()
            );
        };
        with_empty_signature(&Options::new(), work).unwrap();
    }
}
