//! A signature that grows load by load, as Twelf's does.
//!
//! A session is silent about whatever leans on a declaration that failed, and never frees a term.
//! So a load that fails uses up the [`Signature`], and leaves only the text that was verified, to
//! be loaded into a new one.
//!
//! This module serves `elfin server`. It is internal to elfin, and may change in any release.

use std::io;

use elfin_kernel::{Constant, Sort};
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

/// What came of one load.
pub struct Load<'s> {
    /// The findings in the new files.
    pub report: Report,
    /// The new files, up to the first that failed.
    pub files: Vec<LoadedFile>,
    /// The longer signature, if everything was verified.
    pub signature: Option<Signature<'s>>,
}

/// The part of a file before any failure.
#[derive(Debug)]
pub struct LoadedFile {
    /// Its text.
    pub verified: Source,
    /// Whether that is all of the file.
    pub is_whole: bool,
    /// Each declaration with its answers, if a notation was given.
    pub echo: Vec<(String, Vec<String>)>,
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
        let (first_file, first) = (session.sources.len(), session.positions());
        let findings = session.check_after(&mut self.ledger, more.sources());
        let (first_failure, answers) = (findings.first_failure, findings.answers.clone());
        let whole = Development { sources: session.sources.clone(), ..more.clone() };
        let report = report(&whole, findings, session.options);
        let is_verified = report.verdict() == Verdict::Verified;
        let end = match first_failure {
            _ if is_verified => session.positions(),
            Some(position) if !session.options.is_cancelled() => position,
            _ => return Load { report, files: Vec::new(), signature: None },
        };
        let mut files = files_before(session, first_file, end);
        let mut answers = answers.into_iter().peekable();
        for (position, notation) in (first..end).filter_map(|it| Some((it, echo?))) {
            let (span, text) = session.echo(position, notation);
            let own = std::iter::from_fn(|| Some(answers.next_if(|it| it.0 == span)?.1));
            files[span.file.0 as usize - first_file].echo.push((text, own.collect()));
        }
        Load { report, files, signature: is_verified.then_some(self) }
    }

    /// The declaration of the constant that a name stands for.
    pub fn declaration(
        &mut self,
        name: &str,
        notation: Notation,
    ) -> Result<String, Vec<Diagnostic>> {
        self.toplevel.0.named(name, |session, job, id| Ok(session.restate(id, notation, job)))
    }

    /// The declarations of all constants, in order.
    pub fn declarations(&self, notation: Notation) -> impl Iterator<Item = String> {
        let session = &self.toplevel.0;
        session.signature.iter().map(move |(id, _)| {
            session.job(session.names[id].position, |job| session.restate(id, notation, job))
        })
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

    /// For queries.
    pub fn toplevel(&mut self) -> &mut Toplevel<'s> {
        &mut self.toplevel
    }
}

/// The files from `first_file` on, as far as they come before the position `end`.
fn files_before(session: &Session<'_>, first_file: usize, end: u32) -> Vec<LoadedFile> {
    let file = |verified, is_whole| LoadedFile { verified, is_whole, echo: Vec::new() };
    let cut = (end < session.positions()).then(|| session.declaration(end).1.span);
    let last_file = cut.map_or(session.sources.len(), |span| span.file.0 as usize);
    let whole = session.sources[first_file..last_file].iter().map(|it| file(it.clone(), true));
    let part = cut.map(|span| {
        let source = &session.sources[last_file];
        file(Source::new(source.path().into(), source.text()[..span.start as usize].into()), false)
    });
    whole.chain(part).collect()
}
