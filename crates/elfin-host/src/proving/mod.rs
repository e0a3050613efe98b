//! `elfin prove`: the prover on each theorem of a development that lacks something.
//!
//! `search` goes through the theorems in order, and each attempt adds a revision to the `history`
//! of the texts. Nothing of that is believed. The last revision gets a whole check, with
//! certificates, and where `harm` finds an error that an attempt has brought, that attempt is taken
//! back and the search goes on from there.

mod attempt;
mod harm;
mod history;
mod search;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use elfin_driver::{Location, Progress, ProofStatus, Status};
use rustc_hash::FxHashMap;

pub use self::attempt::{Attempt, Change, ProvedFamily};
use self::harm::Baseline;
use self::history::History;
pub use self::search::UnknownTheorem;
use crate::load::{SaveError, save};
use crate::{Development, Options, Report, check};

/// What the prover is asked to do.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    /// How long it may search for the proof of one `%total`.
    pub time_limit: Duration,
    /// The one family to work on, or else all.
    pub theorem: Option<&'a str>,
    /// Is told the name of each theorem as the work on it starts, and `None` as that ends.
    pub announce: &'a (dyn Fn(Option<&str>) + Sync),
}

/// The completed text of a development, and the check of that.
pub struct Completion {
    development: Development,
    history: History,
    /// Attempt `n` leads from revision `n` to the next.
    attempts: Vec<Attempt>,
    report: Report,
    /// For each file, whether its last revision is on disk.
    is_saved: Vec<bool>,
}

/// Completes what proofs it can, in memory. Requires the caller to be a worker of a
/// [`Pool`](crate::Pool).
pub fn complete(
    development: &Development,
    options: &Options,
    assignment: Assignment<'_>,
) -> Result<Completion, UnknownTheorem> {
    let (mut history, mut attempts) = (History::new(development.sources()), Vec::new());
    let (searching, checking) = (half_of_progress(options, 0), half_of_progress(options, 1));
    let check_revision = |history: &History, revision| {
        let sources = history.sources(revision).to_vec();
        check(&Development { sources, ..development.clone() }, &checking)
    };
    let mut baseline = None;
    let report = loop {
        search::attempt_rest(&mut history, &mut attempts, &searching, assignment)?;
        let report = check_revision(&history, history.last());
        if harm::failures(&report).next().is_none() || history.changed_files().next().is_none() {
            break report;
        }
        let baseline =
            baseline.get_or_insert_with(|| Baseline::new(&history, &check_revision(&history, 0)));
        let Some((culprit, error)) =
            baseline.culprit(&history, &report, |it| check_revision(&history, it))
        else {
            break report;
        };
        attempts.truncate(culprit + 1);
        attempts[culprit].withdraw(error);
        attempts[culprit].relocate(&|place| history.carry(place, culprit));
        history.undo_from(culprit);
    };
    for attempt in &mut attempts {
        judge(attempt, &history.carry(&attempt.claim, history.last()), &report);
    }
    let is_saved = vec![false; development.sources().len()];
    Ok(Completion { development: development.clone(), history, attempts, report, is_saved })
}

/// The same options, with their progress counted as the first or the second half of the whole.
fn half_of_progress(options: &Options, half: usize) -> Options {
    let mut options = options.clone();
    options.checking.progress = options.checking.progress.map(|Progress(whole)| {
        Progress(Arc::new(move |done, total| whole(half * total + done, 2 * total)))
    });
    options
}

/// Lets an attempt count as a proof only if `report` finds nothing wrong with its `claim`.
fn judge(attempt: &mut Attempt, claim: &Location, report: &Report) {
    if attempt.status != ProofStatus::Proved {
        return;
    }
    let is_claim =
        |it: &Location| it.range() == claim.range() && it.source().path() == claim.source().path();
    let theorems: Vec<_> = report.theorems().iter().filter(|it| is_claim(it.location())).collect();
    let is_blamed = harm::failures(report)
        .any(|it| it.labels().first().is_some_and(|label| is_claim(label.location())));
    if is_blamed || theorems.is_empty() || theorems.iter().any(|it| it.status() == Status::Failed) {
        attempt.status = ProofStatus::Open;
    } else if let Some(open) = theorems.iter().find(|it| it.status() == Status::Open) {
        attempt.rests_on = open.rests_on().to_vec();
    }
}

impl Completion {
    /// Writes each file that has new text. It gives their paths, each with whether that worked.
    pub fn save(&mut self) -> Vec<(PathBuf, Result<(), SaveError>)> {
        let Self { history, is_saved, .. } = self;
        let (old, new) = (history.sources(0), history.sources(history.last()));
        let targets: Vec<_> = old.iter().map(|it| it.path().canonicalize().ok()).collect();
        let mut saved = FxHashMap::default();
        let mut results = Vec::new();
        for file in history.changed_files() {
            // Links can bring one file into a development twice.
            let is_at_odds = |other: usize| {
                targets[file].is_some()
                    && targets[other] == targets[file]
                    && new[other].text() != new[file].text()
            };
            let result = match saved.get(&targets[file]) {
                _ if (0..old.len()).any(is_at_odds) => Err(SaveError::LoadedTwice),
                Some(true) => Ok(()),
                _ => save(&old[file], history.edits_of(file), &new[file]),
            };
            is_saved[file] = result.is_ok();
            saved.insert(&targets[file], result.is_ok());
            results.push((old[file].path().to_owned(), result));
        }
        results
    }

    /// The attempts and the report on the completed text. Each place in them is in the text that
    /// the user has, which is the completed one only in a file that was saved.
    pub fn into_findings(self) -> (Vec<Attempt>, Development, Report) {
        let Self { development, history, mut attempts, mut report, is_saved } = self;
        let visible = |place: &Location| match history.find(place) {
            Some((_, file)) if is_saved[file] => history.carry(place, history.last()),
            _ => history.carry(place, 0),
        };
        attempts.iter_mut().for_each(|it| it.relocate(&visible));
        report.relocate(&visible);
        (attempts, development, report)
    }
}
