//! What a session keeps of each `%prove`, `%establish` and `%assert`.
//!
//! Such a directive says that outputs exist, and nothing of the clauses of its family, which may
//! have some, be frozen or occur in other types. So its proof is written for a *twin*: a new family
//! with the same kind and modes, which nothing in the development can name.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Mode};
use elfin_totality::Status;

/// It stands twice in each name that is made for a proof, around what makes the name unique.
/// Unicode sets this character aside for a program's own use.
pub(crate) const MARK: char = '\u{FDD0}';

/// `text` with the user's name in the place of each twin's.
pub(crate) fn unmarked(text: &str) -> String {
    text.split(MARK).step_by(2).collect()
}

/// The directives of the prover before some position.
#[derive(Default)]
pub(crate) struct ProverClaims(pub Vec<ProverClaim>);

/// One directive, and what has come of it.
pub(crate) struct ProverClaim {
    pub position: DeclarationId,
    pub families: Vec<ConstId>,
    /// One for each family, or none if the directive was refused.
    pub twins: Vec<Twin>,
    /// The `%worlds` of the twins.
    pub worlds: String,
    /// Their `%total`.
    pub total: String,
    pub blocks: Vec<Block>,
    pub outcome: Outcome,
}

/// The family that a proof is written for.
pub(crate) struct Twin {
    pub name: String,
    /// The position of the family that it stands for. Just before that, its text means the same.
    pub place: DeclarationId,
    /// Its kind and its modes.
    pub declarations: String,
    /// With those of the implicit arguments.
    pub modes: Vec<Mode>,
}

/// One alternative of a `forallG`.
pub(crate) struct Block {
    pub name: String,
    /// `some {…} block {…}`
    pub binders: String,
    /// `(some {…} pi {…})`, on one line.
    pub shown: String,
    /// Those that its text names, in order.
    pub constants: Vec<ConstId>,
    /// How many parameters it states.
    pub parameters: usize,
    /// The types of more parameters. No clause can name a parameter, so the case of a twin for one
    /// is assumed here. That leaves the statement alone, since a twin occurs in no input or output.
    pub assumptions: Vec<String>,
}

impl Block {
    /// Whether the two state the same, apart from their assumptions.
    pub fn is_same_context(&self, other: &Self) -> bool {
        self.shown == other.shown && self.constants == other.constants
    }

    pub fn declaration(&self) -> String {
        let assumptions: String =
            self.assumptions.iter().map(|it| format!(" {{_:{it}}}")).collect();
        format!("%block {} : {}{assumptions}.", self.name, self.binders)
    }
}

/// How a directive has ended.
pub(crate) enum Outcome {
    Proved(FoundProof),
    /// It is taken on trust.
    Assumed,
    /// No proof was found. Later proofs may use it, and are then open too.
    Open,
    /// It is refuted or was refused, and is no lemma.
    Dropped(Status),
}

/// The declarations that the prover has found.
pub(crate) struct FoundProof {
    /// Its clauses and helper lemmas, each with the rank of the family that it is for.
    pub declarations: Vec<(usize, String)>,
    /// For each family, its status without a certificate and what that rests on.
    pub statuses: Vec<(Status, Vec<DeclarationId>)>,
    /// The later declaration after which it no longer passes.
    pub stale_at: Option<DeclarationId>,
}

impl ProverClaims {
    /// Forgets all that comes from `position` or later.
    pub fn truncate(&mut self, position: DeclarationId) {
        self.0.retain(|it| it.position < position);
        for claim in &mut self.0 {
            if let Outcome::Proved(proof) = &mut claim.outcome {
                proof.stale_at = proof.stale_at.filter(|&it| it < position);
            }
        }
    }

    /// The directive at `position`.
    pub fn at(&self, position: DeclarationId) -> Option<&ProverClaim> {
        Some(&self.0[self.0.binary_search_by_key(&position, |it| it.position).ok()?])
    }
}

impl ProverClaim {
    /// Its proof, if it has one that still passes.
    pub fn live_proof(&self) -> Option<&FoundProof> {
        match &self.outcome {
            Outcome::Proved(proof) if proof.stale_at.is_none() => Some(proof),
            _ => None,
        }
    }

    /// The status of `family` without a certificate, and the positions that it rests on.
    pub fn status(&self, family: ConstId) -> Option<(Status, Vec<DeclarationId>)> {
        let rank = self.families.iter().position(|&it| it == family)?;
        Some(match &self.outcome {
            &Outcome::Proved(FoundProof { stale_at: Some(at), .. }) => (Status::Open, vec![at]),
            Outcome::Proved(proof) => proof.statuses.get(rank)?.clone(),
            Outcome::Assumed => (Status::Assumed, vec![self.position]),
            Outcome::Dropped(Status::Failed) => (Status::Failed, Vec::new()),
            Outcome::Open | Outcome::Dropped(_) => (Status::Open, vec![self.position]),
        })
    }

    /// Its blocks and its clauses. They stand in its place, where their names have their meaning.
    pub fn clauses(&self) -> String {
        let blocks: String = self.blocks.iter().map(|it| it.declaration() + "\n").collect();
        blocks + &self.proof_text(|it| !freezes(it))
    }

    /// The directives that verify or assume it, unless it is no lemma. They freeze families, which
    /// `%prove` does not, so they stand after the whole development.
    pub fn closing(&self) -> Option<String> {
        let Self { worlds, total, .. } = self;
        match self.outcome {
            Outcome::Assumed | Outcome::Open => Some(format!("{worlds}\n%trustme {total}\n")),
            _ => self
                .live_proof()
                .map(|_| format!("{}{worlds}\n{total}\n", self.proof_text(freezes))),
        }
    }

    fn proof_text(&self, is_wanted: impl Fn(&str) -> bool) -> String {
        let Outcome::Proved(proof) = &self.outcome else { return String::new() };
        let wanted = proof.declarations.iter().filter(|it| is_wanted(&it.1));
        wanted.flat_map(|it| [&it.1, "\n"]).collect()
    }
}

fn freezes(declaration: &str) -> bool {
    declaration.starts_with('%')
        && !["%mode", "%block"].iter().any(|it| declaration.starts_with(it))
}
