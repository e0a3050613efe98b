//! `--trace`, on `elfin query` and in the REPL.

use serde_json::json;

use crate::support::{Folder, Run};

const GRAPH: &str = "node : type. a : node. b : node. c : node.
    edge : node -> node -> type. ab : edge a b. ac : edge a c. cb : edge c b.
    two : node -> node -> type. step : two X Z <- edge X Y <- edge Y Z.
    path : node -> node -> type. %tabled path.
    more : path X Z <- path X Y <- edge Y Z. one : path X Y <- edge X Y.";

fn query(text: &str, flags: &str, goal: &str) -> Run {
    let folder = Folder::new().with("example.elf", text);
    folder.command(&format!("query {flags} example.elf")).arg(goal).output().unwrap().into()
}

#[test]
fn a_trace_shows_goals_clauses_and_failures() {
    let run = query(GRAPH, "--trace", "two a N").exits(0);
    let trace = "\
[1] goal: two a N
[1] by step
  [2] goal: edge a Y1
  [2] by ab
  [2] solved: edge a b
  [3] goal: edge b N
  [3] failed
  [2] retry: edge a Y1
  [2] by ac
  [2] solved: edge a c
  [4] goal: edge c N
  [4] by cb
  [4] solved: edge c b
[1] solved: two a b
";
    assert_eq!((&*run.stdout, &*run.stderr), ("N = b\n", trace));
}

#[test]
fn a_trace_can_be_of_some_families_and_clauses() {
    let trace = "[1] goal: two a N\n[1] by step\n  [4] by cb: edge c b\n  [4] solved: edge c b\n\
        [1] solved: two a b\n";
    assert_eq!(query(GRAPH, "--trace=two,cb", "two a N").exits(0).stderr, trace);
    let run = query(GRAPH, "--trace=egde", "two a N").exits(1);
    assert!(run.stdout.is_empty() && run.stderr.contains("[undeclared-name]"), "{run:?}");
    let run = query("a,b : type. a : type. - : a <- a,b.", "--trace=a,b --format json", "a");
    let failed = json!({"type": "trace", "event": "failed", "goal": 2, "depth": 1, "rule": null, "text": null});
    assert_eq!(run.exits(1).records("trace")[1..], [failed]);
}

#[test]
fn parameters_and_assumptions_are_introduced() {
    let trace = query(GRAPH, "--trace", "{x} edge x a -> edge x a").exits(0).stderr;
    let start = "[1] new: x : node\n[1] assume: edge x a\n[1] goal: edge x a\n\
        [1] by the assumption (edge x a)\n";
    assert!(trace.starts_with(start), "{trace}");
}

#[test]
fn a_tabled_goal_waits_and_is_resumed() {
    let run = query(GRAPH, "--tabled --trace=path", "path a N").exits(0);
    assert_eq!(run.stdout, query(GRAPH, "--tabled", "path a N").stdout);
    for line in ["  [2] waits\n", "] resumed: path a N\n", "] by an answer in the table\n"] {
        assert!(run.stderr.contains(line), "{}", run.stderr);
    }
}

#[test]
fn no_step_is_shown_twice_when_the_arena_is_emptied() {
    let text = format!(
        "bit : type. - : bit. - : bit. no : type. w : type. all : w {} <- no.",
        "<- bit ".repeat(13)
    );
    let run = query(&text, "--trace=no,w --max-search-memory 1", "w").exits(1);
    let lines: Vec<_> = run.stderr.lines().take_while(|it| !it.starts_with("note")).collect();
    assert_eq!(lines.len(), 2 + 2 * (1 << 13) + 1);
    assert_eq!(lines[lines.len() - 2..], ["  [16384] failed", "[1] failed"]);
}

#[test]
fn the_repl_traces_until_it_is_told_not_to() {
    let lines = "edge c b\n:trace two\n:reload\ntwo c c\n:untrace\nedge c b\n:trace\nedge b b\n";
    let run = Folder::new().with("example.elf", GRAPH).feed("repl --trace=cb example.elf", lines);
    let replies: Vec<_> = run.stdout.lines().filter(|it| !it.starts_with("loaded")).collect();
    let expected = "[1] by cb: edge c b|[1] solved: edge c b|yes|\
        tracing two|[1] goal: two c c|[1] by step|[1] failed|no|tracing nothing|yes|\
        tracing everything|[1] goal: edge b b|[1] failed|no";
    assert_eq!(replies.join("|"), expected);
}
