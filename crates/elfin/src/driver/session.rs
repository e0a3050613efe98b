//! A development as far as it has been read.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use bumpalo::Bump;
use elfin_elab::{Failure, Names, Scope};
use elfin_kernel::{Arena, ConstId, Signature};
use elfin_search::Catalog;
use elfin_syntax::{Declaration, DeclarationKind, FileId, Interner, Module, parse_module};
use rayon::prelude::*;
use thread_local::ThreadLocal;

use crate::findings::Findings;
use crate::stepwise::Notation;
use crate::{Options, Phase, Source};

/// What outlives any one declaration: the names, and the terms of the signature.
#[derive(Default)]
pub(crate) struct Store {
    pub interner: Interner,
    terms: ThreadLocal<Bump>,
    pub(super) scratch: ThreadLocal<RefCell<Bump>>,
}

impl Store {
    /// This thread's part of the store. What is made in it may be read by every thread.
    pub fn arena(&self) -> Arena<'_> {
        Arena(self.terms.get_or(|| Bump::with_capacity(1 << 16)))
    }
}

/// Where the declaration of one position is.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub module: u32,
    pub index: u32,
    /// The number of the first constant or block that it declares, if it declares any.
    pub first: ConstId,
}

/// The files read so far, their signature, and what has been found in them.
pub(crate) struct Session<'s> {
    pub store: &'s Store,
    pub options: &'s Options,
    /// By `FileId`.
    pub sources: Vec<Source>,
    /// By `FileId`.
    pub modules: Vec<Arc<Module>>,
    /// By position.
    pub(super) items: Vec<Item>,
    pub names: Names,
    pub signature: Signature<'s>,
    /// The clauses and search directives before the position `cataloged`.
    pub(super) catalog: Catalog,
    pub(super) cataloged: u32,
    /// What went wrong, with its position, in any order between positions.
    pub failures: Vec<(u32, Failure)>,
    /// All but the diagnostics.
    pub found: Findings,
    /// If set, answers are worded for the clients of `twelf-server`.
    pub twelf_answers: Option<Notation>,
    /// Whether theorems get certificates. That needs the whole development at once.
    pub certifies: bool,
    /// Whether this check has dropped any work. The caller's flag may be clear again by its end.
    pub(super) was_cancelled: AtomicBool,
}

impl<'s> Session<'s> {
    pub fn new(store: &'s Store, options: &'s Options) -> Self {
        Self {
            store,
            options,
            sources: Vec::new(),
            modules: Vec::new(),
            items: Vec::new(),
            names: Names::default(),
            signature: Signature::default(),
            catalog: Catalog::default(),
            cataloged: 0,
            failures: Vec::new(),
            found: Findings::default(),
            twelf_answers: None,
            certifies: false,
            was_cancelled: AtomicBool::new(false),
        }
    }

    /// Reads more files, adds their constants to the signature, and returns their positions.
    pub fn add(&mut self, sources: &[Source]) -> Range<u32> {
        let (first_module, first) = (self.modules.len(), self.items.len() as u32);
        self.sources.extend_from_slice(sources);
        self.phase(Phase::parallel, "parse", |this| {
            let interner = &this.store.interner;
            let parse = |(number, source): (usize, &Source)| {
                let file = FileId((first_module + number) as u32);
                Arc::new(parse_module(file, source.text(), interner))
            };
            // The largest first, so that no thread ends long after the others.
            let mut files: Vec<_> = sources.iter().enumerate().collect();
            files.sort_by_key(|(_, source)| Reverse(source.text().len()));
            this.modules.par_extend(files.into_iter().par_bridge().map(parse));
            this.modules[first_module..].sort_unstable_by_key(|module| module.file);
        });
        self.phase(Phase::sequential, "resolve", |this| this.resolve(first_module));
        let positions = first..self.items.len() as u32;
        let waves = self.schedule(positions.clone());
        self.elaborate(&waves);
        positions
    }

    /// Does `work`, and counts its time towards a phase.
    pub fn phase<T>(
        &mut self,
        phase: fn(&'static str, std::time::Duration) -> Phase,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = Instant::now();
        let result = work(self);
        self.found.phases.push(phase(name, start.elapsed()));
        result
    }

    /// Whether the next piece of work is to be dropped.
    pub(super) fn drops_work(&self) -> bool {
        let is_cancelled = self.options.is_cancelled();
        if is_cancelled {
            self.note_cancelled();
        }
        is_cancelled
    }

    pub(super) fn note_cancelled(&self) {
        self.was_cancelled.store(true, Ordering::Relaxed);
    }

    /// The declaration at a position, and its file.
    #[inline]
    pub fn declaration(&self, position: u32) -> (&Module, &Declaration) {
        let Item { module, index, .. } = self.items[position as usize];
        let module = &*self.modules[module as usize];
        (module, &module.declarations[index as usize])
    }

    /// The number of the first constant or block that the declaration at a position makes.
    #[inline]
    pub fn first_constant(&self, position: u32) -> ConstId {
        self.items[position as usize].first
    }

    /// The development as the declaration at a position sees it.
    #[inline]
    pub fn scope(&self, position: u32) -> Scope<'_> {
        let Self { signature, names, store, .. } = self;
        Scope { signature, names, interner: &store.interner, position }
    }
}

/// A declaration without the `%trustme` before it. No type is taken on trust.
pub(super) fn untrusting(declaration: &Declaration) -> &DeclarationKind {
    match &declaration.kind {
        DeclarationKind::TrustMe(inner) => &inner.kind,
        kind => kind,
    }
}
