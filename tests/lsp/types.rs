//! Hover and inlay hints.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{editing, list};
use crate::support::Folder;

const MAIN: &str = "\
one : plus (s z) z (s z) = plus/s plus/z.
two : plus (s z) _ (s (s z)) = plus/s plus/z.
tm : type.  lam : (tm -> tm) -> tm.  @ : tm -> tm -> tm.  %infix left 5 @.
ok : tm -> type.
ok/lam : ok (lam E) <- ({x} {_ : ok x} ok (E x)).
both : ok A -> ok B -> ok (A @ B).  %infix left 5 both.
self = [𝑦:tm] [d:ok 𝑦] d both d.
%block var : some {T:nat} block {v:tm} {u : ok v}.
%query 1 * Proof : plus (s z) z Sum.
wrong : plus Q z z -> ok Q.
";

fn hover(editor: &mut Editor, file: &str, marked: &str) -> String {
    editor.ask_at("hover", file, marked)["contents"]["value"].as_str().unwrap_or("nothing").into()
}

#[test]
fn hover_shows_reconstructed_types() {
    let (_folder, mut editor) = editing(MAIN);
    let main = [
        "= ^plus/s",
        "plus/z^.",
        "^one",
        "(s z) ^_",
        "lam ^E)",
        "(^E x)",
        "{^x}",
        "(E ^x)",
        "{^_ :",
        "ok ^𝑦]",
        "d ^both",
        "both ^d",
        "^var",
        "ok ^v}",
        "z ^Sum",
        "^Proof",
        "ok ^Q",
        "^wrong",
        "%inf^ix",
    ];
    let nat = ["^plus/s", "+^N", "%total ^M", "(plus M ^_"];
    let places = main.map(|it| ("main.elf", it)).into_iter().chain(nat.map(|it| ("nat.elf", it)));
    let show = |(file, marked)| format!("{marked}\n{}\n\n", hover(&mut editor, file, marked));
    let hovers: String = places.map(show).collect();
    insta::assert_snapshot!(hovers);
}

#[test]
fn a_name_cannot_break_out_of_the_markdown() {
    let folder = Folder::new().with("a.elf", "``` : type.");
    let capabilities = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let mut editor = Editor::start(folder.command("lsp"), folder.path(), capabilities);
    editor.open("a.elf");
    assert_eq!(hover(&mut editor, "a.elf", "^```"), "````lf\n``` : type\n````");
}

#[test]
fn hints_show_implicit_arguments_and_quantifiers() {
    let (_folder, mut editor) = editing(MAIN);
    let mut text = MAIN.to_owned();
    for hint in list(&editor.ask_about("inlayHint", "main.elf")).iter().rev() {
        let label = format!("‹{}›", hint["label"].as_str().unwrap());
        text.insert_str(editor.offset("main.elf", &hint["position"]), &label);
    }
    insta::assert_snapshot!(text);

    let mut params = editor.cursor("main.elf", "^one");
    params["range"] = editor.range("main.elf", 0..MAIN.find('\n').unwrap());
    assert_eq!(list(&editor.ask("inlayHint", params).unwrap()).len(), 2);
}

#[test]
fn a_deep_term_overflows_no_stack() {
    const DEPTH: usize = 20_000;
    let (_folder, mut editor) =
        editing(&format!("n = {}z{}.", "s (".repeat(DEPTH), ")".repeat(DEPTH)));
    assert!(hover(&mut editor, "main.elf", "^n").starts_with("n : nat\n  = s (s"));
    assert_eq!(editor.ask_about("inlayHint", "main.elf"), Value::Array(Vec::new()));
    assert_eq!(list(&editor.ask_at("references", "main.elf", "^s (")).len(), DEPTH + 2);
}
