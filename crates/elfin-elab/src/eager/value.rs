//! The terms of eager reconstruction: β-normal, with named variables.
//!
//! A name is a small number, and each node has the set of the names that are free in it. So a term
//! is the same under any further binders, a substitution skips what it does not touch, and one test
//! of bits tells whether a term is in the scope of a hole.

use bumpalo::Bump;
use elfin_kernel::Binder;

/// The name of a bound variable. The variable of a written binder is named by its level.
pub(super) type Name = u8;

/// The name on the binder of `A -> B`, which no variable has. Those of variables are below it.
pub(super) const NAMELESS: Name = 63;

/// A set of names, with one bit for each.
pub(super) type NameSet = u64;

#[inline(always)]
pub(super) const fn just(name: Name) -> NameSet {
    1 << (name % 64)
}

/// The least name that is above all of `names`.
#[inline]
pub(super) fn above(names: NameSet) -> Name {
    (NameSet::BITS - names.leading_zeros()) as Name
}

pub(super) type Value<'a> = &'a Node<'a>;

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub form: Form<'a>,
    /// The free names, as the term is written. A solved hole may drop some of them.
    pub names: NameSet,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    Type,
    /// A head, by its kind and its number, and all its arguments. Only as an argument of a hole, or
    /// as what an index of the signature stands for, may a variable or a hole lack some.
    Root(Kind, u32, &'a [Value<'a>]),
    Lam(Name, Binder, Value<'a>),
    Pi(Name, Binder, Value<'a>, Value<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Variable,
    Const,
    Free,
    Hole,
}

/// Arguments, and the names that are free in them.
#[derive(Clone, Copy, Default)]
pub(super) struct Arguments<'a> {
    pub values: &'a [Value<'a>],
    pub names: NameSet,
}

pub(super) static TYPE: Node<'static> = Node { form: Form::Type, names: 0 };

static VARIABLE_NODES: [Node<'static>; 64] = {
    let (mut nodes, mut name) = ([TYPE; 64], 0);
    while name < 64 {
        let form = Form::Root(Kind::Variable, name as u32, &[]);
        nodes[name] = Node { form, names: just(name as Name) };
        name += 1;
    }
    nodes
};

/// Each bare variable is one node, so variables are equal if their addresses are.
static VARIABLES: [Value<'static>; 64] = {
    let (mut values, mut name) = ([&TYPE; 64], 0);
    while name < 64 {
        values[name] = &VARIABLE_NODES[name];
        name += 1;
    }
    values
};

#[inline(always)]
pub(super) fn variable(name: Name) -> Value<'static> {
    &VARIABLE_NODES[usize::from(name % 64)]
}

impl<'a> Arguments<'a> {
    /// The variables that are named below `count`, in order.
    #[inline]
    pub fn variables(count: Name) -> Self {
        Self { values: &VARIABLES[..usize::from(count % 64)], names: just(count) - 1 }
    }

    /// Whether `values` are this very slice.
    #[inline(always)]
    pub fn are(self, values: &[Value<'_>]) -> bool {
        self.values.len() == values.len() && std::ptr::addr_eq(self.values, values)
    }

    /// `count` arguments, made in order. `make` may use the arena too.
    #[inline(always)]
    pub fn make(arena: &'a Bump, count: usize, mut make: impl FnMut(usize) -> Value<'a>) -> Self {
        let values = arena.alloc_slice_fill_copy(count, &TYPE);
        let mut names = 0;
        for (position, value) in values.iter_mut().enumerate() {
            *value = make(position);
            names |= value.names;
        }
        Self { values, names }
    }
}

impl<'a> Node<'a> {
    #[inline(always)]
    pub fn root(arena: &'a Bump, kind: Kind, number: u32, args: Arguments<'a>) -> Value<'a> {
        let head = match kind {
            Kind::Variable if args.values.is_empty() => return variable(number as Name),
            Kind::Variable => just(number as Name),
            _ => 0,
        };
        arena.alloc(Node { form: Form::Root(kind, number, args.values), names: head | args.names })
    }

    #[inline(always)]
    pub fn lam(arena: &'a Bump, name: Name, binder: Binder, body: Value<'a>) -> Value<'a> {
        arena.alloc(Node { form: Form::Lam(name, binder, body), names: body.names & !just(name) })
    }

    #[inline(always)]
    pub fn pi(
        arena: &'a Bump,
        (name, binder): (Name, Binder),
        domain: Value<'a>,
        codomain: Value<'a>,
    ) -> Value<'a> {
        let names = domain.names | codomain.names & !just(name);
        arena.alloc(Node { form: Form::Pi(name, binder, domain, codomain), names })
    }

    #[inline(always)]
    pub fn is(&self, other: Value<'_>) -> bool {
        std::ptr::addr_eq(self, other)
    }

    /// The name of a bare variable.
    #[inline(always)]
    pub fn as_variable(&self) -> Option<Name> {
        match self.form {
            Form::Root(Kind::Variable, name, []) => Some(name as Name),
            _ => None,
        }
    }

    /// What a classifier ends in, after its quantifiers.
    #[inline]
    pub fn target(&'a self) -> Value<'a> {
        let mut rest = self;
        while let Form::Pi(.., codomain) = rest.form {
            rest = codomain;
        }
        rest
    }

    /// The domains of a classifier, from the left.
    #[inline]
    pub fn domains(&'a self) -> impl Iterator<Item = Value<'a>> + Clone {
        let mut rest = self;
        std::iter::from_fn(move || {
            let Form::Pi(_, _, domain, codomain) = rest.form else { return None };
            rest = codomain;
            Some(domain)
        })
    }
}

/// Whether two spines of one length have the same nodes.
#[inline(always)]
pub(super) fn are_same(left: &[Value<'_>], right: &[Value<'_>]) -> bool {
    left.iter().zip(right).all(|(left, right)| left.is(right))
}
