//! The one pass in source order: it files each entry, and lists the checks that are due.
//!
//! Nothing runs beside it, so it looks at no term. It is optimistic: a well-formed directive takes
//! effect whether or not its check will succeed, which lets all the checks run at once.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use elfin_kernel::{ConstId, Unfolding};
use elfin_syntax::Mode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::coverage::Memory;
use crate::entry::{Argument, Block, Claim, Entry, Kind, Moment, Role, Statement, Subject};
use crate::fault::{Change, Fault, Needed};
use crate::history::Histories;
use crate::settle::Finding;
use crate::subordination::{Edge, Subordination};
use crate::tables::{Family, Induction, LateClause, Property, Tables};
use crate::task::Task;
use crate::termination::Order;

/// How many entries have their modes checked in one task.
const RUN: u32 = 128;

impl<'a> Tables<'a> {
    /// Files `entries`, which are in source order and have each constant before its first use.
    pub fn new(source: Source<'a>, entries: impl Iterator<Item = &'a Entry<'a>>) -> Self {
        let mut families = 0;
        let count = |entry: &&Entry| {
            use Role::{DefinedFamily, Family};
            families += usize::from(matches!(
                entry.kind,
                Kind::Constant { role: Family | DefinedFamily, .. }
            ));
        };
        let entries: Vec<_> = entries.inspect(count).collect();
        let constants = source.scope.names.entries().len();
        let tables = Self {
            signature: source.scope.signature,
            source,
            entries,
            slots: vec![0; constants],
            families: Vec::with_capacity(families),
            properties: Histories::with_capacity(4 * families),
            subordination: Subordination::new(families),
            blocks: FxHashMap::default(),
            worlds: Vec::new(),
            defined_families: FxHashMap::default(),
            has_unique: false,
            has_fragile_block: false,
            modes_changed: None,
            restatements: FxHashSet::default(),
            late_clauses: Vec::new(),
            reopened: Vec::new(),
            gives_all_values: (0..constants).map(|_| AtomicBool::new(false)).collect(),
            tasks: Vec::with_capacity(3 * families),
            coverage: Memory::new(constants, families),
            findings: Vec::new(),
        };
        let mut pass = Tabulation { tables, now: 0, run: None, worlds: FxHashMap::default() };
        while let Some(entry) = pass.tables.entries.get(pass.now as usize) {
            pass.entry(entry);
            pass.now += 1;
            if let Some((start, place)) = pass.run
                && (pass.now - start == RUN || pass.now as usize == pass.tables.entries.len())
            {
                pass.tables.tasks.insert(place, Task::new_clauses(start..pass.now));
                pass.run = Some((pass.now, pass.tables.tasks.len()));
            }
        }
        pass.tables
    }
}

struct Tabulation<'a> {
    tables: Tables<'a>,
    now: Moment,
    /// After the first `%mode`, the first entry that no task checks the modes of. With it
    /// is the place for that task: before the directives among those entries, which it spares work.
    run: Option<(Moment, usize)>,
    /// The place in [`Tables::worlds`] for a list of names. Developments repeat a few lists.
    worlds: FxHashMap<&'a [ConstId], usize>,
}

impl<'a> Tabulation<'a> {
    fn entry(&mut self, entry: &'a Entry<'a>) {
        let now = self.now;
        let finding = match &entry.kind {
            &Kind::Constant { id, role, family, size, ref edges } => {
                let refused = self.constant(id, role, family, size).err();
                return self.edges(id, edges, refused);
            }
            Kind::Block(block, edges) => {
                self.tables.blocks.insert(block.id, vec![block]);
                self.tables.has_fragile_block |= block.is_fragile(self.tables.signature);
                return self.edges(block.id, edges, None);
            }
            Kind::BlockUnion(id, members) => {
                let Some(blocks) = self.flatten(members) else { return };
                self.tables.blocks.insert(*id, blocks);
                None
            }
            Kind::Claim(claim) => self.claim(claim).err().map(|fault| {
                let subjects = claim.subjects.iter().map(|subject| subject.family).collect();
                let diagnostic =
                    fault.map(|fault| fault.explain(self.tables.source.scope, claim.span));
                Finding::about(now, subjects, diagnostic)
            }),
            Kind::Lost(families) => {
                let open = families.iter().filter(|&&it| self.frozen_since(it).is_none());
                Some(Finding::about(now, open.copied().collect(), None))
            }
            Kind::Refused(families, failure) => {
                let finding = Finding::about(now, families.to_vec(), None);
                Some(Finding { excuses: Vec::new(), failure: failure.clone(), ..finding })
            }
        };
        self.tables.findings.extend(finding);
    }

    fn family(&mut self, family: ConstId) -> &mut Family {
        let number = self.tables.number(family);
        &mut self.tables.families[number as usize]
    }

    fn frozen_since(&self, family: ConstId) -> Option<Moment> {
        self.tables.subordination.frozen_since(self.tables.number(family))
    }

    fn frozen(&self, family: ConstId, change: Change, since: Moment) -> Fault {
        Fault::Frozen { family, change, by: self.tables.directive_span(since) }
    }

    fn require_open(&self, family: ConstId, change: Change) -> Result<(), Fault> {
        self.frozen_since(family).map_or(Ok(()), |since| Err(self.frozen(family, change, since)))
    }

    #[cold]
    fn refuse(&mut self, declaration: ConstId, family: ConstId, fault: Fault) {
        let is_new_clause = matches!(fault, Fault::Frozen { change: Change::Clause, .. });
        let source = self.tables.source;
        let diagnostic = fault.explain(source.scope, source.declaration_span(declaration));
        let excuses = if is_new_clause { Vec::new() } else { vec![family] };
        let finding = Finding::about(self.now, vec![family], Some(diagnostic));
        self.tables.findings.push(Finding { excuses, ..finding });
    }

    /// The error is the family that is frozen against the constant.
    fn constant(
        &mut self,
        id: ConstId,
        role: Role,
        family: ConstId,
        size: u16,
    ) -> Result<(), ConstId> {
        match role {
            Role::Family | Role::DefinedFamily => {
                self.tables.slots[id.index()] = self.tables.subordination.add_family();
                let (clauses, weight, properties) = Default::default();
                self.tables.families.push(Family { id, clauses, weight, properties });
                if role == Role::DefinedFamily
                    && self.tables.signature.unfolding(id) == Some(Unfolding::Lazy)
                {
                    let target = self.tables.number(family);
                    self.tables.defined_families.entry(target).or_insert(id);
                    self.tables.subordination.mark(target);
                }
            }
            Role::Constructor | Role::Derived => {
                if !self.tables.entries[self.now as usize].trusted
                    && let Err(fault) = self.require_open(family, Change::Clause)
                {
                    if role == Role::Constructor {
                        self.refuse(id, family, fault);
                        return Err(family);
                    }
                    self.tables.late_clauses.push(LateClause { id, passes: OnceLock::new() });
                    self.tables.tasks.push(Task::late_clause(self.now));
                }
                self.tables.slots[id.index()] = self.now;
                let family = self.family(family);
                family.clauses.push(id);
                family.weight += u64::from(size);
            }
            Role::Definition => {}
        }
        Ok(())
    }

    /// Adds all the edges that it can, and reports one for each other family that is frozen
    /// against them. A later refusal by one of those is then no news, whether or not it is made.
    fn edges(&mut self, declaration: ConstId, edges: &[Edge], refused: Option<ConstId>) {
        let mut refusing = Vec::from_iter(refused);
        for &edge in edges {
            if let Err(fault) = self.edge(edge)
                && !refusing.contains(&edge.upper)
            {
                refusing.push(edge.upper);
                self.refuse(declaration, edge.upper, fault);
            }
        }
    }

    #[inline]
    fn edge(&mut self, Edge { upper, lower }: Edge) -> Result<(), Fault> {
        let tables = &mut self.tables;
        let added =
            tables.subordination.add_edge(tables.number(lower), tables.number(upper), self.now);
        added.map_err(|since| self.frozen(upper, Change::Subordinate(lower), since))
    }

    /// The blocks that `names` stand for, each once. `None` if one of them failed.
    fn flatten(&self, names: &[ConstId]) -> Option<Vec<&'a Block<'a>>> {
        let (mut blocks, mut seen) = (Vec::new(), FxHashSet::default());
        for name in names {
            blocks.extend(self.tables.blocks.get(name)?.iter().filter(|it| seen.insert(it.id)));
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

    /// The error is `None` where the cause has been reported before.
    fn claim(&mut self, claim: &'a Claim) -> Result<(), Option<Fault>> {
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
                let world = self.world(names).ok_or(None)?;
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
            Statement::Prove(orders) => {
                self.induction(subjects, orders)?;
                return Err(Some(Fault::Prover));
            }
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
        if !self.tables.entries[self.now as usize].trusted {
            self.tables.schedule(self.now, claim);
        }
        Ok(())
    }

    fn thaw(&mut self, subjects: &[Subject]) {
        let roots: Vec<_> = subjects.iter().map(|it| self.tables.number(it.family)).collect();
        let mut reopened = Vec::new();
        for (number, was_frozen) in self.tables.subordination.thaw(&roots, self.now) {
            self.add_property(number, Property::Thawed);
            if was_frozen && !roots.contains(&number) {
                reopened.push(self.tables.families[number as usize].id);
            }
        }
        reopened.sort_unstable();
        self.tables.reopened.push((self.tables.entries[self.now as usize].position, reopened));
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

    fn add_property(&mut self, family: u32, property: Property<'a>) {
        let history = &mut self.tables.families[family as usize].properties;
        self.tables.properties.push(history, (self.now, property));
    }

    fn freeze(&mut self, subjects: &[Subject]) {
        for subject in subjects {
            self.tables.subordination.freeze(self.tables.number(subject.family), self.now);
        }
    }

    fn modes(&self, Subject { family, span }: Subject) -> Result<&[Mode], Fault> {
        let modes = self.tables.at(self.now).modes(family);
        Ok(modes.ok_or(Fault::Undeclared { needed: Needed::Modes, family, span })?.0)
    }

    fn induction(
        &mut self,
        subjects: &[Subject],
        orders: &'a [Order<Argument>],
    ) -> Result<(), Fault> {
        for (&subject, order) in subjects.iter().zip(orders) {
            let modes = self.modes(subject)?;
            if let Some(argument) = order.find(&|argument| modes[argument.index] != Mode::Input) {
                return Err(Fault::OrderOnOutput { family: subject.family, span: argument.span });
            }
        }
        let group = self.now;
        if subjects.iter().any(|it| self.tables.at(group).induction(it.family).is_some()) {
            self.tables.restatements.insert(group);
        }
        self.declare(subjects, |rank| {
            Property::Terminates(Induction { group, rank: rank as u32, order: &orders[rank] })
        });
        Ok(())
    }

    fn require_definite(&self, subject: Subject) -> Result<(), Fault> {
        let Subject { family, span } = subject;
        let Some(index) = self.modes(subject)?.iter().position(|&it| it == Mode::Unrestricted)
        else {
            return Ok(());
        };
        let explicit = index.checked_sub(self.tables.signature[family].implicit as usize);
        let declared = self.tables.at(self.now).modes(family);
        let modes = declared.and_then(|(_, moment)| self.tables.directive_span(moment));
        Err(Fault::IndefiniteMode { family, span, explicit, modes })
    }

    /// Coverage and uniqueness reason by cases, so they must know all the terms that there are.
    fn require_closed(&self, Subject { family, span }: Subject) -> Result<(), Fault> {
        let (tables, view) = (&self.tables, self.tables.at(self.now));
        if let Some(defined) = tables.subordination.marked_below(tables.number(family)) {
            return Err(Fault::DefinedFamily {
                definition: tables.defined_families[&defined],
                span,
            });
        }
        view.worlds(family).map(drop).ok_or(Fault::Undeclared {
            needed: Needed::Worlds,
            family,
            span,
        })
    }
}
