//! Finds the `%worlds` and the `%total` that a family lacks.
//!
//! Each guess at the worlds is filed in a copy of the tables, where the author would write it, so
//! that the ordinary checks can judge it.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Span};

use crate::calls::{each_callee, reachable};
use crate::entry::{Claim, EntryKind, LedgerEntry, Statement, Subject};
use crate::job::{Job, Limits};
use crate::order::Order;
use crate::tables::Tables;
use crate::{termination, worlds};

/// How many guesses at the worlds are tried.
const MAX_GUESSES: usize = 8;

/// Directives under which the worlds and the termination of a family pass.
#[derive(Clone, Debug)]
pub struct Proposal {
    /// The declaration that they follow.
    pub after: DeclarationId,
    /// The subjects of the `%total`: the family and those that it is mutually recursive with.
    pub families: Vec<ConstId>,
    /// The subjects of the `%worlds`: those of `families` that have none.
    pub without_worlds: Vec<ConstId>,
    /// The blocks of the `%worlds`.
    pub blocks: Vec<ConstId>,
    /// The parts of a lexicographic order. Each has the index of an argument for each family.
    pub order: Vec<Vec<usize>>,
}

impl Tables<'_> {
    /// The directives that would claim `family` total, unless one does. They may still report
    /// missing cases and outputs. Requires `family` to have a `%mode`.
    pub fn propose(&self, family: ConstId, limits: Limits) -> Option<Proposal> {
        let end = self.entries.last()?.position;
        let families = self.inquire(end, limits, |it| recursive_group(&it.0, family)).ok()?;
        let last = families.iter().filter_map(|&it| self.end_of_proof(it)).max()?;
        let later = self.entries.iter().skip_while(|it| it.position <= last);
        let after = later.take_while(|it| block_of(it).is_some()).last();
        let after = after.map_or(last, |it| it.position);
        let guesses = self.inquire(after, limits, |it| {
            let lacking = families.iter().copied().filter(|&family| it.0.worlds(family).is_none());
            (lacking.collect::<Vec<_>>(), guesses(&it.0, &families))
        });
        let (without_worlds, guesses) = guesses.ok()?;
        let tries = if without_worlds.is_empty() { 1 } else { MAX_GUESSES };
        let mut proposal =
            Proposal { after, families, without_worlds, blocks: Vec::new(), order: Vec::new() };
        proposal.order = guesses.into_iter().take(tries).find_map(|blocks| {
            proposal.blocks = blocks;
            self.order_under(&proposal, limits)
        })??;
        Some(proposal)
    }

    /// `None` if the worlds of `proposal` do not pass, and otherwise an order that does, if any.
    fn order_under(&self, proposal: &Proposal, limits: Limits) -> Option<Option<Vec<Vec<usize>>>> {
        let Proposal { after, families, without_worlds, blocks, .. } = proposal;
        let (before, later) =
            self.entries.split_at(self.entries.partition_point(|it| it.position <= *after));
        let constants = self.family_ids.len();
        let cutoff = later.first().map_or(ConstId(constants as u32), |it| it.cutoff);
        let entry = |families: &[ConstId], statement| {
            let span = Span::default();
            let subjects = families.iter().map(|&family| Subject { family, span }).collect();
            let kind = EntryKind::Claim(Box::new(Claim { span, subjects, statement }));
            LedgerEntry { position: *after, span, cutoff, trusted: false, kind }
        };
        let orders = families.iter().map(|_| Order::Lexicographic(Vec::new())).collect();
        let added = [
            entry(without_worlds, Statement::Worlds(blocks.clone())),
            entry(families, Statement::Total(orders)),
        ];
        let entries = before.iter().copied().chain(&added).chain(later.iter().copied());
        let tables = Tables::new(self.signature, constants, entries);
        // The directives are refused, or they freeze a family that a later declaration changes.
        if tables.findings.len() > self.findings.len() {
            return Some(None);
        }
        let order = tables.inquire(*after, limits, |inquiry| {
            let job = &inquiry.0;
            let passes = |&family: &ConstId| {
                let mut blocks = job.worlds(family).unwrap_or_default().iter();
                worlds::check_family(job, family).is_ok()
                    && blocks.all(|block| worlds::check_block(job, block, family).is_ok())
            };
            let claim = job.view.tables.claim(job.view.entry_id)?;
            without_worlds.iter().all(passes).then(|| termination::simplest_order(job, claim))
        });
        order.unwrap_or(Some(None))
    }
}

/// The families that `family` calls and that call it, itself too, in source order. There are none
/// if it is claimed total.
fn recursive_group(job: &Job<'_>, family: ConstId) -> Vec<ConstId> {
    let is_open = |it| !job.view.is_total(it) && job.is_subordinate(family, it);
    let mut group = reachable(job, &[family], is_open);
    group.retain(|&it| reachable(job, &[it], is_open).contains(&family));
    group.sort_unstable();
    group
}

fn block_of(entry: &LedgerEntry<'_>) -> Option<ConstId> {
    match &entry.kind {
        EntryKind::Block(block, _) => Some(block.id),
        EntryKind::BlockUnion(id, _) => Some(*id),
        _ => None,
    }
}

/// Lists of blocks, the likeliest first: those that were declared along with `families`, none, those
/// of a family that they call, and then each earlier block that bears on them.
fn guesses(job: &Job<'_>, families: &[ConstId]) -> Vec<Vec<ConstId>> {
    let entries = job.view.tables.entries_before(job.view.entry_id.next());
    let blocks = entries.filter_map(|(entry, _)| match &entry.kind {
        EntryKind::Block(block, _) => Some(block),
        _ => None,
    });
    let is_below = |lower| families.iter().any(|&upper| job.is_subordinate(lower, upper));
    let bearing = blocks.filter(|block| {
        block.parameters.iter().filter_map(|it| job.signature.target_family(it.1)).any(is_below)
    });
    let (own, earlier): (Vec<_>, Vec<_>) =
        bearing.map(|it| it.id).partition(|&it| it > families[0]);
    let mut all = vec![own, Vec::new()];
    for &clause in families.iter().flat_map(|&it| job.clauses(it)) {
        each_callee(job, job.signature[clause].classifier, &mut |callee| {
            all.extend(job.worlds(callee).map(|world| world.iter().map(|it| it.id).collect()));
        });
    }
    all.extend(earlier.into_iter().rev().map(|block| vec![block]));
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|blocks| seen.insert(blocks.clone()));
    all
}
