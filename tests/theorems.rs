//! The status of each theorem: `--theorems`, `--certified`, the summary, and the library.

use elfin::{Development, Options, Status, Verdict};

use crate::support::{NAT, run_on};

/// Each theorem of `NAT` and then `text`, as `name status line…` with the lines that it rests on.
/// Those count from the start of `text`.
fn standings(text: &str, exit: i32) -> Vec<String> {
    let run = run_on("check --unsafe --theorems --format json", format!("{NAT}{text}")).exits(exit);
    let describe = |theorem: &serde_json::Value| {
        let places = theorem["rests_on"].as_array().unwrap().iter();
        let lines = places.map(|it| format!(" {}", it["line"].as_u64().unwrap() - 9));
        let [name, status] = ["name", "status"].map(|field| theorem[field].as_str().unwrap());
        format!("{name} {status}{}", lines.collect::<String>())
    };
    run.records("theorem").iter().skip(1).map(describe).collect()
}

/// A theorem `name` about one number, on one line, with these clauses.
fn theorem(name: &str, clauses: &str, claim: &str) -> String {
    format!(
        "{name} : nat -> type. %mode {name} +N. {clauses} %worlds () ({name} _). \
         {claim} N ({name} N).\n"
    )
}

fn calling(name: &str, callee: &str) -> String {
    theorem(name, &format!("- : {name} N <- {callee} N."), "%total")
}

#[test]
fn trust_reaches_the_callers_and_no_others() {
    let text = [
        theorem("taken", "", "%trustme %total"),
        calling("near", "taken"),
        calling("far", "near"),
        "fine : taken N -> type. %mode fine +D. - : fine _. %worlds () (fine _). %total {} (fine _)."
            .into(),
    ];
    let expected = ["taken assumed 1", "near assumed 1", "far assumed 1", "fine certified"];
    assert_eq!(standings(&text.concat(), 0), expected);
}

#[test]
fn a_failure_leaves_its_callers_open() {
    let text = [
        theorem("partial", "- : partial z.", "%total"),
        calling("caller", "partial"),
        theorem("taken", "", "%trustme %total"),
        theorem("both", "- : both N <- caller N <- taken N.", "%total"),
        theorem("apart", "- : apart N <- plus N N _.", "%total"),
    ];
    let expected =
        ["partial failed", "caller open 1", "taken assumed 3", "both open 1 3", "apart certified"];
    assert_eq!(standings(&text.concat(), 1), expected);
}

#[test]
fn an_ill_moded_clause_fails_its_theorem_and_a_lost_one_leaves_it_open() {
    let ill_moded = "f : nat -> nat -> type. %mode f +M -N.\n- : f M N.\n\
                     %worlds () (f _ _). %total {} (f _ _).";
    assert_eq!(standings(ill_moded, 1), ["f failed"]);
    let lost = "bit : type. o : bit.\ni : o -> bit.\n\
                f : bit -> type. %mode f +B. - : f o. %worlds () (f _). %total {} (f _).";
    assert_eq!(standings(lost, 1), ["f open 2"]);
}

#[test]
fn of_a_mutual_pair_only_the_one_at_fault_has_failed() {
    let text = "even : nat -> type. odd : nat -> type. %mode even +N. %mode odd +N.
        - : even z. - : even (s N) <- odd N. - : odd (s N) <- even N.
        %worlds () (even _) (odd _). %total (M N) (even M) (odd N).";
    assert_eq!(standings(text, 1), ["even open 3", "odd failed"]);
}

#[test]
fn a_constructor_that_comes_too_late_undoes_a_certificate() {
    let proof = "bit : type. o : bit. f : bit -> type. g : bit -> type. %mode f +B. %mode g +B.
        - : f o. - : g _. %worlds () (f _) (g _). %total {} (f _). %total {} (g _).\n";
    assert_eq!(
        standings(&format!("{proof}%thaw bit.\ni : bit."), 0),
        ["f assumed 3", "g certified"]
    );
    assert_eq!(standings(&format!("{proof}i : bit."), 1), ["f open 3", "g certified"]);
}

#[test]
fn a_trusted_reduction_is_an_assumption_of_the_theorem_that_needs_it() {
    let text = "same : nat -> nat -> type. %mode same +M -N. - : same N N.
        %worlds () (same _ _). %total {} (same _ _).
        %trustme %reduces N < M (same M N).\n";
    let text = format!("{text}{}", theorem("loop", "- : loop M <- same M N <- loop N.", "%total"));
    assert_eq!(standings(&text, 0), ["same certified", "loop assumed 3"]);
}

#[test]
fn a_limit_leaves_a_theorem_open() {
    let run = run_on("check --max-splits 0 --theorems --format json", NAT).exits(3);
    assert_eq!(run.records("theorem")[0]["status"], "open");
}

const DOMAIN: &str = "%use equality/rationals.
    twice : rational -> rational -> type. %mode twice +X -Y. - : twice X (X + X).
    %worlds () (twice _ _). %total {} (twice _ _).";

#[test]
fn only_a_theorem_about_a_domain_goes_without_a_certificate() {
    let text = format!("{DOMAIN}\n{}", theorem("beside", "- : beside N <- plus N z _.", "%total"));
    assert_eq!(standings(&text, 0), ["twice verified", "beside certified"]);
}

#[test]
fn the_strict_gate_passes_certified_theorems_alone() {
    run_on("check --certified", NAT).exits(0);
    for text in [DOMAIN.to_owned(), format!("{NAT}{}", theorem("taken", "", "%trustme %total"))] {
        run_on("check --unsafe", &text).exits(0);
        let run = run_on("check --unsafe --certified --format json", &text).exits(3);
        assert_eq!(run.codes(), ["uncertified"]);
    }
    run_on("check --certified --types-only", NAT).exits(2);
}

#[test]
fn the_summary_counts_theorems() {
    assert_eq!(run_on("check", NAT).stdout, "ok: 6 constants in 1 file, 1 theorem certified\n");
    let text = format!("{NAT}%total M (plus M _ _).\n{DOMAIN}");
    assert!(run_on("check", &text).stdout.ends_with("3 theorems (2 certified, 1 verified)\n"));
    let run = run_on("check --format json", &text);
    let summary = &run.records("summary")[0];
    assert_eq!((summary["theorems"].as_u64(), summary["certified"].as_u64()), (Some(3), Some(2)));
    assert!(run.records("theorem").is_empty());
}

#[test]
fn a_statement_names_its_blocks_inputs_and_outputs() {
    let text = "tm : type. %name tm E x. lam : (tm -> tm) -> tm.
        eq : tm -> tm -> type. %name eq Q. refl : eq E E.
        %block one : block {x:tm}. %block two : block {x:tm} {y:tm}.
        body : {F:tm -> tm} {G:tm -> tm} ({x} eq (F x) (G x)) -> type. %mode body +F -G -Q.
        - : body F F ([x] refl).
        %worlds (one | two) (body _ _ _). %total {} (body _ _ _).";
    let development = Development::from_text("body.elf", text).unwrap();
    let report = elfin::check(&development, &Options::new().statements(true).certified(true));
    assert_eq!(report.verdict(), Verdict::Verified);
    let [theorem] = report.theorems() else { panic!("{:?}", report.theorems()) };
    assert_eq!((theorem.name(), theorem.status()), ("body", Status::Certified));
    assert_eq!(
        theorem.statement(),
        "in every context made of the blocks one and two, for all F : tm -> tm, there are \
         G : tm -> tm and Q : {x:tm} eq (F x) (G x) such that body F G Q"
    );
}

#[test]
fn a_theorem_is_text_in_every_format() {
    let text = NAT.replace("plus", "p\u{202e}##&");
    for format in ["plain", "human", "short", "github", "sarif", "json"] {
        let run = run_on(&format!("check --theorems --format {format}"), &text).exits(0);
        assert!(
            run.stdout.contains("for all") && !run.stdout.contains('\u{202e}'),
            "{}",
            run.stdout
        );
    }
}
