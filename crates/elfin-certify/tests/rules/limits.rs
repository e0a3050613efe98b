//! Running out of fuel or stack is a refusal that says so, and never a proof or a panic.

use elfin_certify::{Call, Callee, Case, Certificate, Lemma, Proof, Refusal, Step};
use elfin_kernel::{Budget, Exhausted, Free};

use crate::harness::Development;

const fn limit(reached: Exhausted) -> Refusal {
    Refusal::Typing(elfin_kernel::Refusal::Limit(reached))
}

/// The verdicts on `script` with ever more steps, up to the first that is not for lack of them.
fn first_verdict(script: &str) -> Result<(), Refusal> {
    let development = Development::read(script);
    let verdict = |steps| development.certify(Budget { steps, ..Budget::default() });
    (0..).map(verdict).find(|it| *it != Err(limit(Exhausted::Steps))).expect("a verdict")
}

#[test]
fn a_valid_proof_is_refused_for_lack_of_fuel_alone() {
    let script = "
        %block b some {T:tp} block {x:tm} {d:of x T}.
        of/c : of c o. of/app : {M:tm} {N:tm} of (app M N) o.
        of/lam : {E:tm -> tm} {T:tp} ({x:tm} of x o -> of (E x) T) -> of (lam E) T.
        %total of (+ -) in b by 0 given M =
            branch (of/lam E => call of (E x) under (b o : {x:tm} {d:of x o}) via b (T | b T : x d)
                giving T D; return of/lam E T D);
            branch (block b 2 T x d => return d);
            split M (c => return of/c | app P Q => return of/app P Q | lam E => use 0 E
                | block b 1 => use 1 at 0).";
    assert_eq!(first_verdict(script), Ok(()));
}

/// Without fuel, conversion answers no, which the unifier takes for a clash.
#[test]
fn a_comparison_that_runs_out_of_fuel_is_no_clash() {
    let script = "one : nat = s z. two : nat = s one. r : nat -> nat -> type. r/i : r two two.
        f : type. f/i : r (s (s z)) (s one) -> f. %reduces f () = invert #0 D; split D ().";
    assert_eq!(first_verdict(script), Err(Refusal::OpenGoal));
}

#[test]
fn a_proof_that_is_too_deep_is_refused() {
    let development = Development::read("u : type. next : u -> u. %reduces u ().");
    let next = Case::Constant(development.constant("next"));
    let mut body = Proof { step: Step::Conclude, cases: &[] };
    for number in (0..100_000).rev() {
        body = Proof { step: Step::Split(Free(number)), cases: vec![(next, body)].leak() };
    }
    let certificate = Certificate { lemmas: Vec::new(), branches: Vec::new(), body };
    let verdict = development.theorem("u").check(&certificate);
    assert_eq!(verdict.err(), Some(limit(Exhausted::Depth)));
}

/// Chaining takes time that is cubic in the number of bounds, times their size.
#[test]
fn bounds_between_large_terms_cost_fuel() {
    let doubled = |n| format!("d{} : tm -> tm = [x] app (d{n} x) (d{n} x).", n + 1);
    let script = format!(
        "d0 : tm -> tm = [x] x. {} le : tm -> tm -> type. le/i : {{M:tm}} le M M.
        %reduces le (0 <= 1) = invert #2; conclude.
        %reduces le (0 < 1) as wrong = {} conclude.",
        (0..8).map(doubled).collect::<String>(),
        "call le (le/i (d8 #0));".repeat(80),
    );
    let budget = Budget { steps: 1_500_000, ..Budget::default() };
    assert_eq!(Development::read(&script).certify(budget), Err(limit(Exhausted::Steps)));
}

/// Such a call normalises no term, so the step itself must look at the stack.
#[test]
fn a_chain_of_calls_that_is_too_long_is_refused() {
    let development = Development::read("%total nat () and %total tm ().");
    let step = Step::Call(Call { lemma: 0, locals: &[], instances: &[], given: &[] });
    let mut body = Proof { step: Step::Conclude, cases: &[] };
    for _ in 0..100_000 {
        body = Proof { step, cases: vec![(Case::Returned(0), body)].leak() };
    }
    let lemmas = vec![Lemma { callee: Callee::Member(0), subsumption: &[] }];
    let certificate = Certificate { lemmas, branches: Vec::new(), body };
    let verdict = development.theorem("tm").check(&certificate);
    assert_eq!(verdict.err(), Some(limit(Exhausted::Depth)));
}
