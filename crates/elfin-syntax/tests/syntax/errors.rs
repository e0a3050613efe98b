//! A snapshot of each syntax error.

use std::fmt::Write;

use crate::parsed::Parsed;

fn report(text: &str) -> String {
    let mut report = format!("{}\n", text.replace(char::is_control, "?"));
    for error in Parsed::new(text).errors() {
        for label in &error.labels {
            let indent = " ".repeat(text[..label.span.start as usize].chars().count());
            let marks = "^".repeat(text[label.span.range()].chars().count());
            writeln!(report, "{indent}{marks} {}", label.message).unwrap();
        }
        writeln!(report, "{:?}[{}]: {}", error.severity, error.code, error.message).unwrap();
        for note in &error.notes {
            writeln!(report, "= {note}").unwrap();
        }
    }
    report
}

fn reports(texts: &[&str]) -> String {
    texts.iter().map(|text| report(text)).collect::<Vec<_>>().join("\n")
}

#[test]
fn lexical() {
    insta::assert_snapshot!(reports(&[
        "c : a\u{1b}.",
        "%totl X (p X).",
        "%(a) remark",
        "a : type. %{ one %{ two }% b : type.",
        "%{ 100%. }%",
        "c = \"text.",
        "c : a.d : a.",
    ]));
}

#[test]
fn declarations() {
    insta::assert_snapshot!(reports(&[
        "c a.",
        "c : a",
        "c :",
        "c : .",
        "_ : a.",
        "-> b.",
        "c : p (a = b).",
        "c \"\u{7}a string that goes on for far longer than a message should\".",
    ]));
}

#[test]
fn directives() {
    insta::assert_snapshot!(reports(&[
        "%infix lft 5 +.",
        "%prefix 10000 ~.",
        "%name nat n.",
        "%mode plus +M N.",
        "%mode plus +M -n.",
        "%mode +{M:nat} {N:nat} plus M N.",
        "%total n (p n).",
        "%total N (p (s N)).",
        "%reduces M > N (p M N).",
        "%block b : {x:tm}.",
        "%block b : block {+:tm}.",
        "%worlds (a b) (p _).",
        "%query p X.",
        "%define d = X.",
        "%theorem t : forall {X:a}.",
        "%trustme",
        &format!("%total {}{}.", "{".repeat(33), "}".repeat(33)),
    ]));
}

#[test]
fn terms() {
    insta::assert_snapshot!(reports(&[
        "c : p (s z.",
        "c : p z).",
        "c : {x:a) b.",
        "c : a -> .",
        "c : p (+ z).",
        "c : p ().",
        "c : {x:a}.",
        "c : a -> b <- d.",
        "c : {} a.",
        "c : {x y} a.",
        "c = [+] a.",
    ]));
}
