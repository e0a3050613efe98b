//! Putting a site in a folder, which may hold other files too.
//!
//! Each file of a site starts with a line that says so, and gives its name. No other file is
//! replaced or removed: neither a copy under another name, nor what a symbolic link leads to.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Read};
use std::path::Path;

use elfin_doc::{File, first_line};

/// Writes `files` to `folder`, and removes what is left of an earlier site. If another file is in
/// the way, it changes nothing.
pub fn replace_site(folder: &Path, files: &[File]) -> Result<(), String> {
    let is_in_the_way = |path: &Path| path.symlink_metadata().is_ok() && !is_generated(path);
    if let Some(path) = files.iter().map(|it| folder.join(&it.name)).find(|it| is_in_the_way(it)) {
        let path = path.display();
        return Err(format!("elfin did not write `{path}`: move it, or choose another `--output`"));
    }
    let failure = |path: &Path, cause| format!("cannot write `{}`: {cause}", path.display());
    fs::create_dir_all(folder).map_err(|cause| failure(folder, cause))?;
    remove_stale(folder, files).map_err(|cause| failure(folder, cause))?;
    files.iter().try_for_each(|file| {
        let path = folder.join(&file.name);
        fs::write(&path, &file.text).map_err(|cause| failure(&path, cause))
    })
}

fn remove_stale(folder: &Path, files: &[File]) -> io::Result<()> {
    let current: HashSet<_> = files.iter().map(|it| folder.join(&it.name)).collect();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if !current.contains(&path) && is_generated(&path) {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

fn is_generated(path: &Path) -> bool {
    let expected = first_line(&path.file_name().unwrap_or_default().to_string_lossy());
    let mut start = vec![0; expected.len()];
    path.symlink_metadata().is_ok_and(|it| it.is_file())
        && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == expected.as_bytes()
}
