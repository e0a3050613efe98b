//! What coverage leaves open.

use elfin_kernel::{Closure, ConstId, Hole};

use super::{Fault, Stricter};
use crate::goal::OpenGoal;

/// A case that no clause covers. All its terms are in the context of its goal.
pub struct MissingCase<'a> {
    /// The case.
    pub goal: OpenGoal<'a>,
    /// Whether it came from splitting a variable that the explicit arguments do not show.
    pub has_hidden_split: bool,
    /// The families of the parameters of its blocks that have no constructor.
    pub without_constructors: Vec<ConstId>,
    /// A variable that could not be split, since one of its cases is outside the pattern fragment.
    pub stuck: Option<Hole>,
    /// A clause that looks as if it covered the case. It is sought for the first cases only.
    pub near: Option<NearMiss<'a>>,
    /// Why Twelf may close the case. That too is sought for the first few only.
    pub difference: Option<Difference<'a>>,
    /// An output that looks impossible, by its position: its family has only this constructor, which
    /// does not fit, and no derivation is given that could make it fit.
    pub unfit: Option<(usize, ConstId)>,
}

impl MissingCase<'_> {
    /// Coverage stops once it has found this many.
    pub const MAX: usize = 200;
}

/// A clause that looks as if it covered a case.
pub struct NearMiss<'a> {
    /// The constant, unless the clause is a premise.
    pub clause: Option<ConstId>,
    /// Whether the arguments that the author sees do match.
    pub is_implicit: bool,
    /// What it asks for in vain.
    pub demand: Demand<Closure<'a>>,
    /// The visible variables of the case whose types mention the hidden variables of `demand`.
    pub related: Vec<Hole>,
}

/// What a clause asks of a case that does not give it.
#[derive(Clone, Copy)]
pub enum Demand<T> {
    /// That the two terms should be the same.
    Equal(T, T),
    /// That the first term should have the form of the second, in which `Free` heads are the
    /// variables of the clause.
    Form(T, T),
    /// That the term should not mention the bound variable.
    Independent(T, T),
    /// That the term should be found from a variable with no strict occurrence.
    Pattern(T),
}

impl<T> Demand<T> {
    /// The same demand, with its terms changed from left to right.
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Demand<U> {
        match self {
            Self::Equal(first, second) => Demand::Equal(change(first), change(second)),
            Self::Form(term, form) => Demand::Form(change(term), change(form)),
            Self::Independent(term, bound) => Demand::Independent(change(term), change(bound)),
            Self::Pattern(term) => Demand::Pattern(change(term)),
        }
    }
}

/// A rule that Twelf lacks, and that keeps a case open.
pub enum Difference<'a> {
    /// The `%unique` of this family fails in the worlds of the goal, with this fault.
    UniqueWorlds(ConstId, Box<Fault<'a>>),
    /// The `%unique` of this family would have to apply to an output that is yet to be produced.
    UniqueOwed(ConstId),
    /// Any other rule.
    Other(Stricter),
}

/// An output of a premise with a variable in it that is not free.
pub struct BoundOutput<'a> {
    /// The variable.
    pub variable: Hole,
    /// The position of the output among the arguments.
    pub position: usize,
    /// The output.
    pub output: Closure<'a>,
}
