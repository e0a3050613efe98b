//! Finding the developments in a folder.
//!
//! Every file that is found must end up in some development, or a folder could pass with a part
//! unchecked. So among `.cfg` files that only include each other one is still taken, and one that
//! cannot be read is taken too, to fail when it is loaded.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::config::{self, is_configuration};
use super::error::Fault;
use super::identity::{Identities, tidy};
use super::{EXTENSIONS, LoadError, Loader};

pub(super) fn developments(loader: &Loader, folder: &Path) -> Result<Vec<PathBuf>, LoadError> {
    let (configurations, sources): (Vec<_>, Vec<_>) =
        files_below(folder)?.into_iter().partition(|path| is_configuration(path));
    let mut identities = Identities::default();
    let mut included = FxHashSet::default();
    let mut roots = Vec::new();
    for path in configurations {
        if !included.contains(&identities.of(&path)) {
            let listing = config::list(loader, &path, &mut identities);
            let below = listing.configurations.into_iter().skip(1).chain(listing.sources);
            included.extend(below.map(|entry| entry.identity));
            roots.push(path);
        }
    }
    roots.extend(sources);
    roots.retain(|path| !included.contains(&identities.of(path)));
    roots.sort();
    if roots.is_empty() { Err(Fault::EmptyFolder.at(folder, None)) } else { Ok(roots) }
}

/// The sources and `.cfg` files below a folder. Links are followed, into each real folder once.
fn files_below(folder: &Path) -> Result<Vec<PathBuf>, LoadError> {
    let mut entered = FxHashSet::default();
    let visit = |entry: &DirEntry| {
        (entry.depth() == 0 || !is_hidden(entry.path()))
            && (!entry.file_type().is_dir()
                || entry.path().canonicalize().map_or(true, |real| entered.insert(real)))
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

fn is_checked(path: &Path) -> bool {
    path.extension()
        .is_some_and(|found| EXTENSIONS.iter().any(|name| found.eq_ignore_ascii_case(name)))
}
