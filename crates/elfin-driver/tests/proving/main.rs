//! The prover, bounded by steps. Each proof that it claims is checked again, with certificates.

mod counterexamples;
mod goals;
mod layout;
mod moves;
mod signatures;

use std::thread;

use elfin_driver::{
    Allowance, Executor, Options, Platform, Proof, ProofStatus, Request, Session, Status, Store,
    prove, source,
};
use elfin_syntax::{DeclarationId, DeclarationKind};

const STACK_BYTES: usize = 64 << 20;

const STEPS: u64 = 320_000;

const NUMBERS: &str = "nat : type.  %name nat N.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
le : nat -> nat -> type.
le/z : le z N.
le/s : le (s M) (s N) <- le M N.
eq : nat -> nat -> type.
refl : eq N N.
";

/// A text after the prover has worked on each of its theorems.
struct Completed {
    text: String,
    proofs: Vec<Proof>,
}

impl Completed {
    fn statuses(&self) -> Vec<ProofStatus> {
        self.proofs.iter().map(|it| it.status.clone()).collect()
    }

    /// The declarations that were added or completed, each on one line.
    fn added(&self) -> Vec<String> {
        let all = self.proofs.iter().flat_map(|it| &it.declarations);
        all.map(|it| it.1.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// Runs the tasks of a phase on four threads, the last task first.
struct Threads;

impl Executor for Threads {
    fn threads(&self) -> usize {
        4
    }

    fn run(&self, count: usize, _batch: usize, task: &(dyn Fn(usize) + Sync)) {
        thread::scope(|scope| {
            for first in 0..count.min(4) {
                let work = move || (first..count).step_by(4).rev().for_each(task);
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).unwrap();
            }
        });
    }
}

fn complete_on(platform: Platform, steps: u64, text: &str) -> Completed {
    on_large_stack(|| {
        let store = Store::default();
        let mut session = Session::new(&store, Options::default(), platform);
        session.update(&[source("example.elf", text)]).unwrap();
        let (mut claim, mut proofs, mut edited) =
            (DeclarationId::FIRST, Vec::new(), text.to_owned());
        while claim < session.database().end() {
            let allowance = Allowance { steps: Some(steps), stop: &|| false };
            let is_total =
                matches!(session.database().declaration(claim).1.kind, DeclarationKind::Total(_));
            let request = Request { claim, clause: None, avoided: &[], allowance };
            if is_total && let Some(proof) = prove(&mut session, request) {
                proof
                    .edits
                    .iter()
                    .rev()
                    .for_each(|it| edited.replace_range(it.bytes.clone(), &it.text));
                claim = proof.claim;
                proofs.push(proof);
            }
            claim = claim.next();
        }
        assert_eq!(edited, session.database().sources()[0].text());
        Completed { text: edited, proofs }
    })
}

/// With few steps, since it is for theorems that stay open or are false.
fn complete(text: &str) -> Completed {
    complete_on(Platform::bare(STACK_BYTES / 2), STEPS / 16, text)
}

/// Has the prover complete `text`, which must then pass with every theorem certified.
#[track_caller]
fn proved(text: &str) -> Completed {
    let completed = complete_on(Platform::bare(STACK_BYTES / 2), STEPS, text);
    assert!(!completed.proofs.is_empty(), "nothing was lacking");
    assert!(completed.statuses().iter().all(|it| *it == ProofStatus::Proved), "{}", completed.text);
    assert_certified(&completed.text);
    completed
}

#[track_caller]
fn assert_certified(text: &str) {
    let findings = on_large_stack(|| {
        let (store, options) =
            (Store::default(), Options { certifies: true, ..Options::default() });
        Session::new(&store, options, Platform::bare(STACK_BYTES / 2))
            .check(&[source("example.elf", text)])
    });
    assert!(findings.first_failure.is_none(), "{text}\n{:?}", findings.diagnostics);
    assert!(findings.theorems.iter().all(|it| it.status() == Status::Certified), "{text}");
}

/// A theorem about closed terms with no clauses. The induction is on the argument `D`, if any.
fn theorem(name: &str, kind: &str, modes: &str) -> String {
    let arguments = modes.split(' ').map(|it| if it == "+D" { " D" } else { " _" });
    let (pattern, order) =
        (arguments.collect::<String>(), if modes.contains("+D") { "D" } else { "{}" });
    format!(
        "{name} : {kind} -> type.\n%mode {name} {modes}.\n%worlds () ({name}{pattern}).\n%total {order} ({name}{pattern}).\n"
    )
}
