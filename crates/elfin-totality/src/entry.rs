//! What one declaration contributes to the tables. Elaboration makes the entries, in parallel, so
//! that the pass in source order has nothing left to do but file them.

use elfin_kernel::{Binder, ConstId, Shape, Sort, Term};
use elfin_syntax::{DeclarationId, Mode, Severity, Span};
use elfin_unify::AnnotatedSignature;

use crate::order::{Argument, Order, Reduction};
use crate::subordination::{Edge, Edges};

/// An elaborated declaration, or a part of one, as far as the meta-level checks care.
pub struct LedgerEntry<'a> {
    /// The position of the declaration. It never decreases from one entry to the next.
    pub position: DeclarationId,
    /// The text of the declaration.
    pub span: Span,
    /// The constants below this number are those declared before it.
    pub cutoff: ConstId,
    /// Whether the declaration stands under `%trustme`, and so takes effect unchecked.
    pub trusted: bool,
    /// What it declares or claims.
    pub kind: EntryKind<'a>,
}

/// What an entry declares or claims.
pub enum EntryKind<'a> {
    /// A constant of the signature.
    Constant {
        /// Its number.
        id: ConstId,
        /// What it is to the checks.
        role: Role,
        /// Its family, copied here so that the pass in source order need not look it up.
        family: ConstId,
        /// The size of its classifier, copied for the same reason.
        size: u16,
        /// What it adds to subordination.
        edges: Box<[Edge]>,
    },
    /// A block, and what it adds to subordination.
    Block(Box<Block<'a>>, Box<[Edge]>),
    /// `%block b = (b₁ | … | bₙ).`
    BlockUnion(ConstId, Box<[ConstId]>),
    /// Any other directive.
    Claim(Box<Claim>),
    /// A constant that failed to check. It may have been meant as a clause of these families.
    Lost(Box<[ConstId]>),
    /// A directive about these families that failed to elaborate, and takes no effect. The severity
    /// is that of its report, and there is none if it only names a declaration that failed.
    Refused(Box<[ConstId]>, Option<Severity>),
}

/// What a constant is to the checks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A type family with no definition.
    Family,
    /// A type-level definition.
    DefinedFamily,
    /// A constant that builds terms of its family.
    Constructor,
    /// A `%clause` definition: search may use it, but it adds no term to its family.
    Derived,
    /// Any other definition of an object.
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
pub struct Claim {
    /// Its text.
    pub span: Span,
    /// The families that it is about. A list in `statement` has one item for each of these, but for
    /// the blocks of a `%worlds`.
    pub subjects: Vec<Subject>,
    /// What it says of them.
    pub statement: Statement,
}

/// A family that a directive is about.
#[derive(Clone, Copy)]
pub struct Subject {
    /// The family.
    pub family: ConstId,
    /// Where the directive names it.
    pub span: Span,
}

/// What a directive says, by its keyword. Modes are given for the implicit arguments too.
#[allow(missing_docs)]
pub enum Statement {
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
        matches!(self, Self::Total(_))
    }
}

impl<'a> EntryKind<'a> {
    /// A constant of the signature. `is_clause` says that `%clause` stood before it.
    pub fn constant<'c>(
        signature: &AnnotatedSignature<'c>,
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
        signature: &AnnotatedSignature<'_>,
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
