//! Objects, families and kinds, as one type of β-normal terms in spine form.
//!
//! A term is a pointer into an arena. Since it has no interior mutability, a term of the shared
//! store is also a term of any shorter-lived scratch arena, and is never copied to be used.
//! Abstractions carry no domain: a normal term is always checked against a known type.

/// Declares types that are each one number.
macro_rules! numbers {
    ($(#[$doc:meta] $name:ident,)*) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);
    )*};
}

numbers! {
    /// A constant, by its place in the source.
    ConstId,
    /// A bound variable, counted outwards from its occurrence, from 0.
    Index,
    /// A bound variable whose binder has been opened. Unlike an index, it never needs shifting.
    Param,
    /// The same, for a binder that one traversal has opened. It is in no term that outlives it.
    Local,
    /// A rigid unknown of an outer layer, such as a free variable before it is quantified.
    Free,
    /// A place that an outer layer has yet to fill. The kernel has no rule for it.
    Hole,
    /// The parameter in this place of a block's instance. The kernel has no rule for it.
    Projection,
    /// A value of a constraint domain, as its [`Theory`](crate::Theory) numbers it.
    Literal,
    /// An interned name. It is kept for printing, and means nothing to the kernel.
    Name,
}

impl ConstId {
    /// The number, to index a table.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What stands at the head of an application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Head {
    Bound(Index),
    Const(ConstId),
    Literal(Literal),
    Param(Param),
    Local(Local),
    Free(Free),
    Hole(Hole),
    Projection(Projection),
}

/// What the outer layers note on a `Π` or `λ`. It plays no part in equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binder(u32);

impl Binder {
    const ARROW_BIT: u32 = 1 << 31;
    /// A binder without a name, whose variable may occur.
    pub const ANONYMOUS: Self = Self(Self::ARROW_BIT - 1);
    /// The binder of `A -> B`.
    pub const ARROW: Self = Self(u32::MAX);

    /// A binder whose variable may occur.
    pub fn named(name: Name) -> Self {
        Self(name.0.min(Self::ANONYMOUS.0))
    }

    /// The name that the author gave the variable.
    pub fn name(self) -> Option<Name> {
        let name = self.0 & !Self::ARROW_BIT;
        (name != Self::ANONYMOUS.0).then_some(Name(name))
    }

    /// False only if the variable does not occur, which the kernel checks of each `Π`. Elaboration
    /// makes it false wherever it can, but for an implicit quantifier.
    pub fn is_dependent(self) -> bool {
        self.0 & Self::ARROW_BIT == 0
    }

    /// The same name, with [`Self::is_dependent`] set.
    #[must_use]
    pub fn with_dependent(self, dependent: bool) -> Self {
        Self(if dependent { self.0 & !Self::ARROW_BIT } else { self.0 | Self::ARROW_BIT })
    }
}

/// The outermost constructor of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape<'a> {
    /// The kind `type`.
    Type,
    /// `{x:A} B`.
    Pi(Binder, Term<'a>, Term<'a>),
    /// `[x] M`.
    Lam(Binder, Term<'a>),
    /// `h M₁ … Mₙ`.
    Root(Head, &'a [Term<'a>]),
}

const HAS_PARAM: u8 = 1;
const HAS_FREE: u8 = 2;
const HAS_HOLE: u8 = 4;

/// A [`Shape`] with one tag in place of two, which is what lets a node fit in 32 bytes.
#[derive(Clone, Copy)]
enum Packed<'a> {
    Bound(Index, &'a [Term<'a>]),
    Const(ConstId, &'a [Term<'a>]),
    Literal(Literal, &'a [Term<'a>]),
    Param(Param, &'a [Term<'a>]),
    Local(Local, &'a [Term<'a>]),
    Free(Free, &'a [Term<'a>]),
    Hole(Hole, &'a [Term<'a>]),
    Projection(Projection, &'a [Term<'a>]),
    Type,
    Pi(Binder, Term<'a>, Term<'a>),
    Lam(Binder, Term<'a>),
}

/// A shape, with what lets a traversal skip it.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    packed: Packed<'a>,
    /// One more than the highest loose index, or 0.
    loose: u32,
    /// The number of nodes as a tree, saturating.
    size: u16,
    flags: u8,
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) const fn atom(shape: Shape<'a>) -> Self {
        let (packed, loose, flags) = match shape {
            Shape::Root(Head::Bound(x), args) => (Packed::Bound(x, args), x.0.saturating_add(1), 0),
            Shape::Root(Head::Const(id), args) => (Packed::Const(id, args), 0, 0),
            Shape::Root(Head::Literal(value), args) => (Packed::Literal(value, args), 0, 0),
            Shape::Root(Head::Param(x), args) => (Packed::Param(x, args), 0, HAS_PARAM),
            Shape::Root(Head::Local(x), args) => (Packed::Local(x, args), 0, HAS_PARAM),
            Shape::Root(Head::Free(x), args) => (Packed::Free(x, args), 0, HAS_FREE),
            Shape::Root(Head::Hole(x), args) => (Packed::Hole(x, args), 0, HAS_HOLE),
            Shape::Root(Head::Projection(x), args) => (Packed::Projection(x, args), 0, HAS_FREE),
            Shape::Type => (Packed::Type, 0, 0),
            Shape::Pi(binder, domain, body) => (Packed::Pi(binder, domain, body), 0, 0),
            Shape::Lam(binder, body) => (Packed::Lam(binder, body), 0, 0),
        };
        Self { packed, loose, size: 1, flags }
    }

    #[inline(always)]
    pub(crate) fn new(shape: Shape<'a>) -> Self {
        let mut node = Self::atom(shape);
        match shape {
            Shape::Type => {}
            Shape::Pi(_, domain, codomain) => {
                node.include(domain, 0);
                node.include(codomain, 1);
            }
            Shape::Lam(_, body) => node.include(body, 1),
            Shape::Root(_, args) => args.iter().for_each(|&arg| node.include(arg, 0)),
        }
        node
    }

    fn include(&mut self, child: Term<'a>, binders: u32) {
        self.loose = self.loose.max(child.0.loose.saturating_sub(binders));
        self.size = self.size.saturating_add(child.0.size);
        self.flags |= child.0.flags;
    }
}

/// A term. `==` compares addresses; [`Conversion`](crate::Conversion) compares meanings.
#[derive(Clone, Copy)]
pub struct Term<'a>(pub(crate) &'a Node<'a>);

impl<'a> Term<'a> {
    /// The kind `type`.
    pub const TYPE: Self = Self(&Node::atom(Shape::Type));
    /// The size from which a closed application is checked only once in a signature.
    pub const LARGE: u16 = 128;

    /// The outermost constructor.
    #[inline(always)]
    pub fn shape(self) -> Shape<'a> {
        match self.0.packed {
            Packed::Bound(index, args) => Shape::Root(Head::Bound(index), args),
            Packed::Const(id, args) => Shape::Root(Head::Const(id), args),
            Packed::Literal(value, args) => Shape::Root(Head::Literal(value), args),
            Packed::Param(param, args) => Shape::Root(Head::Param(param), args),
            Packed::Local(local, args) => Shape::Root(Head::Local(local), args),
            Packed::Free(free, args) => Shape::Root(Head::Free(free), args),
            Packed::Hole(hole, args) => Shape::Root(Head::Hole(hole), args),
            Packed::Projection(place, args) => Shape::Root(Head::Projection(place), args),
            Packed::Type => Shape::Type,
            Packed::Pi(binder, domain, body) => Shape::Pi(binder, domain, body),
            Packed::Lam(binder, body) => Shape::Lam(binder, body),
        }
    }

    /// One more than the highest loose index, or 0 if there is none.
    pub fn loose(self) -> u32 {
        self.0.loose
    }

    /// The number of nodes, counted as a tree, up to `u16::MAX`.
    pub fn size(self) -> u16 {
        self.0.size
    }

    /// Whether a [`Param`] or a [`Local`] occurs.
    pub fn has_param(self) -> bool {
        self.0.flags & HAS_PARAM != 0
    }

    /// Whether a [`Free`] or a [`Projection`] occurs.
    pub fn has_free(self) -> bool {
        self.0.flags & HAS_FREE != 0
    }

    /// Whether a [`Hole`] occurs, filled or not.
    pub fn has_hole(self) -> bool {
        self.0.flags & HAS_HOLE != 0
    }

    /// Whether the term is made of constants and its own bound variables alone.
    pub fn is_closed(self) -> bool {
        self.0.loose == 0 && self.0.flags == 0
    }

    /// Tells this node from every other for as long as its arena lives.
    pub fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Term<'_> {}

impl std::fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.size() > 1000 { out.write_str("…") } else { self.shape().fmt(out) }
    }
}
