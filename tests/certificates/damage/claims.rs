//! Damages to what a proof is said to prove: its pattern, its measure, its group and its statement.

use elfin_certify::{Call, Callee, Claim, Pattern, Proof, Relation, Role, Step};
use elfin_kernel::{ConstId, Free, Head};

use super::Damage;
use super::specimen::{Site, Specimen};
use super::terms::{NOWHERE, place};

/// The number and the pattern of the branch that starts at `site`, if it returns its own clause.
fn branch<'a>(it: &Specimen<'a>, site: &Site<'a>) -> Option<(usize, Pattern)> {
    let number = site.branch.filter(|_| site.path.is_empty() && it.is_straight(site.proof))?;
    Some((number, it.written.certificate.branches[number].0))
}

/// Whether the call at `site` is given, at `theirs`, the term that the goal is given at `ours`.
fn passes_on<'a>(
    it: &Specimen<'a>,
    site: &Site<'a>,
    call: Call<'a>,
    (theirs, ours): (usize, usize),
) -> bool {
    !site.has_facts
        && call.locals.is_empty()
        && it.conversion(site).equal(call.given[theirs].into(), site.given[ours].into())
}

pub const DAMAGES: &[Damage] = &[
    Damage {
        name: "a branch that is used is dropped",
        reasons: &["Malformed"],
        make: |it, site, _| {
            let Step::Branch { branch, .. } = site.proof.step else { return None };
            let mut damaged = it.intact();
            damaged.certificate.branches.truncate(branch);
            Some(damaged)
        },
    },
    // Its derivation ends in a clause that no input of the new pattern matches.
    Damage {
        name: "a branch has the pattern of another",
        reasons: &["OtherInputs", "Typing", "Measure", "Worlds"],
        make: |it, site, rng| {
            let ((number, pattern), mut damaged) = (branch(it, site)?, it.intact());
            damaged.certificate.branches[number].0 = it.apart_from(pattern, rng)?.1;
            Some(damaged)
        },
    },
    Damage {
        name: "a pattern is no clause of the family",
        reasons: &["Malformed", "Statement"],
        make: |it, site, rng| {
            let ((number, pattern), mut damaged) = (branch(it, site)?, it.intact());
            damaged.certificate.branches[number].0 = match pattern {
                Pattern::Constant(id) if rng.bool() => Pattern::Assumption(id, 0),
                Pattern::Constant(_) if rng.bool() => Pattern::Constant(ConstId(NOWHERE)),
                Pattern::Constant(_) => Pattern::Constant(it.statement().family),
                Pattern::Assumption(block, _) => Pattern::Assumption(block, NOWHERE as usize),
            };
            Some(damaged)
        },
    },
    // The substitution is the identity, so nothing is wrong but the circle.
    Damage {
        name: "a branch is proved by itself",
        reasons: &["Malformed"],
        make: |it, site, _| {
            let (branch, Pattern::Constant(_)) = branch(it, site)? else { return None };
            let variable = |at| it.arena.leaf(Head::Free(Free(at as u32)));
            let values = it.arena.terms(site.variables.len(), variable);
            let step = Step::Branch { branch, instance: None, values };
            Some(it.with_proof(site, Proof { step, cases: &[] }))
        },
    },
    // In these three, a call of the statement itself, or of a later member, is on the same measure.
    Damage {
        name: "the measures are empty",
        reasons: &["Measure"],
        make: |it, site, _| {
            it.recursion(site).filter(|call| call.1 >= it.written.member)?;
            Some(it.with_group(|all| all.iter_mut().for_each(|it| it.measure = [].into())))
        },
    },
    Damage {
        name: "the measure is a term that a call passes on",
        reasons: &["Measure"],
        make: |it, site, rng| {
            let (call, member) = it.recursion(site).filter(|call| call.1 == it.written.member)?;
            let at = place(call.given, rng).filter(|&at| passes_on(it, site, call, (at, at)))?;
            Some(it.with_group(|all| all[member].measure = [at].into()))
        },
    },
    Damage {
        name: "two members of the group change places",
        reasons: &["Measure"],
        make: |it, site, _| {
            let ((call, other), own) = (it.recursion(site)?, it.written.member);
            let measure = |member: usize| it.written.group.0[member].measure.iter().copied();
            measure(other)
                .zip(measure(own))
                .all(|at| passes_on(it, site, call, at))
                .then_some(())?;
            let mut damaged = it.with_group(|all| all.swap(own, other));
            damaged.member = other;
            for lemma in &mut damaged.certificate.lemmas {
                match &mut lemma.callee {
                    Callee::Member(member) if *member == own => *member = other,
                    Callee::Member(member) if *member == other => *member = own,
                    _ => {}
                }
            }
            Some(damaged)
        },
    },
    Damage {
        name: "the measure is no given term",
        reasons: &["Measure"],
        make: |it, site, _| {
            it.recursion(site)?;
            Some(it.with_group(|all| all[it.written.member].measure = [site.given.len()].into()))
        },
    },
    // A variable of the block is one more case of the first split.
    Damage {
        name: "the worlds have one more block",
        reasons: &["OpenGoal", "Worlds"],
        make: |it, site, rng| {
            let Step::Split(Free(variable)) = site.proof.step else { return None };
            let classifier = site.variables[variable as usize].classifier.term;
            let family = super::terms::simple(classifier).filter(|_| site.is_start())?;
            let declares = |&&id: &&ConstId| {
                let block = it.written.basis.block(id).unwrap();
                let mut parameters = block.types()[block.some..].iter();
                !it.statement().worlds.contains(&id)
                    && parameters.any(|&it| super::terms::simple(it) == Some(family))
            };
            let &block = rng.choice(Vec::from_iter(it.stock.blocks.iter().filter(declares)))?;
            Some(it.with_statement(|it| it.worlds = [&it.worlds[..], &[block]].concat().into()))
        },
    },
    // A recursive call adds an instance of the block.
    Damage {
        name: "the worlds lack a block",
        reasons: &["Worlds", "Malformed", "OpenGoal"],
        make: |it, site, rng| {
            let (call, _) = it.recursion(site).filter(|call| call.1 == it.written.member)?;
            let block = rng.choice(call.instances)?.block;
            let others = it.statement().worlds.iter().copied().filter(|&it| it != block).collect();
            Some(it.with_statement(|it| it.worlds = others))
        },
    },
    // The inputs of the clause are then more than the goal of its branch was written for.
    Damage {
        name: "an output is said to be an input",
        reasons: &[
            "Malformed",
            "Typing",
            "OtherInputs",
            "Statement",
            "OpenGoal",
            "Measure",
            "Worlds",
        ],
        make: |it, site, rng| {
            let (Claim::Total(roles), Step::Branch { .. }) =
                (&it.statement().claim, site.proof.step)
            else {
                return None;
            };
            let at = place(roles, rng).filter(|&at| roles[at] == Role::Output)?;
            let claim = Claim::Total(it.replaced(roles, at, Role::Input).into());
            Some(it.with_statement(|it| it.claim = claim))
        },
    },
    Damage {
        name: "a statement has one more role than its family has arguments",
        reasons: &["Statement"],
        make: |it, site, _| {
            let (Claim::Total(roles), true) = (&it.statement().claim, site.is_start()) else {
                return None;
            };
            let claim = Claim::Total([&roles[..], &[Role::Output]].concat().into());
            Some(it.with_statement(|it| it.claim = claim))
        },
    },
    // A branch proves only that a derivation exists.
    Damage {
        name: "a total family is said to be unique",
        reasons: &["Malformed"],
        make: |it, site, _| {
            let Claim::Total(roles) = &it.statement().claim else { return None };
            (site.is_start() && !it.written.certificate.branches.is_empty())
                .then(|| it.with_statement(|it| it.claim = Claim::Unique(roles.clone())))
        },
    },
    // A case with no hypothesis shows that the left is no higher, so the right is not lower there.
    Damage {
        name: "a reduction is turned round",
        reasons: &["Conclusion", "OpenGoal"],
        make: |it, site, _| {
            let (Claim::Reduces(all), Step::Conclude) = (&it.statement().claim, site.proof.step)
            else {
                return None;
            };
            let [only] = &all[..] else { return None };
            let &[mut comparison] = &only[..] else { return None };
            std::mem::swap(&mut comparison.left, &mut comparison.right);
            comparison.relation = Relation::Lower;
            let claim = Claim::Reduces([[comparison].into()].into());
            (!site.has_facts).then(|| it.with_statement(|it| it.claim = claim))
        },
    },
];
