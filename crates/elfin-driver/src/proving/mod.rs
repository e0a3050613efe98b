//! Completes the proof of one `%total`, with the clauses that `elfin-prove` finds.
//!
//! It goes in rounds. Each asks what the proof lacks, has all those gaps attempted, and puts what is
//! found into the text, which the session then checks as it would any edit. So the next round sees
//! only what has passed. A helper lemma is put in as a bare statement, and completed in the same way
//! before the case that needs it is attempted again.

mod attempts;
mod draft;
mod layout;

use std::ops::Range;

use elfin_elab::{Source as Text, is_meta_level};
use elfin_kernel::ConstId;
use elfin_prove::{Advice, Clause, Helper, Plan, Theorem};
use elfin_syntax::{DeclarationId, DeclarationKind, FileId};
use elfin_totality::{Limits, Statement, Status};

use crate::claims::subjects;
use crate::options::Stage;
use crate::session::Session;
use crate::source::{Source, source};
use attempts::Found;
use draft::Draft;
use layout::Layout;

/// How many rounds one family may take, and how deep helper lemmas may nest.
const ROUNDS: usize = 24;
const NESTING: usize = 4;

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
    /// The families of the `%total`.
    pub families: Vec<ConstId>,
    /// How it has ended.
    pub status: ProofStatus,
    /// In source order, and apart from one another. There is none if the theorem is refuted.
    pub edits: Vec<Edit>,
    /// Each declaration that the edits add or complete, with the family that it is for.
    pub declarations: Vec<(ConstId, String)>,
    /// A clause for each case that is still open, with `_` for its outputs.
    pub unfinished: Vec<(ConstId, String)>,
    /// Where the `%total` is after the edits.
    pub claim: DeclarationId,
}

/// Works on a `%total` whose proof lacks cases or has goals. There is no result for any other
/// declaration. The session, which must make no certificates, is left with the edits made.
pub fn prove(session: &mut Session<'_>, request: Request<'_>) -> Option<Proof> {
    verify_through(session, request.claim)?;
    let database = session.database();
    let DeclarationKind::Total(_) = database.declaration(request.claim).1.kind else { return None };
    let families = subjects(database, request.claim);
    let place = place_of_clauses(session, request.claim, &families)?;
    let layout = Layout::new(session.database(), &families, place);
    let (original, draft) = (session.database().sources().to_vec(), Draft::default());
    let mut work = Work { session, request, original, layout, draft, hints: Vec::new() };
    let (status, unfinished) = work.complete(&[])?;
    if matches!(status, ProofStatus::Refuted(_)) {
        work.draft = Draft::default();
    }
    work.draft.drop_unused_helpers();
    work.update()?;
    let claim = work.claim(&[]).0;
    let has_failed = |&it: &ConstId| {
        work.session.uncertified_status(claim, it).is_none_or(|it| it.0 == Status::Failed)
    };
    let status = match status {
        ProofStatus::Proved if families.iter().any(has_failed) => ProofStatus::Open,
        status => status,
    };
    let unfinished = unfinished.iter().map(|it| (it.family, work.layout.clause("-", it))).collect();
    let (edits, declarations) = (work.edits(), work.draft.declarations(&work.layout));
    let declarations = declarations.into_iter().map(|it| (it.family, it.text)).collect();
    Some(Proof { families, status, edits, declarations, unfinished, claim })
}

/// Verifies the declarations up to `claim`, and the directives that follow it at once.
fn verify_through(session: &mut Session<'_>, claim: DeclarationId) -> Option<()> {
    let database = session.database();
    let is_other = |&it: &DeclarationId| !is_meta_level(database.declaration(it).1);
    let end = claim.next().until(database.end()).find(is_other).unwrap_or(database.end());
    for stage in [Stage::Typed, Stage::Verified] {
        if session.reached(stage) < end {
            session.advance(stage, end).ok()?;
        }
    }
    (session.reached(Stage::Verified) >= end).then_some(())
}

/// The first directive that freezes one of `families`, before which new clauses must stand.
fn place_of_clauses(
    session: &Session<'_>,
    claim: DeclarationId,
    families: &[ConstId],
) -> Option<DeclarationId> {
    use Statement::{Freeze, Reduces, Terminates, Total, Worlds};
    let tables = session.verified_tables(claim.next());
    let claims = families.iter().flat_map(|&it| tables.claims(it));
    let freezing = claims.filter(|(_, it)| {
        matches!(it.statement, Worlds(_) | Terminates(_) | Reduces(_) | Total(_) | Freeze)
    });
    freezing.map(|it| it.0).min()
}

/// The work on one theorem.
struct Work<'w, 's> {
    session: &'w mut Session<'s>,
    request: Request<'w>,
    /// The files before any edit.
    original: Vec<Source>,
    layout: Layout,
    draft: Draft,
    /// The lemmas that the proofs found so far call.
    hints: Vec<ConstId>,
}

impl Work<'_, '_> {
    /// Completes the theorem, or the helper that `path` leads to in the draft. It gives the clauses
    /// of the cases that stay open too. There is no result if the theorem lacks nothing.
    fn complete(&mut self, path: &[usize]) -> Option<(ProofStatus, Vec<Clause>)> {
        let mut allows_helpers = path.len() < NESTING;
        let mut unfinished = Vec::new();
        for round in 0..ROUNDS {
            let found = self.attempt(path, allows_helpers)?;
            let Found { plan, counterexample, open, gaps } = found;
            if gaps == 0 {
                return (round > 0 || !path.is_empty())
                    .then_some((ProofStatus::Proved, Vec::new()));
            }
            if let Some(call) = counterexample {
                return Some((ProofStatus::Refuted(call), Vec::new()));
            }
            let Plan { clauses, helpers, lemmas, .. } = plan;
            let known = &mut self.draft.at(path).clauses;
            let new: Vec<_> = clauses.into_iter().filter(|it| !known.contains(it)).collect();
            let is_stuck = new.is_empty() && helpers.is_empty();
            unfinished = open;
            if is_stuck {
                break;
            }
            known.extend(new);
            self.hints.extend(lemmas);
            self.update()?;
            for helper in helpers {
                allows_helpers &= self.add_helper(path, helper)?;
            }
        }
        Some((ProofStatus::Open, unfinished))
    }

    /// States and proves a helper lemma. False if it is not new, or has no proof after all.
    fn add_helper(&mut self, path: &[usize], helper: Helper) -> Option<bool> {
        if self.draft.at(path).helpers.iter().any(|it| it.statement.kind == helper.kind) {
            return Some(false);
        }
        let (database, draft) = (self.session.database(), &mut self.draft);
        let name = layout::helper_name(database, &helper);
        let inner = [path, &[draft.at(path).add_helper(name, helper)]].concat();
        self.update()?;
        let is_proved = matches!(self.complete(&inner), Some((ProofStatus::Proved, _)));
        if !is_proved {
            self.draft.at(path).helpers.pop();
            self.update()?;
        }
        Some(is_proved)
    }

    /// One round of attempts at all the gaps of a theorem or a helper.
    fn attempt(&self, path: &[usize], allows_helpers: bool) -> Option<Found> {
        let ((claim, place), database) = (self.claim(path), self.session.database());
        let tables = self.session.verified_tables(self.session.reached(Stage::Verified));
        let (group, mut likely) = (subjects(database, claim), self.hints.clone());
        let added = self.layout.place.until(place).map(|it| database.first_constant(it));
        likely.extend(added);
        let text = Text { scope: database.scope(place), declarations: database };
        let limits = Limits { budget: database.budget(), splits: database.options().limits.splits };
        let advice = Advice { likely: &likely, avoided: self.request.avoided };
        let theorem = Theorem::new((text, &tables), (claim, &group), place, advice, limits)?;
        Some(attempts::run(database.platform(), &theorem, self.request.allowance, allows_helpers))
    }

    /// The position of the `%total` that `path` leads to, and the one that its new clauses go before.
    fn claim(&self, path: &[usize]) -> (DeclarationId, DeclarationId) {
        let declarations = self.draft.declarations(&self.layout);
        match declarations.iter().position(|it| it.claims.as_deref() == Some(path)) {
            Some(number) => (self.layout.place.plus(number), self.layout.place.plus(number - 1)),
            None => {
                let count = declarations.len();
                (self.request.claim.plus(count), self.layout.place.plus(count))
            }
        }
    }

    fn edits(&self) -> Vec<Edit> {
        Vec::from_iter(self.layout.insertion(&self.draft))
    }

    /// Has the session check the text with the draft in it.
    fn update(&mut self) -> Option<()> {
        let mut sources = self.original.clone();
        for edit in self.edits().into_iter().rev() {
            let old = &mut sources[edit.file.0 as usize];
            let mut text = old.text().to_owned();
            text.replace_range(edit.bytes, &edit.text);
            *old = source(old.path(), text);
        }
        self.session.update(&sources).ok()?;
        let claim = self.claim(&[]).0;
        verify_through(self.session, claim)
    }
}
