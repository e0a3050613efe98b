//! Finds the attempt whose text makes something fail that did not fail before.
//!
//! A new clause can do that from afar: it may break a `%reduces` or a `%unique` of its family, or give
//! a later `%query` one more solution.

use std::ops::Range;
use std::path::PathBuf;

use elfin_driver::{Location, Status};
use rustc_hash::FxHashSet;

use super::history::History;
use crate::{Diagnostic, Report, Severity};

/// A place in the text as it was loaded.
type Place = (PathBuf, Range<usize>);

/// What tells one failure from another in any revision.
type Mark = (&'static str, Option<Place>);

/// What failed before the prover added anything.
pub struct Baseline {
    failures: FxHashSet<Mark>,
    /// The `%total`s that failed. One error may have hidden another there.
    failed_claims: FxHashSet<Place>,
}

/// The diagnostics that bear on the verdict.
pub fn failures(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    let all = report.diagnostics().iter();
    all.filter(|it| matches!(it.severity, Severity::Error | Severity::Unverified))
}

fn as_loaded(history: &History, place: &Location) -> Place {
    (place.source().path().to_owned(), history.carry(place, 0).range())
}

fn mark(history: &History, failure: &Diagnostic) -> Mark {
    (failure.code, failure.labels.first().map(|it| as_loaded(history, &it.location)))
}

impl Baseline {
    /// `report` is that of the text as it was loaded.
    pub fn new(history: &History, report: &Report) -> Self {
        let failed = report.theorems().iter().filter(|it| it.status() == Status::Failed);
        Self {
            failures: failures(report).map(|it| mark(history, it)).collect(),
            failed_claims: failed.map(|it| as_loaded(history, it.location())).collect(),
        }
    }

    /// Whether a failure is in added text, or is new and about something that had passed.
    fn is_harm(&self, history: &History, failure: &Diagnostic) -> bool {
        let places: Vec<_> =
            failure.labels.iter().map(|it| as_loaded(history, &it.location)).collect();
        let is_added = places.first().is_some_and(|it| it.1.is_empty());
        !self.failures.contains(&mark(history, failure))
            && (is_added || !places.iter().any(|it| self.failed_claims.contains(it)))
    }

    /// The number of the first attempt that has brought an error of the `last` report, and that
    /// error. It bisects, with a `check` of some revisions.
    pub fn culprit(
        &self,
        history: &History,
        last: &Report,
        check: impl Fn(usize) -> Report,
    ) -> Option<(usize, Diagnostic)> {
        let harms: Vec<_> = failures(last).filter(|it| self.is_harm(history, it)).collect();
        let marks: FxHashSet<_> = harms.iter().map(|it| mark(history, it)).collect();
        let (mut error, mut sound, mut harmed) = ((*harms.first()?).clone(), 0, history.last());
        while harmed - sound > 1 {
            let middle = sound.midpoint(harmed);
            match failures(&check(middle)).find(|it| marks.contains(&mark(history, it))) {
                Some(found) => (error, harmed) = (found.clone(), middle),
                None => sound = middle,
            }
        }
        Some((sound, error))
    }
}
