//! `elfin unify --harrop`: a query has the same answers on a program and on its translation.

use serde_json::Value;

use crate::support::{Folder, check, run_on};
use crate::unify::{answers, example, printed};

/// The translation of `program`, which `elfin check` accepts, and which is in Lλ: translating it
/// again takes no new `subst`.
fn translated(program: &str) -> String {
    let text = printed("--harrop", program);
    check(&text).exits(0);
    assert_eq!(
        printed("--harrop", &text).matches("<- subst").count(),
        text.matches("<- subst").count()
    );
    text
}

/// The first few answers to `goal`.
fn query(program: &str, goal: &str) -> Vec<Value> {
    let folder = Folder::new().with("example.elf", program);
    let mut command = folder.command("query --format json --limit 4 example.elf");
    let run = crate::support::Run::from(command.arg(goal).output().unwrap());
    assert!(run.code <= 1 && run.codes().is_empty(), "{goal}: {run:?}");
    run.records("solution")
}

/// The bindings of `solutions`, sorted, without the types and the names of bound variables.
fn bindings(solutions: &[Value]) -> Vec<String> {
    let plain = |solution: &Value| {
        assert!(solution["constraints"][0].is_null(), "{solution}");
        let value = |(name, value): (&String, &Value)| {
            let (mut text, mut rest) = (String::new(), value.as_str().unwrap());
            let mut bound = Vec::new();
            while let Some((before, binder)) = rest.split_once('[') {
                let (binder, after) = binder.split_once(']').unwrap();
                bound.extend(binder.split(':').next());
                (text, rest) = (text + before + "λ", after);
            }
            let spaced = (text + rest).replace('(', "( ").replace(')', " )");
            let word = |word| if bound.contains(&word) { "x" } else { word };
            format!("{name} = {}", Vec::from_iter(spaced.split(' ').map(word)).join(" "))
        };
        Vec::from_iter(solution["bindings"].as_object().unwrap().iter().map(value)).join(", ")
    };
    let mut all: Vec<_> = solutions.iter().map(plain).collect();
    all.sort();
    all
}

/// Each goal has this many answers, and the same on both sides.
fn agree(program: &str, goals: &[(&str, usize)]) {
    let translation = translated(program);
    for &(goal, count) in goals {
        let expected = bindings(&query(program, goal));
        assert_eq!(expected.len(), count, "{goal}");
        assert_eq!(bindings(&query(&translation, goal)), expected, "{goal}\n{translation}");
    }
}

/// Search on the program itself leaves these goals as constraints, so Huet's algorithm solves those.
#[test]
fn the_papers_queries_have_their_unifiers_as_answers() {
    let program = example("harrop");
    let translation = translated(&program);
    for (goal, equation, count) in [
        ("query1 F", "{F : i -> i} (F a = g b a)", 2),
        ("query2 M", "{M : (i -> j) -> i} (M f = g (f a) a)", 2),
        ("query3 X", "{X : i -> i} ((k [v] m (X v)) = (k [y] X (m y)))", 4),
    ] {
        let unifiers = answers("--engine huet --limit 4", &format!("{program}%unify {equation}."));
        let expected = bindings(unifiers[0]["solutions"].as_array().unwrap());
        assert_eq!(expected.len(), count);
        assert_eq!(bindings(&query(&translation, goal)), expected, "{goal}");
    }
    agree(&program, &[("p b", 1), ("eq (g X a) (g b Y)", 1), ("eq a (m a)", 0)]);
}

const LAMBDA: &str = "
    tm : type.  %name tm M x.
    c : tm.  lam : (tm -> tm) -> tm.  @ : tm -> tm -> tm.  %infix left 5 @.
    twice = lam [f] lam [x] f @ (f @ x).
";

#[test]
fn an_evaluator_gives_the_same_values() {
    let program = format!(
        "{LAMBDA}
        eval : tm -> tm -> type.
        - : eval c c.
        - : eval (lam B) (lam B).
        - : eval (M @ N) V <- eval M (lam B) <- eval (B N) V.
        step : tm -> tm -> type.
        beta : step (lam B @ N) (B N).
        left : step (M @ N) (M' @ N) <- step M M'.
        right : step (M @ N) (M @ N') <- step N N'.
        under : step (lam B) (lam B') <- {{x}} step (B x) (B' x)."
    );
    let goals = [
        ("eval (twice @ (lam [x] x) @ c) V", 1),
        ("eval (twice @ c) V", 1),
        ("eval (c @ c) V", 0),
        ("step (lam [y] (lam [x] x @ y) @ ((lam [z] z) @ y)) R", 2),
    ];
    agree(&program, &goals);
}

#[test]
fn a_redex_may_stand_under_a_universal_goal_or_in_an_assumption() {
    let program = format!(
        "{LAMBDA}
        same : tm -> tm -> type.
        same/c : same c c.
        same/@ : same (M @ N) (M' @ N') <- same M M' <- same N N'.
        same/lam : same (lam B) (lam B') <- {{x}} same x x -> same (B x) (B' x).
        doubled : (tm -> tm) -> (tm -> tm) -> type.
        - : doubled B D <- {{x}} same x x -> same (B (x @ x)) (D x).
        marked : (tm -> tm) -> tm -> tm -> type.
        - : marked B M R <- {{x}} ({{n}} same (x @ n) (B n)) -> same (x @ M) R.
        nested : (tm -> tm) -> tm -> type.
        - : nested B (lam [y] B (B y))."
    );
    let goals = [
        ("doubled ([x] lam [y] x @ y) D", 1),
        ("marked ([x] x @ x) c R", 1),
        ("nested ([x] c @ x) R", 1),
    ];
    agree(&program, &goals);
}

#[test]
fn a_query_with_a_universal_goal_may_substitute_its_variable() {
    let program = format!(
        "{LAMBDA}
        eq : tm -> tm -> type.  refl : eq M M.
        %query 1 * {{y}} eq (F (c @ y)) (lam [z] z @ (c @ y) @ c)."
    );
    let found = bindings(&query(&translated(&program), "query1 F"));
    assert_eq!(found, ["F = λ lam ( λ x @ x @ c )"]);
}

#[test]
fn functions_of_order_two_and_three_are_substituted() {
    let program = format!(
        "{LAMBDA}
        two : ((tm -> tm) -> tm) -> (tm -> tm) -> tm -> type.
        - : two F G (F G).
        three : (((tm -> tm) -> tm) -> tm) -> ((tm -> tm) -> tm) -> tm -> type.
        - : three F G (F G)."
    );
    let goals = [
        ("two ([g] g (g c)) ([x] x @ c) R", 1),
        ("three ([h] h [x] h [y] x @ y) ([g] lam [z] g (g z)) R", 1),
    ];
    agree(&program, &goals);
}

#[test]
fn names_that_clash_and_directives_of_search_are_kept_apart() {
    let program = "o : type. a : o. a : o. x : o. H1 : o. copy-o : o -> o. s1 : o.
        yes : type. subst1 : o -> type. query1 : o -> type. %deterministic subst1.
        subst1 : subst1 a. - : query1 x. - : query1 s1 <- yes. - : yes.
        one : o -> type. %deterministic one. - : one a. - : one x.
        %abbrev drop = [y:o] x.
        at : (o -> o) -> o -> type. - : at F (F H1) <- query1 (drop Y).
        %query * 0 at ([y] y) _.";
    agree(program, &[("at copy-o R", 1), ("one X", 1), ("query1 X", 2)]);
}

#[test]
fn what_is_no_harrop_program_is_refused_where_it_stands() {
    for text in [
        "n : type. z : n. v : n -> type.\np : v z -> type.",
        "n : type. z : n. v : n -> type. p : n -> type.\npack : v z -> n.",
        "n : type. p : n -> type. q = [x] p x.\nc : q X.",
        "%use equality/integers.\np : integer -> type.",
    ] {
        let run = run_on("unify --harrop --format json", text).exits(1);
        assert_eq!(run.codes(), ["not-harrop"], "{text}");
        assert_eq!(run.records("diagnostic")[0]["labels"][0]["line"], 2, "{text}");
    }
    for text in ["n : type. z : m.", "n : type. %query 1 * m."] {
        assert_eq!(run_on("unify --harrop", text).exits(1).stdout, "");
    }
    run_on("unify --harrop --engine copy", "n : type.").exits(2);
}
