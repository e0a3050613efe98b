//! Hereditary Harrop formulas over simply typed terms.
//!
//! A quantifier binds a local constant that no other binds, so nothing is ever renamed. The terms
//! in a formula are η-long, and a metavariable in one is existential at the very outside.

use crate::lambda::{Constant, Term, Type};
use crate::{Fueled, Name, Store};

/// What a predicate is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Copy,
    Subst,
    Equal,
    /// It belongs to the program that was translated.
    Given,
}

/// A constant whose type ends in `o`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate<'a> {
    pub(super) name: &'a str,
    pub(super) domains: &'a [Type<'a>],
    pub(super) purpose: Purpose,
}

impl<'a> Predicate<'a> {
    /// A new predicate.
    pub fn new(store: &Store<'a>, name: &str, domains: &[Type<'a>]) -> Self {
        Self::named(store.name(name), store.slice(domains))
    }

    /// The types of its arguments.
    pub(crate) fn domains(&self) -> &'a [Type<'a>] {
        self.domains
    }

    /// The predicate that is written `name`.
    pub(crate) fn named(name: &'a str, domains: &'a [Type<'a>]) -> Self {
        Self { name, domains, purpose: Purpose::Given }
    }
}

/// The side of `copy` that a variable belongs to.
///
/// No clause has a source on its right, so an image never mentions one. The search knows this, and
/// does not let a logic variable for an image depend on the constant for a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Source,
    Image,
    Either,
}

/// A quantified variable.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    /// What stands for it in terms.
    pub constant: &'a Constant<'a>,
    pub(super) side: Side,
}

impl<'a> Variable<'a> {
    /// A new variable.
    pub fn new(store: &Store<'a>, ty: Type<'a>) -> Self {
        Self::on(store, Side::Either, ty)
    }

    /// A new variable that is written `name`, which nothing else in its formula may be.
    pub(crate) fn named(store: &Store<'a>, name: &str, ty: Type<'a>) -> Self {
        let name = Name::Given(store.reserve(name));
        let constant = store.alloc(Constant { id: store.identity(), name, ty, local: true });
        Self { constant, side: Side::Either }
    }

    pub(super) fn on(store: &Store<'a>, side: Side, ty: Type<'a>) -> Self {
        let letter = match side {
            Side::Source => 's',
            Side::Image => 'u',
            Side::Either => 'v',
        };
        Self { constant: store.local(letter, ty), side }
    }

    /// The variable as a term.
    pub fn term(self, store: &Store<'a>) -> Fueled<Term<'a>> {
        store.rigid(self.constant)
    }
}

/// A goal or a clause. In a clause, `Or` and `Exists` stand only within a premise.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Formula<'a> {
    Atom(&'a Predicate<'a>, &'a [Term<'a>]),
    And(&'a Self, &'a Self),
    Or(&'a Self, &'a Self),
    Implies(&'a Self, &'a Self),
    All(Variable<'a>, &'a Self),
    Exists(Variable<'a>, &'a Self),
    /// `⟦source, image⟧` for a variable `source`. It is `meaning`, and remembers what that says.
    Copies {
        source: Variable<'a>,
        image: Term<'a>,
        meaning: &'a Self,
    },
}

/// `∀variables. premises ⊃ predicate args`.
pub(super) struct Parts<'a> {
    pub variables: Vec<Variable<'a>>,
    /// In the order in which LF solves them: the nearest to the head first.
    pub premises: Vec<Formula<'a>>,
    pub predicate: &'a Predicate<'a>,
    pub args: &'a [Term<'a>],
}

/// `term`, with each η-expansion of a symbol as that symbol.
fn bare<'a>(store: &Store<'a>, term: Term<'a>) -> Fueled<Term<'a>> {
    store.tick()?;
    Ok(match term.as_symbol() {
        Some(symbol) => store.term(&[], symbol, &[]),
        None => store.term(term.binders, term.head, store.map(term.args, |arg| bare(store, arg))?),
    })
}

impl<'a> Formula<'a> {
    /// `predicate args`.
    pub fn atom(store: &Store<'a>, predicate: Predicate<'a>, args: &[Term<'a>]) -> Self {
        Self::Atom(store.alloc(predicate), store.slice(args))
    }

    /// `self ∧ other`.
    #[must_use]
    pub fn and(self, store: &Store<'a>, other: Self) -> Self {
        Self::And(store.alloc(self), store.alloc(other))
    }

    /// `premise ⊃ self`.
    #[must_use]
    pub fn given(self, store: &Store<'a>, premise: Self) -> Self {
        Self::Implies(store.alloc(premise), store.alloc(self))
    }

    /// `∀variable. self`.
    #[must_use]
    pub fn for_all(self, store: &Store<'a>, variable: Variable<'a>) -> Self {
        Self::All(variable, store.alloc(self))
    }

    /// A clause that has no `∧`, `∨` or `∃`, taken apart.
    pub(super) fn parts(mut self) -> Parts<'a> {
        let (mut variables, mut premises) = (Vec::new(), Vec::new());
        loop {
            self = match self {
                Self::Atom(predicate, args) => {
                    premises.reverse();
                    return Parts { variables, premises, predicate, args };
                }
                Self::All(variable, &rest) => {
                    variables.push(variable);
                    rest
                }
                Self::Implies(&premise, &rest) => {
                    premises.push(premise);
                    rest
                }
                Self::Copies { meaning, .. } => *meaning,
                Self::And(..) | Self::Or(..) | Self::Exists(..) => unreachable!("LF has none"),
            };
        }
    }

    /// The formula with each η-expanded symbol bare, and each `⟦x, t⟧` spelled out. That is easier to
    /// read, and is only to be shown. Requires no `∧`, `∨` or `∃`.
    pub(super) fn plain(self, store: &Store<'a>) -> Fueled<Self> {
        store.tick()?;
        Ok(match self {
            Self::Atom(predicate, args) => {
                Self::Atom(predicate, store.map(args, |arg| bare(store, arg))?)
            }
            Self::All(variable, body) => body.plain(store)?.for_all(store, variable),
            Self::Implies(premise, rest) => rest.plain(store)?.given(store, premise.plain(store)?),
            Self::Copies { meaning, .. } => meaning.plain(store)?,
            Self::And(..) | Self::Or(..) | Self::Exists(..) => unreachable!("LF has none"),
        })
    }

    /// The formula in the syntax of LF, where a premise `∃x. A ∧ B` becomes `{x} A -> B ->`. LF has
    /// no way to write the other uses of `∧`, `∨` and `∃`, which keep their symbols.
    pub fn show(self, store: &Store<'a>) -> Fueled<String> {
        store.tick()?;
        let binder = |variable: Variable<'a>| {
            format!("{{{}:{}}}", store.spell(variable.constant.name), variable.constant.ty)
        };
        let text = match self {
            Self::Atom(predicate, args) => store.show_application(predicate.name, args)?,
            Self::Copies { meaning, .. } => meaning.show(store)?,
            Self::All(variable, body) => format!("{} {}", binder(variable), body.show(store)?),
            Self::Exists(variable, body) => format!("∃{} {}", binder(variable), body.show(store)?),
            Self::And(left, right) => format!("({}) ∧ ({})", left.show(store)?, right.show(store)?),
            Self::Or(left, right) => format!("({}) ∨ ({})", left.show(store)?, right.show(store)?),
            Self::Implies(&premise, &rest) => match premise {
                Self::Copies { meaning, .. } => rest.given(store, *meaning).show(store)?,
                Self::Exists(variable, &body) => {
                    rest.given(store, body).for_all(store, variable).show(store)?
                }
                Self::And(&first, &second) => {
                    rest.given(store, second).given(store, first).show(store)?
                }
                Self::Atom(..) => format!("{} -> {}", premise.show(store)?, rest.show(store)?),
                _ => format!("({}) -> {}", premise.show(store)?, rest.show(store)?),
            },
        };
        store.spend(text.len() / 16);
        Ok(text)
    }
}
