//! The prover's code actions, and the command behind them.

use std::fs;

use serde_json::{Value, json};

use super::editor::Editor;
use super::{column, list};
use crate::support::Folder;

const FILE: &str = "main.elf";
const THEOREM: &str = "Prove this theorem";

const CANCELLED: i64 = -32800;
const MODIFIED: i64 = -32801;

const NUMBERS: &str = "nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.  plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.
";

const EASY: &str = "zero : {N} plus N z N -> type.  %mode zero +N -D.
%worlds () (zero _ _).
%total N (zero N _).
";

/// It is true, so there is no counterexample, and its proof needs lemmas that are not there.
const ENDLESS: &str = "times : nat -> nat -> nat -> type.
times/z : times z N z.  times/s : times (s M) N Q <- times M N P <- plus P N Q.
swap : times M N P -> times N M P -> type.  %mode swap +D -E.
%worlds () (swap _ _).
%total D (swap D _).
";

fn proving_for(seconds: &str, main: &str, checks_versions: bool) -> (Folder, Editor) {
    let folder = Folder::new().with("nat.elf", NUMBERS).with(FILE, main).with("last.elf", "");
    let folder = folder.with("sources.cfg", "nat.elf\nmain.elf\nlast.elf\n");
    let workspace =
        json!({"applyEdit": true, "workspaceEdit": {"documentChanges": checks_versions}});
    let capabilities = json!({"workspace": workspace, "window": {"workDoneProgress": true}});
    let command = folder.command(&format!("lsp --prove-seconds {seconds}"));
    let mut editor = Editor::start(command, folder.path(), capabilities);
    editor.open(FILE);
    (folder, editor)
}

fn proving(main: &str) -> (Folder, Editor) {
    proving_for("1000", main, false)
}

impl Editor {
    /// The prover's commands at the `^` of `marked`.
    fn commands(&mut self, marked: &str) -> Value {
        let mut params = self.cursor(FILE, marked);
        params["range"] = json!({"start": params["position"], "end": params["position"]});
        let actions = self.ask("codeAction", params).unwrap();
        list(&actions).iter().filter_map(|it| it.get("command").cloned()).collect()
    }

    /// Runs the first command there, and returns the id of that request.
    fn execute(&mut self, marked: &str) -> Value {
        let command = self.commands(marked)[0].clone();
        self.post("workspace/executeCommand", command)
    }

    fn next(&mut self, method: &str) -> Value {
        self.receive(|it| it["method"] == method)
    }

    fn reply(&mut self, request: &Value, result: Value) {
        let reply = json!({"jsonrpc": "2.0", "id": request["id"], "result": result});
        self.send_text(&reply.to_string());
    }

    /// Starts on [`ENDLESS`], and returns the id and the token once its progress has begun.
    fn start_endless(&mut self) -> (Value, Value) {
        let id = self.execute("^%total");
        let creation = self.next("window/workDoneProgress/create");
        self.reply(&creation, Value::Null);
        let progress = self.next("$/progress")["params"].take();
        assert_eq!(progress["token"], creation["params"]["token"]);
        assert_eq!(progress["value"]["title"], "Proving swap");
        (id, progress["token"].clone())
    }

    /// The code of the error that a command ends in, with no edit before it.
    fn failure(&mut self, id: &Value) -> Value {
        let message = self.receive(|it| it["id"] == *id || it["method"] == "workspace/applyEdit");
        message["error"]["code"].clone()
    }
}

#[test]
fn a_theorem_is_proved_by_an_edit() {
    let (_folder, mut editor) = proving(EASY);
    let id = editor.execute("ze^ro :");
    let request = editor.next("workspace/applyEdit");
    assert_eq!(editor.next("window/showMessage")["params"]["message"], "Proved `zero`.");
    assert_eq!(editor.response(&id).unwrap()["status"], "proved");
    editor.apply(&request["params"]["edit"]);
    editor.reply(&request, json!({"applied": true}));
    assert_eq!(editor.codes(FILE), [""; 0]);
    assert_eq!(editor.commands("^%total"), json!([]));
}

#[test]
fn the_actions_are_offered_where_something_is_lacking() {
    let clauses = "- : zero z plus/z.\n- : zero (s N) _.\n%worlds";
    let (_folder, mut editor) =
        proving(&format!("other : type.\n{}", EASY.replace("%worlds", clauses)));
    assert_eq!(column(&editor.commands("zero (s N) ^_"), "title"), ["Prove this case", THEOREM]);
    for marked in ["^zero :", "%mo^de", "zero z ^plus/z", "^%worlds", "%total ^N"] {
        assert_eq!(column(&editor.commands(marked), "title"), [THEOREM], "{marked}");
    }
    assert_eq!(editor.commands("^other"), json!([]));
    let (_folder, mut unable) = super::editing(&format!("{NUMBERS}{EASY}"));
    assert_eq!(unable.commands("^%total"), json!([]));
}

#[test]
fn one_case_is_proved_and_the_others_stay() {
    let (_folder, mut editor) = proving(&EASY.replace("%worlds", "- : zero (s N) _.\n%worlds"));
    editor.execute("zero (s N) ^_");
    let request = editor.next("workspace/applyEdit");
    let message = editor.next("window/showMessage")["params"]["message"].take();
    assert_eq!(message, "Proved this case of `zero`.");
    editor.apply(&request["params"]["edit"]);
    assert_eq!(editor.codes(FILE), ["missing-case"]);
}

#[test]
fn an_edit_names_its_version_and_its_refusal_is_told() {
    let (_folder, mut editor) = proving_for("1000", EASY, true);
    let version = editor.change(FILE, 0..0, "% λ\n");
    let id = editor.execute("^%total");
    let request = editor.next("workspace/applyEdit");
    let document = &request["params"]["edit"]["documentChanges"][0]["textDocument"];
    assert_eq!(*document, json!({"uri": editor.uri(FILE), "version": version}));
    editor.response(&id).unwrap();
    editor.reply(&request, json!({"applied": false}));
    assert_eq!(editor.next("window/showMessage")["params"]["type"], 2);
}

#[test]
fn an_edit_has_the_line_ends_of_its_document() {
    let (_folder, mut editor) = proving(&EASY.replace('\n', "\r"));
    editor.execute("^zero :");
    let edit = editor.next("workspace/applyEdit")["params"]["edit"].take();
    let text = edit["changes"][editor.uri(FILE)][0]["newText"].as_str().unwrap();
    assert!(text.contains('\r') && !text.contains('\n'), "{text:?}");
}

#[test]
fn a_counterexample_is_told() {
    let (_folder, mut editor) = proving(&EASY.replace("plus N z N", "plus N N N"));
    let id = editor.execute("^%total");
    let message = editor.next("window/showMessage")["params"]["message"].take();
    assert_eq!(message, "`zero` is false: no outputs make `zero (s z) _` hold.");
    assert_eq!(editor.response(&id).unwrap()["counterexample"], "zero (s z) _");
}

#[test]
fn the_search_ends_with_its_time_and_tells_what_is_open() {
    let (_folder, mut editor) = proving_for("0.05", ENDLESS, false);
    let id = editor.execute("^%total");
    let message = editor.next("window/showMessage")["params"]["message"].take();
    assert!(message.as_str().unwrap().contains("Still open: `- : swap "), "{message}");
    assert_eq!(editor.response(&id).unwrap()["status"], "open");
}

#[test]
fn the_server_answers_during_a_search_which_can_be_cancelled() {
    let (_folder, mut editor) = proving(ENDLESS);
    let (id, _) = editor.start_endless();
    editor.open("last.elf");
    editor.change("last.elf", 0..0, "wrong : nta.");
    assert_eq!(editor.codes("last.elf"), ["undeclared-name"]);
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.next("$/progress")["params"]["value"]["kind"], "end");
    assert_eq!(editor.failure(&id), CANCELLED);

    let (id, token) = editor.start_endless();
    editor.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(editor.failure(&id), CANCELLED);

    let (first, _) = editor.start_endless();
    let second = editor.execute("^%total");
    assert_eq!(editor.failure(&first), CANCELLED);
    editor.post("shutdown", Value::Null);
    assert_eq!(editor.failure(&second), CANCELLED);
}

#[test]
fn an_edit_to_a_text_that_it_reads_ends_a_search() {
    let (_folder, mut editor) = proving(ENDLESS);
    for file in [FILE, "nat.elf"] {
        editor.open(file);
        let (id, _) = editor.start_endless();
        editor.change(file, 0..0, " ");
        assert_eq!(editor.failure(&id), MODIFIED);
    }
}

#[test]
fn a_proof_is_dropped_if_a_file_has_changed_on_disk() {
    let (folder, mut editor) = proving(EASY);
    editor.settle();
    fs::write(folder.path().join("nat.elf"), format!("{NUMBERS} more : nat.")).unwrap();
    let id = editor.execute("^%total");
    assert_eq!(editor.failure(&id), MODIFIED);
}

#[test]
fn a_command_that_is_stale_or_wrong_is_refused() {
    let (_folder, mut editor) = proving(EASY);
    let stale = editor.commands("^%total")[0].clone();
    editor.change(FILE, 0..0, "other : type.\n");
    let idle = json!({"command": "elfin.prove", "arguments": [editor.cursor(FILE, "^other")]});
    let (bare, unknown) = (json!({"command": "elfin.prove"}), json!({"command": "other"}));
    for (params, code) in [(stale, MODIFIED), (idle, -32803), (bare, -32602), (unknown, -32602)] {
        assert_eq!(editor.request("workspace/executeCommand", params).unwrap_err()["code"], code);
    }
}
