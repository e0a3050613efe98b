//! Terms as written, after operators have been resolved.
//!
//! Kinds, families and objects share one grammar; reconstruction tells them apart. The nodes live
//! in an arena and are `Copy`, so a tree of any depth is freed without recursion.

use crate::{Span, Symbol};

/// A term and its place.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    /// The place, without any parentheses around the whole.
    pub span: Span,
    /// The form.
    pub kind: ExprKind<'a>,
}

/// The forms of a term.
#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    /// `type`
    Type,
    /// `_`
    Omitted,
    /// An identifier.
    Name(Symbol, Case),
    /// A string literal. The symbol includes the quotes.
    Str(Symbol),
    /// A head that is not an application, and at least one argument: `(f a) b` is `f [a, b]`, and
    /// `a + b` is `+ [a, b]`.
    App(&'a Expr<'a>, &'a [Expr<'a>]),
    /// `A -> B` or `B <- A`
    Arrow {
        /// `A`
        domain: &'a Expr<'a>,
        /// `B`
        codomain: &'a Expr<'a>,
    },
    /// `{x:A} B`
    Pi(&'a Binder<'a>, &'a Expr<'a>),
    /// `[x:A] M`
    Lam(&'a Binder<'a>, &'a Expr<'a>),
    /// `M : A`
    Ascribe {
        /// `M`
        term: &'a Expr<'a>,
        /// `A`
        classifier: &'a Expr<'a>,
    },
}

/// The `x:A` of `{x:A}` or `[x:A]`.
#[derive(Clone, Copy, Debug)]
pub struct Binder<'a> {
    /// The variable, or `None` for `_`.
    pub name: Option<Symbol>,
    /// The place of the name.
    pub span: Span,
    /// Its type, if one is written.
    pub classifier: Option<&'a Expr<'a>>,
}

/// Whether an identifier that is neither bound nor declared may be a free variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// It may not.
    Lower,
    /// It may: it starts with `A`–`Z` or `_`.
    Upper,
}

impl Case {
    /// The case of an identifier.
    #[inline]
    pub fn of(identifier: &str) -> Self {
        match identifier.as_bytes().first() {
            Some(b'A'..=b'Z' | b'_') => Self::Upper,
            _ => Self::Lower,
        }
    }
}

/// How a constant is written with its arguments. A higher precedence binds tighter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// Before its arguments, by juxtaposition.
    #[default]
    Nonfix,
    /// Between two operands.
    Infix(Assoc, u32),
    /// Before one operand.
    Prefix(u32),
    /// After one operand.
    Postfix(u32),
}

impl Fixity {
    /// The highest precedence that can be declared. The lowest is zero.
    pub const MAX_PRECEDENCE: u32 = 9999;
}

/// How a chain of infix operators of one precedence groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assoc {
    /// `(a + b) + c`
    Left,
    /// `a + (b + c)`
    Right,
    /// A chain is an error.
    None,
}
