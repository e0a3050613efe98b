use bumpalo::Bump;
use elfin_syntax::ExprKind;

use crate::parsed::{Parsed, tree};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (term, expected) in cases {
        assert_eq!(tree(term), *expected, "in {term}");
    }
}

#[test]
fn applications_are_flat() {
    check(&[
        ("f a (g b) _ \"s\"", "(f a (g b) _ \"s\")"),
        ("((f a) b) c", "(f a b c)"),
        ("(a + b) c", "(+ a b c)"),
    ]);
}

#[test]
fn arrows_and_ascription_are_loosest() {
    check(&[
        ("a -> b -> type", "(a -> (b -> type))"),
        ("a <- b <- c", "(c -> (b -> a))"),
        ("a or b -> c", "((or a b) -> c)"),
        ("f a : b -> c : d", "(((f a) : (b -> c)) : d)"),
    ]);
}

#[test]
fn binders_reach_to_the_right() {
    check(&[
        ("f [x] g x : a", "(f ([x] ((g x) : a)))"),
        ("a -> {x:b -> c} {_} d <- e", "(a -> ({x:(b -> c)} ({_} (e -> d))))"),
        ("a * [x] b + c", "(* a ([x] (+ b c)))"),
        ("([x:{y} a] b) c", "(([x:({y} a)] b) c)"),
        ("a + f [x] b", "(+ a (f ([x] b)))"),
    ]);
}

#[test]
fn operators_follow_precedence() {
    check(&[
        ("a + b * c + d", "(+ (+ a (* b c)) d)"),
        ("a ++ b ++ c", "(++ a (++ b c))"),
        ("~ ~ f a ! ! + b", "(+ (~ (~ (! (! (f a))))) b)"),
        ("a * not b + c", "(* a (not (+ b c)))"),
        ("a + b ? c", "(? (+ a b) c)"),
        ("f ~ a b + c", "(+ (f (~ (a b))) c)"),
        ("f not a + b", "(f (not (+ a b)))"),
    ]);
}

#[test]
fn equal_precedence_must_associate() {
    for term in [
        "a == b == c",
        "a + b ++ c",
        "a ++ b + c",
        "not a == b",
        "not a ?",
        "a == b ?",
        "a -> b <- c",
    ] {
        assert_eq!(tree(term), "ambiguous-operators", "in {term}");
    }
    check(&[("a ? == b", "(== (? a) b)"), ("a == not b", "(== a (not b))")]);
}

#[test]
fn operators_need_operands() {
    for term in [
        "+ a", "a +", "(+)", "a + * b", "~ + a", "~", "! a", "a + !", "f ()", "[x]", "{x:} a",
        "[x] -> a",
    ] {
        assert_eq!(tree(term), "missing-term", "in {term}");
    }
}

#[test]
fn spans_cover_inner_parentheses_only() {
    let (parsed, arena) = (Parsed::new("c : ((f a) (b)) <- ({x:t} (x) + y)."), Bump::new());
    let term = parsed.term(&arena).unwrap();
    let ExprKind::Arrow { domain, codomain } = term.kind else { panic!("{term:?}") };
    let ExprKind::Pi(binder, body) = domain.kind else { panic!("{domain:?}") };
    assert_eq!(
        [term.span, codomain.span, domain.span, binder.span, body.span].map(|span| parsed.at(span)),
        ["((f a) (b)) <- ({x:t} (x) + y)", "(f a) (b)", "{x:t} (x) + y", "x", "(x) + y"]
    );
}

#[test]
fn depth_is_not_bounded_by_the_stack() {
    const DEPTH: usize = 100_000;
    for (before, after) in
        [("s (", ")"), ("(", " a)"), ("[x] ", ""), ("a -> ", ""), ("{x:", "} a"), ("~ ", " !")]
    {
        let term = format!("{}z{}", before.repeat(DEPTH), after.repeat(DEPTH));
        let (parsed, arena) = (Parsed::new(&format!("c = {term} .")), Bump::new());
        assert!(parsed.at(parsed.term(&arena).unwrap().span).len() >= term.len() - 2);
    }
}
