//! Diagnostics as users of the library see them: with files and positions in place of spans.

use std::fmt;
use std::path::{Path, PathBuf};

use elfin_driver::{Location, Source, Unanswered, locate};
use elfin_syntax as syntax;

use crate::goal::Goal;

/// How a diagnostic bears on the [`Verdict`](crate::Verdict).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input is wrong.
    Error,
    /// Something was not verified: it is unsupported, or a limit was reached.
    Unverified,
    /// Something is doubtful, but was verified.
    Warning,
    /// Information only.
    Note,
}

/// One finding about the input. Its texts quote the input as it is, control characters included.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) goals: Vec<Goal>,
    /// The file or folder that it is about as a whole.
    pub(crate) path: Option<PathBuf>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        let (labels, notes, goals, path) = Default::default();
        Self { severity, code, message: message.into(), labels, notes, goals, path }
    }

    pub(crate) fn about(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    pub(crate) fn with_label(mut self, location: Location, message: &str) -> Self {
        self.labels.push(Label { location, message: message.into() });
        self
    }

    pub(crate) fn with_note(mut self, note: &str) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Replaces each of its places by the one that it has `moved` to.
    pub(crate) fn relocate(&mut self, moved: &dyn Fn(&Location) -> Location) {
        self.labels.iter_mut().for_each(|it| it.location = moved(&it.location));
        self.goals.iter_mut().for_each(|it| it.relocate(moved));
    }

    /// How it bears on the verdict.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable name of its kind, such as `type-mismatch`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The places involved, the primary one first. There are none if no text is at fault.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The file of the primary label, or else the file or folder that it is about as a whole.
    pub fn path(&self) -> Option<&Path> {
        self.labels.first().map(|label| label.location.source().path()).or(self.path.as_deref())
    }

    /// Details and remedies. A note may have several lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What is left to prove, for a `not-ground` or a `missing-case` error.
    pub fn goals(&self) -> &[Goal] {
        &self.goals
    }
}

/// A place that a [`Diagnostic`] points to.
#[derive(Clone, Debug)]
pub struct Label {
    pub(crate) location: Location,
    pub(crate) message: String,
}

impl Label {
    /// The place.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// What the place has to do with the diagnostic. It may be empty.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// A diagnostic of the driver, with a place in one of `sources` for each span.
pub fn locate_diagnostic(sources: &[Source], found: syntax::Diagnostic) -> Diagnostic {
    let severity = match found.severity {
        syntax::Severity::Error => Severity::Error,
        syntax::Severity::Unverified => Severity::Unverified,
        syntax::Severity::Warning => Severity::Warning,
        syntax::Severity::Note => Severity::Note,
    };
    let label = |label: syntax::Label| Label {
        location: locate(sources, label.span),
        message: label.message,
    };
    let labels = found.labels.into_iter().map(label).collect();
    Diagnostic {
        labels,
        notes: found.notes,
        goals: found.goals.into_iter().map(|goal| Goal::locate(sources, goal)).collect(),
        ..Diagnostic::new(severity, found.code, found.message)
    }
}

/// The same, for each reason why a question has no reply.
pub fn locate_unanswered(Unanswered { diagnostics, sources }: Unanswered) -> Vec<Diagnostic> {
    diagnostics.into_iter().map(|found| locate_diagnostic(&sources, found)).collect()
}

/// A line for each diagnostic, with its place and its message.
pub(crate) fn write_briefly(
    formatter: &mut fmt::Formatter<'_>,
    diagnostics: &[Diagnostic],
) -> fmt::Result {
    let mut separator = "";
    for diagnostic in diagnostics {
        formatter.write_str(std::mem::replace(&mut separator, "\n"))?;
        if let Some(label) = diagnostic.labels().first() {
            write!(formatter, "{}: ", label.location())?;
        }
        formatter.write_str(diagnostic.message())?;
    }
    Ok(())
}
