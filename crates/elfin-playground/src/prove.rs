//! "Prove this case" and "Prove this theorem".

use std::time::Duration;

use elfin_ide::{Allowance, Location, ProofStatus};
use serde_json::{Value, json};

use crate::cursor::Cursor;
use crate::project::{Project, platform};

/// How long the search may take. The page ends a worker much later, so a partial proof is not lost.
const TIME: Duration = Duration::from_secs(10);

/// Does the task of this title, if the selection has one.
pub fn prove(
    Cursor { file, bytes, places, .. }: Cursor<'_>,
    title: &str,
    project: &Project,
    clock: fn() -> Duration,
) -> Option<Value> {
    let task =
        elfin_ide::proof_tasks(file, bytes.start).into_iter().find(|it| it.title == title)?;
    let deadline = clock() + TIME;
    let allowance = Allowance { steps: None, stop: &|| clock() >= deadline };
    let outcome = task.run(project.options(), platform(), allowance)?;
    let status = match outcome.status {
        ProofStatus::Proved => "proved",
        ProofStatus::Refuted(_) => "refuted",
        ProofStatus::Open => "open",
    };
    let edit = |(at, text): &(Location, String)| places.location(at, json!({"text": text}));
    let edits: Value = outcome.edits.iter().map(edit).collect();
    Some(json!({"status": status, "message": outcome.message, "edits": edits}))
}
