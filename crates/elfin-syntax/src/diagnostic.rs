//! What every phase reports: a message with a stable code, places and notes.
//!
//! A diagnostic is plain owned data, so it crosses threads and outlives the arenas of the terms
//! that it speaks of. Rendering, for a terminal, JSON or an editor, happens elsewhere.

use crate::Span;

/// How a diagnostic bears on the verdict. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The input is wrong.
    Error,
    /// The input is not known to be right: a directive is unsupported, or a limit was reached.
    Unverified,
    /// The input is right, but suspect.
    Warning,
    /// Information.
    Note,
}

/// A place, and what to say there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The text beside it, possibly empty.
    pub message: String,
}

/// A declaration that an editor can add to remedy a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// The declaration or directive that it goes before, on a line of its own.
    pub before: Span,
    /// Its source text.
    pub text: String,
}

/// A term that is still to be written: an output that a clause leaves open, or that a missing case
/// owes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// The `_` or the variable that stands for it. A goal of a missing case has no place.
    pub span: Option<Span>,
    /// The missing case that owes it, as the head of a clause.
    pub case: Option<String>,
    /// Its type, in which a variable that is yet to be chosen starts with `?`.
    pub classifier: String,
    /// The variables that have a value there, each after those that its type mentions.
    pub context: Vec<Hypothesis>,
}

/// A variable that is at hand for a [`Goal`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hypothesis {
    /// The author's name for it, or else one that was made up.
    pub name: String,
    /// Its type.
    pub classifier: String,
    /// Whether the text of the clause or the case has that name.
    pub is_written: bool,
}

/// One finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// How it bears on the verdict.
    pub severity: Severity,
    /// A stable name in kebab case, such as `unclosed-comment`.
    pub code: &'static str,
    /// The headline.
    pub message: String,
    /// The places involved. The first is the primary one.
    pub labels: Vec<Label>,
    /// Further explanation and advice.
    pub notes: Vec<String>,
    /// Declarations that would remedy it together, such as the clauses of missing cases.
    pub insertions: Vec<Insertion>,
    /// What is left to prove.
    pub goals: Vec<Goal>,
    /// What the name at the primary label was likely meant to be.
    pub correction: Option<Box<str>>,
}

impl Diagnostic {
    /// A diagnostic with no labels or notes.
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        let (labels, notes, insertions, goals, correction) = Default::default();
        Self {
            severity,
            code,
            message: message.into(),
            labels,
            notes,
            insertions,
            goals,
            correction,
        }
    }

    /// A diagnostic of [`Severity::Error`].
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// A diagnostic of [`Severity::Unverified`].
    pub fn unverified(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Unverified, code, message)
    }

    /// A diagnostic of [`Severity::Warning`].
    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    /// A diagnostic of [`Severity::Note`].
    pub fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message)
    }

    /// Adds a label. The first one added is the primary one.
    #[must_use]
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds a note.
    #[must_use]
    pub fn with_note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }
}
