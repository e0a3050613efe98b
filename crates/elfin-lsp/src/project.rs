//! One development that has an open document.

use std::path::{Path, PathBuf};

use elfin::editor::{Checker, Finding, Stage, real_path};
use elfin::{Loader, Options};
use indexmap::IndexSet;

pub struct Project {
    /// The `.cfg`, or the file that stands alone.
    pub root: PathBuf,
    pub checker: Checker,
    /// The real paths of the sources, in order.
    pub files: IndexSet<PathBuf>,
    pub configurations: Vec<PathBuf>,
    /// Whether a file may have changed since it was loaded.
    pub is_stale: bool,
    /// As of the last [`Self::take_news`].
    pub findings: Vec<Finding>,
    /// How many files were verified then, unless they have been loaded again since.
    reported: Option<usize>,
}

impl Project {
    /// A project that is yet to be loaded.
    pub fn new(root: PathBuf, options: &Options) -> Self {
        let (files, configurations, findings, reported) = Default::default();
        let checker = Checker::new(options);
        Self { root, checker, files, configurations, is_stale: true, findings, reported }
    }

    pub fn load(&mut self, loader: &Loader) {
        self.checker.load(loader, &self.root);
        self.files = self.checker.paths().cloned().collect();
        let configurations = self.checker.development().configurations();
        self.configurations = configurations.iter().map(|path| real_path(path)).collect();
        (self.is_stale, self.reported) = (false, None);
    }

    pub fn contains(&self, path: &Path) -> bool {
        self.files.contains(path) || self.configurations.iter().any(|it| it == path)
    }

    /// How many files there are up to and with `path`. For a `.cfg` there are none.
    pub fn files_through(&self, path: &Path) -> usize {
        self.files.get_index_of(path).map_or(0, |number| number + 1)
    }

    /// How many of the first files have all their diagnostics.
    fn verified(&self) -> usize {
        let is_verified = |&files: &usize| self.checker.has_reached(Stage::Verified, files);
        (1..=self.files.len()).take_while(is_verified).count()
    }

    pub fn has_news(&self) -> bool {
        self.reported != Some(self.verified())
    }

    /// Brings [`Self::findings`] up to date, and returns how many files they are complete for.
    pub fn take_news(&mut self) -> usize {
        if self.has_news() {
            self.findings = self.checker.findings();
        }
        *self.reported.insert(self.verified())
    }
}
