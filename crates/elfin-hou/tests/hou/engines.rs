//! What each engine answers, and the trees that it draws.

use bumpalo::Bump;
use elfin_hou::Equality::{Beta, BetaEta};
use elfin_hou::{Algorithm, Detail, Ending, Tree};
use elfin_kernel::Budget;

use crate::sketch::{Sketch, answers};

pub const SEARCHING: [Algorithm; 4] = [
    Algorithm::Huet(BetaEta),
    Algorithm::LambdaSigma(BetaEta),
    Algorithm::LambdaSe(BetaEta),
    Algorithm::Copy,
];

pub const WITHOUT_ETA: [Algorithm; 3] =
    [Algorithm::Huet(Beta), Algorithm::LambdaSigma(Beta), Algorithm::LambdaSe(Beta)];

const SIGNATURE: &str = "a : i. b : i. f : i -> i. m : i -> i. g : i -> i -> i. k : (i -> i) -> i.";

#[track_caller]
fn expect(algorithms: &[Algorithm], unknowns: &str, equations: &str, expected: &[&str]) {
    for &algorithm in algorithms {
        let bump = Bump::new();
        let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} {unknowns}"));
        let (found, ending) = answers(sketch.search(equations, algorithm), usize::MAX);
        assert_eq!(found, expected, "{algorithm:?}");
        assert_eq!(ending, Some(Ending::Complete), "{algorithm:?}");
    }
}

fn drawing<T>(unknowns: &str, equations: &str, algorithm: Algorithm, read: fn(&Tree) -> T) -> T {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} {unknowns}"));
    let mut search = sketch.search(equations, algorithm).drawn(Detail::Rules);
    search.by_ref().for_each(drop);
    read(search.tree().unwrap())
}

#[test]
fn an_argument_is_imitated_or_projected() {
    expect(&SEARCHING, "F : i -> i.", "F a = g b a", &["F := [x:i] g b a", "F := [x:i] g b x"]);
}

#[test]
fn example_1_has_the_same_two_solutions_with_and_without_eta() {
    let solutions = ["X := [x:i] f (m a)", "X := [x:i] f (m x)"];
    let algorithms = [&SEARCHING[..], &WITHOUT_ETA].concat();
    expect(&algorithms, "X : i -> i.", "[y:i] X a = [y:i] f (m a)", &solutions);
}

#[test]
fn without_eta_a_function_differs_from_its_expansion() {
    let solutions = ["F := [x:i] f a", "F := [x:i] f x", "F := f"];
    expect(&WITHOUT_ETA, "F : i -> i.", "F a = f a", &solutions);
    expect(&WITHOUT_ETA, "", "k f = k [x:i] f x", &[]);
    expect(&SEARCHING, "", "k f = k [x:i] f x", &[""]);
    expect(&WITHOUT_ETA, "F : i -> i.", "F = [x:i] g x x", &["F := [x:i] g x x"]);
    expect(&WITHOUT_ETA, "F : i -> i.", "[x:i] F x = f", &[]);
}

#[test]
fn an_argument_of_order_two_passes_on_a_bound_variable() {
    let unknown = "F : ((i -> i) -> i) -> i.";
    let equations = "F ([h:i -> i] k h) = k [x:i] k [y:i] x, F ([h:i -> i] f (h a)) = f (f a)";
    let nested = "F := [x:(i -> i) -> i] x ([y:i] x ([z:i] y))";
    expect(&SEARCHING, unknown, equations, &[nested]);
}

#[test]
fn a_flexible_pair_is_left_as_a_constraint() {
    expect(&SEARCHING[..3], "X : i. F : i -> i.", "X = F X", &["X = F X"]);
    expect(&[Algorithm::Copy], "X : i. F : i -> i.", "X = F X", &["F X = X"]);
}

#[test]
fn a_discarded_argument_leaves_no_constraint() {
    expect(&SEARCHING, "F : i -> i. G : i -> i.", "F (f (G a)) = b", &["F := [x:i] b"]);
}

#[test]
fn the_search_is_lazy_and_goes_on_past_an_infinite_branch() {
    for algorithm in SEARCHING {
        let bump = Bump::new();
        let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} X : i -> i."));
        let search = sketch.search("k [v:i] m (X v) = k [y:i] X (m y)", algorithm);
        let (found, ending) = answers(search, 3);
        assert_eq!(found, ["X := [x:i] m (m x)", "X := [x:i] m x", "X := [x:i] x"]);
        assert_eq!(ending, None);
    }
}

#[test]
fn the_ancestor_check_ends_a_search_that_huet_cannot() {
    let (unknown, equation) = ("F : i -> i.", "[y:i] F (g y y) = [y:i] f (F y)");
    expect(&[Algorithm::Copy], unknown, equation, &[]);
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} {unknown}"));
    let search = sketch.search(equation, Algorithm::Huet(BetaEta));
    assert_eq!(answers(search, 1), (Vec::new(), Some(Ending::GaveUp)));
}

#[test]
fn spent_fuel_is_never_taken_for_failure() {
    for (algorithm, steps) in SEARCHING.into_iter().flat_map(|it| [(it, 5), (it, 150)]) {
        let bump = Bump::new();
        let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} F : i -> i."));
        let problem = sketch.problem("F a = g (g a b) (g b a)").unwrap();
        sketch.store.refuel(Budget { steps, ..Budget::default() });
        let search = elfin_hou::Search::new(&sketch.store, problem, algorithm, 1000);
        assert_eq!(answers(search, 9).1, Some(Ending::GaveUp));
    }
}

#[test]
fn an_ill_typed_problem_is_refused() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, SIGNATURE);
    assert!(sketch.problem("f = a").is_none());
    assert!(sketch.problem("k a = k a").is_none());
}

#[test]
fn a_tree_marks_its_leaves() {
    let expected = "\
problem
P: F a = f b
├─ imitation F := [x:i] f (H1 x)
│  P1: f (H1 a) = f b
│  SIMPL ⟹ H1 a = b
│  ├─ imitation H1 := [x:i] b
│  │  P1.1: b = b
│  │  SIMPL ⟹ ⊤
│  │  ✓ success: F := [x:i] f b
│  └─ projection H1 := [x:i] x
│     P1.2: a = b
│     ✗ failure: SIMPL: the headings differ in a = b
└─ projection F := [x:i] x
   P2: a = f b
   ✗ failure: SIMPL: the headings differ in a = f b
";
    assert_eq!(drawing("F : i -> i.", "F a = f b", SEARCHING[0], Tree::text), expected);
    for algorithm in SEARCHING {
        let graph = drawing("F\"\\ : i -> i.", "F\"\\ a = f a", algorithm, Tree::graphviz);
        assert_eq!(graph.matches("peripheries=2").count(), 2, "{graph}");
        assert!(graph.contains("F\\\"\\\\ := "), "{graph}");
    }
}

#[test]
fn the_appendix_tries_an_index_and_an_abstraction() {
    let algorithm = Algorithm::LambdaSigma(Beta);
    let trace =
        drawing("X : i -> i.", "[y:i] X a = [y:i] f (m a)", algorithm, |it| it.trace().to_vec());
    let expected = [
        "P: precooking in Γ = m·f·a·nil ⟹ λ.X[↑] 4 = λ.3 (2 4)",
        "P: Dec-λ ⟹ X[↑] 4 = 3 (2 4)",
        "P1: Exp X := 2 ⟹ 3 4 = 3 (2 4)",
        "P2: Exp X := λ.H1 ⟹ H1[4·↑] = 3 (2 4)",
        "P1: Dec-App ⟹ 4 = 2 4",
        "P1: ✗ failure: Dec-Fail in 4 = 2 4",
    ];
    assert_eq!(trace[..6], expected);
}

#[test]
fn the_reference_prunes_and_inverts_as_the_report_does() {
    let unknowns = "F : (i -> i) -> i -> i. G : i -> i -> i.";
    let equation = "[x:i] [y:i] [z:i -> i] F z y = [x:i] [y:i] [z:i -> i] z (G y x)";
    let solution = "F := [x:i -> i] [y:i] x (H1 y), G := [x:i] [y:i] H1 x";
    expect(&[Algorithm::Reference], unknowns, equation, &[solution]);
    let trace = drawing(unknowns, equation, Algorithm::Reference, |tree| tree.trace().join("\n"));
    for step in ["H2[2·(λ.2 1)·↑^3] = 1 H4[3·2·↑^3]", "Pruning2 H4 := H5[↑]", "H2 = 2 H5[1·↑^2]"]
    {
        assert!(trace.contains(step), "{trace}");
    }
}

#[test]
fn the_reference_fails_by_the_rules_that_the_report_names() {
    let cases = [
        ("F : (i -> i) -> i -> i. G : i -> (i -> i) -> i.", "F z y", "x (G y x)", "Pruning1"),
        ("F : (i -> i) -> i -> (i -> i) -> i.", "F x y z", "z (F z y x)", "Occur-check"),
    ];
    for (unknowns, left, right, rule) in cases {
        let binders = "[x:i -> i] [y:i] [z:i -> i]";
        let equation = format!("{binders} {left} = {binders} {right}");
        let tree = drawing(unknowns, &equation, Algorithm::Reference, Tree::text);
        let last = tree.lines().last().unwrap();
        assert!(last.starts_with(&format!("✗ failure: {rule} in ")), "{tree}");
    }
}

#[test]
fn the_reference_leaves_what_is_no_pattern() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} F : i -> i."));
    let search = sketch.search("F a = a", Algorithm::Reference);
    assert_eq!(answers(search, 1), (Vec::new(), Some(Ending::Stuck)));
    expect(&[Algorithm::Reference], "F : i -> i.", "F a = f a, F = f", &["F := [x:i] f x"]);
}

#[test]
fn the_rigid_occurs_check_refutes_what_would_be_imitated_for_ever() {
    let unknowns = "X : i. Y : i. F : i -> i. G : i -> i. M : (i -> i) -> i.";
    for equations in [
        "X = f X",
        "g a (k [y:i] f X) = X",
        "F = [x:i] f (F x)",
        "[x:i] F x = [x:i] f (F (g x x))",
        "F a = g b (F a)",
        "[h:i -> i] M h = [h:i -> i] h (M h)",
        "[h:i -> i] M h = [h:i -> i] f (M [y:i] a)",
        "X = f Y, Y = m X",
        "X = Y, Y = f X",
        "[x:i] F x = [x:i] f (G a), [x:i] G x = [x:i] m (F x)",
    ] {
        expect(&[&SEARCHING[..3], &WITHOUT_ETA].concat(), unknowns, equations, &[]);
    }
}

#[test]
fn the_rigid_occurs_check_spares_what_has_a_solution() {
    let unknowns = "X : i. F : i -> i. G : i -> i. M : (i -> i) -> i.";
    for equations in [
        "X = f (F X)",
        "F (f a) = f (F a)",
        "[h:i -> i] M h = [h:i -> i] h (M [y:i] a)",
        "M f = f (M [y:i] a)",
        "X = f (F a), F (f (f a)) = f X",
        "[h:i -> i] M h = [h:i -> i] h X, X = M [y:i] a",
    ] {
        for &algorithm in SEARCHING[..3].iter().chain(&WITHOUT_ETA) {
            let bump = Bump::new();
            let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} {unknowns}"));
            let (found, _) = answers(sketch.search(equations, algorithm), 1);
            assert_eq!(found.len(), 1, "{algorithm:?} on {equations}");
        }
    }
}
