//! Requests and their replies, without a browser.

use elfin_playground::Checker;
use serde_json::{Value, json};

const NAT: &str = "nat : type.  z : nat.  s : nat -> nat.
any : nat -> type.  - : any z.  - : any (s N) <- any N.";

fn checker() -> Checker {
    Checker::new(Default::default)
}

fn request(texts: &[&str], question: Value) -> String {
    let files: Value = texts.iter().map(|text| json!({"name": "a.elf", "text": text})).collect();
    json!({"project": {"files": files, "unsafe": false}, "question": question}).to_string()
}

fn ask(texts: &[&str], question: Value) -> Value {
    serde_json::from_str(&checker().answer(&request(texts, question)).unwrap()).unwrap()
}

fn query(text: &str, goal: &str) -> Value {
    ask(&[text], json!({"kind": "query", "goal": goal, "tabled": false, "limit": 2}))
}

#[test]
fn offsets_count_utf16_units_in_both_directions() {
    let text = "𝔹 : type.  λ : 𝔹.  c : nta.";
    let units = |part| text[..text.rfind(part).unwrap()].encode_utf16().count();
    let label = &ask(&[text], json!({"kind": "check"}))["diagnostics"][0]["labels"][0];
    assert_eq!([&label["from"], &label["to"]], [units("nta"), units(".")]);

    // The second offset is between the halves of a surrogate pair.
    for at in [units("𝔹"), units("𝔹") + 1] {
        let shown = ask(&[text], json!({"kind": "hover", "file": 0, "from": at, "to": at}));
        let from = units("𝔹");
        assert_eq!(shown, json!({"text": "𝔹 : type", "file": 0, "from": from, "to": from + 2}));
    }
}

#[test]
fn a_fix_names_its_file_among_files_of_one_name() {
    let found = ask(&["number : type.", "c : numbre."], json!({"kind": "check"}));
    let edit = json!({"file": 1, "from": 4, "to": 10, "text": "number"});
    assert_eq!(found["diagnostics"][0]["fix"]["edits"], json!([edit]));
}

#[test]
fn a_query_says_whether_more_may_follow_or_why_it_has_no_answer() {
    let expected = json!({"answers": ["N = z", "N = s z"], "hasMore": true, "diagnostics": []});
    assert_eq!(query(NAT, "any N"), expected);
    assert_eq!(query(NAT, "any z")["hasMore"], false);
    assert_eq!(query(NAT, "nta")["diagnostics"][0]["code"], "undeclared-name");
    assert_eq!(query("a : type.", "a")["diagnostics"][0]["code"], "no-solution");
    assert_eq!(query("a : type.  c : a.  d : b.", "a")["answers"], json!([]));
}

#[test]
fn a_request_that_makes_no_sense_is_refused() {
    let hover =
        |file| request(&[NAT], json!({"kind": "hover", "file": file, "from": 999, "to": 0}));
    assert_eq!(checker().answer(&hover(0)).as_deref(), Ok("null"));
    assert!(checker().answer(&hover(1)).is_err());
    assert!(checker().answer("{").is_err());
}
