//! Damages real certificates in each of their fields, and demands that the checker refuses them.
//!
//! Every damage is invalid by construction: it is made only where a reason holds that stands in its
//! comment, and that rests on the syntax and the kernel's equality alone. So none may be accepted.
//! Each must also be refused for one of its own reasons, and not by accident.
//!
//! `ELFIN_DAMAGE=PATH` runs the test on another development, with a few damages to each
//! certificate. With `--nocapture`, the test prints its counts.

mod admission;
mod calls;
mod claims;
mod specimen;
mod steps;
mod terms;
mod worlds;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::env;
use std::path::Path;
use std::rc::Rc;

use elfin::{Development, Options};
use elfin_kernel::Arena;
use elfin_totality::hooks::{self, Switch, Written};
use fastrand::Rng;

use super::switched::on_one_thread;
use crate::support::repository;
use admission::Admission;
use specimen::{Damaged, Site, Specimen};
use terms::Stock;

/// One way to make a certificate invalid.
struct Damage {
    name: &'static str,
    /// The refusals that may come of it. The first is the one that it aims at.
    reasons: &'static [&'static str],
    /// `None` where it is not certain to be invalid.
    make: for<'a> fn(&Specimen<'a>, &Site<'a>, &mut Rng) -> Option<Damaged<'a>>,
}

fn damages() -> Vec<&'static Damage> {
    [steps::DAMAGES, calls::DAMAGES, worlds::DAMAGES, claims::DAMAGES]
        .into_iter()
        .flatten()
        .collect()
}

/// How often each damage was refused for each reason, and what should not have happened.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<(&'static str, String), usize>,
    faults: Vec<String>,
}

impl Tally {
    /// Counts a verdict, and says whether it is a refusal for one of `reasons`.
    fn count<T>(
        &mut self,
        name: &'static str,
        reasons: &[&str],
        verdict: &elfin_certify::Verdict<T>,
    ) -> bool {
        let reason = verdict.as_ref().err().map_or("ACCEPTED".into(), |it| format!("{it:?}"));
        let reason = reason.split('(').next().unwrap();
        *self.counts.entry((name, reason.to_owned())).or_default() += 1;
        reasons.contains(&reason)
    }
}

/// How many kinds of damage a certificate gets, and at how many sites each.
#[derive(Clone, Copy)]
struct Effort {
    kinds: usize,
    sites: usize,
}

/// The damages to one development.
struct Trial {
    effort: Effort,
    rng: Rng,
    tally: Tally,
    certificates: usize,
    /// These are made with the first certificate.
    shared: Option<(Stock, Admission)>,
}

impl Trial {
    fn see(&mut self, written: Written<'_>) {
        let Self { effort, rng, tally, certificates, shared } = self;
        let (stock, admission) =
            shared.get_or_insert_with(|| (Stock::new(written), Admission::new(written)));
        let scratch = bumpalo::Bump::new();
        let specimen = Specimen::new(written, stock, Arena(&scratch));
        admission.add(&specimen, rng);
        *certificates += 1;

        let (mut damages, mut sites) = (damages(), Vec::from_iter(&specimen.sites));
        rng.shuffle(&mut damages);
        rng.shuffle(&mut sites);
        let mut kinds = 0;
        for Damage { name, reasons, make } in damages {
            let made = sites.iter().filter_map(|&site| Some((site, make(&specimen, site, rng)?)));
            let made: Vec<_> = made.take(effort.sites).collect();
            for (site, damaged) in &made {
                let verdict = specimen.check(damaged);
                if !tally.count(name, reasons, &verdict) {
                    let (family, verdict) = (specimen.statement().family, verdict.map(drop));
                    let place = (site.branch, &site.path, site.proof.step);
                    tally.faults.push(format!("{name}: {verdict:?}, in {family:?} at {place:?}"));
                }
            }
            kinds += usize::from(!made.is_empty());
            if kinds == effort.kinds {
                break;
            }
        }
    }
}

/// Adds the damages to the development at `path` to `tally`: with its clauses proved in place, as
/// they usually are, and with a branch for each.
fn damage(path: &Path, effort: Effort, tally: Tally) -> Tally {
    damage_without(&[Switch::InPlace], path, effort, damage_without(&[], path, effort, tally))
}

fn damage_without(switches: &[Switch], path: &Path, effort: Effort, tally: Tally) -> Tally {
    let development = Development::load(path).unwrap();
    on_one_thread(|| {
        let trial = Trial { effort, rng: Rng::with_seed(1), tally, certificates: 0, shared: None };
        let trial = Rc::new(RefCell::new(trial));
        let observer = Rc::clone(&trial);
        let report = hooks::observing(Box::new(move |it| observer.borrow_mut().see(it)), || {
            hooks::without(switches, || elfin::check(&development, &Options::new().certified(true)))
        });
        assert_eq!(report.verdict(), elfin::Verdict::Verified, "{:?}", report.diagnostics());
        let Trial { mut rng, mut tally, certificates, shared, .. } =
            Rc::into_inner(trial).unwrap().into_inner();
        assert!(certificates >= report.theorems().len());
        println!("{}: {certificates} certificates", path.display());
        shared.expect("the development has a theorem").1.run(&mut rng, &mut tally);
        tally
    })
}

const DEVELOPMENTS: [&str; 5] = [
    "tests/certificates/damage/numbers.elf",
    "tests/certificates/damage/binders.elf",
    "signatures/arithmetic.elf",
    "signatures/natural-deduction.elf",
    "signatures/lambda/sources.cfg",
];

#[test]
fn each_certificate_passes_again_and_no_damaged_one_does() {
    let other = env::var_os("ELFIN_DAMAGE");
    let tally = match &other {
        Some(path) => damage(path.as_ref(), Effort { kinds: 3, sites: 1 }, Tally::default()),
        None => DEVELOPMENTS.iter().fold(Tally::default(), |tally, path| {
            damage(&repository().join(path), Effort { kinds: usize::MAX, sites: 4 }, tally)
        }),
    };
    tally.counts.iter().for_each(|((name, reason), count)| println!("{count:6} {name}: {reason}"));
    assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));

    let aims = damages().into_iter().map(|it| (it.name, it.reasons[0]));
    let aims = aims.chain(admission::DAMAGES.map(|name| (name, "Unproved")));
    let count = |name, reason: &str| tally.counts.get(&(name, reason.into())).copied().unwrap_or(0);
    let idle: Vec<_> = aims.filter(|&(name, reason)| count(name, reason) < 2).collect();
    assert!(other.is_some() || idle.is_empty(), "too few refusals: {idle:?}");
}
