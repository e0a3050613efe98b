//! Runs tasks, each with its own fuel and in scratch space that is then reused.

use bumpalo::Bump;
use elfin_kernel::{Arena, Budget, Exhausted, Fuel};
use elfin_syntax::Span;
use rustc_hash::FxHashSet;

use crate::certificate::{Attempt, Certifier, Origin};
use crate::clause::Clauses;
use crate::coverage::SplitTree;
use crate::entry::{Claim, EntryKind, Role, Statement};
use crate::fault::{Checked, Fault, FaultKind, Reporter, Warning};
use crate::finding::{Cause, Finding};
use crate::job::{CoveredClauses, Job, Limits, Remarks};
use crate::numbers::EntryId;
use crate::tables::Tables;
use crate::task::{Check, Task, Work};
use crate::{coverage, modes, program, termination, total, unique, worlds};

/// The part of the limit on steps that a check may take beside those of other threads. Steps bound
/// its memory, so one that needs more starts again when it is alone in that.
#[derive(Clone, Copy)]
pub struct Share<'a> {
    /// The steps of the first try.
    pub steps: u64,
    /// Returns when the present task has the turn at using much memory.
    pub wait: &'a dyn Fn(),
}

/// What a thread needs to run tasks.
pub struct Worker<'a, R> {
    reporter: &'a R,
    tables: &'a Tables<'a>,
    limits: Limits,
    share: Share<'a>,
    scratch: &'a mut Bump,
    certifier: Option<&'a Certifier<'a>>,
    /// What the checker has said of the certificates that this worker wrote.
    attempts: Vec<Attempt>,
    /// The `%reduces` and `%unique` among those.
    lemmas: FxHashSet<Origin>,
    /// See [`Remarks::covered`].
    covered: CoveredClauses,
}

impl<'a, R: Reporter> Worker<'a, R> {
    /// A worker that empties `scratch` before each check. With a `certifier`, it
    /// writes a certificate for each `%total` whose inputs are covered, and has that checked.
    pub fn new(
        tables: &'a Tables<'a>,
        limits: Limits,
        share: Share<'a>,
        reporter: &'a R,
        certifier: Option<&'a Certifier<'a>>,
        scratch: &'a mut Bump,
    ) -> Self {
        let (attempts, lemmas, covered) = Default::default();
        Self { reporter, tables, limits, share, scratch, certifier, attempts, lemmas, covered }
    }

    /// What the checker has said, for [`Certifier::judge`].
    pub fn into_attempts(self) -> Vec<Attempt> {
        self.attempts
    }

    /// The tasks of a batch, in the order in which to run them. Those of one kind come together, so
    /// that the code of a check is still in the processor's caches for the next directive.
    pub fn begin(&mut self, batch: &[Task]) -> Vec<Task> {
        // What a task is spared must not depend on which thread took the batch before.
        self.covered.clear();
        let mut tasks = batch.to_vec();
        tasks.sort_by_key(|task| match task.work {
            Work::Claim { check, .. } => Some(check),
            Work::NewClauses { .. } | Work::LateClause => None,
        });
        tasks
    }

    /// Runs a task, and adds what it finds to `findings`, for [`Tables::settle`].
    pub fn run(&mut self, task: Task, findings: &mut Vec<(Finding, R::Report)>) {
        let entries = &self.tables.entries;
        match (task.work, &entries[task.entry_id.index()].kind) {
            (Work::NewClauses { end }, _) => {
                findings.extend(
                    task.entry_id.until(end).filter_map(|entry_id| self.new_clause(entry_id)),
                );
            }
            (Work::LateClause, &EntryKind::Constant { id, family, .. }) => {
                let span = entries[task.entry_id.index()].span;
                let found =
                    self.attempt(task.entry_id, span, |job| program::check_late_clause(job, id));
                let (work, families) = (Some(task.work), vec![family]);
                findings
                    .extend(found.map(|(it, report)| (Finding { work, families, ..it }, report)));
            }
            (Work::Claim { rank, check }, EntryKind::Claim(claim)) => {
                self.claim(task.entry_id, claim, rank, check, findings);
            }
            _ => unreachable!("only a claim is scheduled as one"),
        }
    }

    fn claim(
        &mut self,
        entry_id: EntryId,
        claim: &'a Claim,
        rank: u32,
        check: Check,
        findings: &mut Vec<(Finding, R::Report)>,
    ) {
        let (certifier, mut attempt) = (self.certifier, None);
        let mut found = self.attempt(entry_id, claim.span, |job| {
            attempt = None;
            let tree = check_subject(job, rank as usize, check)?;
            if let Some((certifier, tree)) =
                certifier.zip(tree).filter(|_| job.fuel.check().is_ok())
            {
                let origin = Origin::new(entry_id, claim.subjects[rank as usize].family);
                attempt = Some(certifier.theorem(job, origin, rank as usize, tree).0);
            }
            Ok(())
        });
        attempt.into_iter().for_each(|attempt| self.certify_lemmas(attempt));
        let subjects = || claim.subjects.iter().map(|subject| subject.family);
        while let Some((mut finding, report)) = found.take() {
            // The goals of one clause do not hide those of the next.
            if let (Check::Modes, Some(Cause::Goals(clause))) = (check, finding.cause) {
                let family = claim.subjects[rank as usize].family;
                found = self.attempt(entry_id, claim.span, |job| {
                    modes::check_family(job, family, Some(clause))
                });
                // A caller of a defined family is checked after all its clauses, and so again.
                found
                    .take_if(|it| matches!(it.0.cause, Some(Cause::Goals(next)) if next <= clause));
            }
            finding.work = Some(Work::Claim { rank, check });
            finding.families.extend(subjects());
            finding.excuses.extend(subjects());
            findings.push((finding, report));
        }
    }

    /// Keeps `attempt`, and certifies each `%reduces` and `%unique` that it rests on.
    fn certify_lemmas(&mut self, attempt: Attempt) {
        let (Some(certifier), mut next) = (self.certifier, self.attempts.len()) else { return };
        self.attempts.push(attempt);
        while let Some(attempt) = self.attempts.get(next) {
            next += 1;
            for origin in attempt.lemmas(self.tables) {
                if self.lemmas.contains(&origin) {
                    continue;
                }
                let mut group = Vec::new();
                let Some(span) = self.tables.directive_span(origin.entry_id) else { continue };
                self.attempt(origin.entry_id, span, |job| {
                    group = certifier.lemma(job, &origin);
                    Ok(())
                });
                self.lemmas.extend(group.iter().map(|it| it.origin.clone()).chain([origin]));
                self.attempts.append(&mut group);
            }
        }
    }

    fn new_clause(&mut self, entry_id: EntryId) -> Option<(Finding, R::Report)> {
        let entry = &self.tables.entries[entry_id.index()];
        let EntryKind::Constant { id, role, family, .. } = entry.kind else { return None };
        if entry.trusted || matches!(role, Role::Family | Role::DefinedFamily) {
            return None;
        }
        let view = self.tables.at(entry_id);
        let is_plain = self.tables.defined_families.is_empty()
            && !self.tables.signature.is_interpreted(family);
        if is_plain && view.modes(family).is_none() {
            return None;
        }
        let (mut finding, report) = self.attempt(entry_id, entry.span, |job| {
            modes::check_new_constant(job, id, role != Role::Definition)
        })?;
        finding.families.extend((role != Role::Definition).then_some(family));
        Some((finding, report))
    }

    /// Runs one check within its share, or else again with the whole limit.
    fn attempt(
        &mut self,
        entry_id: EntryId,
        span: Span,
        mut work: impl for<'j> FnMut(&Job<'j>) -> Checked<'j>,
    ) -> Option<(Finding, R::Report)> {
        let whole = self.limits.budget.steps;
        let mut steps = self.share.steps.min(whole);
        let covered_before = self.covered.len();
        loop {
            let (found, lacked_steps) = self.attempt_within(steps, entry_id, span, &mut work);
            if steps > self.share.steps {
                *self.scratch = Bump::new();
            }
            if steps == whole || !lacked_steps {
                return found;
            }
            // The share depends on the number of threads, so the first try must leave no trace.
            self.covered.truncate(covered_before);
            (self.share.wait)();
            steps = whole;
        }
    }

    /// Runs one check, and says whether `steps` were too few. Its fault is reported at once, since
    /// the terms in it are in scratch space.
    fn attempt_within(
        &mut self,
        steps: u64,
        entry_id: EntryId,
        span: Span,
        work: impl for<'j> FnOnce(&Job<'j>) -> Checked<'j>,
    ) -> (Option<(Finding, R::Report)>, bool) {
        self.scratch.reset();
        let fuel = Fuel::new(Budget { steps, ..self.limits.budget });
        let covered = std::mem::take(&mut self.covered).into();
        let (view, remarks) = (self.tables.at(entry_id), Remarks { covered, ..Remarks::default() });
        let job = Job::new(view, span, self.limits, Arena(self.scratch), &fuel, &remarks);
        let (job, position) =
            (Job { steps, ..job }, self.tables.entries[entry_id.index()].position);

        let checked = work(&job);
        self.covered = remarks.covered.take();
        let fault = checked.err().or_else(|| remarks.warning.get().map(Warning::into_fault));
        let mut found = fault
            .filter(|_| fuel.check().is_ok() && !is_off!(Faults))
            .map(|fault| (fault.severity(), self.reporter.report(position, *fault)));
        // Printing the terms of a fault burns fuel too.
        if let Err(limit) = fuel.check() {
            let fault = Fault::new(FaultKind::Limit(limit), span);
            found = Some((fault.severity(), self.reporter.report(position, *fault)));
        }
        let finding = |(severity, report)| {
            let cause = remarks.cause.get();
            let excuses = match cause {
                Some(Cause::Undeclared(_, family)) => vec![family],
                _ => Vec::new(),
            };
            let finding = Finding::about(entry_id, position, Vec::new(), Some(severity));
            (Finding { excuses, cause, ..finding }, report)
        };
        (found.map(finding), remarks.lacked_steps.get() || fuel.check() == Err(Exhausted::Steps))
    }
}

/// Makes one check. That of the inputs of a `%total` returns its split tree.
fn check_subject<'a>(
    job: &Job<'a>,
    rank: usize,
    check: Check,
) -> Checked<'a, Option<SplitTree<'a>>> {
    let claim = job.view.tables.claim(job.view.entry_id).expect("the job is for a directive");
    let family = claim.subjects[rank].family;
    let checked = match (check, &claim.statement) {
        (Check::Modes, _) => modes::check_family(job, family, None),
        (Check::Worlds, _) => worlds::check_family(job, family),
        (Check::Termination, _) => termination::check_family(job, claim, family),
        (Check::Reduction, Statement::Reduces(reductions)) => {
            let clauses = Clauses::Constants(job.clauses(family));
            termination::check_reduction(job, family, clauses, &reductions[rank])
        }
        (Check::Uniqueness, Statement::Unique(modes)) => unique::check(job, family, &modes[rank]),
        (Check::Inputs, Statement::Covers(modes)) => {
            coverage::check_inputs(job, family, &modes[rank], job.clauses(family)).map(drop)
        }
        (Check::Inputs, Statement::Total(_)) => return total::check_inputs(job, family).map(Some),
        (Check::Outputs(part), _) => total::check_outputs(job, family, part as usize),
        (Check::Program, _) => program::check_claim(job, claim, rank),
        _ => unreachable!("a check is scheduled only for the directives that have it"),
    };
    checked.map(|()| None)
}
