//! The prover, on a platform with no threads or clock.

use std::sync::Arc;

use elfin_ide::{
    Allowance, Analysis, FileId, Options, Platform, ProofOutcome, ProofStatus, ProofTask, source,
};

const TEXT: &str = "nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.  plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.
zero : {N} plus N z N -> type.  %mode zero +N -D.
%worlds () (zero _ _).  %total N (zero N _).";

/// The tasks at the `%mode`.
fn tasks(text: &str) -> Vec<ProofTask> {
    let mut analysis = Analysis::new(Options::default(), Platform::bare(1 << 20));
    analysis.set_sources(&[source("a.elf", text)]);
    while !analysis.is_finished() {
        analysis.step_at_leisure();
    }
    elfin_ide::proof_tasks(analysis.file(FileId(0)), text.find("%mode").unwrap())
}

fn run(options: Options, is_stopped: bool) -> Option<ProofOutcome> {
    let allowance = Allowance { steps: Some(100_000), stop: &|| is_stopped };
    tasks(TEXT)[0].run(options, Platform::bare(1 << 20), allowance)
}

#[test]
fn the_edits_of_a_proof_leave_nothing_to_prove() {
    let (outcome, mut text) = (run(Options::default(), false).unwrap(), TEXT.to_owned());
    assert_eq!(outcome.status, ProofStatus::Proved);
    outcome.edits.iter().rev().for_each(|(place, new)| text.replace_range(place.range(), new));
    assert!(tasks(&text).is_empty(), "{text}");
}

#[test]
fn a_task_that_is_stopped_stays_open_and_one_that_is_cancelled_has_no_result() {
    let stopped = run(Options::default(), true).unwrap();
    assert!(stopped.status == ProofStatus::Open && !stopped.unfinished.is_empty());
    let cancelled = Options { cancel: Some(Arc::new(true.into())), ..Options::default() };
    assert!(run(cancelled, false).is_none());
}

#[test]
fn a_later_use_is_no_obstacle() {
    let allowance = Allowance { steps: Some(100_000), stop: &|| false };
    let task = &tasks(&format!("{TEXT} %use equality/strings."))[0];
    let outcome = task.run(Options::default(), Platform::bare(1 << 20), allowance);
    assert_eq!(outcome.unwrap().status, ProofStatus::Proved);
}

#[test]
fn a_theorem_needs_a_total_to_be_proved() {
    assert!(tasks(&TEXT.replace("%total N (zero N _).", "%covers zero +N -D.")).is_empty());
}
