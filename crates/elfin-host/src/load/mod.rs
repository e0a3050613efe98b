//! From paths to developments.
//!
//! Loading has two steps. The `.cfg` files are followed in sequence, which gives the list of
//! sources. The sources are then read and decoded in parallel, and every one that fails is
//! reported, at the line that lists it. `save` goes the other way, for the prover's edits.

mod alone;
mod config;
mod decode;
mod discover;
mod encode;
mod error;
mod foreign;
mod identity;
mod line_ends;
mod owner;
mod save;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Instant;

use elfin_driver::{Phase, Source, source};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use self::alone::explain_alone;
use self::decode::check_size;
pub use self::discover::{Root, roots};
use self::error::Fault;
pub use self::error::LoadError;
use self::identity::Identities;
pub(crate) use self::identity::Identity;
use self::line_ends::stray_return;
pub use self::owner::{owner, real_path};
pub use self::save::SaveError;
pub(crate) use self::save::save;
use crate::Development;

/// The endings of the files that elfin looks for by itself.
pub const EXTENSIONS: [&str; 5] = ["cfg", "elf", "thm", "quy", "lf"];

/// Reads developments from disk, where an editor's unsaved texts may stand in for files.
///
/// A file may be UTF-8, UTF-16 with a byte-order mark, or Latin-1.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    overlay: FxHashMap<Identity, String>,
}

impl Loader {
    /// A loader that reads everything from disk.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes `text` for the contents of `path`, a source or a `.cfg` that need not exist.
    #[must_use]
    pub fn overlay(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Self {
        self.overlay.insert(Identities::default().of(path.as_ref()), text.into());
        self
    }

    /// Loads a source file, or all that a `.cfg` lists.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Development, LoadError> {
        let (loaded, error) = load_readable(self, path.as_ref());
        let empty =
            || loaded.sources.is_empty().then(|| Fault::EmptyConfiguration.at(path.as_ref(), None));
        let Some(mut error) = error.or_else(empty) else { return Ok(loaded) };
        error.configurations = loaded.configurations;
        Err(error)
    }

    /// Loads one source from a stream, such as standard input. Diagnostics call it `name`.
    pub fn load_stream(
        &self,
        name: impl Into<PathBuf>,
        stream: impl Read,
    ) -> Result<Development, LoadError> {
        let name = name.into();
        let text = decode::read_stream(stream).map_err(|fault| fault.at(&name, None))?;
        Development::from_text(name, text)
    }

    /// The developments in a folder and below it, sorted by path, as paths to [`load`](Self::load):
    /// each `.cfg` that no other includes, and each source file that no `.cfg` lists.
    ///
    /// Names that start with a dot are passed over. It is an error to find nothing.
    pub fn discover(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, LoadError> {
        discover::developments(self, folder.as_ref(), &|_| false)
    }

    fn read(&self, entry: &config::ListedFile) -> Result<Source, LoadError> {
        let text = match self.overlay.get(&entry.identity) {
            Some(text) => check_size(text.len() as u64).map(|()| text.clone()),
            None => decode::read_file(&entry.path),
        };
        text.map(|text| source(entry.path.clone(), text))
            .map_err(|fault| fault.at(&entry.path, entry.listed_at.as_ref()))
    }
}

impl Development {
    /// Loads a source file, or all that a `.cfg` lists. [`Loader`] has the other ways to load.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Loader::new().load(path)
    }

    /// A development of one text in memory. Diagnostics call it `name`.
    ///
    /// This fails only for a text of 4 GiB or more.
    pub fn from_text(name: impl Into<PathBuf>, text: impl Into<String>) -> Result<Self, LoadError> {
        let (name, text) = (name.into(), text.into());
        check_size(text.len() as u64).map_err(|fault| fault.at(&name, None))?;
        let sources = vec![source(name, text)];
        let warnings = sources.iter().filter_map(stray_return).collect();
        Ok(Self { sources, identities: vec![None], warnings, ..Self::default() })
    }
}

/// The files that can be read, and what is wrong with the others.
pub fn load_readable(loader: &Loader, path: &Path) -> (Development, Option<LoadError>) {
    let started = Instant::now();
    let listing = config::list(loader, path, &mut Identities::default());
    let listed = Instant::now();
    let read = |entry: &config::ListedFile| {
        let identity = Some(entry.identity.clone());
        loader.read(entry).map(|source| (stray_return(&source), source, identity))
    };
    let results: Vec<_> = match listing.sources.as_slice() {
        [only] => vec![read(only)],
        several => several.par_iter().map(read).collect(),
    };
    let mut errors = listing.errors;
    let (warnings, sources, identities): (Vec<_>, Vec<_>, Vec<_>) =
        results.into_iter().filter_map(|read| read.map_err(|e| errors.push(e)).ok()).collect();
    let development = Development {
        sources,
        identities,
        configurations: listing.configurations.into_iter().map(|entry| entry.path).collect(),
        warnings: listing.warnings.into_iter().chain(warnings.into_iter().flatten()).collect(),
        alone: None,
        phases: vec![
            Phase::sequential("list files", listed - started),
            Phase::parallel("read files", listed.elapsed()),
        ],
    };
    (development, errors.into_iter().reduce(LoadError::and))
}

/// As [`Loader::load`], but the report will say what was passed over, and that a source with errors
/// was checked alone.
pub fn load_root(loader: &Loader, root: &Root) -> Result<Development, LoadError> {
    let mut development = loader.load(&root.path).map_err(|it| it.with_notes(&root.notes))?;
    development.warnings.extend_from_slice(&root.notes);
    development.alone = development.configurations.is_empty().then_some(root.origin);
    Ok(development)
}
