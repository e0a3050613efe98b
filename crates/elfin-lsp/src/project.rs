//! One development that has an open document.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use elfin_host::{
    Diagnostic, Loader, Options, for_this_worker, load_readable, locate_diagnostic, real_path,
    real_paths, warnings,
};
use elfin_ide::{Analysis, FileId, Fix, Source, Stage};
use indexmap::IndexSet;

pub struct Project {
    /// The `.cfg`, or the file that stands alone.
    pub root: PathBuf,
    pub analysis: Analysis,
    /// The real paths of the sources, in order.
    pub files: IndexSet<PathBuf>,
    pub configurations: Vec<PathBuf>,
    /// Whether a file may have changed since it was loaded.
    pub is_stale: bool,
    /// What is wrong with the files as a whole.
    loading: Vec<Diagnostic>,
    /// The diagnostics and their remedies, as of the last [`Self::take_news`].
    pub findings: Vec<(Diagnostic, Option<Fix>)>,
    /// The lints of the open files among those that were verified then, by the number of the file.
    pub lints: BTreeMap<usize, Vec<Diagnostic>>,
    /// Whether some of those are from before an edit to a later file. Such an edit seldom changes
    /// them, so they are found again only once all is verified, and hold up no error.
    has_old_lints: bool,
    /// How many files were verified then, unless they have been loaded again since.
    reported: Option<usize>,
}

impl Project {
    /// A project that is yet to be loaded.
    pub fn new(root: PathBuf, options: &Options) -> Self {
        let (files, configurations, loading, findings, lints, reported) = Default::default();
        let (options, platform) = for_this_worker(options);
        let analysis = Analysis::new(options, platform);
        Self {
            root,
            analysis,
            files,
            configurations,
            is_stale: true,
            loading,
            findings,
            lints,
            has_old_lints: false,
            reported,
        }
    }

    /// Reads the files again, as far as they can be read.
    pub fn load(&mut self, loader: &Loader) {
        let (development, error) = load_readable(loader, &self.root);
        let unreadable = error.iter().flat_map(|error| error.diagnostics());
        self.loading = unreadable.chain(warnings(&development)).cloned().collect();
        let pairs = self.sources().iter().zip(development.sources());
        let same = pairs
            .take_while(|(old, new)| old.path() == new.path() && old.text() == new.text())
            .count();
        self.lints.retain(|&file, _| file < same);
        self.has_old_lints = !self.lints.is_empty();
        self.analysis.set_sources(development.sources());
        self.files = real_paths(&development).map(Path::to_owned).collect();
        let configurations = development.configurations();
        self.configurations = configurations.iter().map(|path| real_path(path)).collect();
        (self.is_stale, self.reported) = (false, None);
    }

    /// The text of each of [`Self::files`].
    pub fn sources(&self) -> &[Source] {
        self.analysis.database().sources()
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
        let is_verified = |&files: &usize| self.analysis.has_reached(Stage::Verified, files);
        (1..=self.files.len()).take_while(is_verified).count()
    }

    pub fn has_news(&self) -> bool {
        self.reported != Some(self.verified())
    }

    /// Finds the lints of each verified file that `is_open`, unless it has them.
    pub fn find_lints(&mut self, is_open: impl Fn(&Path) -> bool) {
        if self.verified() == self.files.len() && std::mem::take(&mut self.has_old_lints) {
            self.lints.clear();
        }
        let verified = self.files.iter().take(self.verified()).enumerate();
        let lacking =
            verified.filter(|(number, path)| is_open(path) && !self.lints.contains_key(number));
        let files: Vec<_> = lacking.map(|(number, _)| FileId(number as u32)).collect();
        if files.is_empty() {
            return;
        }
        self.lints.extend(files.iter().map(|file| (file.0 as usize, Vec::new())));
        for lint in self.analysis.lints(&files) {
            let Some(file) = lint.labels.first().map(|label| label.span.file) else { continue };
            let located = locate_diagnostic(self.analysis.database().sources(), lint);
            self.lints.entry(file.0 as usize).or_default().push(located);
        }
    }

    /// Brings [`Self::findings`] up to date, and returns how many files they are complete for.
    pub fn take_news(&mut self) -> usize {
        if self.has_news() {
            let database = self.analysis.database();
            let found = self.analysis.diagnostics().into_iter().map(|found| {
                let fix = elfin_ide::fix(database, &found);
                (locate_diagnostic(database.sources(), found), fix)
            });
            self.findings = self.loading.iter().map(|it| (it.clone(), None)).chain(found).collect();
        }
        *self.reported.insert(self.verified())
    }
}
