//! What a certificate proves.

use std::sync::Arc;

use elfin_kernel::ConstId;

/// A claim about the derivations of `family`, in every context of `worlds`.
///
/// Only the part of a context that is subordinate to `family` needs to be a sequence of instances
/// of the blocks, since nothing else can occur in a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// A family that has no definition.
    pub family: ConstId,
    /// The names of the blocks.
    pub worlds: Box<[ConstId]>,
    /// What holds in those contexts.
    pub claim: Claim,
}

/// The three forms of statement. Each is about some terms that are *given*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `%total`: given the inputs, there are outputs and a derivation.
    Total(Box<[Role]>),
    /// `%unique`: given two derivations with the same inputs, their outputs are the same.
    Unique(Box<[Role]>),
    /// `%reduces`: given a derivation, its arguments satisfy every comparison in one of the lists.
    Reduces(Box<[Box<[Comparison]>]>),
}

/// What a statement says of one argument of its family. Implicit arguments count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is given. Its type may mention other inputs alone.
    Input,
    /// It exists, or is unique.
    Output,
    /// It exists, and is not claimed to be unique.
    Other,
}

/// `left relation right`, between two arguments of a derivation, by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Comparison {
    pub left: usize,
    pub relation: Relation,
    pub right: usize,
}

/// Both heights are measured in the rank of the left term's family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// The left term is lower.
    Lower,
    /// The left term is no higher.
    NoHigher,
    /// The terms are the same, and so are their types.
    Equal,
}

/// Statements that are proved together, by one induction.
///
/// A member may call another on a smaller measure, or on the same measure if that is listed first.
#[derive(Debug)]
pub struct Group(pub Box<[Member]>);

/// A statement, with the measure of its induction.
#[derive(Clone, Debug)]
pub struct Member {
    /// What it proves.
    pub statement: Arc<Statement>,
    /// Some of the given terms, by their number among those. They are compared from the left.
    pub measure: Box<[usize]>,
}

impl Claim {
    /// How many derivations are given, which is none if the inputs are.
    pub(crate) fn derivations(&self) -> usize {
        match self {
            Self::Total(_) => 0,
            Self::Reduces(_) => 1,
            Self::Unique(_) => 2,
        }
    }

    /// Those of all the `arguments` of the family that are inputs.
    pub fn inputs<T>(&self, arguments: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        arguments.enumerate().filter(|it| self.is_input(it.0)).map(|it| it.1)
    }

    /// Whether the argument at `position` is an input.
    pub fn is_input(&self, position: usize) -> bool {
        matches!(self, Self::Total(roles) | Self::Unique(roles)
            if roles.get(position) == Some(&Role::Input))
    }
}
