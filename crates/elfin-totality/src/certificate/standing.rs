//! The status of each theorem, from what the checker said and from what went wrong elsewhere.

use std::collections::BTreeSet;
use std::sync::Arc;

use elfin_certify::{Library, Refusal, Statement};
use elfin_kernel::ConstId;
use elfin_syntax::DeclarationId;
use rustc_hash::FxHashMap;

use super::setbacks::{Anywhere, Setbacks};
use super::{Attempt, Certifier, Origin, statements};
use crate::entry::{self, EntryKind};
use crate::numbers::EntryId;
use crate::settle::Setback;
use crate::tables::Tables;

/// How far a theorem can be believed. Each is worse than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The checker accepted its certificate, and those of all that it calls.
    Certified,
    /// It passed the checks, and has no certificate because a constraint domain takes part.
    Verified,
    /// It rests on a `%trustme`, a `%thaw` or an `%assert`.
    Assumed,
    /// It rests on something that failed or reached a limit.
    Open,
    /// Its own check failed.
    Failed,
}

impl Status {
    /// The word for it in every format: `certified`, `verified`, `assumed`, `open` or `failed`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Certified => "certified",
            Self::Verified => "verified",
            Self::Assumed => "assumed",
            Self::Open => "open",
            Self::Failed => "failed",
        }
    }
}

/// A family that a `%total`, a `%prove` or an `%establish` claims.
#[derive(Clone, Debug)]
pub struct Standing {
    /// The position of the directive.
    pub position: DeclarationId,
    /// The family.
    pub family: ConstId,
    /// What the checker takes it to mean, unless it lacks its modes or its worlds.
    pub statement: Option<Arc<Statement>>,
    /// How far it can be believed.
    pub status: Status,
    /// The positions of the declarations that make it assumed or open, in source order.
    pub rests_on: Vec<DeclarationId>,
}

/// A certificate that was refused, although nothing that it rests on has failed or was trusted.
#[derive(Clone, Copy, Debug)]
pub struct Discrepancy {
    /// The position of the directive.
    pub position: DeclarationId,
    /// The family that it is about.
    pub family: ConstId,
    /// What the checker said.
    pub refusal: Refusal,
}

impl Discrepancy {
    /// The limit that the checker reached, if that is why it refused.
    pub fn limit(&self) -> Option<elfin_kernel::Exhausted> {
        match self.refusal {
            Refusal::Typing(elfin_kernel::Refusal::Limit(limit)) => Some(limit),
            _ => None,
        }
    }
}

/// Why something is not certified: the worst status that it gives, and the entries at fault.
#[derive(Clone, Default)]
struct Doubt {
    status: Option<Status>,
    causes: BTreeSet<EntryId>,
}

impl Doubt {
    fn add(&mut self, status: Status, causes: impl IntoIterator<Item = EntryId>) {
        for cause in causes {
            self.status = self.status.max(Some(status));
            self.causes.insert(cause);
        }
    }

    fn include(&mut self, other: &Self) {
        self.add(other.status.unwrap_or(Status::Open), other.causes.iter().copied());
    }
}

/// Admits the certificates to the library, each after all that it may call.
struct Judge<'j, 'a> {
    tables: &'j Tables<'a>,
    certifier: &'j Certifier<'a>,
    setbacks: Setbacks<'j, 'a>,
    /// The entries under `%trustme`, and the `%thaw`s.
    trusted: Vec<EntryId>,
    library: Library,
    doubts: FxHashMap<Origin, Doubt>,
    discrepancies: Vec<Discrepancy>,
}

impl<'a> Certifier<'a> {
    /// The theorems in source order, and the refusals that nothing else accounts for.
    pub fn judge(
        &self,
        tables: &Tables<'a>,
        setbacks: &[Setback],
        mut attempts: &mut [Attempt],
    ) -> (Vec<Standing>, Vec<Discrepancy>) {
        let is_thaw = |kind: &EntryKind| match kind {
            EntryKind::Claim(claim) => matches!(claim.statement, entry::Statement::Thaw),
            _ => false,
        };
        let entries = || tables.entries_before(EntryId::END);
        let trusted =
            entries().filter(|it| it.0.trusted || is_thaw(&it.0.kind)).map(|it| it.1).collect();
        let mut judge = Judge {
            tables,
            certifier: self,
            setbacks: Setbacks::new(tables, setbacks),
            trusted,
            library: Library::new(&self.basis),
            doubts: FxHashMap::default(),
            discrepancies: Vec::new(),
        };

        attempts.sort_by_cached_key(|it| it.origin.entry_id);
        let mut theorems = Vec::with_capacity(attempts.len());
        for (entry, entry_id) in entries() {
            let count = attempts.iter().take_while(|it| it.origin.entry_id <= entry_id).count();
            let own = attempts.split_off_mut(..count).unwrap_or_default();
            match &entry.kind {
                EntryKind::Claim(claim) if claim.statement.is_theorem() => {
                    own.sort_by_key(|it| it.member);
                    theorems.extend(judge.theorems(entry_id, claim, own));
                }
                _ if own.is_empty() => {}
                _ => judge.lemmas(own),
            }
        }
        // A theorem that is open must have made the check fail, whatever the reason.
        if setbacks.is_empty() && judge.discrepancies.is_empty() {
            let open = theorems.iter().find(|it| it.status >= Status::Open);
            let refused = |it: &Standing| Discrepancy {
                position: it.position,
                family: it.family,
                refusal: Refusal::Unproved,
            };
            judge.discrepancies.extend(open.map(refused));
        }
        (theorems, judge.discrepancies)
    }
}

impl Judge<'_, '_> {
    /// Admits the groups of one `%reduces` or `%unique`. Several threads may have proved the same.
    fn lemmas(&mut self, attempts: &mut [Attempt]) {
        let basis = &self.certifier.basis;
        let key = |it: &Attempt| (basis.rank_of(it.origin.family), it.origin.wider.clone());
        attempts.sort_by_cached_key(key);
        let mut last = None;
        for group in attempts.chunk_by(|this, next| next.member == this.member + 1) {
            if last.replace(key(&group[0])) != Some(key(&group[0])) {
                let doubt = self.admit(group);
                self.doubts.extend(
                    doubt.iter().flat_map(|doubt| {
                        group.iter().map(|it| (it.origin.clone(), doubt.clone()))
                    }),
                );
            }
        }
    }

    fn theorems(
        &mut self,
        entry_id: EntryId,
        claim: &entry::Claim,
        attempts: &[Attempt],
    ) -> Vec<Standing> {
        let doubt = self.obstacles(entry_id, claim, attempts.len());
        let doubt = if doubt.causes.is_empty() { self.admit(attempts) } else { Some(doubt) };
        let theorem = |(subject, rank): (&entry::Subject, u32)| {
            self.theorem(Origin::new(entry_id, subject.family), rank, doubt.as_ref())
        };
        claim.subjects.iter().zip(0..).map(theorem).collect()
    }

    /// What keeps the theorems of a directive from being admitted, whatever the checker said of the
    /// `attempted` ones.
    fn obstacles(&self, entry_id: EntryId, claim: &entry::Claim, attempted: usize) -> Doubt {
        let (mut doubt, own) = (Doubt::default(), self.setbacks.of(entry_id));
        let end = if own.iter().any(|it| it.is_excused) { entry_id } else { EntryId::FIRST };
        for subject in &claim.subjects {
            // A declaration that was lost may have been a constructor, which the checker never saw.
            doubt.add(Status::Open, self.setbacks.below(subject.family, end, Anywhere::Lost));
        }
        if self.tables.entries[entry_id.index()].trusted {
            doubt.add(Status::Assumed, [entry_id]);
        } else if own.iter().any(|it| !it.is_excused)
            || doubt.causes.is_empty() && attempted < claim.subjects.len()
        {
            doubt.add(Status::Open, [entry_id]);
        }
        doubt
    }

    /// The subject in place `rank` of a directive, which is certified unless there is a `doubt`.
    fn theorem(&mut self, origin: Origin, rank: u32, doubt: Option<&Doubt>) -> Standing {
        let Origin { entry_id, family, .. } = origin;
        let (tables, statement) = (self.tables, self.statement(&origin, rank));
        let position = |&cause: &EntryId| tables.entries[cause.index()].position;
        let (status, mut rests_on) = match doubt {
            None => (Status::Certified, Vec::new()),
            Some(_) if self.has_failed(&origin, rank) => {
                let own = Doubt { status: Some(Status::Open), causes: [entry_id].into() };
                self.doubts.insert(origin, own);
                (Status::Failed, Vec::new())
            }
            Some(doubt) => {
                self.doubts.insert(origin, doubt.clone());
                (
                    doubt.status.unwrap_or(Status::Verified),
                    doubt.causes.iter().map(position).collect(),
                )
            }
        };
        rests_on.dedup();
        Standing { position: position(&entry_id), family, statement, status, rests_on }
    }

    /// Whether a theorem that is not certified has an error of its own, or was refused just now.
    fn has_failed(&self, origin: &Origin, rank: u32) -> bool {
        let entry = self.tables.entries[origin.entry_id.index()];
        let is_refused = |it: &Discrepancy| it.position == entry.position && it.limit().is_none();
        !entry.trusted
            && (self.setbacks.has_error(origin.entry_id, rank, origin.family)
                || self.discrepancies.last().is_some_and(is_refused))
    }

    /// The statement that the checker was given, or would have been.
    fn statement(&self, origin: &Origin, rank: u32) -> Option<Arc<Statement>> {
        let Certifier { basis, groups } = self.certifier;
        match groups[origin.entry_id.index()].get().and_then(Option::as_ref) {
            Some(group) => Some(group.0[rank as usize].statement.clone()),
            None => {
                statements::statement(self.tables.at(origin.entry_id), basis, origin).map(Arc::new)
            }
        }
    }

    /// Admits a group, or says why not.
    fn admit(&mut self, group: &[Attempt]) -> Option<Doubt> {
        let proofs: Result<Vec<_>, _> = group.iter().map(|it| it.proof.as_ref()).collect();
        if proofs.is_ok_and(|proofs| self.library.admit(&proofs).is_ok()) {
            return None;
        }
        let mut doubt = Doubt::default();
        for Attempt { origin, proof, uses, .. } in group {
            for (lemma, _) in uses.iter().filter(|it| !self.library.contains(&it.1)) {
                match self.doubts.get(lemma) {
                    Some(known) => doubt.include(known),
                    None if self.tables.entries[lemma.entry_id.index()].trusted => {
                        doubt.add(Status::Assumed, [lemma.entry_id])
                    }
                    None => doubt.add(Status::Open, [lemma.entry_id]),
                }
            }
            if let Err(refusal) = *proof {
                doubt.include(&self.account_for(origin, refusal));
            }
        }
        // Nothing is left uncertified in silence, but for a constraint domain.
        if let Some(first) = group.first().filter(|_| doubt.causes.is_empty())
            && group.iter().all(|it| it.proof.as_ref().err() != Some(&Refusal::Domain))
        {
            doubt = self.discrepancy(&first.origin, Refusal::Unproved);
        }
        Some(doubt)
    }

    /// What a refusal follows from: a failure or an assumption about a family that the statement
    /// is about. A lemma that was only trusted to be total makes no certificate fail.
    fn account_for(&mut self, origin: &Origin, refusal: Refusal) -> Doubt {
        let (mut doubt, tables) = (Doubt::default(), self.tables);
        let is_domain = refusal == Refusal::Domain;
        let anywhere = if is_domain { Anywhere::Nothing } else { Anywhere::Constants };
        doubt.add(
            Status::Open,
            self.setbacks.below(origin.family, origin.entry_id.next(), anywhere),
        );
        let is_below = |lower| self.is_below(lower, origin.family);
        let bears = |&entry_id: &EntryId| match &tables.entries[entry_id.index()].kind {
            EntryKind::Claim(claim) => {
                let is_thaw = matches!(claim.statement, entry::Statement::Thaw);
                (is_thaw
                    || entry_id < origin.entry_id && (is_domain || !claim.statement.is_theorem()))
                    && claim.subjects.iter().any(|it| is_below(it.family))
            }
            &EntryKind::Constant { family, .. } => is_below(family),
            _ => false,
        };
        doubt.add(Status::Assumed, self.trusted.iter().copied().filter(bears));
        if doubt.causes.is_empty() && !is_domain {
            self.discrepancy(origin, refusal)
        } else {
            doubt
        }
    }

    fn discrepancy(&mut self, origin: &Origin, refusal: Refusal) -> Doubt {
        let position = self.tables.entries[origin.entry_id.index()].position;
        self.discrepancies.push(Discrepancy { position, family: origin.family, refusal });
        Doubt { status: Some(Status::Open), causes: [origin.entry_id].into() }
    }

    fn is_below(&self, lower: ConstId, upper: ConstId) -> bool {
        let family = |id| self.tables.signature.get(id).map(|it| it.family);
        family(lower)
            .zip(family(upper))
            .is_some_and(|(lower, upper)| lower == upper || self.tables.is_below(lower, upper))
    }
}
