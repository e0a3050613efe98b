//! The prover, for an editor: what it can be asked at a cursor, and what comes of that.
//!
//! A [`ProofTask`] holds its own share of the texts and is done in a session of its own. So it can
//! go to another thread, and the analysis that it came from is free for the next edit.

use elfin_driver::{
    Allowance, Edit, Lack, Location, Options, Platform, ProofStatus, Request, Session, Source,
    Stage, Store, lacks, subjects,
};

use crate::actions::family_at;
use crate::file::File;

/// The most unfinished clauses that a message lists.
const LISTED: usize = 3;

/// Something that the prover can be asked to do.
#[derive(Clone, Debug)]
pub struct ProofTask {
    /// What it does, for a menu.
    pub title: &'static str,
    /// The name of the family that the cursor was on.
    pub theorem: String,
    /// The files, through the one that has the `%total`.
    sources: Vec<Source>,
    /// With no clause, the task is the whole theorem.
    lack: Lack,
}

/// What came of a [`ProofTask`].
#[derive(Clone, Debug)]
pub struct ProofOutcome {
    /// Whether the case or the theorem is proved, is refuted, or stays open.
    pub status: ProofStatus,
    /// Each text with what it replaces in the task's sources, in order and apart from one another.
    /// A theorem that stays open may have some too, for the cases that were finished.
    pub edits: Vec<(Location, String)>,
    /// A clause for each case that stays open, with `_` for its outputs.
    pub unfinished: Vec<String>,
    /// For each open case of a block's parameter: the block, and what it must assume at its end.
    pub assumptions: Vec<(String, String)>,
    /// All that, in a sentence or two for the author.
    pub message: String,
}

/// "Prove this case" on a clause that has goals, and then "Prove this theorem" on the declaration,
/// a clause or a directive of a theorem that lacks something. Requires the file to be verified.
pub fn proof_tasks(file: File<'_>, cursor: usize) -> Vec<ProofTask> {
    let database = file.database;
    let Some(position) = file.position_at(cursor) else { return Vec::new() };
    let Some(family) = family_at(file, position, cursor) else { return Vec::new() };
    let mut lacks = lacks(file.session);
    lacks.retain(|it| subjects(database, it.claim).contains(&family));
    let task = |title, lack: Lack| ProofTask {
        title,
        theorem: database.scope(lack.claim).name(family).to_owned(),
        sources: database.sources()[..=database.declaration(lack.claim).0.file.0 as usize].to_vec(),
        lack,
    };
    let case = lacks.iter().find(|it| it.clause == Some(position));
    let theorem = lacks.first().map(|&it| task("Prove this theorem", Lack { clause: None, ..it }));
    case.map(|&it| task("Prove this case", it)).into_iter().chain(theorem).collect()
}

impl ProofTask {
    /// The texts that it is about. Its edits fit only as long as these do not change.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Checks the texts as far as the theorem, and then searches within `allowance`, whose `stop` is
    /// not asked before the search. Setting [`Options::cancel`] ends either part, with no result.
    pub fn run(
        &self,
        options: Options,
        platform: Platform,
        allowance: Allowance<'_>,
    ) -> Option<ProofOutcome> {
        let (store, Lack { claim, clause }) = (Store::default(), self.lack);
        let mut session = Session::restarting(&store, options.clone(), platform);
        session.update(&self.sources).ok()?;
        session.advance(Stage::Typed, claim).ok()?;
        let stop = &|| options.is_cancelled() || (allowance.stop)();
        let request =
            Request { claim, clause, avoided: &[], allowance: Allowance { stop, ..allowance } };
        let proof =
            (!options.is_cancelled()).then(|| elfin_driver::prove(&mut session, request))?;
        let mut outcome = ProofOutcome {
            status: ProofStatus::Open,
            edits: Vec::new(),
            unfinished: Vec::new(),
            assumptions: Vec::new(),
            message: String::new(),
        };
        let reservation = proof.as_ref().and_then(|it| it.reservation);
        if let Some(proof) = proof {
            let locate = |it: Edit| (self.sources[it.file.0 as usize].locate(it.bytes), it.text);
            outcome.status = proof.status;
            outcome.edits.extend(proof.edits.into_iter().map(locate));
            outcome.unfinished.extend(proof.unfinished.into_iter().map(|it| it.1));
            outcome.assumptions = proof.assumptions;
        }
        outcome.message = match reservation {
            Some(it) => format!("`{}` stays open. {}", self.theorem, it.sentence()),
            None => self.message(&outcome),
        };
        (!options.is_cancelled()).then_some(outcome)
    }

    fn message(&self, outcome: &ProofOutcome) -> String {
        let (name, unfinished) = (&self.theorem, &outcome.unfinished);
        let subject = match self.lack.clause {
            Some(_) => format!("this case of `{name}`"),
            None => format!("`{name}`"),
        };
        let mut message = match &outcome.status {
            ProofStatus::Proved => format!("Proved {subject}."),
            ProofStatus::Refuted(call) => {
                format!("`{name}` is false: no outputs make `{call}` hold.")
            }
            _ if outcome.edits.is_empty() => {
                format!("Found no proof of {subject}, and no counterexample.")
            }
            _ => format!("Proved only a part of {subject}."),
        };
        for (block, text) in &outcome.assumptions {
            message += &format!(" The block `{block}` needs `{{_:{text}}}` at its end.");
        }
        let quoted = |it: &String| format!("`{}`", Vec::from_iter(it.split_whitespace()).join(" "));
        let listed = Vec::from_iter(unfinished.iter().take(LISTED).map(quoted)).join(", ");
        match unfinished.len() {
            0 => message,
            1..=LISTED => format!("{message} Still open: {listed}"),
            all => format!("{message} Still open: {listed} and {} more", all - LISTED),
        }
    }
}
