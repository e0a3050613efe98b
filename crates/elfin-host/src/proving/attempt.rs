//! What came of the work on one `%total`, as users see it.

use elfin_driver::{Location, Proof, ProofStatus, Reservation};
use elfin_kernel::ConstId;

use crate::Diagnostic;

/// The work on one `%total`.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// The directive.
    pub claim: Location,
    /// The families that it is about, which are proved together or not at all.
    pub families: Vec<ProvedFamily>,
    /// It is [`ProofStatus::Proved`] only if the check of the completed text agrees.
    pub status: ProofStatus,
    /// Why it is open, if that is not for want of a proof.
    pub reservation: Option<Reservation>,
    /// The new text, in source order.
    pub changes: Vec<Change>,
    /// For each open case of a block's parameter: the block, and what it must assume at its end.
    pub assumptions: Vec<(String, String)>,
    /// An error that the new text would bring. If there is one, the text is not used.
    pub harm: Option<Diagnostic>,
    /// The failures elsewhere that a proof rests on.
    pub rests_on: Vec<Location>,
    /// Whether the search took all its time.
    pub ran_out_of_time: bool,
}

/// What was found for one family.
#[derive(Clone, Debug)]
pub struct ProvedFamily {
    /// Its name.
    pub name: String,
    /// Each declaration that was added or completed for it, those of helper lemmas too.
    pub clauses: Vec<String>,
    /// A clause for each case that stays open.
    pub unfinished: Vec<String>,
}

/// Some declarations that are new, or a clause whose goals are filled.
#[derive(Clone, Debug)]
pub struct Change {
    /// Where the text is, or else where it would go.
    pub place: Location,
    /// Whether it takes the place of a clause.
    pub is_replacement: bool,
    /// The whole declarations, with `\n` between lines and without the indentation of the first.
    pub text: String,
}

impl Attempt {
    /// An attempt at the families with these `names` that has found nothing.
    pub(super) fn open(claim: Location, names: Vec<String>, ran_out_of_time: bool) -> Self {
        let family = |name| ProvedFamily { name, clauses: Vec::new(), unfinished: Vec::new() };
        let (families, status) = (names.into_iter().map(family).collect(), ProofStatus::Open);
        let (reservation, changes, assumptions, harm, rests_on) = Default::default();
        Self {
            claim,
            families,
            status,
            reservation,
            changes,
            assumptions,
            harm,
            rests_on,
            ran_out_of_time,
        }
    }

    /// Takes over all that `proof` says, but for its edits.
    pub(super) fn record(&mut self, proof: Proof) {
        for (family, id) in self.families.iter_mut().zip(proof.families) {
            let own = |all: &[(ConstId, String)]| {
                all.iter().filter(|it| it.0 == id).map(|it| it.1.clone()).collect()
            };
            (family.clauses, family.unfinished) =
                (own(&proof.declarations), own(&proof.unfinished));
        }
        self.assumptions = proof.assumptions;
        (self.status, self.reservation) = (proof.status, proof.reservation);
    }

    /// Takes its changes back, since they bring an `error`.
    pub(super) fn withdraw(&mut self, error: Diagnostic) {
        (self.status, self.harm) = (ProofStatus::Open, Some(error));
        self.families.iter_mut().for_each(|it| it.clauses.clear());
    }

    pub(super) fn relocate(&mut self, moved: &dyn Fn(&Location) -> Location) {
        let changes = self.changes.iter_mut().map(|it| &mut it.place);
        changes.chain([&mut self.claim]).chain(&mut self.rests_on).for_each(|it| *it = moved(it));
        self.harm.iter_mut().for_each(|it| it.relocate(moved));
    }
}
