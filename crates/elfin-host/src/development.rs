//! A development: the files of one signature, in order.

use std::path::{Path, PathBuf};

use elfin_driver::{Phase, Source};
use rustc_hash::FxHashSet;

use crate::Diagnostic;
use crate::load::Identity;

/// How the command line came to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Named,
    /// It is in a folder that was named, and that has a `.cfg` somewhere.
    FolderWithConfigurations,
    FolderOfSources,
}

/// The source files of one signature, decoded and in the order in which they are checked.
#[derive(Clone, Debug, Default)]
pub struct Development {
    /// A `FileId` is a position in this list.
    pub(crate) sources: Vec<Source>,
    /// Which file on disk each source is, if any.
    pub(crate) identities: Vec<Option<Identity>>,
    pub(crate) configurations: Vec<PathBuf>,
    /// What was doubtful in the files as a whole.
    pub(crate) warnings: Vec<Diagnostic>,
    /// How the command line came to it, if it is one source file that no `.cfg` led to.
    pub(crate) alone: Option<Origin>,
    /// The time that loading took.
    pub(crate) phases: Vec<Phase>,
}

impl Development {
    /// The developments one after another, as one signature. A file that several of them load
    /// stays only where it comes first.
    pub fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        let mut seen = FxHashSet::default();
        for part in parts {
            for (source, identity) in part.sources.into_iter().zip(part.identities) {
                if identity.as_ref().is_none_or(|identity| seen.insert(identity.clone())) {
                    whole.sources.push(source);
                    whole.identities.push(identity);
                }
            }
            whole.configurations.extend(part.configurations);
            whole.warnings.extend(part.warnings);
            whole.phases.extend(part.phases);
        }
        whole
    }

    /// The source files, in order.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The `.cfg` files that were read to find the sources.
    pub fn configurations(&self) -> &[PathBuf] {
        &self.configurations
    }
}

/// Texts that have been loaded, to be loaded again. A file may be among them more than once.
pub fn development_of(sources: &[Source]) -> Development {
    let identities = vec![None; sources.len()];
    Development { sources: sources.to_vec(), identities, ..Development::default() }
}

/// A development without its first `count` files, and without the warnings about those.
pub fn without_first_files(whole: &Development, count: usize) -> Development {
    let (loaded, rest) = whole.sources().split_at(count);
    let is_news = |warning: &&Diagnostic| {
        let file = warning.labels().first().map(|label| label.location().source().path());
        !loaded.iter().any(|source| Some(source.path()) == file)
    };
    let warnings = whole.warnings.iter().filter(is_news).cloned().collect();
    Development { warnings, phases: whole.phases.clone(), ..development_of(rest) }
}

/// The [`real_path`](crate::real_path) of each source that is a file, in order.
pub fn real_paths(development: &Development) -> impl Iterator<Item = &Path> {
    development.identities.iter().flatten().map(|identity| &*identity.0)
}

/// What was doubtful in the files as a whole.
pub fn warnings(development: &Development) -> &[Diagnostic] {
    &development.warnings
}
