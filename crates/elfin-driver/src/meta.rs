//! Runs the meta-level checks: modes, worlds, termination, coverage, uniqueness and totality.

use std::cell::RefCell;
use std::ops::Range;
use std::time::Duration;

use bumpalo::Bump;
use elfin_elab::{Declarations, Reader, Rejection, Source, assumption, is_meta_level};
use elfin_explain::Explainer;
use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, Diagnostic, Module, Span};
use elfin_totality::{
    Attempt, Certifier, Discrepancy, Finding, Ledger, LedgerEntry, Share, Standing, Status, Survey,
    Tables, Task, Worker,
};

use crate::database::{Database, untrusting};
use crate::findings::{Log, Phase};
use crate::options::Stage;

/// The declarations that a thread reads at a time.
const BATCH: usize = 256;

/// However many threads there are, a check may take one part in this many of the limit on steps
/// without the turn. The largest theorems of real developments would otherwise wait for each other.
const LEAST_SHARE: u64 = 16;

/// The theorems of the `%total`s, and the certificates that were refused for no known reason.
pub(crate) type Judged = (Vec<Standing>, Vec<Discrepancy>);

/// The meta-level checks of one development.
pub(crate) struct Verifier<'d, 's> {
    pub database: &'d Database<'s>,
}

impl Declarations for Database<'_> {
    fn at(&self, position: DeclarationId) -> (&Module, &Declaration) {
        self.declaration(position)
    }

    fn parts(&self, constant: ConstId) -> &[Span] {
        self.parts.get(constant.index()).copied().unwrap_or_default()
    }
}

/// What some tasks found.
#[derive(Default)]
struct TaskResults {
    findings: Vec<(Finding, Diagnostic)>,
    /// How long each directive took.
    times: Vec<(DeclarationId, Duration)>,
    attempts: Vec<Attempt>,
}

impl<'s> Verifier<'_, 's> {
    /// Verifies the meta-level directives at `positions`, and checks the constants there against
    /// the directives before them. Those are taken to hold, but for what `ledger` knows of them.
    pub fn verify(
        &self,
        ledger: &mut Ledger<'s>,
        log: &mut Log,
        positions: Range<DeclarationId>,
    ) -> Judged {
        let database = self.database;
        let declarations =
            DeclarationId::FIRST.until(positions.end).map(|it| database.declaration(it).1);
        let mut directives = declarations.filter(|it| is_meta_level(it)).peekable();
        if database.options.types_only || directives.peek().is_none() {
            return Judged::default();
        }
        let certifies = database.options.certifies
            && directives.any(|it| matches!(untrusting(it), DeclarationKind::Total(_)));
        let source = Source {
            scope: self.database.scope(DeclarationId::FIRST),
            declarations: self.database,
        };
        let (mut phases, mut stopwatch) = (Vec::new(), self.database.platform.stopwatch());
        let mut lap = |phase: fn(&'static str, Duration) -> Phase, name| {
            phases.push(phase(name, stopwatch.lap()));
        };
        let (survey, (entries, rejections)) = database.platform.join(
            || certifies.then(|| Survey::from(&*database.signature)),
            || self.read_entries(source, ledger.end()..positions.end),
        );
        ledger.add_entries(entries, positions.end);
        lap(Phase::parallel, "read directives");
        let (tables, certifier) = database.platform.join(
            || Tables::new(&database.signature, database.names.entries().len(), ledger.entries()),
            || survey.map(|it| Certifier::new(it, ledger.entries(), database.budget())),
        );
        // Two threads at most take part, however many there are.
        lap(Phase::sequential, "tabulate");
        let explainer = Explainer(source);
        let TaskResults { findings, times, mut attempts } =
            self.run_tasks(&tables, &explainer, certifier.as_ref(), positions.clone());
        lap(Phase::parallel, "verify");
        let has_failed = log.has_failed();
        let verdicts =
            tables.settle(positions.clone(), ledger.findings(), findings, has_failed, &explainer);
        let failures = elfin_explain::failures(source, rejections, verdicts.reports);
        let judge = certifier.as_ref().filter(|_| !self.database.drops_work());
        let judged = judge.map(|it| it.judge(&tables, &verdicts.setbacks, &mut attempts));
        let mut assumptions = Vec::new();
        for position in
            DeclarationId::each(&positions).filter(|_| self.database.options.allow_unsafe)
        {
            let (module, declaration) = self.database.declaration(position);
            let text = assumption(
                self.database.scope(position),
                module,
                declaration,
                tables.reopened(position),
            );
            assumptions.extend(text.map(|text| (declaration.span, text)));
        }
        database.options.discard((tables, certifier, attempts));
        ledger.add_findings(verdicts.findings);
        lap(Phase::sequential, "settle");

        log.found.phases.append(&mut phases);
        log.failures.extend(failures.into_iter().filter(|it| positions.contains(&it.0)));
        for (position, time) in times {
            log.record_time(self.database, position, Some(time));
        }
        log.found.assumptions.append(&mut assumptions);
        judged.unwrap_or_default()
    }

    /// Lets `work` consult the tables of the whole development.
    pub fn with_tables<T>(&self, work: impl FnOnce(&Tables<'_>) -> T) -> T {
        let source = Source {
            scope: self.database.scope(DeclarationId::FIRST),
            declarations: self.database,
        };
        let (entries, _) = self.read_entries(source, DeclarationId::FIRST..self.database.end());
        work(&Tables::new(
            &self.database.signature,
            self.database.names.entries().len(),
            entries.iter().flatten(),
        ))
    }

    /// The status that the directive at `position` gives `family`, without a certificate, and the
    /// positions that it rests on. Requires `ledger` to have that directive.
    pub fn uncertified_status(
        &self,
        ledger: &Ledger<'s>,
        position: DeclarationId,
        family: ConstId,
    ) -> (Status, Vec<DeclarationId>) {
        let Database { signature, names, .. } = self.database;
        let tables = Tables::new(signature, names.entries().len(), ledger.entries());
        let explainer = Explainer(Source {
            scope: self.database.scope(DeclarationId::FIRST),
            declarations: self.database,
        });
        let nothing_new = ledger.end()..ledger.end();
        let verdicts = tables.settle(nothing_new, ledger.findings(), Vec::new(), true, &explainer);
        let limits = self.database.meta_limits();
        tables.uncertified_status(position, family, &verdicts.setbacks, limits)
    }

    fn read_entries(
        &self,
        source: Source<'_>,
        positions: Range<DeclarationId>,
    ) -> (Vec<Vec<LedgerEntry<'s>>>, Vec<Rejection>) {
        let (allow_unsafe, budget) = (self.database.options.allow_unsafe, self.database.budget());
        let read = |number: usize| {
            let start = positions.start.plus(number * BATCH);
            let reader =
                Reader { source, allow_unsafe, budget, store: self.database.store.arena() };
            reader.read(start..positions.end.min(start.plus(BATCH)))
        };
        let count = DeclarationId::each(&positions).len().div_ceil(BATCH);
        let batches = self.database.platform.map(count, 1, read);
        let (entries, rejections): (_, Vec<_>) = batches.into_iter().unzip();
        (entries, rejections.into_iter().flatten().collect())
    }

    /// Each thread takes the costliest batch that is left, so that none ends long after the others.
    fn run_tasks(
        &self,
        tables: &Tables<'_>,
        explainer: &Explainer<'_>,
        certifier: Option<&Certifier<'_>>,
        positions: Range<DeclarationId>,
    ) -> TaskResults {
        let tasks = tables.tasks(positions);
        let batches = Task::batches(&tasks);
        let limits = self.database.meta_limits();
        let work = |queue: &mut dyn Iterator<Item = (usize, &&[Task])>, scratch: &mut Bump| {
            let turn = RefCell::new(self.database.turn());
            let steps =
                turn.borrow().share(limits.budget.steps).max(limits.budget.steps / LEAST_SHARE);
            let share = Share { steps, wait: &|| turn.borrow().wait() };
            let mut worker = Worker::new(tables, limits, share, explainer, certifier, scratch);
            let mut results = TaskResults::default();
            for (number, &batch) in queue {
                self.database.options.report_progress(Stage::Verified, number, batches.len());
                let tasks = worker.begin(batch).into_iter();
                for task in tasks.take_while(|_| !self.database.drops_work()) {
                    let ((), time) =
                        self.database.timed(|| worker.run(task, &mut results.findings));
                    turn.borrow_mut().give_back();
                    results
                        .times
                        .extend(time.and_then(|time| Some((tables.directive_of(task)?, time))));
                }
            }
            TaskResults { attempts: worker.into_attempts(), ..results }
        };
        let by_thread = (self.database.platform)
            .share(&batches, |queue| self.database.with_scratch(|scratch| work(queue, scratch)));
        let mut all = TaskResults::default();
        for results in by_thread {
            all.findings.extend(results.findings);
            all.times.extend(results.times);
            all.attempts.extend(results.attempts);
        }
        all.times.sort_unstable();
        let total = |run: &[(DeclarationId, Duration)]| (run[0].0, run.iter().map(|it| it.1).sum());
        TaskResults { times: all.times.chunk_by(|a, b| a.0 == b.0).map(total).collect(), ..all }
    }
}
