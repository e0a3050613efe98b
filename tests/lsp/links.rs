//! Workspaces and files that the editor reaches through symbolic links.

use std::os::unix::fs::symlink;

use serde_json::json;

use super::editor::Editor;
use super::{NAT, column};
use crate::support::Folder;

/// A development in `real`, with a `link` to it, and an editor whose workspace is `root`.
fn linked(root: Option<&str>, main: &str) -> (Folder, Editor) {
    let folder = Folder::new().with("real/nat.elf", NAT).with("real/main.elf", main);
    let folder = folder.with("real/sources.cfg", "nat.elf\nmain.elf");
    symlink("real", folder.path().join("link")).unwrap();
    let mut editor = Editor::spawn(folder.command("lsp"), folder.path());
    let root = root.map(|root| editor.uri(root));
    editor.request("initialize", json!({"rootUri": root, "capabilities": {}})).unwrap();
    (folder, editor)
}

#[test]
fn files_that_are_not_open_are_named_through_the_editors_link() {
    for root in [Some("link"), None] {
        let (_folder, mut editor) = linked(root, "one = s z. two = oops.");
        editor.open("link/nat.elf");
        assert_eq!(editor.codes("link/main.elf"), ["undeclared-name"]);
        assert!(editor.codes("real/main.elf").is_empty());
        editor.close("link/nat.elf");
        editor.open("link/main.elf");
        let places = editor.ask_at("definition", "link/main.elf", "^z");
        assert_eq!(column(&places, "uri"), [editor.uri("link/nat.elf")]);
    }
}

#[test]
fn a_library_that_is_linked_into_the_workspace_is_named_there() {
    let (folder, mut editor) = linked(Some("link"), "one = s z.");
    let folder =
        folder.with("outside/nat.elf", NAT).with("real/sources.cfg", "lib/nat.elf\nmain.elf");
    symlink("../outside", folder.path().join("real/lib")).unwrap();
    editor.open("link/main.elf");
    let places = editor.ask_at("definition", "link/main.elf", "^z");
    assert_eq!(column(&places, "uri"), [editor.uri("link/lib/nat.elf")]);
}

#[test]
fn closing_one_tab_of_a_file_keeps_the_edits_of_the_other() {
    for (edited, closed) in [("link/main.elf", "real/main.elf"), ("real/main.elf", "link/main.elf")]
    {
        let (_folder, mut editor) = linked(Some("link"), "one = s z.");
        editor.open(edited);
        editor.replace(edited, "s z", "s oops");
        editor.open(closed);
        editor.settle();
        editor.close(closed);
        assert_eq!(editor.codes(edited), ["undeclared-name"]);
        editor.replace(edited, "oops", "s");
        assert_eq!(editor.codes(edited), ["type-mismatch"]);
        assert!(editor.codes(closed).is_empty());
    }
}

#[test]
fn each_tab_is_answered_from_its_own_text() {
    let (_folder, mut editor) = linked(Some("link"), "one = s oops.");
    let tabs = ["link/main.elf", "real/main.elf"];
    tabs.iter().for_each(|tab| editor.open(tab));
    assert_eq!(tabs.map(|tab| editor.codes(tab).len()), [1, 1]);
    editor.replace(tabs[0], "one = s oops", "\nlonger = z");
    assert_eq!(tabs.map(|tab| editor.codes(tab).len()), [0, 1]);
    assert_eq!(editor.ask_at("hover", tabs[1], "^s ")["contents"]["value"], "s : nat -> nat");
    assert_eq!(editor.ask_at("hover", tabs[0], "^z")["contents"]["value"], "z : nat");
}
