//! Takes the status of each theorem from the certificate of its twin.

use elfin_certify::Refusal;
use elfin_syntax::{DeclarationId, DeclarationKind};
use elfin_totality::{Discrepancy, Status};

use super::Run;
use super::messages::Messages;
use crate::database::untrusting;
use crate::prover_claims::{Block, Outcome, ProverClaim, unmarked};
use crate::theorems::{Established, Existence};

impl Run<'_, '_> {
    /// A status in the session aside and its causes, as they are in the development.
    pub(super) fn translate(
        &self,
        status: Status,
        causes: &[DeclarationId],
    ) -> (Status, Vec<DeclarationId>) {
        let mut causes: Vec<_> = causes.iter().map(|&it| self.aside.origin(it)).collect();
        causes.sort_unstable();
        causes.dedup();
        let is_open = |&it: &DeclarationId| {
            self.claims.at(it).is_some_and(|it| matches!(it.outcome, Outcome::Open))
        };
        (if causes.iter().any(is_open) { status.max(Status::Open) } else { status }, causes)
    }

    /// The theorems, with the status that the certificates of their proofs give them.
    pub(super) fn certify(&mut self, end: DeclarationId) -> Option<Established> {
        let (main, mut judged) = (self.aside.main, Default::default());
        if self.claims.0.iter().any(|it| it.live_proof().is_some()) {
            self.aside.load(end, &self.claims.0, ProverClaim::closing)?;
            judged = Some(self.aside.certify()).filter(|_| !main.drops_work())?;
        }
        let ((standings, refusals), mut all) = (judged, Established::default());
        let is_theorem = |it: &&ProverClaim| {
            !matches!(untrusting(main.declaration(it.position).1), DeclarationKind::Assert(_))
        };
        for claim in self.claims.0.iter().filter(is_theorem) {
            let position = claim.position;
            let total = claim.live_proof().and_then(|_| self.aside.total_of(position));
            // What a later directive declares in the session aside can break a proof too.
            let failure = total.and_then(|_| self.aside.failure(position));
            let report = failure.as_ref().map(|it| Messages::new(main, claim).refused(it));
            self.log.failures.extend(report.map(|it| (position, it.into())));
            let mut own =
                standings.iter().filter(|it| Some(it.position) == total && failure.is_none());
            for (rank, &family) in claim.families.iter().enumerate() {
                let (status, rests_on) = match (own.next(), total) {
                    (Some(it), _) => self.translate(it.status, &it.rests_on),
                    (None, Some(_)) => (Status::Open, vec![position]),
                    (None, None) => claim.status(family)?,
                };
                all.theorems.push(existence(claim, rank, status, rests_on));
            }
            let refusal = refusals.iter().find(|it| self.aside.is_made_for(it.position, position));
            let refused =
                |it: &Discrepancy| Discrepancy { position, family: claim.families[0], ..*it };
            all.discrepancies.extend(refusal.filter(|_| failure.is_none()).map(refused));
        }
        // A theorem that is open must have made the check fail, whatever the reason.
        if all.discrepancies.is_empty() && !self.log.has_failed() {
            let open = all.theorems.iter().find(|it| it.status >= Status::Open);
            all.discrepancies.extend(open.map(|&Existence { position, family, .. }| Discrepancy {
                position,
                family,
                refusal: Refusal::Unproved,
            }));
        }
        Some(all)
    }
}

/// The theorem of the family of `claim` that has this `rank`.
fn existence(
    claim: &ProverClaim,
    rank: usize,
    status: Status,
    rests_on: Vec<DeclarationId>,
) -> Existence {
    let proof = claim.live_proof().into_iter().flat_map(|proof| {
        let blocks = claim.blocks.iter().filter(|_| rank == 0).map(Block::declaration);
        blocks.chain(proof.declarations.iter().filter(|it| it.0 == rank).map(|it| it.1.clone()))
    });
    Existence {
        position: claim.position,
        family: claim.families[rank],
        modes: claim.twins.get(rank).map(|it| it.modes.clone()),
        contexts: claim.blocks.iter().map(|it| it.shown.clone()).collect(),
        proof: proof.map(|it| unmarked(&it)).collect(),
        status,
        rests_on,
    }
}
