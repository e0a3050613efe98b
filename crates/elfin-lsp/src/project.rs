//! One development that has an open document.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use elfin_host::{
    Diagnostic, Loader, Options, for_this_worker, load_readable, locate_diagnostic, real_path,
    real_paths, warnings,
};
use elfin_ide::{Analysis, FileId, Fix, Source, Span, Stage};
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
    /// How many of the first files have lints from before an edit to a later one. Such an edit seldom
    /// changes them, so they are renewed only when nothing else is left to do.
    old_lints: usize,
    /// The [`Self::progress`] then, unless the files have been loaded again since.
    reported: Option<(usize, Option<Span>)>,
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
            old_lints: 0,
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
        if same < self.sources().len().max(development.sources().len()) {
            self.old_lints = self.lints.last_key_value().map_or(0, |(file, _)| file + 1);
        }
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

    /// That number, and the slow search that the check has come to, if any.
    fn progress(&self) -> (usize, Option<Span>) {
        (self.verified(), self.analysis.slow_search(Stage::Verified))
    }

    pub fn has_news(&self) -> bool {
        self.reported != Some(self.progress())
    }

    /// Whether nothing is left to check, to report or to lint.
    pub fn is_idle(&self) -> bool {
        self.analysis.is_finished() && !self.has_news() && self.old_lints == 0
    }

    /// Does one step of what is left before [`Self::is_idle`] holds, short of reporting.
    pub fn step_at_leisure(&mut self, is_open: impl Fn(&Path) -> bool) {
        if !self.analysis.is_finished() {
            self.analysis.step_at_leisure();
        } else if !self.has_news() && self.lint(is_open, self.old_lints) {
            (self.old_lints, self.reported) = (0, None);
        }
    }

    /// Finds the lints of each verified file that `is_open`, unless it has some, be they old.
    pub fn find_lints(&mut self, is_open: impl Fn(&Path) -> bool) {
        if !self.lint(is_open, 0) {
            self.old_lints = self.files.len();
        }
    }

    /// The same, and finds those of the first `renewed` files again. If it is cancelled, it changes
    /// nothing and returns false.
    fn lint(&mut self, is_open: impl Fn(&Path) -> bool, renewed: usize) -> bool {
        let verified = self.files.iter().take(self.verified()).enumerate();
        let is_due = |number| number < renewed || !self.lints.contains_key(&number);
        let due = verified.filter(|&(number, path)| is_open(path) && is_due(number));
        let files: Vec<_> = due.map(|(number, _)| FileId(number as u32)).collect();
        let found = if files.is_empty() { Vec::new() } else { self.analysis.lints(&files) };
        if !files.is_empty() && self.analysis.database().options().is_cancelled() {
            return false;
        }
        self.lints.retain(|&file, _| file >= renewed);
        self.lints.extend(files.iter().map(|file| (file.0 as usize, Vec::new())));
        for lint in found {
            let Some(file) = lint.labels.first().map(|label| label.span.file) else { continue };
            let located = locate_diagnostic(self.analysis.database().sources(), lint);
            self.lints.entry(file.0 as usize).or_default().push(located);
        }
        true
    }

    /// Brings [`Self::findings`] up to date, and returns for how many files they can be shown: those
    /// that are verified, and one that is as far as a slow search.
    pub fn take_news(&mut self) -> usize {
        if self.has_news() {
            let database = self.analysis.database();
            let found = self.analysis.diagnostics().into_iter().map(|found| {
                let fix = elfin_ide::fix(database, &found);
                (locate_diagnostic(database.sources(), found), fix)
            });
            self.findings = self.loading.iter().map(|it| (it.clone(), None)).chain(found).collect();
        }
        let (verified, slow) = *self.reported.insert(self.progress());
        verified + usize::from(slow.is_some())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    use elfin_host::Pool;

    use super::*;

    /// It has a lint until a `%total` claims its lemma.
    const FIRST: &str = "t : type.  p : t -> type.
        lemma : p X -> type.  %mode lemma +D.  %worlds () (lemma _).";
    const CLAIM: &str = "%total {} (lemma _).";

    /// Runs `test` on a project of two files, with the flag that cancels its work.
    fn with_project(test: impl FnOnce(&mut Project, &AtomicBool) + Send) {
        let cancel = Arc::<AtomicBool>::default();
        let options = Options::default().cancel_on(Arc::clone(&cancel));
        let run = || test(&mut Project::new(path("sources.cfg"), &options), &cancel);
        Pool::new(&options).unwrap().run(run);
    }

    fn path(name: &str) -> PathBuf {
        real_path(Path::new(env!("CARGO_MANIFEST_DIR"))).join(name)
    }

    /// Does what comes before the diagnostics of an edit to the second file, but for the lints.
    fn edit(project: &mut Project, second: &str) {
        let texts = [("sources.cfg", "a.elf\nb.elf"), ("a.elf", FIRST), ("b.elf", second)];
        project.load(&texts.iter().fold(Loader::new(), |all, it| all.overlay(path(it.0), it.1)));
        while !project.analysis.has_reached(Stage::Verified, 2) {
            project.analysis.step(Stage::Verified, 2);
        }
        project.take_news();
    }

    fn counts(project: &Project) -> Vec<usize> {
        project.lints.values().map(Vec::len).collect()
    }

    #[test]
    fn the_lints_of_earlier_files_are_renewed_after_the_diagnostics_of_an_edit() {
        with_project(|project, _| {
            for _ in 0..2 {
                edit(project, "");
                project.find_lints(|_| true);
                assert!(counts(project) == [1, 0] && project.is_idle());
            }
            edit(project, CLAIM);
            project.find_lints(|_| true);
            assert!(counts(project) == [1, 0] && !project.is_idle());
            project.step_at_leisure(|_| true);
            assert!(counts(project) == [0, 0] && project.has_news());
        });
    }

    #[test]
    fn lints_that_were_cancelled_are_found_later() {
        with_project(|project, cancel| {
            edit(project, "");
            cancel.store(true, Ordering::Relaxed);
            project.find_lints(|_| true);
            project.step_at_leisure(|_| true);
            assert!(counts(project).is_empty() && !project.is_idle());
            cancel.store(false, Ordering::Relaxed);
            project.step_at_leisure(|_| true);
            assert_eq!(counts(project), [1, 0]);
        });
    }
}
