//! A statement is certified only after its lemmas, and with all of its group.

use elfin_certify::Refusal::{Malformed, Unproved};
use elfin_certify::{Call, Callee, Conditional, Lemma, Library, Step, Theorem};
use elfin_kernel::{Budget, Fuel};

use crate::harness::{Development, twins};

#[test]
fn a_lemma_is_certified_first() {
    let [lemma, caller] = ["%total nat () = return z.", "%total tm () = call nat; return c."];
    twins(Unproved, &format!("<<{caller} {lemma} // {lemma} {caller}>>"));
}

#[test]
fn stating_a_claim_twice_gains_nothing() {
    twins(
        Unproved,
        "u : type. <<// i : u.>> %total u () as one = <<call two giving D; return D // return i>>.
        %total u () as two = call one giving D; return D.",
    );
}

#[test]
fn a_lemma_in_a_branch_counts() {
    twins(
        Unproved,
        "%total nat () <<// = return z>>. %total tm () = branch (c => call nat; return c); use 0.",
    );
}

#[test]
fn a_lemma_is_certified_with_the_same_modes_and_worlds() {
    let start = "%block b block {x:nat}. %total eq (+ -) = return refl #0.";
    let caller = "%total tm () = call lemma";
    twins(
        Unproved,
        &format!("{start} %total eq (+ <<+ // - >>) as lemma. {caller} z <<z //>>; return c."),
    );
    twins(
        Unproved,
        &format!("{start} %total eq (+ -) as lemma <<in b //>>. {caller} z; return c."),
    );
}

const GROUPS: &str = "%total nat () = return z and %total tm () = return c.
    %total tp () = return o and %total eq (- -) = return refl z.";

#[test]
fn a_group_enters_with_one_proof_of_each_member() {
    let development = Development::read(GROUPS);
    let [nat, tm, eq] = ["nat", "tm", "eq"].map(|name| development.prove(name));
    let admit = |proofs: &[&Conditional]| Library::new(development.basis).admit(proofs).err();
    assert_eq!(admit(&[&nat, &tm]), None);
    assert_eq!(admit(&[]), Some(Unproved));
    assert_eq!(admit(&[&nat]), Some(Unproved));
    assert_eq!(admit(&[&nat, &nat]), Some(Unproved));
    assert_eq!(admit(&[&nat, &eq]), Some(Unproved));
}

#[test]
fn a_proof_is_about_one_signature() {
    let script = "%reduces void () = split #0 ().";
    let (empty, inhabited) = (Development::read(script), Development::read("v : void."));
    let proof = empty.prove("void");
    assert!(Library::new(empty.basis).admit(&[&proof]).is_ok());
    assert_eq!(Library::new(inhabited.basis).admit(&[&proof]).err(), Some(Unproved));
}

#[test]
fn a_lemma_of_a_refused_step_does_not_count() {
    let development = Development::read("%total void (). %total nat ().");
    let callee = Callee::Earlier(development.group("void").0[0].statement.clone());
    let proof = development.theorem("nat").body(|mut goal| {
        let lemma = goal.import(&Lemma { callee, subsumption: &[] })?;
        let call = Step::Call(Call { lemma, locals: &[], instances: &[], given: &[] });
        assert_eq!(goal.apply(call, &mut |_, _| Err(Unproved)), Err(Unproved));
        goal.apply(Step::Return(development.term("z")), &mut |_, _| Ok(()))
    });
    assert_eq!(proof.map(|it| it.lemmas().len()), Ok(0));
}

#[test]
fn members_and_lemmas_are_named_by_numbers_that_exist() {
    let development = Development::read("%total nat ().");
    let (group, fuel) = (development.group("nat"), Fuel::new(Budget::default()));
    let theorem = Theorem::new(development.basis, group, 1, development.arena(), &fuel);
    assert_eq!(theorem.err(), Some(Malformed));
    let verdict = development.theorem("nat").body(|mut goal| {
        let lemma = Lemma { callee: Callee::Member(1), subsumption: &[] };
        assert_eq!(goal.import(&lemma), Err(Malformed));
        let call = Call { lemma: 0, locals: &[], instances: &[], given: &[] };
        goal.apply(Step::Call(call), &mut |_, _| Ok(()))
    });
    assert_eq!(verdict.err(), Some(Malformed));
}
