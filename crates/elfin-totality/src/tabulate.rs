//! The one pass in source order: it files each entry, and lists the checks that are due.
//!
//! Nothing runs beside it, so it looks at no term. It is optimistic: a well-formed directive takes
//! effect whether or not its check will succeed, which lets all the checks run at once.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use elfin_kernel::ConstId;
use elfin_syntax::Mode;
use elfin_unify::{AnnotatedSignature, Unfolding};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cache::CoverageCache;
use crate::entry::{Block, Claim, EntryKind, LedgerEntry, Role, Statement, Subject};
use crate::fault::{Change, DirectiveFault, Needed};
use crate::finding::Finding;
use crate::history::Histories;
use crate::numbers::{EntryId, FamilyId};
use crate::order::{Argument, Order};
use crate::subordination::{Edge, Subordination};
use crate::tables::{Family, Induction, LateClause, Property, Tables};
use crate::task::Task;

/// How many entries have their modes checked in one task.
const RUN: u32 = 128;

impl<'a> Tables<'a> {
    /// Files `entries`, which are in source order and have each constant before its first use.
    /// `constants` is the number of constants and blocks, those that failed included.
    pub fn new(
        signature: &'a AnnotatedSignature<'a>,
        constants: usize,
        entries: impl Iterator<Item = &'a LedgerEntry<'a>>,
    ) -> Self {
        let mut families = 0;
        let count = |entry: &&LedgerEntry| {
            use Role::{DefinedFamily, Family};
            families += usize::from(matches!(
                entry.kind,
                EntryKind::Constant { role: Family | DefinedFamily, .. }
            ));
        };
        let entries: Vec<_> = entries.inspect(count).collect();

        let tables = Self {
            signature,
            entries,
            family_ids: vec![FamilyId::default(); constants],
            clause_entries: vec![EntryId::FIRST; constants],
            families: Vec::with_capacity(families),
            properties: Histories::with_capacity(4 * families),
            subordination: Subordination::new(families),
            blocks: FxHashMap::default(),
            unions: FxHashMap::default(),
            worlds: Vec::new(),
            defined_families: FxHashMap::default(),
            has_unique: false,
            has_fragile_block: false,
            modes_changed: None,
            restatements: FxHashSet::default(),
            late_clauses: Vec::new(),
            reopened: Vec::new(),
            gives_all_values: (0..constants).map(|_| AtomicBool::new(false)).collect(),
            tasks: Vec::with_capacity(6 * families),
            coverage: CoverageCache::new(constants, families),
            findings: Vec::new(),
        };
        let mut pass =
            Tabulation { tables, now: EntryId::FIRST, run: None, worlds: FxHashMap::default() };
        while let Some(entry) = pass.tables.entries.get(pass.now.index()) {
            pass.entry(entry);
            pass.now = pass.now.next();
            if let Some((start, place)) = pass.run
                && (pass.now.0 - start.0 == RUN || pass.now.index() == pass.tables.entries.len())
            {
                pass.tables.tasks.insert(place, Task::new_clauses(start..pass.now));
                pass.run = Some((pass.now, pass.tables.tasks.len()));
            }
        }
        pass.tables
    }
}

/// A union of this many blocks is not copied into those that it is a member of.
const LARGE_UNION: usize = 32;

/// The tables, while they are being filled.
struct Tabulation<'a> {
    tables: Tables<'a>,
    now: EntryId,
    /// After the first `%mode`, the first entry that no task checks the modes of. With it
    /// is the place for that task: before the directives among those entries, which it spares work.
    run: Option<(EntryId, usize)>,
    /// The place in [`Tables::worlds`] for a list of names. Developments repeat a few lists.
    worlds: FxHashMap<&'a [ConstId], usize>,
}

impl<'a> Tabulation<'a> {
    /// Gives the entry at `now` its effect, or records why it has none.
    fn entry(&mut self, entry: &'a LedgerEntry<'a>) {
        let now = self.now;
        let about = |families, severity| Finding::about(now, entry.position, families, severity);
        match &entry.kind {
            &EntryKind::Constant { id, role, family, size, ref edges } => {
                let refused = self.constant(id, role, family, size).err();
                self.edges(edges, refused);
            }
            EntryKind::Block(block, edges) => {
                self.tables.blocks.insert(block.id, vec![block]);
                self.tables.has_fragile_block |= block.is_fragile(self.tables.signature);
                self.edges(edges, None);
            }
            EntryKind::BlockUnion(id, members) => self.union(*id, members),
            EntryKind::Claim(claim) => {
                let subjects = || claim.subjects.iter().map(|subject| subject.family).collect();
                match self.claim(claim) {
                    Ok(()) => {}
                    // Whether to say so depends on whether the block's own failure was reported.
                    Err(DirectiveFault::Skipped) => {
                        self.tables.findings.push((about(subjects(), None), None))
                    }
                    Err(fault) => {
                        let finding = about(subjects(), Some(fault.severity()));
                        self.tables.findings.push((finding, Some(fault)));
                    }
                }
            }
            EntryKind::Lost(families) => {
                let open = families.iter().filter(|&&it| self.frozen_since(it).is_none());
                let finding = about(open.copied().collect(), None);
                self.tables.findings.push((finding, None));
            }
            EntryKind::Refused(families, severity) => {
                let finding =
                    Finding { excuses: Vec::new(), ..about(families.to_vec(), *severity) };
                self.tables.findings.push((finding, None));
            }
        }
    }

    fn family(&mut self, family: ConstId) -> &mut Family<'a> {
        let number = self.tables.number(family);
        &mut self.tables.families[number.index()]
    }

    fn frozen_since(&self, family: ConstId) -> Option<EntryId> {
        self.tables.subordination.frozen_since(self.tables.number(family))
    }

    fn frozen(&self, family: ConstId, change: Change, since: EntryId) -> DirectiveFault {
        DirectiveFault::Frozen { family, change, by: self.tables.directive_span(since) }
    }

    fn require_open(&self, family: ConstId, change: Change) -> Result<(), DirectiveFault> {
        let since = self.frozen_since(family).filter(|_| !is_off!(Freezing));
        since.map_or(Ok(()), |since| Err(self.frozen(family, change, since)))
    }

    #[cold]
    fn refuse(&mut self, family: ConstId, fault: DirectiveFault) {
        let is_new_clause = matches!(fault, DirectiveFault::Frozen { change: Change::Clause, .. });
        let position = self.tables.entries[self.now.index()].position;
        let excuses = if is_new_clause { Vec::new() } else { vec![family] };
        let finding = Finding::about(self.now, position, vec![family], Some(fault.severity()));
        self.tables.findings.push((Finding { excuses, ..finding }, Some(fault)));
    }

    /// Adds a family, or a clause to its family. The error is the family that is frozen against it.
    fn constant(
        &mut self,
        id: ConstId,
        role: Role,
        family: ConstId,
        size: u16,
    ) -> Result<(), ConstId> {
        match role {
            Role::Family | Role::DefinedFamily => {
                self.tables.family_ids[id.index()] = self.tables.subordination.add_family();
                let (clauses, weight, properties, modes) = Default::default();
                self.tables.families.push(Family { id, clauses, weight, properties, modes });
                if role == Role::DefinedFamily
                    && self.tables.signature.unfolding(id) == Some(Unfolding::Lazy)
                {
                    let target = self.tables.number(family);
                    self.tables.defined_families.entry(target).or_insert(id);
                    self.tables.subordination.mark(target);
                }
            }
            Role::Constructor | Role::Derived => {
                if !self.tables.entries[self.now.index()].trusted
                    && let Err(fault) = self.require_open(family, Change::Clause)
                {
                    if role == Role::Constructor {
                        self.refuse(family, fault);
                        return Err(family);
                    }
                    self.tables.late_clauses.push(LateClause { id, passes: OnceLock::new() });
                    self.tables.tasks.push(Task::late_clause(self.now));
                }
                self.tables.clause_entries[id.index()] = self.now;
                let family = self.family(family);
                family.clauses.push(id);
                family.weight += u64::from(size);
            }
            Role::Definition => {}
        }
        Ok(())
    }

    /// Adds all the edges that it can, and reports one for each other family that is frozen
    /// against them. A later refusal by one of those families is then not reported.
    fn edges(&mut self, edges: &[Edge], refused: Option<ConstId>) {
        let mut refusing = Vec::from_iter(refused);
        for &edge in edges {
            if let Err(fault) = self.edge(edge)
                && !is_off!(Freezing)
                && !refusing.contains(&edge.upper)
            {
                refusing.push(edge.upper);
                self.refuse(edge.upper, fault);
            }
        }
    }

    #[inline]
    fn edge(&mut self, Edge { upper, lower }: Edge) -> Result<(), DirectiveFault> {
        let tables = &mut self.tables;
        let added =
            tables.subordination.add_edge(tables.number(lower), tables.number(upper), self.now);
        added.map_err(|since| self.frozen(upper, Change::Subordinate(lower), since))
    }

    /// Files a union, unless one of its members failed.
    fn union(&mut self, id: ConstId, members: &'a [ConstId]) {
        let Tables { blocks, unions, .. } = &mut self.tables;
        let is_small = |it| blocks.get(it).is_some_and(|blocks| blocks.len() < LARGE_UNION);
        if members.iter().all(is_small) {
            let blocks = self.flatten(members);
            self.tables.blocks.extend(blocks.map(|blocks| (id, blocks)));
        } else if members.iter().all(|it| blocks.contains_key(it) || unions.contains_key(it)) {
            unions.insert(id, members);
        }
    }

    /// The blocks that `names` stand for, each once. `None` if one of them failed.
    fn flatten(&self, names: &[ConstId]) -> Option<Vec<&'a Block<'a>>> {
        let (mut blocks, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = names.iter().rev().collect();
        while let Some(name) = pending.pop() {
            if let Some(members) = self.tables.unions.get(name) {
                pending.extend(
                    seen.insert(*name).then_some(members.iter().rev()).into_iter().flatten(),
                );
            } else {
                blocks.extend(self.tables.blocks.get(name)?.iter().filter(|it| seen.insert(it.id)));
            }
        }
        Some(blocks)
    }

    fn world(&mut self, names: &'a [ConstId]) -> Option<usize> {
        if let Some(&known) = self.worlds.get(names) {
            return Some(known);
        }
        self.tables.worlds.push(self.flatten(names)?);
        Some(*self.worlds.entry(names).or_insert(self.tables.worlds.len() - 1))
    }

    /// Gives a directive its effect, and lists its checks.
    fn claim(&mut self, claim: &'a Claim) -> Result<(), DirectiveFault> {
        let subjects = claim.subjects.as_slice();
        if let Statement::Unique(_) | Statement::Covers(_) | Statement::Total(_) = claim.statement {
            self.renew_worlds(subjects);
        }
        match &claim.statement {
            Statement::Modes(modes) => {
                for &Subject { family, .. } in subjects {
                    if self.tables.at(self.now).modes(family).is_some() {
                        self.require_open(family, Change::Modes)?;
                        self.tables.modes_changed.get_or_insert(self.now);
                    }
                }
                self.run.get_or_insert((self.now, self.tables.tasks.len()));
                self.declare(subjects, |rank| Property::Modes(&modes[rank]));
            }
            Statement::Unique(modes) => {
                self.tables.has_unique = true;
                self.declare(subjects, |rank| Property::Unique(&modes[rank]));
                subjects.iter().try_for_each(|&subject| self.require_closed(subject))?;
            }
            Statement::Covers(_) => {
                subjects.iter().try_for_each(|&subject| self.require_closed(subject))?;
            }
            Statement::Worlds(names) => {
                let world = self.world(names).ok_or(DirectiveFault::Skipped)?;
                subjects.iter().try_for_each(|it| self.require_open(it.family, Change::Worlds))?;
                self.declare(subjects, |_| Property::Worlds(world));
                self.freeze(subjects);
            }
            Statement::Terminates(orders) => {
                self.induction(subjects, orders)?;
                self.freeze(subjects);
            }
            Statement::Total(orders) => {
                self.induction(subjects, orders)?;
                self.declare(subjects, |_| Property::Total);
                for &subject in subjects {
                    self.require_definite(subject)?;
                    self.require_closed(subject)?;
                }
            }
            // Its proof is found and checked elsewhere, and is not about the clauses of `subjects`.
            Statement::Prove(orders) => self.require_inputs(subjects, orders)?,
            Statement::Reduces(reductions) => {
                self.declare(subjects, |rank| Property::Reduces(&reductions[rank]));
                self.freeze(subjects);
            }
            Statement::Freeze => self.freeze(subjects),
            Statement::Thaw => self.thaw(subjects),
            Statement::Subord(lowers) => {
                for (subject, &lower) in subjects.iter().zip(lowers) {
                    self.edge(Edge { upper: subject.family, lower })?;
                }
            }
            Statement::Assert => subjects.iter().try_for_each(|&it| self.modes(it).map(drop))?,
        }
        if !self.tables.entries[self.now.index()].trusted {
            self.tables.schedule(self.now, claim);
        }
        Ok(())
    }

    /// Thaws `subjects` and all the families above them, and ends all that was claimed of those but
    /// their modes.
    fn thaw(&mut self, subjects: &[Subject]) {
        let roots: Vec<_> = subjects.iter().map(|it| self.tables.number(it.family)).collect();
        let mut reopened = Vec::new();
        for (number, was_frozen) in self.tables.subordination.thaw(&roots, self.now) {
            self.add_property(number, Property::Thawed);
            if was_frozen && !roots.contains(&number) {
                reopened.push(self.tables.families[number.index()].id);
            }
        }
        reopened.sort_unstable();
        self.tables.reopened.push((self.tables.entries[self.now.index()].position, reopened));
    }

    /// Gives back the worlds that a `%thaw` took, and has them checked for the present clauses.
    fn renew_worlds(&mut self, subjects: &[Subject]) {
        for (&subject, rank) in subjects.iter().zip(0..) {
            if let Some(world) = self.tables.at(self.now).lapsed_worlds(subject.family) {
                self.declare(&[subject], |_| Property::Worlds(world));
                self.freeze(&[subject]);
                self.tables.tasks.push(Task::worlds(self.now, rank));
            }
        }
    }

    fn declare(&mut self, subjects: &[Subject], property: impl Fn(usize) -> Property<'a>) {
        for (rank, subject) in subjects.iter().enumerate() {
            self.add_property(self.tables.number(subject.family), property(rank));
        }
    }

    fn add_property(&mut self, family: FamilyId, property: Property<'a>) {
        let family = &mut self.tables.families[family.index()];
        if let Property::Modes(modes) = property {
            family.modes = Some((modes, self.now));
        }
        self.tables.properties.push(&mut family.properties, (self.now, property));
    }

    fn freeze(&mut self, subjects: &[Subject]) {
        for subject in subjects {
            self.tables.subordination.freeze(self.tables.number(subject.family), self.now);
        }
    }

    fn modes(&self, Subject { family, span }: Subject) -> Result<&[Mode], DirectiveFault> {
        let modes = self.tables.at(self.now).modes(family);
        Ok(modes.ok_or(DirectiveFault::Undeclared { needed: Needed::Modes, family, span })?.0)
    }

    /// An order may name only inputs.
    fn require_inputs(
        &self,
        subjects: &[Subject],
        orders: &[Order<Argument>],
    ) -> Result<(), DirectiveFault> {
        for (&subject, order) in subjects.iter().zip(orders) {
            let modes = self.modes(subject)?;
            if let Some(argument) = order.find(&|argument| modes[argument.index] != Mode::Input)
                && !is_off!(Directives)
            {
                return Err(DirectiveFault::OrderOnOutput {
                    family: subject.family,
                    span: argument.span,
                });
            }
        }
        Ok(())
    }

    /// Puts `subjects` in one group of mutual recursion, each with its order on inputs.
    fn induction(
        &mut self,
        subjects: &[Subject],
        orders: &'a [Order<Argument>],
    ) -> Result<(), DirectiveFault> {
        self.require_inputs(subjects, orders)?;
        let group = self.now;
        if subjects.iter().any(|it| self.tables.at(group).induction(it.family).is_some()) {
            self.tables.restatements.insert(group);
        }
        self.declare(subjects, |rank| {
            Property::Terminates(Induction { group, rank: rank as u32, order: &orders[rank] })
        });
        Ok(())
    }

    /// Totality needs each argument to be an input or an output, so none may have the mode `*`.
    fn require_definite(&self, subject: Subject) -> Result<(), DirectiveFault> {
        let Subject { family, span } = subject;
        let Some(index) = self.modes(subject)?.iter().position(|&it| it == Mode::Unrestricted)
        else {
            return Ok(());
        };
        let explicit = index.checked_sub(self.tables.signature[family].implicit as usize);
        let declared = self.tables.at(self.now).modes(family);
        let modes = declared.and_then(|(_, entry_id)| self.tables.directive_span(entry_id));
        Err(DirectiveFault::IndefiniteMode { family, span, explicit, modes })
    }

    /// Coverage and uniqueness reason by cases, so they must know all the terms that there are.
    fn require_closed(&self, Subject { family, span }: Subject) -> Result<(), DirectiveFault> {
        let (tables, view) = (&self.tables, self.tables.at(self.now));
        if let Some(defined) = tables.subordination.marked_below(tables.number(family))
            && !is_off!(Directives)
        {
            return Err(DirectiveFault::DefinedFamily {
                definition: tables.defined_families[&defined],
                span,
            });
        }
        view.worlds(family).map(drop).ok_or(DirectiveFault::Undeclared {
            needed: Needed::Worlds,
            family,
            span,
        })
    }
}
