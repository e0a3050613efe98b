//! Nominal terms as trees, as section 2 of the paper has them: a permutation is pushed down at
//! once, and is suspended only on an unknown. Every function here recurs, so the trees are small.

use std::collections::BTreeSet;

use crate::graph::{Edge, Name, Node, Problem, Shape};
use crate::permutation::{Atom, Permutation};

/// `%new local body`.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) local: BTreeSet<Atom>,
    pub(crate) body: Body,
}

#[derive(Clone)]
pub(crate) enum Body {
    Atom(Atom),
    Suspension(Permutation, Node),
    Abstraction(Atom, Box<Term>),
    /// Without a symbol, it is a tuple.
    Application(Option<Name>, Vec<Term>),
}

impl From<Body> for Term {
    fn from(body: Body) -> Self {
        Self { local: BTreeSet::new(), body }
    }
}

impl Term {
    pub(crate) fn of(problem: &Problem, edge: &Edge) -> Self {
        let child = |child: &Edge| Self::of(problem, &child.permuted(&edge.permutation));
        let body = match &problem.shapes[edge.node] {
            &Shape::Atom(atom) => Body::Atom(edge.permutation.image(atom)),
            Shape::Unknown(_) | Shape::Fixed(_) => {
                Body::Suspension(edge.permutation.clone(), edge.node)
            }
            Shape::Abstraction(atom, body) => {
                Body::Abstraction(edge.permutation.image(*atom), Box::new(child(body)))
            }
            Shape::Application(symbol, args) => {
                Body::Application(Some(*symbol), args.iter().map(child).collect())
            }
            Shape::Tuple(components) => {
                Body::Application(None, components.iter().map(child).collect())
            }
        };
        Self { local: edge.local.iter().collect(), body }
    }

    /// The unknown, without a permutation.
    pub(crate) fn unknown(node: Node) -> Self {
        Body::Suspension(Permutation::default(), node).into()
    }

    fn children(&self) -> &[Self] {
        match &self.body {
            Body::Atom(_) | Body::Suspension(..) => &[],
            Body::Abstraction(_, body) => std::slice::from_ref(body),
            Body::Application(_, args) => args,
        }
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.children().iter().map(Self::size).sum::<usize>()
    }

    /// How often `unknown` occurs.
    pub(crate) fn count(&self, unknown: Node) -> usize {
        let here = matches!(self.body, Body::Suspension(_, node) if node == unknown);
        usize::from(here) + self.children().iter().map(|it| it.count(unknown)).sum::<usize>()
    }

    /// `π·t`.
    pub(crate) fn permuted(&self, pi: &Permutation) -> Self {
        let body = match &self.body {
            &Body::Atom(atom) => Body::Atom(pi.image(atom)),
            Body::Suspension(inner, node) => Body::Suspension(pi.after(inner), *node),
            Body::Abstraction(atom, body) => {
                Body::Abstraction(pi.image(*atom), Box::new(body.permuted(pi)))
            }
            Body::Application(symbol, args) => {
                Body::Application(*symbol, args.iter().map(|arg| arg.permuted(pi)).collect())
            }
        };
        Self { local: self.local.iter().map(|&atom| pi.image(atom)).collect(), body }
    }

    /// `t[X ↦ value]`.
    pub(crate) fn substitute(&mut self, unknown: Node, value: &Self) {
        match &mut self.body {
            Body::Suspension(pi, node) if *node == unknown => {
                let value = value.permuted(pi);
                self.local.extend(value.local);
                self.body = value.body;
            }
            Body::Atom(_) | Body::Suspension(..) => {}
            Body::Abstraction(_, body) => body.substitute(unknown, value),
            Body::Application(_, args) => {
                args.iter_mut().for_each(|arg| arg.substitute(unknown, value))
            }
        }
    }

    /// The term in the notation of problems, with the `name` of each unknown.
    pub(crate) fn show(&self, problem: &Problem, name: &dyn Fn(Node) -> String) -> String {
        let atom = |atom: &Atom| &problem.atoms[atom];
        let argument = |arg: &Self| match &arg.body {
            _ if !arg.local.is_empty() => format!(" {}", arg.show(problem, name)),
            Body::Suspension(pi, _) if !pi.is_identity() => {
                format!(" ({})", arg.show(problem, name))
            }
            Body::Abstraction(..) | Body::Application(Some(_), _) if !arg.children().is_empty() => {
                format!(" ({})", arg.show(problem, name))
            }
            _ => format!(" {}", arg.show(problem, name)),
        };
        let body = match &self.body {
            Body::Atom(it) => atom(it).clone(),
            Body::Suspension(pi, node) => {
                let swapping = |(one, other)| format!("{{{} {}}} ", atom(&one), atom(&other));
                pi.swappings().into_iter().map(swapping).collect::<String>() + &name(*node)
            }
            Body::Abstraction(bound, body) => {
                format!("[{}] {}", atom(bound), body.show(problem, name))
            }
            Body::Application(Some(symbol), args) => {
                problem.text(*symbol).to_owned() + &args.iter().map(argument).collect::<String>()
            }
            Body::Application(None, components) => {
                format!(
                    "({})",
                    Vec::from_iter(components.iter().map(|it| it.show(problem, name))).join(", ")
                )
            }
        };
        self.local.iter().rfold(body, |body, it| format!("(%new {} {body})", atom(it)))
    }
}
