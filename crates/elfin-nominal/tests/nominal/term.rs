//! Nominal terms as section 2 of the paper has them: trees, with permutations pushed to the leaves.

use std::collections::BTreeSet;

/// Every atom that a tree can hold.
pub const ATOMS: [&str; 3] = ["a", "b", "c"];
/// The unknowns that are [`Status::Fixed`] wherever they are read.
pub const FIXED: &[&str] = &["U", "V"];

pub type Atom = &'static str;

/// A list of swappings. The last acts first.
#[derive(Clone, Debug, Default)]
pub struct Permutation(pub Vec<(Atom, Atom)>);

impl Permutation {
    pub fn image(&self, atom: Atom) -> Atom {
        self.0.iter().rev().fold(atom, |atom, &(one, other)| match atom {
            _ if atom == one => other,
            _ if atom == other => one,
            _ => atom,
        })
    }

    pub fn inverse(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }
}

/// What may be put for an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Any term.
    Open,
    /// A term with no `%new` at its top.
    Bare,
    /// Nothing.
    Fixed,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unknown {
    pub name: String,
    pub status: Status,
}

/// `%new local body`.
#[derive(Clone, Debug)]
pub struct Term {
    pub local: BTreeSet<Atom>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Atom(Atom),
    Suspension(Permutation, Unknown),
    Abstraction(Atom, Box<Term>),
    /// A tuple is an application of the symbol `,`.
    Application(String, Vec<Term>),
}

impl From<Body> for Term {
    fn from(body: Body) -> Self {
        Self { local: BTreeSet::new(), body }
    }
}

impl From<Unknown> for Term {
    fn from(unknown: Unknown) -> Self {
        Body::Suspension(Permutation::default(), unknown).into()
    }
}

impl Term {
    /// `π·t`.
    pub fn permuted(&self, permutation: &Permutation) -> Self {
        let body = match &self.body {
            Body::Atom(atom) => Body::Atom(permutation.image(atom)),
            Body::Suspension(inner, unknown) => {
                let composite = [&permutation.0[..], &inner.0].concat();
                Body::Suspension(Permutation(composite), unknown.clone())
            }
            Body::Abstraction(atom, body) => {
                Body::Abstraction(permutation.image(atom), Box::new(body.permuted(permutation)))
            }
            Body::Application(symbol, arguments) => Body::Application(
                symbol.clone(),
                arguments.iter().map(|argument| argument.permuted(permutation)).collect(),
            ),
        };
        Self { local: self.local.iter().map(|atom| permutation.image(atom)).collect(), body }
    }

    /// Replaces, all at once, each unknown for which `value` has a term.
    pub fn substitute(&mut self, value: &dyn Fn(&Unknown) -> Option<Term>) {
        match &mut self.body {
            Body::Atom(_) => {}
            Body::Suspension(permutation, unknown) => {
                if let Some(term) = value(unknown).map(|term| term.permuted(permutation)) {
                    self.local.extend(term.local);
                    self.body = term.body;
                }
            }
            Body::Abstraction(_, body) => body.substitute(value),
            Body::Application(_, terms) => terms.iter_mut().for_each(|term| term.substitute(value)),
        }
    }

    /// `V(t)`, with repeats.
    pub fn unknowns(&self) -> Vec<&Unknown> {
        match &self.body {
            Body::Atom(_) => Vec::new(),
            Body::Suspension(_, unknown) => vec![unknown],
            Body::Abstraction(_, body) => body.unknowns(),
            Body::Application(_, arguments) => arguments.iter().flat_map(Self::unknowns).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Absence {
    Fresh,
    Local,
}

/// A set of constraints.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub equations: Vec<(Term, Term)>,
    pub absences: Vec<(Atom, Absence, Term)>,
}

impl Problem {
    pub fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let sides = self.equations.iter_mut().flat_map(|(left, right)| [left, right]);
        sides.chain(self.absences.iter_mut().map(|(_, _, term)| term))
    }
}
