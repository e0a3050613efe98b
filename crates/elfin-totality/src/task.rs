//! The checks that are due, as independent tasks. The caller runs them on whatever threads it has.

use std::cmp::Reverse;
use std::ops::Range;

use bumpalo::Bump;
use elfin_elab::limit_reached;
use elfin_kernel::{Arena, Budget, Fuel};
use elfin_syntax::Span;
use rustc_hash::FxHashSet;

use crate::certificate::{Attempt, Certifier, Origin};
use crate::coverage::SplitTree;
use crate::entry::{Claim, Kind, Moment, Role, Statement};
use crate::job::{Cause, Checked, Job, Remarks};
use crate::settle::Finding;
use crate::{Tables, coverage, modes, program, termination, total, unique, worlds};

/// A check that needs nothing but the [`Tables`].
#[derive(Clone, Copy, Debug)]
pub struct Task {
    moment: Moment,
    work: Work,
    /// A guess, in units of some 25 instructions.
    cost: u64,
}

/// The cost of the tasks that a thread takes at a time. Neighbours read the same constants, so
/// they are best run together; and a directive that costs more than this is divided.
const BATCH_COST: u64 = 1 << 16;

impl Task {
    /// Checks the modes of the constants among these entries.
    pub(crate) fn new_clauses(Range { start, end }: Range<Moment>) -> Self {
        Self { moment: start, work: Work::NewClauses { end }, cost: 128 * u64::from(end - start) }
    }

    /// Checks the `%clause` at `moment`, whose family is frozen, against the claims before it.
    pub(crate) fn late_clause(moment: Moment) -> Self {
        Self { moment, work: Work::LateClause, cost: 128 }
    }

    /// Checks the worlds of one subject of a directive that does not state them.
    pub(crate) fn worlds(moment: Moment, rank: u32) -> Self {
        Self { moment, work: Work::Claim { rank, check: Check::Worlds }, cost: 128 }
    }

    /// Cuts `tasks` into runs of neighbours, the costliest runs first.
    pub fn batches(tasks: &[Self]) -> Vec<&[Self]> {
        let (mut batches, mut start, mut cost) = (Vec::new(), 0, 0);
        for (task, end) in tasks.iter().zip(1..) {
            cost += task.cost;
            if tasks.get(end).is_none_or(|next| cost + next.cost > BATCH_COST) {
                batches.push((std::mem::take(&mut cost).max(BATCH_COST), &tasks[start..end]));
                start = end;
            }
        }
        batches.sort_by_key(|&(cost, _)| Reverse(cost));
        batches.into_iter().map(|(_, batch)| batch).collect()
    }
}

/// Findings of one moment are reported in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Work {
    /// Checks the modes of the constants from the task's moment up to `end`.
    NewClauses {
        end: Moment,
    },
    LateClause,
    /// Makes all the checks of a directive.
    Directive,
    /// Makes one check, of one subject of a directive.
    Claim {
        rank: u32,
        check: Check,
    },
}

impl Work {
    /// The subject that it is about, if that is one of a directive's.
    pub fn rank(self) -> Option<u32> {
        if let Self::Claim { rank, .. } = self { Some(rank) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Check {
    Modes,
    Worlds,
    Termination,
    Reduction,
    Uniqueness,
    Inputs,
    /// One part of the clauses.
    Outputs(u32),
    /// What else a search can use: assumptions, and late clauses.
    Program,
}

impl Check {
    /// The checks that a statement asks of each subject, with the first part of any that has parts.
    fn due(statement: &Statement) -> &'static [Self] {
        match statement {
            Statement::Modes(_) => &[Self::Modes],
            Statement::Unique(_) => &[Self::Uniqueness, Self::Program],
            Statement::Covers(_) => &[Self::Inputs],
            Statement::Worlds(_) => &[Self::Worlds],
            Statement::Terminates(_) => &[Self::Termination, Self::Program],
            Statement::Total(_) => {
                &[Self::Termination, Self::Inputs, Self::Outputs(0), Self::Program]
            }
            Statement::Reduces(_) => &[Self::Reduction, Self::Program],
            Statement::Prove(_)
            | Statement::Freeze
            | Statement::Thaw
            | Statement::Subord(_)
            | Statement::Assert => &[],
        }
    }

    /// Roughly, for clauses of a given size.
    fn relative_cost(self) -> u64 {
        match self {
            Self::Program => 0,
            Self::Modes | Self::Worlds | Self::Termination | Self::Reduction => 1,
            Self::Uniqueness | Self::Outputs(_) => 4,
            Self::Inputs => 16,
        }
    }
}

/// How far one task may go.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Its steps and stack.
    pub budget: Budget,
    /// The case splits for the inputs of one family, or for the outputs of one premise.
    pub splits: u64,
}

/// What a thread needs to run tasks.
pub struct Worker<'a> {
    tables: &'a Tables<'a>,
    limits: Limits,
    scratch: Bump,
    certifier: Option<&'a Certifier<'a>>,
    /// What the checker has said of the certificates that this worker wrote.
    attempts: Vec<Attempt>,
    /// The `%reduces` and `%unique` among those.
    lemmas: FxHashSet<Origin>,
}

impl Tables<'_> {
    /// Lists the checks of the directive at `moment`, which has just taken effect.
    pub(crate) fn schedule(&mut self, moment: Moment, claim: &Claim) {
        let (checks, first) = (Check::due(&claim.statement), self.tasks.len());
        for (subject, rank) in claim.subjects.iter().zip(0..) {
            let family =
                &self.families[self.number(self.signature[subject.family].family) as usize];
            let parts = family.clauses.len().div_ceil(total::CLAUSES_PER_PART) as u32;
            let mut push = |check: Check, share: u32| {
                let cost = (family.weight / u64::from(share) + 8) * check.relative_cost();
                self.tasks.push(Task { moment, work: Work::Claim { rank, check }, cost });
            };
            for &check in checks {
                match check {
                    Check::Modes if parts == 0 && family.id == subject.family => {}
                    Check::Outputs(_) if parts > 1 => {
                        (0..parts).for_each(|part| push(Check::Outputs(part), parts));
                    }
                    _ => push(check, 1),
                }
            }
        }
        let added = &self.tasks[first..];
        let cost = added.iter().map(|task| task.cost).sum();
        let has_parts =
            |task: &Task| matches!(task.work, Work::Claim { check: Check::Outputs(1), .. });
        if added.len() > 1 && cost <= BATCH_COST && !added.iter().any(has_parts) {
            self.tasks.truncate(first);
            self.tasks.push(Task { moment, work: Work::Directive, cost });
        }
    }

    /// The tasks that bear on the declarations in `positions`.
    pub fn tasks(&self, positions: Range<u32>) -> Vec<Task> {
        let overlaps = |task: &Task| {
            let last = match task.work {
                Work::NewClauses { end } => end - 1,
                Work::LateClause | Work::Directive | Work::Claim { .. } => task.moment,
            };
            let position = |moment: Moment| self.entries[moment as usize].position;
            position(task.moment) < positions.end && position(last) >= positions.start
        };
        if self.entries.first().is_some_and(|first| positions.contains(&first.position))
            && self.entries.last().is_some_and(|last| positions.contains(&last.position))
        {
            return self.tasks.clone();
        }
        self.tasks.iter().copied().filter(overlaps).collect()
    }

    /// The position of the directive that a task is for, unless it is for a run of clauses.
    pub fn directive_of(&self, task: Task) -> Option<u32> {
        let is_run = matches!(task.work, Work::NewClauses { .. });
        (!is_run).then(|| self.entries[task.moment as usize].position)
    }
}

impl<'a> Worker<'a> {
    /// A worker with an empty scratch arena, which it reuses from task to task. With a `certifier`,
    /// it writes a certificate for each `%total` whose inputs are covered, and has that checked.
    pub fn new(
        tables: &'a Tables<'a>,
        limits: Limits,
        certifier: Option<&'a Certifier<'a>>,
    ) -> Self {
        let (scratch, attempts, lemmas) = Default::default();
        Self { tables, limits, scratch, certifier, attempts, lemmas }
    }

    /// What the checker has said, for [`Certifier::judge`].
    pub fn into_attempts(self) -> Vec<Attempt> {
        self.attempts
    }

    /// Runs a task, and adds what it finds to `findings`, for [`Tables::settle`].
    pub fn run(&mut self, task: Task, findings: &mut Vec<Finding>) {
        let entries = &self.tables.entries;
        match (task.work, &entries[task.moment as usize].kind) {
            (Work::NewClauses { end }, _) => {
                findings.extend((task.moment..end).filter_map(|moment| self.new_clause(moment)));
            }
            (Work::LateClause, &Kind::Constant { id, family, .. }) => {
                let span = self.tables.source.declaration_span(id);
                let found =
                    self.attempt(task.moment, span, |job| program::check_late_clause(job, &id));
                let (work, families) = (Some(task.work), vec![family]);
                findings.extend(found.map(|it| Finding { work, families, ..it }));
            }
            (Work::Directive, Kind::Claim(claim)) => {
                for rank in 0..claim.subjects.len() as u32 {
                    for &check in Check::due(&claim.statement) {
                        findings.extend(self.claim(task.moment, claim, rank, check));
                    }
                }
            }
            (Work::Claim { rank, check }, Kind::Claim(claim)) => {
                findings.extend(self.claim(task.moment, claim, rank, check));
            }
            _ => unreachable!("only a claim is scheduled as one"),
        }
    }

    fn claim(
        &mut self,
        moment: Moment,
        claim: &'a Claim,
        rank: u32,
        check: Check,
    ) -> Option<Finding> {
        let (certifier, mut attempt) = (self.certifier, None);
        let finding = self.attempt(moment, claim.span, |job| {
            let tree = check_subject(job, claim, rank as usize, check)?;
            if let Some((certifier, tree)) =
                certifier.zip(tree).filter(|_| job.fuel.check().is_ok())
            {
                let origin = Origin::new(moment, claim.subjects[rank as usize].family);
                attempt = Some(certifier.theorem(job, origin, rank as usize, tree).0);
            }
            Ok(())
        });
        attempt.into_iter().for_each(|attempt| self.certify_lemmas(attempt));
        let mut finding = finding?;
        let subjects = || claim.subjects.iter().map(|subject| subject.family);
        finding.work = Some(Work::Claim { rank, check });
        finding.families.extend(subjects());
        finding.excuses.extend(subjects());
        Some(finding)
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
                let Some(span) = self.tables.directive_span(origin.moment) else { continue };
                self.attempt(origin.moment, span, |job| {
                    group = certifier.lemma(job, &origin);
                    Ok(())
                });
                self.lemmas.extend(group.iter().map(|it| it.origin.clone()).chain([origin]));
                self.attempts.append(&mut group);
            }
        }
    }

    fn new_clause(&mut self, moment: Moment) -> Option<Finding> {
        let entry = &self.tables.entries[moment as usize];
        let Kind::Constant { id, role, family, .. } = entry.kind else { return None };
        if entry.trusted || matches!(role, Role::Family | Role::DefinedFamily) {
            return None;
        }
        let view = self.tables.at(moment);
        let is_plain = self.tables.defined_families.is_empty()
            && !self.tables.signature.is_interpreted(family);
        if is_plain && view.modes(family).is_none() {
            return None;
        }
        let work = |job: &Job<'_>| modes::check_new_constant(job, id, role != Role::Definition);
        let mut finding =
            self.attempt(moment, self.tables.source.declarations.at(entry.position).1.span, work)?;
        finding.families.extend((role != Role::Definition).then_some(family));
        Some(finding)
    }

    fn attempt(
        &mut self,
        moment: Moment,
        span: Span,
        work: impl FnOnce(&Job<'_>) -> Checked,
    ) -> Option<Finding> {
        self.scratch.reset();
        let (fuel, remarks) = (Fuel::new(self.limits.budget), Remarks::default());
        let job = Job {
            signature: self.tables.signature,
            arena: Arena(&self.scratch),
            fuel: &fuel,
            span,
            max_splits: self.limits.splits,
            view: self.tables.at(moment),
            source: self.tables.source,
            budget: self.limits.budget,
            remarks: &remarks,
        };
        let result = work(&job);
        let diagnostic = match fuel.check() {
            Ok(()) => result.err().or_else(|| remarks.warning.take())?,
            Err(limit) => limit_reached(limit, span),
        };
        let cause = remarks.cause.get();
        let excuses = match cause {
            Some(Cause::Undeclared(_, family)) => vec![family],
            _ => Vec::new(),
        };
        Some(Finding { excuses, cause, ..Finding::about(moment, Vec::new(), Some(diagnostic)) })
    }
}

/// Makes one check. That of the inputs of a `%total` returns its split tree.
fn check_subject<'a>(
    job: &Job<'a>,
    claim: &'a Claim,
    rank: usize,
    check: Check,
) -> Checked<Option<SplitTree<'a>>> {
    let family = claim.subjects[rank].family;
    let checked = match (check, &claim.statement) {
        (Check::Modes, _) => modes::check_family(job, family),
        (Check::Worlds, _) => worlds::check_family(job, family),
        (Check::Termination, _) => termination::check_family(job, claim, family),
        (Check::Reduction, Statement::Reduces(reductions)) => {
            let clauses = program::Clauses::Constants(job.clauses(family));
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
