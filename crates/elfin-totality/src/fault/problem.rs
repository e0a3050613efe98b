//! What can be wrong with a premise or the head of one clause.

use elfin_kernel::{Arena, Binder, ConstId, Fuel, Hole};
use elfin_syntax::{Severity, Span};

use super::{Fault, FaultKind, Needed, Part, Stricter};
use crate::clause::Quantifier;
use crate::goal::MetaContext;
use crate::measure::Comparison;

/// A problem, and the number of the quantifier that it is in. One past the last is the head.
pub type Blame<'a> = (usize, Box<Problem<'a>>);

/// Blames the quantifier `number` for a problem further in.
pub fn within<'a>(number: usize) -> impl Fn(Blame<'a>) -> Blame<'a> {
    move |(_, problem)| (number, problem)
}

/// What is wrong with one part of a clause.
pub enum Problem<'a> {
    /// It uses a family that lacks a directive.
    Undeclared(Needed, ConstId),
    /// It uses a type-level definition.
    DefinedFamily(ConstId),
    /// A variable may not be ground, or not unique, where the modes need that.
    IllModed {
        /// The variable.
        variable: Binder,
        /// Whether it is ground, and fails only to be unique.
        is_ground: bool,
        /// Where it occurs.
        flow: Flow,
        /// The family in whose argument it occurs.
        family: ConstId,
        /// The number of the argument, from 0, unless it is implicit.
        explicit: Option<usize>,
    },
    /// The clause has goals. With them is the first place where it is ill moded.
    Unfinished(ClauseGoals<'a>, Box<Problem<'a>>),
    /// The hypotheses of a premise are no sequence of the callee's blocks.
    OutsideWorlds(UnmatchedContext<'a>),
    /// This block of the caller's worlds is no sequence of the callee's blocks.
    NotSubsumed(ConstId, UnmatchedContext<'a>),
    /// A recursive call of this family is not shown to be on smaller arguments.
    NoDecrease(ConstId, Inequality<'a>),
    /// The head is not shown to keep the `%reduces` of this family.
    NoReduction(ConstId, Inequality<'a>),
    /// A hypothesis calls a family whose termination rests on that of the hypothesis's own.
    CallsBack {
        /// The family of the hypothesis.
        assumed: ConstId,
        /// The family that it calls.
        callee: ConstId,
    },
    /// A `%clause` calls a family whose termination was claimed after that of its own.
    CallsLater(ConstId),
    /// This variable gets no value, and no term of its type was found.
    NoInhabitant(Hole, MetaContext<'a>),
    /// The claim holds of derivations, but a query may not keep to it.
    SearchDiffers(WarningKind),
    /// A problem that Twelf may not have, by this rule.
    Stricter(Stricter, Box<Problem<'a>>),
}

/// The variables that a clause needs, and that nothing gives a value.
pub struct ClauseGoals<'a> {
    /// At least one, in the order in which they are needed.
    pub goals: Vec<ClauseGoal>,
    /// Whether they are all that is wrong with the modes of the clause.
    pub explain_all: bool,
    /// Scratch space in which to find them in the text.
    pub arena: Arena<'a>,
    /// Fuel for that, which has no bearing on the verdict.
    pub fuel: &'a Fuel,
}

/// `Δ ⊢ X : A`, where `X` is to be found from `Δ`. Each variable goes by its quantifier's number.
pub struct ClauseGoal {
    /// `X`
    pub variable: usize,
    /// The premise that needs it, or one past the last quantifier for the head.
    pub part: usize,
    /// `Δ`: the variables that have a value by then.
    pub given: Vec<usize>,
}

/// Where a variable had to be ground.
#[derive(Clone, Copy)]
pub enum Flow {
    /// In an input of a premise.
    Input,
    /// In an output of a head.
    Output,
}

/// `x₁:A₁, …, xₙ:Aₙ`
pub struct Hypotheses<'a> {
    /// The declarations, from the left.
    pub declarations: Vec<Quantifier<'a>>,
    /// Their variables, and those that their types mention.
    pub context: MetaContext<'a>,
}

/// The part of a context that no block accounts for.
pub struct UnmatchedContext<'a> {
    /// The family whose worlds were tried.
    pub callee: ConstId,
    /// The first declaration that no block matches, and all after it.
    pub unmatched: Hypotheses<'a>,
    /// The blocks of the callee, each with the parameters of its most general instance.
    pub tried: Vec<(ConstId, Hypotheses<'a>)>,
}

/// `Δ; known ⊢ wanted`: a comparison that a clause needs, shown or not.
pub struct Inequality<'a> {
    /// `Δ`, which has the variables of the clause.
    pub context: MetaContext<'a>,
    /// What the `%reduces` of the earlier premises say.
    pub known: Vec<Comparison<'a>>,
    /// The comparison.
    pub wanted: Comparison<'a>,
}

/// How search may differ from derivations.
#[derive(Clone, Copy)]
pub enum WarningKind {
    /// A proof may rest on an assumption of this family that search does not use.
    UnusedAssumption(ConstId),
    /// A `%clause` may leave a derivation of this unique family unknown.
    UnknownDerivation(ConstId),
}

/// A problem that does not fail its check. It has no terms, so it can wait for the check to end.
#[derive(Clone, Copy)]
pub struct Warning {
    pub kind: WarningKind,
    pub part: Part,
    pub directive: Span,
}

impl Warning {
    pub fn into_fault<'a>(self) -> Box<Fault<'a>> {
        Fault::new(
            FaultKind::InClause(self.part, Box::new(Problem::SearchDiffers(self.kind))),
            self.directive,
        )
    }
}

impl Problem<'_> {
    /// The same problem, with a remark on `rule` if that had a part in it.
    pub(crate) fn under(self, rule: Option<Stricter>) -> Box<Self> {
        Box::new(match rule {
            Some(rule) => Self::Stricter(rule, Box::new(self)),
            None => self,
        })
    }

    /// Whether it is a call that may not terminate.
    pub(crate) fn is_of_order(&self) -> bool {
        match self {
            Self::Stricter(_, problem) => problem.is_of_order(),
            _ => {
                matches!(self, Self::NoDecrease(..) | Self::CallsBack { .. } | Self::CallsLater(_))
            }
        }
    }

    pub(super) fn severity(&self) -> Severity {
        match self {
            Self::Stricter(_, problem) => problem.severity(),
            Self::NoInhabitant(..) => Severity::Unverified,
            Self::SearchDiffers(_) => Severity::Warning,
            _ => Severity::Error,
        }
    }
}
