//! Any text gets a verdict, the kernel refuses nothing that reconstruction made, no certificate is
//! refused, and the explicit form of a verified signature checks again. What the prover writes is
//! held to the same, and it refutes no theorem that has been verified.

#![no_main]

use std::sync::LazyLock;

use elfin::{Development, Limits, Options, Pool, Report, Verdict};
use elfin_driver::{Allowance, Platform, ProofStatus, Request, Session, Stage, Store, source};
use elfin_syntax::{DeclarationKind, FileId, Interner, parse_module};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    elfin_fuzz::mutate(data, size, max_size, seed)
});

/// Low limits, so that a run that takes seconds has found a loop that no limit bounds.
static LIMITS: LazyLock<Limits> = LazyLock::new(|| {
    let mut limits = Limits::default();
    (limits.depth, limits.steps, limits.size) = (2_000, 200_000, 100_000);
    (limits.splits, limits.search_steps, limits.proof_steps) = (300, 20_000, 20_000);
    limits
});

/// The steps of the prover for one case.
const PROOF_STEPS: u64 = 20_000;

static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    Options::new().jobs(1).limits(*LIMITS).allow_unsafe(true).answers(true).elaborate(true)
});

static POOL: LazyLock<Pool> = LazyLock::new(|| Pool::new(&OPTIONS).expect("a thread"));

fn check(text: String) -> Report {
    let development = Development::from_text("fuzz.elf", text).expect("a short text");
    let report = POOL.run(|| elfin::check(&development, &OPTIONS));
    for diagnostic in report.diagnostics() {
        assert_ne!(diagnostic.code(), "internal-error", "{diagnostic:?}");
    }
    report
}

/// Has the prover work on the first theorem that lacks something, and checks what it writes.
fn prove(text: &str) -> Option<ProofStatus> {
    let (status, completed) = POOL.run(|| {
        let (store, options) =
            (Store::default(), elfin_driver::Options { limits: *LIMITS, ..Default::default() });
        let mut session = Session::new(&store, options, Platform::bare(1 << 20));
        session.update(&[source("fuzz.elf", text)]).ok()?;
        for stage in [Stage::Typed, Stage::Verified] {
            session.advance(stage, session.database().end()).ok()?;
        }
        let claim = elfin_driver::lacks(&session).first()?.claim;
        let allowance = Allowance { steps: Some(PROOF_STEPS), stop: &|| false };
        let proof = elfin_driver::prove(
            &mut session,
            Request { claim, clause: None, avoided: &[], allowance },
        )?;
        Some((proof.status, session.database().text(FileId(0)).to_owned()))
    })?;
    drop(check(completed));
    Some(status)
}

/// The text without the last anonymous constant, which is mostly a clause of a proof, unless
/// another constant follows that. So it is no constructor that a later statement is about.
fn without_last_clause(text: &str) -> Option<String> {
    let module = parse_module(FileId(0), text, &Interner::new());
    let mut constants = module.declarations.iter().filter(|it| {
        matches!(it.kind, DeclarationKind::Constant { .. } | DeclarationKind::Theorem(_))
    });
    let last = constants.next_back()?.span.range();
    let is_one_claim = text[last.end..].matches("%total").count() == 1;
    (text[last.clone()].starts_with("- ") && is_one_claim && !text.contains("%trustme"))
        .then(|| [&text[..last.start], &text[last.end..]].concat())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let report = check(text.clone());
    if report.diagnostics().iter().any(|it| matches!(it.code(), "missing-case" | "not-ground")) {
        prove(&text);
    }
    if report.verdict() == Verdict::Verified {
        let explicit: Vec<_> = report.elaborated().iter().map(|it| it.declaration()).collect();
        let again = check(explicit.join("\n"));
        assert_ne!(again.verdict(), Verdict::Errors, "{:?}", again.diagnostics());
        let status = without_last_clause(&text).and_then(|it| prove(&it));
        assert!(!matches!(status, Some(ProofStatus::Refuted(_))), "{status:?}");
    }
});
