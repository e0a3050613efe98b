//! Why a development could not be loaded, and the words for it.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use elfin_driver::Location;
use elfin_elab::unseen_in;

use super::EXTENSIONS;
use crate::diagnostic::write_briefly;
use crate::{Diagnostic, Severity};

/// What is wrong with one file or folder.
#[derive(Debug)]
pub(crate) enum Fault {
    Unreadable(io::Error),
    Binary,
    UnmarkedUtf16,
    BrokenUtf16,
    TooLarge,
    EmptyConfiguration,
    EmptyFolder,
    AllExcluded,
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error)
    }
}

impl Fault {
    /// The error for this fault in `path`, which a `.cfg` may have listed.
    pub(crate) fn at(self, path: &Path, listed_at: Option<&Location>) -> LoadError {
        let name = path.display();
        let error = |code, message: String| Diagnostic::new(Severity::Error, code, message);
        let mut diagnostic = match self {
            Self::Unreadable(cause) if cause.kind() == io::ErrorKind::NotFound => {
                let mut error = error("missing-file", format!("`{name}` does not exist"));
                let unseen = unseen_in(&path.to_string_lossy());
                error.notes.extend(unseen.map(|what| format!("the path contains {what}")));
                let listed = listed_at.map_or("", |at| &at.source().text()[at.range()]);
                if ["#", ";", "//", "--", "(*"].iter().any(|mark| listed.starts_with(mark)) {
                    error.notes.push("in a `.cfg`, a comment starts with `%`".into());
                }
                error
            }
            Self::Unreadable(cause) if cause.kind() == io::ErrorKind::OutOfMemory => {
                let message = format!("not verified: there is no memory left to read `{name}`");
                Diagnostic::new(Severity::Unverified, "memory-limit", message)
            }
            Self::Unreadable(cause) => {
                error("unreadable-file", format!("cannot read `{name}`: {cause}"))
            }
            Self::Binary => error("not-text", format!("`{name}` is a binary file, not text"))
                .with_note("elfin reads UTF-8, UTF-16 with a byte-order mark, and Latin-1"),
            Self::UnmarkedUtf16 => {
                error("not-text", format!("`{name}` looks like UTF-16 without a byte-order mark"))
                    .with_note("save it as UTF-8")
            }
            Self::BrokenUtf16 => {
                error("not-text", format!("`{name}` starts as UTF-16, but is cut short or damaged"))
            }
            Self::TooLarge => {
                error("file-too-large", format!("`{name}` has 4 GiB or more of text"))
                    .with_note("split it into several files, and list them in a `.cfg`")
            }
            Self::EmptyConfiguration => {
                error("nothing-to-check", format!("`{name}` lists no source file"))
            }
            Self::AllExcluded => error("nothing-to-check", format!("nothing to check in `{name}`"))
                .with_note("`--exclude` has left out all that could be checked"),
            Self::EmptyFolder => {
                error("nothing-to-check", format!("nothing to check in `{name}`")).with_note(
                    &format!("elfin looks for files that end in `.{}`", EXTENSIONS.join("`, `.")),
                )
            }
        };
        if let Some(location) = listed_at {
            diagnostic = diagnostic.with_label(location.clone(), "listed here");
        }
        LoadError {
            diagnostics: vec![diagnostic.about(path)],
            paths: vec![path.to_owned()],
            configurations: Vec::new(),
        }
    }
}

/// Files that could not be read, or nothing to check. The command line exits with 2.
#[derive(Clone, Debug)]
pub struct LoadError {
    diagnostics: Vec<Diagnostic>,
    paths: Vec<PathBuf>,
    pub(super) configurations: Vec<PathBuf>,
}

impl LoadError {
    /// One error for each path at fault, labelled with the `.cfg` line that lists it, if any.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The paths at fault, in the order of the diagnostics.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// The `.cfg` files that were read on the way. A change to any of them may mend the fault.
    pub fn configurations(&self) -> &[PathBuf] {
        &self.configurations
    }

    /// Adds notes on other files, after the errors.
    pub(super) fn with_notes(mut self, notes: &[Diagnostic]) -> Self {
        self.diagnostics.extend_from_slice(notes);
        self
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.diagnostics.extend(other.diagnostics);
        self.paths.extend(other.paths);
        self
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_briefly(formatter, &self.diagnostics)
    }
}

impl std::error::Error for LoadError {}
