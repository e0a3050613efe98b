//! Checking again whenever the input changes.
//!
//! Editors save by replacing a file, and checkouts replace whole folders. So folders are watched,
//! not files, and each round watches afresh. A round starts to watch before it reads, so that no
//! change falls between the two.
//!
//! Where the system watches one folder at a time, the tree is walked here and not by `notify`,
//! which gives up at a folder that it may not read, and enters those that no check looks at.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use notify::{ErrorKind, Event, RecommendedWatcher, RecursiveMode, Watcher, WatcherKind};
use walkdir::{DirEntry, WalkDir};

use crate::exclude::{Exclusion, is_excluded};
use crate::exit::Exit;
use crate::inputs::Inputs;
use crate::outcome::Outcome;

/// The time that a save gets to finish, once it has been noticed.
const SETTLE: Duration = Duration::from_millis(40);

/// What is done in each round.
pub trait Round {
    fn load(&self) -> Inputs;
    /// Checks the inputs. It may give up once they are `stale`.
    fn check(&self, inputs: Inputs, stale: Arc<AtomicBool>) -> Outcome;
    fn show(&self, outcome: &Outcome) -> io::Result<()>;
}

/// Runs a round now and after each change to what `paths` lead to, until the output is closed.
pub fn repeat(
    paths: &[PathBuf],
    exclusions: &[Exclusion],
    round: &impl Round,
) -> Result<Exit, Exit> {
    let mut watched = BTreeSet::new();
    // The files that the last outcome is about, as long as none of them has changed.
    let mut shown = None;
    let stale = Arc::new(AtomicBool::new(false));
    let mut watch = Watch::start(paths, exclusions, &watched, &stale)?;
    loop {
        if stale.swap(false, Relaxed) {
            shown = None;
        }
        let inputs = round.load();
        let named = paths.iter().map(PathBuf::as_path).chain(inputs.files());
        let files: BTreeSet<_> = named.flat_map(real_names).collect();
        if !files.is_subset(&watched) {
            watched.extend(files);
        } else {
            if shown.as_ref() != Some(&files) {
                let outcome = round.check(inputs, Arc::clone(&stale));
                if !stale.load(Relaxed)
                    && let Err(cause) = round.show(&outcome)
                {
                    return Ok(outcome.exit().after(Err(cause)));
                }
                shown = Some(files);
            }
            watch.wait(&stale);
        }
        watch = Watch::start(paths, exclusions, &watched, &stale)?;
    }
}

/// The names under which a change to a file is reported: its own in its real folder, and for a
/// link that of its target too. Neither the file nor its folder need exist.
fn real_names(path: &Path) -> impl Iterator<Item = PathBuf> {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let own = absolute.ancestors().skip(1).find_map(|folder| {
        Some(folder.canonicalize().ok()?.join(absolute.strip_prefix(folder).ok()?))
    });
    own.into_iter().chain(path.canonicalize())
}

/// A subscription to changes, which ends when it is dropped.
struct Watch {
    _watcher: RecommendedWatcher,
    events: Receiver<()>,
}

impl Watch {
    /// Watches the folders among `paths` and those of `files`. Only a change to one of the files
    /// sets `stale`: any other matters if it changes which files there are.
    fn start(
        paths: &[PathBuf],
        exclusions: &[Exclusion],
        files: &BTreeSet<PathBuf>,
        stale: &Arc<AtomicBool>,
    ) -> Result<Self, Exit> {
        let refuse = |cause| Exit::refuse(format_args!("cannot watch for changes: {cause}"));
        let (wake, events) = mpsc::channel();
        let (known, stale) = (files.clone(), Arc::clone(stale));
        let handler = move |event: notify::Result<Event>| {
            // An error says that something cannot be watched, not that it has changed.
            let Some(event) = event.ok().filter(|event| !event.kind.is_access()) else { return };
            if event.need_rescan() || touches(&event, &known) {
                stale.store(true, Relaxed);
            }
            // Nobody listens once the next watch has taken over.
            let _ = wake.send(());
        };
        let mut watcher = notify::recommended_watcher(handler).map_err(refuse)?;
        let watches_trees = matches!(
            RecommendedWatcher::kind(),
            WatcherKind::Fsevent | WatcherKind::ReadDirectoryChangesWatcher
        );
        let (depth, mode) = match watches_trees {
            true => (0, RecursiveMode::Recursive),
            false => (usize::MAX, RecursiveMode::NonRecursive),
        };
        let trees = paths.iter().filter(|path| path.is_dir());
        let trees = trees.flat_map(|tree| folders_below(tree, depth, exclusions));
        let named: BTreeSet<_> = paths.iter().flat_map(|path| path.canonicalize()).collect();
        let folders = files
            .iter()
            .filter(|file| !(named.contains(*file) && file.is_dir()))
            .filter_map(|file| file.ancestors().skip(1).find(|folder| folder.is_dir()))
            .map(|folder| (folder.to_owned(), RecursiveMode::NonRecursive));
        let (mut tried, mut watches_any, mut denial) = (BTreeSet::new(), false, None);
        for (folder, mode) in trees.map(|folder| (folder, mode)).chain(folders) {
            if tried.insert(folder.clone()) {
                match watcher.watch(&folder, mode) {
                    Ok(()) => watches_any = true,
                    // The check reports such a folder, and the one above it reports its mending.
                    Err(cause) if is_out_of_reach(&cause) => denial = Some(cause),
                    Err(cause) => return Err(refuse(cause)),
                }
            }
        }
        if let Some(cause) = denial.filter(|_| !watches_any) {
            return Err(refuse(cause));
        }
        Ok(Self { _watcher: watcher, events })
    }

    /// Returns after a change. The watch before this one may have seen it, and set `stale`.
    fn wait(&self, stale: &AtomicBool) {
        if stale.load(Relaxed) || self.events.recv().is_ok() {
            thread::sleep(SETTLE);
        }
    }
}

/// The real paths of the folders that a check of `tree` looks in, down to `depth`. Each comes
/// before its entries are read, so a folder that appears meanwhile is either found or reported.
fn folders_below(
    tree: &Path,
    depth: usize,
    exclusions: &[Exclusion],
) -> impl Iterator<Item = PathBuf> {
    let mut entered = BTreeSet::new();
    let enters = move |entry: &DirEntry| {
        let is_left_out = || {
            entry.file_name().as_encoded_bytes().starts_with(b".")
                || is_excluded(exclusions, tree, entry.path())
        };
        !entry.file_type().is_dir()
            || (entry.depth() == 0 || !is_left_out())
                && entry.path().canonicalize().is_ok_and(|real| entered.insert(real))
    };
    let walk = WalkDir::new(tree).follow_links(true).max_depth(depth).into_iter();
    let folders = walk.filter_entry(enters).flatten().filter(|entry| entry.file_type().is_dir());
    folders.flat_map(|entry| entry.path().canonicalize())
}

/// Whether a folder cannot be watched because it has gone, or may not be read.
fn is_out_of_reach(error: &notify::Error) -> bool {
    match &error.kind {
        ErrorKind::Io(cause) => {
            matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied)
        }
        kind => matches!(kind, ErrorKind::PathNotFound),
    }
}

/// Whether an event is about one of the files, or about a folder above one.
fn touches(event: &Event, files: &BTreeSet<PathBuf>) -> bool {
    let leads_to_file = |path: &PathBuf| {
        files.range::<PathBuf, _>(path..).next().is_some_and(|file| file.starts_with(path))
    };
    event.paths.iter().any(leads_to_file)
}
