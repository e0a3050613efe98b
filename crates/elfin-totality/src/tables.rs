//! What has been declared about each family, and when.
//!
//! The tables only grow, and everything in them records its entry. So they are filled once, and
//! then any number of checks read them at once, each as they stood at its own directive.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Mode, Span};
use elfin_unify::AnnotatedSignature;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cache::CoverageCache;
use crate::entry::{Block, Claim, EntryKind, LedgerEntry};
use crate::fault::DirectiveFault;
use crate::finding::Finding;
use crate::history::{Histories, History};
use crate::numbers::{EntryId, FamilyId};
use crate::order::{Argument, Order, Reduction};
use crate::subordination::Subordination;
use crate::task::Task;

/// The tables of a development, and the checks that its directives ask for.
pub struct Tables<'a> {
    pub(crate) signature: &'a AnnotatedSignature<'a>,

    pub(crate) entries: Vec<&'a LedgerEntry<'a>>,
    /// By constant: the number of a family.
    pub(crate) family_ids: Vec<FamilyId>,
    /// By constant: the entry of a clause.
    pub(crate) clause_entries: Vec<EntryId>,
    pub(crate) families: Vec<Family<'a>>,
    pub(crate) properties: Histories<(EntryId, Property<'a>)>,
    pub(crate) subordination: Subordination,
    /// What each block name stands for, but for those of `unions`.
    pub(crate) blocks: FxHashMap<ConstId, Vec<&'a Block<'a>>>,
    /// The members of each large union. To list the blocks of each would take quadratic space.
    pub(crate) unions: FxHashMap<ConstId, &'a [ConstId]>,
    /// The blocks of each distinct `%worlds`.
    pub(crate) worlds: Vec<Vec<&'a Block<'a>>>,
    /// By the number of a family, a definition of it that is not an abbreviation.
    pub(crate) defined_families: FxHashMap<FamilyId, ConstId>,
    /// Whether there is any `%unique`.
    pub(crate) has_unique: bool,
    /// Whether any block [is fragile](Block::is_fragile). If none is, a check can be spared.
    pub(crate) has_fragile_block: bool,
    /// When a family first got a second `%mode`, which makes earlier mode checks stale.
    pub(crate) modes_changed: Option<EntryId>,
    /// The directives that claim termination of a family for which it was claimed before.
    pub(crate) restatements: FxHashSet<EntryId>,
    /// Each `%clause` that came when its family was frozen, in source order.
    pub(crate) late_clauses: Vec<LateClause>,
    /// For each `%thaw`, its position and the frozen families that it opened without naming them.
    pub(crate) reopened: Vec<(DeclarationId, Vec<ConstId>)>,
    /// By constant: whether a mode check has seen that each of its variables gets a value.
    pub(crate) gives_all_values: Vec<AtomicBool>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) coverage: CoverageCache,
    /// What went wrong while the tables were filled.
    pub(crate) findings: Vec<(Finding, Option<DirectiveFault>)>,
}

pub(crate) struct LateClause {
    pub id: ConstId,
    /// Whether it keeps the claims before it, where it stands. The first job to ask finds out.
    pub passes: OnceLock<bool>,
}

pub(crate) struct Family<'a> {
    pub id: ConstId,
    pub clauses: Vec<ConstId>,
    /// The total size of the clauses, as a guess at what checking them costs.
    pub weight: u64,
    pub properties: History,
    /// The latest modes among those, and their entry. Each premise asks for them many times.
    pub modes: Option<(&'a [Mode], EntryId)>,
}

pub(crate) enum Property<'a> {
    Modes(&'a [Mode]),
    Unique(&'a [Mode]),
    /// A place in [`Tables::worlds`].
    Worlds(usize),
    Terminates(Induction<'a>),
    Reduces(&'a Reduction),
    Total,
    /// Ends all the properties before it, except the modes.
    Thawed,
}

/// The place of a family in a `%terminates` or `%total`.
#[derive(Clone, Copy)]
pub(crate) struct Induction<'a> {
    /// The directive. The families that share it may call one another.
    pub group: EntryId,
    /// Among the call patterns, from 0.
    pub rank: u32,
    pub order: &'a Order<Argument>,
}

/// The tables as they stood once the entry at `entry_id` had had its effect.
#[derive(Clone, Copy)]
pub(crate) struct TableView<'a> {
    pub tables: &'a Tables<'a>,
    pub entry_id: EntryId,
}

impl<'a> Tables<'a> {
    #[inline]
    pub(crate) fn number(&self, family: ConstId) -> FamilyId {
        self.family_ids[family.index()]
    }

    /// The entry at which `clause` joined its family.
    #[inline]
    pub(crate) fn entry_of(&self, clause: ConstId) -> EntryId {
        self.clause_entries[clause.index()]
    }

    /// The entries before `end`, each with its number.
    pub(crate) fn entries_before(
        &self,
        end: EntryId,
    ) -> impl Iterator<Item = (&'a LedgerEntry<'a>, EntryId)> {
        self.entries.iter().copied().zip(EntryId::FIRST.until(end))
    }

    /// Whether terms of the family `lower` may occur within terms of `upper`, after all entries.
    pub fn is_below(&self, lower: ConstId, upper: ConstId) -> bool {
        let end = EntryId(self.entries.len() as u32);
        self.subordination.is_below(self.number(lower), self.number(upper), end)
    }

    /// Each family that is [below](Self::is_below) `upper`, the nearest first.
    pub fn all_below(&self, upper: ConstId) -> impl Iterator<Item = ConstId> {
        self.subordination.all_below(self.number(upper)).map(|it| self.families[it.index()].id)
    }

    /// The frozen families that the `%thaw` at `position` opened, besides those that it names.
    pub fn reopened(&self, position: DeclarationId) -> &[ConstId] {
        let found = self.reopened.binary_search_by_key(&position, |it| it.0);
        found.map_or(&[], |place| &self.reopened[place].1)
    }

    /// The modes of each family that the directive at `position` is about, unless it was refused.
    pub fn accepted_modes(&self, position: DeclarationId) -> Option<Vec<Vec<Mode>>> {
        let end = self.entries.partition_point(|entry| entry.position <= position);
        let entry_id = EntryId(end.checked_sub(1)? as u32);
        let is_refused = self.findings.iter().any(|it| it.0.entry_id == entry_id);
        let subjects = &self.claim(entry_id).filter(|_| !is_refused)?.subjects;
        subjects.iter().map(|it| Some(self.at(entry_id).modes(it.family)?.0.to_vec())).collect()
    }

    pub(crate) fn at(&self, entry_id: EntryId) -> TableView<'_> {
        TableView { tables: self, entry_id }
    }

    /// The place of the directive at `entry_id`.
    pub(crate) fn directive_span(&self, entry_id: EntryId) -> Option<Span> {
        self.claim(entry_id).map(|claim| claim.span)
    }

    /// The directive at `entry_id`, if that entry is one.
    pub(crate) fn claim(&self, entry_id: EntryId) -> Option<&'a Claim> {
        match &self.entries[entry_id.index()].kind {
            EntryKind::Claim(claim) => Some(claim),
            _ => None,
        }
    }
}

impl<'a> TableView<'a> {
    #[inline]
    fn family(self, family: ConstId) -> &'a Family<'a> {
        &self.tables.families[self.tables.number(family).index()]
    }

    /// The properties so far, the latest first.
    #[inline]
    fn history(self, family: ConstId) -> impl Iterator<Item = &'a (EntryId, Property<'a>)> {
        let all = self.tables.properties.iter(self.family(family).properties);
        all.skip_while(move |it| it.0 > self.entry_id)
    }

    /// The properties since the last `%thaw`, the latest first, each with its entry.
    #[inline]
    pub fn declared_in_force(
        self,
        family: ConstId,
    ) -> impl Iterator<Item = &'a (EntryId, Property<'a>)> {
        self.history(family).take_while(|it| !matches!(it.1, Property::Thawed))
    }

    #[inline]
    fn in_force(self, family: ConstId) -> impl Iterator<Item = &'a Property<'a>> {
        self.declared_in_force(family).map(|it| &it.1)
    }

    /// The [late clauses](Tables::late_clauses) so far.
    pub fn late_clauses(self) -> impl Iterator<Item = &'a LateClause> {
        let tables = self.tables;
        tables.late_clauses.iter().take_while(move |it| tables.entry_of(it.id) <= self.entry_id)
    }

    /// The clauses of `family` so far, in source order.
    #[inline]
    pub fn clauses(self, family: ConstId) -> &'a [ConstId] {
        let all = self.family(family).clauses.as_slice();
        let is_there = |&clause: &ConstId| self.tables.entry_of(clause) <= self.entry_id;
        if all.last().is_none_or(is_there) { all } else { &all[..all.partition_point(is_there)] }
    }

    /// The modes, and when they were declared.
    #[inline]
    pub fn modes(self, family: ConstId) -> Option<(&'a [Mode], EntryId)> {
        match self.family(family).modes? {
            latest if latest.1 <= self.entry_id => Some(latest),
            _ => self.all_modes(family).next(),
        }
    }

    /// The present modes, and then all those that they have replaced, each with its entry.
    #[inline]
    pub fn all_modes(self, family: ConstId) -> impl Iterator<Item = (&'a [Mode], EntryId)> {
        self.history(family).filter_map(|(entry_id, property)| match property {
            Property::Modes(modes) => Some((*modes, *entry_id)),
            _ => None,
        })
    }

    /// The modes of the `%unique` in force.
    #[inline]
    pub fn unique_modes(self, family: ConstId) -> Option<&'a [Mode]> {
        self.in_force(family).find_map(|property| match property {
            Property::Unique(modes) => Some(*modes),
            _ => None,
        })
    }

    /// The blocks of the `%worlds` in force.
    #[inline]
    pub fn worlds(self, family: ConstId) -> Option<&'a [&'a Block<'a>]> {
        self.in_force(family).find_map(|property| match property {
            Property::Worlds(world) => Some(self.tables.worlds[*world].as_slice()),
            _ => None,
        })
    }

    /// The last worlds of a family, if a `%thaw` has ended them.
    pub fn lapsed_worlds(self, family: ConstId) -> Option<usize> {
        let last = self.history(family).find_map(|(_, property)| match property {
            Property::Worlds(world) => Some(*world),
            _ => None,
        });
        last.filter(|_| self.worlds(family).is_none())
    }

    /// The place of the `%worlds` of a family.
    pub fn worlds_span(self, family: ConstId) -> Option<Span> {
        let declared = self.history(family).find(|it| matches!(it.1, Property::Worlds(_)))?;
        self.tables.directive_span(declared.0)
    }

    /// The first claim that a family terminates. It fixes the family's order and its place among
    /// the lemmas, since the clauses that others assume for it must all go down one measure.
    pub fn induction(self, family: ConstId) -> Option<Induction<'a>> {
        self.inductions(family).min_by_key(|induction| induction.group)
    }

    /// All the claims in force that a family terminates, the latest first.
    #[inline]
    pub fn inductions(self, family: ConstId) -> impl Iterator<Item = Induction<'a>> {
        self.in_force(family).filter_map(|property| match property {
            Property::Terminates(induction) => Some(*induction),
            _ => None,
        })
    }

    /// The `%reduces` in force, the latest first.
    pub fn reductions(self, family: ConstId) -> impl Iterator<Item = &'a Reduction> {
        self.in_force(family).filter_map(|property| match property {
            Property::Reduces(reduction) => Some(*reduction),
            _ => None,
        })
    }

    pub fn is_total(self, family: ConstId) -> bool {
        self.in_force(family).any(|property| matches!(property, Property::Total))
    }

    /// Whether a term of `family` can occur strictly within another.
    pub fn is_recursive(self, family: ConstId) -> bool {
        let number = self.tables.number(family);
        self.tables.subordination.is_below(number, number, self.entry_id)
    }

    /// `lower ≤ upper`
    #[inline]
    pub fn is_subordinate(self, lower: ConstId, upper: ConstId) -> bool {
        let tables = self.tables;
        lower == upper
            || tables.subordination.is_below(
                tables.number(lower),
                tables.number(upper),
                self.entry_id,
            )
    }
}
