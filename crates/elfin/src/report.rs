//! The outcome of a check.

use elfin_syntax::{self as syntax, Span};
use rustc_hash::FxHashMap;

use crate::findings::Findings;
use crate::load::explain_alone;
use crate::source::locate;
use crate::unify::Answer;
use crate::{Development, Diagnostic, Label, Location, Severity, Source, Timings};

/// The outcome of a check in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything asked for was verified.
    Verified,
    /// The input has errors.
    Errors,
    /// No errors were found, but something was not verified.
    Incomplete,
}

/// All that a [`check`](crate::check) found. Only the timings depend on the number of threads.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    constants: usize,
    assumptions: Vec<Excerpt>,
    elaborated: Vec<Constant>,
    answers: Vec<Excerpt>,
    problems: Vec<Answer>,
    translation: Option<String>,
    timings: Timings,
}

impl Report {
    pub(crate) fn new(development: &Development, findings: Findings) -> Self {
        let found =
            findings.diagnostics.into_iter().map(|found| resolve(development.sources(), found));
        let excerpts = |texts: Vec<(Span, String)>| {
            let excerpt = |(span, text)| Excerpt { location: development.locate(span), text };
            texts.into_iter().map(excerpt).collect()
        };
        Self {
            diagnostics: explain_alone(development, with_warnings(development, found)),
            constants: findings.constants,
            assumptions: excerpts(findings.assumptions),
            elaborated: findings.elaborated,
            answers: excerpts(findings.answers),
            problems: findings.problems,
            translation: findings.translation,
            timings: Timings::new(development, findings.phases, findings.declaration_times),
        }
    }

    /// Records that the check as a whole did not finish.
    pub(crate) fn unfinished(mut self, code: &'static str, message: String) -> Self {
        self.diagnostics.push(Diagnostic::new(Severity::Unverified, code, message));
        self
    }

    /// The outcome in one word.
    pub fn verdict(&self) -> Verdict {
        match (self.count(Severity::Error), self.count(Severity::Unverified)) {
            (0, 0) => Verdict::Verified,
            (0, _) => Verdict::Incomplete,
            _ => Verdict::Errors,
        }
    }

    /// The diagnostics, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The number of diagnostics of one severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// The number of constants in the signature.
    pub fn constants(&self) -> usize {
        self.constants
    }

    /// What [`Options::allow_unsafe`](crate::Options::allow_unsafe) let through, in source order.
    pub fn assumptions(&self) -> &[Excerpt] {
        &self.assumptions
    }

    /// The constants with nothing left implicit, in source order. It is empty without
    /// [`Options::elaborate`](crate::Options::elaborate).
    pub fn elaborated(&self) -> &[Constant] {
        &self.elaborated
    }

    /// The answers, each located at its query, in source order. It is empty without
    /// [`Options::answers`](crate::Options::answers).
    pub fn answers(&self) -> &[Excerpt] {
        &self.answers
    }

    /// The answers to unification problems, in source order. It is empty without
    /// [`Options::unify`](crate::Options::unify).
    pub fn problems(&self) -> &[Answer] {
        &self.problems
    }

    /// The development in Lλ, as a signature, if it is verified and
    /// [`Exhibit::Harrop`](crate::unify::Exhibit::Harrop) asks for that.
    pub fn translation(&self) -> Option<&str> {
        self.translation.as_deref().filter(|_| self.verdict() == Verdict::Verified)
    }

    /// Where the time went.
    pub fn timings(&self) -> &Timings {
        &self.timings
    }
}

/// `found`, in its own order, with each warning of loading put in at its place. Those about a
/// `.cfg` come first.
fn with_warnings(
    development: &Development,
    found: impl Iterator<Item = Diagnostic>,
) -> Vec<Diagnostic> {
    if development.warnings.is_empty() {
        return found.collect();
    }
    let files: FxHashMap<_, _> = development.sources().iter().map(Source::path).zip(0..).collect();
    let place = |diagnostic: &Diagnostic| {
        let location = diagnostic.labels.first()?.location();
        Some((*files.get(location.source().path())?, location.range().start))
    };
    let mut warnings = development.warnings.clone();
    warnings.sort_by_key(place);
    let (mut warnings, mut all) = (warnings.into_iter().peekable(), Vec::new());
    for diagnostic in found {
        all.extend(std::iter::from_fn(|| warnings.next_if(|it| place(it) <= place(&diagnostic))));
        all.push(diagnostic);
    }
    all.extend(warnings);
    all
}

pub(crate) fn resolve(sources: &[Source], found: syntax::Diagnostic) -> Diagnostic {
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
        ..Diagnostic::new(severity, found.code, found.message)
    }
}

/// A text about a directive: what it assumed, or an answer to it.
#[derive(Clone, Debug)]
pub struct Excerpt {
    location: Location,
    text: String,
}

impl Excerpt {
    /// Where the directive stands.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The text, which may have several lines.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A constant after reconstruction, printed with all implicit arguments and omitted types.
#[derive(Clone, Debug)]
pub struct Constant {
    pub(crate) location: Location,
    pub(crate) name: String,
    pub(crate) implicit: usize,
    pub(crate) classifier: String,
    pub(crate) definition: Option<String>,
    pub(crate) declaration: String,
}

impl Constant {
    /// The declaration or directive that made it.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Its name in the source, or `_` if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of quantifiers that reconstruction added.
    pub fn implicit(&self) -> usize {
        self.implicit
    }

    /// Its type or kind.
    pub fn classifier(&self) -> &str {
        &self.classifier
    }

    /// What it stands for, if it is a definition or an abbreviation.
    pub fn definition(&self) -> Option<&str> {
        self.definition.as_deref()
    }

    /// Its part of the explicit signature, without a final newline. A shadowed or anonymous
    /// constant has a fresh name there. Any `%use` since the constant before it comes first.
    pub fn declaration(&self) -> &str {
        &self.declaration
    }
}
