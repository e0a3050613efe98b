//! Completes the proof of one `%total`, with the clauses that `elfin-prove` finds.
//!
//! It goes in rounds. Each asks what the proof lacks, has all those gaps attempted, and puts what is
//! found into the text, which the session then checks as it would any edit. So the next round sees
//! only what has passed. A helper lemma is put in as a bare statement, and completed in the same way
//! before the case that needs it is attempted again.

mod attempts;
mod draft;
mod layout;
mod places;
mod reservation;
mod work;

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind, FileId};

use crate::session::Session;
use attempts::Open;
pub use reservation::Reservation;
use work::{Work, verify_through};

/// How long the prover may work on one theorem.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    /// About the most steps for one case. With this bound, the result is the same on any machine
    /// and for any number of threads. Without it, the first proof to be found is taken.
    pub steps: Option<u64>,
    /// The work ends soon after this turns true.
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

/// What is to be proved.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The position of a `%total`.
    pub claim: DeclarationId,
    /// If it is set, only the goals of the clause at this position are filled.
    pub clause: Option<DeclarationId>,
    /// Earlier families that are not to be called, since they have been refuted.
    pub avoided: &'a [ConstId],
    /// The bound on the work.
    pub allowance: Allowance<'a>,
}

/// How an attempt at a theorem has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProofStatus {
    /// With the edits, nothing is lacking, and its `%total` passes if the lemmas that it calls do.
    Proved,
    /// It is false. This is a call with closed inputs, and `_` for outputs that do not exist.
    Refuted(String),
    /// Neither.
    Open,
}

/// Text to put in the place of some bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// The file.
    pub file: FileId,
    /// In its text as it was before any of the edits of the proof.
    pub bytes: Range<usize>,
    /// It has the line ends of the file.
    pub text: String,
}

/// What the prover has made of a theorem.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The families of the `%total`. These and the others here are numbered as after the edits.
    pub families: Vec<ConstId>,
    /// How it has ended.
    pub status: ProofStatus,
    /// Why it is open, if that is not for want of a proof.
    pub reservation: Option<Reservation>,
    /// In source order, and apart from one another. There is none if the theorem is refuted.
    pub edits: Vec<Edit>,
    /// Each declaration that the edits add or complete, with the family that it is for.
    pub declarations: Vec<(ConstId, String)>,
    /// A clause for each case that is still open, with `_` for its outputs.
    pub unfinished: Vec<(ConstId, String)>,
    /// For each open case of a parameter that its block could cover, in place of such a clause: the
    /// block's name, and the type of one more parameter at its end, in the names of its variables.
    pub assumptions: Vec<(String, String)>,
    /// Where the `%total` is after the edits.
    pub claim: DeclarationId,
}

/// Works on a `%total` whose proof lacks cases or has goals. There is no result for any other
/// declaration. The session, which must make no certificates, is left with the edits made.
pub fn prove(session: &mut Session<'_>, request: Request<'_>) -> Option<Proof> {
    let DeclarationKind::Total(_) = session.database().declaration(request.claim).1.kind else {
        return None;
    };
    verify_through(session, request.claim)?;
    let mut work = Work::new(session, request)?;
    if work.is_for_a_definition() {
        return work.conclude(ProofStatus::Open, Open::default(), Some(Reservation::Definition));
    }
    match work.complete(&[])? {
        (ProofStatus::Refuted(_), open) if work.has_lost_a_rule() => {
            work.conclude(ProofStatus::Open, open, Some(Reservation::LostRule))
        }
        (status, open) => work.conclude(status, open, None),
    }
}
