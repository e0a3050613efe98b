//! The checks that are due, as independent tasks. The caller runs them on whatever threads it has.

use std::cmp::Reverse;
use std::ops::Range;

use crate::entry::Statement;
use crate::numbers::EntryId;

/// A check that needs nothing but the [`Tables`].
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub(crate) entry_id: EntryId,
    pub(crate) work: Work,
    /// A guess, in units of some 25 instructions.
    pub(crate) cost: u64,
}

/// The cost of the tasks that a thread takes at a time. Neighbours read the same constants, so
/// they are best run together.
const BATCH_COST: u64 = 1 << 18;

/// The outputs of this many clauses are one task, so that a very large family keeps all threads busy.
pub const CLAUSES_PER_PART: usize = 128;

impl Task {
    /// Checks the modes of the constants among these entries.
    pub(crate) fn new_clauses(Range { start, end }: Range<EntryId>) -> Self {
        Self {
            entry_id: start,
            work: Work::NewClauses { end },
            cost: 128 * u64::from(end.0 - start.0),
        }
    }

    /// Checks the `%clause` at `entry_id`, whose family is frozen, against the claims before it.
    pub(crate) fn late_clause(entry_id: EntryId) -> Self {
        Self { entry_id, work: Work::LateClause, cost: 128 }
    }

    /// Checks the worlds of one subject of a directive that does not state them.
    pub(crate) fn worlds(entry_id: EntryId, rank: u32) -> Self {
        Self { entry_id, work: Work::Claim { rank, check: Check::Worlds }, cost: 128 }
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

/// What a task does. The findings about one entry are reported in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Work {
    /// Checks the modes of the constants from the task's entry up to `end`.
    NewClauses {
        end: EntryId,
    },
    LateClause,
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
    /// Output coverage and all else that `%total` asks of premises, for one part of the clauses.
    Outputs(u32),
    /// What else a search can use: assumptions, and late clauses.
    Program,
}

impl Check {
    /// The checks that a statement asks of each subject, with the first part of any that has parts.
    pub fn due(statement: &Statement) -> &'static [Self] {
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
    pub fn relative_cost(self) -> u64 {
        match self {
            Self::Program => 0,
            Self::Modes | Self::Worlds | Self::Termination | Self::Reduction => 1,
            Self::Uniqueness | Self::Outputs(_) => 4,
            Self::Inputs => 16,
        }
    }
}
