//! What one declaration contributes to the tables. Entries are made in parallel, so that the pass
//! in source order has nothing left to do but file them.

use elfin_elab::Failure;
use elfin_kernel::{Binder, ConstId, Shape, Signature, Sort, Term};
use elfin_syntax::{Mode, Relation, Span};

use crate::subordination::{Edge, Edges};
use crate::termination::Order;

/// The number of an entry. The tables can be read as they stood after any one of them.
pub(crate) type Moment = u32;

/// A declaration, or a part of one, as far as the meta-level checks care.
pub struct Entry<'a> {
    /// Of the declaration. It never decreases from one entry to the next.
    pub(crate) position: u32,
    /// Whether the declaration stands under `%trustme`, and so takes effect unchecked.
    pub(crate) trusted: bool,
    pub(crate) kind: Kind<'a>,
}

pub(crate) enum Kind<'a> {
    Constant {
        id: ConstId,
        role: Role,
        /// Its family and the size of its type, copied here to be at hand.
        family: ConstId,
        size: u16,
        edges: Box<[Edge]>,
    },
    Block(Box<Block<'a>>, Box<[Edge]>),
    BlockUnion(ConstId, Box<[ConstId]>),
    Claim(Box<Claim>),
    /// A constant that was not checked. It may have been meant as a clause of these families.
    Lost(Box<[ConstId]>),
    /// A directive about these families that takes no effect.
    Refused(Box<[ConstId]>, Failure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Family,
    DefinedFamily,
    /// A constant that builds terms of its family.
    Constructor,
    /// A `%clause` definition: search may use it, but it adds no term to its family.
    Derived,
    Definition,
}

/// `%block b : some {X₁:A₁} … block {x₁:B₁} ….`
///
/// The two lists are one telescope: each type has the variables before it as its loose indices.
#[derive(Debug)]
pub struct Block<'a> {
    /// The name `b`.
    pub id: ConstId,
    /// The variables that each instance chooses.
    pub some: Vec<(Binder, Term<'a>)>,
    /// The parameters that each instance adds to the context.
    pub parameters: Vec<(Binder, Term<'a>)>,
}

/// A directive with its names resolved.
pub(crate) struct Claim {
    pub span: Span,
    /// The families that it is about. The lists in `statement` run beside this one.
    pub subjects: Vec<Subject>,
    pub statement: Statement,
}

#[derive(Clone, Copy)]
pub(crate) struct Subject {
    pub family: ConstId,
    pub span: Span,
}

pub(crate) enum Statement {
    Modes(Vec<Vec<Mode>>),
    Unique(Vec<Vec<Mode>>),
    Covers(Vec<Vec<Mode>>),
    Worlds(Vec<ConstId>),
    Terminates(Vec<Order<Argument>>),
    Total(Vec<Order<Argument>>),
    /// `%prove` or `%establish`
    Prove(Vec<Order<Argument>>),
    Reduces(Vec<Reduction>),
    Freeze,
    Thaw,
    /// The family to put below each subject.
    Subord(Vec<ConstId>),
    Assert,
}

impl Statement {
    /// Whether it claims that its subjects are total.
    pub fn is_theorem(&self) -> bool {
        matches!(self, Self::Total(_) | Self::Prove(_))
    }
}

/// An argument of a family that an order names.
#[derive(Clone, Copy)]
pub(crate) struct Argument {
    /// From 0, with the implicit arguments counted.
    pub index: usize,
    pub span: Span,
}

/// `output relation input`
pub(crate) struct Reduction {
    pub output: Order<Argument>,
    pub relation: Relation,
    pub input: Order<Argument>,
}

impl<'a> Kind<'a> {
    /// A constant of the signature. `is_clause` says that `%clause` stood before it.
    pub fn constant<'c>(
        signature: &Signature<'c>,
        edges: &mut Edges<'c>,
        id: ConstId,
        is_clause: bool,
    ) -> Self {
        let constant = &signature[id];
        let role = match (constant.sort, constant.definition) {
            (Sort::Family, None) => Role::Family,
            (Sort::Family, Some(_)) => Role::DefinedFamily,
            (Sort::Object, None) => Role::Constructor,
            (Sort::Object, Some(_)) if is_clause => Role::Derived,
            (Sort::Object, Some(_)) => Role::Definition,
        };
        let upper = (role != Role::DefinedFamily).then_some(constant.family);
        let (family, size) = (constant.family, constant.classifier.size());
        Self::Constant { id, role, family, size, edges: edges.of([(constant.classifier, upper)]) }
    }

    /// The block `id`. `telescope` is a `Π` for each variable, of which the first `some` are chosen
    /// by each instance.
    pub fn block(
        signature: &Signature<'_>,
        id: ConstId,
        mut telescope: Term<'a>,
        some: usize,
    ) -> Self {
        let mut variables = std::iter::from_fn(|| {
            let Shape::Pi(binder, domain, rest) = telescope.shape() else { return None };
            telescope = rest;
            Some((binder, domain))
        });
        let some = variables.by_ref().take(some).collect();
        let block = Block { id, some, parameters: variables.collect() };
        let types = block.some.iter().chain(&block.parameters).map(|&(_, domain)| domain);
        let edges = Edges::new(signature).of(types.map(|it| (it, signature.target_family(it))));
        Self::Block(Box::new(block), edges)
    }
}
