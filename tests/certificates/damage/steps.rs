//! Damages to splits, to cases, and to the steps that end a proof.

use elfin_certify::{Case, Claim, Pattern, Proof, Role, Step};
use elfin_kernel::{Free, Head, Shape, Term};

use super::Damage;
use super::specimen::{Site, Specimen};
use super::terms::{NOWHERE, has_head, place};

/// The step at `site`, if it uses a branch: its number, its pattern, its instance and its values.
fn used<'a>(
    it: &Specimen<'a>,
    site: &Site<'a>,
) -> Option<(usize, Pattern, Option<usize>, &'a [Term<'a>])> {
    let Step::Branch { branch, instance, values } = site.proof.step else { return None };
    Some((branch, it.written.certificate.branches[branch].0, instance, values))
}

/// The rule and the arguments of the derivation that `site` returns.
fn returned<'a>(site: &Site<'a>) -> Option<(Head, &'a [Term<'a>])> {
    let Step::Return(derivation) = site.proof.step else { return None };
    let Shape::Root(rule, arguments) = derivation.shape() else { return None };
    Some((rule, arguments))
}

pub const DAMAGES: &[Damage] = &[
    // The step is the same, so it leaves the same goals.
    Damage {
        name: "a case is dropped",
        reasons: &["OpenGoal"],
        make: |it, site, rng| {
            let mut cases = site.proof.cases.to_vec();
            cases.remove(place(&cases, rng)?);
            Some(it.with_cases(site, &cases))
        },
    },
    Damage {
        name: "a case has the label of the next",
        reasons: &["OpenGoal"],
        make: |it, site, rng| {
            let mut cases = site.proof.cases.to_vec();
            let at = place(&cases, rng)?;
            cases[at].0 = cases.get(at + 1)?.0;
            Some(it.with_cases(site, &cases))
        },
    },
    // The case is an instance of one clause, and so of none that is apart from it.
    Damage {
        name: "a case has the proof of another",
        reasons: &["OtherInputs", "Typing"],
        make: |it, site, rng| {
            let (_, pattern, ..) = used(it, site)?;
            let other = &it.sites[rng.usize(..it.sites.len())];
            it.are_apart(pattern, used(it, other)?.1).then(|| it.with_proof(site, other.proof))
        },
    },
    Damage {
        name: "a case names another branch",
        reasons: &["OtherInputs", "Typing", "Malformed"],
        make: |it, site, rng| {
            let (_, pattern, instance, values) = used(it, site)?;
            let (branch, _) = it.apart_from(pattern, rng)?;
            Some(it.with_step(site, Step::Branch { branch, instance, values }))
        },
    },
    // What follows mentions a variable that only the split makes.
    Damage {
        name: "a split is skipped",
        reasons: &["Typing", "Malformed"],
        make: |it, site, rng| {
            let (Step::Split(_), cases) = (site.proof.step, site.proof.cases) else { return None };
            let rest = cases[place(cases, rng)?].1;
            let Step::Branch { values, .. } = rest.step else { return None };
            let is_new = |head, _: &[Term<'_>], _| matches!(head, Head::Free(Free(number)) if number as usize >= site.variables.len());
            values.iter().any(|&it| has_head(it, 0, &is_new)).then(|| it.with_proof(site, rest))
        },
    },
    // A constant of the other variable's family is a possible case, and none is written for it.
    Damage {
        name: "a variable of another family is split",
        reasons: &["OpenGoal", "Malformed"],
        make: |it, site, rng| {
            let Step::Split(Free(own)) = site.proof.step else { return None };
            let family = |at: usize| it.signature.target_family(site.variables[at].classifier.term);
            let other = place(&site.variables, rng)?;
            let leaf = Case::Constant(*it.stock.leaves.get(&family(other)?)?);
            let is_written = site.proof.cases.iter().any(|it| it.0 == leaf);
            (family(other) != family(own as usize) && !is_written)
                .then(|| it.with_step(site, Step::Split(Free(other as u32))))
        },
    },
    Damage {
        name: "a variable that is not there is split",
        reasons: &["Malformed"],
        make: |it, site, rng| {
            let number = if rng.bool() { site.variables.len() as u32 } else { NOWHERE };
            Some(it.with_step(site, Step::Split(Free(number))))
        },
    },
    Damage {
        name: "a theorem concludes without a derivation",
        reasons: &["Malformed"],
        make: |it, site, _| {
            matches!(it.statement().claim, Claim::Total(_))
                .then(|| it.with_proof(site, Proof { step: Step::Conclude, cases: &[] }))
        },
    },
    // At the start, the terms that it compares are distinct variables.
    Damage {
        name: "a lemma concludes at once",
        reasons: &["Conclusion"],
        make: |it, site, _| {
            let compares = match &it.statement().claim {
                Claim::Total(_) => false,
                Claim::Unique(roles) => roles.contains(&Role::Output),
                Claim::Reduces(all) => all.iter().all(|it| it.iter().any(|it| it.left != it.right)),
            };
            (compares && site.is_start())
                .then(|| it.with_proof(site, Proof { step: Step::Conclude, cases: &[] }))
        },
    },
    Damage {
        name: "a lemma returns its derivation",
        reasons: &["Malformed"],
        make: |it, site, _| {
            (!matches!(it.statement().claim, Claim::Total(_)))
                .then(|| it.with_step(site, Step::Return(site.given[0])))
        },
    },
    // The inputs determine each value of the substitution.
    Damage {
        name: "a substitution has a wrong value",
        reasons: &["OtherInputs", "Typing"],
        make: |it, site, rng| {
            let (branch, Pattern::Constant(clause), instance, values) = used(it, site)? else {
                return None;
            };
            (it.determined(clause)?.len() == values.len()).then_some(())?;
            let values = it.one_altered(site, values, rng)?;
            Some(it.with_step(site, Step::Branch { branch, instance, values }))
        },
    },
    Damage {
        name: "a substitution has an ill-formed value",
        reasons: &["Typing"],
        make: |it, site, rng| {
            let (branch, _, instance, values) = used(it, site)?;
            let values = it.one_ill_formed(values, rng)?;
            Some(it.with_step(site, Step::Branch { branch, instance, values }))
        },
    },
    Damage {
        name: "a substitution is too short or too long",
        reasons: &["Malformed"],
        make: |it, site, rng| {
            let (branch, _, instance, values) = used(it, site)?;
            let (&last, fewer) = values.split_last()?;
            let values = if rng.bool() { fewer } else { it.list(&[values, &[last]].concat()) };
            Some(it.with_step(site, Step::Branch { branch, instance, values }))
        },
    },
    Damage {
        name: "an assumption is taken from no instance",
        reasons: &["Malformed"],
        make: |it, site, rng| {
            let (branch, _, Some(_), values) = used(it, site)? else { return None };
            let instance = rng.bool().then_some(NOWHERE as usize);
            Some(it.with_step(site, Step::Branch { branch, instance, values }))
        },
    },
    // The inputs determine that argument.
    Damage {
        name: "a derivation has a wrong argument",
        reasons: &["OtherInputs", "Typing"],
        make: |it, site, rng| {
            let (rule @ Head::Const(clause), arguments) = returned(site)? else { return None };
            let at = rng.choice(it.determined(clause)?)?;
            let arguments = it.replaced(arguments, at, it.altered(site, arguments[at], rng)?);
            Some(it.with_step(site, Step::Return(it.arena.root(rule, arguments))))
        },
    },
    Damage {
        name: "a derivation ends in another rule",
        reasons: &["Typing", "OtherInputs", "Malformed"],
        make: |it, site, rng| {
            let (Head::Const(clause), arguments) = returned(site)? else { return None };
            let (_, Pattern::Constant(other)) = it.apart_from(Pattern::Constant(clause), rng)?
            else {
                return None;
            };
            Some(it.with_step(site, Step::Return(it.arena.root(Head::Const(other), arguments))))
        },
    },
    Damage {
        name: "a derivation lacks its last argument",
        reasons: &["Malformed", "Typing"],
        make: |it, site, _| {
            let (rule, [fewer @ .., _]) = returned(site)? else { return None };
            Some(it.with_step(site, Step::Return(it.arena.root(rule, fewer))))
        },
    },
    Damage {
        name: "a derivation is ill formed",
        reasons: &["Typing", "Malformed"],
        make: |it, site, rng| {
            let Step::Return(derivation) = site.proof.step else { return None };
            Some(it.with_step(site, Step::Return(it.one_ill_formed(&[derivation], rng)?[0])))
        },
    },
];
