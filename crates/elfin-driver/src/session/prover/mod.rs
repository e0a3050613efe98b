//! `%prove`, `%establish` and `%assert`.
//!
//! Each is restated as a `%total` (`twins`) in a second session (`aside`), where the prover
//! completes it (`seek`). What is found counts only as far as the ordinary checks accept it there. The
//! development itself gains no clause and no claim, and nothing in it is frozen.
//!
//! So a later constructor can make a case that a proof lacks. All proofs are checked again after
//! each declaration that could do so, and one that fails is *stale*: it is reported there, and is
//! no lemma from there on. Certificates are written last, for the whole signature (`standing`).

mod aside;
mod messages;
mod seek;
mod stale;
mod standing;
mod twins;

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Mode};
use elfin_totality::{EntryKind, Ledger, LedgerEntry, Statement, Status};

use super::Session;
use crate::findings::{Log, Phase};
use crate::prover_claims::{MARK, Outcome, ProverClaim, ProverClaims};
use crate::theorems::Established;
use aside::Aside;
use messages::Messages;

/// A directive of the prover, as the tables have taken it.
struct Directive {
    position: DeclarationId,
    families: Vec<ConstId>,
    is_assumed: bool,
    /// Those of each family, unless the directive was refused.
    modes: Option<Vec<Vec<Mode>>>,
}

impl Session<'_> {
    /// Runs the prover for the directives at `positions`, which are verified in all else. It gives
    /// the theorems of the whole development, if the options ask for certificates.
    pub(super) fn run_prover(&mut self, positions: Range<DeclarationId>) -> Established {
        let directives = self.prover_directives(&positions);
        if directives.is_empty() && self.prover_claims.0.is_empty() {
            return Established::default();
        }
        let Self { database, ledger, log, prover_claims: claims, aside, .. } = self;
        let session = aside.get_or_insert_with(|| Box::new(aside::new_session(database)));
        let mut stopwatch = database.platform.stopwatch();
        let mut run = Run { aside: Aside::new(database, session), ledger, log, claims };
        let established = run.all(directives, positions).unwrap_or_else(|| {
            database.note_cancelled();
            Established::default()
        });
        log.found.phases.push(Phase::parallel("prove", stopwatch.lap()));
        established
    }

    fn prover_directives(&self, positions: &Range<DeclarationId>) -> Vec<Directive> {
        let tables = std::cell::LazyCell::new(|| self.verified_tables(positions.end));
        let directive = |entry: &LedgerEntry<'_>| {
            let EntryKind::Claim(claim) = &entry.kind else { return None };
            let is_assumed = match claim.statement {
                Statement::Prove(_) => entry.trusted,
                Statement::Assert => true,
                _ => return None,
            };
            let families = claim.subjects.iter().map(|it| it.family).collect();
            let modes = tables.accepted_modes(entry.position);
            Some(Directive { position: entry.position, families, is_assumed, modes })
        };
        let entries = self.ledger.entries().filter(|it| positions.contains(&it.position));
        entries.filter_map(directive).collect()
    }
}

/// The work on one stretch of a development. A method has no result if that is cancelled.
struct Run<'a, 's> {
    aside: Aside<'a, 's>,
    ledger: &'a Ledger<'s>,
    log: &'a mut Log,
    claims: &'a mut ProverClaims,
}

impl Run<'_, '_> {
    fn all(
        &mut self,
        directives: Vec<Directive>,
        positions: Range<DeclarationId>,
    ) -> Option<Established> {
        let (main, mut reviewed) = (self.aside.main, positions.start);
        for directive in directives {
            let position = directive.position;
            self.review(std::mem::replace(&mut reviewed, position)..position)?;
            let (done, time) = main.timed(|| self.take(directive));
            done?;
            self.log.record_time(main, position, time);
        }
        self.review(reviewed..positions.end)?;
        if main.options.certifies {
            self.certify(positions.end)
        } else {
            Some(Established::default())
        }
    }

    /// Adds a directive to the claims, with its outcome.
    fn take(&mut self, directive: Directive) -> Option<()> {
        let (Directive { position, families, is_assumed, modes }, main) =
            (directive, self.aside.main);
        let obstacle = match &modes {
            Some(modes) if modes.concat().contains(&Mode::Unrestricted) => {
                Some("an argument has the mode `*`")
            }
            _ if main.sources.iter().any(|it| it.text().contains(MARK)) => {
                Some("a file has the character U+FDD0, which the prover keeps for its own names")
            }
            _ => None,
        };
        let usable = modes.as_ref().filter(|_| obstacle.is_none());
        let restated = usable
            .and_then(|modes| twins::restate(main, &self.claims.0, position, (&families, modes)));
        let is_restated = restated.is_some();
        self.claims.0.push(restated.unwrap_or_else(|| {
            let status = if modes.is_some() { Status::Open } else { Status::Failed };
            let (twins, worlds, total, blocks) = Default::default();
            let outcome = Outcome::Dropped(status);
            ProverClaim { position, families, twins, worlds, total, blocks, outcome }
        }));
        let claim = self.claims.0.last_mut()?;
        let messages = Messages::new(main, claim);
        let verdict = match (is_restated, is_assumed) {
            (true, false) => self.seek(&messages)?,
            (true, true) => {
                claim.outcome = Outcome::Assumed;
                Ok(())
            }
            (false, _) if modes.is_none() => Ok(()),
            (false, _) => Err(messages.unsupported(
                obstacle.unwrap_or("a name in its `forallG` has changed its meaning since"),
            )),
        };
        self.log.failures.extend(verdict.err().map(|it| (position, it.into())));
        Some(())
    }
}
