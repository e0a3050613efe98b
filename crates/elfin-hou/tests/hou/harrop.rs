//! Miller's clauses, and hereditary Harrop programs run through the translation to Lλ.

use bumpalo::Bump;
use elfin_hou::Ending;
use elfin_hou::copy::{Formula, Predicate, Program, Variable, signature};
use elfin_hou::lambda::Head;

use crate::sketch::{Sketch, answers};

const SIGNATURE: &str = "a : i. b : j. f : i -> j. g : j -> i -> i. h : (i -> j) -> i.";

impl<'a> Sketch<'a> {
    fn variable(&mut self, name: &str, ty: &str) -> Variable<'a> {
        let ty = self.ty(ty);
        let variable = Variable::new(&self.store, ty);
        self.symbols.insert(name.to_owned(), Head::Const(variable.constant));
        variable
    }

    fn predicate(&mut self, name: &str, ty: &str) -> Predicate<'a> {
        let domains = self.ty(ty).domains;
        Predicate::new(&self.store, name, domains)
    }

    fn atom(&mut self, predicate: Predicate<'a>, args: &[&str]) -> Formula<'a> {
        let args: Vec<_> = args.iter().map(|arg| self.long(arg)).collect();
        Formula::atom(&self.store, predicate, &args)
    }

    fn program(&self, clauses: &[(&str, Formula<'a>)], goals: &[Formula<'a>]) -> Program<'_, 'a> {
        Program::translate(&self.store, &self.constants, clauses, goals).unwrap()
    }

    fn run(&self, clauses: &[(&str, Formula<'a>)], goal: Formula<'a>) -> Vec<String> {
        let (found, ending) = answers(self.program(clauses, &[goal]).solve(&self.unknowns, 200), 9);
        assert_eq!(ending, Some(Ending::Complete));
        found
    }
}

/// `text`, with each run of digits dropped.
fn unnumbered(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_digit(), "")
}

#[test]
fn the_clauses_follow_the_types_of_the_constants() {
    let bump = Bump::new();
    let sketch = Sketch::new(&bump, SIGNATURE);
    let clauses = sketch.program(&[], &[]).clauses;
    let shown: Vec<_> = clauses.iter().map(|(_, it)| it.show(&sketch.store).unwrap()).collect();
    let expected = [
        "copy-i a a",
        "copy-j b b",
        "{s1:i} {u1:i} copy-i s1 u1 -> copy-j (f s1) (f u1)",
        "{s2:j} {u2:j} copy-j s2 u2 -> {s3:i} {u3:i} copy-i s3 u3 -> copy-i (g s2 s3) (g u2 u3)",
        "{s4:i -> j} {u4:i -> j} ({s5:i} {u5:i} copy-i s5 u5 -> copy-j (s4 s5) (u4 u5)) \
         -> copy-i (h ([x:i] s4 x)) (h ([x:i] u4 x))",
    ];
    assert_eq!(shown, expected);
}

#[test]
fn a_copy_formula_relates_two_different_terms() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, SIGNATURE);
    let (left, right) = (sketch.long("h"), sketch.long("[x:i -> j] g (x a) a"));
    let formula = sketch.program(&[], &[]).copy_formula(left, right).unwrap();
    let expected = "{s:i -> j} {u:i -> j} ({s:i} {u:i} copy-i s u -> copy-j (s s) (u u)) \
                    -> copy-i (h ([x:i] s x)) (g (u a) a)";
    assert_eq!(unnumbered(&formula.show(&sketch.store).unwrap()), expected);
}

#[test]
fn subst_at_a_functional_argument_calls_subst_at_its_type() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, "a : i. f : i -> j. M : (i -> j) -> i.");
    let problem = sketch.problem("M f = a").unwrap();
    let program = signature(&sketch.store, &sketch.constants, problem).unwrap();
    let body = "({s:i -> j} ({s:i} {u:i} copy-i s u -> {u:j} subst ([x:i] u x) u u -> copy-j (s s) u) \
                -> copy-i (u ([x:i] s x)) u) -> subst ";
    assert!(unnumbered(&program).contains(body), "{program}");
    assert!(program.contains("subst2 : (i -> j) -> i -> j -> type."), "{program}");
}

#[test]
fn a_formula_may_be_in_the_fragment_as_a_goal_but_not_as_a_clause() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, SIGNATURE);
    let p = sketch.predicate("p", "j -> o");
    let (x, y) = (sketch.variable("x", "i -> j"), sketch.variable("y", "i"));
    let (premise, head) = (sketch.atom(p, &["x y"]), sketch.atom(p, &["f y"]));
    let store = &sketch.store;
    let formula = head.given(store, premise).for_all(store, y).for_all(store, x);
    let program = sketch.program(&[("rule", formula)], &[formula]);
    assert!(!program.goals[0].show(store).unwrap().contains("subst"));
    let clause = program.clauses.last().unwrap().1.show(store).unwrap();
    assert!(
        unnumbered(&clause).ends_with("{u:j} subst ([x:i] v x) v u -> p u -> p (f v)"),
        "{clause}"
    );
}

#[test]
fn a_clause_that_substitutes_runs_forwards_and_backwards() {
    let queries = [
        ("R : t.", ["app (lam [x:t] app x x) c", "R"], &["R := app c c"][..]),
        ("B : t -> t.", ["app (lam B) c", "c"], &["B := [x:t] c", "B := [x:t] x"]),
        ("", ["app (lam [x:t] x) c", "app c c"], &[]),
    ];
    for (unknowns, args, expected) in queries {
        let bump = Bump::new();
        let constants = "c : t. app : t -> t -> t. lam : (t -> t) -> t.";
        let mut sketch = Sketch::new(&bump, &format!("{constants} {unknowns}"));
        let step = sketch.predicate("step", "t -> t -> o");
        let (body, argument) = (sketch.variable("body", "t -> t"), sketch.variable("arg", "t"));
        let beta = sketch.atom(step, &["app (lam body) arg", "body arg"]);
        let beta = beta.for_all(&sketch.store, argument).for_all(&sketch.store, body);
        let goal = sketch.atom(step, &args);
        assert_eq!(sketch.run(&[("beta", beta)], goal), expected);
    }
}

#[test]
fn a_value_may_mention_a_universal_variable_from_outside_its_scope() {
    for (exists_first, proofs) in [(false, 1), (true, 0)] {
        let bump = Bump::new();
        let mut sketch = Sketch::new(&bump, SIGNATURE);
        let p = sketch.predicate("p", "i -> o");
        let (x, y) = (sketch.variable("x", "i -> i"), sketch.variable("y", "i"));
        let (fact, atom) = (sketch.atom(p, &["y"]), sketch.atom(p, &["x a"]));
        let store = &sketch.store;
        let body = atom.given(store, fact);
        let goal = match exists_first {
            true => Formula::Exists(x, store.alloc(body.for_all(store, y))),
            false => Formula::Exists(x, store.alloc(body)).for_all(store, y),
        };
        assert_eq!(sketch.run(&[], goal).len(), proofs);
    }
}

#[test]
fn a_disjunction_gives_the_answers_of_both_sides() {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, &format!("{SIGNATURE} F : i -> j."));
    let (p, q) = (sketch.predicate("p", "j -> o"), sketch.predicate("q", "j -> o"));
    let (first, second) = (sketch.atom(p, &["b"]), sketch.atom(q, &["f a"]));
    let facts = first.and(&sketch.store, second);
    let [left, right] = [p, q].map(|predicate| sketch.atom(predicate, &["F a"]));
    let goal = Formula::Or(sketch.store.alloc(left), sketch.store.alloc(right));
    let expected = ["F := [x:i] b", "F := [x:i] f a", "F := [x:i] f x"];
    assert_eq!(sketch.run(&[("facts", facts)], goal), expected);
}
