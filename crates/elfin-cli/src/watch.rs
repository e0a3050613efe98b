//! Checking again whenever the input changes.
//!
//! Editors save by replacing a file, and checkouts replace whole folders. So folders are watched,
//! not files, and each round watches afresh. A round starts to watch before it reads, so that no
//! change falls between the two.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use notify::{ErrorKind, Event, RecommendedWatcher, RecursiveMode, Watcher};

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
pub fn repeat(paths: &[PathBuf], round: &impl Round) -> Result<Exit, Exit> {
    let mut watched = BTreeSet::new();
    // The files that the last outcome is about, as long as none of them has changed.
    let mut shown = None;
    let stale = Arc::new(AtomicBool::new(false));
    let mut watch = Watch::start(paths, &watched, &stale)?;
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
        watch = Watch::start(paths, &watched, &stale)?;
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
        files: &BTreeSet<PathBuf>,
        stale: &Arc<AtomicBool>,
    ) -> Result<Self, Exit> {
        let refuse = |cause| Exit::refuse(format_args!("cannot watch for changes: {cause}"));
        let (wake, events) = mpsc::channel();
        let (known, stale) = (files.clone(), Arc::clone(stale));
        let handler = move |event: notify::Result<Event>| {
            match event {
                Ok(event) if event.kind.is_access() => return,
                Ok(event) if !event.need_rescan() && !touches(&event, &known) => {}
                _ => stale.store(true, Relaxed),
            }
            // Nobody listens once the next watch has taken over.
            let _ = wake.send(());
        };
        let mut watcher = notify::recommended_watcher(handler).map_err(refuse)?;
        let trees: BTreeSet<_> = paths
            .iter()
            .filter(|path| path.is_dir())
            .flat_map(|path| path.canonicalize())
            .collect();
        let folders: BTreeSet<_> = files
            .iter()
            .filter(|file| !trees.contains(*file))
            .filter_map(|file| file.ancestors().skip(1).find(|folder| folder.is_dir()))
            .filter(|folder| !trees.iter().any(|tree| folder.starts_with(tree)))
            .collect();
        let trees = trees.iter().map(|tree| (tree.as_path(), RecursiveMode::Recursive));
        let folders = folders.into_iter().map(|folder| (folder, RecursiveMode::NonRecursive));
        for (folder, mode) in trees.chain(folders) {
            match watcher.watch(folder, mode) {
                Err(cause) if !matches!(cause.kind, ErrorKind::PathNotFound) => {
                    return Err(refuse(cause));
                }
                _ => {}
            }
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

/// Whether an event is about one of the files, or about a folder above one.
fn touches(event: &Event, files: &BTreeSet<PathBuf>) -> bool {
    let leads_to_file = |path: &PathBuf| {
        files.range::<PathBuf, _>(path..).next().is_some_and(|file| file.starts_with(path))
    };
    event.paths.iter().any(leads_to_file)
}
