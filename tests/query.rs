//! `elfin query`.

use serde_json::json;

use crate::search::LIBRARY;
use crate::support::{Folder, Run};

fn query_in(text: &str, flags: &str, goal: &str) -> Run {
    let folder = Folder::new().with("example.elf", text);
    folder.command(&format!("query {flags} example.elf")).arg(goal).output().unwrap().into()
}

fn query(flags: &str, goal: &str) -> Run {
    query_in(LIBRARY, flags, goal)
}

#[test]
fn every_answer_is_printed() {
    assert_eq!(query("", "plus M N (s z)").exits(0).stdout, "M = z\nN = s z\n\nM = s z\nN = z\n");
    assert_eq!(query("", "D : plus z z z.").exits(0).stdout, "D = plus/z\n");
    assert_eq!(query("", "plus z z z").exits(0).stdout, "yes\n");
    assert_eq!(query("", "plus z z (s z)").exits(1).stdout, "no\n");
}

#[test]
fn json_says_whether_the_answers_are_all() {
    let run = query("--format json", "eq (F a) X").exits(0);
    let answer = json!({ "type": "solution", "bindings": { "X": "F a" }, "constraints": [] });
    assert_eq!(run.records("solution"), [answer]);
    assert_eq!(
        run.records("search"),
        [json!({ "type": "search", "solutions": 1, "complete": true })]
    );
    let run = query("--format json --limit 2", "plus M N P").exits(0);
    assert_eq!(
        run.records("search"),
        [json!({ "type": "search", "solutions": 2, "complete": false })]
    );
}

#[test]
fn a_limit_keeps_the_answers_before_it() {
    let text = "p : type. - : p. - : p <- p.  q : type. - : q. r : type. - : r <- r. - : q <- r.";
    let run = query_in(text, "--max-search-steps 1000", "q").exits(3);
    assert!(run.stdout == "yes\n" && run.stderr.contains("[search-step-limit]"), "{run:?}");
    assert_eq!(query_in(&format!("{text} %tabled p."), "--tabled", "p").exits(0).stdout, "yes\n");
}

#[test]
fn a_fault_in_the_goal_is_located_there() {
    for (goal, code) in [
        ("plsu z z N", "undeclared-name"),
        ("plus z a N", "type-mismatch"),
        ("plus (z", "unclosed-bracket"),
        ("N : plus z z N", "proof-name-in-goal"),
    ] {
        let found = query("--format json", goal).exits(1).records("diagnostic");
        assert_eq!(
            (&found[0]["code"], &found[0]["labels"][0]["file"]),
            (&code.into(), &"<input>".into())
        );
    }
    for goal in ["", "z", "plus", "plus z z z. plus z z z.", "%query 1 * loop."] {
        assert_eq!(query("", goal).exits(1).stdout, "", "{goal}");
    }
}

#[test]
fn a_signature_with_errors_is_not_run() {
    assert_eq!(query_in("p : type. - : p. q : r.", "", "p").exits(1).stdout, "");
    Folder::new().run("query missing.elf p").exits(2);
    assert_eq!(Folder::new().feed("query - p", "p : type. - : p.").exits(0).stdout, "yes\n");
}
