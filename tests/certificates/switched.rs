//! Checks in this process, with some of the ordinary checks switched off.

use elfin::{Development, Options, Pool, Report, Status, Verdict};
use elfin_totality::hooks::{self, Switch};

/// With these off, a fault stops nothing, and the producer follows a tree with cases left out.
pub const VERDICTS: &[Switch] =
    &[Switch::Faults, Switch::Freezing, Switch::Directives, Switch::MissingCases, Switch::GivingUp];

/// With these off, coverage itself reasons wrongly, and finds no fault.
pub const RULES: &[Switch] = &[
    Switch::Freeness,
    Switch::WeakOccurs,
    Switch::UniqueOwed,
    Switch::UniqueWorlds,
    Switch::ContextVariables,
];

// What an `internal-error` says of the refusals.
pub const OPEN_GOAL: &str = "a case is left open";
pub const TYPING: &str = "the kernel refused one of its terms";
pub const OTHER_INPUTS: &str = "a clause is used for inputs that it does not match";
pub const WORLDS: &str = "a call is outside the worlds of its lemma";
pub const MEASURE: &str = "a recursive call is not on a smaller argument";
pub const CONCLUSION: &str = "what it claims does not follow in one case";
pub const UNPROVED: &str = "it calls a lemma that is not proved before it";

/// Does `work` on a pool of one thread, so that the hooks of that thread see all of a check.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    Pool::new(&Options::new().jobs(1)).unwrap().run(work)
}

pub fn check_without(switches: &[Switch], development: &Development, options: &Options) -> Report {
    on_one_thread(|| hooks::without(switches, || elfin::check(development, options)))
}

/// The family and the reason of each certificate that was refused.
pub fn refusals(report: &Report) -> Vec<(&str, &str)> {
    let refused = report.diagnostics().iter().filter(|it| it.code() == "internal-error");
    refused.map(|it| (it.message().split('`').nth(1).unwrap(), it.labels()[0].message())).collect()
}

/// The codes of what the ordinary checks have against a development.
pub fn objections(report: &Report) -> Vec<&str> {
    let faults = report.diagnostics().iter().filter(|it| it.severity() != elfin::Severity::Warning);
    faults.map(|it| it.code()).filter(|&code| code != "internal-error").collect()
}

/// What the certificates alone make of the theorems that the ordinary checks reject.
#[derive(Debug, Default)]
pub struct Retrial {
    /// The codes of the ordinary checks.
    pub objections: Vec<String>,
    /// Those that no switch silences: they leave no statement, or no clause, to certify.
    pub remaining: Vec<String>,
    /// The rejected theorems that got a certificate.
    pub certified: Vec<String>,
    /// The reasons of the refusals, with [`VERDICTS`] off.
    pub reasons: Vec<String>,
}

/// Checks a development again with [`VERDICTS`] off, and with [`RULES`] off too. Demands that a
/// theorem which is then open makes an `internal-error`. `None` if no theorem is rejected.
#[track_caller]
pub fn retry(development: &Development, options: &Options) -> Option<Retrial> {
    let owned = |codes: Vec<&str>| codes.into_iter().map(str::to_owned).collect();
    let ordinary = check_without(&[], development, options);
    let is_open = |it: &elfin::Theorem| it.status() >= Status::Open;
    ordinary.theorems().iter().find(|it| is_open(it))?;
    let mut retrial = Retrial { objections: owned(objections(&ordinary)), ..Retrial::default() };
    for switches in [&[VERDICTS, RULES].concat(), VERDICTS] {
        let report = check_without(switches, development, options);
        assert_eq!(report.theorems().len(), ordinary.theorems().len());
        for (before, after) in ordinary.theorems().iter().zip(report.theorems()) {
            if is_open(before) && after.status() == Status::Certified {
                retrial.certified.push(after.name().to_owned());
            }
        }
        retrial.remaining = owned(objections(&report));
        retrial.reasons = owned(refusals(&report).iter().map(|it| it.1).collect());
        if report.theorems().iter().any(is_open) && retrial.remaining.is_empty() {
            assert!(!retrial.reasons.is_empty() && report.verdict() == Verdict::Errors);
        }
    }
    retrial.certified.sort();
    retrial.certified.dedup();
    Some(retrial)
}
