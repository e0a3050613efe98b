//! A random language with binders, and random terms of it.
//!
//! Types `tp` occur in terms `tm`, which may be mutually recursive with statements `st`. The sorts
//! `nat` and `ob` are fixed. Translations produce objects `ob`, and never take them apart.

use std::fmt::Write;

use fastrand::Rng;

pub type Sort = &'static str;

/// Whether a variable of the first sort can occur in a term of the second.
pub fn occurs_in(variable: Sort, sort: Sort) -> bool {
    variable == sort || variable != "ob" && ["tm", "st"].contains(&sort)
}

/// A variable of type `takes → sort`.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub takes: Vec<Sort>,
    pub sort: Sort,
}

impl Variable {
    pub fn classifier(&self) -> String {
        [&self.takes[..], &[self.sort]].concat().join(" -> ")
    }

    /// Applied to `x0`, `x1` and so on.
    pub fn opened(&self) -> String {
        format!("({}{})", self.name, each(0..self.takes.len(), |it| format!(" x{it}")))
    }
}

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    /// Its name, or that of a definition of it.
    pub written: String,
    pub sort: Sort,
    /// Named `E0`, `E1` and so on.
    pub arguments: Vec<Variable>,
}

impl Constructor {
    pub fn pattern(&self) -> String {
        format!("({}{})", self.written, each(&self.arguments, |it| format!(" {}", it.name)))
    }
}

pub fn each<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect()
}

pub struct Syntax {
    /// The sorts that theorems take apart.
    pub sorts: Vec<Sort>,
    /// Those of them that have variables.
    pub bound: Vec<Sort>,
    pub constructors: Vec<Constructor>,
}

impl Syntax {
    pub fn random(rng: &mut Rng, text: &mut String) -> Self {
        let sorts = ["tp", "tm", "st"][..2 + usize::from(rng.usize(..3) == 0)].to_vec();
        let mut bound = sorts.clone();
        bound.retain(|&it| it == "tm" || rng.bool());
        // Each constructor has a sort, and for each argument its binders and its sort.
        let mut shapes = vec![
            ("nat", vec![]),
            ("nat", vec![(vec![], "nat")]),
            ("ob", vec![]),
            ("ob", vec![(vec![], "ob"), (vec!["ob"], "ob")]),
            ("tm", vec![(vec![], "tp"), (vec!["tm"], "tm")]),
        ];
        if bound.contains(&"tp") {
            shapes.push(("tp", vec![(vec!["tp"], "tp")]));
        }
        if sorts.contains(&"st") {
            shapes.extend([("tm", vec![(vec![], "st")]), ("st", vec![(vec![], "tm")])]);
        }
        for &sort in &sorts {
            shapes.insert(4, (sort, vec![]));
            for _ in 0..rng.usize(1..=2) {
                let count = rng.usize(1..=2);
                let argument = |_| {
                    let parts = sorts.iter().copied().filter(|&it| occurs_in(it, sort));
                    let part = rng.choice([parts.collect(), vec![sort, "nat"]].concat()).unwrap();
                    let mut binders = bound.clone();
                    binders.retain(|&it| occurs_in(it, part));
                    let count = rng.choice([0, 0, 1, 1, 2]).unwrap();
                    ((0..count).filter_map(|_| rng.choice(&binders).copied()).collect(), part)
                };
                shapes.push((sort, (0..count).map(argument).collect()));
            }
        }
        *text += &each(["nat", "ob"].iter().chain(&sorts), |it| format!("{it} : type.\n"));
        let mut constructors = Vec::new();
        for (number, (sort, arguments)) in shapes.into_iter().enumerate() {
            let name = ["z", "s"].get(number).map_or(format!("{sort}{number}"), |&it| it.into());
            let variable = |((takes, sort), at)| Variable { name: format!("E{at}"), takes, sort };
            let arguments: Vec<_> = arguments.into_iter().zip(0..).map(variable).collect();
            let domains = each(&arguments, |it| format!("({}) -> ", it.classifier()));
            writeln!(text, "{name} : {domains}{sort}.").unwrap();
            let mut constructor = Constructor { written: name.clone(), name, sort, arguments };
            if rng.usize(..5) == 0 {
                let (name, keyword) = (&constructor.name, rng.choice(["", "%abbrev "]).unwrap());
                let binders = each(&constructor.arguments, |it| format!("[{}] ", it.name));
                writeln!(text, "{keyword}{name}' = {binders}{}.", constructor.pattern()).unwrap();
                constructor.written += "'";
            }
            constructors.push(constructor);
        }
        Self { sorts, bound, constructors }
    }

    /// The constructors of the sorts that theorems take apart.
    pub fn cases(&self) -> impl Iterator<Item = &Constructor> {
        self.constructors.iter().filter(|it| self.sorts.contains(&it.sort))
    }

    /// A term of `sort`. The variables of `scope` are applied to any terms, not just to patterns.
    pub fn term(&self, rng: &mut Rng, sort: Sort, scope: &[Variable], depth: usize) -> String {
        let fits = |it: &&Variable| it.sort == sort && (depth > 0 || it.takes.is_empty());
        let variables: Vec<_> = scope.iter().filter(fits).collect();
        let is_variable = rng.usize(..=depth * depth) == 0 || rng.usize(..4) == 0;
        if let Some(variable) = rng.choice(variables).filter(|_| is_variable) {
            let arguments =
                each(&variable.takes, |it| format!(" {}", self.term(rng, it, scope, depth - 1)));
            return format!("({}{arguments})", variable.name);
        }
        let fits = |it: &&Constructor| it.sort == sort && (depth > 0 || it.arguments.is_empty());
        let constructors: Vec<_> = self.constructors.iter().filter(fits).collect();
        let constructor = rng.choice(constructors).unwrap();
        let arguments = each(&constructor.arguments, |argument| {
            let mut scope = scope.to_vec();
            let binders = each(&argument.takes, |&sort| {
                let name = format!("u{}", scope.len());
                scope.push(Variable { name: name.clone(), takes: vec![], sort });
                format!("[{name}] ")
            });
            format!(" ({binders}{})", self.term(rng, argument.sort, &scope, depth - 1))
        });
        format!("({}{arguments})", constructor.written)
    }
}
