//! `elfin prove`, around the search: what it prints, what it writes, and how it ends.

mod files;

use std::fs;

use serde_json::json;

use crate::support::{Folder, NAT, Run, run_on};

const ZERO: &str = "\
zero : {N} plus N z N -> type.
%mode zero +N -D.
%worlds () (zero _ _).
%total N (zero N _).
";

const FALSE: &str = "\
twice : {N} plus N N N -> type.
%mode twice +N -D.
%worlds () (twice _ _).
%total N (twice N _).
";

/// Its second case needs lemmas that are not there.
const HARD: &str = "\
times : nat -> nat -> nat -> type.
times/z : times z N z.  times/s : times (s M) N Q <- times M N P <- plus P N Q.
swap : times M N P -> times N M P -> type.  %mode swap +D -E.
%worlds () (swap _ _).
%total D (swap D _).
";

/// What `elfin prove ARGUMENTS` prints for [`NAT`] and `text`, and what the file holds then.
fn prove(arguments: &str, text: &str) -> (Run, String) {
    let folder = Folder::new().with("a.elf", format!("{NAT}{text}"));
    let run = folder.run(&format!("prove {arguments} a.elf"));
    let after = fs::read_to_string(folder.path().join("a.elf")).unwrap();
    if arguments.contains("--write") {
        assert_eq!(folder.run("check a.elf").code, run.code, "{after}");
    }
    (run, after.strip_prefix(NAT).unwrap().to_owned())
}

fn statuses(run: &Run) -> Vec<String> {
    let status = |it: &serde_json::Value| format!("{} {}", it["name"], it["status"]);
    run.records("proof").iter().map(|it| status(it).replace('"', "")).collect()
}

#[test]
fn what_is_printed_can_be_pasted_where_it_says() {
    let (run, after) = prove("", ZERO);
    assert_eq!(after, ZERO);
    let stdout = run.exits(0).stdout;
    let rest = stdout.strip_prefix("a.elf:13:1: proved `zero`\n% To add after line 11 of a.elf:\n");
    let (clauses, end) = rest.expect(&stdout).split_once("\nok: ").unwrap();
    assert!(end.ends_with("`--write` puts into the files.\n"), "{end}");
    let pasted = ZERO.replace("%worlds", &format!("{clauses}%worlds"));
    assert_eq!(prove("--write", ZERO).1, pasted);
    assert!(prove("", &pasted).0.exits(0).stdout.contains("nothing to prove"));
}

#[test]
fn a_goal_is_found_again_after_new_clauses_have_moved_its_clause() {
    let late = "%total N (zero N _).\nstep : zero (s N) _.\n%worlds";
    let (run, after) = prove("--write", &ZERO.replace("%worlds", late));
    run.exits(1);
    let (early, late) = after.split_once("%total").unwrap();
    assert!(early.contains("zero/z : zero z plus/z."), "{after}");
    assert!(late.contains("step : zero (s N) (plus/s "), "{after}");
}

#[test]
fn a_clause_whose_goal_is_filled_is_printed_whole() {
    let text = ZERO.replace("%worlds", "  step : zero (s N) % Why.\n     _.\n%worlds");
    let stdout = prove("", &text).0.exits(0).stdout;
    let shown = "% The clause at lines 12 to 13 of a.elf, completed:\nstep : zero (s N) % Why.\n   (plus/s ";
    assert!(stdout.contains(shown), "{stdout}");
    let (run, after) = prove("--write", &text);
    assert!(run.exits(0).stdout.contains("% Added at line "));
    assert!(after.contains("  step : zero (s N) % Why.\n     (plus/s "), "{after}");
}

#[test]
fn json_has_a_record_for_each_family() {
    let mutual = "even : nat -> type.  odd : nat -> type.
        e/z : even z.  e/s : even (s N) <- odd N.  o/s : odd (s N) <- even N.
        up : even N -> even (s (s N)) -> type.  on : odd N -> odd (s (s N)) -> type.
        %mode up +D -E.  %mode on +D -E.
        %worlds () (up _ _) (on _ _).  %total (D E) (up D _) (on E _).\n";
    let (run, after) = prove("--write --format json", &format!("{mutual}{FALSE}"));
    assert_eq!(statuses(&run), ["up proved", "on proved", "twice refuted"]);
    let records = run.exits(1).records("proof");
    for record in &records[..2] {
        assert!(after.contains(record["clauses"][0].as_str().unwrap()));
        assert!(record["counterexample"].is_null());
    }
    assert_eq!(records[2]["counterexample"], "twice (s z) _");
    assert!(records[2]["clauses"] == json!([]) && after.ends_with(FALSE));
}

#[test]
fn a_diagnostic_points_into_the_text_that_the_user_has() {
    let text = format!("{ZERO}wrong : nta.\n");
    for arguments in ["--format json", "--format json --write"] {
        let (run, after) = prove(arguments, &text);
        let line = |words| format!("{NAT}{after}").lines().position(|it| it.contains(words));
        assert_eq!(statuses(&run), ["zero proved"]);
        assert_eq!(run.records("proof")[0]["line"], line("%total N").unwrap() + 1);
        let error = &run.exits(1).records("diagnostic")[0];
        assert_eq!(error["labels"][0]["line"], line("nta").unwrap() + 1);
    }
}

#[test]
fn an_unfinished_clause_is_printed_and_not_written() {
    let (run, after) = prove("--write --seconds 0.05", HARD);
    let stdout = run.exits(1).stdout;
    assert!(stdout.contains("open `swap`") && stdout.contains(" for:\n- : swap "), "{stdout}");
    assert!(!after.contains(" _.\n"), "{after}");
}

#[test]
fn one_theorem_can_be_chosen() {
    let text = format!("{FALSE}{ZERO}");
    assert_eq!(statuses(&prove("--theorem zero --format json", &text).0), ["zero proved"]);
    assert!(prove("--theorem plus", &text).0.exits(1).stdout.contains("nothing to prove: `plus`"));
    let unknown = prove("--theorem zeor", &text).0.exits(2);
    assert_eq!(unknown.stderr, "error: no `%total` claims `zeor`; did you mean `zero`?\n");
}

#[test]
fn a_refuted_theorem_is_no_lemma() {
    let (run, _) = prove("--format json", &format!("{FALSE}{}", FALSE.replace("twice", "again")));
    assert_eq!(statuses(&run), ["twice refuted", "again refuted"]);
}

#[test]
fn text_that_makes_something_else_fail_is_not_written() {
    let partial = ZERO.replace("zero", "pick");
    let later = "%query 0 * pick (s z) D.\n";
    let text = format!("{ZERO}{partial}{later}{}", ZERO.replace("zero", "other"));
    let (run, after) = prove("--write --format json", &text);
    assert_eq!(statuses(&run), ["zero proved", "pick open", "other proved"]);
    assert!(after.contains(&format!("{partial}{later}")), "{after}");
    assert!(run.records("proof")[1]["withheld"].as_str().unwrap().starts_with("a.elf:"));
    assert!(run.codes().iter().all(|it| it == "missing-case"));
}

#[test]
fn cases_that_a_covers_reports_are_proved_for_the_total_after_it() {
    let text = ZERO.replace("%total", "%covers zero +N -D.\n%terminates N (zero N _).\n%total");
    let run = prove("--write --format json", &text).0.exits(0);
    assert_eq!(statuses(&run), ["zero proved"]);
}

#[test]
fn a_theorem_with_another_error_is_not_proved() {
    let looping = ZERO.replace("%worlds", "- : zero z D <- zero z D.\n%worlds");
    let run = prove("--write --format json --seconds 1", &looping).0.exits(1);
    assert!(!statuses(&run).contains(&"zero proved".into()));
}

#[test]
fn theorems_on_both_sides_of_a_use_are_proved() {
    let text = format!("{ZERO}%use equality/strings.\n{}", ZERO.replace("zero", "other"));
    let run = prove("--write --format json", &text).0.exits(0);
    assert_eq!(statuses(&run), ["zero proved", "other proved"]);
}

#[test]
fn an_assumption_that_a_block_needs_is_advised() {
    let text = "tm : type.  lam : (tm -> tm) -> tm.
        same : tm -> tm -> type.  same/lam : same (lam E) (lam F) <- {x} same x x -> same (E x) (F x).
        refl : {E} same E E -> type.  %mode refl +E -D.
        %block var : block {x:tm} {d:same x x}.
        %worlds (var) (refl _ _).  %total E (refl E _).\n";
    let run = prove("--seconds 1 --format json", text).0.exits(1);
    assert_eq!(
        run.records("proof")[0]["assumptions"],
        json!([{"block": "var", "type": "refl x d"}])
    );
}

#[test]
fn the_formats_for_other_programs_hold_the_proof() {
    assert!(prove("--format github", ZERO).0.stdout.starts_with("::notice file=a.elf,line=13,"));
    let log: serde_json::Value =
        serde_json::from_str(&prove("--format sarif", ZERO).0.stdout).unwrap();
    assert_eq!(log["runs"][0]["results"][0]["ruleId"], "proof");
}

#[test]
fn wrong_usage_is_refused() {
    for arguments in ["--seconds 0", "--seconds=-1", "--seconds NaN", "--seconds soon"] {
        assert!(run_on(&format!("prove {arguments}"), NAT).exits(2).stderr.contains("seconds"));
    }
    Folder::new().run("prove missing.elf").exits(2);
    let text = format!("{NAT}{ZERO}");
    assert!(Folder::new().feed("prove -", &text).exits(0).stdout.contains("proved `zero`"));
    assert!(Folder::new().feed("prove --write -", &text).exits(2).stderr.contains("needs a file"));
}
