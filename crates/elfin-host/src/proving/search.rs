//! Goes through a development once, and has the prover attempt each `%total` that lacks something.
//!
//! A proof makes the session forget all that stands after it. So the check runs only a little ahead
//! of the prover, in stretches that grow while there is nothing to prove.

use std::ops::Range;
use std::sync::OnceLock;
use std::time::Instant;

use elfin_driver::{
    Allowance, Database, Progress, ProofStatus, Request, Session, Stage, Store, lacks, prove,
    subjects,
};
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind, FileId};

use super::history::History;
use super::{Assignment, Attempt, Change};
use crate::{Options, for_this_worker};

/// How many declarations the first stretch after an attempt has.
const FIRST_STRETCH: usize = 128;

/// No `%total` claims the theorem that was asked for. These are the names that some do claim.
#[derive(Debug)]
pub struct UnknownTheorem(pub Vec<String>);

/// Attempts the theorems after those of `attempts`, and adds a revision for each.
pub fn attempt_rest(
    history: &mut History,
    attempts: &mut Vec<Attempt>,
    options: &Options,
    assignment: Assignment<'_>,
) -> Result<(), UnknownTheorem> {
    let (store, (mut options, platform)) = (Store::default(), for_this_worker(options));
    let progress = options.progress.take();
    let session = Session::restarting(&store, options, platform);
    let mut search = Search { session, history, assignment, progress };
    search.load();
    let database = search.session.database();
    if let Some(wanted) = assignment.theorem {
        let all = DeclarationId::FIRST.until(database.end()).flat_map(|it| names(database, it));
        let all: Vec<_> = all.collect();
        all.iter().any(|it| it == wanted).then_some(()).ok_or(UnknownTheorem(all))?;
    }
    while let Some(claim) = search.next_claim(attempts.last().map(|it| search.position(it))) {
        let refuted = attempts.iter().filter(|it| matches!(it.status, ProofStatus::Refuted(_)));
        let avoided =
            refuted.flat_map(|it| subjects(search.session.database(), search.position(it)));
        let attempt = search.attempt(claim, &Vec::from_iter(avoided));
        attempts.push(attempt);
    }
    Ok(())
}

/// The names of the families at a position, if it has a `%total`.
fn names(database: &Database<'_>, position: DeclarationId) -> Vec<String> {
    let DeclarationKind::Total(_) = database.declaration(position).1.kind else {
        return Vec::new();
    };
    let name = |family| database.scope(position).name(family).to_owned();
    subjects(database, position).into_iter().map(name).collect()
}

struct Search<'a, 's> {
    session: Session<'s>,
    history: &'a mut History,
    assignment: Assignment<'a>,
    progress: Option<Progress>,
}

impl Search<'_, '_> {
    /// Checks on, until it has come to a `%total` after `last` that is to be attempted.
    fn next_claim(&mut self, last: Option<DeclarationId>) -> Option<DeclarationId> {
        let mut length = FIRST_STRETCH;
        loop {
            let (database, start) =
                (self.session.database(), self.session.reached(Stage::Verified));
            let is_wanted = |claim| {
                let is_named = |wanted| names(database, claim).iter().any(|it| it == wanted);
                Some(claim) > last && claim < start && self.assignment.theorem.is_none_or(is_named)
            };
            let found =
                lacks(&self.session).into_iter().map(|it| it.claim).find(|&it| is_wanted(it));
            if let Some(Progress(report)) = &self.progress {
                report(found.unwrap_or(start).index(), database.end().index());
            }
            if found.is_some() || start == database.end() {
                return found;
            }
            let end = start.plus(length).min(database.end());
            for stage in [Stage::Typed, Stage::Verified] {
                if self.session.reached(stage) < end {
                    self.session.advance(stage, end).ok()?;
                }
            }
            length *= 2;
        }
    }

    /// Where the `%total` of an earlier attempt is now.
    fn position(&self, attempt: &Attempt) -> DeclarationId {
        let place = self.history.carry(&attempt.claim, self.history.last());
        let file = FileId(self.history.find(&place).map_or(0, |it| it.1 as u32));
        let database = self.session.database();
        let declarations = &database.module(file).declarations;
        let before = declarations.partition_point(|it| it.span.range().start < place.range().start);
        database.positions(file).start.plus(before)
    }

    /// Runs the prover on one `%total`, and adds the revision with what it has found.
    fn attempt(&mut self, claim: DeclarationId, avoided: &[ConstId]) -> Attempt {
        let database = self.session.database();
        let (place, names) =
            (database.locate(database.declaration(claim).1.span), names(database, claim));
        let (Assignment { time_limit, announce, .. }, start) = (self.assignment, OnceLock::new());
        let stop = &|| start.get_or_init(Instant::now).elapsed() >= time_limit;
        let allowance = Allowance { steps: None, stop };
        announce(names.first().map(String::as_str));
        let proof = prove(&mut self.session, Request { claim, clause: None, avoided, allowance });
        announce(None);
        let mut attempt = Attempt::open(place, names, stop());
        let mut files = Vec::new();
        self.history.push(proof.as_ref().map(|it| it.edits.clone()).unwrap_or_default());
        self.load();
        if let Some(proof) = proof {
            files.extend(proof.edits.iter().map(|it| it.file));
            files.dedup();
            attempt.record(proof);
        }
        attempt.changes.extend(files.into_iter().flat_map(|it| self.changes(it)));
        attempt
    }

    /// Gives the session the last revision.
    fn load(&mut self) {
        let sources = self.history.sources(self.history.last());
        self.session.update(sources).expect("a session that restarts takes any text");
    }

    /// What the last revision has changed in a file, by whole declarations.
    fn changes(&self, file: FileId) -> Vec<Change> {
        let (revision, number) = (self.history.last(), file.0 as usize);
        let declarations = &self.session.database().module(file).declarations;
        let mut stretches: Vec<(Range<usize>, bool)> = Vec::new();
        for (_, new) in self.history.replacements(revision, number) {
            let spans = declarations.iter().map(|it| it.span.range());
            for span in spans.filter(|it| it.start < new.end && new.start < it.end) {
                let is_replacement = span.start < new.start || new.end < span.end;
                match stretches.last_mut() {
                    Some((last, _)) if *last == span => {}
                    Some((last, false)) if !is_replacement && new.start <= last.start => {
                        last.end = span.end;
                    }
                    _ => stretches.push((span, is_replacement)),
                }
            }
        }
        let source = &self.history.sources(revision)[number];
        let change = |(bytes, is_replacement): (Range<usize>, bool)| {
            let text = unindented(source.text(), bytes.clone());
            Change { place: source.locate(bytes), is_replacement, text }
        };
        stretches.into_iter().map(change).collect()
    }
}

/// The lines of some `bytes`, without the indentation of the line that they start on.
fn unindented(text: &str, bytes: Range<usize>) -> String {
    let before = text[..bytes.start].rsplit('\n').next().unwrap_or_default();
    let indent = &before[..before.len() - before.trim_start().len()];
    let lines = text[bytes].lines().map(|it| it.strip_prefix(indent).unwrap_or(it));
    Vec::from_iter(lines).join("\n")
}
