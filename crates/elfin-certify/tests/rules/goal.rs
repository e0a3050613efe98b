//! Return and conclude, and what counts as a proof of a goal.

use std::panic::{AssertUnwindSafe, catch_unwind};

use elfin_certify::Refusal::{Conclusion, Malformed, OpenGoal, OtherInputs};
use elfin_certify::{Case, Certificate, Pattern, Proof, Step};
use elfin_kernel::Free;

use crate::harness::{Development, MISMATCH, UNBOUND, twins};

#[test]
fn a_derivation_is_for_the_given_inputs() {
    twins(OtherInputs, "%total eq (+ <<+ // - >>) given M = return refl M.");
    twins(OtherInputs, "%total eq (+ -) given M = return refl <<z // M>>.");
}

#[test]
fn a_derivation_is_well_typed() {
    let signature = "f : type. f/i : <<void // nat>> -> f.";
    twins(MISMATCH, &format!("{signature} %total f () = return f/i z."));
    twins(UNBOUND, &format!("{signature} %total f () = return f/i <<#0 // z>>."));
}

#[test]
fn a_derivation_is_of_the_family() {
    twins(Malformed, "%total <<void // nat>> () = return z.");
    twins(Malformed, "f : type. f/i : <<void -> //>> f. %total f () = return f/i.");
    twins(Malformed, "%total nat () = return <<[x] //>> z.");
    twins(Malformed, "%total nat () = return <<nat // z>>.");
}

#[test]
fn each_kind_of_statement_has_its_own_last_step() {
    twins(Malformed, "%total nat () = <<conclude // return z>>.");
    twins(Malformed, "%reduces eq (0 = 0) = <<return #2 // conclude>>.");
}

#[test]
fn unique_outputs_are_the_same() {
    twins(
        Conclusion,
        "f : nat -> nat -> nat -> type. f/i : {M:nat} {N:nat} f M M N.
        %unique f (+ - <<- // *>>) given M A B D A' B' D' = invert D; invert D'; conclude.",
    );
}

#[test]
fn two_derivations_share_their_inputs_alone() {
    twins(Conclusion, "%unique eq (<<* // +>> -) = invert #2; invert <<#5 // #4>>; conclude.");
}

#[test]
fn all_the_comparisons_of_one_list_hold() {
    twins(Conclusion, "%reduces eq (0 = 1 <<, // |>> 0 < 1) = invert #2; conclude.");
    twins(Conclusion, "%reduces eq (0 < 1 <<, // |>> 0 = 1) = invert #2; conclude.");
}

#[test]
fn equal_terms_have_equal_types() {
    twins(
        Conclusion,
        "f : (tp -> nat) -> (<<tm // tp>> -> nat) -> type. f/i : f ([x] z) ([x] z).
        %reduces f (0 = 1) = invert #2; conclude.",
    );
}

#[test]
fn reporting_success_proves_nothing() {
    twins(OpenGoal, "%total nat () = <<trust // return z>>.");
    twins(
        OpenGoal,
        "%total eq (+ -) given N = split N (z => return refl z | s => <<trust // return refl N>>).",
    );
    twins(OpenGoal, "%total nat () = branch (z => <<trust // return z>>); use 0.");
    twins(OpenGoal, "%total nat () = branch (z => return z); <<trust // use 0>>.");
}

const ONLY_ZERO: &str = "f : nat -> type. f/z : f z. %total f (+).";

#[test]
fn a_refused_step_proves_nothing_and_leaves_nothing() {
    let development = Development::read(ONLY_ZERO);
    let zero = Step::Return(development.term("f/z"));
    let verdict = development.theorem("f").body(|mut goal| {
        assert_eq!(goal.apply(Step::Split(Free(0)), &mut |_, _| Err(Malformed)), Err(Malformed));
        assert_eq!(goal.apply(zero, &mut |_, _| Ok(())), Err(OtherInputs));
        Ok(())
    });
    assert_eq!(verdict.err(), Some(OpenGoal));
}

/// Unwinding out of the case `z` leaves its hypothesis in the goal.
#[test]
fn a_step_that_unwinds_spoils_the_proof() {
    let development = Development::read(ONLY_ZERO);
    let zero = Step::Return(development.term("f/z"));
    let verdict = development.theorem("f").body(|mut goal| {
        let mut unwind = |_: elfin_certify::Goal, _| std::panic::resume_unwind(Box::new(()));
        let split = || goal.apply(Step::Split(Free(0)), &mut unwind);
        assert!(catch_unwind(AssertUnwindSafe(split)).is_err());
        goal.apply(zero, &mut |_, _| Ok(()))
    });
    assert_eq!(verdict.err(), Some(OpenGoal));
}

#[test]
fn a_whole_certificate_lists_each_case_in_order() {
    let development = Development::read("%total eq (+ -).");
    let leaf = Proof { step: Step::Return(development.term("refl #0")), cases: &[] };
    let check = |names: &[&'static str]| {
        let cases = names.iter().map(|it| (Case::Constant(development.constant(it)), leaf));
        let body = Proof { step: Step::Split(Free(0)), cases: cases.collect::<Vec<_>>().leak() };
        let certificate = Certificate { lemmas: Vec::new(), branches: Vec::new(), body };
        development.theorem("eq").check(&certificate).err()
    };
    assert_eq!(check(&["z", "s"]), None);
    assert_eq!(check(&["z"]), Some(OpenGoal));
    assert_eq!(check(&["s", "z"]), Some(OpenGoal));
}

/// Unwinding out of the branch leaves its variable of `void` to the body.
#[test]
fn a_branch_that_unwinds_spoils_the_proof() {
    let script = "f : nat -> type. f/i : {V:void} {F:void -> nat} f (F V). %total f (+).";
    let development = Development::read(script);
    let (mut theorem, pattern) =
        (development.theorem("f"), Pattern::Constant(development.constant("f/i")));
    let branch = || theorem.branch(pattern, |_| std::panic::resume_unwind(Box::new(())));
    assert!(catch_unwind(AssertUnwindSafe(branch)).is_err());
    let verdict =
        theorem.body(|mut goal| goal.apply(Step::Split(Free(0)), &mut |_, _| Err(OpenGoal)));
    assert_eq!(verdict.err(), Some(OpenGoal));
}
