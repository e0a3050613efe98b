//! The open documents, the projects that they belong to, and what to check next.
//!
//! A file that several projects load belongs to the first of them. The methods that load or check
//! must run on the pool.

use std::path::{Path, PathBuf};

use elfin_host::{Options, owner};
use elfin_ide::{Span, Stage};
use rustc_hash::FxHashMap;

use crate::client::Client;
use crate::diagnostics::{Locator, Published};
use crate::documents::Documents;
use crate::project::Project;

pub struct Workspace {
    pub client: Client,
    pub documents: Documents,
    pub published: Published,
    options: Options,
    projects: Vec<Project>,
    /// Whether the documents may belong to other projects now.
    is_unsettled: bool,
    /// The document that was opened or edited last.
    focus: PathBuf,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        let (client, documents, published, projects, focus) = Default::default();
        Self { client, documents, published, options, projects, is_unsettled: false, focus }
    }

    /// Notes that any file may have changed, come or gone.
    pub fn unsettle(&mut self) {
        self.is_unsettled = true;
    }

    /// Notes that a document has been opened or edited.
    pub fn touch(&mut self, path: PathBuf) {
        let users = self.projects.iter_mut().filter(|project| project.contains(&path));
        users.for_each(|project| project.is_stale = true);
        self.is_unsettled |= !self.projects.iter().any(|project| project.files.contains(&path));
        self.focus = path;
    }

    fn number_of(&self, path: &Path) -> Option<usize> {
        self.projects.iter().position(|project| project.contains(path))
    }

    /// The developments that have an open document.
    pub fn projects(&self) -> &[Project] {
        &self.projects
    }

    /// The project that a file belongs to.
    pub fn project_of(&self, path: &Path) -> Option<&Project> {
        Some(&self.projects[self.number_of(path)?])
    }

    fn is_stale(&self) -> bool {
        self.is_unsettled || self.projects.iter().any(|project| project.is_stale)
    }

    /// Loads what may have changed.
    pub fn refresh(&mut self) {
        if !self.is_stale() {
            return;
        }
        let loader = self.documents.loader();
        if !self.is_unsettled {
            self.projects.iter_mut().filter(|it| it.is_stale).for_each(|it| it.load(&loader));
        }
        if self.is_unsettled || self.documents.paths().any(|path| self.number_of(path).is_none()) {
            let mut old = std::mem::take(&mut self.projects);
            for path in self.documents.paths() {
                if self.number_of(path).is_none() {
                    let root = owner(&loader, path, &self.client.folders);
                    let known = old.extract_if(.., |project| project.root == root).next();
                    let mut project = known.unwrap_or_else(|| Project::new(root, &self.options));
                    project.load(&loader);
                    self.projects.retain(|earlier| !project.contains(&earlier.root));
                    self.projects.push(project);
                }
            }
            self.is_unsettled = false;
        }
        for project in &self.projects {
            for (real, source) in project.files.iter().zip(project.sources()) {
                self.documents.spellings.note_listed(real, source.path());
            }
        }
        self.published.retain(|path| self.projects.iter().any(|project| project.contains(path)));
    }

    /// Whether [`Self::step`] has nothing left to do.
    pub fn is_idle(&self) -> bool {
        !self.is_stale() && self.projects.iter().all(Project::is_idle)
    }

    /// Does the most pressing step: first towards the diagnostics of the document in focus.
    pub fn step(&mut self) {
        if !self.step_towards_focus() || !self.published.outbox.is_empty() {
            return;
        }
        let first = self.number_of(&self.focus).into_iter();
        let is_due = |&number: &usize| !self.projects[number].is_idle();
        if let Some(number) = first.chain(0..self.projects.len()).find(is_due) {
            self.projects[number].step_at_leisure(|path| !self.documents.tabs(path).is_empty());
            self.publish(number);
        }
    }

    /// As [`Self::step_towards`], for the diagnostics of the document in focus.
    pub fn step_towards_focus(&mut self) -> bool {
        self.refresh();
        self.step_towards(&self.focus.clone(), Stage::Verified)
    }

    /// The slow search that the next step towards `stage` for a file would run.
    pub fn slow_search(&self, path: &Path, stage: Stage) -> Option<Span> {
        self.project_of(path)?.analysis.slow_search(stage)
    }

    /// Does a step towards `stage` for a file, if it needs one, and says whether it needed none.
    pub fn step_towards(&mut self, path: &Path, stage: Stage) -> bool {
        let Some(number) = self.number_of(path) else { return true };
        let project = &mut self.projects[number];
        let files = project.files_through(path);
        let was_there = project.analysis.has_reached(stage, files);
        if !was_there {
            project.analysis.step(stage, files);
        }
        let is_held_up = project.analysis.slow_search(stage).is_some();
        if stage == Stage::Verified && (is_held_up || project.analysis.has_reached(stage, files)) {
            self.publish(number);
        }
        was_there
    }

    /// Publishes the diagnostics of a project's verified files. The later ones keep those they had.
    fn publish(&mut self, number: usize) {
        if !self.projects[number].has_news() {
            return;
        }
        let verified = self.projects[number].take_news();
        self.projects[number].find_lints(|path| !self.documents.tabs(path).is_empty());
        let project = &self.projects[number];
        let mut locator = Locator::new(&self.documents, self.client.encoding);
        let mut by_file = FxHashMap::<_, Vec<_>>::default();
        for (diagnostic, _) in &project.findings {
            let (path, value) = locator.diagnostic(diagnostic);
            by_file.entry(path.unwrap_or_else(|| project.root.clone())).or_default().push(value);
        }
        for (&file, lints) in &project.lints {
            let hints = lints.iter().map(|lint| locator.hint(lint));
            by_file.entry(project.files[file].clone()).or_default().extend(hints);
        }
        for path in project.files.iter().take(verified).rev().chain(&project.configurations) {
            if self.number_of(path) == Some(number) {
                self.published.set(path, by_file.remove(path).unwrap_or_default(), &self.documents);
            }
        }
    }
}
