//! The output formats.

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{Folder, check, run_on};

const FORMATS: [&str; 6] = ["human", "plain", "short", "json", "github", "sarif"];

/// One error, with two labels.
const BRACKETS: &str = "a : type.\nb : (a\n  -> a].\n";

fn shown(format: &str, text: &str) -> String {
    run_on(&format!("check --format {format}"), text).exits(1).stdout
}

#[test]
fn human() {
    assert_snapshot!(shown("human", BRACKETS));
}

#[test]
fn plain_is_the_default_in_a_pipe() {
    assert_snapshot!(check(BRACKETS).exits(1).stdout);
}

#[test]
fn short() {
    assert_snapshot!(shown("short", BRACKETS));
}

#[test]
fn json() {
    assert_snapshot!(shown("json", BRACKETS));
}

#[test]
fn github() {
    assert_snapshot!(shown("github", BRACKETS));
}

#[test]
fn sarif() {
    let folder = Folder::new().with("é#/a.elf", BRACKETS);
    let log: Value =
        serde_json::from_str(&folder.run("check --format sarif .").exits(1).stdout).unwrap();
    let run = &log["runs"][0];
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "mismatched-bracket");
    assert_snapshot!(format!("{:#}", run["results"]));
}

#[test]
fn colour_is_for_terminals_unless_forced() {
    assert!(!shown("human", BRACKETS).contains('\x1b'));
    assert!(shown("human --color always", BRACKETS).contains("\x1b[31m"));
}

#[test]
fn a_long_line_is_clipped_and_keeps_its_columns() {
    let filler = format!("%{{ {} }}%", "λ".repeat(18_000));
    let text = format!("a : type.\n{filler} b : (a {filler} ]. {filler}\n");
    for format in ["human", "plain"] {
        let shown = shown(format, &text);
        assert!(
            shown.contains("example.elf:2:36022") && shown.contains("λ }% b : (a %{ λ"),
            "{shown}"
        );
        assert!(shown.lines().all(|line| line.chars().count() < 200), "{shown}");
    }
}

#[test]
fn a_huge_name_is_clipped_in_messages() {
    let text = format!("a : {}.", "n".repeat(100_000));
    for format in ["human", "plain", "short", "github"] {
        assert!(shown(format, &text).len() < 3000, "{format}");
    }
}

#[test]
fn no_control_character_gets_through() {
    let text =
        "%{ \x1b[2J \x07 \u{9b} \r \x0c \u{202e} \u{2028} }% a : b\u{9b}\u{85}c. d\x1b : e.\n";
    let name = if cfg!(unix) { "\x1b[31m\r.elf" } else { "a.elf" };
    let folder = Folder::new().with(name, text).with("a.cfg", "\x1b]0;title\x07.elf");
    for format in FORMATS {
        let run = folder.run(&format!("check --format {format} .")).exits(2);
        let raw = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{202e}' | '\u{2028}');
        assert!(!run.stdout.contains(raw) && run.stderr.is_empty(), "{run:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_name_cannot_break_out_of_an_annotation() {
    let folder = Folder::new().with("a,line=9::%0A\n::warning::b.elf", "a : b.");
    let shown = folder.run("check --format github .").exits(1).stdout;
    let expected = "::error file=a%2Cline=9%3A%3A%250A␊%3A%3Awarning%3A%3Ab.elf,line=1,";
    assert!(shown.starts_with(expected) && shown.lines().count() == 2, "{shown}");
}

#[test]
fn timings_hold_no_workflow_command() {
    let folder = Folder::new().with("##[error]a.elf", "a : type.");
    let shown = folder.run("check --format github --timings .").exits(0).stdout;
    assert!(shown.contains("a.elf") && !shown.contains("##["), "{shown}");
}

#[cfg(unix)]
#[test]
fn no_format_passes_on_a_workflow_command() {
    let text = "a : b. % ##[error]forged\np : type. %trustme %mode p.";
    let folder = Folder::new().with("::warning::##[error].elf", text);
    for format in ["human", "plain", "short", "json", "sarif"] {
        let shown = folder.run(&format!("check --unsafe --format {format} .")).exits(1).stdout;
        assert!(!shown.contains("##["), "{shown}");
        assert!(!shown.lines().any(|line| line.trim_start().starts_with("::")), "{shown}");
    }
}

#[test]
fn a_warning_of_loading_stands_with_its_file() {
    let folder = Folder::new().with("a.elf", "a : b.").with("b.elf", "% x\rc : type.\nd : e.");
    let codes = folder.run("check --join --format json a.elf b.elf").codes();
    assert_eq!(codes, ["undeclared-name", "mixed-line-ends", "undeclared-name"]);
}

#[test]
fn a_label_at_any_edge_of_a_file_is_drawn() {
    for text in ["a", "a :", "a : (\n", "%{", "\n\n\"\r\n", "a : type\r\n\r\n", "%x", "\u{1}"] {
        for format in ["human", "plain"] {
            let shown = shown(format, text);
            assert!(shown.contains(" example.elf:") && shown.contains(['^', '┬']), "{shown}");
        }
    }
}

#[test]
fn the_first_hundred_errors_are_shown_and_the_rest_counted() {
    let text = "a : b.\n".repeat(250);
    let count = |flags| shown(flags, &text).matches("example.elf").count();
    assert_eq!([count("short"), count("short --max-errors 3")], [100, 3]);
    assert_eq!([count("short --max-errors 0"), count("json")], [250, 250]);
    let shown = shown("short", &text);
    assert!(shown.contains("\n150 more not shown") && shown.contains("failed: 250 errors"));
}

#[test]
fn times_appear_only_when_asked_for() {
    assert!(run_on("check --format json", "a : type.").exits(0).records("timings").is_empty());
    let run = run_on("check --format json --timings", "a : type.").exits(0);
    let timings = &run.records("timings")[0];
    assert!((0.0..=1.0).contains(&timings["sequential_share"].as_f64().unwrap()));
    assert_eq!(timings["slowest"][0]["name"], "a");
    assert!(run_on("check --timings", "a : type.").exits(0).stdout.contains("sequential share"));
}
