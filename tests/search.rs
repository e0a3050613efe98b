//! Proof search in a file: `%query`, `%solve`, `%querytabled`, and the directives that steer them.

use crate::support::{Folder, Run, check, repository, run_on};

/// Numbers, letters, lists and λ-terms, with the usual programs on them.
pub const LIBRARY: &str = "
    nat : type. %name nat N. z : nat. s : nat -> nat.
    plus : nat -> nat -> nat -> type.
    plus/z : plus z N N.
    plus/s : plus (s M) N (s P) <- plus M N P.
    i : type. %name i X x. a : i. b : i. c : i. f : i -> i.
    eq : i -> i -> type. refl : eq X X.
    list : type. nil : list. , : i -> list -> list. %infix right 5 ,.
    in : i -> list -> type.
    here : in X (X , L).
    later : in X (Y , L) <- in X L.
    tp : type. %name tp T. => : tp -> tp -> tp. %infix right 5 =>.
    exp : type. lam : (exp -> exp) -> exp. app : exp -> exp -> exp.
    of : exp -> tp -> type.
    of/lam : of (lam E) (A => B) <- {x} of x A -> of (E x) B.
    of/app : of (app F E) B <- of F (A => B) <- of E A.
    loop : type. again : loop <- loop.
";

fn with_library(text: &str) -> String {
    format!("{LIBRARY}\n{text}")
}

#[track_caller]
fn verified(text: &str) {
    check(with_library(text)).exits(0);
}

/// The codes of the diagnostics, which must give this exit code.
#[track_caller]
fn codes(exit: i32, flags: &str, text: &str) -> Vec<String> {
    run_on(&format!("check --format json {flags}"), with_library(text)).exits(exit).codes()
}

/// The answers to the queries in `text`, each on one line.
#[track_caller]
fn answers(text: &str) -> Vec<String> {
    let run = run_on("check --answers --format json", with_library(text)).exits(0);
    assert_eq!(run.codes(), [""; 0]);
    run.records("answer")
        .iter()
        .map(|it| it["text"].as_str().unwrap().replace('\n', "; "))
        .collect()
}

#[test]
fn clauses_are_tried_from_first_to_last() {
    let found = answers("%query 3 * plus M N (s (s z)).");
    assert_eq!(found, ["M = z; N = s (s z)", "M = s z; N = s z", "M = s (s z); N = z"]);
}

#[test]
fn the_index_of_a_large_family_keeps_that_order() {
    let heads = ["a a", "X b", "b X", "(f X) c", "a c", "X X", "d a", "c c", "(f a) b", "a X"];
    let clauses = heads.iter().enumerate().map(|(at, head)| format!("p{at} : p {head}."));
    let program = format!("d = a. p : i -> i -> type. {}", clauses.collect::<Vec<_>>().join(" "));
    let proofs = |count, goal| answers(&format!("{program} %query {count} * D : p {goal}."));
    assert_eq!(proofs(4, "a a"), ["D = p0", "D = p5", "D = p6", "D = p9"]);
    assert_eq!(proofs(2, "d c"), ["D = p4", "D = p9"]);
    assert_eq!(proofs(4, "(f a) _"), ["D = p1", "D = p3", "D = p5", "D = p8"]);
}

#[test]
fn the_premise_nearest_to_the_head_comes_first() {
    let family = "pair : i -> i -> type.";
    let (first, second) = ("in X (a , b , nil)", "in Y (b , c , nil)");
    for clause in
        [format!("pair X Y <- {first} <- {second}"), format!("{second} -> {first} -> pair X Y")]
    {
        let found = answers(&format!("{family} - : {clause}. %query 4 * pair X Y."));
        assert_eq!(found, ["X = a; Y = b", "X = a; Y = c", "X = b; Y = b", "X = b; Y = c"]);
    }
}

#[test]
fn assumptions_come_before_clauses_and_the_latest_first() {
    let found = answers("p : i -> type. - : p c. %query 3 * p a -> p b -> p X.");
    assert_eq!(found, ["X = b", "X = a", "X = c"]);
}

#[test]
fn an_assumption_is_a_clause_for_its_own_goal_alone() {
    verified(
        "p : i -> type. q : type. - : q <- (p a -> p a) <- p a.
        %query 0 * q.
        %query 1 * ({x} p x -> p (f x)) -> p a -> p (f (f a)).
        %query 0 * p X -> (p a -> p b -> in a nil) -> in a nil.
        %query 1 * ({x} p x) -> (p a -> p b -> in a nil) -> in a nil.",
    );
}

#[test]
fn a_parameter_is_new_and_cannot_escape() {
    verified("%query 0 * {x} eq x a. %query 0 * {x} {y} eq x y. %query 0 * {x} eq X (f x).");
    assert_eq!(answers("%query 1 * {x} {y : i} eq (F y x) (f x)."), ["F = [x] [x1] f x1"]);
}

#[test]
fn a_quantified_variable_is_neither_a_goal_nor_an_assumption() {
    verified(
        "void : type. has : void -> type. - : has V. p : type. - : {v : void} has v -> p.
        %query 1 * p.
        any : void -> type. - : any V <- void. %query 0 * {v : void} any v.",
    );
}

#[test]
fn unification_has_the_occurs_check() {
    assert_eq!(answers("%query 1 * of (lam [x] lam [y] app y x) T."), ["T = A => (A => B) => B"]);
    verified("%query 0 * of (lam [x] app x x) A. %query 0 * eq X (f X).");
}

#[test]
fn a_proof_is_shown_if_it_is_named() {
    let found = answers("%query 1 * D : of (lam [x] x) A. %query 1 * plus z z z.");
    assert_eq!(found, ["A = B => B; D = of/lam ([x] [x1] x1)", "yes"]);
}

#[test]
fn a_postponed_equation_is_shown_or_tried_again() {
    assert_eq!(answers("%query 1 * eq (F a) a."), ["provided that F a = a"]);
    let program = "shape : (i -> i) -> type. - : shape [x] b. - : shape [x] x. - : shape [x] a.
        fits : (i -> i) -> type. - : fits F <- eq (F a) a <- shape F.";
    assert_eq!(answers(&format!("{program} %query 2 * fits F.")), ["F = [x] x", "F = [x] a"]);
}

#[test]
fn backtracking_takes_a_postponed_equation_back() {
    let found = answers("p : (i -> i) -> type. - : p F <- eq (F a) b. - : p F. %query 2 * p G.");
    assert_eq!(found, ["provided that G a = b", "yes"]);
}

#[test]
fn a_query_checks_the_lesser_of_its_count_and_its_bound() {
    let twice = "in a (a , b , a , nil)";
    for bounds in ["2 *", "2 5", "1 1", "5 2", "* 2", "7 0"] {
        verified(&format!("%query {bounds} {twice}."));
    }
    for bounds in ["0 *", "1 *", "3 *", "1 2", "* 3", "* *"] {
        assert_eq!(codes(1, "", &format!("%query {bounds} {twice}.")), ["solution-count"]);
    }
    assert_eq!(codes(1, "", "%query 2 * plus M N P."), ["solution-count"]);
    assert_eq!(codes(1, "", "%query 1 0 plus a."), ["type-mismatch"]);
}

#[test]
fn a_query_sees_only_what_comes_before_it() {
    verified(
        "p : type. %query 0 * p. - : p. - : p. %query 2 * p.
        %deterministic p. %query 1 * p. p : type. %query 0 * p.",
    );
}

#[test]
fn a_deterministic_goal_keeps_its_first_solution_and_cuts_no_other_goal() {
    let program = "one : i -> list -> type. - : one X L <- in X L. %deterministic one.
        p : i -> i -> type. - : p X Y <- in X (a , b , nil) <- one Y (b , c , nil).
        q : type. - : q <- one X (a , b , nil) <- eq X b.";
    let found = answers(&format!("{program} %query 2 * p X Y. %query 0 * q."));
    assert_eq!(found, ["X = a; Y = b", "X = b; Y = b"]);
    assert_eq!(
        answers(&format!("{program} %query 1 * one c nil -> one a nil -> one X L."))[0],
        "X = a; L = nil"
    );
}

#[test]
fn a_definition_is_a_clause_only_if_it_says_so() {
    let rule = "two : plus (s (s M)) N (s (s P)) <- plus M N P = [d] plus/s (plus/s d).";
    let goal = "D : plus (s (s z)) z (s (s z))";
    verified(&format!("{rule} %query 1 * {goal}."));
    let found = answers(&format!("%clause {rule} %query 2 * {goal}."));
    assert_eq!(found, ["D = plus/s (plus/s plus/z)", "D = two plus/z"]);
}

#[test]
fn a_defined_family_is_a_predicate_of_its_own_and_an_abbreviation_is_not() {
    verified(
        "p : type. - : p. q = p. %abbrev r = p. - : r.
        %query 0 * q. - : q. %query 1 * q. %query 2 * p. %query 2 * r.",
    );
}

#[test]
fn what_solve_defines_is_in_the_signature() {
    let text = "%define sum = P %define pred = s Q
        %solve proof : plus (s z) (s Q) P.
        check : plus (s z) (s z) (s (s z)) = proof.
        %define id-type = A %solve _ : of (lam [x] x) A.";
    let run = run_on("elaborate --format json", with_library(text));
    let constants = run.exits(0).records("constant");
    let find = |name: &str| {
        let constant = constants.iter().find(|it| it["name"] == name).unwrap();
        (constant["implicit"].as_u64().unwrap(), constant["definition"].as_str().unwrap())
    };
    assert_eq!(find("sum"), (1, "[n:nat] s (s n)"));
    assert_eq!(find("proof"), (1, "[n:nat] plus/s z (s n) (s n) (plus/z (s n))"));
    assert_eq!(find("id-type"), (1, "[t:tp] => t t"));
}

#[test]
fn solve_takes_the_first_solution_among_the_clauses_before_it() {
    verified(
        "p : i -> type. - : p X <- in X (b , c , nil).
        %define first = X %solve _ : p X.
        - : p a <- eq first b. %solve _ : p a.
        same : eq first b = refl.",
    );
    assert_eq!(codes(1, "--types-only", "p : type. %solve x : p. - : p."), ["no-solution"]);
}

#[test]
fn a_failure_is_reported_once() {
    let unsolved = "%define n = N %solve d : plus (s z) N z. m = s n. %query 1 * plus n n _.";
    assert_eq!(codes(1, "", unsolved), ["no-solution"]);
    let lost = "p : i -> type. - : p z. %query 1 * p X. %solve _ : p X.";
    assert_eq!(codes(1, "", lost), ["type-mismatch"]);
}

const GRAPH: &str = "edge : i -> i -> type. ab : edge a b. ba : edge b a. bc : edge b c.
    path : i -> i -> type. %tabled path.
    more : path X Z <- path X Y <- edge Y Z.
    one : path X Y <- edge X Y.";

#[test]
fn tabling_ends_a_left_recursion_and_gives_each_answer_once() {
    assert_eq!(
        answers(&format!("{GRAPH} %querytabled * * path a X.")),
        ["X = b", "X = a", "X = c"]
    );
    let proof = answers(&format!("{GRAPH} %querytabled 1 * D : path a c."));
    assert_eq!(proof, ["D = more bc (one ab)"]);
    let plain = format!("{GRAPH} %query 3 * path a X.");
    assert_eq!(codes(3, "--max-search-steps 10000", &plain), ["search-step-limit"]);
}

#[test]
fn a_tabled_query_stops_at_its_count_or_its_last_stage() {
    let program = "n : nat -> type. %tabled n. - : n (s N) <- n N. - : n z.";
    for bounds in ["* 3", "3 *"] {
        let found = answers(&format!("{program} %querytabled {bounds} n N."));
        assert_eq!(found, ["N = z", "N = s z", "N = s (s z)"]);
    }
    assert_eq!(
        codes(0, "", &format!("{program} %querytabled 5 3 n N.")),
        ["tabled-solution-count"]
    );
}

#[test]
fn the_table_tells_contexts_apart_and_keeps_unknowns_open() {
    let program = "p : i -> type. %tabled p. - : p X <- p X.
        q : i -> type. - : q X <- (p a -> p Y) <- (p b -> p X).
        any : i -> type. %tabled any. - : any (f X).
        two : type. - : two <- any X <- any Y <- eq X (f a) <- eq Y (f b).";
    let found = answers(&format!("{program} %querytabled * * q X. %querytabled * * two."));
    assert_eq!(found, ["X = b", "yes"]);
}

/// Powers of two, whose derivations are as deep as they are large.
const POWERS: &str = "double : nat -> nat -> type.
    - : double z z. - : double (s M) (s (s N)) <- double M N.
    power : nat -> nat -> type. - : power z (s z). - : power (s E) N <- power E M <- double M N.
    4 = s (s (s (s z))). 16 = s (s (s (s (s (s (s (s (s (s (s (s 4))))))))))).";

#[test]
fn the_depth_of_a_search_takes_no_stack() {
    let text = format!(
        "{POWERS} down : nat -> type. - : down z. - : down (s N) <- down N <- eq a a.
        run : type. - : run <- power 16 N <- down N. %query 1 * run."
    );
    assert_eq!(codes(0, "--max-depth 200", &text), [""; 0]);
}

#[test]
fn a_deep_proof_goes_through_the_kernel() {
    verified(&format!(
        "{POWERS} %define big = N %solve _ : power (s (s (s 4))) N. %solve _ : plus big big _."
    ));
}

#[test]
fn a_long_search_with_short_branches_takes_little_memory() {
    let text = "digit : i -> type. - : digit a. - : digit b. - : digit c.
        word : nat -> list -> type. - : word z nil. - : word (s N) (X , L) <- digit X <- word N L.
        %query 59049 * word (s (s (s (s (s (s (s (s (s (s z)))))))))) L.";
    assert_eq!(codes(0, "--max-search-memory 1", text), [""; 0]);
}

#[test]
fn a_search_without_end_reaches_a_limit_and_points_to_its_directive() {
    for directive in ["%query 1 * loop.", "%solve _ : loop.", "%querytabled * * loop."] {
        for (flag, code) in
            [("steps 100000", "search-step-limit"), ("memory 1", "search-memory-limit")]
        {
            let arguments = format!("check --format json --max-search-{flag}");
            let run = run_on(&arguments, format!("loop : type. - : loop <- loop.\n{directive}"));
            let found = run.exits(3).records("diagnostic");
            assert_eq!(
                (&found[0]["code"], &found[0]["labels"][0]["line"]),
                (&code.into(), &2.into())
            );
        }
    }
}

#[test]
fn answers_are_printed_only_on_request_and_whatever_the_threads() {
    let text = with_library(&format!(
        "{GRAPH} %query 3 * plus M N (s (s z)). %solve d : in X (c , nil). %querytabled * * path X Y."
    ));
    assert!(check(&text).exits(0).stdout.starts_with("ok: "));
    let [one, many] = [1, 4].map(|jobs| run_on(&format!("check --answers --jobs {jobs}"), &text));
    assert_eq!(one, many);
    insta::assert_snapshot!(one.stdout);
}

#[test]
fn the_lambda_calculus_of_the_examples_runs() {
    let config = repository().join("signatures/lambda/sources.cfg");
    let output = Folder::new().command("check --answers").arg(config).output().unwrap();
    let run = Run::from(output).exits(0);
    assert!(run.stdout.contains("V = s (s (s (s (s (s z)))))"), "{}", run.stdout);
    assert!(run.stdout.contains("T = (nat => nat) => nat => nat"), "{}", run.stdout);
}

#[test]
fn a_family_behind_any_number_of_abbreviations_has_its_clauses() {
    let chain: String = (0..100).map(|n| format!("%abbrev t{} = t{n}.\n", n + 1)).collect();
    let queries: String = (0..=100).map(|n| format!("%query 1 * t{n}.\n")).collect();
    check(format!("t0 : type. c : t0. {chain}{queries}")).exits(0);
}
