//! Finding the development that a file belongs to, as an editor must.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::Loader;
use super::config::{self, is_configuration};
use super::discover::is_hidden;
use super::foreign::holds_settings;
use super::identity::Identities;

/// How many files and folders of a workspace are looked at. It may be a whole home directory.
const MOST_ENTRIES: usize = 20_000;

/// The one path by which an editor's server knows a file.
pub fn real_path(path: &Path) -> PathBuf {
    Identities::default().of(path).0
}

/// The path to load for `file`: the nearest `.cfg` in its folder or above that lists it, or else
/// one anywhere in the `workspace`; and then each that includes that one, as far as there is one
/// above. Without any, it is the file itself.
pub fn owner(loader: &Loader, file: &Path, workspace: &[PathBuf]) -> PathBuf {
    let mut identities = Identities::default();
    let mut chain = vec![real_path(file)];
    loop {
        let inner = chain[chain.len() - 1].clone();
        let wanted = identities.of(&inner);
        let above = inner.ancestors().skip(1).flat_map(|folder| configurations(folder, 1));
        let elsewhere = workspace.iter().filter(|_| !is_configuration(&inner));
        let mut candidates = above.chain(elsewhere.flat_map(|it| configurations(it, usize::MAX)));
        let includes = |candidate: &PathBuf| {
            let listing = config::list(loader, candidate, &mut identities);
            let mut listed = listing.sources.iter().chain(&listing.configurations);
            !chain.contains(candidate) && listed.any(|entry| entry.identity == wanted)
        };
        match candidates.find(includes) {
            Some(outer) => chain.push(outer),
            None => return inner,
        }
    }
}

/// The `.cfg` files down to `depth` below a folder, with Twelf's usual name before the others.
fn configurations(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let visit = |entry: &DirEntry| entry.depth() == 0 || !is_hidden(entry.path());
    let walk = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    let paths = walk.filter_entry(visit).take(MOST_ENTRIES).flatten().map(DirEntry::into_path);
    let found =
        paths.filter(|path| is_configuration(path) && path.is_file() && !holds_settings(path));
    let mut found: Vec<_> = found.map(|path| real_path(&path)).collect();
    found.sort_by_key(|path| !path.ends_with("sources.cfg"));
    found
}
