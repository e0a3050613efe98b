//! The meta-level checks.

mod blocks;
mod brute_force;
mod claims;
mod coverage;
mod goals;
mod inhabitants;
mod messages;
mod programs;
mod scale;
mod unique_worlds;

use crate::certificates::rejected::{refuses_what_was_rejected, though_true};
use crate::support::{Run, run_on};

/// What most of the cases build on.
const PRELUDE: &str = "\
void : type.
bit : type.  %name bit B.  lo : bit.  hi : bit.
nat : type.  %name nat N.  z : nat.  s : nat -> nat.
eq : nat -> nat -> type.  refl : eq N N.
plus : nat -> nat -> nat -> type.  %name plus D.  %mode plus +M +N -P.
plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.
tm : type.  %name tm E x.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.
";

/// Checks `text` after the prelude. A `%total` or `%covers` that is rejected must get no certificate either, with
/// the ordinary checks switched off, unless it is marked by [`though_true`].
#[track_caller]
fn check(flags: &str, text: &str) -> Run {
    let text = format!("{PRELUDE}{text}");
    let run = run_on(&format!("check {flags}"), &text);
    if run.code != 0 {
        refuses_what_was_rejected(&text, flags.contains("--unsafe"));
    }
    run
}

#[track_caller]
fn accepts(text: &str) {
    check("", text).exits(0);
}

#[track_caller]
fn rejects(code: &str, text: &str) {
    let run = check("--format json", text).exits(1);
    assert_eq!(run.codes(), [code], "{}", run.stdout);
}

/// Demands one diagnostic, and the exit code that goes with it.
#[track_caller]
fn gives(exit: i32, code: &str, text: &str) -> serde_json::Value {
    let run = check("--format json", text).exits(exit);
    assert_eq!(run.codes(), [code], "{}", run.stdout);
    run.records("diagnostic").remove(0)
}

/// Demands that there is no diagnostic, not even a warning.
#[track_caller]
fn is_silent(text: &str) {
    let run = check("--format json", text).exits(0);
    assert!(run.codes().is_empty(), "{}", run.stdout);
}

/// The clauses that a `missing-case` error, as JSON, says to add.
fn suggested_clauses(diagnostic: &serde_json::Value) -> Vec<String> {
    let notes = diagnostic["notes"].as_array().unwrap().iter().map(|note| note.as_str().unwrap());
    let lines = notes.flat_map(str::lines).map(str::trim);
    lines.filter(|line| line.starts_with("- : ")).map(str::to_owned).collect()
}
