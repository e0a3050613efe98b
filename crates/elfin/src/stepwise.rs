//! A signature that grows load by load, as Twelf's does.
//!
//! A session is silent about whatever leans on a declaration that failed. So a load that fails cuts
//! the [`Signature`] at the first failure. No cut can undo a `%use`: that uses the signature up, and
//! leaves only the text that was verified, to be loaded into a new one.
//!
//! This module serves `elfin server`. It is internal to elfin, and may change in any release.

use std::io;

use elfin_kernel::{ConstId, Constant, Sort};
use elfin_totality::Ledger;

use crate::check::report;
use crate::driver::Session;
use crate::{Development, Diagnostic, Options, Report, Source, Toplevel, Verdict, interact};

/// How much of what reconstruction found is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// As an author would write it.
    Source,
    /// With the quantifiers of its free variables.
    Quantified,
    /// With those, and with implicit arguments.
    Explicit,
}

/// A signature in which every declaration is verified.
pub struct Signature<'s> {
    toplevel: Toplevel<'s>,
    ledger: Ledger<'s>,
}

/// A number of declarations, to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Extent(u32);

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
    /// Its declarations and the answers to its queries, if a notation was given.
    pub echo: String,
}

/// Lets `work` have an empty signature, on a thread as [`interact`] does.
pub fn start<T: Send>(
    options: &Options,
    work: impl FnOnce(Signature<'_>) -> T + Send,
) -> io::Result<T> {
    interact(&Development::default(), options, |_, toplevel| {
        work(Signature { toplevel, ledger: Ledger::default() })
    })
}

/// Texts that have been loaded, to be loaded again. A file may be among them more than once.
pub fn development(sources: &[Source]) -> Development {
    let identities = vec![None; sources.len()];
    Development { sources: sources.to_vec(), identities, ..Development::default() }
}

/// A development without its first `count` files, and without the warnings about those.
pub fn after(whole: &Development, count: usize) -> Development {
    let (loaded, rest) = whole.sources().split_at(count);
    let is_news = |warning: &&Diagnostic| {
        let file = warning.labels().first().map(|label| label.location().source().path());
        !loaded.iter().any(|source| Some(source.path()) == file)
    };
    let warnings = whole.warnings.iter().filter(is_news).cloned().collect();
    Development { warnings, phases: whole.phases.clone(), ..development(rest) }
}

impl<'s> Signature<'s> {
    /// Checks more files against the signature, and adds them.
    pub fn load(mut self, more: &Development, echo: Option<Notation>) -> Load<'s> {
        let session = &mut self.toplevel.0;
        session.twelf_answers = echo;
        let (first_file, first) = (session.sources.len(), session.positions());
        let findings = session.check_after(&mut self.ledger, more.sources());
        let first_failure = findings.first_failure.filter(|_| !findings.was_cancelled);
        let mut answers = findings.answers.clone().into_iter().peekable();
        let whole = Development { sources: session.sources.clone(), ..more.clone() };
        let report = report(&whole, findings, session.options);
        let is_verified = report.verdict() == Verdict::Verified;
        let end = match first_failure {
            _ if is_verified => session.positions(),
            Some(position) if !session.options.is_cancelled() => position,
            _ => {
                let signature = self.back_to(Extent(first));
                return Load { report, files: Vec::new(), is_verified, signature };
            }
        };
        let mut files = files_before(session, first_file, end);
        let shown = first..session.positions().min(end + 1);
        for (position, notation) in shown.filter_map(|it| Some((it, echo?))) {
            let span = session.declaration(position).1.span;
            let own = std::iter::from_fn(|| Some(answers.next_if(|it| it.0 == span)?.1));
            let own: Vec<_> = own.collect();
            // A query with the wrong number of answers still shows them.
            if position < end || !own.is_empty() {
                files[span.file.0 as usize - first_file].echo +=
                    &session.echo(position, notation, &own);
            }
        }
        let signature = if is_verified { Some(self) } else { self.back_to(Extent(end)) };
        Load { report, files, is_verified, signature }
    }

    /// How much has been loaded.
    pub fn extent(&self) -> Extent {
        Extent(self.toplevel.0.positions())
    }

    /// The signature as it was at an earlier extent, unless a `%use` has come since.
    pub fn back_to(mut self, Extent(position): Extent) -> Option<Self> {
        self.toplevel.0.discard(&mut self.ledger, position).ok().map(|()| self)
    }

    /// The declaration of the constant or the block that a name stands for.
    pub fn declaration(&self, name: &str, notation: Notation) -> Option<String> {
        let session = &self.toplevel.0;
        let scope = session.scope(session.positions());
        session.restate(scope.lookup(scope.interner.get(name)?)?, notation)
    }

    /// The declarations of all constants and blocks, in order.
    pub fn declarations(&self, notation: Notation) -> impl Iterator<Item = String> {
        let session = &self.toplevel.0;
        let ids = (0..session.names.entries().len() as u32).map(ConstId);
        ids.filter_map(move |id| session.restate(id, notation))
    }

    /// Each type family, with those whose terms may occur in its own, the latest first.
    pub fn subordination(&self) -> Vec<(&str, Vec<&str>)> {
        let session = &self.toplevel.0;
        let is_family = |it: &Constant<'_>| it.sort == Sort::Family && it.definition.is_none();
        let families = session.signature.iter().filter(|(_, it)| is_family(it));
        let families: Vec<_> = families.map(|(id, _)| (id, session.scope(0).name(id))).collect();
        session.with_tables(|tables| {
            let row = |&(upper, name)| {
                let below = families.iter().rev().filter(|it| tables.is_below(it.0, upper));
                (name, below.map(|it| it.1).collect())
            };
            families.iter().map(row).collect()
        })
    }

    /// For queries, whose answers display as Twelf's do.
    pub fn toplevel(&mut self, notation: Notation) -> &mut Toplevel<'s> {
        self.toplevel.0.twelf_answers = Some(notation);
        &mut self.toplevel
    }
}

/// The files from `first_file` on, as far as they come before the position `end`.
fn files_before(session: &Session<'_>, first_file: usize, end: u32) -> Vec<LoadedFile> {
    let file = |verified, is_whole| LoadedFile { verified, is_whole, echo: String::new() };
    let cut = (end < session.positions()).then(|| session.declaration(end).1.span);
    let last_file = cut.map_or(session.sources.len(), |span| span.file.0 as usize);
    let whole = session.sources[first_file..last_file].iter().map(|it| file(it.clone(), true));
    let part = cut.map(|span| {
        let source = &session.sources[last_file];
        file(Source::new(source.path().into(), source.text()[..span.start as usize].into()), false)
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
            assert_eq!(Vec::from_iter(kept.declarations(Notation::Source)), ["a : type."]);
            assert!(kept.load(&text("b : c.  %use equality/strings."), None).signature.is_none());
        };
        start(&Options::new(), work).unwrap();
    }
}
