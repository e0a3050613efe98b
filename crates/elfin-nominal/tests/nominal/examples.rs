//! Problems with known answers: the paper's, from `signatures/unification/`, and large ones.

use crate::answers::{read, show, solve};

#[track_caller]
fn check_file(name: &str, expected: &[&str]) {
    let path = format!("{}/../../signatures/unification/{name}", env!("CARGO_MANIFEST_DIR"));
    let source = std::fs::read_to_string(path).unwrap();
    let answers: Vec<_> =
        read(&source).into_iter().map(|it| show(it.unwrap().solve(u64::MAX).unwrap())).collect();
    assert_eq!(answers, expected);
}

#[test]
fn entailment() {
    check_file(
        "nominal-entailment.elf",
        &["yes", "yes", "no: `b # X` is not assumed", "no: it needs `X = a`", "yes; X := a"],
    );
}

#[test]
fn unification() {
    check_file(
        "nominal-unification.elf",
        &[
            "yes; a # X; b # X",
            "yes; X := {a b} Y; a # Y",
            "yes; X := b; Y := a",
            "no: it needs `b = a`",
            "no: an unknown would be a proper part of itself",
            "yes; T := g a c; X := {a b} T; Y := f T",
            "yes; T := g X ([a] Y); a # X; b # X; b # Y",
            "yes; X := f a ({a b} Y); a # Y",
            "no: it needs `f _ = Y`",
        ],
    );
}

#[test]
fn locality() {
    check_file(
        "nominal-locality.elf",
        &[
            "no: it needs `a @ a`",
            "no: it needs `a @ a`",
            "yes; X := k",
            "yes",
            "yes",
            "no: it needs `a # a`",
            "yes; a @ X; a @ Z; b @ Z",
            "yes; X := f a; among others",
            "yes; X := (%new a f a)",
        ],
    );
}

#[test]
fn unknowns_that_differ_by_their_local_names_share_a_new_one() {
    assert_eq!(
        show(solve("((%new a X) = (%new b Y)) (Z1 = k)")),
        "yes; Y := (%new a Z2); X := (%new b Z2); Z1 := k"
    );
}

#[test]
fn comments_are_skipped() {
    assert_eq!(show(solve("(X % one\n = %{ two %{ ) }% }% f %%\n a)")), "yes; X := f a");
}

#[test]
fn shared_terms_are_never_written_out() {
    const HEIGHT: usize = 300;
    let tower = |x: &str| -> String {
        let level = |i| format!("({x}{} = g ([a] {x}{i}) ([b] {x}{i})) ", i + 1);
        (0..HEIGHT).map(level).collect()
    };
    let towers = format!("{}{}([a] X{HEIGHT} = [c] Y{HEIGHT})", tower("X"), tower("Y"));
    let solution = solve(&towers).unwrap();
    assert_eq!(solution.bindings.len(), 2 * HEIGHT + 1);
    assert!(solution.bindings.values().all(|value| value.len() < 40));
    assert_eq!(solution.constraints, ["a # Y0", "c # Y0"]);
    assert_eq!(show(solve(&format!("{towers} (Y0 = a)"))), "no: it needs `a # a`");
}

#[test]
fn work_that_is_quadratic_in_the_atoms_is_bounded() {
    let each = |form: &str| (0..100).map(|i| form.replace('#', &i.to_string())).collect::<String>();
    let forms = [
        ("f X# ([a#] ", "f Y# ([b#] "),
        ("f X ([a#] ", "f X ([b#] "),
        ("f (%new a# ", "f (%new b# "),
    ];
    for (left, right) in forms {
        let (atoms, left, right, end) = (each(" a# b#"), each(left), each(right), each(")"));
        let source = format!("%atoms{atoms}. %nominal ({left}Z{end} = {right}W{end}).");
        let problem = read(&source).remove(0).unwrap();
        assert!(problem.solve(20_000).is_none());
        assert!(problem.solve(u64::MAX).unwrap().is_ok());
    }
}

#[test]
fn depth_is_not_bounded_by_the_stack() {
    const DEPTH: usize = 20_000;
    let nest = |open: &str, leaf| format!("{}{leaf}{}", open.repeat(DEPTH), ")".repeat(DEPTH));
    let (left, right) = (nest("f ([a] ", "X"), nest("f ([a] ", "b"));
    let solution = solve(&format!("(Y = {left}) (Y = {right}) (c @ Y)")).unwrap();
    assert_eq!(solution.bindings["X"], "b");
    assert!(solution.bindings["Y"].len() >= right.len());
}
