//! Help with a proof that is being written: statuses, unfinished clauses, lemmas and the outline.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{column, editing, list};
use crate::support::{Folder, NAT};

/// Two lemmas, and a statement whose proof the tests write.
const LEMMAS: &str = "\
% Far above.

% Zero is neutral
% on the right.
zero : {N} plus N z N -> type.  %mode zero +N -D.
- : zero z plus/z.
- : zero (s N) (plus/s D)
  <- zero N D.
%worlds () (zero _ _).
%total N (zero N _).

succ : plus M N P -> plus M (s N) (s P) -> type.  %mode succ +D -E.
- : succ plus/z plus/z.
- : succ (plus/s (D : plus M N P)) (plus/s E) <- succ D E.
%worlds () (succ _ _).
%total D (succ D _).

guess : {N} plus N z N -> type.  %mode guess +N -D.

comm : plus M N P -> plus N M P -> type.  %mode comm +D -E.
";

fn proving(clauses: &str) -> (Folder, Editor) {
    editing(&format!("{LEMMAS}{clauses}"))
}

impl Editor {
    fn hover(&mut self, marked: &str) -> String {
        let shown = self.ask_at("hover", "main.elf", marked);
        shown["contents"]["value"].as_str().unwrap_or("nothing").into()
    }

    fn status(&mut self, marked: &str) -> String {
        self.settle();
        self.hover(marked).lines().find_map(|it| it.strip_prefix("% status: ")).unwrap().into()
    }

    fn completions(&mut self, marked: &str) -> Value {
        self.ask_at("completion", "main.elf", marked)["items"].take()
    }

    /// Takes the first completion.
    fn accept(&mut self, marked: &str) {
        let item = self.completions(marked)[0].take();
        let mut edits = [list(&item["additionalTextEdits"]), &[item["textEdit"].clone()]].concat();
        edits.sort_by_key(|it| self.bytes("main.elf", &it["range"]).start);
        self.apply(&json!({"changes": {self.uri("main.elf"): edits}}));
    }
}

#[test]
fn a_family_shows_its_directives_its_status_and_its_comment() {
    let (_folder, mut editor) = proving("");
    editor.settle();
    let expected = "\
zero : {N:nat} plus N z N -> type
%mode zero +N -D.
%worlds () (zero _ _).
%total N (zero N _).
% status: verified, without a certificate

% Zero is neutral
% on the right.";
    assert_eq!(editor.hover("<- ^zero"), expected);
    assert_eq!(editor.status("^guess"), "not claimed total");
    assert_eq!(editor.hover("{N} plus N ^z"), "z : nat");
}

#[test]
fn a_status_follows_the_lemmas_that_are_called() {
    let theorem = |name: &str, premise: &str| {
        format!(
            "{name} : nat -> type.  %mode {name} +N.  - : {name} N {premise}.  \
             %worlds () ({name} _).  %total {{}} ({name} _).\n"
        )
    };
    let text = [("low", ""), ("mid", "<- low N"), ("top", "<- mid N"), ("apart", "")];
    let text = format!("{NAT}{}", text.map(|(name, premise)| theorem(name, premise)).concat());
    let folder = Folder::new().with("main.elf", text);
    let mut editor = Editor::start(folder.command("lsp --unsafe"), folder.path(), json!({}));
    editor.open("main.elf");
    let statuses = |editor: &mut Editor| ["^low", "^top", "^apart"].map(|it| editor.status(it));
    let fine = "verified, without a certificate";
    assert_eq!(statuses(&mut editor), [fine; 3]);

    editor.replace("main.elf", "low N ", "low z ");
    assert_eq!(statuses(&mut editor), ["failed", "open, as it rests on main.elf:10", fine]);
    editor.replace("main.elf", "%total {} (low", "%trustme %total {} (low");
    let assumed = "assumed, as it rests on main.elf:10";
    assert_eq!(statuses(&mut editor), [assumed, assumed, fine]);
    editor.replace("main.elf", "<- mid N", "<- mid oops");
    assert!(editor.status("^top").starts_with("open"));
}

#[test]
fn an_unfinished_clause_has_its_types() {
    let endings = [
        "",
        " <-",
        " <- comm D",
        " <- comm (plus/s",
        " <- later D F.",
        " <- later D (F : plus Q z Q) <- comm z.",
        " <- .",
        " <- ({x",
    ];
    for ending in endings {
        for next in ["%worlds () (comm _ _).", "- : comm (D : plus z z z) D."] {
            let clause = "- : comm (plus/s (D : plus A B C)) E";
            let (_folder, mut editor) = proving(&format!("{clause}{ending}\n{next}\n"));
            assert_eq!(editor.hover("C)) ^E"), "E : plus B (s A) (s C)", "{ending}\n{next}");
            assert_eq!(editor.hover("(^D : plus A"), "D : plus A B C", "{ending}\n{next}");
            let hints = editor.ask_about("inlayHint", "main.elf");
            assert!(column(&hints, "label").contains(&"{M = A, N = B, P = C}"), "{ending}");
            if ending.contains("F :") {
                assert_eq!(editor.hover("(^F :"), "F : plus Q z Q");
            }
            if next.starts_with('-') {
                assert_eq!(editor.hover("z z z) ^D"), "D : plus z z z", "{ending}");
            }
        }
    }
}

#[test]
fn a_clause_without_its_dot_completes_its_own_variables() {
    for next in ["", "%worlds () (comm _ _).", "- : comm Other Other."] {
        let (_folder, mut editor) =
            proving(&format!("- : comm (Left : plus z z z) Right <- comm  \n{next}"));
        let items = editor.completions("<- comm ^ ");
        assert_eq!(column(&items, "label")[..2], ["Left", "Right"], "{next}");
        assert_eq!(items[1]["detail"], "plus z z z");
        assert!(!column(&items, "label").contains(&"Other"));
    }
}

#[test]
fn hover_and_hints_agree_on_the_names_of_implicit_variables() {
    let (_folder, mut editor) =
        editing("%name nat K.\nany : plus A B C -> type.\ncase : any (plus/s D).\n");
    let quantifiers = "{K:nat} {K1:nat} {K2:nat} {D:plus K K1 K2}";
    let hints = editor.ask_about("inlayHint", "main.elf");
    let labels = column(&hints, "label");
    assert!(
        labels.contains(&quantifiers) && labels.contains(&"{M = K, N = K1, P = K2}"),
        "{hints}"
    );
    assert_eq!(editor.hover("^D)"), "D : plus K K1 K2");
    assert_eq!(editor.hover("^case"), format!("case : {quantifiers} any (plus/s D)"));
}

#[test]
fn the_lemmas_that_give_a_goal_come_first_and_fill_it() {
    let (_folder, mut editor) = proving(
        "- : comm plus/z _.\n- : comm (plus/s D) Out\n  <- comm D E.\n\
         %worlds () (comm _ _).  %total D (comm D _).\n",
    );
    let items = editor.completions("comm plus/z ^_");
    assert_eq!(items[0]["label"], "zero");
    assert_eq!(items[0]["detail"], "(+N : nat) (-D : plus N z N)");
    let fills = |it: &&Value| it["additionalTextEdits"].is_array() && it["kind"] == 7;
    assert_eq!(
        list(&items).iter().filter(fills).count(),
        1,
        "no other gives this, from what is at hand"
    );
    editor.accept("comm plus/z ^_");
    editor.accept("Out^");
    let text = editor.text("main.elf");
    assert!(text.contains("- : comm plus/z D <- zero _ D.\n"), "{text}");
    assert!(text.contains("  <- comm D E <- succ E Out.\n"), "{text}");
    assert_eq!(editor.codes("main.elf"), [""; 0]);
    assert!(!fills(&&editor.completions("D) Out^")[0]), "a variable with a value is no goal");
}

#[test]
fn a_new_premise_starts_with_the_lemmas_for_the_goals() {
    let (_folder, mut editor) = proving("- : comm (plus/s D) F <- comm D E <- \n- : comm plus/z");
    assert_eq!(editor.completions("E <- ^\n")[0]["textEdit"]["newText"], "succ");
    editor.replace("main.elf", "- : comm plus/z", "- : comm plus/z <- ze");
    assert_eq!(editor.completions("plus/z <- ze^")[0]["detail"], "(+N : nat) (-D : plus N z N)");
}

#[test]
fn a_call_of_the_same_total_on_whole_inputs_is_offered_after_the_lemmas() {
    let (_folder, mut editor) = proving(
        "twin : plus M N P -> plus N M P -> type.  %mode twin +D -E.
        stranger : plus M N P -> plus N M P -> type.  %mode stranger +D -E.
        - : comm (D : plus z N N) _.
        %worlds () (comm _ _) (twin _ _).  %total (D E) (twin D _) (comm E _).",
    );
    let items = editor.completions("N N) ^_");
    assert_eq!(column(&items, "label")[..4], ["zero", "twin", "comm", "D"]);
}

#[test]
fn the_likeliest_lemma_comes_first() {
    let lemma = |name: &str, input: &str, output: &str| {
        format!(
            "{name} : {input} -> {output} -> type.  %mode {name} +D -E.
            %worlds () ({name} _ _).  %total {{}} ({name} _ _).\n"
        )
    };
    let lemmas =
        [("exact", "p N", "r (s N)"), ("loose", "p N", "r M"), ("from-q", "q N", "r (s N)")];
    let lemmas = lemmas.map(|(name, input, output)| lemma(name, input, output)).concat();
    let first = |clauses: &str| {
        let (_folder, mut editor) = editing(&format!(
            "p : nat -> type.  q : nat -> type.  r : nat -> type.  more : p N -> p N.\n{lemmas}
            main : p N -> r (s N) -> type.  %mode main +D -E.  to-q : p N -> q N -> type.\n{clauses}"
        ));
        editor.completions("^Goal")[0]["label"].take()
    };
    assert_eq!(first("- : main D Goal."), "exact");
    assert_eq!(first("- : main D Goal <- to-q D E."), "from-q");
    assert_eq!(first("- : main D Goal.  - : main D E <- loose D E."), "loose");
    assert_eq!(first("- : main (more D) Goal.  - : main (more D) E <- main D E."), "main");
}

#[test]
fn the_rules_that_fit_a_goal_fill_it_with_new_goals() {
    let (_folder, mut editor) = editing(
        "two : plus (s z) N (s N) -> plus (s z) N (s N) -> type.  %mode two +D -E.
        - : two D _.  - : two D D.",
    );
    let items = editor.completions("two D ^_");
    assert_eq!(column(&items, "label")[..3], ["two", "plus/s", "D"]);
    assert_eq!(items[1]["textEdit"]["newText"], "(plus/s _)");
    editor.replace("main.elf", "D _.", "D (plus/s _).");
    editor.accept("(plus/s _^)");
    assert!(editor.text("main.elf").contains("two D (plus/s plus/z)."));
    assert!(!column(&editor.completions("two D ^D."), "label").contains(&"-"));
}

#[test]
fn a_goal_is_filled_under_binders_and_with_forward_arrows() {
    let statement = "all : ({n} plus n z n) -> type.  %mode all -D.\n";
    for (clause, filled) in [
        ("- : all _.", "- : all D <- ({x} zero _ (D x))."),
        ("- : all ([n] _).", "- : all ([n] (D n)) <- ({x} zero _ (D x))."),
        ("- : plus z z z -> all _.", "- : ({x} zero _ (D x)) -> plus z z z -> all D."),
    ] {
        let (_folder, mut editor) = proving(&format!("{statement}{clause}"));
        editor.accept(&clause.replace('_', "_^"));
        assert!(editor.text("main.elf").ends_with(filled), "{}", editor.text("main.elf"));
        assert_eq!(editor.codes("main.elf"), [""; 0]);
    }
}

#[test]
fn signature_help_has_the_modes_and_follows_the_cursor() {
    let (_folder, mut editor) = proving("- : comm D F <- succ (plus/s E)  <- zero \n");
    let mut help = |marked| {
        let help = editor.ask_at("signatureHelp", "main.elf", marked);
        let (signature, active) = (&help["signatures"][0], help["activeParameter"].as_u64()?);
        Some(format!(
            "{} @ {}",
            signature["label"], signature["parameters"][active as usize]["label"]
        ))
    };
    let succ = r#""succ (+D : plus M N P) (-E : plus M (s N) (s P))""#;
    assert_eq!(help("<- succ ^(").unwrap(), format!(r#"{succ} @ "(+D : plus M N P)""#));
    assert_eq!(help("E) ^ <-").unwrap(), format!(r#"{succ} @ "(-E : plus M (s N) (s P))""#));
    assert!(
        help("(plus/s E^)  ").unwrap().contains("plus/s (_ : plus M N P) : plus (s M) N (s P)")
    );
    assert!(help("<- zero ^\n").unwrap().ends_with(r#"@ "(+N : nat)""#));
    assert_eq!(help("F <- ^succ"), None);
}

#[test]
fn a_name_is_found_in_the_workspace_by_its_letters() {
    let (_folder, mut editor) = proving("");
    let mut search = |query| editor.request("workspace/symbol", json!({"query": query})).unwrap();
    assert_eq!(column(&search("Z"), "name"), ["z", "zero", "plus/z"]);
    assert_eq!(column(&search("-"), "name"), [""; 0]);
    let found = search("pls/s");
    assert!(found[0]["location"]["uri"].as_str().unwrap().ends_with("nat.elf"));
    assert_eq!(search("succ")[0]["kind"], 5);
    assert!(editor.request("workspace/symbol", json!({})).is_err());
}

#[test]
fn the_call_hierarchy_goes_both_ways() {
    let (_folder, mut editor) = proving(
        "- : comm plus/z D <- ({n} guess n _ -> zero n _) <- zero _ D.\n\
         more : plus z z z <- zero z _.\n- : comm (plus/s D) F <- comm D E <- succ E F",
    );
    let calls = |editor: &mut Editor, item: &Value, method: &str, end: &str| {
        let found = editor.request(&format!("callHierarchy/{method}"), json!({"item": item}));
        let show = |it: &Value| (it[end].clone(), list(&it["fromRanges"]).len());
        list(&found.unwrap()).iter().map(show).collect::<Vec<_>>()
    };
    let names = |calls: &[(Value, usize)]| -> Vec<_> {
        calls
            .iter()
            .map(|(it, count)| format!("{} {count}", it["name"].as_str().unwrap()))
            .collect()
    };
    let zero = editor.ask_at("prepareCallHierarchy", "main.elf", "<- ^zero _ D")[0].take();
    let callers = calls(&mut editor, &zero, "incomingCalls", "from");
    assert_eq!(names(&callers), ["zero 1", "comm 2", "plus 1"]);
    let callees = calls(&mut editor, &callers[1].0, "outgoingCalls", "to");
    assert_eq!(names(&callees), ["zero 2", "comm 1", "succ 1"]);
    assert_eq!(callers[2].0["uri"], editor.uri("main.elf"));
    assert_eq!(
        names(&calls(&mut editor, &callers[2].0, "outgoingCalls", "to")),
        ["plus 0", "zero 1"]
    );
}

#[test]
fn the_outline_names_each_case_and_the_folds_follow_it() {
    let (folder, mut editor) = proving("%{ a\nb }%\nmore : plus z z z.\n- : comm plus/z _ <-");
    let outline = editor.ask_about("documentSymbol", "main.elf");
    assert_eq!(column(&outline, "name"), ["zero", "succ", "guess", "comm", "plus"]);
    let cases = |number: usize| column(&outline[number]["children"], "name");
    assert_eq!([cases(0), cases(1)], [["z", "s N"], ["plus/z", "plus/s (D)"]]);
    assert_eq!([cases(3), cases(4)], [["plus/z"], ["more"]]);
    let zero = &LEMMAS[editor.bytes("main.elf", &outline[0]["range"])];
    assert!(zero.starts_with("zero :") && zero.ends_with("%total N (zero N _)."));

    let (_other, mut bound) =
        editing("p : (nat -> nat) -> (nat -> nat) -> type.  - : p ([x] s x) ([x:nat] F x).");
    assert_eq!(bound.ask_about("documentSymbol", "main.elf")[0]["children"][0]["name"], "(s x) F");

    let folds = editor.ask_about("foldingRange", "main.elf");
    let lines = |it: &Value| ["startLine", "endLine"].map(|end| it[end].as_u64().unwrap());
    assert_eq!(
        list(&folds).iter().map(lines).collect::<Vec<_>>(),
        [[4, 9], [6, 7], [11, 15], [20, 21]]
    );

    let mut plain = Editor::start(folder.command("lsp"), folder.path(), json!({}));
    plain.open("main.elf");
    let flat = plain.ask_about("documentSymbol", "main.elf");
    assert_eq!(column(&flat, "name")[6..], ["guess", "comm", "more", "plus/z"]);
    assert_eq!(flat[9]["containerName"], "comm");
}

#[test]
fn a_quick_fix_corrects_a_name_all_through_its_clause() {
    let (_folder, mut editor) =
        proving("- : comm plus/z D <- zerro _ D <- zerro z _.\nup : nat → nat.\nn : nаt.\n");
    for meant in ["zero", "->", "nat"] {
        let action = editor.ask_about("codeAction", "main.elf")[0].take();
        assert_eq!(action["title"], format!("Change to `{meant}`"));
        editor.apply(&action["edit"]);
    }
    assert!(!editor.codes("main.elf").contains(&"undeclared-name".into()));
}
