//! A development as far as it has been read: its texts, its declarations and its signature.
//!
//! The declarations of all files are numbered in source order, and a *position* is such a number.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use bumpalo::Bump;
use elfin_elab::{Destination, Names, Reconstruction, Scope};
use elfin_kernel::{Arena, Budget, ConstId, Fuel};
use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, FileId, Interner, Module, Span};
use elfin_unify::AnnotatedSignature;
use thread_local::ThreadLocal;

use crate::answer::AnswerFormat;
use crate::options::{Options, Traced, stack_for_depth};
use crate::patience::Patience;
use crate::platform::Platform;
use crate::source::{Location, Source, locate};
use crate::turns::Turn;

/// Scratch space above this size is given back, and not kept for the next job.
const KEPT_BYTES: usize = 8 << 20;

/// What the scratch space of a thread starts with, in bytes for each declaration of the development.
const SCRATCH_PER_DECLARATION: usize = 512;

/// The unit in which the store is counted, so that threads seldom write the count.
const GRAIN: usize = 64 << 10;

/// What outlives any one declaration: the names, and the terms of the signature.
#[derive(Default)]
pub struct Store {
    pub(crate) interner: Interner,
    terms: ThreadLocal<Bump>,
    scratch: ThreadLocal<Cell<Bump>>,
    /// The bytes that are in use in `terms`, to within a [`GRAIN`] for each thread.
    term_bytes: AtomicUsize,
}

impl Store {
    /// This thread's part of the store. What is made in it may be read by every thread.
    pub(crate) fn arena(&self) -> Arena<'_> {
        Arena(self.terms.get_or(|| Bump::with_capacity(1 << 16)))
    }

    /// Does `work`, and counts the memory that it makes this thread's part of the store take.
    #[inline]
    pub(crate) fn counting<T>(&self, work: impl FnOnce() -> T) -> T {
        let Arena(terms) = self.arena();
        let grains = || (terms.allocated_bytes() - terms.chunk_capacity()) / GRAIN;
        let (before, result) = (grains(), work());
        if grains() > before {
            self.term_bytes.fetch_add((grains() - before) * GRAIN, Ordering::Relaxed);
        }
        result
    }
}

/// Where the declaration of one position is.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub module: u32,
    pub index: u32,
    /// The number of the first constant or block that it declares, if it declares any.
    pub first: ConstId,
    /// Whether it is a constant or a directive of the meta level.
    pub is_ordinary: bool,
}

/// The files read so far and their signature, with the settings that every phase reads.
pub struct Database<'s> {
    pub(crate) store: &'s Store,
    pub(crate) options: Options,
    pub(crate) platform: Platform,
    pub(crate) answer_format: Option<Box<dyn AnswerFormat>>,
    pub(crate) traced: Option<Traced>,
    /// By `FileId`.
    pub(crate) sources: Vec<Source>,
    /// By `FileId`.
    pub(crate) modules: Vec<Arc<Module>>,
    /// By position.
    pub(crate) items: Vec<Item>,
    pub(crate) names: Names,
    pub(crate) signature: AnnotatedSignature<'s>,
    /// By constant: where the [parts](elfin_elab::Explicit::parts) of its classifier are written.
    pub(crate) parts: Vec<&'s [Span]>,
    /// Whether this check has dropped any work. The caller's flag may be clear again by its end.
    pub(crate) was_cancelled: AtomicBool,
    pub(crate) patience: Patience,
    /// That of the executor, which is too slow to ask for each declaration.
    threads: usize,
}

impl<'s> Database<'s> {
    pub(crate) fn new(store: &'s Store, options: Options, platform: Platform) -> Self {
        Self {
            store,
            options,
            platform,
            answer_format: None,
            traced: None,
            sources: Vec::new(),
            modules: Vec::new(),
            items: Vec::new(),
            names: Names::default(),
            signature: AnnotatedSignature::default(),
            parts: Vec::new(),
            was_cancelled: AtomicBool::new(false),
            patience: Patience::default(),
            threads: platform.executor.threads(),
        }
    }

    /// The settings of the session.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// What the session runs on.
    pub fn platform(&self) -> Platform {
        self.platform
    }

    /// The text of each file, by [`FileId`].
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The whole text of a file.
    pub fn text(&self, file: FileId) -> &str {
        self.sources[file.0 as usize].text()
    }

    /// A span, with the file that it is in.
    pub fn locate(&self, span: Span) -> Location {
        locate(&self.sources, span)
    }

    /// The tokens and declarations of a file.
    pub fn module(&self, file: FileId) -> &Module {
        &self.modules[file.0 as usize]
    }

    /// The position after all declarations.
    pub fn end(&self) -> DeclarationId {
        DeclarationId::from_index(self.items.len())
    }

    /// The position of the first declaration that is not in one of the first `files` files.
    pub fn after_files(&self, files: usize) -> DeclarationId {
        DeclarationId::from_index(self.items.partition_point(|item| (item.module as usize) < files))
    }

    /// The positions of the declarations of a file.
    pub fn positions(&self, file: FileId) -> Range<DeclarationId> {
        self.after_files(file.0 as usize)..self.after_files(file.0 as usize + 1)
    }

    /// The position of the last declaration of a file that starts at or before `offset`.
    pub fn last_started(&self, file: FileId, offset: usize) -> Option<DeclarationId> {
        let all = &self.module(file).declarations;
        let number = all.partition_point(|it| it.span.start as usize <= offset).checked_sub(1)?;
        Some(self.positions(file).start.plus(number))
    }

    /// The declaration at a position, and its file.
    #[inline]
    pub fn declaration(&self, position: DeclarationId) -> (&Module, &Declaration) {
        let Item { module, index, .. } = self.items[position.index()];
        let module = &*self.modules[module as usize];
        (module, &module.declarations[index as usize])
    }

    /// Those of `positions` that may be a query, a unification problem or an unsupported directive.
    /// It looks at no declaration, since those are no longer in the processor's caches.
    pub(crate) fn unusual(
        &self,
        positions: &Range<DeclarationId>,
    ) -> impl Iterator<Item = DeclarationId> {
        DeclarationId::each(positions).filter(|it| !self.items[it.index()].is_ordinary)
    }

    /// The number of the first constant or block that the declaration at a position makes.
    #[inline]
    pub fn first_constant(&self, position: DeclarationId) -> ConstId {
        self.items[position.index()].first
    }

    /// Every constant and block, and what each name means at each position.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The constants that have passed the kernel.
    pub fn signature(&self) -> &AnnotatedSignature<'s> {
        &self.signature
    }

    /// The development as the declaration at a position sees it.
    #[inline]
    pub fn scope(&self, position: DeclarationId) -> Scope<'_> {
        let Self { signature, names, store, .. } = self;
        Scope { signature, names, interner: &store.interner, position }
    }

    /// Where a constant is written, and the earlier terms that it may share.
    pub(crate) fn destination(&self) -> Destination<'_, 's> {
        Destination {
            arena: self.store.arena(),
            stored: Some(self.signature.stored()),
            recent: None,
        }
    }

    /// The bound on one job.
    pub fn budget(&self) -> Budget {
        let limits = self.options.limits;
        let stack_bytes = stack_for_depth(limits.depth).min(self.platform.stack_bytes);
        Budget { steps: limits.steps, stack_bytes }
    }

    /// The bounds on one meta-level check.
    pub fn meta_limits(&self) -> elfin_totality::Limits {
        elfin_totality::Limits { budget: self.budget(), splits: self.options.limits.splits }
    }

    /// A claim to the turn at using much memory, for one task.
    pub(crate) fn turn(&self) -> Turn {
        Turn::new(self.platform.turns, self.threads)
    }

    /// Whether the terms of the signature take all the memory that they may.
    pub(crate) fn is_full(&self) -> bool {
        self.store.term_bytes.load(Ordering::Relaxed) > self.platform.store_bytes
    }

    /// The most bytes in one printed term.
    pub fn width(&self) -> usize {
        usize::try_from(self.options.limits.size).unwrap_or(usize::MAX)
    }

    /// Does `work` for the declaration at a position, with empty scratch space and full fuel.
    ///
    /// `work` must neither start another job nor use the executor.
    #[inline]
    pub fn job<T>(&self, position: DeclarationId, work: impl FnOnce(Reconstruction<'_>) -> T) -> T {
        self.job_within(position, self.budget(), work)
    }

    /// The same, with this much fuel.
    #[inline]
    pub(crate) fn job_within<T>(
        &self,
        position: DeclarationId,
        budget: Budget,
        work: impl FnOnce(Reconstruction<'_>) -> T,
    ) -> T {
        let (module, declaration) = self.declaration(position);
        let (scope, fuel) = (self.scope(position), &Fuel::new(budget));
        let (span, eager) = (declaration.span, Some(budget));
        self.with_scratch(|scratch| {
            work(Reconstruction { scope, module, span, arena: Arena(scratch), fuel, eager })
        })
    }

    /// Lends `work` this thread's scratch space, which is empty. All phases use the same pages.
    #[inline]
    pub(crate) fn with_scratch<T>(&self, work: impl FnOnce(&mut Bump) -> T) -> T {
        // An arena that grows leaves its smaller chunks behind, and memory is not used until touched.
        let room = (self.items.len() * SCRATCH_PER_DECLARATION).min(KEPT_BYTES / 4 * 3);
        let fresh = || Bump::try_with_capacity(room).unwrap_or_default();
        let place = self.store.scratch.get_or(|| fresh().into());
        let mut scratch = place.take();
        let result = work(&mut scratch);
        scratch.reset();
        if scratch.chunk_capacity() <= KEPT_BYTES {
            place.set(scratch);
        }
        result
    }

    /// Does `work`, and times it if the options ask for that.
    #[inline]
    pub(crate) fn timed<T>(&self, work: impl FnOnce() -> T) -> (T, Option<Duration>) {
        let stopwatch = self.options.timings.then(|| self.platform.stopwatch());
        (work(), stopwatch.map(|mut stopwatch| stopwatch.lap()))
    }

    /// Whether the next piece of work is to be dropped.
    pub(crate) fn drops_work(&self) -> bool {
        let is_cancelled = self.options.is_cancelled();
        if is_cancelled {
            self.note_cancelled();
        }
        is_cancelled
    }

    pub(crate) fn note_cancelled(&self) {
        self.was_cancelled.store(true, Ordering::Relaxed);
    }
}

/// A declaration without the `%trustme` before it. No type is taken on trust.
pub fn untrusting(declaration: &Declaration) -> &DeclarationKind {
    match &declaration.kind {
        DeclarationKind::TrustMe(inner) => &inner.kind,
        kind => kind,
    }
}
