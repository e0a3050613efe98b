//! A snapshot of each fault in the text of a directive.

use crate::answers::read;

fn report(directives: &[&str]) -> String {
    let mut report = String::new();
    for directive in directives {
        let source = format!("%atoms a b. {directive}");
        let [Err(error)] = &read(&source)[..] else { panic!("no single error in {directive}") };
        report += &format!("{}\n  {}: {}\n", directive.escape_debug(), error.code, error.message);
        for label in &error.labels {
            report += &format!("  at {:?}: {}\n", &source[label.span.range()], label.message);
        }
        report.extend(error.notes.iter().map(|note| format!("  = {note}\n")));
    }
    report
}

#[test]
fn syntax() {
    insta::assert_snapshot!(report(&[
        "%atoms.",
        "%atoms c (d).",
        "%nominal.",
        "%nominal X = a.",
        "%nominal (a # X) |-.",
        "%nominal |- |- (a = a).",
        "%nominal (X=a).",
        "%nominal (X = ).",
        "%nominal (X = (a,)).",
        "%nominal (X = f (a, b).",
        "%nominal (X = f (a = b)).",
        "%nominal (X = a = b).",
        "%nominal (X a = b).",
        "%nominal (X = a : b).",
        "%nominal (X = f\u{1b}g).",
        "%nominal (X = %old a a).",
        "%nominal ([a:i] X = Y).",
        "%nominal ({a} X = Y).",
        "%nominal ((%new (a) X) = Y).",
        "%nominal (a # f X) |- (a # X).",
    ]));
}

#[test]
fn atoms() {
    insta::assert_snapshot!(report(&[
        "%atoms c D.",
        "%nominal ([c] X = Y).",
        "%nominal ([X] a = Y).",
        "%nominal (c # X).",
        "%nominal (f a @ X).",
    ]));
}

#[test]
fn a_faulty_declaration_still_declares_its_other_atoms() {
    let directives = read("%atoms a B c. %nominal ([a] a = [c] c).");
    assert!(
        matches!(&directives[..], [Err(_), Ok(problem)] if problem.solve(1000).unwrap().is_ok())
    );
}

#[test]
fn any_text_gives_a_problem_or_a_located_error() {
    let words: Vec<_> =
        "( ( ) ) ) [ ] { } , = <= # @ |- %new % %{ }% a b f X é".split(' ').collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let length = random.usize(..10);
        let text = (0..length).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>();
        let text = format!("({}", text.join(if random.bool() { " " } else { "" }));
        if let Err(error) = crate::answers::parse(&text) {
            assert!(text.get(error.labels[0].span.range()).is_some(), "in {text}");
        }
    }
}
