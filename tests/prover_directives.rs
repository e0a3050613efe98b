//! `%prove`, `%establish` and `%assert` in `elfin check`.

use serde_json::Value;

use crate::support::{Run, run_on};

/// It takes line 1, and freezes nothing.
const SUMS: &str = "nat : type. z : nat. s : nat -> nat. sum : nat -> nat -> nat -> type. \
    sum/z : sum z N N. sum/s : sum M N P -> sum (s M) N (s P).\n";

const RIGHT_ZERO: &str = "%theorem zero : forall {N:nat} exists {D:sum N z N} true.";

const RIGHT_SUCCESSOR: &str = "%theorem succ : forall* {M:nat} {N:nat} {P:nat} \
    forall {D:sum M N P} exists {E:sum M (s N) (s P)} true.";

/// It needs `zero`, since it has no induction of its own.
const COROLLARY: &str = "%theorem next : forall {N:nat} exists {D:sum (s N) z (s N)} true. \
    %prove 5 {} (next _ _).";

fn run(flags: &str, lines: &[&str]) -> Run {
    let arguments = format!("check --theorems --format json --max-proof-steps 80000 {flags}");
    run_on(arguments.trim_end(), format!("{SUMS}{}\n", lines.join("\n")))
}

/// Each theorem as `name status line…`, with the lines that it rests on.
fn standings(run: &Run) -> Vec<String> {
    let describe = |theorem: &Value| {
        let places = theorem["rests_on"].as_array().unwrap().iter();
        let lines: String = places.map(|it| format!(" {}", it["line"])).collect();
        let [name, status] = ["name", "status"].map(|field| theorem[field].as_str().unwrap());
        format!("{name} {status}{lines}")
    };
    run.records("theorem").iter().map(describe).collect()
}

const COMMUTATIVITY: [&str; 6] = [
    RIGHT_ZERO,
    "%prove 1 N (zero N _).",
    RIGHT_SUCCESSOR,
    "%prove 1 D (succ D _).",
    "%theorem comm : forall* {M:nat} {N:nat} {P:nat} forall {D:sum M N P} exists {E:sum N M P} true.",
    "%establish 1 D (comm D _).",
];

#[test]
fn proofs_use_earlier_ones_and_are_certified_for_any_number_of_jobs() {
    let [one, two] = ["--certified --jobs 1", "--certified --jobs 2"];
    let [one, two] = [one, two].map(|flags| run(flags, &COMMUTATIVITY).exits(0));
    assert_eq!(standings(&one), ["zero certified", "succ certified", "comm certified"]);
    assert_eq!(one.records("theorem"), two.records("theorem"));
}

#[test]
fn the_proof_that_is_shown_can_be_pasted() {
    let found = run("", &[RIGHT_ZERO, "%prove 1 N (zero N _)."]).exits(0).records("theorem");
    assert_eq!(
        found[0]["statement"],
        "in the empty context, for all N : nat, there is D : sum N z N"
    );
    let clauses = found[0]["proof"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    let clauses = Vec::from_iter(clauses).join("\n");
    run("", &[RIGHT_ZERO, &clauses, "%worlds () (zero _ _). %total N (zero N _)."]).exits(0);
}

#[test]
fn the_order_is_binding_and_an_established_theorem_is_no_lemma() {
    let unordered = run("", &[RIGHT_ZERO, "%prove 9 {} (zero _ _).", COROLLARY]).exits(3);
    assert_eq!(unordered.codes(), ["no-proof-found"]);
    assert_eq!(standings(&unordered), ["zero open 3", "next open 3"]);
    let established = run("", &[RIGHT_ZERO, "%establish 9 N (zero N _).", COROLLARY]).exits(3);
    assert_eq!(standings(&established), ["zero certified", "next open 4"]);
}

#[test]
fn an_assertion_bears_only_on_the_proofs_that_use_it() {
    let lines =
        [RIGHT_ZERO, "%assert (zero _ _).", COROLLARY, RIGHT_SUCCESSOR, "%prove 1 D (succ D _)."];
    assert_eq!(standings(&run("--unsafe", &lines).exits(0)), ["next assumed 3", "succ certified"]);
    assert_eq!(run("--unsafe --certified", &lines).exits(3).codes(), ["uncertified"]);
    assert_eq!(run("", &lines).exits(1).codes().len(), 1);
    let lines = [RIGHT_ZERO, "%trustme %prove 1 {} (zero _ _).", "%prove 1 N (zero N _)."];
    assert_eq!(standings(&run("--unsafe", &lines).exits(0)), ["zero assumed 3", "zero certified"]);
}

#[test]
fn a_total_lemma_passes_on_its_trust_or_its_failure() {
    let with = |claim| run("--unsafe", &[RIGHT_ZERO, "%worlds () (zero _ _).", claim, COROLLARY]);
    let trusted = with("%trustme %total N (zero N _).").exits(0);
    assert_eq!(standings(&trusted), ["zero assumed 4", "next assumed 4"]);
    let failed = with("%total N (zero N _).").exits(1);
    assert_eq!(standings(&failed), ["zero failed", "next open 4"]);
    assert_eq!(failed.codes(), ["missing-case"]);
}

#[test]
fn a_counterexample_is_an_error_unless_a_rule_was_lost() {
    let lie = "%theorem lie : forall {N:nat} exists {D:sum N N N} true. %prove 3 N (lie N _).";
    let refuted = run("", &[lie]).exits(1);
    assert_eq!(refuted.codes(), ["counterexample"]);
    assert_eq!(standings(&refuted), ["lie failed"]);
    assert!(refuted.stdout.contains("lie (s z) _"), "{}", refuted.stdout);
    let lost = run("", &["sum/any : sum N N (nosuch N).", lie]).exits(1);
    assert!(!lost.codes().contains(&"counterexample".into()), "{}", lost.stdout);
    run_on("check --types-only", format!("{SUMS}{lie}")).exits(0);
}

#[test]
fn a_later_constructor_makes_stale_just_the_proofs_that_need_its_case() {
    let lines = [
        RIGHT_ZERO,
        "%prove 1 N (zero N _).",
        COROLLARY,
        "%theorem left : forall {N:nat} exists {D:sum z N N} true. %prove 1 {} (left _ _).",
        "sum/again : sum z z z.",
        "omega : nat.",
        "sum/other : sum z z z.",
        "%prove 1 {} (next _ _).",
    ];
    let run = run("", &lines).exits(1);
    assert_eq!(run.codes(), ["stale-proof", "stale-proof", "counterexample"]);
    assert_eq!(standings(&run), ["zero open 7", "next open 7", "left certified", "next failed"]);
}

#[test]
fn later_names_do_not_change_a_proof_nor_does_a_proof_change_them() {
    let lines = [
        "sign : type. - : sign.",
        RIGHT_ZERO,
        "%prove 1 N (zero N _).",
        "minus : sign = -. sum/z : type. sum : type. zero : type.",
        "%theorem other : forall {N:nat} exists {M:nat} true. %prove 1 {} (other _ _).",
    ];
    assert_eq!(standings(&run("", &lines).exits(0)), ["zero certified", "other certified"]);
}

#[test]
fn the_clauses_of_the_family_are_neither_read_nor_extended() {
    let looping = [RIGHT_ZERO, "- : zero N D <- zero N D.", "%prove 1 N (zero N _)."];
    assert_eq!(standings(&run("", &looping).exits(0)), ["zero certified"]);
    let caller = "use : type. %mode use. - : use <- zero z _. %terminates {} (use).";
    run("", &[&looping.join("\n"), caller]).exits(1);

    // Each number has some other number, but that makes no derivation of `link`.
    let moded = [
        "link : nat -> nat -> type. %mode link +M -N. %freeze link.",
        "%prove 1 {} (link _ _).",
        "%theorem linked : exists {N:nat} {D:link z N} true. %prove 1 {} (linked _ _).",
    ];
    assert_eq!(standings(&run("", &moded).exits(1)), ["link certified", "linked failed"]);
}

#[test]
fn theorems_are_proved_together() {
    let lines = [
        "even : nat -> type. odd : nat -> type.",
        "even/z : even z. even/s : odd N -> even (s N). odd/s : even N -> odd (s N).",
        "%theorem e : forall* {N:nat} forall {D:even N} exists {S:sum N z N} true.",
        "%theorem o : forall* {N:nat} forall {D:odd N} exists {S:sum N z N} true.",
        "%prove 4 (D E) (e D _) (o E _).",
    ];
    assert_eq!(standings(&run("", &lines).exits(0)), ["e certified", "o certified"]);
}

#[test]
fn a_theorem_holds_in_the_contexts_that_it_names() {
    let with = |contexts: &str| {
        let rules = "tm : type. of : tm -> nat -> type. ok : nat -> type. \
                     c : tm. of/c : of c z. ok/z : ok z.";
        let theorem = format!(
            "%theorem t : forallG {contexts} forall* {{E:tm}} {{N:nat}} forall {{D:of E N}} \
             exists {{K:ok N}} true. %prove 3 D (t D _)."
        );
        run("", &[rules, &theorem])
    };
    let closed = with("(pi {x:tm} {d:of x z})").exits(0).records("theorem");
    let statement = closed[0]["statement"].as_str().unwrap();
    assert!(statement.starts_with("in every context made of the block (pi {x:tm} {d:of x z}), "));
    assert_eq!(with("(some {N:nat} pi {x:tm} {d:of x N})").exits(3).codes(), ["no-proof-found"]);
}

#[test]
fn the_case_of_a_variable_is_answered_from_its_block_and_serves_later_proofs() {
    let lines = [
        "tm : type. abs : (tm -> tm) -> tm. wf : tm -> type.",
        "wf/abs : ({x} wf x -> wf (E x)) -> wf (abs E).",
        "%theorem all : forallG (pi {x:tm} {w:wf x}) forall {E:tm} exists {W:wf E} true.",
        "%prove 3 E (all E _).",
        "%theorem again : forallG (pi {x:tm} {w:wf x}) forall {E:tm} exists {W:wf (abs [y] E)} true.",
        "%prove 3 {} (again _ _).",
        "%theorem bare : forallG (pi {x:tm}) forall {E:tm} exists {W:wf E} true.",
        "%prove 3 E (bare E _).",
    ];
    let expected = ["all certified", "again certified", "bare open 9"];
    assert_eq!(standings(&run("", &lines).exits(3)), expected);
}

#[test]
fn a_directive_that_cannot_be_stated_is_reported() {
    let on_output = run("", &[RIGHT_ZERO, "%prove 1 D (zero _ D)."]).exits(1);
    assert_eq!((on_output.codes().len(), standings(&on_output)), (1, vec!["zero failed".into()]));
    run("", &["%prove 1 {} (sum _ _ _)."]).exits(1);
    let starred = ["%mode sum +M *N *P.", "%prove 1 M (sum M _ _)."];
    let marked = [RIGHT_ZERO, "%prove 1 N (zero N _).", "a\u{FDD0} : type."];
    let shadowed = [
        "%theorem t : forallG (pi {n:nat}) exists {N:nat} true.",
        "nat : type. %prove 1 {} (t _).",
    ];
    for lines in [&starred[..], &marked, &shadowed] {
        assert_eq!(run("", lines).exits(3).codes(), ["unsupported-prover"]);
    }
}

#[test]
fn contexts_that_differ_only_within_a_string_are_two_contexts() {
    let run = run(
        "",
        &[
            "%use equality/strings.  tag : string -> type.  void : type.",
            r#"%theorem one : forallG (pi {x:tag "p q"}) forall {N:void} exists {D:void} true."#,
            r#"%theorem two : forallG (pi {x:tag "p  q"}) forall {N:tag "p  q"} exists {D:void} true."#,
            "%prove 3 (N M) (one N _) (two M _).",
        ],
    );
    assert_eq!(run.exits(3).codes(), ["no-proof-found"]);
}

#[test]
fn a_context_is_shown_without_its_comments() {
    let theorem = "tm : type. %theorem t : forallG (pi {x:tm -> % or\n tm}) forall {N:nat} \
                   exists {D:sum z N N} true. %prove 3 {} (t _ _).";
    let records = run("", &[theorem]).exits(0).records("theorem");
    assert!(records[0]["statement"].as_str().unwrap().contains("(pi {x:tm -> tm}),"));
}

#[test]
fn a_defined_type_family_before_or_after_is_no_obstacle() {
    let proof = "%prove 3 N (zero N _).";
    for lines in [["number = nat.", RIGHT_ZERO, proof], [RIGHT_ZERO, proof, "number : type = nat."]]
    {
        assert_eq!(standings(&run("", &lines).exits(0)), ["zero certified"]);
    }
}
