//! The paper's rules, applied directly to trees (sections 2 and 3.3). This is exponential.
//!
//! The rule for `%new` needs both sides to show all of their local names. Where an unknown may hide
//! some, every set of them is tried, so the answers together cover all solutions.

use std::collections::{BTreeMap, BTreeSet};

use crate::term::{ATOMS, Absence, Atom, Body, Permutation, Problem, Status, Term, Unknown};

/// Constraints `a # X` and `a @ X`.
pub type Context = BTreeSet<(Atom, Absence, Unknown)>;

/// A solution `(Γ, σ)`, with a value for every open unknown of its problem.
#[derive(Clone, Debug)]
pub struct Answer {
    pub context: Context,
    pub values: BTreeMap<Unknown, Term>,
}

/// The irreducible constraints that `absences` come to, unless one is `a # a` or `a @ a`.
pub fn simplify(mut absences: Vec<(Atom, Absence, Term)>) -> Option<Context> {
    let mut context = Context::new();
    while let Some((atom, absence, term)) = absences.pop() {
        match term.body {
            _ if absence == Absence::Local && term.local.contains(atom) => {}
            Body::Atom(other) if other == atom => return None,
            Body::Atom(_) => {}
            Body::Abstraction(bound, _) if bound == atom => {}
            Body::Abstraction(_, body) => absences.push((atom, absence, *body)),
            Body::Application(_, arguments) => {
                absences.extend(arguments.into_iter().map(|term| (atom, absence, term)));
            }
            Body::Suspension(permutation, unknown) => {
                context.insert((permutation.inverse().image(atom), absence, unknown));
            }
        }
    }
    Some(context)
}

/// Whether `given` has each of `needed`, where `a # X` gives `a @ X`.
pub fn entails(given: &Context, needed: &Context) -> bool {
    needed.iter().all(|(atom, absence, unknown)| {
        [*absence, Absence::Fresh].iter().any(|&it| given.contains(&(atom, it, unknown.clone())))
    })
}

/// The identity substitution on the open unknowns of `problem`.
pub fn identity(problem: &mut Problem) -> BTreeMap<Unknown, Term> {
    let unknowns = problem.terms().flat_map(|term| (*term).unknowns());
    let open = unknowns.filter(|unknown| unknown.status == Status::Open);
    open.map(|unknown| (unknown.clone(), unknown.clone().into())).collect()
}

/// Answers of which every solution is an instance. Without `%new` there is at most one.
pub fn solve(mut problem: Problem) -> impl Iterator<Item = Answer> {
    let mut branches = vec![State { values: identity(&mut problem), problem }];
    std::iter::from_fn(move || {
        loop {
            if let Some(answer) = branches.pop()?.run(&mut branches) {
                return Some(answer);
            }
        }
    })
}

#[derive(Clone)]
struct State {
    problem: Problem,
    values: BTreeMap<Unknown, Term>,
}

fn open_at_top(term: &Term) -> Option<&Unknown> {
    match &term.body {
        Body::Suspension(_, unknown) if unknown.status == Status::Open => Some(unknown),
        _ => None,
    }
}

impl State {
    fn run(mut self, branches: &mut Vec<Self>) -> Option<Answer> {
        while let Some((left, right)) = self.problem.equations.pop() {
            if self.instantiate(Status::Open, &left, &right) {
                continue;
            }
            let has_new = !left.local.is_empty() || !right.local.is_empty();
            if has_new && let Some(unknown) = open_at_top(&left).or(open_at_top(&right)).cloned() {
                self.problem.equations.push((left, right));
                branches.extend(self.guess_local_names(&unknown));
                return None;
            }
            let (left, right) = self.generated_names(left, right);
            if !self.instantiate(Status::Bare, &left, &right) {
                self.decompose(left.body, right.body)?;
            }
        }
        Some(Answer { context: simplify(self.problem.absences)?, values: self.values })
    }

    fn assign(&mut self, unknown: &Unknown, value: &Term) {
        for term in self.problem.terms().chain(self.values.values_mut()) {
            term.substitute(&|other| (other == unknown).then(|| value.clone()));
        }
    }

    /// `π·X ≈ u` is solved by `X ↦ π⁻¹·u` if `X ∉ V(u)`, and the same the other way round.
    fn instantiate(&mut self, status: Status, left: &Term, right: &Term) -> bool {
        for (side, other) in [(left, right), (right, left)] {
            if let Body::Suspension(permutation, unknown) = &side.body
                && unknown.status == status
                && side.local.is_empty()
                && !other.unknowns().contains(&unknown)
            {
                self.assign(unknown, &other.permuted(&permutation.inverse()));
                return true;
            }
        }
        false
    }

    /// `X ↦ %new A X'` for each set `A`, where `X'` is bare.
    fn guess_local_names(&self, unknown: &Unknown) -> impl Iterator<Item = Self> {
        (0..1 << ATOMS.len()).map(move |set: usize| {
            let mut value = Term::from(Unknown { status: Status::Bare, ..unknown.clone() });
            value.local.extend((0..).zip(ATOMS).filter(|it| set >> it.0 & 1 == 1).map(|it| it.1));
            let mut branch = self.clone();
            branch.assign(unknown, &value);
            branch
        })
    }

    /// `%new A s ≈ %new B t ⟹ s ≈ t, A∖B @ t, B∖A @ s`.
    fn generated_names(&mut self, left: Term, right: Term) -> (Term, Term) {
        for (side, other) in [(&left, &right), (&right, &left)] {
            let local = side.local.iter().map(|&atom| (atom, Absence::Local, other.clone()));
            self.problem.absences.extend(local);
        }
        (left.body.into(), right.body.into())
    }

    /// The simplification rules for `≈`.
    fn decompose(&mut self, left: Body, right: Body) -> Option<()> {
        let Problem { equations, absences } = &mut self.problem;
        match (left, right) {
            (Body::Atom(one), Body::Atom(other)) if one == other => {}
            (Body::Application(one, left), Body::Application(other, right))
                if one == other && left.len() == right.len() =>
            {
                equations.extend(left.into_iter().zip(right));
            }
            (Body::Abstraction(one, left), Body::Abstraction(other, right)) => {
                equations.push((left.permuted(&Permutation(vec![(one, other)])), *right));
                if one != other {
                    absences.push((other, Absence::Fresh, *left));
                }
            }
            (Body::Suspension(left, one), Body::Suspension(right, other)) if one == other => {
                let differ = ATOMS.into_iter().filter(|atom| left.image(atom) != right.image(atom));
                absences.extend(differ.map(|atom| (atom, Absence::Fresh, one.clone().into())));
            }
            _ => return None,
        }
        Some(())
    }
}
