//! Twelf's `.cfg` files: one file name a line, relative to the `.cfg`, and `%` comments.
//!
//! A `.cfg` may name another, whose files then stand in its place. No file is taken twice, which
//! also ends a cycle.

use std::ops::Range;
use std::path::{Path, PathBuf};

use elfin_driver::{Location, Source};
use rustc_hash::FxHashSet;

use super::identity::{Identities, Identity, tidy};
use super::{EXTENSIONS, LoadError, Loader, stray_return};
use crate::{Diagnostic, Severity};

/// A file to read.
pub(super) struct ListedFile {
    pub path: PathBuf,
    pub identity: Identity,
    pub listed_at: Option<Location>,
}

/// All that a path leads to, in order.
#[derive(Default)]
pub(super) struct Listing {
    pub sources: Vec<ListedFile>,
    pub configurations: Vec<ListedFile>,
    pub warnings: Vec<Diagnostic>,
    pub errors: Vec<LoadError>,
}

pub(super) fn is_configuration(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cfg"))
}

/// Whether a file has one of the endings that elfin looks for.
pub(super) fn is_checked(path: &Path) -> bool {
    path.extension()
        .is_some_and(|found| EXTENSIONS.iter().any(|name| found.eq_ignore_ascii_case(name)))
}

/// Follows `root`, which is a source or a `.cfg`, without reading any source.
pub(super) fn list(loader: &Loader, root: &Path, identities: &mut Identities) -> Listing {
    let mut listing = Listing::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(root.to_owned(), None)];
    while let Some((path, listed_at)) = pending.pop() {
        let entry = ListedFile { identity: identities.of(&path), path, listed_at };
        if !seen.insert(entry.identity.clone()) {
            continue;
        }
        if !is_configuration(&entry.path) {
            listing.sources.push(entry);
            continue;
        }
        match loader.read(&entry) {
            Ok(source) => {
                listing.warnings.extend(stray_return(&source));
                let named = named_files(&source, &mut listing.warnings);
                pending.extend(named.into_iter().rev().map(|(path, place)| (path, Some(place))));
            }
            Err(error) => listing.errors.push(error),
        }
        listing.configurations.push(entry);
    }
    listing
}

fn named_files(source: &Source, warnings: &mut Vec<Diagnostic>) -> Vec<(PathBuf, Location)> {
    let folder = source.path().parent().unwrap_or(Path::new(""));
    let mut named = Vec::new();
    let mut end = 0;
    for line in source.text().split_inclusive('\n') {
        end += line.len();
        let line = line.trim_start();
        if line.is_empty() || line.starts_with('%') {
            continue;
        }
        let (name, rest) = split_line(line, |name| folder.join(name).is_file());
        let start = end - line.len();
        if !rest.is_empty() {
            warnings.push(ignored_text(source.locate(start + rest.start..start + rest.end)));
        }
        named.push((tidy(&folder.join(name)), source.locate(start..start + name.len())));
    }
    named
}

/// The file that a line names, and the place of any further text that is no comment.
///
/// Twelf takes the first word and drops the rest. Where that word names no file, all the text
/// before the comment is taken instead, so that names may have spaces.
fn split_line(line: &str, is_file: impl Fn(&str) -> bool) -> (&str, Range<usize>) {
    let word = line.split_ascii_whitespace().next().unwrap_or(line);
    let text = line.split('%').next().unwrap_or(line).trim_end();
    if word == text || !is_file(word) {
        return (text, 0..0);
    }
    let rest = line[word.len()..].trim_start();
    let start = line.len() - rest.len();
    (word, start..start + rest.split('%').next().unwrap_or(rest).trim_end().len())
}

fn ignored_text(location: Location) -> Diagnostic {
    Diagnostic::new(Severity::Warning, "ignored-text", "a `.cfg` has one file name a line")
        .with_label(location, "this is not loaded")
        .with_note("move it to a line of its own, or start a comment with `%`")
}
