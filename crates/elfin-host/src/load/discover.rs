//! Finding the developments in a folder.
//!
//! Every file that is found must end up in some development, or a folder could pass with a part
//! unchecked. So among `.cfg` files that only include each other one is still taken, and one that
//! cannot be read is taken too, to fail when it is loaded. There are two exceptions: what the user
//! excludes, and what is `foreign`, which gets a note. Neither is ever taken out of a `.cfg`.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::config::{self, is_checked, is_configuration};
use super::error::Fault;
use super::identity::{Identities, tidy};
use super::{LoadError, Loader, foreign};
use crate::Diagnostic;
use crate::development::Origin;

/// The `.cfg` or the one source of a development that the command line asks for.
#[derive(Clone, Debug)]
pub struct Root {
    pub(super) path: PathBuf,
    pub(super) origin: Origin,
    /// The first root of a folder carries the notes on the files that were passed over.
    pub(super) notes: Vec<Diagnostic>,
}

impl Root {
    /// A file that the user has named.
    pub fn named(path: &Path) -> Self {
        Self { path: path.to_owned(), origin: Origin::Named, notes: Vec::new() }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// As [`Loader::discover`], but without the files and folders that are excluded, and with a note in
/// place of each file that belongs to another program.
pub fn roots(
    loader: &Loader,
    folder: &Path,
    is_excluded: &dyn Fn(&Path) -> bool,
) -> Result<Vec<Root>, LoadError> {
    let (mut paths, mut notes) = (developments(loader, folder, is_excluded)?, Vec::new());
    paths.retain(|path| foreign::note(path).map(|note| notes.push(note)).is_none());
    if paths.is_empty() {
        return Err(Fault::EmptyFolder.at(folder, None).with_notes(&notes));
    }
    let origin = match paths.iter().any(|path| is_configuration(path)) {
        true => Origin::FolderWithConfigurations,
        false => Origin::FolderOfSources,
    };
    let root = |path| Root { path, origin, notes: std::mem::take(&mut notes) };
    Ok(paths.into_iter().map(root).collect())
}

pub(super) fn developments(
    loader: &Loader,
    folder: &Path,
    is_excluded: &dyn Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, LoadError> {
    let has_excluded = Cell::new(false);
    let is_excluded = &|path: &Path| {
        let excluded = is_excluded(path);
        has_excluded.set(has_excluded.get() || excluded);
        excluded
    };
    let (configurations, mut sources): (Vec<_>, Vec<_>) =
        files_below(folder, is_excluded)?.into_iter().partition(|path| is_configuration(path));
    let mut identities = Identities::default();
    let mut included = FxHashSet::default();
    let mut roots = Vec::new();
    for path in configurations {
        if foreign::holds_settings(&path) {
            // It lists nothing, whatever files its settings mention.
            roots.extend((!is_excluded(&path)).then_some(path));
        } else if !included.contains(&identities.of(&path)) {
            let listing = config::list(loader, &path, &mut identities);
            // To exclude a `.cfg` is to exclude its development, so its sources are not strays.
            included.extend(listing.sources.into_iter().map(|entry| entry.identity));
            if !is_excluded(&path) {
                included.extend(listing.configurations.into_iter().skip(1).map(|it| it.identity));
                roots.push(path);
            }
        }
    }
    sources.retain(|path| !is_excluded(path));
    roots.extend(sources);
    roots.retain(|path| !included.contains(&identities.of(path)));
    roots.sort();
    let fault = if has_excluded.get() { Fault::AllExcluded } else { Fault::EmptyFolder };
    if roots.is_empty() { Err(fault.at(folder, None)) } else { Ok(roots) }
}

/// The sources and `.cfg` files below a folder, outside the folders that are excluded. Links are
/// followed, into each real folder once.
fn files_below(
    folder: &Path,
    is_excluded: &dyn Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, LoadError> {
    let mut entered = FxHashSet::default();
    let visit = |entry: &DirEntry| {
        let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
        (entry.depth() == 0 || !(is_hidden(path) || is_folder && is_excluded(&tidy(path))))
            && (!is_folder || path.canonicalize().map_or(true, |real| entered.insert(real)))
    };
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let mut files = Vec::new();
    for step in walk.into_iter().filter_entry(visit) {
        match step {
            Ok(entry) if entry.file_type().is_file() && is_checked(entry.path()) => {
                files.push(tidy(entry.path()));
            }
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                let broken_link = error.depth() > 0 && path.is_symlink() && !path.exists();
                match error.into_io_error() {
                    // A link back to a folder above, whose files are found anyway.
                    None => {}
                    Some(_) if broken_link && (is_hidden(&path) || !is_checked(&path)) => {}
                    Some(_) if broken_link => files.push(tidy(&path)),
                    Some(cause) => return Err(Fault::from(cause).at(&path, None)),
                }
            }
        }
    }
    Ok(files)
}

pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
