//! Which setbacks bear on a family. They are indexed, since there may be one for every theorem.

use std::cell::OnceCell;

use elfin_kernel::ConstId;
use rustc_hash::FxHashMap;

use crate::numbers::{EntryId, FamilyId};
use crate::settle::Setback;
use crate::tables::Tables;

/// One failure can leave thousands of declarations unchecked, so only the first few are named.
const MAX_FAILURES: usize = 8;

/// The setbacks that count wherever they stand, and not only before a theorem.
#[derive(Clone, Copy)]
pub enum Anywhere {
    Nothing,
    /// Those about a constant that is not in the signature.
    Lost,
    /// Those about a constant that is.
    Constants,
}

/// The setbacks of a development, in source order.
pub struct Setbacks<'j, 'a> {
    tables: &'j Tables<'a>,
    all: &'j [Setback],
    /// By family, the first entry with an error of its own that taints it.
    first_errors: FxHashMap<ConstId, EntryId>,
    /// By family, the places of the first few that taint it or one below it: of all setbacks, of
    /// those about a lost constant, and of those about another.
    first_below: [OnceCell<Vec<Vec<usize>>>; 3],
}

impl<'j, 'a> Setbacks<'j, 'a> {
    pub fn new(tables: &'j Tables<'a>, all: &'j [Setback]) -> Self {
        let errors = all.iter().rev().filter(|it| it.is_error);
        let tainted = errors.flat_map(|it| it.families.iter().map(|&family| (family, it.entry_id)));
        Self { tables, all, first_errors: tainted.collect(), first_below: Default::default() }
    }

    /// Those of one entry.
    pub fn of(&self, entry_id: EntryId) -> &'j [Setback] {
        let from = &self.all[self.all.partition_point(|it| it.entry_id < entry_id)..];
        &from[..from.partition_point(|it| it.entry_id == entry_id)]
    }

    /// Whether the subject `family`, in place `rank` of the directive at `entry_id`, has an error of
    /// its own: there, or in what came before.
    pub fn has_error(&self, entry_id: EntryId, rank: u32, family: ConstId) -> bool {
        let is_about =
            |it: &Setback| it.rank.map_or_else(|| it.families.contains(&family), |it| it == rank);
        self.first_errors.get(&family).is_some_and(|&first| first < entry_id)
            || self.of(entry_id).iter().any(|it| it.is_error && is_about(it))
    }

    /// The entries of the first few that taint `family` or one below it, and either come before
    /// `end` or count `anywhere`.
    pub fn below(&self, family: ConstId, end: EntryId, anywhere: Anywhere) -> Vec<EntryId> {
        let Some(family) = self.number(family).filter(|_| !self.all.is_empty()) else {
            return Vec::new();
        };
        let earlier =
            self.first(0, family, |_| true).iter().filter(|&&it| self.all[it].entry_id < end);
        let others = match anywhere {
            Anywhere::Nothing => &[],
            Anywhere::Lost => self.first(1, family, |it| it.is_lost),
            Anywhere::Constants => self.first(2, family, |it| it.is_constant),
        };
        let later = others.iter().filter(|&&it| self.all[it].entry_id >= end);
        earlier.chain(later).take(MAX_FAILURES).map(|&it| self.all[it].entry_id).collect()
    }

    /// The row of `family` in the table `first_below[table]`, which has the setbacks that count.
    fn first(&self, table: usize, family: FamilyId, counts: fn(&Setback) -> bool) -> &[usize] {
        let table = self.first_below[table].get_or_init(|| {
            let counted = self.all.iter().enumerate().filter(|it| counts(it.1));
            let tainted = counted.flat_map(|(place, setback)| {
                setback.families.iter().filter_map(move |&it| Some((place, self.number(it)?)))
            });
            self.tables.subordination.first_below(tainted, MAX_FAILURES)
        });
        &table[family.index()]
    }

    fn number(&self, id: ConstId) -> Option<FamilyId> {
        Some(self.tables.number(self.tables.signature.get(id)?.family))
    }
}
