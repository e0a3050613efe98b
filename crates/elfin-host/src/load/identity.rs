//! When two paths name the same file.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

/// A file's name in its real folder: absolute, and with no symbolic link on the way. A tree has
/// finitely many, whatever loops its links make, and a file need not exist to have one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(pub(crate) PathBuf);

/// Finds identities, and asks the system once for each folder rather than for each file.
#[derive(Default)]
pub(super) struct Identities {
    real_folders: FxHashMap<PathBuf, PathBuf>,
}

impl Identities {
    pub(super) fn of(&mut self, path: &Path) -> Identity {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Identity(path.to_owned());
        };
        let real = self.real_folders.entry(folder.to_owned()).or_insert_with(|| {
            let folder = Path::new(".").join(folder);
            folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
        });
        Identity(real.join(name))
    }
}

/// The same path without `.` and `folder/..`, where leaving them out keeps its meaning.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() && !tidy.is_symlink() => {
                tidy.pop();
            }
            _ => tidy.push(component),
        }
    }
    if tidy.as_os_str().is_empty() { path.to_owned() } else { tidy }
}
