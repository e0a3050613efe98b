//! The direct rules of the paper's sections 2 and 3, one at a time, for a reader to follow.
//!
//! The paper does not name its rules, so each goes by its left side. They work on trees, which is
//! exponential, so a trace is cut short once the problem is too large to read. The answer does not
//! come from here, but from the graph.
//!
//! The rule for `%new` needs both sides to show all of their local names, and an unknown may hide
//! some. When no other rule applies, the unknown is given those that `locality` finds it must have.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::equate::equate;
use crate::failure::Failure;
use crate::graph::{Absence, Node, PerNode, Problem, Shape};
use crate::locality::Locality;
use crate::permutation::{Atom, Permutation};
use crate::steps::Steps;
use crate::tree::{Body, Term};

/// The most lines in a trace, and the most nodes, constraints or atoms in one of its problems.
const MOST: usize = 1000;

/// The most bytes in a trace, but for its last line.
const MOST_BYTES: usize = 1 << 20;

const CUT: &str = "… and so on";

#[derive(Clone)]
enum Constraint {
    Equal(Term, Term),
    Absent(Atom, Absence, Term),
}

use Constraint::{Absent, Equal};

/// What the rules make of one constraint.
enum Reduct {
    /// A simplification rule, and the constraints that it puts in its place.
    Simplified(String, Vec<Constraint>),
    /// An instantiating rule, and its substitution.
    Instantiated(&'static str, Node, Term),
    /// None yet, since this unknown may hide local names.
    Waits(Node),
    /// None, and it may be left: `a # X` or `a @ X`.
    Reduced,
    /// None, and it is false, for this reason.
    False(&'static str),
}

struct Derivation<'p> {
    problem: &'p Problem,
    /// The local names that each unknown has in every solution, if there is a solution.
    forced: Option<PerNode<BTreeSet<Atom>>>,
    constraints: Vec<Constraint>,
    /// The unknowns whose local names have been chosen, each with the name of what is under those.
    bare: FxHashMap<Node, String>,
}

impl Problem {
    /// The steps by which the paper's rules decide the problem, one to a line.
    pub fn trace(&self, steps: u64) -> Vec<String> {
        let terms = self.equations.len() + self.fresh.len() + self.local.len();
        let edges: usize = self.nodes().map(|node| self.shapes[node].children().len()).sum();
        if (terms + edges).max(self.atoms.len()) > MOST {
            return vec![CUT.to_owned()];
        }
        let steps = Steps::new(steps);
        let forced =
            equate(self, &steps).and_then(|it| Ok(Locality::derive(self, &it, &steps)?.local));
        if let Err(Failure::Limit) = forced {
            return vec![CUT.to_owned()];
        }
        let term = |edge| Term::of(self, edge);
        let mut constraints =
            Vec::from_iter(self.equations.iter().map(|it| Equal(term(&it.left), term(&it.right))));
        for (absences, absence) in [(&self.fresh, Absence::Fresh), (&self.local, Absence::Local)] {
            constraints
                .extend(absences.iter().map(|(atom, edge)| Absent(*atom, absence, term(edge))));
        }
        Derivation { problem: self, forced: forced.ok(), constraints, bare: FxHashMap::default() }
            .run()
    }
}

fn sign(absence: Absence) -> char {
    if absence == Absence::Fresh { '#' } else { '@' }
}

/// The rules for `a # t` and `a @ t`, which differ only at `%new`.
fn absent(atom: Atom, absence: Absence, term: &Term) -> Reduct {
    let below = |term: &Term| Absent(atom, absence, term.clone());
    let (shape, parts) = match &term.body {
        _ if absence == Absence::Local && term.local.contains(&atom) => ("Иa.t", Vec::new()),
        body if !term.local.is_empty() => ("ИB.t", vec![below(&body.clone().into())]),
        &Body::Atom(other) if other == atom => return Reduct::False("is false"),
        Body::Atom(_) => ("b", Vec::new()),
        Body::Application(Some(_), args) => ("f s", args.iter().map(below).collect()),
        Body::Application(None, args) => ("(s1, …, sn)", args.iter().map(below).collect()),
        &Body::Abstraction(bound, _) if bound == atom => ("[a]s", Vec::new()),
        Body::Abstraction(_, body) => ("[b]s", vec![below(body)]),
        Body::Suspension(pi, _) if pi.is_identity() => return Reduct::Reduced,
        Body::Suspension(pi, node) => {
            ("π·X", vec![Absent(pi.preimage(atom), absence, Term::unknown(*node))])
        }
    };
    Reduct::Simplified(format!("a {} {shape}", sign(absence)), parts)
}

/// `ИA.s ≈ ИB.t ⟹ s ≈ t, A∖B @ t, B∖A @ s`.
fn generated_names(left: &Term, right: &Term) -> Reduct {
    let under = |side: &Term| Term::from(side.body.clone());
    let mut parts = vec![Equal(under(left), under(right))];
    for (side, other) in [(left, right), (right, left)] {
        parts.extend(
            side.local.difference(&other.local).map(|&it| Absent(it, Absence::Local, under(other))),
        );
    }
    Reduct::Simplified("ИA.s ≈ ИB.t".to_owned(), parts)
}

/// The simplification rules for `≈`.
fn simplify(left: &Body, right: &Body) -> Reduct {
    let (rule, parts) = match (left, right) {
        (Body::Atom(one), Body::Atom(other)) if one == other => ("a ≈ a", Vec::new()),
        (Body::Application(f, left), Body::Application(g, right))
            if f == g && left.len() == right.len() =>
        {
            let rule = if f.is_some() { "f l ≈ f s" } else { "(l1, …, ln) ≈ (s1, …, sn)" };
            (rule, left.iter().zip(right).map(|(l, s)| Equal(l.clone(), s.clone())).collect())
        }
        (Body::Abstraction(b, l), Body::Abstraction(a, s)) if a == b => {
            ("[a]l ≈ [a]s", vec![Equal((**l).clone(), (**s).clone())])
        }
        (Body::Abstraction(b, l), Body::Abstraction(a, s)) => {
            let swapped = l.permuted(&Permutation::swapping(*a, *b));
            (
                "[b]l ≈ [a]s",
                vec![Equal(swapped, (**s).clone()), Absent(*a, Absence::Fresh, (**l).clone())],
            )
        }
        (Body::Suspension(pi, x), Body::Suspension(other, y)) if x == y => {
            let fresh = |atom| Absent(atom, Absence::Fresh, Term::unknown(*x));
            ("π·X ≈ π′·X", pi.inverse().after(other).support().map(fresh).collect())
        }
        _ => return Reduct::False("is irreducible"),
    };
    Reduct::Simplified(rule.to_owned(), parts)
}

impl Derivation<'_> {
    /// The unknown at the top of `term`, if it may be instantiated.
    fn flexible(&self, term: &Term) -> Option<Node> {
        let Body::Suspension(_, node) = term.body else { return None };
        self.problem.shapes[node].is_unknown().then_some(node)
    }

    /// `π·X ≈ u` and `u ≈ π·X`, by `X ↦ π⁻¹·u`, for an `X` that is `eligible`.
    fn instantiate(
        &self,
        left: &Term,
        right: &Term,
        eligible: impl Fn(Node) -> bool,
    ) -> Option<Reduct> {
        [("π·X ≈ u", left, right), ("u ≈ π·X", right, left)].into_iter().find_map(
            |(rule, side, other)| {
                let unknown =
                    self.flexible(side).filter(|&it| eligible(it) && other.count(it) == 0)?;
                let Body::Suspension(pi, _) = &side.body else { return None };
                side.local
                    .is_empty()
                    .then(|| Reduct::Instantiated(rule, unknown, other.permuted(&pi.inverse())))
            },
        )
    }

    fn equal(&self, left: &Term, right: &Term) -> Reduct {
        let may_hide = |unknown| !self.bare.contains_key(&unknown);
        if let Some(reduct) = self.instantiate(left, right, may_hide) {
            return reduct;
        }
        let mut unknowns = [left, right].into_iter().filter_map(|side| self.flexible(side));
        if !left.local.is_empty() || !right.local.is_empty() {
            return unknowns
                .find(|&it| may_hide(it))
                .map_or_else(|| generated_names(left, right), Reduct::Waits);
        }
        match self
            .instantiate(left, right, |_| true)
            .unwrap_or_else(|| simplify(&left.body, &right.body))
        {
            Reduct::False(_) if unknowns.next().is_some() => {
                Reduct::False("fails the occurs check")
            }
            reduct => reduct,
        }
    }

    fn name(&self, unknown: Node) -> String {
        match (self.bare.get(&unknown), &self.problem.shapes[unknown]) {
            (Some(name), _) => name.clone(),
            (None, &(Shape::Unknown(name) | Shape::Fixed(name))) => {
                self.problem.text(name).to_owned()
            }
            (None, _) => unreachable!("only an unknown is suspended on"),
        }
    }

    fn term(&self, term: &Term) -> String {
        term.show(self.problem, &|unknown| self.name(unknown))
    }

    fn show(&self, constraint: &Constraint) -> String {
        match constraint {
            Equal(left, right) => format!("{} = {}", self.term(left), self.term(right)),
            Absent(atom, absence, term) => {
                format!("{} {} {}", self.problem.atoms[atom], sign(*absence), self.term(term))
            }
        }
    }

    /// The problem as text. It is a set, so it loses what it has twice.
    fn tidied(&mut self) -> String {
        let (mut seen, mut texts) = (FxHashSet::default(), Vec::new());
        for constraint in std::mem::take(&mut self.constraints) {
            let text = self.show(&constraint);
            if seen.insert(text.clone()) {
                texts.push(text);
                self.constraints.push(constraint);
            }
        }
        if texts.is_empty() { "∅".to_owned() } else { texts.join(",  ") }
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.constraints.iter_mut().flat_map(|constraint| match constraint {
            Equal(left, right) => [Some(left), Some(right)].into_iter().flatten(),
            Absent(_, _, term) => [Some(term), None].into_iter().flatten(),
        })
    }

    /// `Pr[X ↦ value]`, unless that is too large.
    fn substitute(&mut self, unknown: Node, value: &Term) -> Option<()> {
        let growth = value.size() - 1;
        let size: usize = self.terms().map(|term| term.size() + term.count(unknown) * growth).sum();
        (size <= 2 * MOST).then(|| self.terms().for_each(|term| term.substitute(unknown, value)))
    }

    /// Brings out the local names of `unknown`, and says which they are.
    fn choose_local_names(&mut self, unknown: Node) -> Option<String> {
        let local = self.forced.as_ref().map(|forced| forced[unknown].clone()).unwrap_or_default();
        let (name, value) = (self.name(unknown), Term { local, ..Term::unknown(unknown) });
        if value.local.is_empty() {
            self.bare.insert(unknown, name.clone());
            return Some(format!("choosing no И at the top of {name}"));
        }
        let mut primed = format!("{name}'");
        while self.problem.mentions(&primed) || self.bare.values().any(|it| *it == primed) {
            primed.push('\'');
        }
        self.bare.insert(unknown, primed);
        self.substitute(unknown, &value)?;
        Some(format!("choosing {name} ↦ {}", self.term(&value)))
    }

    /// The last line, for a problem that has only `a # X` and `a @ X` left.
    fn verdict(&self) -> String {
        let is_missing = |constraint: &&Constraint| match constraint {
            &&Absent(atom, absence, Term { body: Body::Suspension(_, node), .. }) => {
                !self.problem.shapes[node].is_unknown()
                    && !self.problem.assumes(atom, absence, node)
            }
            _ => false,
        };
        match (&self.problem.assumptions, self.constraints.iter().find(is_missing)) {
            (Some(_), Some(missing)) => self.failure(missing, "is not assumed"),
            _ => "✓ success".to_owned(),
        }
    }

    fn failure(&self, constraint: &Constraint, why: &str) -> String {
        let others = if self.bare.is_empty() { "" } else { ", and no other choice succeeds" };
        format!("✗ failure: {} {why}{others}", self.show(constraint))
    }

    /// Applies one rule, and names it. The error is the last line of the trace.
    fn step(&mut self) -> Result<String, String> {
        let mut waiting = None;
        for at in 0..self.constraints.len() {
            let reduct = match &self.constraints[at] {
                Equal(left, right) => self.equal(left, right),
                Absent(atom, absence, term) => absent(*atom, *absence, term),
            };
            match reduct {
                Reduct::Simplified(rule, parts) => {
                    self.constraints.splice(at..=at, parts);
                    return Ok(rule);
                }
                Reduct::Instantiated(rule, unknown, value) => {
                    self.constraints.remove(at);
                    self.substitute(unknown, &value).ok_or(CUT)?;
                    return Ok(format!(
                        "{rule}, with {} ↦ {}",
                        self.name(unknown),
                        self.term(&value)
                    ));
                }
                Reduct::Waits(unknown) => waiting = waiting.or(Some(unknown)),
                Reduct::Reduced => {}
                Reduct::False(why) => return Err(self.failure(&self.constraints[at], why)),
            }
        }
        let unknown = waiting.ok_or_else(|| self.verdict())?;
        Ok(self.choose_local_names(unknown).ok_or(CUT)?)
    }

    fn run(mut self) -> Vec<String> {
        let (mut lines, mut bytes) = (Vec::new(), 0);
        let mut step = Ok("problem".to_owned());
        while let Ok(rule) = &step {
            lines.push(format!("{rule} ⟹ {}", self.tidied()));
            bytes += lines[lines.len() - 1].len();
            let size: usize = self.terms().map(|term| term.size()).sum();
            let has_room = lines.len() < MOST && bytes < MOST_BYTES && size <= 2 * MOST;
            step = if has_room { self.step() } else { Err(CUT.to_owned()) };
        }
        lines.extend(step.err());
        lines
    }
}
