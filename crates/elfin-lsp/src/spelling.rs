//! From a real path back to the one by which the editor knows the file.
//!
//! To an editor, two URIs are two documents. So in a workspace that is reached through a symbolic
//! link, an answer with a real path would open a second tab on a file.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

/// A folder, by its real path and by the editor's.
struct Alias {
    real: PathBuf,
    spelled: PathBuf,
}

impl Alias {
    fn of(spelled: &Path) -> Option<Self> {
        Some(Self { real: spelled.canonicalize().ok()?, spelled: spelled.to_owned() })
    }
}

/// The path of a file through the innermost of `aliases` that holds it.
fn through(aliases: &[Alias], path: &Path) -> Option<PathBuf> {
    let holders = aliases.iter().filter(|alias| path.starts_with(&alias.real));
    let alias = holders.min_by_key(|alias| Reverse(alias.real.as_os_str().len()))?;
    Some(alias.spelled.join(path.strip_prefix(&alias.real).ok()?))
}

/// What is known of the links on the editor's paths.
#[derive(Default)]
pub struct Spellings {
    workspace: Vec<Alias>,
    /// The folders above the documents that have been opened.
    visited: Vec<Alias>,
    /// For each file that a `.cfg` lists through a link, the path in that `.cfg`.
    listed: FxHashMap<PathBuf, PathBuf>,
}

impl Spellings {
    pub fn note_workspace(&mut self, folders: &[PathBuf]) {
        self.workspace = folders.iter().filter_map(|folder| Alias::of(folder)).collect();
    }

    pub fn note_opened(&mut self, spelled: &Path) {
        for alias in spelled.ancestors().skip(1).filter_map(Alias::of) {
            if self.visited.iter().all(|known| known.real != alias.real) {
                self.visited.push(alias);
            }
        }
    }

    pub fn note_listed(&mut self, real: &Path, listed: &Path) {
        if real == listed {
            self.listed.remove(real);
        } else {
            self.listed.insert(real.to_owned(), listed.to_owned());
        }
    }

    /// A path in the workspace if there is one, and else one beside a document.
    pub fn respell(&self, real: &Path) -> PathBuf {
        through(&self.workspace, real)
            .or_else(|| through(&self.workspace, self.listed.get(real)?))
            .or_else(|| through(&self.visited, real))
            .unwrap_or_else(|| real.to_owned())
    }
}
