//! Checking a development while it is edited.
//!
//! Terms are never freed one by one, so each edit leaves garbage in the store. Once there is as much
//! garbage as text, a spare generation is checked from the start, at times when nobody waits, and
//! replaces the current one when it has caught up. Memory stays bounded, and no edit pays for it.

use elfin_driver::{Database, Options, Platform, Session, Source, Stage, Store};
use elfin_syntax::{DeclarationId, Diagnostic, FileId, Span};
use self_cell::self_cell;

use crate::file::File;

/// The least garbage, in bytes of source, that is worth a new generation.
const LEAST_GARBAGE: usize = 16 << 10;

/// For an author who never pauses, the spare never catches up. It takes over regardless when there
/// is this many times the garbage that started it.
const PATIENCE: usize = 3;

/// A step covers this share of the declarations, so that little is lost when one is cancelled,
/// but no fewer than [`LEAST_STEP`], so that the threads have enough to share.
const STEPS: usize = 8;
const LEAST_STEP: usize = 1024;

self_cell!(
    struct Generation {
        owner: Store,
        #[covariant]
        dependent: Session,
    }
);

impl Generation {
    fn start(options: Options, platform: Platform, sources: &[Source]) -> Self {
        Self::new(Store::default(), |store| {
            let mut session = Session::new(store, options, platform);
            session.update(sources).expect("an empty session has nothing to undo");
            session
        })
    }

    /// A generation with the same settings, in which nothing is checked yet.
    fn successor(&self, sources: &[Source]) -> Self {
        Self::start(self.database().options().clone(), self.database().platform(), sources)
    }

    fn update(&mut self, sources: &[Source]) {
        if self.with_dependent_mut(|_, session| session.update(sources)).is_err() {
            *self = self.successor(sources);
        }
    }

    /// Does one step towards `stage` for the declarations before `end`.
    fn step(&mut self, stage: Stage, end: DeclarationId) {
        let stepped = self.with_dependent_mut(|_, session| {
            let length = (session.database().end().index() / STEPS).max(LEAST_STEP);
            let (start, typed) = (session.reached(stage), session.reached(Stage::Typed));
            let end = end.min(start.plus(length));
            match stage {
                _ if start >= end => Ok(()),
                Stage::Verified if typed >= end => session.advance_briskly(stage, end),
                Stage::Verified if start < typed && session.is_before_slow_search(Stage::Typed) => {
                    session.advance_briskly(stage, typed)
                }
                _ => session.advance_briskly(Stage::Typed, end),
            }
        });
        if stepped.is_err() {
            *self = self.successor(self.database().sources());
        }
    }

    fn database(&self) -> &Database<'_> {
        self.borrow_dependent().database()
    }

    fn reached(&self, stage: Stage) -> DeclarationId {
        self.borrow_dependent().reached(stage)
    }
}

/// A development, checked as far as has been asked for.
pub struct Analysis {
    current: Generation,
    spare: Option<Generation>,
}

impl Analysis {
    /// An analysis of no files. Setting the flag [`Options::cancel`] ends a step early.
    pub fn new(options: Options, platform: Platform) -> Self {
        Self { current: Generation::start(options, platform, &[]), spare: None }
    }

    /// Takes `sources` for the files, and forgets what their changes may have changed. The names
    /// of all declarations are known at once.
    pub fn set_sources(&mut self, sources: &[Source]) {
        for generation in self.spare.iter_mut().chain([&mut self.current]) {
            generation.update(sources);
        }
        if self.garbage() >= PATIENCE {
            self.current = self.spare.take().unwrap_or_else(|| self.current.successor(sources));
        }
    }

    /// The declarations. Those that have not reached [`Stage::Typed`] have no constants yet.
    pub fn database(&self) -> &Database<'_> {
        self.current.database()
    }

    /// One of the sources, to ask questions about.
    pub fn file(&self, id: FileId) -> File<'_> {
        File { session: self.current.borrow_dependent(), database: self.database(), id }
    }

    /// Whether the first `files` files have reached `stage`.
    pub fn has_reached(&self, stage: Stage, files: usize) -> bool {
        self.current.reached(stage) >= self.database().after_files(files)
    }

    /// The slow search that the next step towards `stage` would run. All above it has that stage.
    pub fn slow_search(&self, stage: Stage) -> Option<Span> {
        let (session, next) = (self.current.borrow_dependent(), self.current.reached(stage));
        let is_next = |it| session.reached(it) == next && session.is_before_slow_search(it);
        (is_next(stage) || is_next(Stage::Typed)).then(|| self.database().declaration(next).1.span)
    }

    /// Does one step of what is left before [`Self::has_reached`] holds.
    pub fn step(&mut self, stage: Stage, files: usize) {
        let end = self.database().after_files(files);
        self.current.step(stage, end);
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
        let (spare, end) = (self.spare.take(), self.current.reached(Stage::Verified));
        let mut spare = spare.unwrap_or_else(|| self.current.successor(self.database().sources()));
        spare.step(Stage::Verified, end);
        if spare.reached(Stage::Verified) >= end {
            self.current = spare;
        } else {
            self.spare = Some(spare);
        }
    }

    /// How many times over there is enough garbage for a new generation.
    fn garbage(&self) -> usize {
        let text: usize = self.database().sources().iter().map(|it| it.text().len()).sum();
        self.current.borrow_dependent().discarded_bytes() / text.max(LEAST_GARBAGE)
    }

    /// The lints of some files, as far as those are verified, in source order.
    pub fn lints(&self, files: &[FileId]) -> Vec<Diagnostic> {
        self.current.borrow_dependent().lints(files.iter().map(|&it| self.database().positions(it)))
    }

    /// What is wrong with the declarations that are verified, in source order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.current.borrow_dependent().diagnostics()
    }
}
