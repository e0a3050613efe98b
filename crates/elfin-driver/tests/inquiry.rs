//! Goals, splits and comparisons, as an editor or a prover asks `elfin-totality` for them.

use elfin_driver::{Options, Platform, Session, Store, source};
use elfin_elab::{Printer, Scope, Style};
use elfin_kernel::{Budget, ConstId, Exhausted, Hole};
use elfin_syntax::Relation;
use elfin_totality::{
    CannotSplit, CaseHead, Cover, FaultKind, Inquiry, Limits, Measure, OpenGoal, Order,
};

const NAT: &str = "nat : type.  %name nat N.  z : nat.  s : nat -> nat.
    plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
    plus/z : plus z N N.
    plus/s : plus (s M) N (s P) <- plus M N P.
    %worlds () (plus _ _ _).  %total M (plus M _ _).";

const LIMITS: Limits =
    Limits { budget: Budget { steps: 1 << 20, stack_bytes: 1 << 19 }, splits: 100 };

/// A development, as its last declaration leaves it.
#[derive(Clone, Copy)]
struct End<'a, 't> {
    inquiry: Inquiry<'a, 't>,
    scope: Scope<'a>,
}

fn at_end<T>(
    text: &str,
    limits: Limits,
    work: impl FnOnce(End<'_, '_>) -> T,
) -> Result<T, Exhausted> {
    let store = Store::default();
    let mut session = Session::new(&store, Options::default(), Platform::bare(1 << 20));
    session.check(&[source("example.elf", format!("{NAT} {text}"))]);
    let end = session.database().end();
    let scope = session.database().scope(end);
    session
        .with_tables(|tables| tables.inquire(end, limits, |inquiry| work(End { inquiry, scope })))
}

fn ask(text: &str, work: impl FnOnce(End<'_, '_>)) {
    at_end(text, LIMITS, work).unwrap();
}

impl<'a> End<'a, '_> {
    fn id(self, name: &str) -> ConstId {
        self.scope.lookup(self.scope.interner.get(name).unwrap()).unwrap()
    }

    fn goal(self, family: &str) -> OpenGoal<'a> {
        self.inquiry.goal(self.id(family)).unwrap()
    }

    /// The cases of the last variable of `goal`.
    fn split_last(self, goal: &OpenGoal<'a>) -> Result<Vec<(CaseHead, OpenGoal<'a>)>, CannotSplit> {
        self.inquiry.split(goal, *self.inquiry.variables(goal).last().unwrap())
    }

    /// The inputs of `goal`, the implicit ones too.
    fn inputs(self, goal: &OpenGoal<'a>) -> String {
        let mut printer = Printer::new(self.scope, &goal.context, Style::SOURCE);
        goal.goal.matched_args().map(|it| printer.argument(it)).collect::<Vec<_>>().join(" ")
    }

    fn all_inputs(self, cases: &[(CaseHead, OpenGoal<'a>)]) -> Vec<String> {
        cases.iter().map(|it| self.inputs(&it.1)).collect()
    }
}

#[test]
fn a_split_gives_a_case_for_each_constructor_and_leaves_its_goal_as_it_was() {
    ask("", |end| {
        let goal = end.goal("plus");
        let cases = end.split_last(&goal).unwrap();
        assert_eq!(end.all_inputs(&cases), ["N z", "N (s N1)"]);
        assert_eq!(cases[1].0, CaseHead::Constant(end.id("s")));
        assert_eq!(end.inputs(&goal), "N N1");
        let deeper = end.split_last(&cases[1].1).unwrap();
        assert_eq!(end.all_inputs(&deeper), ["N (s z)", "N (s (s N1))"]);
    });
}

#[test]
fn a_split_refines_indices_and_leaves_out_what_is_impossible() {
    ask("zero : plus M N z -> type.  %mode zero +D.", |end| {
        let cases = end.split_last(&end.goal("zero")).unwrap();
        assert_eq!(end.all_inputs(&cases), ["z z plus/z"]);
    });
}

#[test]
fn the_cases_include_bound_variables_and_the_parameters_of_blocks() {
    let text = "tm : type.  c : tm.  f : (tm -> tm) -> type.  %mode f +F.  %subord (tm tm).
        %block var : block {n:nat} {x:tm}.  %worlds (var) (f _).";
    ask(text, |end| {
        let cases = end.split_last(&end.goal("f")).unwrap();
        let heads: Vec<_> = cases.iter().map(|it| (it.0, it.1.instances.len())).collect();
        let (constant, parameter) =
            (CaseHead::Constant(end.id("c")), CaseHead::Parameter(end.id("var"), 1));
        assert_eq!(heads, [(constant, 0), (CaseHead::Local(0), 0), (parameter, 1)]);
    });
}

#[test]
fn a_split_that_could_lose_an_instance_is_refused() {
    let text =
        "is : nat -> type.  applied : {F:nat -> nat} is (F z).  f : is z -> type.  %mode f +D.
        %use equality/strings.  g : string -> type.  %mode g +S.";
    ask(text, |end| {
        assert_eq!(end.split_last(&end.goal("f")).err(), Some(CannotSplit::Stuck));
        assert_eq!(end.split_last(&end.goal("g")).err(), Some(CannotSplit::Domain));
        let output = Hole(2);
        assert_eq!(end.inquiry.split(&end.goal("plus"), output).err(), Some(CannotSplit::NotGiven));
    });
}

#[test]
fn only_a_moded_family_that_is_given_by_its_clauses_has_a_goal() {
    let text = "bit : type.  flag = bit.  f : bit -> type.  %mode f +B.  %block b : block {n:nat}.";
    ask(text, |end| {
        for name in ["nat", "z", "plus/s", "b", "flag", "f"] {
            assert!(end.inquiry.goal(end.id(name)).is_none(), "{name}");
        }
    });
}

#[test]
fn coverage_returns_a_tree_or_goals_that_split_further() {
    ask("f : nat -> type.  %mode f +N.  - : f z.  - : f (s z).", |end| {
        let Some(Ok(tree)) = end.inquiry.cover(end.id("plus")) else { panic!("`plus` covers") };
        assert!(tree.covers().eq(["plus/z", "plus/s"].map(|it| Cover::Constant(end.id(it)))));

        let Some(Err(fault)) = end.inquiry.cover(end.id("f")) else { panic!("`f` does not") };
        let FaultKind::MissingInputs { cases, .. } = fault.kind else { panic!("another fault") };
        let [case] = cases.as_slice() else { panic!("{} cases", cases.len()) };
        assert_eq!(end.inputs(&case.goal), "(s (s N))");
        let deeper = end.split_last(&case.goal).unwrap();
        assert_eq!(end.all_inputs(&deeper), ["(s (s z))", "(s (s (s N)))"]);
    });
}

#[test]
fn termination_returns_a_comparison_for_each_recursive_call() {
    let text = "pred : nat -> nat -> type.  %mode pred +N -M.  - : pred (s N) N.
        %terminates {} (pred _ _).  %reduces M < N (pred N M).
        f : nat -> type.  %mode f +N.  f/ : f (s N) <- f N <- pred N M <- f M.
        %terminates N (f N).";
    ask(text, |end| {
        let Some(Ok(descents)) = end.inquiry.descents(end.id("f/")) else { panic!("`f` ends") };
        let found = descents.iter().map(|descent| {
            let inequality = &descent.inequality;
            let mut printer = Printer::new(end.scope, &inequality.context, Style::SOURCE);
            let [small, large] = [inequality.wanted.small, inequality.wanted.large].map(
                |Measure { order, arguments, .. }| {
                    let Order::Argument(argument) = order else {
                        panic!("the order is one argument")
                    };
                    printer.term(arguments.at(argument.index))
                },
            );
            assert_eq!(inequality.wanted.relation, Relation::Less);
            (descent.premise, format!("{small} < {large}"), inequality.known.len())
        });
        // The two implicit quantifiers come first, and then the premises from the last to run.
        assert_eq!(found.collect::<Vec<_>>(), [(4, "N < s N".into(), 0), (2, "M < s N".into(), 1)]);
    });
}

#[test]
fn no_answer_is_given_once_the_fuel_has_run_out() {
    let limits = Limits { budget: Budget { steps: 3, ..LIMITS.budget }, ..LIMITS };
    let covers = at_end("", limits, |end| end.inquiry.cover(end.id("plus")).is_some());
    assert_eq!(covers, Err(Exhausted::Steps));
}
