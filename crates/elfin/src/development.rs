//! A development: the files of one signature, in order.

use std::path::{Path, PathBuf};

use elfin_syntax::Span;
use rustc_hash::FxHashSet;

use crate::load::{Identity, Origin, check_size, stray_return};
use crate::source::locate;
use crate::{Diagnostic, LoadError, Loader, Location, Phase, Source};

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
        let sources = vec![Source::new(name, text)];
        let warnings = sources.iter().filter_map(stray_return).collect();
        Ok(Self { sources, identities: vec![None], warnings, ..Self::default() })
    }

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

    pub(crate) fn locate(&self, span: Span) -> Location {
        locate(&self.sources, span)
    }
}
