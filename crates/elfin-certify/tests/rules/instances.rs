//! The unifier and heights, against random instances.
//!
//! Each seed gives some variables their values, and finds facts that are true of those with a
//! normaliser of its own. The goal that assumes the facts must keep that instance, and must entail
//! nothing that is false of it. `ELFIN_SEEDS=0..5000` makes a longer run.

use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;

use crate::harness::{Hypotheses, given};

/// The domains of a simple type, and the family that it ends in. `tp` has a lower rank than `tm`.
#[derive(Clone, Copy)]
struct Type(&'static [Type], &'static str);

const TP: Type = Type(&[], "tp");
const TM: Type = Type(&[], "tm");
const UNARY: Type = Type(&[TM], "tm");
const BINARY: Type = Type(&[TM, TM], "tm");
const BINDER: Type = Type(&[UNARY], "tm");
const GENERIC: Type = Type(&[TP], "tm");
const MIXED: Type = Type(&[UNARY, TM], "tm");
const THIRD: Type = Type(&[BINDER], "tm");
const TYPES: [Type; 9] = [TM, TM, UNARY, UNARY, BINARY, BINDER, GENERIC, MIXED, THIRD];

const DECLARATIONS: &str = "typed : tp -> tm. is : tm -> tm -> type.
    %block b some {S:tm} block {x:tm} {d:is x S}.";
const CONSTANTS: [(&str, Type); 6] = [
    ("c", TM),
    ("o", TP),
    ("app", BINARY),
    ("lam", BINDER),
    ("typed", GENERIC),
    ("arrow", Type(&[TP, TP], "tp")),
];

impl Type {
    fn text(self) -> String {
        self.0.iter().rfold(self.1.into(), |rest, it| format!("({}) -> {rest}", it.text()))
    }
}

/// `[binders] head arguments`, η-long.
#[derive(Clone)]
struct Term {
    binders: Vec<String>,
    head: String,
    arguments: Vec<Term>,
}

impl Term {
    /// A term over `heads`, which has only leaves at `depth`.
    fn random(rng: &mut Rng, heads: &[(String, Type)], of: Type, depth: usize) -> Self {
        let binders: Vec<_> = (0..of.0.len()).map(|at| format!("x{}", heads.len() + at)).collect();
        let mut heads = heads.to_vec();
        heads.extend(binders.iter().cloned().zip(of.0.iter().copied()));
        let fits = |it: &&(String, Type)| it.1.1 == of.1 && (depth > 0 || it.1.0.is_empty());
        let mut fitting: Vec<_> = heads.iter().filter(fits).collect();
        // At a leaf, bound variables count thrice, so that patterns are common.
        let bound: Vec<_> = fitting.iter().copied().filter(|it| it.0.starts_with('x')).collect();
        fitting.extend(bound.repeat(if depth == 0 { 2 } else { 0 }));
        let (head, Type(domains, _)) = fitting[rng.usize(..fitting.len())].clone();
        let argument = |&of| {
            let depth = rng.usize(..depth);
            Self::random(rng, &heads, of, depth)
        };
        Self { binders, head, arguments: domains.iter().map(argument).collect() }
    }

    /// The term, shortened by η at some places.
    fn text(&self, rng: &mut Rng) -> String {
        let mut binders = self.binders.clone();
        let mut words = vec![self.head.clone()];
        words.extend(self.arguments.iter().map(|it| format!("({})", it.text(rng))));
        while let Some((binder, (last, others))) = binders.last().zip(words.split_last())
            && *last == format!("({binder})")
            && !others.iter().any(|it| it.contains(binder))
            && rng.bool()
        {
            binders.pop();
            words.pop();
        }
        binders.iter().rfold(words.join(" "), |body, it| format!("[{it}] {body}"))
    }
}

/// A head that stands for itself, or a term with the values of its free names.
#[derive(Clone)]
enum Value {
    Rigid(String, Type),
    Closure(Term, Rc<Vec<(String, Value)>>),
}

impl Value {
    /// The head normal form of `self arguments`.
    fn apply(&self, arguments: Vec<Self>) -> (String, Type, Vec<Self>) {
        match self {
            Self::Rigid(head, of) => (head.clone(), *of, arguments),
            Self::Closure(term, outer) => {
                let bound = term.binders.iter().cloned().zip(arguments);
                let env = Rc::new(outer.iter().cloned().chain(bound).collect::<Vec<_>>());
                let (_, head) = env.iter().rfind(|it| it.0 == term.head).expect("a value");
                let close = |it: &Term| Self::Closure(it.clone(), env.clone());
                head.apply(term.arguments.iter().map(close).collect())
            }
        }
    }

    /// The canonical form under `depth` binders, and its height in the rank of `tm`.
    fn normal(&self, of: Type, depth: usize) -> (String, usize) {
        let names: Vec<_> = (depth..depth + of.0.len()).map(|it| format!("y{it}")).collect();
        let locals = names.iter().zip(of.0).map(|(name, &of)| Self::Rigid(name.clone(), of));
        let (mut text, Type(domains, _), arguments) = self.apply(locals.collect());
        let mut height = 0;
        for (argument, &of) in arguments.iter().zip(domains) {
            let (argument, below) = argument.normal(of, depth + names.len());
            (text, height) = (format!("{text} ({argument})"), height.max(below));
        }
        let text = names.iter().rfold(text, |body, it| format!("[{it}] {body}"));
        (text, height + usize::from(of.1 == "tm"))
    }
}

/// Some variables, each with a value.
struct Instance {
    rng: Rng,
    heads: Vec<(String, Type)>,
    values: Rc<Vec<(String, Value)>>,
    /// The declarations of the variables, and the steps that make some of them parameters.
    variables: Vec<String>,
    steps: Vec<String>,
    /// `X = M : A` for each variable and its value.
    solution: Vec<String>,
    /// The declarations of some random definitions.
    definitions: String,
}

impl Instance {
    fn random(seed: u64) -> Self {
        let (heads, values, variables, steps, solution, definitions) = Default::default();
        let mut this = Self {
            rng: Rng::with_seed(seed),
            heads,
            values,
            variables,
            steps,
            solution,
            definitions,
        };
        for (name, of) in CONSTANTS {
            this.define(name, of, Value::Rigid(name.into(), of));
        }
        this.heads.truncate(this.rng.usize(3..=CONSTANTS.len()));
        let mut rigid = this.heads.clone();
        for number in 0..this.rng.usize(..3) {
            let of = TYPES[this.rng.usize(..TYPES.len())];
            let body = Term::random(&mut this.rng, &this.heads, of, 1);
            let text = body.text(&mut this.rng);
            this.definitions += &format!(" def{number} : {} = {text}.", of.text());
            this.define(&format!("def{number}"), of, Value::Closure(body, this.values.clone()));
        }
        if this.rng.usize(..3) == 0 {
            this.parameters(&mut rigid);
        }
        for number in 0..this.rng.usize(1..4) {
            let (of, depth) = (TYPES[this.rng.usize(..TYPES.len())], this.rng.usize(..3));
            let value = Term::random(&mut this.rng, &rigid, of, depth);
            this.variable(&format!("X{number}"), of, Value::Closure(value, this.values.clone()));
            // A variable counts thrice among the heads, so that it often meets itself.
            this.heads.extend(vec![(format!("X{number}"), of); 2]);
        }
        if this.rng.usize(..4) == 0 {
            let binders = vec!["x".into(), "y".into()];
            let first = Term { binders, head: "x".into(), arguments: Vec::new() };
            this.define("first", BINARY, Value::Closure(first, Rc::default()));
        }
        this
    }

    /// `Γ` has the parameters `P` and `Q`, in that order, and `R` is one of them.
    fn parameters(&mut self, rigid: &mut Vec<(String, Type)>) {
        let mut instances = Vec::new();
        for name in ["P", "Q"] {
            let chosen = Term::random(&mut self.rng, rigid, TM, 1);
            let parameter = Value::Rigid(name.into(), TM);
            instances.push((parameter, Value::Closure(chosen, self.values.clone())));
            Rc::make_mut(&mut self.values).push((name.into(), Value::Rigid(name.into(), TM)));
            rigid.push((name.into(), TM));
        }
        instances.push(instances[self.rng.usize(..2)].clone());
        for (name, (parameter, chosen)) in ["P", "Q", "R"].into_iter().zip(instances) {
            self.variable(name, TM, parameter);
            self.variable(&format!("S{name}"), TM, chosen);
            self.variables.push(format!("D{name} : is {name} S{name}"));
            self.steps.push(format!("invert D{name}"));
        }
    }

    fn define(&mut self, name: &str, of: Type, value: Value) {
        self.heads.push((name.into(), of));
        Rc::make_mut(&mut self.values).push((name.into(), value));
    }

    fn variable(&mut self, name: &str, of: Type, value: Value) {
        self.variables.push(format!("{name} : {}", of.text()));
        self.solution.push(format!("{name} = {} : {}", value.normal(of, 0).0, of.text()));
        self.define(name, of, value);
    }

    /// Random terms of one type, each with its canonical form and its height in this instance.
    fn terms(&mut self, count: usize) -> (String, Vec<(String, String, usize)>) {
        let of = TYPES[self.rng.usize(..TYPES.len())];
        let term = |_| {
            let depth = self.rng.usize(1..4);
            let term = Term::random(&mut self.rng, &self.heads, of, depth);
            let text = term.text(&mut self.rng);
            let (normal, height) = Value::Closure(term, self.values.clone()).normal(of, 0);
            (text, normal, height)
        };
        (of.text(), (0..count).map(term).collect())
    }

    /// Some true equations. Those of one call may share a side.
    fn equations(&mut self) -> Vec<String> {
        let (of, terms) = self.terms(150);
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for (text, normal, _) in terms {
            classes.entry(normal).or_default().push(text);
        }
        // The shortest term with a variable comes first, since that is most often a pattern.
        for class in classes.values_mut() {
            class.sort_by_key(|it| (!it.contains('X'), it.len()));
            class.dedup();
            self.rng.shuffle(class.get_mut(1..).unwrap_or_default());
        }
        let mut classes: Vec<_> = classes.into_values().filter(|it| it.len() > 1).collect();
        self.rng.shuffle(&mut classes);
        classes.truncate(self.rng.usize(1..4));
        let with_first = |class: &Vec<String>| {
            let others = class[1..].iter().take(self.rng.usize(1..3));
            others.map(|it| format!("{} = {it} : {of}", class[0])).collect::<Vec<_>>()
        };
        classes.iter().flat_map(with_first).collect()
    }

    /// Comparisons of heights that are only just true, or only just false.
    fn comparisons(&mut self, are_true: bool) -> Vec<String> {
        let (of, terms) = self.terms(12);
        let mut found = Vec::new();
        for ((low, _, left), (high, _, right)) in terms.iter().zip(&terms[1..]) {
            let relations = [("<", 1), ("<=", 0)].into_iter();
            let fitting = relations.filter(|it| left + it.1 == right + usize::from(!are_true));
            found.extend(fitting.map(|it| format!("{low} {} {high} : {of}", it.0)));
        }
        found.truncate(3);
        found
    }

    fn goal(&self, facts: &[String]) -> Hypotheses {
        let goal = given(&[DECLARATIONS, &self.definitions].concat(), &self.variables.join(","));
        let goal = self.steps.iter().fold(goal, |goal, step| goal.then(step));
        facts.iter().fold(goal, |goal, fact| goal.assume(fact))
    }
}

fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("ELFIN_SEEDS") else { return 0..150 };
    let (from, to) = range.split_once("..").expect("a range of seeds");
    from.parse().expect("a seed")..to.parse().expect("a seed")
}

#[test]
fn true_equations_keep_their_instance() {
    let mut informative = 0;
    for seed in seeds() {
        let mut instance = Instance::random(seed);
        let facts: Vec<_> = (0..=seed % 2).flat_map(|_| instance.equations()).collect();
        let all = [&facts[..], &instance.solution].concat();
        assert!(!instance.goal(&all).is_impossible(), "seed {seed}: {all:#?}");
        let last = instance.solution.last().expect("a variable");
        informative += usize::from(instance.goal(&facts).entails(last));
    }
    assert!(informative * 20 > seeds().count(), "only {informative} goals solve a variable");
}

#[test]
fn true_bounds_entail_no_false_one() {
    let mut informative = 0;
    for seed in seeds() {
        let mut instance = Instance::random(seed);
        let facts = instance.comparisons(true);
        let goal = instance.goal(&facts);
        for claim in instance.comparisons(false) {
            assert!(!goal.entails(&claim), "seed {seed}: {claim} from {facts:#?}");
        }
        let claim = instance.comparisons(true).pop();
        informative += usize::from(claim.is_some_and(|it| goal.entails(&it)));
    }
    assert!(informative * 20 > seeds().count(), "only {informative} true bounds are entailed");
}
