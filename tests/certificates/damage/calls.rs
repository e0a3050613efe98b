//! Damages to what is called, and to what it is given.

use elfin_certify::{Call, Callee, Case, Claim, Lemma, Proof, Step};
use elfin_kernel::{Free, Head, Term};

use super::Damage;
use super::specimen::{Damaged, Site, Specimen};
use super::terms::{NOWHERE, place};

/// Proves the goal at `site` by the statement itself on `given`, and by what that returns. If those
/// are the goal's own terms, nothing but the measure is wrong.
fn by_itself<'a>(it: &Specimen<'a>, site: &Site<'a>, given: &[Term<'a>]) -> Option<Damaged<'a>> {
    (!site.has_facts).then_some(())?;
    let step = match &it.statement().claim {
        Claim::Total(roles) => {
            let derivation = site.variables.len() + roles.len() - given.len();
            Step::Return(it.arena.leaf(Head::Free(Free(derivation as u32))))
        }
        _ => Step::Conclude,
    };
    let lemma = it.written.certificate.lemmas.len();
    let call = Call { lemma, locals: &[], instances: &[], given: it.list(given) };
    let cases = it.list(&[(Case::Returned(0), Proof { step, cases: &[] })]);
    let mut damaged = it.with_proof(site, Proof { step: Step::Call(call), cases });
    let callee = Callee::Member(damaged.member);
    damaged.certificate.lemmas.push(Lemma { callee, subsumption: &[] });
    Some(damaged)
}

/// The call at `site`, if the derivation that is returned in the end holds the call's.
fn premise<'a>(it: &Specimen<'a>, site: &Site<'a>) -> Option<Call<'a>> {
    site.call().filter(|_| it.is_straight(site.proof))
}

pub const DAMAGES: &[Damage] = &[
    Damage {
        name: "a goal is proved by a call on its own terms",
        reasons: &["Measure"],
        make: |it, site, _| by_itself(it, site, &site.given),
    },
    Damage {
        name: "a goal is proved by a call on a larger term",
        reasons: &["Measure", "Typing"],
        make: |it, site, rng| {
            let &at = rng.choice(&it.written.group.0[it.written.member].measure)?;
            by_itself(it, site, it.replaced(&site.given, at, it.larger(site, site.given[at])?))
        },
    },
    // The measure comes first, so the call is refused before what follows it is.
    Damage {
        name: "a recursive call is on a larger term",
        reasons: &["Measure", "Typing"],
        make: |it, site, _| {
            let (call, member) = it.recursion(site).filter(|_| !site.has_facts)?;
            let &at = it.written.group.0[member].measure.first()?;
            (member == it.written.member).then_some(())?;
            let given = it.replaced(call.given, at, it.larger(site, site.given[at])?);
            Some(it.with_step(site, Step::Call(Call { given, ..call })))
        },
    },
    // The last derivation that is called for is then no variable of the goal.
    Damage {
        name: "a call is skipped",
        reasons: &["Typing", "Measure", "Worlds"],
        make: |it, site, _| premise(it, site).map(|_| it.with_proof(site, site.proof.cases[0].1)),
    },
    // In these two, its derivation no longer has the type of the premise.
    Damage {
        name: "a call has a wrong input",
        reasons: &["Typing", "Measure"],
        make: |it, site, rng| {
            let call = premise(it, site)?;
            let given = it.one_altered(site, call.given, rng)?;
            Some(it.with_step(site, Step::Call(Call { given, ..call })))
        },
    },
    Damage {
        name: "a call names the lemma of another family",
        reasons: &["Typing", "Malformed", "Worlds", "Measure"],
        make: |it, site, rng| {
            let (call, lemma) = (premise(it, site)?, place(&it.written.certificate.lemmas, rng)?);
            (it.lemma(lemma).family != it.lemma(call.lemma).family)
                .then(|| it.with_step(site, Step::Call(Call { lemma, ..call })))
        },
    },
    Damage {
        name: "a call names no lemma",
        reasons: &["Malformed"],
        make: |it, site, _| {
            let call = Call { lemma: it.written.certificate.lemmas.len(), ..site.call()? };
            Some(it.with_step(site, Step::Call(call)))
        },
    },
    Damage {
        name: "a lemma is no member of the group",
        reasons: &["Malformed"],
        make: |it, site, _| {
            let (call, mut damaged) = (site.call()?, it.intact());
            damaged.certificate.lemmas[call.lemma].callee = Callee::Member(NOWHERE as usize);
            Some(damaged)
        },
    },
    Damage {
        name: "a call is given too few or too many terms",
        reasons: &["Malformed"],
        make: |it, site, rng| {
            let call = site.call()?;
            let (&last, fewer) = call.given.split_last()?;
            let given = if rng.bool() { fewer } else { it.list(&[call.given, &[last]].concat()) };
            Some(it.with_step(site, Step::Call(Call { given, ..call })))
        },
    },
    Damage {
        name: "a call is given an ill-formed term",
        reasons: &["Typing", "Malformed"],
        make: |it, site, rng| {
            let call = site.call()?;
            let given = it.one_ill_formed(call.given, rng)?;
            Some(it.with_step(site, Step::Call(Call { given, ..call })))
        },
    },
    Damage {
        name: "a lemma is given a derivation of another family",
        reasons: &["Malformed", "Measure"],
        make: |it, site, rng| {
            let call = site.call().filter(|&call| !it.is_total(call))?;
            let other = place(&site.variables, rng)?;
            let family = it.signature.target_family(site.variables[other].classifier.term);
            let term = it.arena.leaf(Head::Free(Free(other as u32)));
            let given = it.replaced(call.given, place(call.given, rng)?, term);
            (family != Some(it.lemma(call.lemma).family))
                .then(|| it.with_step(site, Step::Call(Call { given, ..call })))
        },
    },
];
