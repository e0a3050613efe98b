//! Random higher-order developments, against the enumeration of their small inputs.
//!
//! `ELFIN_SEEDS=FROM..TO` runs other seeds, with more inputs each. With `--nocapture`, the test
//! prints what came of them. The enumerator reads the signature as elfin has reconstructed it,
//! since that is what a theorem is about, and takes modes and worlds from the generator.

use std::collections::BTreeMap;
use std::env;
use std::ops::Range;

use elfin::{Options, Report, Status, Verdict};

use super::enumerator::{Enumerator, Outcome, Signature};
use super::generator::Development;
use super::switched::retry;

fn check(text: &str, options: Options) -> Report {
    elfin::check(&elfin::Development::from_text("random.elf", text).unwrap(), &options.jobs(1))
}

/// Whether the `%total` of a family is certified.
fn is_certified(report: &Report, family: &str) -> bool {
    report.theorems().iter().any(|it| it.name() == family && it.status() == Status::Certified)
}

/// `None` if a slip has left a type wrong or ambiguous.
fn signature(development: &Development) -> Option<Signature> {
    let text = format!("{}{}", development.text, development.blocks);
    let report = check(&text, Options::new().types_only(true).elaborate(true));
    let mut signature = Signature::new();
    (report.verdict() == Verdict::Verified).then(|| {
        for it in report.elaborated() {
            signature.declare(it.name(), it.implicit(), it.classifier(), it.definition());
        }
        signature
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// Certified, and each input that was tried has an output.
    Certified,
    /// Rejected, and an input has no output.
    Refuted,
    /// Rejected, and the search for an output reached a bound.
    Undecided,
    /// Rejected, although each input that was tried has an output.
    Unrefuted,
    IllTyped,
}

/// What comes of a development, and how many inputs of certified theorems were tried.
fn fate(development: &Development, effort: usize) -> Result<(Fate, usize), String> {
    let report = check(&development.text, Options::new());
    if let Some(it) = report.diagnostics().iter().find(|it| it.code() == "internal-error") {
        return Err(format!("{}: {:?}", it.message(), it.notes()));
    }
    let Some(signature) = signature(development) else { return Ok((Fate::IllTyped, 0)) };
    let enumerator = Enumerator::new(signature, &development.claims, effort);
    let (mut fate, mut inputs) = (Fate::Certified, 0);
    for claim in &development.claims {
        let is_certified = is_certified(&report, &claim.family);
        if !is_certified && matches!(fate, Fate::Refuted | Fate::Undecided) {
            continue;
        }
        match enumerator.try_claim(claim, if is_certified { 30 } else { 1 }) {
            Outcome::Holds(count) if is_certified => inputs += count,
            Outcome::Refuted(goal) if is_certified => return Err(format!("FALSE: {goal}")),
            Outcome::Undecided(goal) if is_certified => return Err(format!("not found: {goal}")),
            Outcome::Holds(_) => fate = Fate::Unrefuted,
            Outcome::Refuted(_) => fate = Fate::Refuted,
            Outcome::Undecided(_) => fate = Fate::Undecided,
        }
    }
    Ok((fate, inputs))
}

/// The seeds, and the effort of the enumerator.
fn seeds() -> (Range<u64>, usize) {
    env::var("ELFIN_SEEDS").map_or((0..24, 10), |range| {
        let (from, to) = range.split_once("..").expect("ELFIN_SEEDS is FROM..TO");
        (from.parse().unwrap()..to.parse().unwrap(), 60)
    })
}

fn run() {
    let (seeds, effort) = seeds();
    let (mut tally, mut faults, mut inputs) = (BTreeMap::new(), Vec::new(), 0);
    for seed in seeds.clone() {
        for development in [Development::correct(seed), Development::near_miss(seed)] {
            let (slip, text) = (development.slip, &development.text);
            match fate(&development, effort) {
                Ok((fate, count)) => {
                    *tally.entry((slip, fate)).or_insert(0) += 1;
                    inputs += count;
                }
                Err(why) => faults.push(format!("seed {seed}, {slip:?}: {why}\n{text}")),
            }
        }
    }
    println!("{inputs} inputs of certified theorems");
    tally.iter().for_each(|((slip, fate), count)| println!("{slip:?}, {fate:?}: {count}"));
    assert!(faults.is_empty(), "{}", faults.join("\n"));

    let count = |has_slip: bool, wanted: Fate| -> usize {
        let is_counted =
            |(slip, fate): &(Option<_>, Fate)| (slip.is_some(), *fate) == (has_slip, wanted);
        tally.iter().filter(|it| is_counted(it.0)).map(|it| it.1).sum()
    };
    let seeds = seeds.count();
    assert_eq!(count(false, Fate::Refuted), 0, "a correct development is refuted");
    // Reconstruction and coverage may give up on an index that is not a pattern.
    assert!(count(false, Fate::Certified) * 10 >= seeds * 9, "too few proofs are certified");
    assert!(count(true, Fate::Refuted) * 4 >= seeds, "too few near misses are refuted");
    assert!(inputs >= 50 * seeds, "too few inputs are tried");
}

#[test]
fn what_is_certified_has_outputs_and_many_near_misses_have_none() {
    // The search holds a whole derivation on the stack.
    std::thread::Builder::new().stack_size(256 << 20).spawn(run).unwrap().join().unwrap();
}

/// With the ordinary checks off, the certificate alone decides about a near miss. The test above
/// has tried what those checks let through, so this tries what only the certificate does.
fn run_on_certificates_alone() {
    let (seeds, effort) = seeds();
    let (mut refusals, mut held, mut faults) = (BTreeMap::new(), 0, Vec::new());
    for seed in seeds.clone() {
        let development = Development::near_miss(seed);
        let source = elfin::Development::from_text("random.elf", &development.text).unwrap();
        let Some(retrial) = retry(&source, &Options::new()) else { continue };
        retrial.reasons.into_iter().for_each(|it| *refusals.entry(it).or_insert(0) += 1);
        let is_wanted = !retrial.certified.is_empty();
        let Some(signature) = is_wanted.then(|| signature(&development)).flatten() else {
            continue;
        };
        let enumerator = Enumerator::new(signature, &development.claims, effort);
        for claim in development.claims.iter().filter(|it| retrial.certified.contains(&it.family)) {
            let why = match enumerator.try_claim(claim, 30) {
                Outcome::Holds(_) => {
                    held += 1;
                    continue;
                }
                Outcome::Refuted(goal) => format!("FALSE: {goal}"),
                Outcome::Undecided(goal) => format!("not found: {goal}"),
            };
            faults
                .push(format!("seed {seed}, {:?}: {why}\n{}", development.slip, development.text));
        }
    }
    println!("{held} rejected theorems are certified, and have outputs; refused: {refusals:#?}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(refusals.values().sum::<usize>() * 3 >= seeds.count(), "too few are refused");
}

#[test]
fn what_a_certificate_alone_lets_through_has_outputs() {
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    thread.spawn(run_on_certificates_alone).unwrap().join().unwrap();
}
