//! Damages to the binders of a call, and to the evidence that a context is in a lemma's worlds.

use std::sync::Arc;

use elfin_certify::{Call, Callee, Instantiation, Step, Subsumption};
use elfin_kernel::{Head, Shape, Term};
use fastrand::Rng;

use super::Damage;
use super::specimen::{Damaged, Site, Specimen};
use super::terms::{place, quantifiers, simple};

type Instances<'a> = &'a [Instantiation<'a>];

/// Changes instances, which are not none.
type Change =
    for<'a> fn(&Specimen<'a>, &Site<'a>, Instances<'a>, &mut Rng) -> Option<Instances<'a>>;

/// Changes the instances that the binders of a call are said to be.
fn in_call<'a>(
    it: &Specimen<'a>,
    site: &Site<'a>,
    rng: &mut Rng,
    change: Change,
) -> Option<Damaged<'a>> {
    let call = site.call().filter(|it| !it.instances.is_empty())?;
    let instances = change(it, site, call.instances, rng)?;
    Some(it.with_step(site, Step::Call(Call { instances, ..call })))
}

/// Changes the instances that a block of the caller is said to be.
fn in_subsumption<'a>(
    it: &Specimen<'a>,
    site: &Site<'a>,
    rng: &mut Rng,
    change: Change,
) -> Option<Damaged<'a>> {
    let lemma = site.call()?.lemma;
    let all = it.written.certificate.lemmas[lemma].subsumption;
    let at = place(all, rng).filter(|&at| !all[at].instances.is_empty())?;
    let changed = Subsumption { instances: change(it, site, all[at].instances, rng)?, ..all[at] };
    let mut damaged = it.intact();
    damaged.certificate.lemmas[lemma].subsumption = it.replaced(all, at, changed);
    Some(damaged)
}

/// Each instance accounts for at least one declaration, and there are as many of those as before.
const MISCOUNTED: Change = |it, _, instances, rng| {
    let (&last, fewer) = instances.split_last()?;
    Some(if rng.bool() { fewer } else { it.list(&[instances, &[last]].concat()) })
};

/// The block's types are patterns, so another value gives one of its parameters another type.
const WRONG_VALUE: Change = |it, site, instances, rng| {
    let number = place(instances, rng)?;
    let Instantiation { block, values } = instances[number];
    let declared = it.written.basis.block(block).ok().filter(|it| it.some == values.len())?;
    declared.types().iter().all(|&classifier| it.is_pattern(classifier)).then_some(())?;
    let at = place(values, rng)?;
    let constant = || {
        let leaf = Head::Const(*it.stock.leaves.get(&simple(declared.types()[at])?)?);
        let differs = match values[at].shape() {
            Shape::Root(Head::Bound(_), _) => true,
            Shape::Root(head @ Head::Const(_), []) => head != leaf && it.is_pattern(values[at]),
            _ => false,
        };
        differs.then(|| it.arena.leaf(leaf))
    };
    let values = it.replaced(values, at, it.altered(site, values[at], rng).or_else(constant)?);
    Some(it.replaced(instances, number, Instantiation { block, values }))
};

const ILL_FORMED_VALUE: Change = |it, _, instances, rng| {
    let number = place(instances, rng)?;
    let values = it.one_ill_formed(instances[number].values, rng)?;
    Some(it.replaced(instances, number, Instantiation { values, ..instances[number] }))
};

const MISSING_VALUE: Change = |it, _, instances, rng| {
    let number = place(instances, rng)?;
    let values = instances[number].values.split_last()?.1;
    Some(it.replaced(instances, number, Instantiation { values, ..instances[number] }))
};

/// The types of the arguments of the family that `call` is about. All of them are subordinate to it.
fn arguments<'a>(it: &Specimen<'a>, call: Call<'a>) -> Vec<Term<'a>> {
    quantifiers(it.constant(it.lemma(call.lemma).family).classifier).0
}

/// Whether a binder has the family of `call`, or that of one of its arguments.
fn is_visible<'a>(it: &Specimen<'a>, call: Call<'a>, local: Term<'a>) -> bool {
    let family = |classifier| it.signature.target_family(classifier);
    family(local) == Some(it.lemma(call.lemma).family)
        || arguments(it, call).into_iter().any(|it| family(it) == family(local))
}

pub const DAMAGES: &[Damage] = &[
    // In these three, the instances account for the binders that the callee can see, as they were.
    Damage {
        name: "a call is under one more binder",
        reasons: &["Worlds", "Typing"],
        make: |it, site, rng| {
            let call = site.call()?;
            let local = rng.choice(arguments(it, call)).filter(|&it| simple(it).is_some())?;
            let locals = it.list(&[&[local], call.locals].concat());
            Some(it.with_step(site, Step::Call(Call { locals, ..call })))
        },
    },
    Damage {
        name: "a call lacks its last binder",
        reasons: &["Worlds"],
        make: |it, site, _| {
            let call = site.call()?;
            let (&last, locals) = call.locals.split_last()?;
            is_visible(it, call, last)
                .then(|| it.with_step(site, Step::Call(Call { locals, ..call })))
        },
    },
    Damage {
        name: "a binder has another type",
        reasons: &["Worlds", "Typing"],
        make: |it, site, rng| {
            let call = site.call()?;
            let at = place(call.locals, rng).filter(|&at| is_visible(it, call, call.locals[at]))?;
            let locals = it.replaced(call.locals, at, it.altered(site, call.locals[at], rng)?);
            Some(it.with_step(site, Step::Call(Call { locals, ..call })))
        },
    },
    Damage {
        name: "a binder has an ill-formed type",
        reasons: &["Typing"],
        make: |it, site, rng| {
            let call = site.call()?;
            let locals = it.one_ill_formed(call.locals, rng)?;
            Some(it.with_step(site, Step::Call(Call { locals, ..call })))
        },
    },
    // An instance of the block is among the binders, or in the evidence of subsumption.
    Damage {
        name: "a lemma's worlds lack a block that the call needs",
        reasons: &["Worlds"],
        make: |it, site, rng| {
            let call = site.call().filter(|_| it.recursion(site).is_none())?;
            let evidence = it.written.certificate.lemmas[call.lemma].subsumption;
            let used = evidence.iter().flat_map(|it| it.instances).chain(call.instances);
            let block = rng.choice(Vec::from_iter(used))?.block;
            let (mut lemma, mut damaged) = (it.lemma(call.lemma).clone(), it.intact());
            let worlds = &mut Arc::make_mut(&mut lemma).worlds;
            *worlds = worlds.iter().copied().filter(|&it| it != block).collect();
            damaged.certificate.lemmas[call.lemma].callee = Callee::Earlier(lemma);
            Some(damaged)
        },
    },
    // The callee can see some of the block, and does not have it.
    Damage {
        name: "a subsumption is dropped",
        reasons: &["Worlds"],
        make: |it, site, rng| {
            let lemma = site.call()?.lemma;
            let mut all = it.written.certificate.lemmas[lemma].subsumption.to_vec();
            let dropped = all.remove(place(&all, rng)?);
            let mut damaged = it.intact();
            damaged.certificate.lemmas[lemma].subsumption = it.list(&all);
            (!dropped.instances.is_empty() && !it.lemma(lemma).worlds.contains(&dropped.block))
                .then_some(damaged)
        },
    },
    Damage {
        name: "a call has too few or too many instances",
        reasons: &["Worlds"],
        make: |it, site, rng| in_call(it, site, rng, MISCOUNTED),
    },
    Damage {
        name: "a subsumption has too few or too many instances",
        reasons: &["Worlds"],
        make: |it, site, rng| in_subsumption(it, site, rng, MISCOUNTED),
    },
    Damage {
        name: "an instance of a call has a wrong value",
        reasons: &["Worlds", "Typing"],
        make: |it, site, rng| in_call(it, site, rng, WRONG_VALUE),
    },
    Damage {
        name: "an instance of a subsumption has a wrong value",
        reasons: &["Worlds", "Typing"],
        make: |it, site, rng| in_subsumption(it, site, rng, WRONG_VALUE),
    },
    Damage {
        name: "an instance of a call has an ill-formed value",
        reasons: &["Typing"],
        make: |it, site, rng| in_call(it, site, rng, ILL_FORMED_VALUE),
    },
    Damage {
        name: "an instance of a subsumption has an ill-formed value",
        reasons: &["Typing"],
        make: |it, site, rng| in_subsumption(it, site, rng, ILL_FORMED_VALUE),
    },
    Damage {
        name: "an instance of a call lacks a value",
        reasons: &["Malformed"],
        make: |it, site, rng| in_call(it, site, rng, MISSING_VALUE),
    },
    Damage {
        name: "an instance of a subsumption lacks a value",
        reasons: &["Malformed"],
        make: |it, site, rng| in_subsumption(it, site, rng, MISSING_VALUE),
    },
];
