//! A split leaves a goal for every head that its variable may have.

use elfin_certify::Refusal::{Malformed, OpenGoal, OtherInputs};

use crate::harness::{check, given, twins};

#[test]
fn each_constructor_is_a_case_wherever_it_is_declared() {
    twins(OpenGoal, "%reduces void () = split #0 (). late : void <<// -> nat>>.");
}

#[test]
fn a_defined_constant_is_no_case() {
    twins(
        OpenGoal,
        "u : type. i : u. j : u <<// = i>>.
        f : u -> type. f/i : f i. %total f (+) = split #0 (i => return f/i).",
    );
}

#[test]
fn a_defined_family_hides_no_constructor() {
    let proof = "g : type. g/i : f z -> g. %reduces g () = invert #0 D; split D ().";
    twins(OpenGoal, &format!("f : nat -> type. t : type = f <<z // (s z)>>. i : t. {proof}"));
    twins(
        OpenGoal,
        &format!(
            "f : nat -> type. t : nat -> type = [n] nat -> f <<z // n>>. i : t (s z). {proof}"
        ),
    );
}

#[test]
fn an_index_that_may_be_anything_hides_no_constructor() {
    let proof = "g : type. g/i : f (app c c) -> g. %reduces g () = invert #0 D; split D ().";
    for index in ["M", "app M c", "first (app c c) c", "app (first c M) c"] {
        let clause = format!("i : {{M:tm}} f <<({index}) // (app c (app M M))>>.");
        twins(OpenGoal, &format!("f : tm -> type. {clause} {proof}"));
    }
    for index in ["M", "app M c", "first (app c c) c"] {
        twins(
            OpenGoal,
            &format!(
                "f : tm -> type. i : f (app c c). g : type. g/i : {{M:tm}} f <<({index}) // c>> -> g.
                %reduces g () = invert #0 M D; split D ()."
            ),
        );
    }
}

#[test]
fn an_index_is_compared_up_to_eta() {
    for (written, found) in [("s", "[x] s x"), ("[x] s x", "s")] {
        twins(
            OpenGoal,
            &format!(
                "f : (nat -> nat) -> type. i : f ({written}). g : type.
                g/i : f <<({found}) // ([x] x)>> -> g. %reduces g () = invert #0 D; split D ()."
            ),
        );
    }
}

#[test]
fn each_local_of_the_family_is_a_case() {
    let proof = "f : type. f/i : t -> f. %reduces f () = invert #0 F; split F ().";
    twins(OpenGoal, &format!("t : type = nat -> <<void // tm>> -> void. {proof}"));
    twins(OpenGoal, &format!("t : type = (nat -> <<void // tm>>) -> nat -> void. {proof}"));
    twins(OpenGoal, &format!("t : type = of c <<o // (arrow o o)>> -> of c o. {proof}"));
}

#[test]
fn the_case_of_a_local_has_that_local() {
    let script = "u : type. f : (u -> u -> u) -> type. f/0 : f ([x] [y] x). f/1 : f ([x] [y] y).
        %total f (+) = split #0 (local 0 => return f/0 | local 1 => return f/1).";
    assert_eq!(check(script), Ok(()));
}

#[test]
fn each_parameter_of_each_block_is_a_case() {
    twins(
        OpenGoal,
        "%block a block {x:tm}. %block b block {x:tm} {v:nat -> <<void // nat>>}.
        %reduces void () in a b = split #0 ().",
    );
    twins(
        OpenGoal,
        "u : type. f : u -> type. %block b block {x:u} {d:f x} <<{y:u} //>>.
        %total f (+) in b = split #0 (block b 0 x d => return d).",
    );
}

#[test]
fn a_variable_after_some_is_no_case() {
    twins(
        OpenGoal,
        "%block b <<block {v:void} // some {v:void} block>> {x:tm}. %reduces void () in b = split #0 ().",
    );
}

#[test]
fn a_parameter_is_of_a_new_instance() {
    let goal = || given("u : type. %block b block {x:u}.", "X : u, Y : u").then("invert X");
    assert!(!goal().then("invert Y").entails("X = Y : u"));
    assert!(!goal().then("invert Y").assume("X = Y : u").is_impossible());
}

#[test]
fn a_case_leaves_nothing_to_the_next() {
    twins(
        OtherInputs,
        "u : type. i : u. j : u. r : u -> u -> type. r/i : r i i. r/j : r j <<j // i>>.
        f : {X:u} {Y:u} r X Y -> type. f/i : {X:u} {D:r X i} f X i D.
        %total f (+ + +) given X Y D = split D (r/i => return f/i i r/i | r/j => return f/i <<i r/i // j r/j>>).",
    );
}

#[test]
fn only_a_variable_without_a_value_is_split() {
    twins(Malformed, "%total eq (+ -) = invert <<#1 // #0>>; return refl #0.");
    twins(Malformed, "%total eq (+ -) = invert #0; <<invert #0; //>> return refl #0.");
    twins(
        Malformed,
        "u : type. f : u -> type. %block b block {x:u} {d:f x}.
        %total f (+) in b = invert #0 x d; <<invert x; //>> return d.",
    );
}

/// Whether, after `F = [x] wrap (G x)`, the checker still lets `G` depend on `x : a`.
fn keeps_local(declarations: &str) -> bool {
    let declarations = format!(
        "a : type. a0 : a. a1 : a. b : type. m : type. {declarations} w : type. wrap : b -> w."
    );
    !given(&declarations, "F : a -> w").then("invert F").entails("F a0 = F a1 : w")
}

#[test]
fn strengthening_drops_a_local_that_cannot_occur() {
    assert!(!keeps_local(""));
    assert!(!keeps_local("k : b -> a."));
    assert!(!keeps_local("k : a -> m. l : b -> m."));
}

#[test]
fn strengthening_keeps_a_local_that_may_occur() {
    assert!(keeps_local("k : a -> b."));
    assert!(keeps_local("k : a -> m. l : m -> b."));
    assert!(keeps_local("k : a -> m. l : m -> b. n : b -> a."));
    assert!(keeps_local("k : ((a -> b) -> m) -> m."));
    assert!(keeps_local("i : a -> type. k : ({x:a} i x) -> b."));
    assert!(keeps_local("i : (a -> b) -> type."));
    assert!(keeps_local("t : type = a -> b. k : t."));
    assert!(keeps_local("t : nat -> type = [n] a -> b. k : t z."));
    assert!(keeps_local("t : type = a. k : t -> b."));
    assert!(keeps_local("%block p block {k:a -> b}."));
    assert!(keeps_local("%block p some {K:a -> b} block {x:m}."));
}

#[test]
fn a_case_leaves_no_equation_to_the_next() {
    twins(
        OpenGoal,
        "r : tm -> type. r/c : r c. r/app : r (app c c).
        f : nat -> type. f/i : {F:tm -> tm} r (F c) -> f z.
        %reduces f (0 = 0) = invert #1 F D;
            split D (r/c => conclude <<// | r/app => conclude>>).",
    );
}
