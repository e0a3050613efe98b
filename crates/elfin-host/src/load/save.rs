//! Puts edits to a loaded text into its file.
//!
//! The edits are spliced into the file's own bytes, so all others stay as they are. The result goes
//! to a new file beside the old one, which it then replaces in one step.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;
use std::{error, fmt};

use elfin_driver::{Edit, Source, source};

use super::decode::decode;
use super::encode::Encoding;

/// Why a file was left as it is.
#[derive(Debug)]
pub enum SaveError {
    /// Its text is not the one that was loaded.
    Changed,
    /// Its permissions forbid writing.
    ReadOnly,
    /// It is a pipe or a device.
    NotAFile,
    /// The development has it under two names, with different edits.
    LoadedTwice,
    /// With the new bytes it would read as another text.
    Unencodable,
    /// The system refused.
    Io(io::Error),
}

impl fmt::Display for SaveError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Changed => "it has changed since it was read",
            Self::ReadOnly => "it is read-only",
            Self::NotAFile => "it is not a regular file",
            Self::LoadedTwice => "it is loaded twice, and the two would get different text",
            Self::Unencodable => "its encoding cannot hold the new text",
            Self::Io(cause) => return cause.fmt(formatter),
        })
    }
}

impl error::Error for SaveError {}

impl From<io::Error> for SaveError {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}

/// Makes `edits`, one after another, to the file that `old` was read from. They must give `new`.
pub(crate) fn save<'a>(
    old: &Source,
    edits: impl Iterator<Item = &'a Edit>,
    new: &Source,
) -> Result<(), SaveError> {
    let metadata = fs::metadata(old.path())?;
    if !metadata.is_file() {
        return Err(SaveError::NotAFile);
    }
    if metadata.permissions().readonly() {
        return Err(SaveError::ReadOnly);
    }
    // The permissions of the folder alone would let a file be replaced that may not be written.
    let target = old.path().canonicalize()?;
    File::options().append(true).open(&target)?;
    let before = fs::read(&target)?;
    let reads_as = |bytes: &[u8], wanted: &Source| {
        decode(bytes.to_vec()).is_ok_and(|text| source("", text).text() == wanted.text())
    };
    if !reads_as(&before, old) {
        return Err(SaveError::Changed);
    }
    let (encoding, mut after) = (Encoding::of(&before, old.text()), before.clone());
    edits.for_each(|edit| encoding.splice(&mut after, edit.bytes.clone(), &edit.text));
    if !reads_as(&after, new) {
        return Err(SaveError::Unencodable);
    }
    replace(&target, &metadata, &before, &after)
}

/// Puts `after` in the place of a file, if that still holds `before` when all is ready.
fn replace(
    target: &Path,
    metadata: &Metadata,
    before: &[u8],
    after: &[u8],
) -> Result<(), SaveError> {
    let folder = target.parent().ok_or(SaveError::NotAFile)?;
    let mut new = tempfile::Builder::new().prefix(".elfin-").tempfile_in(folder)?;
    new.write_all(after)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only some users may give a file away, and more may keep its group.
        let _ = fchown(new.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(metadata.gid())));
    }
    new.as_file().set_permissions(metadata.permissions())?;
    new.as_file().sync_all()?;
    if fs::read(target)? != before {
        return Err(SaveError::Changed);
    }
    new.persist(target).map(drop).map_err(|it| it.error.into())
}

#[cfg(test)]
mod tests {
    use elfin_syntax::FileId;

    use super::*;

    #[test]
    fn a_file_that_has_changed_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.elf");
        let edit = Edit { file: FileId(0), bytes: 1..1, text: "b".into() };
        let attempt = || save(&source(&path, "a"), [&edit].into_iter(), &source(&path, "ab"));
        fs::write(&path, "c").unwrap();
        assert!(matches!(attempt(), Err(SaveError::Changed)));
        let late = replace(&path, &path.metadata().unwrap(), b"a", b"ab");
        assert!(matches!(late, Err(SaveError::Changed)));
        assert_eq!(fs::read(&path).unwrap(), b"c");
        fs::write(&path, "a").unwrap();
        attempt().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"ab");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
