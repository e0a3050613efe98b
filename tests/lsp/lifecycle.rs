//! Starting and stopping, bad messages, and the cancelling of stale work.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{editing, list};
use crate::support::Folder;

fn code(response: Result<Value, Value>) -> i64 {
    response.unwrap_err()["code"].as_i64().unwrap()
}

#[test]
fn the_exit_code_says_whether_shutdown_came_first() {
    let (_folder, mut editor) = editing("");
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(editor.ask("hover", json!({}))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    assert_eq!(Folder::new().feed("lsp --stdio", "").exits(1).stdout, "");
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let folder = Folder::new();
    let mut early = Editor::spawn(folder.command("lsp"), folder.path());
    assert_eq!(code(early.ask("hover", json!({}))), -32002);

    let (_folder, mut editor) = editing("one = s z.");
    editor.send_text("{ no json");
    assert_eq!(code(editor.response(&Value::Null)), -32700);
    assert_eq!(code(editor.request("no/such", json!({}))), -32601);
    assert_eq!(code(editor.ask("hover", json!({"textDocument": 1}))), -32602);
    editor.notify("textDocument/didChange", json!([]));
    editor.receive(|message| message["method"] == "window/logMessage");

    let far = json!({"line": 99, "character": 99});
    let unknown = json!({"textDocument": {"uri": "file:///no/such.elf"}, "position": far});
    assert_eq!(editor.ask("hover", unknown), Ok(Value::Null));
    assert_eq!(editor.ask_at("hover", "main.elf", "^z")["contents"]["value"], "z : nat");
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let folder = Folder::new();
    let watching = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut editor = Editor::start(folder.command("lsp"), folder.path(), watching);
    let request = editor.receive(|message| message["method"] == "client/registerCapability");
    assert_eq!(request["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
}

/// Its query tries 2^64 branches in little memory, and the server below allows it every step.
const ENDLESS: &str = "\
bit : type.  on : bit.  off : bit.  never : type.
eight : type.  - : eight <- bit <- bit <- bit <- bit <- bit <- bit <- bit <- bit.
goal : type.
- : goal <- eight <- eight <- eight <- eight <- eight <- eight <- eight <- eight <- never.
%query 0 * goal.
";

fn searching_for_ever() -> (Folder, Editor) {
    let folder = Folder::new().with("a.elf", "a : type.").with("b.elf", ENDLESS);
    let folder = folder.with("sources.cfg", "a.elf\nb.elf\n");
    let command = folder.command(&format!("lsp --max-search-steps {}", u64::MAX / 4));
    let mut editor = Editor::start(command, folder.path(), json!({}));
    editor.open("a.elf");
    editor.await_version("a.elf", 0);
    (folder, editor)
}

#[test]
fn the_edited_file_does_not_wait_for_later_ones() {
    let (_folder, mut editor) = searching_for_ever();
    let version = editor.change("a.elf", 4..8, "tipe");
    assert_eq!(editor.await_version("a.elf", version)[0]["code"], "undeclared-name");
}

#[test]
fn hints_do_not_wait_for_diagnostics_that_never_come() {
    let (_folder, mut editor) = searching_for_ever();
    editor.open("b.elf");
    assert_eq!(editor.ask_about("inlayHint", "b.elf"), json!([]));
}

#[test]
fn a_slow_search_holds_up_nothing_above_it() {
    for directive in ["%solve _ : goal z.", "%query 1 * goal z."] {
        let text = format!(
            "nat : type. z : nat. s : nat -> nat. wrong : nta.
             bit : type. - : bit. - : bit. void : type. %solve quick : bit.
             bits : nat -> type. - : bits z. - : bits (s N) <- bit <- bits N.
             goal : nat -> type. - : goal N <- bits N <- void. - : goal N <- goal (s N).
             {directive}"
        );
        let folder = Folder::new().with("a.elf", text);
        let command = folder.command("lsp --max-search-steps 1000000000000");
        let mut editor = Editor::start(command, folder.path(), json!({}));
        editor.open("a.elf");
        assert!(!list(&editor.ask_about("semanticTokens/range", "a.elf")["data"]).is_empty());
        assert_eq!(editor.ask_at("hover", "a.elf", "^void")["contents"]["value"], "void : type");
        let version = editor.change("a.elf", 0..0, " ");
        assert_eq!(editor.await_version("a.elf", version)[0]["code"], "undeclared-name");
    }
}

#[test]
fn a_slow_search_that_ends_is_verified_and_so_is_all_below_it() {
    let numeral = format!("{}z{}", "(s ".repeat(19), ")".repeat(19));
    for below in ["", "%use equality/strings."] {
        let (_folder, mut editor) = editing(&format!(
            "bit : type. - : bit. - : bit. void : type. goal : type.
             bits : nat -> type. - : bits z. - : bits (s N) <- bit <- bits N.
             - : goal <- bits {numeral} <- void. - : goal.
             %solve found : goal. again = found. {below} wrong : nta."
        ));
        assert_eq!(editor.codes("main.elf"), ["undeclared-name"]);
    }
}

#[test]
fn requests_and_edits_cancel_a_search() {
    let (_folder, mut editor) = searching_for_ever();
    editor.open("b.elf");
    assert_eq!(editor.ask_at("hover", "b.elf", "^on")["contents"]["value"], "on : bit");

    let whole = json!({"textDocument": {"uri": editor.uri("b.elf")}});
    let id = editor.post("textDocument/diagnostic", whole.clone());
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(code(editor.response(&id)), -32800);

    let id = editor.post("textDocument/codeAction", whole.clone());
    editor.replace("b.elf", "%query 0 * goal", "%query 1 * never");
    assert_eq!(code(editor.response(&id)), -32801);
    let report = editor.ask("diagnostic", whole).unwrap();
    assert_eq!(list(&report["items"]).len(), 1);
    assert_eq!(report["items"][0]["code"], "solution-count");
}

#[test]
fn collecting_garbage_changes_no_diagnostic() {
    let (_folder, mut editor) = editing("one = s z.\ntwo = s one.\n");
    editor.settle();
    // Enough garbage for several new generations, each of which must give the same answers.
    let padding = format!("%{{ {} }}%", "x".repeat(6000));
    for round in 0..24 {
        editor.replace("main.elf", "s one.", &format!("s {padding} s."));
        assert_eq!(editor.codes("main.elf"), ["type-mismatch"], "round {round}");
        editor.replace("main.elf", &format!("s {padding} s."), "s one.");
        assert!(editor.codes("main.elf").is_empty());
    }
}

#[test]
fn the_flags_that_editors_add_are_accepted() {
    for flags in ["--clientProcessId=42", "--stdio --clientProcessId 42"] {
        let folder = Folder::new();
        let mut editor =
            Editor::start(folder.command(&format!("lsp {flags}")), folder.path(), json!({}));
        assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    }
}

#[test]
fn an_edit_with_half_a_surrogate_pair_is_made() {
    let (_folder, mut editor) = editing("one = s z.");
    let change = json!({"range": editor.range("main.elf", 0..0), "text": "%{HALF}% a = oops. "});
    let document = json!({"uri": editor.uri("main.elf"), "version": 7});
    let params = json!({"textDocument": document, "contentChanges": [change]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.send_text(&message.to_string().replace("HALF", r"\ud835"));
    assert_eq!(editor.await_version("main.elf", 7)[0]["range"]["start"]["character"], 10);
}
