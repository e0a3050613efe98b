//! `elfin check --lint`, and the server's `Style.check`.

use crate::support::{Folder, NAT, run_on};

const EQ: &str = "eq : nat -> nat -> type.  refl : eq N N.";
const LEMMA: &str = "f : {N} eq N N -> type.  %mode f +N -D.";
const WORLDS: &str = "%worlds () (f _ _).";

/// The messages of the lints, for a text that has no other diagnostic.
#[track_caller]
fn lints(text: &str) -> Vec<String> {
    let text = format!("{NAT}{EQ} {text}");
    assert!(run_on("check --format json", &text).exits(0).codes().is_empty());
    let found = run_on("check --lint --format json", &text).exits(0).records("diagnostic");
    assert!(found.iter().all(|it| it["severity"] == "warning"));
    found.iter().map(|it| it["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_variable_that_is_spelt_in_two_ways_is_one_warning() {
    let rule = |text: &str| lints(&format!("r : nat -> nat -> type.  c : {text}."));
    assert_eq!(rule("r (s M) (s N1') <- r M N'"), ["`N1'` occurs only once in `c`"]);
    assert_eq!(rule("r Total Total <- r Totla z"), ["`Totla` occurs only once in `c`"]);
    assert_eq!(rule("r Sum Sum <- r SUm z"), ["`SUm` occurs only once in `c`"]);
}

#[test]
fn variables_that_are_named_by_a_scheme_are_no_slip() {
    for rule in ["r N1 N2", "r N1 N1 <- r N1 N2", "r SumA SumA <- r SumB z", "r _N1 z <- r _N2 z"] {
        assert!(lints(&format!("r : nat -> nat -> type.  c : {rule}.")).is_empty(), "{rule}");
    }
    for rule in ["r z z <- r N' z <- r N'' z", "r N z <- r N' Other", "r N1 N2 <- r N3 z"] {
        assert!(lints(&format!("r : nat -> nat -> type.  c : {rule}.")).is_empty(), "{rule}");
    }
    assert!(lints("r : nat -> type.  %mode r +N.  c : r N1 <- plus z z N2.").is_empty());
}

#[test]
fn a_slip_is_named_beside_the_mode_error_that_it_causes() {
    let text = format!("{NAT} r : nat -> type.  %mode r -N.  c : r N1 <- plus z z N2.");
    let run = run_on("check --lint --format json", text).exits(1);
    assert_eq!(run.codes(), ["not-ground", "lone-variable"]);
}

#[test]
fn a_clause_that_earlier_ones_cover_can_never_apply() {
    let proof = |clauses: &str| lints(&format!("{LEMMA} {clauses} {WORLDS} %total {{}} (f _ _)."));
    assert_eq!(proof("any : f N refl.  one : f (s z) refl."), ["`one` can never apply"]);
    assert_eq!(
        proof("- : f z refl.  - : f (s N) refl.  rest : f N refl."),
        ["`rest` can never apply"]
    );
    assert!(proof("one : f (s z) refl.  any : f N refl.").is_empty());
}

#[test]
fn a_clause_of_a_judgement_counts_though_another_takes_its_inputs() {
    let relation = "r : nat -> nat -> type.  %mode r +M -N.  same : r N N.  more : r N (s N).
        %worlds () (r _ _).  %total {} (r _ _).";
    assert!(lints(&format!("{relation} about : r M N -> type.")).is_empty());
}

#[test]
fn a_lemma_with_worlds_needs_a_claim() {
    assert_eq!(lints(&format!("{LEMMA} {WORLDS}")), ["no `%total` claims `f`"]);
    assert!(lints(&format!("{LEMMA} - : f N refl. {WORLDS} %covers f +N -D.")).is_empty());
    assert!(lints("even : nat -> type.  %mode even +N.  %worlds () (even _).").is_empty());
}

#[test]
fn the_claim_may_be_in_a_later_file() {
    let folder = Folder::new()
        .with("sources.cfg", "proof.elf\nclaim.elf\n")
        .with("proof.elf", format!("{NAT}{EQ} {LEMMA} - : f N refl. {WORLDS}"))
        .with("claim.elf", "%total {} (f _ _).");
    assert!(folder.run("check --lint --format json sources.cfg").exits(0).codes().is_empty());
}

#[test]
fn the_server_runs_the_lints_when_it_is_asked() {
    let folder = Folder::new().with("a.elf", format!("{NAT}{EQ} {LEMMA} {WORLDS}"));
    let replies = folder.feed("server", "loadFile a.elf\nStyle.check\nquit\n").stdout;
    let replies: Vec<_> = replies.split("%% OK %%\n").collect();
    assert_eq!(replies.len(), 4, "{replies:?}");
    assert!(!replies[1].contains("claims") && replies[2].contains("no `%total` claims `f`"));
}
