//! The language of certificates. Nothing in one is believed.
//!
//! Its terms are the kernel's. `Free(i)` is variable number `i` of the goal, where the variables
//! are numbered in the order in which the rules make them.

use std::sync::Arc;

use elfin_kernel::{ConstId, Free, Term};

use crate::Statement;

/// A function defined by cases: the lemmas that it calls, its branches, and the proof that some
/// branch applies to every input.
#[derive(Clone, Debug)]
pub struct Certificate<'a> {
    /// What a [`Call`] may name, by its number here.
    pub lemmas: Vec<Lemma<'a>>,
    /// Each proves the statement for the inputs that match its pattern.
    pub branches: Vec<(Pattern, Proof<'a>)>,
    /// Proves the statement for all inputs.
    pub body: Proof<'a>,
}

/// A step, and a proof of each goal that it leaves.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Proof<'a> {
    pub step: Step<'a>,
    pub cases: &'a [(Case, Proof<'a>)],
}

/// One use of a rule.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Goes on once for each head that the variable may have.
    Split(Free),
    /// Uses a lemma or the induction hypothesis, and goes on with what that gives.
    Call(Call<'a>),
    /// The goal is an instance of an earlier branch.
    Branch {
        /// Its number.
        branch: usize,
        /// Where the pattern is an assumption of a block, the instance that it is taken from.
        instance: Option<usize>,
        /// A value for each variable of the pattern.
        values: &'a [Term<'a>],
    },
    /// This is a derivation for the inputs. Its type tells the outputs.
    Return(Term<'a>),
    /// The comparisons or equations that the statement claims hold as they stand.
    Conclude,
}

/// Tells apart the goals that one step leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// The head of the variable is this constructor.
    Constant(ConstId),
    /// The head is the variable's own bound variable at this position.
    Local(usize),
    /// The head is a parameter of some instance of this block, at this position of the block.
    Parameter(ConstId, usize),
    /// The call has returned, and this alternative of its conclusion holds.
    Returned(usize),
}

/// The inputs of a branch, written as those of a clause's head. The *variables* of the pattern are
/// the quantifiers of the clause that they mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// The clause is the type of this constant.
    Constant(ConstId),
    /// The clause is the type at this position of a block.
    Assumption(ConstId, usize),
}

/// A statement that may be called, and the reason why it applies in the caller's worlds.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Lemma<'a> {
    pub callee: Callee,
    pub subsumption: &'a [Subsumption<'a>],
}

/// What is called.
#[derive(Clone, Debug)]
pub enum Callee {
    /// The induction hypothesis for this member of the group.
    Member(usize),
    /// A statement that must be certified before the group is.
    Earlier(Arc<Statement>),
}

/// How a block of the caller's worlds is a sequence of instances of the callee's blocks. A block
/// needs none if the callee has it too, or if it declares nothing that is subordinate to the callee.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Subsumption<'a> {
    pub block: ConstId,
    pub instances: &'a [Instantiation<'a>],
}

/// An instance of a block, within a list of declarations.
#[derive(Clone, Copy, Debug)]
pub struct Instantiation<'a> {
    /// A block of the callee's worlds.
    pub block: ConstId,
    /// A value for each variable after `some` that the callee needs. Its loose indices are the
    /// declarations before the instance.
    pub values: &'a [Term<'a>],
}

/// A call under some binders.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    /// Its number among the lemmas of the certificate.
    pub lemma: usize,
    /// The types of the binders, each with the earlier ones as its loose indices.
    pub locals: &'a [Term<'a>],
    /// How `locals` are a sequence of instances of the callee's blocks.
    pub instances: &'a [Instantiation<'a>],
    /// The terms that the callee's statement is given, with `locals` as their loose indices.
    pub given: &'a [Term<'a>],
}
