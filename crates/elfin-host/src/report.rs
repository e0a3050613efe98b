//! The outcome of a check.

use elfin_driver::{Constant, Database, Findings, Location, Source, Theorem, locate};
use elfin_problems::{Answer, Problems};
use elfin_syntax::Span;
use rustc_hash::FxHashMap;

use crate::load::explain_alone;
use crate::{Development, Diagnostic, Severity, Timings, locate_diagnostic};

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
    theorems: Vec<Theorem>,
    assumptions: Vec<Excerpt>,
    elaborated: Vec<Constant>,
    answers: Vec<Excerpt>,
    problems: Vec<Answer>,
    translation: Option<String>,
    timings: Timings,
}

/// The report on a development, whose files are the last that `database` has read.
pub fn report(development: &Development, database: &Database<'_>, findings: Findings) -> Report {
    let was_cancelled = findings.was_cancelled || database.options().is_cancelled();
    let report = Report::new(development, database.sources(), findings);
    if was_cancelled {
        return report.unfinished("cancelled", "the check was cancelled".into());
    }
    report
}

impl Report {
    /// The spans of `findings` are in `sources`.
    pub(crate) fn new(development: &Development, sources: &[Source], findings: Findings) -> Self {
        let found = findings.diagnostics.into_iter().map(|found| locate_diagnostic(sources, found));
        let excerpts = |texts: Vec<(Span, String)>| {
            let excerpt = |(span, text)| Excerpt { location: locate(sources, span), text };
            texts.into_iter().map(excerpt).collect()
        };
        Self {
            diagnostics: explain_alone(development, with_warnings(development, sources, found)),
            constants: findings.constants,
            theorems: findings.theorems,
            assumptions: excerpts(findings.assumptions),
            elaborated: findings.elaborated,
            answers: excerpts(findings.answers),
            problems: Vec::new(),
            translation: None,
            timings: Timings::new(
                sources,
                development.phases.iter().cloned().chain(findings.phases),
                findings.declaration_times,
            ),
        }
    }

    /// Adds what came of the unification problems.
    pub(crate) fn with_problems(self, problems: Problems) -> Self {
        Self { problems: problems.answers, translation: problems.translation, ..self }
    }

    /// Records that the check as a whole did not finish.
    pub(crate) fn unfinished(mut self, code: &'static str, message: String) -> Self {
        self.diagnostics.push(Diagnostic::new(Severity::Unverified, code, message));
        self
    }

    /// Replaces each place of a diagnostic or an assumption by the one that it has `moved` to.
    pub(crate) fn relocate(&mut self, moved: &dyn Fn(&Location) -> Location) {
        self.diagnostics.iter_mut().for_each(|it| it.relocate(moved));
        self.assumptions.iter_mut().for_each(|it| it.location = moved(&it.location));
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

    /// The theorems, each with its status, in source order. It is empty where only types are
    /// checked, and in the report of [`interact`](crate::interact), which makes no certificates.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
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
    /// [`Exhibit::Harrop`](elfin_problems::Exhibit::Harrop) asks for that.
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
    sources: &[Source],
    found: impl Iterator<Item = Diagnostic>,
) -> Vec<Diagnostic> {
    if development.warnings.is_empty() {
        return found.collect();
    }
    let files: FxHashMap<_, _> = sources.iter().map(Source::path).zip(0..).collect();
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
