//! The driver on a platform with no threads, files or clock.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use elfin_driver::{
    Executor, Findings, Options, Platform, Session, Stage, Status, Store, source, subjects,
};
use elfin_search::Strategy;
use elfin_syntax::DeclarationId;

const NAT: &str = "
    nat : type.  z : nat.  s : nat -> nat.
    plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
    plus/z : plus z N N.
    plus/s : plus (s M) N (s P) <- plus M N P.
    %worlds () (plus _ _ _).  %total M (plus M _ _).";

const FAULTS: &str = "
    even : nat -> type.  %mode even +N.  even/z : even z.
    %worlds () (even _).  %total N (even N).
    bad : nosuch.
    %query 2 * plus (s z) z P.";

fn platform() -> Platform {
    Platform::bare(1 << 20)
}

fn check(platform: Platform, texts: &[&str]) -> Findings {
    let sources: Vec<_> = texts.iter().map(|&text| source("a.elf", text)).collect();
    let options = Options { certifies: true, timings: true, ..Options::default() };
    Session::new(&Store::default(), options, platform).check(&sources)
}

fn codes(findings: &Findings) -> Vec<&str> {
    findings.diagnostics.iter().map(|it| it.code).collect()
}

#[test]
fn a_development_is_verified_and_no_time_passes() {
    let findings = check(platform(), &[NAT, "%solve two : plus (s z) (s z) _."]);
    assert_eq!((codes(&findings), findings.constants), (vec![], 7));
    assert!(findings.phases.iter().any(|phase| phase.name == "verify"));
    assert!(findings.phases.iter().all(|phase| phase.duration == Duration::ZERO));
}

#[test]
fn the_order_of_the_tasks_changes_nothing() {
    struct Backwards;

    impl Executor for Backwards {
        fn threads(&self) -> usize {
            3
        }

        fn run(&self, count: usize, _: usize, task: &(dyn Fn(usize) + Sync)) {
            (0..count).rev().for_each(task);
        }
    }

    let forwards = check(platform(), &[NAT, FAULTS]);
    let backwards = check(Platform { executor: &Backwards, ..platform() }, &[NAT, FAULTS]);
    assert_eq!(codes(&forwards).len(), 3);
    assert_eq!(format!("{:?}", forwards.diagnostics), format!("{:?}", backwards.diagnostics));
}

#[test]
fn a_term_too_deep_for_the_stack_reaches_a_limit() {
    let deep = format!("deep = {}z{}.", "(s ".repeat(100_000), ")".repeat(100_000));
    assert_eq!(codes(&check(Platform::bare(256 << 10), &[NAT, &deep])), ["depth-limit"]);
}

#[test]
fn checking_in_stretches_finds_what_one_check_does() {
    let store = Store::default();
    let mut session = Session::new(&store, Options::default(), platform());
    session.update(&[source("nat.elf", NAT), source("faults.elf", FAULTS)]).unwrap();
    for end in DeclarationId::FIRST.until(session.database().end()).map(DeclarationId::next) {
        session.advance(Stage::Typed, end).unwrap();
        session.advance(Stage::Verified, end).unwrap();
    }
    let found: Vec<_> = session.diagnostics().iter().map(|it| it.code).collect();
    assert_eq!(found, codes(&check(platform(), &[NAT, FAULTS])));
}

const PROVED: &str = "
    bit : type.  on : bit.
    lit : bit -> type.  lit/on : lit on.
    %theorem all-lit : forall {B:bit} exists {D:lit B} true.
    %prove 3 {} (all-lit _ _).";

/// The codes of all diagnostics after an edit, with the checks done one declaration at a time.
fn after_edit(session: &mut Session<'_>, text: &str) -> Vec<&'static str> {
    session.update(&[source("a.elf", text)]).unwrap();
    let rest = session.reached(Stage::Verified).until(session.database().end());
    for end in rest.map(DeclarationId::next) {
        session.advance(Stage::Typed, end).unwrap();
        session.advance(Stage::Verified, end).unwrap();
    }
    session.diagnostics().iter().map(|it| it.code).collect()
}

#[test]
fn a_found_proof_follows_the_edits() {
    let store = Store::default();
    let mut session = Session::new(&store, Options::default(), platform());
    for (text, expected) in [
        (PROVED.to_owned(), vec![]),
        (format!("{PROVED} x : type. off : bit. y : type."), vec!["stale-proof"]),
        (format!("{PROVED} x : type. y : type."), vec![]),
        (format!("{PROVED} x : type. y : type. off : bit."), vec!["stale-proof"]),
        (PROVED.replace("on : bit.", "on : bit. off : bit."), vec!["counterexample"]),
        (PROVED.to_owned(), vec![]),
    ] {
        assert_eq!(after_edit(&mut session, &text), expected, "{text}");
        assert_eq!(codes(&check(platform(), &[&text])), expected, "{text}");
    }
}

#[test]
fn a_proof_that_is_cancelled_leaves_no_verdict_and_is_sought_again() {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    /// The number of times that the clock is read before the flag is set.
    static READINGS: AtomicIsize = AtomicIsize::new(-1);
    let clock = || {
        FLAG.fetch_or(READINGS.fetch_sub(1, Relaxed) == 0, Relaxed);
        Duration::ZERO
    };
    for readings in (0..).step_by(3) {
        let (store, cancel) = (Store::default(), Some(FLAG.clone()));
        let options = Options { cancel, ..Options::default() };
        let mut session = Session::new(&store, options, Platform { clock, ..platform() });
        session.update(&[source("a.elf", PROVED)]).unwrap();
        let end = session.database().end();
        session.advance(Stage::Typed, end).unwrap();
        READINGS.store(readings, Relaxed);
        session.advance(Stage::Verified, end).unwrap();
        READINGS.store(-1, Relaxed);
        if !FLAG.swap(false, Relaxed) {
            return assert!(readings > 20);
        }
        assert!(session.reached(Stage::Verified) < end);
        session.advance(Stage::Verified, end).unwrap();
        assert_eq!(session.diagnostics(), []);
        let claim = DeclarationId::from_index(end.index() - 1);
        let family = subjects(session.database(), claim)[0];
        assert_eq!(session.uncertified_status(claim, family), Some((Status::Verified, vec![])));
    }
}

#[test]
fn a_session_answers_a_query() {
    let (store, mut answers) = (Store::default(), Vec::new());
    let mut session = Session::new(&store, Options::default(), platform());
    session.check(&[source("nat.elf", NAT)]);
    let mut found = |answer: elfin_driver::Answer| {
        answers.push(answer.to_string());
        ControlFlow::Continue(())
    };
    session.query("plus M N (s z)", Strategy::DepthFirst, &mut found).unwrap();
    assert_eq!(answers, ["M = z\nN = s z", "M = s z\nN = z"]);
}
