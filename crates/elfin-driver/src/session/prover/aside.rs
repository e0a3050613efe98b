//! The session aside, in which proofs are found and checked.
//!
//! Its files are *pieces*: stretches of the development, with the twins and their clauses between
//! them, and then the closing directives. It lives as long as its owner, and each load keeps what
//! is unchanged, so that all the proofs together check the development once more.

use std::ops::Range;

use elfin_elab::Failure;
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, Diagnostic, FileId, Severity};
use elfin_totality::{EntryKind, Ledger, LedgerEntry};

use super::super::Session;
use crate::claims::subjects;
use crate::database::Database;
use crate::findings::Log;
use crate::meta::{Judged, Verifier};
use crate::options::{Options, Stage};
use crate::prover_claims::{MARK, ProverClaim};
use crate::source::{Source, source};

/// Where a piece comes from.
enum Origin {
    /// These declarations of the development.
    Copied(Range<DeclarationId>),
    /// It is made for the directive at this position.
    Made(DeclarationId),
}

/// The session aside, with the development that it follows.
pub(super) struct Aside<'a, 's> {
    pub main: &'a Database<'s>,
    pub session: &'a mut Session<'s>,
    /// By `FileId`.
    origins: Vec<Origin>,
}

/// A session that runs no query and no prover, and takes on trust what it is told to.
pub(super) fn new_session<'s>(main: &Database<'s>) -> Session<'s> {
    let (limits, cancel) = (main.options.limits, main.options.cancel.clone());
    let options = Options { allow_unsafe: true, limits, cancel, ..Options::default() };
    Session { is_aside: true, ..Session::new(main.store, options, main.platform) }
}

impl<'a, 's> Aside<'a, 's> {
    pub fn new(main: &'a Database<'s>, session: &'a mut Session<'s>) -> Self {
        Self { main, session, origins: Vec::new() }
    }

    /// Checks the development before `end` with what `claims` add to it, and then the text that
    /// `closing` gives for each of those. There is no result if it is cancelled.
    pub fn load(
        &mut self,
        end: DeclarationId,
        claims: &[ProverClaim],
        closing: impl Fn(&ProverClaim) -> Option<String>,
    ) -> Option<()> {
        let mut additions = Vec::new();
        for claim in claims {
            let twins = claim.twins.iter().map(|it| (it.place, it.declarations.clone()));
            let all = twins.chain([(claim.position, claim.clauses())]);
            additions.extend(all.map(|(place, text)| (place, claim.position, text)));
        }
        additions.sort_by_key(|it| it.0);
        additions.extend(claims.iter().filter_map(|it| Some((end, it.position, closing(it)?))));

        let (mut pieces, mut copied) = (Vec::new(), DeclarationId::FIRST);
        for (place, owner, text) in additions.into_iter().filter(|it| !it.2.is_empty()) {
            self.copy(std::mem::replace(&mut copied, place)..place, &mut pieces);
            pieces.push((source("", text), Origin::Made(owner)));
        }
        self.copy(copied..end, &mut pieces);
        let sources: Vec<_>;
        (sources, self.origins) = pieces.into_iter().unzip();
        self.check(&sources)
    }

    /// Adds a piece for each file that has some of the declarations at `positions`.
    fn copy(&self, mut positions: Range<DeclarationId>, pieces: &mut Vec<(Source, Origin)>) {
        while !positions.is_empty() {
            let first = self.main.declaration(positions.start).1.span;
            let end = self.main.positions(first.file).end.min(positions.end);
            pieces.push((
                source("", self.text(positions.start..end)),
                Origin::Copied(positions.start..end),
            ));
            positions.start = end;
        }
    }

    /// The text of some declarations of one file. A defined type family becomes an abbreviation,
    /// which means the same: `%total` refuses the first, and `%prove` does not.
    fn text(&self, positions: Range<DeclarationId>) -> String {
        let first = self.main.declaration(positions.start).1.span;
        let (whole, mut text, mut copied) =
            (self.main.text(first.file), String::new(), first.range().start);
        for position in DeclarationId::each(&positions) {
            let Declaration { kind, span, .. } = self.main.declaration(position).1;
            let constant = self.main.signature.get(self.main.first_constant(position));
            text += &whole[std::mem::replace(&mut copied, span.range().end)..span.range().start];
            if matches!(kind, DeclarationKind::Definition(_))
                && constant.is_some_and(|it| it.sort == Sort::Family)
                && !whole[span.range()].starts_with('%')
            {
                text += "%abbrev ";
            }
            text += &whole[span.range()];
        }
        text + "\n"
    }

    fn check(&mut self, sources: &[Source]) -> Option<()> {
        if self.session.update(sources).is_err() {
            *self.session = new_session(self.main);
            self.session.update(sources).ok()?;
        }
        let end = self.session.database.end();
        for stage in [Stage::Typed, Stage::Verified] {
            if self.session.advance(stage, end).is_err() || self.session.reached(stage) < end {
                *self.session = new_session(self.main);
                return None;
            }
        }
        Some(())
    }

    /// The `%total` that the last piece ends in, and its families.
    pub fn last_claim(&self) -> (DeclarationId, Vec<ConstId>) {
        let database = &self.session.database;
        let position = DeclarationId::from_index(database.end().index() - 1);
        (position, subjects(database, position))
    }

    /// The `%total` that closes the directive at `owner`. Requires that one to be closed.
    pub fn total_of(&self, owner: DeclarationId) -> Option<DeclarationId> {
        let file =
            self.origins.iter().rposition(|it| matches!(it, &Origin::Made(it) if it == owner))?;
        DeclarationId::each(&self.session.database.positions(FileId(file as u32))).last()
    }

    /// The declaration of the development that one here is, or is made for.
    pub fn origin(&self, position: DeclarationId) -> DeclarationId {
        let file = self.session.database.declaration(position).1.span.file;
        match &self.origins[file.0 as usize] {
            Origin::Made(owner) => *owner,
            Origin::Copied(positions) => {
                let rank = position.index() - self.session.database.positions(file).start.index();
                positions.start.plus(rank.min(DeclarationId::each(positions).len() - 1))
            }
        }
    }

    /// Whether a declaration here is made for the directive at `owner`.
    pub fn is_made_for(&self, position: DeclarationId, owner: DeclarationId) -> bool {
        let file = self.session.database.declaration(position).1.span.file;
        matches!(self.origins[file.0 as usize], Origin::Made(it) if it == owner)
    }

    /// The first thing that is wrong with what is made for the directive at `owner`.
    pub fn failure(&self, owner: DeclarationId) -> Option<Diagnostic> {
        let is_grave = |it: &Failure| it.severity().is_some_and(|it| it <= Severity::Unverified);
        let own = self.session.log.failures.iter();
        let own = own.filter(|it| is_grave(&it.1) && self.is_made_for(it.0, owner));
        let (position, failure) = own.min_by_key(|it| it.0)?;
        failure
            .clone()
            .diagnostics(self.session.database.scope(*position), &mut 0)
            .into_iter()
            .next()
    }

    /// Whether all that is made for `claim` has names and families of its own, and its blocks assume
    /// only those. Then it changes the meaning of neither the development nor the theorem.
    pub fn keeps_apart(&self, claim: &ProverClaim) -> bool {
        let signature = &self.session.database.signature;
        let is_made = |id| self.name(id).contains(MARK);
        let is_apart = |entry: &LedgerEntry<'_>| match &entry.kind {
            &EntryKind::Constant { id, family, .. } => is_made(id) && is_made(family),
            EntryKind::Block(block, _) => {
                let stated = claim.blocks.iter().find(|it| it.name == self.name(block.id));
                let assumed = stated.and_then(|it| block.parameters.get(it.parameters..));
                let is_twin = |it: &(_, _)| signature.target_family(it.1).is_some_and(is_made);
                assumed.is_some_and(|it| it.iter().all(is_twin))
            }
            _ => true,
        };
        let entries = self.session.ledger.entries();
        entries.filter(|it| self.is_made_for(it.position, claim.position)).all(is_apart)
    }

    /// The name of a constant or a block here.
    pub fn name(&self, id: ConstId) -> &str {
        self.session.database.scope(DeclarationId::FIRST).name(id)
    }

    /// Verifies all that is loaded once more, this time with certificates.
    pub fn certify(&mut self) -> Judged {
        let Session { database, log, .. } = &mut *self.session;
        let mut log = Log { failures: log.failures.clone(), ..Log::default() };
        database.options.certifies = true;
        let positions = DeclarationId::FIRST..database.end();
        let judged = Verifier { database }.verify(&mut Ledger::default(), &mut log, positions);
        database.options.certifies = false;
        judged
    }
}
