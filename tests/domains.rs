//! `%use`: the constraint domains in types, in queries and under the meta-level checks.

use crate::support::{check, run_on};

/// `%use domain.`, and `==` on its type of values.
pub fn with(domain: &str, text: &str) -> String {
    let name = domain.rsplit('/').next().unwrap();
    let carrier = if name == "booleans" { "bool" } else { name.trim_end_matches('s') };
    format!(
        "%use {domain}.\n== : {carrier} -> {carrier} -> type. %infix none 1 ==.\nrefl : X == X.\n{text}"
    )
}

#[track_caller]
fn verified(domain: &str, text: &str) {
    check(with(domain, text)).exits(0);
}

/// The codes of the diagnostics, which must give this exit code.
#[track_caller]
fn codes(exit: i32, domain: &str, text: &str) -> Vec<String> {
    run_on("check --format json", with(domain, text)).exits(exit).codes()
}

/// Has each goal solved as a `%solve`, so that the kernel checks the proof, and each of the
/// others refuted.
#[track_caller]
fn decides(domain: &str, program: &str, provable: &[&str], refutable: &[&str]) {
    let solved = provable.iter().map(|goal| format!("%solve _ : {goal}.\n"));
    let refuted = refutable.iter().map(|goal| format!("%query 0 * {goal}.\n"));
    verified(domain, &format!("{program}\n{}", solved.chain(refuted).collect::<String>()));
}

#[test]
fn types_are_equal_by_the_laws_of_the_domain_and_by_no_others() {
    for (domain, equal, different) in [
        ("equality/rationals", "(X + Y) * (X - Y) == X * X - Y * Y", "X * X == X"),
        ("equality/rationals", "1/3 + 2/12 == ~ ~1/2", "1/3 == 333333333333/1000000000000"),
        ("equality/integers", "4294967296 * 4294967296 == 18446744073709551616", "X + 1 == X"),
        ("equality/integers", "F (X + 0) + Y == Y + F (X:integer)", "F (X + 1) + 0 == F X"),
        ("equality/strings", r#"("a" ++ X) ++ "" ++ Y == "a" ++ X ++ Y"#, "X ++ Y == Y ++ X"),
        ("equality/booleans", "(((P => Q) => P) => P) == true", "(P => Q) == (Q => P)"),
        ("equality/booleans", "! (P & Q) == ! P | ! Q", "P || P == P"),
        ("word32", "007 == 7", "7 == 8"),
    ] {
        verified(domain, &format!("%abbrev law : {equal} = refl."));
        let wrong = format!("%abbrev law : {different} = refl.");
        assert_eq!(codes(1, domain, &wrong), ["type-mismatch"], "{different}");
    }
}

#[test]
fn reconstruction_solves_for_indices() {
    let lists = "list : integer -> type. nil : list 0. cons : list N -> list (N + 1).
        halves : list (2 * N) -> list N -> type. pair : list (2 * N) -> type.";
    verified("equality/integers", &format!("{lists} c : halves (cons (cons nil)) (cons nil)."));
    let odd = format!("{lists} c : pair (cons nil).");
    assert_eq!(codes(1, "equality/integers", &odd), ["type-mismatch"]);
}

#[test]
fn a_literal_is_in_scope_after_its_use_and_until_it_is_shadowed() {
    check("five = 5. %use equality/integers.").exits(1);
    verified("equality/integers", "t : type. 5 : t. five : t = 5. %abbrev id : t -> t = [6] 6.");
    verified(
        "word32",
        "w = 5. %use equality/rationals. q : rational = 5. %use word32. v : word32 = w.",
    );
    for (domain, name) in [
        ("equality/rationals", "1/0"),
        ("equality/integers", "1/2"),
        ("inequality/rationals", "0>0"),
        ("word32", "4294967295+1"),
    ] {
        assert_eq!(codes(1, domain, &format!("c = {name}.")), ["undeclared-name"]);
    }
}

#[test]
fn an_operand_is_not_a_strict_occurrence() {
    assert_eq!(codes(1, "equality/integers", "double = [x] x + x."), ["not-strict"]);
}

#[test]
fn a_tower_of_sums_is_not_unfolded_to_its_tree() {
    let floors = (0..200).map(|n| format!("d{} = d{n} + d{n}.\n", n + 1)).collect::<String>();
    let law = "law : d200 == 2 * d199 = refl.";
    verified("equality/integers", &format!("d0 = 1.\n{floors}{law}"));
}

#[test]
fn a_value_too_large_for_memory_reaches_a_limit() {
    for (domain, first, operator) in
        [("equality/integers", "3", "*"), ("equality/strings", "\"a\"", "++")]
    {
        let floor = |n| format!("d{} = d{n} {operator} d{n}.\n", n + 1);
        let floors = (0..60).map(floor).collect::<String>();
        let text = with(domain, &format!("d0 = {first}.\n{floors}law : d60 == {first} = refl."));
        let run = run_on("check --format json --max-steps 100000", text).exits(3);
        assert_eq!(run.codes(), ["step-limit"]);
    }
}

#[test]
fn the_time_that_long_fractions_take_counts_as_steps() {
    let text = "p : rational -> type. c : p N <- p (N * N + 1/7). %query 0 * p 3/5.";
    let arguments = "check --format json --max-search-steps 1000000";
    let run = run_on(arguments, with("equality/rationals", text)).exits(3);
    assert_eq!(run.codes(), ["search-step-limit"]);
}

#[test]
fn linear_equations_are_solved_and_others_wait() {
    let program = "sums : rational -> rational -> rational -> rational -> type.
        c : sums X Y (X + Y) (X - Y).
        area : rational -> type. c : area A <- X * Y == A <- X == 4 <- Y == 3/2.
        half : rational -> type. c : half X <- sums X Y 4 ~3.";
    decides("equality/rationals", program, &["half 1/2", "area 6"], &["half 1", "area 7"]);
}

#[test]
fn equations_over_the_integers_have_whole_solutions() {
    let program =
        "pay : integer -> integer -> type. c : pay N X' <- 6 * X + 10 * Y == N <- X == X'.";
    decides("equality/integers", program, &["pay 2 2", "pay 2 ~3"], &["pay 3 X", "pay 2 1"]);
    let scopes = "t : type. %query 1 * {a:t} 2 * X a + 4 * Y a + 3 * W == 1.";
    verified("equality/integers", scopes);
}

#[test]
fn stuck_equations_over_the_integers_do_not_wake_each_other_for_ever() {
    let text = "holds : X == Y -> type. have : X == Y -> (X == Y -> U == V) -> U == V.
        add : X == Y -> U == V -> X + U == Y + V.
        c : {x:integer} {y:integer} holds (have refl [d] add (([z] refl) y) d).";
    assert_eq!(codes(1, "equality/integers", text), ["unsolved-equations"]);
}

#[test]
fn inequalities_fail_as_soon_as_they_conflict() {
    let program = "loop : type. c : loop <- loop.
        cycle : type. c : cycle <- X > Y <- Y >= Z <- Z >= X <- loop.
        late : type. c : late <- X > 0 <- Y > 0 <- X + Y == 0 <- loop.
        pinned : rational -> type. c : pinned Z <- X >= 1 <- Y >= 2 <- 3 >= X + Y <- Z == X * Y.
        pi : rational. near : type. c : near <- pi > 4 <- 3 > pi <- loop.";
    let provable = ["3 > 1/2", "~1 >= ~1", "2 >= 0", "pinned Z", "pinned 2"];
    let refutable = ["1 > 1", "0 >= 1/9", "cycle", "late", "pinned 3", "near"];
    decides("inequality/rationals", program, &provable, &refutable);
}

#[test]
fn backtracking_takes_an_inequality_back() {
    let text = "side : rational -> type. up : side X <- X > 0. down : side X <- 0 > X.
        three : type. c : three <- side X <- side Y <- side (X + Y). %query 6 * three.";
    verified("inequality/rationals", text);
}

#[test]
fn inequalities_over_the_integers_need_a_whole_point() {
    let program = "rest : integer -> integer -> type.
        c : rest N R <- N == 7 * Q + R <- R >= 0 <- 6 >= R.
        coins : integer -> type. c : coins N <- 3 * X + 5 * Y == N <- X >= 0 <- Y >= 0.
        sliver : type.
        c : sliver <- 11 * X + 13 * Y >= 27 <- 45 >= 11 * X + 13 * Y
            <- 7 * X - 9 * Y >= ~10 <- 4 >= 7 * X - 9 * Y.
        corner : type. c : corner <- 3 * X >= Y + 1 <- 3 * Y >= X + 1 <- 5 >= 2 * X + 3 * Y.";
    let provable = ["rest 100 R", "rest ~1 6", "coins 8", "corner", "0 >= 0"];
    decides("inequality/integers", program, &provable, &["rest 100 3", "coins 7", "sliver"]);
}

#[test]
fn a_string_is_split_where_there_is_one_way_and_waits_otherwise() {
    let text = r#"as : string -> type. one : as "a". more : as ("a" ++ X) <- as X.
        two : string -> type. c : two (X ++ Y) <- as X <- as Y.
        key : string -> string -> type. c : key (K ++ "=" ++ V) K.
        %query 3 * two "aaaa". %query 0 * two "aba". %solve _ : key "x=1" K.
        %query 1 * key "x=1" "x". %query 0 * key "x" K. %query 0 * "a" ++ X == "b" ++ Y."#;
    verified("equality/strings", text);
}

#[test]
fn words_neither_overflow_nor_divide_by_zero() {
    let program = "next : word32 -> type. c : next Z <- + X 1 Z <- * 2 3 X.";
    let provable = ["+ 3 X 9", "* X 4 12", "/ 7 2 3", "prove* 65535 65537 Z P", "next 7"];
    let refutable =
        ["+ 1 X 0", "+ 4294967295 1 Z", "* 65536 65536 Z", "* 5 X 12", "/ 1 0 Z", "next 8"];
    decides("word32", program, &provable, &refutable);
}

#[test]
fn a_type_of_values_is_a_goal_too() {
    verified("equality/booleans", "%query 2 * bool. %solve b : bool. c : b == true = refl.");
    verified("equality/integers", "%query 50 50 integer. %solve n : integer. c : n == 0 = refl.");
}

#[test]
fn goals_are_decided_under_parameters() {
    let text = "exp : type. lam : (exp -> exp) -> exp. app : exp -> exp -> exp.
        size : exp -> rational -> type.
        c : size (lam E) (N + 1) <- {x} size x 1 -> size (E x) N.
        c : size (app E F) (M + N) <- M > 0 <- size E M <- size F N.
        %solve _ : size (lam [x] app x (lam [y] app y x)) 5.
        %query 0 * size (lam [x] x) 3.";
    verified("inequality/rationals", text);
}

#[test]
fn a_solution_with_a_constraint_left_is_not_a_proof() {
    assert_eq!(codes(1, "inequality/rationals", "%solve _ : X > 0."), ["solution-constrained"]);
    assert_eq!(codes(1, "word32", "%solve _ : + X Y 3."), ["solution-constrained"]);
}

#[test]
fn counting_takes_steps_in_proportion() {
    let text = "down : integer -> type. stop : down 0. go : down N <- N >= 1 <- down (N - 1).
        %query 1 * down 2000.";
    run_on("check --max-search-steps 400000", with("inequality/integers", text)).exits(0);
}

/// A claim that `family` is total in its first argument.
fn total(family: &str) -> String {
    format!("%worlds () ({family} _ _). %total X ({family} X _).")
}

#[test]
fn coverage_takes_no_interpreted_type_for_empty_or_finite() {
    let void = "void : type.";
    for (domain, input, clauses) in [
        ("word32", "word32", ""),
        ("equality/strings", "string", ""),
        ("equality/booleans", "bool", ""),
        ("equality/integers", "integer", "c : f 0 V <- f 0 V."),
        ("inequality/rationals", "2 > 1", ""),
        ("inequality/integers", "0 >= 0", ""),
        ("word32", "+ 1 1 2", ""),
        ("word32", "prove+ 1 1 2 1+1", ""),
    ] {
        let family = format!("{void} f : {input} -> void -> type. %mode f +X -V. {clauses}");
        let text = format!("{family} %worlds () (f _ _). %covers f +X -V.");
        assert_eq!(codes(1, domain, &text), ["missing-case"], "{input}");
        let boxed = format!("{void} box : type. in : {input} -> box. f : box -> void -> type.");
        let text = format!("{boxed} %mode f +X -V. {}", total("f"));
        assert_eq!(codes(1, domain, &text), ["missing-case"], "{input}");
    }
}

#[test]
fn only_words_are_said_to_be_empty_in_twelf() {
    for (domain, input) in [
        ("word32", "word32"),
        ("word32", "+ 1 1 2"),
        ("equality/rationals", "rational"),
        ("equality/strings", "string"),
        ("inequality/integers", "1 >= 0"),
    ] {
        let family = format!("void : type. f : {input} -> void -> type. %mode f +X -V.");
        let text = with(domain, &format!("{family} {}", total("f")));
        let report = run_on("check --format json", text).exits(1).stdout;
        assert_eq!(report.contains("stricter than Twelf"), domain == "word32", "{report}");
    }
}

#[test]
fn coverage_takes_no_operator_for_a_constructor() {
    for (domain, equation) in [
        ("equality/integers", "X + 1 == 3"),
        ("equality/integers", "X + 1 == Y + 2"),
        ("equality/integers", "X * X == 4"),
        ("equality/rationals", "X == 2 * X"),
        ("equality/strings", r#"X ++ Y == "ab""#),
        ("equality/strings", r#"X ++ "a" == "a" ++ X"#),
        ("equality/booleans", "P | Q == true"),
    ] {
        let text =
            format!("void : type. f : {equation} -> void -> type. %mode f +X -V. {}", total("f"));
        assert_eq!(codes(1, domain, &text), ["missing-case"], "{equation}");
    }
}

#[test]
fn a_theorem_may_carry_values_and_rely_on_their_laws() {
    let text = format!(
        "void : type. odd : 2 * N == 2 * M + 1 -> void -> type. %mode odd +E -V. {}
        list : type. nil : list. cons : integer -> list -> list.
        sum : list -> integer -> type. %mode sum +L -N.
        c : sum nil 0. c : sum (cons X L) (X + N) <- sum L N. {}",
        total("odd"),
        total("sum"),
    );
    verified("equality/integers", &text);
}

#[test]
fn an_operand_is_not_ground_smaller_or_free() {
    let families = "f : integer -> integer -> type. %mode f +X -Y. c : f X X.
        g : integer -> integer -> integer -> type. %mode g +X +Y -Z.";
    let worlds = "%worlds () (f _ _) (g _ _ _). %total {} (f _ _).";
    for (clauses, claim, code) in [
        ("c : g (X * Y) 0 X.", "", "not-ground"),
        ("c : g X X Y <- f X (Y * Z).", "", "not-ground"),
        ("c : g X Y 0 <- f X (Y + 1).", "%total {} (g _ _ _).", "output-not-free"),
        ("c : g X Y 0 <- f X (2 * Z).", "%total {} (g _ _ _).", "missing-output"),
        ("c : g X (X + 1) Z <- g X X Z.", "%terminates Y (g _ Y _).", "not-decreasing"),
        ("c : g X (X + 1) 0. c : g X (2 * X) 1.", "%unique g +X +Y -1Z.", "overlapping-clauses"),
    ] {
        let text = format!("{families} {clauses} {worlds} {claim}");
        assert_eq!(codes(1, "equality/integers", &text), [code], "{clauses}");
    }
}

#[test]
fn the_relations_of_a_domain_have_its_modes_and_no_others() {
    let family = "f : word32 -> word32 -> type. %mode f +X -Y.";
    verified("word32", &format!("{family} c : f X Y <- + X 1 Z <- * Y 2 Z. c : f X Y <- / X 3 Y."));
    for premise in ["+ Y Z X", "/ X Y 2", "prove+ X X Y P"] {
        assert_eq!(
            codes(1, "word32", &format!("{family} c : f X Y <- {premise}.")),
            ["not-ground"]
        );
    }
    let (domain, family) =
        ("inequality/rationals", "f : rational -> rational -> type. %mode f +X -Y.");
    verified(domain, &format!("{family} c : f X X <- X > Y."));
    assert_eq!(codes(1, domain, &format!("{family} c : f X Y <- X > Y.")), ["not-ground"]);
    check(with(domain, &format!("{family} c : f X X <- X > 0. {}", total("f")))).exits(1);
    for claim in ["%mode > +X +Y.", "%worlds () (> _ _).", "%total {} (> _ _).", "%covers > +X +Y."]
    {
        assert_eq!(codes(1, domain, claim), ["unsuitable-family"], "{claim}");
    }
}

#[test]
fn explicit_output_checks_again() {
    let text = r#"%use word32. sum : + 1 2 3 = 1+2. keep : + X Y Z -> type. k : keep P.
        %use inequality/rationals. %use equality/strings. %infix right 3 -.
        more : {x} x > 0 -> type. c : more (1 - 2 - 3) 2>0.
        %abbrev shift = [p : X > Y] >>= (+> 1/2 p).
        5 : type. ~ : 5. greeting = "hello, " ++ "world"."#;
    let explicit = run_on("elaborate", text).exits(0).stdout;
    insta::assert_snapshot!(explicit);
    let again = run_on("elaborate --format json", &explicit).exits(0);
    assert!(again.records("constant").iter().all(|constant| constant["implicit"] == 0));
}

#[test]
fn answers_show_values_and_the_constraints_that_are_left() {
    let text = "p : rational -> rational -> rational -> type. c : p (A + 1) (2 * B) C <- C > B <- A == 1/2.
        %query 1 * p X 6 Z. %query 1 * D : 5 >= 2.";
    let run = run_on("check --answers", with("inequality/rationals", text)).exits(0);
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn diagnostics() {
    let text = "%use equality/reals.
%use inequality/rationals.
%use equality/integers.
p : rational -> type.
c : p 0 <- ({x:rational} p x).
c : p X <- (X > 0 -> p X).
%query 1 * 0 > 1 -> p 0.
%mode >= +X +Y.
wrong : 1 + 1 > 3 = 2>0.
";
    insta::assert_snapshot!(check(text).exits(1).stdout);
}

#[test]
fn a_match_of_long_strings_is_refused_before_it_starts() {
    let doublings: String = (0..17).map(|n| format!("d{} = d{n} ++ d{n}.\n", n + 1)).collect();
    let first = "a".repeat(16);
    let text = format!("d0 = \"{first}\". {doublings} %query 0 * X ++ d16 ++ \"b\" ++ Y == d17.");
    check(with("equality/strings", &text)).exits(3);
}

#[test]
fn a_table_tells_calls_and_answers_apart_by_their_constraints() {
    let calls = "p : rational -> type. %tabled p. - : p 1.
        q : type. - : q <- X > Y <- Y > 5 <- p X. - : q <- p X. %querytabled 1 * q.";
    let answers = "r : rational -> type. %tabled r. - : r X <- X > 0. - : r X <- 0 > X.
        t : type. - : t <- r X <- X == ~1. %querytabled 1 * t.";
    let cycle = "c : rational -> type. %tabled c. - : c X <- c X. - : c X <- X > 0.
        %querytabled 1 * c X.";
    for text in [calls, answers, cycle] {
        assert!(codes(0, "inequality/rationals", text).is_empty(), "{text}");
    }
}

#[test]
fn a_symmetric_function_need_not_be_constant() {
    let claim = "eq : (integer -> integer -> integer) -> (integer -> integer -> integer) -> type.
        same : eq F F.
        constant : {F} eq F ([x] [y] F y x) -> type. - : constant ([x] [y] C) same.
        %worlds () (constant _ _). %covers constant +F +E.";
    assert_eq!(codes(1, "equality/integers", claim), ["missing-case"]);
    verified("equality/integers", &claim.replace("F y x", "F x x").replace("[y] C", "[y] G x"));
}

#[test]
fn variables_that_no_operator_can_hold_are_exchanged_as_without_a_domain() {
    let swap = "name : type. term : type. count : integer -> term. new : (name -> term) -> term.
        step : term -> term -> type. swap : step (new [x] new [y] P x y) (new [y] new [x] P x y).
        still : step P P -> type. - : still swap. %worlds () (still _). %covers still +D.";
    verified("equality/integers", swap);
    let hashed = swap.replace("term : type.", "term : type. hash : name -> integer.");
    assert_eq!(codes(1, "equality/integers", &hashed), ["missing-case"]);
}
