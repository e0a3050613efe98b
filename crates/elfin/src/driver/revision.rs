//! A session whose files change.
//!
//! Nothing in a declaration's verdict depends on what stands after it. So an edit cuts the session
//! at the first declaration that it touches, and all before the cut is kept: constants, tables and
//! failures. The names of all files are resolved at once. The rest is redone in stretches that the
//! caller chooses, each of which may be cancelled without loss to those before it.

use std::sync::Arc;

use elfin_search::Catalog;
use elfin_syntax::{Declaration, DeclarationKind, Diagnostic, FileId, Module, parse_module};
use elfin_totality::Ledger;
use rayon::prelude::*;

use super::Session;
use super::session::untrusting;
use crate::Source;
use crate::findings::Findings;

/// How far a declaration has been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Its constants are in the signature, unless they failed.
    Typed,
    /// Its diagnostics are known.
    Verified,
}

/// A cut would have undone a `%use`, which only a new session can do.
pub(crate) struct Irreversible;

/// A session, and how far it has come with the latest texts.
pub(crate) struct Revision<'s> {
    pub session: Session<'s>,
    ledger: Ledger<'s>,
    /// For each [`Stage`], the first position that has not reached it.
    reached: [u32; 2],
    /// The bytes of source whose terms lie in the store unused.
    pub discarded: usize,
}

impl<'s> Revision<'s> {
    pub fn new(session: Session<'s>) -> Self {
        Self { session, ledger: Ledger::default(), reached: [0; 2], discarded: 0 }
    }

    /// The first position that has not reached `stage`.
    pub fn reached(&self, stage: Stage) -> u32 {
        self.reached[stage as usize]
    }

    /// The position of the first declaration in `file` or after it.
    pub fn start_of(&self, file: usize) -> u32 {
        self.session.items.partition_point(|item| (item.module as usize) < file) as u32
    }

    /// Takes `sources` for the files of the development.
    pub fn update(&mut self, sources: &[Source]) -> Result<(), Irreversible> {
        let Session { sources: old_sources, modules: old_modules, store, .. } = &self.session;
        let parse = |(file, source): (usize, &Source)| match old_sources.get(file) {
            Some(old) if old.text() == source.text() => Arc::clone(&old_modules[file]),
            _ => Arc::new(parse_module(FileId(file as u32), source.text(), &store.interner)),
        };
        let modules: Vec<_> = sources.par_iter().enumerate().map(parse).collect();
        let shared = sources.len().min(old_sources.len());
        let first_change = |file: usize| {
            let (old, new) = (&old_modules[file], &modules[file]);
            let kept = unchanged([old, new], [&old_sources[file], &sources[file]]);
            let has_changed = kept < old.declarations.len().max(new.declarations.len());
            has_changed.then(|| self.start_of(file) + kept as u32)
        };
        let mut edited = (0..shared).filter(|&it| !Arc::ptr_eq(&old_modules[it], &modules[it]));
        let position = edited.find_map(first_change).unwrap_or_else(|| self.start_of(shared));
        self.cut(position)?;
        (self.session.sources, self.session.modules) = (sources.to_vec(), modules);
        self.resolve_rest();
        Ok(())
    }

    /// Takes the declarations before `end` to `stage`, unless it is cancelled. Requires them to
    /// have reached the stage before.
    pub fn advance(&mut self, stage: Stage, end: u32) -> Result<(), Irreversible> {
        let positions = self.reached(stage)..end;
        let session = &mut self.session;
        let earlier_failures = session.failures.len();
        match stage {
            Stage::Typed => {
                let waves = session.schedule(positions.clone());
                session.elaborate(&waves);
            }
            Stage::Verified => session.check_directives(&mut self.ledger, positions.clone()),
        }
        session.found = Findings::default();
        self.reached[stage as usize] = end;
        match (session.options.is_cancelled(), stage) {
            (false, _) => {}
            (true, Stage::Typed) => {
                self.cut(positions.start)?;
                self.resolve_rest();
            }
            (true, Stage::Verified) => {
                session.failures.truncate(earlier_failures);
                self.ledger.truncate(positions.start);
                self.reached[stage as usize] = positions.start;
            }
        }
        Ok(())
    }

    /// The diagnostics of the declarations that are verified, in source order.
    pub fn diagnostics(&mut self) -> Vec<Diagnostic> {
        let (all, end) = (self.session.failures.clone(), self.reached(Stage::Verified));
        self.session.failures.retain(|&(position, _)| position < end);
        let diagnostics = self.session.findings().diagnostics;
        self.session.failures = all;
        diagnostics
    }

    /// Forgets the declarations from `position` on.
    fn cut(&mut self, position: u32) -> Result<(), Irreversible> {
        let typed = position..self.reached(Stage::Typed);
        let bytes: usize = typed.map(|it| self.session.declaration(it).1.span.range().len()).sum();
        self.session.cut(&mut self.ledger, position)?;
        self.discarded += bytes;
        self.reached = self.reached.map(|reached| reached.min(position));
        Ok(())
    }

    fn resolve_rest(&mut self) {
        let last = self.session.items.last();
        self.session.resolve(last.map_or(0, |item| item.module as usize));
    }
}

impl<'s> Session<'s> {
    /// Forgets the declarations from `position` on, and what `ledger` has of them. Their files stay.
    fn cut(&mut self, ledger: &mut Ledger<'s>, position: u32) -> Result<(), Irreversible> {
        self.signature.truncate(self.names.cutoff(position)).map_err(|_| Irreversible)?;
        self.names.truncate(position);
        self.items.truncate(position as usize);
        self.failures.retain(|&(about, _)| about < position);
        if self.cataloged > position {
            (self.catalog, self.cataloged) = (Catalog::default(), 0);
        }
        ledger.truncate(position);
        Ok(())
    }

    /// Forgets the declarations from `position` on for good, so that other files can follow.
    pub fn discard(&mut self, ledger: &mut Ledger<'s>, position: u32) -> Result<(), Irreversible> {
        let is_use = |it| matches!(untrusting(self.declaration(it).1), DeclarationKind::Use(_));
        if (position..self.positions()).any(is_use) {
            return Err(Irreversible);
        }
        self.cut(ledger, position)?;
        let files = self.items.last().map_or(0, |item| item.module as usize + 1);
        self.sources.truncate(files);
        self.modules.truncate(files);
        Ok(())
    }
}

/// How many of the first declarations of a file are the same after an edit, and in the same place.
///
/// The error of a malformed one may speak of what follows it, so that one is not.
fn unchanged([old, new]: [&Module; 2], texts: [&Source; 2]) -> usize {
    let [before, after] = texts.map(|source| source.text().bytes());
    let same_bytes = before.zip(after).take_while(|(left, right)| left == right).count();
    let is_sound = |it: &Declaration| !matches!(it.kind, DeclarationKind::Malformed { .. });
    let is_kept = |&(old, new): &(&Declaration, &Declaration)| {
        old.span == new.span
            && old.span.end as usize <= same_bytes
            && is_sound(old)
            && is_sound(new)
    };
    old.declarations.iter().zip(&new.declarations).take_while(is_kept).count()
}
