//! Has the prover complete the `%total` of one directive, and has what it finds checked.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic};
use elfin_totality::Status;

use super::Run;
use super::messages::Messages;
use crate::database::untrusting;
use crate::prover_claims::{FoundProof, MARK, Outcome, ProverClaim};
use crate::proving::{Allowance, Proof, ProofStatus, Request, prove};

/// How often a search starts again, with more assumptions in its blocks.
const RESTARTS: usize = 4;

impl Run<'_, '_> {
    /// Looks for a proof of the last claim, and sets its outcome.
    pub(super) fn seek(&mut self, messages: &Messages) -> Option<Result<(), Diagnostic>> {
        let mut claim = self.state()?;
        let own = self.claims.0.last_mut()?;
        let modes = self.aside.session.verified_tables(claim.next()).accepted_modes(claim);
        if modes.is_some_and(|modes| !modes.iter().eq(own.twins.iter().map(|it| &it.modes))) {
            own.outcome = Outcome::Dropped(Status::Open);
            let reason = "a short `%mode` would give its implicit arguments other modes";
            return Some(Err(messages.unsupported(reason)));
        }
        let mut proof = self.search(claim)?;
        for _ in 0..RESTARTS {
            if !proof.as_ref().is_some_and(|it| self.assume(&it.assumptions)) {
                break;
            }
            claim = self.state()?;
            proof = self.search(claim)?;
        }
        let own = self.claims.0.last_mut()?;
        match proof {
            Some(Proof { status: ProofStatus::Refuted(call), .. }) => {
                own.outcome = Outcome::Dropped(Status::Failed);
                Some(Err(messages.counterexample(&call)))
            }
            Some(it) if it.status != ProofStatus::Proved => {
                Some(Err(messages.open(&it.unfinished)))
            }
            _ => self.adopt(proof.map(declarations).unwrap_or_default(), messages),
        }
    }

    /// Loads the last claim after its lemmas, with no clause, and gives the position of its `%total`.
    fn state(&mut self) -> Option<DeclarationId> {
        let (main, own) = (self.aside.main, self.claims.0.last()?);
        let is_lemma = |it: &ProverClaim| {
            let kind = untrusting(main.declaration(it.position).1);
            // A theorem that has been assumed is no lemma for its own proof.
            let is_own = it.families.iter().any(|it| own.families.contains(it));
            !matches!(kind, DeclarationKind::Establish(_)) && (it.live_proof().is_some() || !is_own)
        };
        self.aside.load(own.position, &self.claims.0, |it| match it.position == own.position {
            true => Some(format!("{}\n{}\n", it.worlds, it.total)),
            false => it.closing().filter(|_| is_lemma(it)),
        })?;
        Some(self.aside.last_claim().0)
    }

    /// What the prover makes of the `%total` at `claim`, if that lacks anything.
    fn search(&mut self, claim: DeclarationId) -> Option<Option<Proof>> {
        let main = self.aside.main;
        let steps = Some(main.options.limits.proof_steps);
        let allowance = Allowance { steps, stop: &|| main.drops_work() };
        let request = Request { claim, clause: None, avoided: &[], allowance };
        Some(prove(self.aside.session, request)).filter(|_| !main.drops_work())
    }

    /// Adds `assumptions` to the blocks of the last claim, and says whether any is new.
    fn assume(&mut self, assumptions: &[(String, String)]) -> bool {
        let mut is_new = false;
        for block in self.claims.0.last_mut().into_iter().flat_map(|it| &mut it.blocks) {
            for (name, text) in assumptions {
                if *name == block.name && !block.assumptions.contains(text) {
                    block.assumptions.push(text.clone());
                    is_new = true;
                }
            }
        }
        is_new
    }

    /// Takes `declarations` as the proof of the last claim, if they pass the checks as that.
    fn adopt(
        &mut self,
        declarations: Vec<(usize, String)>,
        messages: &Messages,
    ) -> Option<Result<(), Diagnostic>> {
        let own = self.claims.0.last_mut()?;
        let position = own.position;
        own.outcome =
            Outcome::Proved(FoundProof { declarations, statuses: Vec::new(), stale_at: None });
        self.aside.load(position, &self.claims.0, ProverClaim::closing)?;
        let (claim, twins) = self.aside.last_claim();
        let status = |&twin: &ConstId| {
            let (status, causes) = self.aside.session.uncertified_status(claim, twin)?;
            Some(self.translate(status, &causes))
        };
        let statuses = twins.iter().filter_map(status).collect();
        let refusal = match self.aside.failure(position) {
            Some(failure) => Some(messages.refused(&failure)),
            None => (!self.aside.keeps_apart(self.claims.0.last()?)).then(|| messages.open(&[])),
        };
        match (&mut self.claims.0.last_mut()?.outcome, refusal) {
            (Outcome::Proved(proof), None) => {
                proof.statuses = statuses;
                Some(Ok(()))
            }
            (outcome, refusal) => {
                *outcome = Outcome::Open;
                refusal.map(Err)
            }
        }
    }
}

/// The declarations of a proof. A clause called `-` gets a name that hides none of the user's.
fn declarations(proof: Proof) -> Vec<(usize, String)> {
    let declaration = |(family, text): (ConstId, String)| {
        let rank = proof.families.iter().position(|&it| it == family).unwrap_or(0);
        (rank, text.strip_prefix("- ").map(|it| format!("-{MARK}{MARK} {it}")).unwrap_or(text))
    };
    proof.declarations.into_iter().map(declaration).collect()
}
