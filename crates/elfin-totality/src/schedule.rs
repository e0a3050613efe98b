//! Which tasks a directive asks for, and which of all the tasks bear on some declarations.

use std::ops::Range;

use elfin_syntax::DeclarationId;

use crate::entry::Claim;
use crate::numbers::EntryId;
use crate::tables::Tables;
use crate::task::{CLAUSES_PER_PART, Check, Task, Work};

impl Tables<'_> {
    /// Lists the checks of the directive at `entry_id`, which has just taken effect.
    pub(crate) fn schedule(&mut self, entry_id: EntryId, claim: &Claim) {
        for (subject, rank) in claim.subjects.iter().zip(0..) {
            let family = &self.families[self.number(self.signature[subject.family].family).index()];
            let parts = family.clauses.len().div_ceil(CLAUSES_PER_PART) as u32;
            let mut push = |check: Check, share: u32| {
                let cost = (family.weight / u64::from(share) + 8) * check.relative_cost();
                self.tasks.push(Task { entry_id, work: Work::Claim { rank, check }, cost });
            };
            for &check in Check::due(&claim.statement) {
                match check {
                    Check::Modes if parts == 0 && family.id == subject.family => {}
                    Check::Outputs(_) if parts > 1 => {
                        (0..parts).for_each(|part| push(Check::Outputs(part), parts));
                    }
                    _ => push(check, 1),
                }
            }
        }
    }

    /// The tasks that bear on the declarations in `positions`.
    pub fn tasks(&self, positions: Range<DeclarationId>) -> Vec<Task> {
        let overlaps = |task: &Task| {
            let last = match task.work {
                Work::NewClauses { end } => end.previous(),
                Work::LateClause | Work::Claim { .. } => task.entry_id,
            };
            let position = |entry_id: EntryId| self.entries[entry_id.index()].position;
            position(task.entry_id) < positions.end && position(last) >= positions.start
        };
        if self.entries.first().is_some_and(|first| positions.contains(&first.position))
            && self.entries.last().is_some_and(|last| positions.contains(&last.position))
        {
            return self.tasks.clone();
        }
        self.tasks.iter().copied().filter(overlaps).collect()
    }

    /// The position of the directive that a task is for, unless it is for a run of clauses.
    pub fn directive_of(&self, task: Task) -> Option<DeclarationId> {
        let is_run = matches!(task.work, Work::NewClauses { .. });
        (!is_run).then(|| self.entries[task.entry_id.index()].position)
    }
}
