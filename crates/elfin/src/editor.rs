//! Checking a development while it is edited. **Internal**: this is for `elfin-lsp` alone, and may
//! change in any release. Everything here must run on a worker of a [`Pool`](crate::Pool).
//!
//! Terms are never freed one by one, so each edit leaves garbage in the store. Once there is as much
//! garbage as text, a spare generation is checked from the start, at times when nobody waits, and
//! replaces the current one when it has caught up. Memory stays bounded, and no edit pays for it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use elfin_elab::{Reconstruction, Scope};
use elfin_syntax::{Declaration, FileId, Module};
use self_cell::self_cell;

use crate::check::affordable;
pub use crate::driver::Stage;
use crate::driver::{Revision, Session, Store};
pub use crate::load::{EXTENSIONS, owner, real_path};
pub use crate::source::locate;
use crate::{Development, Diagnostic, Loader, Location, Options, Source, report};

/// The least garbage, in bytes of source, that is worth a new generation.
const LEAST_GARBAGE: usize = 16 << 10;

/// For an author who never pauses, the spare never catches up. It takes over regardless when there
/// is this many times the garbage that started it.
const PATIENCE: usize = 3;

/// A step covers this share of the declarations, so that little is lost when one is cancelled,
/// but no fewer than [`LEAST_STEP`], so that the threads have enough to share.
const STEPS: u32 = 8;
const LEAST_STEP: u32 = 1024;

self_cell!(
    struct Generation {
        owner: (Store, Options),
        #[covariant]
        dependent: Revision,
    }
);

impl Generation {
    fn start(options: &Options, sources: &[Source]) -> Self {
        Self::new((Store::default(), options.clone()), |(store, options)| {
            let mut revision = Revision::new(Session::new(store, options));
            assert!(revision.update(sources).is_ok(), "an empty session has nothing to undo");
            revision
        })
    }

    fn restart(&mut self, sources: &[Source]) {
        *self = Self::start(&self.borrow_owner().1, sources);
    }

    fn update(&mut self, sources: &[Source]) {
        if self.with_dependent_mut(|_, revision| revision.update(sources)).is_err() {
            self.restart(sources);
        }
    }

    /// Does one step towards `stage` for the declarations before `end`.
    fn step(&mut self, stage: Stage, end: u32, sources: &[Source]) {
        let stepped = self.with_dependent_mut(|_, revision| {
            let length = (revision.start_of(sources.len()) / STEPS).max(LEAST_STEP);
            let (start, typed) = (revision.reached(stage), revision.reached(Stage::Typed));
            let end = end.min(start.saturating_add(length));
            match stage {
                _ if start >= end => Ok(()),
                Stage::Verified if typed >= end => revision.advance(stage, end),
                _ => revision.advance(Stage::Typed, end),
            }
        });
        if stepped.is_err() {
            self.restart(sources);
        }
    }

    fn reached(&self, stage: Stage) -> u32 {
        self.borrow_dependent().reached(stage)
    }
}

/// A diagnostic, and the declarations that would remedy it, each with the one that it goes before.
pub type Finding = (Diagnostic, Vec<(Location, String)>);

/// A development, checked as far as has been asked for.
pub struct Checker {
    development: Development,
    unreadable: Vec<Diagnostic>,
    current: Generation,
    spare: Option<Generation>,
}

impl Checker {
    /// A checker of no files. Setting the flag of [`Options::cancel_on`] ends a step early.
    pub fn new(options: &Options) -> Self {
        let options = affordable(options);
        let (development, unreadable) = Default::default();
        Self { development, unreadable, current: Generation::start(&options, &[]), spare: None }
    }

    /// Reads the development at `path` again, and forgets what its changes may have changed.
    pub fn load(&mut self, loader: &Loader, path: &Path) {
        let (development, error) = loader.load_readable(path);
        self.unreadable = error.map_or_else(Vec::new, |error| error.diagnostics().to_vec());
        self.development = development;
        for generation in self.spare.iter_mut().chain([&mut self.current]) {
            generation.update(self.development.sources());
        }
        if self.garbage() >= PATIENCE {
            match self.spare.take() {
                Some(spare) => self.current = spare,
                None => self.current.restart(self.development.sources()),
            }
        }
    }

    /// The [`real_path`] of each source, by [`FileId`].
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.development.identities.iter().flatten().map(|identity| &identity.0)
    }

    /// The files.
    pub fn development(&self) -> &Development {
        &self.development
    }

    /// Whether the first `files` files have reached `stage`.
    pub fn has_reached(&self, stage: Stage, files: usize) -> bool {
        self.current.reached(stage) >= self.current.borrow_dependent().start_of(files)
    }

    /// Does one step of what is left before [`Self::has_reached`] holds.
    pub fn step(&mut self, stage: Stage, files: usize) {
        let end = self.current.borrow_dependent().start_of(files);
        self.current.step(stage, end, self.development.sources());
    }

    /// Whether [`Self::step_at_leisure`] has nothing left to do.
    pub fn is_finished(&self) -> bool {
        self.garbage() == 0 && self.has_reached(Stage::Verified, usize::MAX)
    }

    /// Does one step of the work that nobody waits for: collecting garbage, then checking the rest.
    pub fn step_at_leisure(&mut self) {
        if self.garbage() == 0 {
            return self.step(Stage::Verified, usize::MAX);
        }
        let (sources, end) = (self.development.sources(), self.current.reached(Stage::Verified));
        let options = &self.current.borrow_owner().1;
        let mut spare = self.spare.take().unwrap_or_else(|| Generation::start(options, sources));
        spare.step(Stage::Verified, end, sources);
        if spare.reached(Stage::Verified) >= end {
            self.current = spare;
        } else {
            self.spare = Some(spare);
        }
    }

    /// How many times over there is enough garbage for a new generation.
    fn garbage(&self) -> usize {
        let text: usize = self.development.sources().iter().map(|it| it.text().len()).sum();
        self.current.borrow_dependent().discarded / text.max(LEAST_GARBAGE)
    }

    /// What is wrong with the files as a whole, and with the declarations that are verified.
    pub fn findings(&mut self) -> Vec<Finding> {
        let development = &self.development;
        let found = self.current.with_dependent_mut(|_, revision| revision.diagnostics());
        let found = found.into_iter().map(|mut found| {
            let insertions = std::mem::take(&mut found.insertions).into_iter();
            let insertions = insertions.map(|it| (development.locate(it.before), it.text));
            (report::resolve(development.sources(), found), insertions.collect())
        });
        let whole = self.unreadable.iter().chain(&development.warnings);
        whole.map(|diagnostic| (diagnostic.clone(), Vec::new())).chain(found).collect()
    }

    /// The declarations. Those that have not reached [`Stage::Typed`] have no constants yet.
    pub fn index(&self) -> Index<'_> {
        Index(self.current.borrow_dependent())
    }
}

/// The declarations of a development by position, with their names and constants.
#[derive(Clone, Copy)]
pub struct Index<'a>(&'a Revision<'a>);

impl<'a> Index<'a> {
    /// The text of each file, by [`FileId`].
    pub fn sources(self) -> &'a [Source] {
        &self.0.session.sources
    }

    /// The tokens and declarations of a file.
    pub fn module(self, file: FileId) -> &'a Module {
        &self.0.session.modules[file.0 as usize]
    }

    /// The positions of the declarations of a file.
    pub fn positions(self, file: FileId) -> Range<u32> {
        self.0.start_of(file.0 as usize)..self.0.start_of(file.0 as usize + 1)
    }

    /// The position after all declarations.
    pub fn end(self) -> u32 {
        self.0.start_of(usize::MAX)
    }

    /// The declaration at a position, and its file.
    pub fn declaration(self, position: u32) -> (&'a Module, &'a Declaration) {
        self.0.session.declaration(position)
    }

    /// The development as a declaration at `position` sees it.
    pub fn scope(self, position: u32) -> Scope<'a> {
        self.0.session.scope(position)
    }

    /// Does `work` for the declaration at a position, with scratch space and fuel.
    pub fn job<T>(self, position: u32, work: impl FnOnce(Reconstruction<'_>) -> T) -> T {
        self.0.session.job(position, work)
    }
}
