//! After any edits, the diagnostics are those of a fresh `elfin check`, word for word.
//!
//! `ELFIN_EDITED` may name another `.cfg` to edit, whose files are in its folder or below.

use std::path::Path;
use std::{env, fs};

use elfin::Development;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::editor::Editor;
use super::{NAT, list};
use crate::support::{Folder, repository};

/// An edit may make a search endless.
const FLAGS: &str = "--unsafe --max-search-steps 20000";

const INSERTED: [&str; 12] =
    ["_", ".", "(", "% ", "%{", "\n", "X", "λ𝔹", "type", "%trustme ", "%.", "a : type. "];

/// What the examples in `signatures` lack: search, domains, shadowing, trust and problems.
const MIXED: [&str; 3] = [
    "\
+ : nat -> nat -> nat.
%infix left 5 +.
%name nat K k.
two = s (s z).
%define four = P
%solve sum : plus two two P.
%query 1 * plus two z two.
%deterministic plus.
%query 1 * plus X Y four.
",
    "\
le : nat -> nat -> type.
%mode le +M -N.
- : le z z.
- : le (s M) (s N) <- le M N.
%block b : block {k:nat}.
%worlds () (le _ _).
%trustme %total M (le M _).
%unique le +M -1N.
%reduces N <= M (le M N).
%unify {F : nat -> nat} (F z = s z).
%atoms a c.
%nominal ([a] X = [c] X).
%use equality/strings.
greeting : string = \"a\" ++ \"b\".
",
    "\
both : nat -> type.
%mode both +N.
- : both N <- le N M <- plus M M _.
%worlds () (both _).
%total N (both N).
z : nat -> type.
two : z (s two).
%tabled both.
%querytabled 1 3 both four.
",
];

/// Replaces a word or a line of `text`, or makes it `original` again.
fn edit(text: &str, original: &str, kind: u8, [here, there]: [Index; 2]) -> (usize, usize, String) {
    let pieces = |ends: &[char]| text.split_inclusive(ends).collect::<Vec<_>>();
    let pieces = pieces(if kind < 3 { &['\n'] } else { &['\n', ' ', '(', ')'] });
    if pieces.is_empty() || kind > 6 {
        return (0, text.len(), original.into());
    }
    let (piece, other) = (*here.get(&pieces), *there.get(&pieces));
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    match kind {
        0 | 1 | 3 => (start, start + piece.len(), String::new()),
        2 => (start, start, other.into()),
        4 | 5 => (start, start + piece.len(), other.into()),
        _ => (start, start, there.get(&INSERTED).to_string()),
    }
}

/// A diagnostic of `--format json` as the server should send it, and its file.
fn expected<'a>(editor: &Editor, found: &'a Value) -> (&'a str, Value) {
    let range = |label: &Value| {
        let less = |field: &str| label[field].as_u64().unwrap() - 1;
        let at = |line, column| json!({"line": less(line), "character": less(column)});
        json!({"start": at("line", "column"), "end": at("end_line", "end_column")})
    };
    let related = |label: &Value| {
        let location =
            json!({"uri": editor.uri(label["file"].as_str().unwrap()), "range": range(label)});
        json!({"location": location, "message": label["message"]})
    };
    let (primary, others) = list(&found["labels"]).split_first().unwrap();
    let texts = [&found["message"], &primary["message"]].into_iter().chain(list(&found["notes"]));
    let texts: Vec<_> = texts.filter_map(Value::as_str).filter(|it| !it.is_empty()).collect();
    let diagnostic = json!({
        "range": range(primary),
        "severity": if found["severity"] == "error" { 1 } else { 2 },
        "code": found["code"],
        "source": "elfin",
        "message": texts.join("\n"),
        "relatedInformation": others.iter().map(related).collect::<Vec<_>>(),
    });
    (primary["file"].as_str().unwrap(), diagnostic)
}

/// Edits a copy of a development in the editor, and another on disk.
fn agrees_with_fresh_runs(configuration: &Path, rounds: usize) {
    let development = Development::load(configuration).unwrap();
    let name = |path: &Path| {
        path.strip_prefix(configuration.parent().unwrap()).unwrap().display().to_string()
    };
    let files: Vec<_> =
        development.sources().iter().map(|it| (name(it.path()), it.text())).collect();
    let listing: String = files.iter().map(|(file, _)| format!("{file}\n")).collect();
    let [unsaved, saved] = [(); 2].map(|()| {
        let folder = Folder::new().with("sources.cfg", &listing);
        files.iter().fold(folder, |folder, (file, text)| folder.with(file, text))
    });
    let capabilities = json!({"general": {"positionEncodings": ["utf-32"]}});
    let mut editor =
        Editor::start(unsaved.command(&format!("lsp {FLAGS}")), unsaved.path(), capabilities);

    let burst = prop::collection::vec((any::<Index>(), 0..12u8, any::<[Index; 2]>(), 0..3), 1..4);
    let (mut runner, mut compared) = (TestRunner::deterministic(), 0);
    for round in 0..rounds {
        // Within a burst, an edit may arrive in the middle of any step.
        for (file, kind, places, pause) in burst.new_tree(&mut runner).unwrap().current() {
            let (file, original) = file.get(&files);
            editor.open(file);
            let (start, end, text) = edit(&editor.text(file), original, kind, places);
            let version = editor.change(file, start..end, &text);
            fs::write(saved.path().join(file), editor.text(file)).unwrap();
            if pause == 0 {
                editor.await_version(file, version);
            } else if pause == 1 {
                editor.ask_about("inlayHint", file);
                editor.ask_about("semanticTokens/full", file);
            }
        }
        let fresh =
            saved.run(&format!("check --format json {FLAGS} sources.cfg")).records("diagnostic");
        editor.settle();
        let fresh: Vec<_> = fresh.iter().map(|found| expected(&editor, found)).collect();
        for (file, _) in &files {
            let own: Vec<_> =
                fresh.iter().filter(|it| it.0 == file).map(|it| it.1.clone()).collect();
            // The hints are lints, which a check does not have.
            let mut shown = editor.shown(file);
            shown.retain(|it| it["severity"] != 4);
            assert_eq!(shown, own, "round {round}, {file}:\n{}", editor.text(file));
        }
        compared += fresh.len();
    }
    assert!(compared > rounds, "the edits made only {compared} diagnostics");
}

#[test]
fn in_a_proof() {
    let own = || repository().join("signatures/lambda/sources.cfg");
    agrees_with_fresh_runs(&env::var_os("ELFIN_EDITED").map_or_else(own, Into::into), 80);
}

#[test]
fn with_every_kind_of_directive() {
    let folder =
        Folder::new().with("nat.elf", NAT).with("sources.cfg", "nat.elf\na.elf\nb.elf\nc.elf");
    let folder = folder.with("a.elf", MIXED[0]).with("b.elf", MIXED[1]).with("c.elf", MIXED[2]);
    agrees_with_fresh_runs(&folder.path().join("sources.cfg"), 120);
}
