//! Checking the inputs, and what came of it.

use std::collections::HashMap;
use std::path::Path;

use elfin::{
    Constant, Development, Diagnostic, Excerpt, LoadError, Location, Options, Pool, Report,
    Severity, Theorem, Verdict,
};

use crate::exit::Exit;
use crate::inputs::Inputs;
use crate::progress::Progress;

/// The report on each development, in the order of the command line.
pub struct Outcome(Vec<Result<(Development, Report), LoadError>>);

/// One thing to show, in source order among the others.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Diagnostic(&'a Diagnostic),
    Answer(&'a Excerpt),
    Constant(&'a Constant),
    Theorem(&'a Theorem),
    Problem(&'a elfin::unify::Answer),
    Proof(&'a elfin_host::Attempt),
}

impl Outcome {
    /// Checks the developments in parallel.
    pub fn of(Inputs(inputs): Inputs, options: &Options, pool: &Pool) -> Self {
        let progress = Progress::start(inputs.len());
        let reports = pool.map(&inputs, |input| {
            let development = input.as_ref().ok()?;
            Some(progress.track(options, |options| elfin::check(development, options)))
        });
        let mut reports = reports.into_iter().flatten();
        let mut with_report = |loaded| (loaded, reports.next().expect("one for each development"));
        Self(inputs.into_iter().map(|input| input.map(&mut with_report)).collect())
    }

    /// The outcome for one development, which the caller has loaded and checked.
    pub fn single(checked: Result<(Development, Report), LoadError>) -> Self {
        Self(vec![checked])
    }

    /// A development that has been checked already.
    pub fn of_one(development: Development, report: Report) -> Self {
        Self(vec![Ok((development, report))])
    }

    pub fn reports(&self) -> impl Iterator<Item = &Report> {
        self.0.iter().flatten().map(|(_, report)| report)
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter().flat_map(|part| match part {
            Ok((_, report)) => report.diagnostics(),
            Err(error) => error.diagnostics(),
        })
    }

    /// What there is to show, with or without the theorems.
    pub fn items(&self, with_theorems: bool) -> impl Iterator<Item = Item<'_>> {
        self.0.iter().flat_map(move |part| match part {
            Ok((development, report)) => interleave(development, report, with_theorems),
            Err(error) => error.diagnostics().iter().map(Item::Diagnostic).collect(),
        })
    }

    pub fn assumptions(&self) -> impl Iterator<Item = &Excerpt> {
        self.reports().flat_map(Report::assumptions)
    }

    pub fn theorems(&self) -> impl Iterator<Item = &Theorem> {
        self.reports().flat_map(Report::theorems)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics().filter(|diagnostic| diagnostic.severity() == severity).count()
    }

    pub fn constants(&self) -> usize {
        self.reports().map(Report::constants).sum()
    }

    pub fn files(&self) -> usize {
        self.0.iter().flatten().map(|(development, _)| development.sources().len()).sum()
    }

    pub fn first_file(&self) -> Option<&Path> {
        self.0
            .iter()
            .flatten()
            .find_map(|(development, _)| Some(development.sources().first()?.path()))
    }

    pub fn exit(&self) -> Exit {
        let mut verdicts = self.reports().map(Report::verdict);
        let mut unread = self.0.iter().filter_map(|it| it.as_ref().err()).map(Exit::of_unread);
        if unread.clone().any(|exit| exit == Exit::Usage) {
            Exit::Usage
        } else if unread.next().is_none() && verdicts.all(|verdict| verdict == Verdict::Verified) {
            Exit::Success
        } else if self.count(Severity::Error) > 0 {
            Exit::Errors
        } else {
            Exit::Incomplete
        }
    }
}

/// Puts answers, problems, constants and theorems among the diagnostics, which keep their order.
fn interleave<'a>(
    development: &Development,
    report: &'a Report,
    with_theorems: bool,
) -> Vec<Item<'a>> {
    let theorems = if with_theorems { report.theorems() } else { &[] };
    // With a constant missing, the rest are no signature.
    let constants = if report.verdict() == Verdict::Verified { report.elaborated() } else { &[] };
    if constants.is_empty()
        && theorems.is_empty()
        && report.answers().is_empty()
        && report.problems().is_empty()
    {
        return report.diagnostics().iter().map(Item::Diagnostic).collect();
    }
    let files: HashMap<_, _> = development.sources().iter().map(|s| s.path()).zip(0..).collect();
    let place = |at: &Location| (files.get(at.source().path()).copied(), at.range().start);
    let mut placed: Vec<((Option<usize>, usize), Item<'a>)> = Vec::new();
    placed.extend(constants.iter().map(|found| (place(found.location()), Item::Constant(found))));
    placed.extend(
        report.answers().iter().map(|found| (place(found.location()), Item::Answer(found))),
    );
    placed.extend(report.problems().iter().map(|it| (place(&it.location), Item::Problem(it))));
    let mut furthest = (None, 0);
    for diagnostic in report.diagnostics() {
        let primary = diagnostic.labels().first().map(|label| place(label.location()));
        furthest = primary.map_or(furthest, |primary| primary.max(furthest));
        placed.push((furthest, Item::Diagnostic(diagnostic)));
    }
    placed.extend(theorems.iter().map(|it| (place(it.location()), Item::Theorem(it))));
    placed.sort_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, item)| item).collect()
}
