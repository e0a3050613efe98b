//! A signature that grows load by load, as Twelf's does.
//!
//! A session is silent about whatever leans on a declaration that failed. So a load that fails cuts
//! the [`Signature`] at the first failure. No cut can undo a `%use`: that uses the signature up, and
//! leaves only the text that was verified, to be loaded into a new one.

use std::io;
use std::ops::ControlFlow;

use elfin_driver::{AnswerFormat, Database, SearchEvent, Session, Source, Traced, source};
use elfin_host::{
    Development, Diagnostic, Options, Report, Verdict, locate_diagnostic, locate_unanswered,
    report, with_session,
};
use elfin_kernel::{ConstId, Constant, Sort};
use elfin_search::Strategy;
use elfin_syntax::DeclarationId;

use crate::echo::{Echo, Notation};
use crate::listing::Listing;
use crate::trace;

/// A signature in which every declaration is verified.
pub struct Signature<'s> {
    session: Session<'s>,
}

/// A number of declarations, to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Extent(DeclarationId);

/// What came of one load.
pub struct Load<'s> {
    /// The findings in the new files.
    pub report: Report,
    /// The new files, up to the first that failed.
    pub files: Vec<LoadedFile>,
    /// Whether everything was verified.
    pub is_verified: bool,
    /// The signature with `files` in it, unless it is used up.
    pub signature: Option<Signature<'s>>,
}

/// The part of a file before any failure.
#[derive(Debug)]
pub struct LoadedFile {
    /// Its text.
    pub verified: Source,
    /// Whether that is all of the file.
    pub is_whole: bool,
    /// Its declarations and the answers to its queries, if a notation was given, and their traces.
    pub echo: String,
}

/// Lets `work` have an empty signature, on a thread whose stack has room for deep terms.
pub fn with_empty_signature<T: Send>(
    options: &Options,
    work: impl FnOnce(Signature<'_>) -> T + Send,
) -> io::Result<T> {
    with_session(options, |session| work(Signature { session }))
}

impl<'s> Signature<'s> {
    /// Has these steps of each search traced from now on, or else none.
    pub fn trace(&mut self, traced: Option<Traced>) {
        self.session.trace(traced);
    }

    /// Checks more files against the signature, and adds them.
    pub fn load(mut self, more: &Development, echo: Option<Notation>) -> Load<'s> {
        self.session.format_answers(echo.map(|it| Box::new(it) as Box<dyn AnswerFormat>));
        let (first_file, Extent(first)) = (self.session.database().sources().len(), self.extent());
        let mut findings = self.session.check(more.sources());
        let database = self.session.database();
        let first_failure = findings.first_failure.filter(|_| !findings.was_cancelled);
        let mut answers = findings.answers.clone().into_iter().peekable();
        let mut steps = std::mem::take(&mut findings.trace).into_iter().peekable();
        let report = report(more, database, findings);
        let is_verified = report.verdict() == Verdict::Verified;
        let end = match first_failure {
            _ if is_verified => database.end(),
            Some(position) if !database.options().is_cancelled() => position,
            _ => {
                let signature = self.back_to(Extent(first));
                return Load { report, files: Vec::new(), is_verified, signature };
            }
        };
        let mut files = files_before(database, first_file, end);
        for position in first.until(database.end().min(end.next())) {
            let span = database.declaration(position).1.span;
            let own = std::iter::from_fn(|| Some(answers.next_if(|it| it.0 == span)?.1));
            let own: Vec<_> = own.collect();
            let mut traces = vec![String::new(); own.len() + 1];
            while let Some((_, answers, step)) = steps.next_if(|it| it.0 == span) {
                traces[answers.min(own.len())] += &trace::lines(&step);
            }
            // A query with the wrong number of answers still shows them, and its trace.
            if position < end || !own.is_empty() || !traces[0].is_empty() {
                files[span.file.0 as usize - first_file].echo += &match echo {
                    Some(notation) => {
                        Echo { database, notation }.declaration(position, &own, &traces)
                    }
                    None => traces.concat(),
                };
            }
        }
        let signature = if is_verified { Some(self) } else { self.back_to(Extent(end)) };
        Load { report, files, is_verified, signature }
    }

    /// How much has been loaded.
    pub fn extent(&self) -> Extent {
        Extent(self.session.database().end())
    }

    /// The signature as it was at an earlier extent, unless a `%use` has come since.
    pub fn back_to(mut self, Extent(position): Extent) -> Option<Self> {
        self.session.truncate(position).ok().map(|()| self)
    }

    /// The declaration of the constant or the block that a name stands for.
    pub fn declaration(&self, name: &str, notation: Notation) -> Option<String> {
        let database = self.session.database();
        let scope = database.scope(database.end());
        Echo { database, notation }.restate(scope.lookup(scope.interner.get(name)?)?)
    }

    /// The declarations of all constants and blocks, in order.
    pub fn declarations(
        &self,
        notation: Notation,
        listing: Listing,
    ) -> impl Iterator<Item = String> {
        let database = self.session.database();
        let ids = (0..database.names().entries().len() as u32).map(ConstId);
        ids.filter_map(move |id| Echo { database, notation }.list(id, listing))
    }

    /// The lints of all that has been loaded.
    pub fn lints(&self) -> Vec<Diagnostic> {
        let database = self.session.database();
        let found = self.session.lints(Some(DeclarationId::FIRST..database.end())).into_iter();
        found.map(|lint| locate_diagnostic(database.sources(), lint)).collect()
    }

    /// Each type family, with those whose terms may occur in its own, the latest first.
    pub fn subordination(&self) -> Vec<(&str, Vec<&str>)> {
        let database = self.session.database();
        let is_family = |it: &Constant<'_>| it.sort == Sort::Family && it.definition.is_none();
        let families = database.signature().iter().filter(|(_, it)| is_family(it));
        let families: Vec<_> =
            families.map(|(id, _)| (id, database.scope(DeclarationId::FIRST).name(id))).collect();
        self.session.with_tables(|tables| {
            let row = |&(upper, name)| {
                let below = families.iter().rev().filter(|it| tables.is_below(it.0, upper));
                (name, below.map(|it| it.1).collect())
            };
            families.iter().map(row).collect()
        })
    }

    /// Passes the traced steps of a search to `found`, and its answers, worded as Twelf's are,
    /// until that breaks.
    pub fn query(
        &mut self,
        goal: &str,
        strategy: Strategy,
        notation: Notation,
        mut found: impl FnMut(SearchEvent) -> ControlFlow<()>,
    ) -> Result<(), Vec<Diagnostic>> {
        self.session.format_answers(Some(Box::new(notation)));
        self.session.watch(goal, strategy, &mut found).map_err(locate_unanswered)
    }
}

/// The files from `first_file` on, as far as they come before the position `end`.
fn files_before(database: &Database<'_>, first_file: usize, end: DeclarationId) -> Vec<LoadedFile> {
    let file = |verified, is_whole| LoadedFile { verified, is_whole, echo: String::new() };
    let cut = (end < database.end()).then(|| database.declaration(end).1.span);
    let last_file = cut.map_or(database.sources().len(), |span| span.file.0 as usize);
    let whole = database.sources()[first_file..last_file].iter().map(|it| file(it.clone(), true));
    let part = cut.map(|span| {
        let last = &database.sources()[last_file];
        file(source(last.path(), &last.text()[..span.start as usize]), false)
    });
    whole.chain(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_that_fails_leaves_the_signature_unless_it_would_undo_a_use() {
        let text = |text| Development::from_text("example.elf", text).unwrap();
        let work = |empty: Signature<'_>| {
            let load = empty.load(&text("a : type.  b : nosuch.  c : a."), None);
            assert!(!load.is_verified);
            let kept = load.signature.unwrap();
            assert_eq!(
                Vec::from_iter(kept.declarations(Notation::Source, Listing::PLAIN)),
                ["a : type."]
            );
            assert!(kept.load(&text("b : c.  %use equality/strings."), None).signature.is_none());
        };
        with_empty_signature(&Options::new(), work).unwrap();
    }
}
