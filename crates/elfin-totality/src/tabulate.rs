//! The one pass in source order: it files each entry, and lists the checks that are due.
//!
//! Nothing runs beside it, so it looks at no term. It is optimistic: a well-formed directive takes
//! effect whether or not its check will succeed, which lets all the checks run at once.

use elfin_kernel::{ConstId, Unfolding};
use elfin_syntax::Mode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::coverage::Memory;
use crate::entry::{Argument, Block, Claim, Entry, Kind, Moment, Role, Statement, Subject};
use crate::fault::{Change, Fault, Needed};
use crate::settle::Finding;
use crate::subordination::{Edge, Subordination};
use crate::tables::{Family, Induction, Property, Tables};
use crate::task::{Check, Task, Work};
use crate::termination::Order;
use crate::total::CLAUSES_PER_PART;

/// How many entries have their modes checked in one task.
const RUN: u32 = 128;

impl<'a> Tables<'a> {
    /// Files `entries`, which are in source order and have each constant before its first use.
    pub fn new(source: Source<'a>, entries: impl Iterator<Item = &'a Entry<'a>>) -> Self {
        let entries: Vec<_> = entries.collect();
        let tables = Self {
            signature: source.scope.signature,
            source,
            slots: Vec::new(),
            families: Vec::new(),
            subordination: Subordination::new(entries.len()),
            entries,
            blocks: FxHashMap::default(),
            defined_families: Vec::new(),
            modes_changed: None,
            tasks: Vec::new(),
            coverage: Memory::new(source.scope.signature),
            findings: Vec::new(),
        };
        let mut pass = Tabulation { tables, now: 0, first_mode: None };
        while let Some(entry) = pass.tables.entries.get(pass.now as usize) {
            pass.entry(entry);
            pass.now += 1;
        }
        let end = pass.now;
        for start in (pass.first_mode.unwrap_or(end)..end).step_by(RUN as usize) {
            let work = Work::NewClauses { end: end.min(start + RUN) };
            pass.tables.tasks.push(Task { moment: start, work, cost: u64::from(RUN) });
        }
        pass.tables
    }
}

struct Tabulation<'a> {
    tables: Tables<'a>,
    now: Moment,
    first_mode: Option<Moment>,
}

impl<'a> Tabulation<'a> {
    fn entry(&mut self, entry: &'a Entry<'a>) {
        let now = self.now;
        let finding = match &entry.kind {
            Kind::Constant { id, role, edges } => self.constant(*id, *role, edges).err(),
            Kind::Block(block, edges) => {
                self.tables.blocks.insert(block.id, vec![block]);
                self.edges(block.id, edges).err()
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

    fn family(&mut self, family: ConstId) -> &mut Family<'a> {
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
    fn refuse(&self, declaration: ConstId, family: ConstId, fault: Fault) -> Finding {
        let is_new_clause = matches!(fault, Fault::Frozen { change: Change::Clause, .. });
        let source = self.tables.source;
        let diagnostic = fault.explain(source.scope, source.declaration_span(declaration));
        let excuses = if is_new_clause { Vec::new() } else { vec![family] };
        Finding { excuses, ..Finding::about(self.now, vec![family], Some(diagnostic)) }
    }

    fn constant(&mut self, id: ConstId, role: Role, edges: &[Edge]) -> Result<(), Finding> {
        let constant = &self.tables.signature[id];
        if self.tables.slots.len() <= id.index() {
            self.tables.slots.resize(id.index() + 1, 0);
        }
        match role {
            Role::Family | Role::DefinedFamily => {
                self.tables.slots[id.index()] = self.tables.subordination.add_family();
                self.tables.families.push(Family::default());
                if self.tables.signature.unfolding(id) == Some(Unfolding::Lazy) {
                    self.tables.defined_families.push(id);
                }
            }
            Role::Constructor | Role::Derived => {
                if role == Role::Constructor
                    && !self.tables.entries[self.now as usize].trusted
                    && let Err(fault) = self.require_open(constant.family, Change::Clause)
                {
                    return Err(self.refuse(id, constant.family, fault));
                }
                self.tables.slots[id.index()] = self.now;
                let family = self.family(constant.family);
                family.clauses.push(id);
                family.weight += u64::from(constant.classifier.size());
            }
            Role::Definition => {}
        }
        self.edges(id, edges)
    }

    /// Adds all the edges that it can, and reports the first that it cannot.
    fn edges(&mut self, declaration: ConstId, edges: &[Edge]) -> Result<(), Finding> {
        let mut result = Ok(());
        for &edge in edges {
            if let Err(fault) = self.edge(edge)
                && result.is_ok()
            {
                result = Err(self.refuse(declaration, edge.upper, fault));
            }
        }
        result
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

    /// The error is `None` where the cause has been reported before.
    fn claim(&mut self, claim: &'a Claim) -> Result<(), Option<Fault>> {
        let subjects = claim.subjects.as_slice();
        match &claim.statement {
            Statement::Modes(modes) => {
                for &Subject { family, .. } in subjects {
                    if self.tables.at(self.now).modes(family).is_some() {
                        self.require_open(family, Change::Modes)?;
                        self.tables.modes_changed.get_or_insert(self.now);
                    }
                }
                self.first_mode.get_or_insert(self.now);
                self.declare(subjects, |rank| Property::Modes(&modes[rank]));
                self.schedule(subjects, &[Check::Modes]);
            }
            Statement::Unique(modes) => {
                self.declare(subjects, |rank| Property::Unique(&modes[rank]));
                subjects.iter().try_for_each(|&subject| self.require_closed(subject))?;
                self.schedule(subjects, &[Check::Uniqueness]);
            }
            Statement::Covers(_) => {
                subjects.iter().try_for_each(|&subject| self.require_closed(subject))?;
                self.schedule(subjects, &[Check::Inputs]);
            }
            Statement::Worlds(names) => {
                let blocks = self.flatten(names).ok_or(None)?;
                subjects.iter().try_for_each(|it| self.require_open(it.family, Change::Worlds))?;
                self.declare(subjects, |_| Property::Worlds(blocks.clone()));
                self.freeze(subjects);
                self.schedule(subjects, &[Check::Worlds]);
            }
            Statement::Terminates(orders) => {
                self.induction(subjects, orders)?;
                self.freeze(subjects);
                self.schedule(subjects, &[Check::Termination]);
            }
            Statement::Total(orders) => {
                self.induction(subjects, orders)?;
                self.declare(subjects, |_| Property::Total);
                for &subject in subjects {
                    self.require_definite(subject)?;
                    self.require_closed(subject)?;
                }
                let clauses = subjects.iter().map(|it| self.tables.at(self.now).clauses(it.family));
                let parts =
                    clauses.map(|it| it.len().div_ceil(CLAUSES_PER_PART)).fold(1, usize::max);
                let mut checks = vec![Check::Termination, Check::Inputs];
                checks.extend((0..parts as u32).map(Check::Outputs));
                self.schedule(subjects, &checks);
            }
            Statement::Prove(orders) => {
                self.induction(subjects, orders)?;
                return Err(Some(Fault::Prover));
            }
            Statement::Reduces(reductions) => {
                self.declare(subjects, |rank| Property::Reduces(&reductions[rank]));
                self.freeze(subjects);
                self.schedule(subjects, &[Check::Reduction]);
            }
            Statement::Freeze => self.freeze(subjects),
            Statement::Thaw => {
                let roots: Vec<_> =
                    subjects.iter().map(|it| self.tables.number(it.family)).collect();
                for number in self.tables.subordination.thaw(&roots, self.now) {
                    let thawed = (self.now, Property::Thawed);
                    self.tables.families[number as usize].properties.push(thawed);
                }
            }
            Statement::Subord(lowers) => {
                for (subject, &lower) in subjects.iter().zip(lowers) {
                    self.edge(Edge { upper: subject.family, lower })?;
                }
            }
            Statement::Assert => subjects.iter().try_for_each(|&it| self.modes(it).map(drop))?,
        }
        Ok(())
    }

    fn declare(&mut self, subjects: &[Subject], property: impl Fn(usize) -> Property<'a>) {
        let now = self.now;
        for (rank, subject) in subjects.iter().enumerate() {
            self.family(subject.family).properties.push((now, property(rank)));
        }
    }

    fn freeze(&mut self, subjects: &[Subject]) {
        for subject in subjects {
            self.tables.subordination.freeze(self.tables.number(subject.family), self.now);
        }
    }

    fn schedule(&mut self, subjects: &[Subject], checks: &[Check]) {
        if self.tables.entries[self.now as usize].trusted {
            return;
        }
        for (subject, rank) in subjects.iter().zip(0..) {
            let weight = self.family(subject.family).weight;
            for &check in checks.iter().filter(|&&check| weight > 0 || check != Check::Modes) {
                let (work, cost) = (Work::Claim { rank, check }, weight * check.relative_cost());
                self.tables.tasks.push(Task { moment: self.now, work, cost });
            }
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
        self.declare(subjects, |rank| {
            Property::Terminates(Induction { group, rank, order: &orders[rank] })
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
        Err(Fault::IndefiniteMode { family, span, explicit })
    }

    /// Coverage and uniqueness reason by cases, so they must know all the terms that there are.
    fn require_closed(&self, Subject { family, span }: Subject) -> Result<(), Fault> {
        let (view, signature) = (self.tables.at(self.now), self.tables.signature);
        let mut definitions = self.tables.defined_families.iter().copied();
        if let Some(definition) =
            definitions.find(|&it| view.is_subordinate(signature[it].family, family))
        {
            return Err(Fault::DefinedFamily { definition, span });
        }
        view.worlds(family).map(drop).ok_or(Fault::Undeclared {
            needed: Needed::Worlds,
            family,
            span,
        })
    }
}
