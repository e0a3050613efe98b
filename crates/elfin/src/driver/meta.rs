//! Runs the meta-level checks: modes, worlds, termination, coverage, uniqueness and totality.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use elfin_elab::Failure;
use elfin_syntax::{Declaration, Module, Severity};
use elfin_totality::{
    Attempt, Certifier, Declarations, Entry, Finding, Ledger, Limits, Reader, Source, Tables, Task,
    Worker, assumption, is_meta_level,
};
use rayon::prelude::*;

use super::{Session, Stage};
use crate::Phase;

/// The declarations that a thread reads at a time.
const BATCH: u32 = 256;

impl Declarations for Session<'_> {
    fn at(&self, position: u32) -> (&Module, &Declaration) {
        self.declaration(position)
    }
}

/// What one thread found, and how long each of its tasks took, by position.
type Harvest = (Vec<Finding>, Vec<(u32, Duration)>, Vec<Attempt>);

impl<'s> Session<'s> {
    /// Verifies the meta-level directives at `positions`, and checks the constants there against
    /// the directives before them. Those are taken to hold, but for what `ledger` knows of them.
    pub(super) fn verify(&mut self, ledger: &mut Ledger<'s>, positions: Range<u32>) {
        let is_needed = |position| is_meta_level(self.declaration(position).1);
        if self.options.types_only || !(0..positions.end).into_par_iter().any(is_needed) {
            return;
        }
        let source = Source { scope: self.scope(0), declarations: self };
        let (mut phases, mut clock) = (Vec::new(), Instant::now());
        let mut lap = |phase: fn(&'static str, Duration) -> Phase, name| {
            phases.push(phase(name, std::mem::replace(&mut clock, Instant::now()).elapsed()));
        };
        ledger.add_entries(self.read_entries(source, ledger.end()..positions.end), positions.end);
        lap(Phase::parallel, "read directives");
        let certifier = || {
            self.certifies.then(|| Certifier::new(&self.signature, ledger.entries(), self.budget()))
        };
        let (tables, certifier) = rayon::join(|| Tables::new(source, ledger.entries()), certifier);
        lap(Phase::sequential, "tabulate");
        let (findings, times, attempts) =
            self.run_tasks(&tables, certifier.as_ref(), positions.clone());
        lap(Phase::parallel, "verify");
        let has_failed = self.failures.iter().any(|(_, failure)| match failure {
            Failure::Reported(diagnostic) => diagnostic.severity <= Severity::Unverified,
            Failure::Undeclared(_) => true,
            Failure::Poisoned => false,
        });
        let findings = tables.place(findings, &positions);
        let mut verdicts = tables.settle(ledger.findings_with(&findings), has_failed);
        if let Some(certifier) = certifier.filter(|_| !self.drops_work()) {
            let (_theorems, discrepancies) = certifier.judge(&tables, &verdicts.setbacks, attempts);
            for it in discrepancies {
                let (name, span) =
                    (source.scope.name(it.family), self.declaration(it.position).1.span);
                verdicts
                    .failures
                    .push((it.position, super::theorems::refused(it, name, span).into()));
            }
        }
        let mut assumptions = Vec::new();
        for position in positions.clone().filter(|_| self.options.allow_unsafe) {
            let (module, declaration) = self.declaration(position);
            let text =
                assumption(self.scope(position), module, declaration, tables.reopened(position));
            assumptions.extend(text.map(|text| (declaration.span, text)));
        }
        drop(tables);
        ledger.add_findings(findings);
        lap(Phase::sequential, "settle");

        self.found.phases.append(&mut phases);
        self.failures.extend(verdicts.failures.into_iter().filter(|it| positions.contains(&it.0)));
        for (position, time) in times {
            self.record_time(position, time);
        }
        self.found.assumptions.append(&mut assumptions);
    }

    /// Lets `work` consult the tables of the whole development.
    pub fn with_tables<T>(&self, work: impl FnOnce(&Tables<'_>) -> T) -> T {
        let source = Source { scope: self.scope(0), declarations: self };
        work(&Tables::new(source, self.read_entries(source, 0..self.positions()).iter().flatten()))
    }

    fn read_entries(&self, source: Source<'_>, positions: Range<u32>) -> Vec<Vec<Entry<'s>>> {
        let (allow_unsafe, budget) = (self.options.allow_unsafe, self.budget());
        let read = |start: u32| {
            let reader = Reader { source, allow_unsafe, budget, store: self.store.arena() };
            reader.read(start..positions.end.min(start + BATCH))
        };
        let starts = positions.clone().into_par_iter().step_by(BATCH as usize);
        starts.with_max_len(1).map(read).collect()
    }

    /// Each thread takes the costliest batch that is left, so that none ends long after the others.
    fn run_tasks(
        &self,
        tables: &Tables<'_>,
        certifier: Option<&Certifier<'_>>,
        positions: Range<u32>,
    ) -> Harvest {
        let (tasks, next) = (tables.tasks(positions), AtomicUsize::new(0));
        let batches = Task::batches(&tasks);
        let limits = Limits { budget: self.budget(), splits: self.options.limits.splits };
        let work = |_| {
            let (mut worker, mut harvest) =
                (Worker::new(tables, limits, certifier), Harvest::default());
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(&batch) = batches.get(number) else {
                    return (harvest.0, harvest.1, worker.into_attempts());
                };
                self.options.report_progress(Stage::Verified, number, batches.len());
                for &task in batch.iter().take_while(|_| !self.drops_work()) {
                    let ((), time) = self.timed(|| worker.run(task, &mut harvest.0));
                    harvest
                        .1
                        .extend(time.and_then(|time| Some((tables.directive_of(task)?, time))));
                }
            }
        };
        let threads = 0..rayon::current_num_threads().min(batches.len());
        let harvests: Vec<_> = threads.into_par_iter().with_max_len(1).map(work).collect();
        let (findings, times, attempts): (Vec<_>, Vec<_>, Vec<_>) = harvests.into_iter().collect();
        let mut times = times.concat();
        times.sort_unstable();
        let total = |run: &[(u32, Duration)]| (run[0].0, run.iter().map(|it| it.1).sum());
        (
            findings.concat(),
            times.chunk_by(|a, b| a.0 == b.0).map(total).collect(),
            attempts.into_iter().flatten().collect(),
        )
    }
}
