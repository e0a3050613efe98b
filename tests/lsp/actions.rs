//! Proofs that are developed by code actions, and by filling in the outputs that those leave.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{column, editing, list};
use crate::support::{Folder, NAT, check, repository};

const FILE: &str = "main.elf";

const STATEMENTS: &str = "\
tp : type.  unit : tp.  arrow : tp -> tp -> tp.
tm : type.  star : tm.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.

of : tm -> tp -> type.
of/star : of star unit.
of/app : of F (arrow S T) -> of E S -> of (app F E) T.
of/lam : ({x} of x S -> of (E x) T) -> of (lam E) (arrow S T).

value : tm -> type.  %name value V.
value/star : value star.
value/lam : value (lam E).

step : tm -> tm -> type.  %name step Step.
step/fun : step F F' -> step (app F E) (app F' E).
step/arg : value F -> step E E' -> step (app F E) (app F E').
step/beta : value E -> step (app (lam B) E) (B E).

safe : tm -> type.
done : value E -> safe E.
moves : step E E' -> safe E.

preserve : step E E' -> of E T -> of E' T -> type.
%mode preserve +Step +D -D'.

progress-app : of F (arrow S T) -> safe F -> safe E -> safe (app F E) -> type.
%mode progress-app +D +Fun +Arg -Safe.

progress : of E T -> safe E -> type.
%mode progress +D -Safe.
";

impl Editor {
    fn actions_at(&mut self, marked: &str, only: Value) -> Value {
        let mut params = self.cursor(FILE, marked);
        params["range"] = json!({"start": params["position"], "end": params["position"]});
        params["context"] = json!({"diagnostics": [], "only": only});
        self.ask("codeAction", params).unwrap()
    }

    /// Carries out the action with this title at the `^` of `marked`.
    fn act(&mut self, marked: &str, title: &str) {
        let actions = self.actions_at(marked, Value::Null);
        let action = list(&actions).iter().find(|it| it["title"] == title);
        self.apply(&action.unwrap_or_else(|| panic!("no `{title}` in {actions}"))["edit"]);
    }

    /// Puts `text` for the `_` after `head`, which the server must show as a goal.
    fn fill(&mut self, head: &str, text: &str) {
        let whole = self.text(FILE);
        let start = whole.find(&format!("{head} _.")).unwrap_or_else(|| panic!("{head}\n{whole}"));
        let goal = start + head.len() + 1;
        self.settle();
        let is_here = |it: &Value| self.bytes(FILE, &it["range"]).contains(&goal);
        assert!(self.shown(FILE).iter().any(is_here), "{head}: {:?}", self.shown(FILE));
        self.change(FILE, goal..goal + 1, text);
    }
}

#[test]
fn a_client_that_can_show_it_is_told_why_a_split_is_not_offered() {
    let text = "f : nat -> type.  %mode f +N.  c : f Any.  use : f z = c.";
    let folder = Folder::new().with(FILE, format!("{NAT}{text}"));
    for shows in [true, false] {
        let capabilities = json!({"textDocument": {"codeAction": {"disabledSupport": shows}}});
        let mut editor = Editor::start(folder.command("lsp"), folder.path(), capabilities);
        editor.open(FILE);
        let actions = editor.actions_at("^Any", Value::Null);
        let split = list(&actions).iter().find(|it| it["title"] == "Split on `Any`");
        let reason = split.map(|it| it["disabled"]["reason"].as_str().unwrap());
        assert_eq!(reason, shows.then_some("a later declaration mentions this clause"));
    }
}

#[test]
fn preservation_and_progress_grow_from_their_bare_statements() {
    let (_folder, mut editor) = editing(STATEMENTS);
    editor.act("%mode ^preserve", "Start a proof by cases on `Step`");
    editor.fill("(step/fun Step1) (of/app D1 D2)", "(of/app D D2)\n  <- preserve Step1 D1 D");
    editor.fill("(step/arg V Step1) (of/app D1 D2)", "(of/app D1 D)\n  <- preserve Step1 D2 D");
    editor.act("(step/beta V) (of/app ^D1", "Split on `D1`");
    editor.fill("(step/beta V) (of/app (of/lam D11) D2)", "(D11 _ D2)");
    editor.act("%mode ^preserve", "Insert `%worlds` and `%total`");

    editor.act("%mode ^progress-app", "Start a proof by cases on `Fun`");
    editor.fill("progress-app D (moves Step) Arg", "(moves (step/fun Step))");
    editor.act("progress-app D (done V) ^Arg", "Split on `Arg`");
    editor.fill("progress-app D (done V) (moves Step)", "(moves (step/arg V Step))");
    editor.act("progress-app D (done ^V) (done", "Split on `V`");
    editor.act("progress-app ^D (done value/star)", "Split on `D`, which leaves no clause");
    editor.fill("progress-app D (done value/lam) (done V1)", "(moves (step/beta V1))");
    editor.act("%mode ^progress-app", "Insert `%worlds` and `%total`");

    editor.act("^progress : ", "Start a proof by cases on `D`");
    editor.fill("progress of/star", "(done value/star)");
    editor.fill("progress (of/lam D1)", "(done value/lam)");
    let premises =
        "\n  <- progress D1 Fun\n  <- progress D2 Arg\n  <- progress-app D1 Fun Arg Safe";
    editor.fill("progress (of/app D1 D2)", &format!("Safe{premises}"));
    editor.act("^progress : ", "Insert `%worlds` and `%total`");

    let text = editor.text(FILE);
    assert_eq!(editor.codes(FILE), [""; 0], "{text}");
    assert!(text.contains("%total Step (preserve Step _ _).\n"), "{text}");
    assert!(text.contains("%total {} (progress-app _ _ _ _).\n"), "{text}");
    assert!(text.contains("%total D (progress D _).\n"), "{text}");
    let run = check(&text);
    assert!(
        run.code == 0 && format!("{}{}", run.stdout, run.stderr).contains("3 theorems certified")
    );
}

#[test]
fn the_tutorial_shows_what_the_actions_write() {
    let page = std::fs::read_to_string(repository().join("book/src/tutorial.md")).unwrap();
    let blocks = page.split("```").filter_map(|it| it.split_once('\n'));
    let kept = blocks.filter(|it| matches!(it.0, "lf" | "lf,continued"));
    let whole: String = kept.map(|it| it.1).collect();
    let [clauses, directives] = ["- : preserve", "%worlds"].map(|it| whole.find(it).unwrap());

    let (_folder, mut editor) = editing(&whole[..clauses]);
    editor.act("^preserve :", "Start a proof by cases on `Eval`");
    let started = editor.text(FILE)[clauses..].trim().to_owned();
    assert!(page.contains(&format!("```lf,fragment\n{started}\n```")), "{started}");

    editor.replace(FILE, &started, "- : preserve Eval Typed _.");
    editor.act("preserve ^Eval Typed", "Split on `Eval`");
    (0..3).for_each(|_| editor.act(" ^Typed _.", "Split on `Typed`"));
    assert_eq!(editor.text(FILE)[clauses..].trim(), started);

    editor.change(FILE, 0..editor.text(FILE).len(), &whole[..directives]);
    editor.act("^preserve :", "Insert `%worlds` and `%total`");
    assert_eq!(editor.text(FILE)[directives..].trim(), whole[directives..].trim());
}

#[test]
fn a_client_gets_only_the_kinds_of_action_that_it_asks_for() {
    let (_folder, mut editor) = editing(STATEMENTS);
    let mut kinds = |only| {
        let actions = editor.actions_at("%mode ^progress +D", json!([only]));
        column(&actions, "kind").join(" ")
    };
    assert_eq!(kinds("refactor"), "refactor.rewrite refactor.rewrite");
    assert_eq!(kinds("quickfix"), "");
}
