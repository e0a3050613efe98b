//! Definitions, references, renaming, symbols, completion and semantic tokens.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{NAT, column, editing, list};

const MAIN: &str = "\
%{ Doubling, 𝔻
   by addition. }%
𝔻 : nat -> nat -> type.  % a relation
%mode 𝔻 +N -M.
𝔻/ : 𝔻 N M <- plus N N M.
%worlds () (𝔻 _ _).  %total N (𝔻 N _).
%abbrev twice = [s:nat -> nat] [n] s (s n).
%block b : block {n:nat}.
z : nat -> type.
half : z (s N) -> ({n} z n) -> plus (N
";

/// Each location as `file:line:text`.
fn places(editor: &Editor, locations: &Value) -> Vec<String> {
    let show = |location: &Value| {
        let file = location["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        let text = &editor.text(file)[editor.bytes(file, &location["range"])];
        format!("{file}:{}:{text}", location["range"]["start"]["line"])
    };
    list(locations).iter().map(show).collect()
}

#[test]
fn definitions_respect_files_binders_and_shadowing() {
    let (_folder, mut editor) = editing(MAIN);
    let expected = [
        ("<- ^plus", "nat.elf:3:plus"),
        ("^s (s n)", "main.elf:6:s"),
        ("N N ^M", "main.elf:4:M"),
        ("z (^s N)", "nat.elf:2:s"),
        ("half : ^z", "main.elf:8:z"),
        ("z ^n)", "main.elf:9:n"),
        ("%total N (^𝔻", "main.elf:2:𝔻"),
    ];
    for (marked, place) in expected {
        let found = editor.ask_at("definition", "main.elf", marked);
        assert_eq!(places(&editor, &found), [place], "{marked}");
    }
    assert_eq!(editor.ask_at("definition", "main.elf", "by ^addition"), json!([]));
}

#[test]
fn references_span_the_files() {
    let (_folder, mut editor) = editing(MAIN);
    let mut params = editor.cursor("nat.elf", "^s :");
    let uses = editor.ask("references", params.clone()).unwrap();
    assert_eq!(places(&editor, &uses), ["nat.elf:6:s", "nat.elf:6:s", "main.elf:9:s"]);
    params["context"] = json!({"includeDeclaration": true});
    let all = editor.ask("references", params).unwrap();
    assert_eq!(places(&editor, &all)[0], "nat.elf:2:s");
}

fn rename(editor: &mut Editor, file: &str, marked: &str, new: &str) -> Result<(), String> {
    let mut params = editor.cursor(file, marked);
    params["newName"] = new.into();
    let edit = editor.ask("rename", params).map_err(|error| error["message"].to_string())?;
    editor.apply(&edit);
    Ok(())
}

#[test]
fn renaming_changes_every_use_and_nothing_else() {
    let (_folder, mut editor) = editing(MAIN);
    assert_eq!(editor.ask_at("prepareRename", "main.elf", "𝔻^/ :")["placeholder"], "𝔻/");
    rename(&mut editor, "main.elf", "<- ^plus", "Σ").unwrap();
    rename(&mut editor, "main.elf", "[^s:", "f").unwrap();
    rename(&mut editor, "main.elf", "+^N", "In").unwrap();
    rename(&mut editor, "main.elf", "𝔻 ^N M", "K").unwrap();
    assert_eq!(editor.text("nat.elf"), NAT.replace("plus ", "Σ "));
    let main = MAIN.replace("𝔻 N M <- plus N N", "𝔻 K M <- Σ K K").replace("plus", "Σ");
    let main = main.replace("+N", "+In").replace("[s:", "[f:").replace("s (s n)", "f (f n)");
    assert_eq!(editor.text("main.elf"), main);
    assert_eq!(editor.codes("main.elf"), ["unclosed-bracket"]);
}

#[test]
fn a_renaming_that_would_change_a_meaning_is_refused() {
    let (_folder, mut editor) = editing(&format!("%use equality/strings. e : string.\n{MAIN}"));
    let refused = [
        ("nat.elf", "^s :", "a b", "not an identifier"),
        ("nat.elf", "^s :", "->", "not an identifier"),
        ("nat.elf", "^s :", "z", "clash"),
        ("nat.elf", "^s :", "plus", "clash"),
        ("nat.elf", "^s :", "n", "clash"),
        ("nat.elf", "^plus/z", "P", "clash"),
        ("main.elf", "𝔻 ^N M", "M", "clash"),
        ("main.elf", "𝔻 ^N M", "k", "capital"),
        ("main.elf", "[^n]", "s", "clash"),
        ("main.elf", "[^n]", "++", "clash"),
        ("main.elf", "e : ^string", "text", "constraint domain"),
        ("main.elf", "by ^addition", "x", "no name"),
    ];
    for (file, marked, new, reason) in refused {
        let message = rename(&mut editor, file, marked, new).expect_err(new);
        assert!(message.contains(reason), "{marked} to {new}: {message}");
    }
    rename(&mut editor, "nat.elf", "^plus/z", "twice").unwrap();
}

#[test]
fn the_outline_has_each_declared_name() {
    let (_folder, mut editor) = editing(MAIN);
    let symbols = editor.ask_about("documentSymbol", "main.elf");
    assert_eq!(column(&symbols, "name"), ["𝔻", "twice", "b", "z", "plus"]);
    assert_eq!(list(&symbols).iter().map(|it| &it["kind"]).collect::<Vec<_>>(), [5, 12, 3, 5, 5]);
    assert_eq!(symbols[0]["children"][0]["detail"], "plus N N M -> 𝔻 N M");
    assert_eq!(&MAIN[editor.bytes("main.elf", &symbols[2]["range"])], "%block b : block {n:nat}.");
}

#[test]
fn completion_offers_what_is_in_scope() {
    let (_folder, mut editor) = editing("a : {plural} plus Plug z z -> plu.\nplum : type.\n%to\n");
    let items = &editor.ask_at("completion", "main.elf", "plu^.")["items"];
    assert_eq!(column(items, "label"), ["plural", "plus/s", "plus/z", "plus"]);
    assert_eq!(items[2]["detail"], "plus z N N");
    assert_eq!(editor.bytes("main.elf", &items[1]["textEdit"]["range"]).len(), "plu".len());
    let items = &editor.ask_at("completion", "main.elf", "%to^")["items"];
    assert_eq!(column(items, "label"), ["%total"]);

    editor.replace("main.elf", "%to", "");
    let items = &editor.ask_at("completion", "main.elf", "type.\n\n^")["items"];
    assert_eq!(column(items, "label")[..3], ["plum", "a", "plus/s"]);
}

#[test]
fn semantic_tokens_tell_the_names_apart() {
    const LEGEND: [&str; 10] =
        ["family", "object", "defined", "block", "bound", "free", "key", "op", "string", "comment"];
    let (_folder, mut editor) = editing(MAIN);
    let tokens = editor.ask_about("semanticTokens/full", "main.elf");
    let numbers: Vec<_> = list(&tokens["data"]).iter().map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut character, mut shown) = (0, 0, String::new());
    for token in numbers.chunks(5) {
        (line, character) = (line + token[0], token[1] + if token[0] == 0 { character } else { 0 });
        let at = |character| json!({"line": line, "character": character});
        let range = json!({"start": at(character), "end": at(character + token[2])});
        let (gap, text) =
            (if token[0] > 0 { "\n" } else { " " }, &MAIN[editor.bytes("main.elf", &range)]);
        shown +=
            &format!("{gap}{}{}‹{text}›", LEGEND[token[3] as usize], "!".repeat(token[4] as usize));
    }
    insta::assert_snapshot!(shown.trim());
}

#[test]
fn nothing_is_completed_in_a_comment() {
    let text = "% see pl and %tot\na = %{ pl %{ x }% plu }% s z. % z\nb = z. %{ open pl";
    let (_folder, mut editor) = editing(text);
    let mut offers = |marked| list(&editor.ask_at("completion", "main.elf", marked)["items"]).len();
    for marked in ["see pl^", "and %^", "%tot^", "%{^ pl", "%{ pl^", "plu^ }", "% z^", "open pl^"] {
        assert_eq!(offers(marked), 0, "{marked}");
    }
    for marked in ["= ^%{", "plu }%^", "}% s^", "b = z^"] {
        assert!(offers(marked) > 0, "{marked}");
    }
}
