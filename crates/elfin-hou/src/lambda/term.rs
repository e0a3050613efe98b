//! β-normal terms, `λA₁ … λAₙ. h e₁ … eₚ`, and their symbols.

use super::{Context, Type};
use crate::{Fueled, Name, Store};

/// A rigid symbol.
#[derive(Clone, Copy, Debug)]
pub struct Constant<'a> {
    /// Tells it from every other symbol.
    pub id: u32,
    /// How it is written.
    pub name: Name<'a>,
    /// Its type.
    pub ty: Type<'a>,
    /// Whether a quantifier binds it. No metavariable's value mentions a local constant.
    pub(crate) local: bool,
}

/// A unification variable.
#[derive(Clone, Copy, Debug)]
pub struct Meta<'a> {
    /// Tells it from every other symbol. A younger variable has a higher one.
    pub id: u32,
    /// How it is written.
    pub name: Name<'a>,
    /// Its type.
    pub ty: Type<'a>,
    /// `Γ_X`, in a calculus of explicit substitutions. The λ-calculus has no use for it.
    pub context: Context<'a>,
}

impl PartialEq for Constant<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl PartialEq for Meta<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// What stands at the head of a term.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Head<'a> {
    Bound(u32),
    Const(&'a Constant<'a>),
    Meta(&'a Meta<'a>),
}

impl<'a> Head<'a> {
    /// The type of the head, unless it is an index that `context` lacks.
    pub fn type_in(self, context: Context<'a>) -> Option<Type<'a>> {
        match self {
            Self::Bound(index) => context.at(index),
            Self::Const(constant) => Some(constant.ty),
            Self::Meta(meta) => Some(meta.ty),
        }
    }

    /// The number of a constant or a metavariable.
    pub(crate) fn identity(self) -> Option<u32> {
        match self {
            Self::Bound(_) => None,
            Self::Const(&Constant { id, .. }) | Self::Meta(&Meta { id, .. }) => Some(id),
        }
    }

    /// The constant, if the head is one that a quantifier binds.
    pub(crate) fn as_local(self) -> Option<&'a Constant<'a>> {
        if let Self::Const(constant) = self { constant.local.then_some(constant) } else { None }
    }

    /// The same head, seen from under `count` more binders.
    #[must_use]
    pub(crate) fn under(self, count: u32) -> Self {
        if let Self::Bound(index) = self { Self::Bound(index + count) } else { self }
    }

    /// The same head, seen from outside `count` binders, unless one of them binds it.
    pub(crate) fn outside(self, count: u32) -> Option<Self> {
        match self {
            Self::Bound(index) => (index > count).then(|| Self::Bound(index - count)),
            _ => Some(self),
        }
    }
}

/// `λ binders. head args`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Normal<'a> {
    pub binders: &'a [Type<'a>],
    pub head: Head<'a>,
    pub args: &'a [Term<'a>],
    /// The highest free index, or 0.
    pub(crate) loose: u32,
    /// Whether a metavariable or a local constant occurs.
    pub(crate) open: bool,
}

/// A term in a [`Store`].
pub type Term<'a> = &'a Normal<'a>;

impl<'a> Normal<'a> {
    /// The number of external abstractors.
    pub fn depth(&self) -> u32 {
        self.binders.len() as u32
    }

    /// The metavariable at the head, if the term is flexible.
    pub fn flexible(&self) -> Option<&'a Meta<'a>> {
        if let Head::Meta(meta) = self.head { Some(meta) } else { None }
    }

    /// The symbol of which this term is an η-expansion. The recursion follows a type.
    pub fn as_symbol(&self) -> Option<Head<'a>> {
        let mut pairs = self.args.iter().rev().zip(1..);
        let expands = self.args.len() == self.binders.len()
            && pairs.all(|(arg, index)| arg.as_symbol() == Some(Head::Bound(index)));
        self.head.outside(self.depth()).filter(|_| expands)
    }
}

impl<'a> Store<'a> {
    /// A new constant of the signature.
    pub fn constant(&self, name: &str, ty: Type<'a>) -> &'a Constant<'a> {
        let name = Name::Given(self.name(name));
        self.alloc(Constant { id: self.identity(), name, ty, local: false })
    }

    /// A new constant for a quantifier to bind.
    pub fn local(&self, letter: char, ty: Type<'a>) -> &'a Constant<'a> {
        self.alloc(Constant { id: self.identity(), name: self.numbered(letter), ty, local: true })
    }

    /// A new metavariable with a name.
    pub fn unknown(&self, name: &str, ty: Type<'a>) -> &'a Meta<'a> {
        let name = Name::Given(self.name(name));
        self.alloc(Meta { id: self.identity(), name, ty, context: Context::default() })
    }

    /// A new metavariable `context ⊢ H : ty`.
    pub fn fresh(&self, context: Context<'a>, ty: Type<'a>) -> &'a Meta<'a> {
        self.alloc(Meta { id: self.identity(), name: self.numbered('H'), ty, context })
    }

    /// `λ binders. head args`.
    pub fn term(&self, binders: &'a [Type<'a>], head: Head<'a>, args: &'a [Term<'a>]) -> Term<'a> {
        let (index, open) = match head {
            Head::Bound(index) => (index, false),
            Head::Const(constant) => (0, constant.local),
            Head::Meta(_) => (0, true),
        };
        let loose = args.iter().map(|arg| arg.loose).fold(index, u32::max);
        let loose = loose.saturating_sub(binders.len() as u32);
        let open = open || args.iter().any(|arg| arg.open);
        self.spend(args.len());
        self.alloc(Normal { binders, head, args, loose, open })
    }

    /// `λ binders. body`.
    pub fn abstraction(&self, binders: &[Type<'a>], body: Term<'a>) -> Term<'a> {
        match binders {
            [] => body,
            _ => self.term(self.join(binders, body.binders), body.head, body.args),
        }
    }

    /// Whether two terms of one type are the same.
    pub fn equal(&self, left: Term<'a>, right: Term<'a>) -> Fueled<bool> {
        self.tick()?;
        if std::ptr::eq(left, right) {
            return Ok(true);
        }
        let mut same = left.depth() == right.depth() && left.head == right.head;
        for (left, right) in left.args.iter().zip(right.args) {
            same = same && self.equal(left, right)?;
        }
        Ok(same)
    }

    /// The constants and metavariables of `terms`, each once, from left to right.
    pub fn symbols(&self, terms: impl IntoIterator<Item = Term<'a>>) -> Fueled<Vec<Head<'a>>> {
        let mut found = indexmap::IndexMap::new();
        let mut waiting: Vec<Term<'a>> = terms.into_iter().collect();
        waiting.reverse();
        while let Some(term) = waiting.pop() {
            self.tick()?;
            found.extend(term.head.identity().map(|id| (id, term.head)));
            waiting.extend(term.args.iter().rev());
        }
        Ok(found.into_values().collect())
    }
}
