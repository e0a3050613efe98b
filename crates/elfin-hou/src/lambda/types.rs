//! Simple types, which all the calculi share.

use std::fmt;

use crate::{List, Store};

/// `A₁ → … → Aₙ → K`, with `K` atomic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type<'a> {
    /// `A₁ … Aₙ`.
    pub domains: &'a [Type<'a>],
    /// The name of `K`, which no other atomic type has.
    pub target: &'a str,
}

/// The types of the indices 1, 2, ….
pub type Context<'a> = List<'a, Type<'a>>;

impl<'a> Type<'a> {
    /// The type that is left after `count` arguments. Requires as many domains.
    #[must_use]
    pub fn after(self, count: usize) -> Self {
        Self { domains: &self.domains[count..], ..self }
    }

    /// The atomic type that this one ends in.
    #[must_use]
    pub fn result(self) -> Self {
        Self { domains: &[], ..self }
    }

    /// The type of `f a`, where `f` has this type and `a` has the type `argument`.
    pub fn applied_to(self, argument: Self) -> Option<Self> {
        (*self.domains.first()? == argument).then(|| self.after(1))
    }

    /// `C₁ … Cₘ`, if this type is `C₁ → … → Cₘ → result`.
    pub fn arguments_for(self, result: Self) -> Option<&'a [Self]> {
        self.domains.strip_suffix(result.domains).filter(|_| self.target == result.target)
    }

    /// The number of atomic types in it.
    pub(crate) fn size(self) -> usize {
        1 + self.domains.iter().map(|domain| domain.size()).sum::<usize>()
    }

    /// 0 for an atomic type, and otherwise one more than the highest order of a domain.
    pub fn order(self) -> u32 {
        self.domains.iter().map(|domain| domain.order() + 1).max().unwrap_or(0)
    }
}

impl<'a> Store<'a> {
    /// A new atomic type.
    pub fn atomic(&self, name: &str) -> Type<'a> {
        Type { domains: &[], target: self.name(name) }
    }

    /// `domains → codomain`.
    pub fn arrow(&self, domains: &[Type<'a>], codomain: Type<'a>) -> Type<'a> {
        Type { domains: self.join(domains, codomain.domains), ..codomain }
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for domain in self.domains {
            match domain.domains {
                [] => write!(out, "{domain} -> ")?,
                _ => write!(out, "({domain}) -> ")?,
            }
        }
        out.write_str(self.target)
    }
}
