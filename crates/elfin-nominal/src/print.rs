//! Answers as text, with the sharing of the graph.
//!
//! Two paths meet only at a class that has an unknown in it. One unknown of each such class is its
//! *spokesman*. The term of the class is printed once, as the spokesman's value, and everywhere
//! else by that name. A class of unknowns alone has no term, and its spokesman is left free.
//!
//! The unknowns of a class may differ by `%new`. The spokesman is one that has just the local
//! names that all of them have, and where there is none, it is a new unknown.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use crate::equate::Classes;
use crate::failure::Failure;
use crate::graph::{Absence, Edge, Node, PerNode, Problem, Shape};
use crate::permutation::{Atom, AtomSet, Permutation};
use crate::steps::Steps;

/// About the length of a swapping, for the cost of text.
const BYTES_PER_ENTRY: usize = 8;

/// An unknown with the value `link·(%new local root)`, for the root of its class.
struct Member {
    name: String,
    link: Permutation,
    local: AtomSet,
}

/// The unknowns of one class.
struct Unknowns {
    spokesman: Member,
    others: Vec<Member>,
}

pub(crate) struct Printer<'a> {
    problem: &'a Problem,
    classes: &'a Classes,
    fresh: &'a PerNode<AtomSet>,
    local: &'a PerNode<BTreeSet<Atom>>,
    steps: &'a Steps,
    /// By the root of the class, in the order of first occurrence.
    unknowns: IndexMap<Node, Unknowns>,
}

enum Task {
    Text(&'static str),
    Term(Edge),
    Argument(Edge),
}

impl<'a> Printer<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        classes: &'a Classes,
        fresh: &'a PerNode<AtomSet>,
        local: &'a PerNode<BTreeSet<Atom>>,
        steps: &'a Steps,
    ) -> Self {
        let mut members: IndexMap<Node, Vec<Member>> = IndexMap::new();
        for node in problem.nodes() {
            let Shape::Unknown(name) = problem.shapes[node] else { continue };
            let (link, root) = classes.root(node);
            let is_vacuous = |atom: Atom| {
                fresh[root].contains(atom)
                    || !problem.shapes[root].is_unknown() && local[root].contains(&atom)
            };
            let at_root = local[node].iter().map(|&atom| link.preimage(atom));
            let local = at_root.filter(|&atom| !is_vacuous(atom)).collect();
            let member = Member { name: problem.text(name).to_owned(), link, local };
            // The root is the best spokesman, since it needs no permutation.
            let class = members.entry(root).or_default();
            class.insert(if node == root { 0 } else { class.len() }, member);
        }
        let mut unused = (1..).map(|number| format!("Z{number}")).filter(|z| !problem.mentions(z));
        let unknowns = members.into_iter().map(|(root, class)| (root, elect(class, &mut unused)));
        Self { problem, classes, fresh, local, steps, unknowns: unknowns.collect() }
    }

    pub(crate) fn bindings(&self) -> Result<IndexMap<String, String>, Failure> {
        let mut bindings = IndexMap::new();
        for (&root, Unknowns { spokesman, others }) in &self.unknowns {
            let shape = &self.problem.shapes[root];
            let is_leaf = !shape.is_unknown() && shape.children().is_empty();
            if !shape.is_unknown() {
                bindings.insert(spokesman.name.clone(), self.value(spokesman, root)?);
            }
            for member in others {
                let value = if is_leaf {
                    self.value(member, root)?
                } else {
                    self.alias(member, spokesman)?
                };
                bindings.insert(member.name.clone(), value);
            }
        }
        Ok(bindings)
    }

    pub(crate) fn constraints(&self) -> Result<Vec<String>, Failure> {
        let mut constraints = Vec::new();
        let mut add = |name: &str, fresh: &AtomSet, local: &AtomSet| {
            self.steps.spend(fresh.len() + local.len())?;
            let local = local.iter().filter(|&atom| !fresh.contains(atom));
            let local = local.map(|atom| (atom, Absence::Local));
            for (atom, absence) in fresh.iter().map(|atom| (atom, Absence::Fresh)).chain(local) {
                constraints.push(constraint(self.problem, atom, absence, name));
            }
            Ok(())
        };
        for root in self.problem.nodes().filter(|&node| self.classes.is_root(node)) {
            match self.problem.shapes[root] {
                Shape::Unknown(_) => {
                    let Member { name, link, local } = &self.unknowns[&root].spokesman;
                    add(name, &self.fresh[root].permuted(link), &local.permuted(link))?;
                }
                Shape::Fixed(name) if self.problem.assumptions.is_none() => {
                    let local = self.local[root].iter().copied().collect();
                    add(self.problem.text(name), &self.fresh[root], &local)?;
                }
                _ => {}
            }
        }
        Ok(constraints)
    }

    /// The value of `member`, in terms of the spokesman of its class.
    fn alias(&self, member: &Member, spokesman: &Member) -> Result<String, Failure> {
        let own = member.local.iter().filter(|&atom| !spokesman.local.contains(atom));
        let own: AtomSet = own.map(|atom| member.link.image(atom)).collect();
        let mut text = String::new();
        self.open_new(&own, &mut text);
        self.steps.spend(member.link.len() + spokesman.link.len())?;
        self.suspension(&member.link.after(&spokesman.link.inverse()), &spokesman.name, &mut text);
        Ok(text + &")".repeat(own.len()))
    }

    /// The value of `member`, with the term of its class written out.
    fn value(&self, member: &Member, root: Node) -> Result<String, Failure> {
        let (mut text, mut tasks) = (String::new(), Vec::new());
        self.open_new(&member.local.permuted(&member.link), &mut text);
        self.shape(&member.link, root, &mut text, &mut tasks);
        while let Some(task) = tasks.pop() {
            let before = text.len();
            match task {
                Task::Text(piece) => text += piece,
                Task::Term(term) => self.child(&term, false, &mut text, &mut tasks),
                Task::Argument(term) => {
                    text += " ";
                    self.child(&term, true, &mut text, &mut tasks);
                }
            }
            self.steps.spend((text.len() - before) / BYTES_PER_ENTRY)?;
        }
        Ok(text + &")".repeat(member.local.len()))
    }

    fn child(&self, term: &Edge, is_argument: bool, text: &mut String, tasks: &mut Vec<Task>) {
        let named = self.by_name(term);
        let is_simple = match (&named, &self.problem.shapes[term.node]) {
            (Some((permutation, _)), _) => permutation.is_identity(),
            (None, shape) => matches!(shape, Shape::Tuple(_)) || shape.children().is_empty(),
        };
        self.open_new(&term.local, text);
        tasks.extend(term.local.iter().map(|_| Task::Text(")")));
        if is_argument && !is_simple && term.local.is_empty() {
            *text += "(";
            tasks.push(Task::Text(")"));
        }
        match named {
            Some((permutation, name)) => self.suspension(&permutation, name, text),
            None => self.shape(&term.permutation, term.node, text, tasks),
        }
    }

    /// What lies under the `%new` of `term` as a suspension `π·X`, if an unknown stands for it.
    fn by_name(&self, term: &Edge) -> Option<(Permutation, &str)> {
        let shape = &self.problem.shapes[term.node];
        if let Shape::Unknown(name) | Shape::Fixed(name) = *shape {
            return Some((term.permutation.clone(), self.problem.text(name)));
        }
        let (link, root) = self.classes.root(term.node);
        let spokesman = &self.unknowns.get(&root)?.spokesman;
        (spokesman.local.is_empty() && !shape.children().is_empty()).then(|| {
            (term.permutation.after(&link).after(&spokesman.link.inverse()), &*spokesman.name)
        })
    }

    /// Prints the top of `π·node`, and leaves its children as tasks.
    fn shape(
        &self,
        permutation: &Permutation,
        node: Node,
        text: &mut String,
        tasks: &mut Vec<Task>,
    ) {
        let atom = |atom: Atom| &self.problem.atoms[&permutation.image(atom)];
        let shape = &self.problem.shapes[node];
        let children = shape.children().iter().map(|child| child.permuted(permutation)).rev();
        match *shape {
            Shape::Atom(name) => *text += atom(name),
            Shape::Unknown(name) | Shape::Fixed(name) => {
                self.suspension(permutation, self.problem.text(name), text);
            }
            Shape::Abstraction(bound, _) => {
                text.extend(["[", atom(bound), "] "]);
                tasks.extend(children.map(Task::Term));
            }
            Shape::Application(symbol, _) => {
                *text += self.problem.text(symbol);
                tasks.extend(children.map(Task::Argument));
            }
            Shape::Tuple(_) => {
                *text += "(";
                tasks.push(Task::Text(")"));
                let separated = children.flat_map(|child| [Task::Text(", "), Task::Term(child)]);
                tasks.extend(separated.skip(1));
            }
        }
    }

    fn open_new(&self, local: &AtomSet, text: &mut String) {
        local.iter().for_each(|atom| text.extend(["(%new ", &self.problem.atoms[&atom], " "]));
    }

    fn suspension(&self, permutation: &Permutation, unknown: &str, text: &mut String) {
        for (one, other) in permutation.swappings() {
            text.extend(["{", &self.problem.atoms[&one], " ", &self.problem.atoms[&other], "} "]);
        }
        *text += unknown;
    }
}

/// Chooses the spokesman of a class, which is not empty.
fn elect(mut class: Vec<Member>, unused: &mut impl Iterator<Item = String>) -> Unknowns {
    let is_common = |atom: &Atom| class.iter().all(|member| member.local.contains(*atom));
    let common: AtomSet = class[0].local.iter().filter(is_common).collect();
    let spokesman = match class.iter().position(|member| member.local.len() == common.len()) {
        Some(position) => class.remove(position),
        None => {
            let name = unused.next().expect("a problem mentions finitely many names");
            Member { name, link: Permutation::default(), local: common }
        }
    };
    Unknowns { spokesman, others: class }
}

fn constraint(problem: &Problem, atom: Atom, absence: Absence, term: &str) -> String {
    let relation = match absence {
        Absence::Fresh => '#',
        Absence::Local => '@',
    };
    format!("{} {relation} {term}", problem.atoms[&atom])
}

/// The top of `π·node`, with `_` for what is below.
fn outline(problem: &Problem, permutation: &Permutation, node: Node) -> String {
    let atom = |atom: Atom| &problem.atoms[&permutation.image(atom)];
    match &problem.shapes[node] {
        Shape::Atom(name) => atom(*name).clone(),
        Shape::Unknown(name) | Shape::Fixed(name) => problem.text(*name).to_owned(),
        Shape::Abstraction(bound, _) => format!("[{}] _", atom(*bound)),
        Shape::Application(symbol, arguments) => {
            format!("{}{}", problem.text(*symbol), " _".repeat(arguments.len()))
        }
        Shape::Tuple(components) => format!("({})", vec!["_"; components.len()].join(", ")),
    }
}

/// Why there is no solution, if that is known.
pub(crate) fn explain(problem: &Problem, failure: &Failure) -> Option<String> {
    let plain = |node: &Node| outline(problem, &Permutation::default(), *node);
    Some(match failure {
        Failure::Limit => return None,
        Failure::Clash(left, permutation, right) => {
            format!("it needs `{} = {}`", plain(left), outline(problem, permutation, *right))
        }
        Failure::Cycle => "an unknown would be a proper part of itself".to_owned(),
        Failure::Present(atom, absence) => {
            format!("it needs `{}`", constraint(problem, *atom, *absence, &problem.atoms[atom]))
        }
        Failure::NotAssumed(atom, absence, unknown) => {
            format!("`{}` is not assumed", constraint(problem, *atom, *absence, &plain(unknown)))
        }
    })
}
