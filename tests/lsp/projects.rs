//! Which development a file is checked in, and the diagnostics that it gets.

use std::fs;

use serde_json::{Value, json};

use super::editor::Editor;
use super::{NAT, column, editing, start};
use crate::support::Folder;

#[test]
fn unsaved_text_is_checked_and_later_files_follow() {
    let (_folder, mut editor) = editing("one = s z.");
    assert!(editor.await_version("main.elf", 0).is_empty());
    editor.open("nat.elf");
    editor.replace("nat.elf", NAT, &NAT.replace(" z ", " zero ").replace("z : nat", "zero : nat"));
    assert_eq!(editor.codes("main.elf"), ["undeclared-name"]);
    editor.close("nat.elf");
    assert!(editor.codes("main.elf").is_empty());
}

#[test]
fn a_diagnostic_has_its_notes_and_its_other_places() {
    let (_folder, mut editor) = editing("% 𝔹→\n𝔹 : type. λ : 𝔹. late : plus z z z.");
    editor.settle();
    let shown = Value::from(editor.shown("main.elf"));
    insta::assert_snapshot!(format!("{shown:#}").replace(&editor.uri(""), ""));
}

#[test]
fn columns_count_what_the_client_prefers() {
    let folder = Folder::new().with("a.elf", "𝔹 : type. é : 𝔹 -> oops.");
    for (encoding, column) in [("utf-8", 26), ("utf-16", 21), ("utf-32", 19), ("ebcdic", 21)] {
        let capabilities = json!({"general": {"positionEncodings": [encoding]}});
        let mut editor = Editor::start(folder.command("lsp"), folder.path(), capabilities);
        editor.open("a.elf");
        let range = &editor.await_version("a.elf", 0)[0]["range"];
        assert_eq!(
            [&range["start"]["character"], &range["end"]["character"]],
            [column, column + 4]
        );
    }
}

#[test]
fn the_outermost_configuration_that_lists_a_file_is_found() {
    let folder = (Folder::new().with("my lib/nat.elf", NAT).with("my lib/lib.cfg", "nat.elf"))
        .with("other.cfg", "main.elf")
        .with("main.elf", "one = s z. two = s oops.")
        .with("sources.cfg", "my lib/lib.cfg\nmain.elf");
    let mut editor = start(&folder);
    editor.open("my lib/nat.elf");
    assert_eq!(editor.codes("main.elf"), ["undeclared-name"]);
    editor.close("my lib/nat.elf");
    assert!(editor.codes("main.elf").is_empty());
}

#[test]
fn a_configuration_elsewhere_in_the_workspace_is_found() {
    let folder = Folder::new().with("lib/nat.elf", NAT).with("lib/one.elf", "one = s z.");
    let folder = folder.with("proof/sources.cfg", "../lib/nat.elf\n../lib/one.elf");
    let mut editor = start(&folder);
    editor.open("lib/one.elf");
    assert!(editor.await_version("lib/one.elf", 0).is_empty());
}

#[test]
fn a_file_stands_alone_until_a_configuration_lists_it() {
    let folder = Folder::new().with("nat.elf", NAT).with("a.elf", "one = s z.");
    let folder = folder.with("sources.cfg", "nat.elf\n");
    let mut editor = start(&folder);
    editor.open("a.elf");
    assert_eq!(editor.codes("a.elf"), ["undeclared-name"; 2]);
    editor.open("sources.cfg");
    editor.replace("sources.cfg", "\n", "\nmissing.elf\na.elf\n");
    assert!(editor.codes("a.elf").is_empty());
    assert_eq!(editor.codes("sources.cfg"), ["missing-file"]);
    editor.replace("sources.cfg", "missing.elf", "");
    assert!(editor.codes("sources.cfg").is_empty());
}

#[test]
fn a_change_on_disk_is_seen_when_reported_or_at_the_next_edit() {
    let (folder, mut editor) = editing("one = s z.");
    editor.settle();
    fs::write(folder.path().join("nat.elf"), "nat : type. z : nat.").unwrap();
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(editor.codes("main.elf"), ["undeclared-name"]);
    fs::write(folder.path().join("nat.elf"), NAT).unwrap();
    editor.replace("main.elf", ".", ". ");
    assert!(editor.codes("main.elf").is_empty());
}

#[test]
fn a_file_that_is_opened_again_gets_its_diagnostics_again() {
    let (_folder, mut editor) = editing("one = oops.");
    for _ in 0..5 {
        assert_eq!(editor.await_version("main.elf", 0).len(), 1);
        editor.close("main.elf");
        editor.open("main.elf");
    }
}

#[test]
fn a_buffer_without_a_file_is_checked() {
    let folder = Folder::new();
    let mut editor = start(&folder);
    let mut document = json!({"uri": "untitled:1", "version": 1, "text": "a : b."});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    let first = editor.receive(|message| message["params"]["uri"] == "untitled:1");
    assert_eq!(column(&first["params"]["diagnostics"], "code"), ["undeclared-name"]);
    document["version"] = 2.into();
    let params = json!({"textDocument": document, "contentChanges": [{"text": "a : type."}]});
    editor.notify("textDocument/didChange", params);
    assert_eq!(
        editor.receive(|it| it["params"]["version"] == 2)["params"]["diagnostics"],
        json!([])
    );
}

#[test]
fn the_missing_cases_are_inserted_before_the_worlds() {
    let claim = "  %worlds () (even _).\r\n  %total N (even N).\r\n";
    let head = "  even : nat -> type.\r\n  %mode even +N.\r\n  - : even (s z).\r\n";
    let (_folder, mut editor) = editing(&format!("{head}{claim}"));
    let actions = editor.ask_about("codeAction", "main.elf");
    assert_eq!(column(&actions, "title"), ["Insert the 2 missing cases"]);
    assert_eq!(actions[0]["diagnostics"][0]["code"], "missing-case");
    editor.apply(&actions[0]["edit"]);
    let cases = "  - : even z.\r\n  - : even (s (s N)).\r\n";
    assert_eq!(editor.text("main.elf"), format!("{head}{cases}{claim}"));
    assert!(editor.codes("main.elf").is_empty());
    assert_eq!(editor.ask_about("codeAction", "main.elf"), json!([]));
}

#[test]
fn a_lint_is_a_hint_until_it_is_mended() {
    let text = "r : nat -> nat -> type.\nc : r (s M) (s N1') <- r M N'.\n";
    let (_folder, mut editor) = super::editing(text);
    editor.settle();
    let shown = editor.shown("main.elf");
    assert_eq!(shown.len(), 1, "{shown:?}");
    assert!(shown[0]["code"] == "lone-variable" && shown[0]["severity"] == 4, "{shown:?}");
    let slip = text.find("1'").unwrap();
    let version = editor.change("main.elf", slip..slip + 1, "");
    assert!(editor.await_version("main.elf", version).is_empty());
}
