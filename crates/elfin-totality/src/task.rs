//! The checks that are due, as independent tasks. The caller runs them on whatever threads it has.

use std::ops::Range;

use bumpalo::Bump;
use elfin_elab::limit_reached;
use elfin_kernel::{Arena, Budget, ConstId, Fuel};
use elfin_syntax::Span;

use crate::entry::{Claim, Kind, Moment, Role, Statement};
use crate::job::{Checked, Job};
use crate::settle::Finding;
use crate::{Tables, coverage, modes, termination, total, unique, worlds};

/// A check that needs nothing but the [`Tables`].
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub(crate) moment: Moment,
    pub(crate) work: Work,
    pub(crate) cost: u64,
}

/// Findings of one moment are reported in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Work {
    /// Checks the modes of the constants from the task's moment up to `end`.
    NewClauses { end: Moment },
    /// Checks one subject of a directive.
    Claim { rank: u32, check: Check },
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
}

impl Check {
    /// Roughly, for clauses of a given size.
    pub fn relative_cost(self) -> u64 {
        match self {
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
    /// Its case splits.
    pub splits: u64,
}

/// What a thread needs to run tasks.
pub struct Worker<'a> {
    tables: &'a Tables<'a>,
    limits: Limits,
    scratch: Bump,
}

impl Tables<'_> {
    /// The tasks that bear on the declarations in `positions`, the costliest first.
    pub fn tasks(&self, positions: Range<u32>) -> Vec<Task> {
        let overlaps = |task: &Task| {
            let last = match task.work {
                Work::NewClauses { end } => end - 1,
                Work::Claim { .. } => task.moment,
            };
            let position = |moment: Moment| self.entries[moment as usize].position;
            position(task.moment) < positions.end && position(last) >= positions.start
        };
        let mut tasks: Vec<_> = self.tasks.iter().copied().filter(overlaps).collect();
        // By magnitude alone, so that neighbours, which read the same constants, stay together.
        tasks.sort_by_key(|task| task.cost.leading_zeros() / 2);
        tasks
    }

    /// The position of the directive that a task is for, unless it is for a run of clauses.
    pub fn directive_of(&self, task: Task) -> Option<u32> {
        matches!(task.work, Work::Claim { .. }).then(|| self.entries[task.moment as usize].position)
    }
}

impl<'a> Worker<'a> {
    /// A worker with an empty scratch arena, which it reuses from task to task.
    pub fn new(tables: &'a Tables<'a>, limits: Limits) -> Self {
        Self { tables, limits, scratch: Bump::new() }
    }

    /// Runs a task, and adds what it finds to `findings`, for [`Tables::settle`].
    pub fn run(&mut self, task: Task, findings: &mut Vec<Finding>) {
        let entries = &self.tables.entries;
        match (task.work, &entries[task.moment as usize].kind) {
            (Work::NewClauses { end }, _) => {
                findings.extend((task.moment..end).filter_map(|moment| self.new_clause(moment)));
            }
            (Work::Claim { rank, check }, Kind::Claim(claim)) => {
                let subjects = || claim.subjects.iter().map(|subject| subject.family);
                let work = |job: &Job<'_>| check_subject(job, claim, rank as usize, check);
                findings.extend(self.attempt(task.moment, claim.span, work).map(|mut finding| {
                    finding.work = Some(task.work);
                    finding.families.extend(subjects());
                    finding.excuses.extend(subjects());
                    finding
                }));
            }
            (Work::Claim { .. }, _) => unreachable!("only a claim is scheduled as one"),
        }
    }

    fn new_clause(&mut self, moment: Moment) -> Option<Finding> {
        let entry = &self.tables.entries[moment as usize];
        let Kind::Constant { id, role, .. } = entry.kind else { return None };
        if entry.trusted || matches!(role, Role::Family | Role::DefinedFamily) {
            return None;
        }
        let (constant, view) = (&self.tables.signature[id], self.tables.at(moment));
        if self.tables.defined_families.is_empty() && view.modes(constant.family).is_none() {
            return None;
        }
        let work = |job: &Job<'_>| modes::check_new_constant(job, id, role != Role::Definition);
        let mut finding = self.attempt(moment, self.tables.source.declaration_span(id), work)?;
        finding.families.extend((role != Role::Definition).then_some(constant.family));
        Some(finding)
    }

    fn attempt(
        &mut self,
        moment: Moment,
        span: Span,
        work: impl FnOnce(&Job<'_>) -> Checked,
    ) -> Option<Finding> {
        self.scratch.reset();
        let (fuel, excuse) = (Fuel::new(self.limits.budget), Default::default());
        let job = Job {
            signature: self.tables.signature,
            arena: Arena(&self.scratch),
            fuel: &fuel,
            span,
            max_splits: self.limits.splits,
            view: self.tables.at(moment),
            source: self.tables.source,
            excuse: &excuse,
        };
        let result = work(&job);
        let diagnostic = match fuel.check() {
            Ok(()) => result.err()?,
            Err(limit) => limit_reached(limit, span),
        };
        let excuses: Vec<ConstId> = excuse.get().into_iter().collect();
        Some(Finding { excuses, ..Finding::about(moment, Vec::new(), Some(diagnostic)) })
    }
}

fn check_subject(job: &Job<'_>, claim: &Claim, rank: usize, check: Check) -> Checked {
    let family = claim.subjects[rank].family;
    match (check, &claim.statement) {
        (Check::Modes, _) => modes::check_family(job, family),
        (Check::Worlds, _) => worlds::check_family(job, family),
        (Check::Termination, _) => termination::check_family(job, family),
        (Check::Reduction, Statement::Reduces(reductions)) => {
            termination::check_reduction(job, family, &reductions[rank])
        }
        (Check::Uniqueness, Statement::Unique(modes)) => unique::check(job, family, &modes[rank]),
        (Check::Inputs, Statement::Covers(modes)) => {
            coverage::check_inputs(job, family, &modes[rank])
        }
        (Check::Inputs, Statement::Total(_)) => total::check_inputs(job, family),
        (Check::Outputs(part), _) => total::check_outputs(job, family, part as usize),
        _ => unreachable!("a check is scheduled only for the directives that have it"),
    }
}
