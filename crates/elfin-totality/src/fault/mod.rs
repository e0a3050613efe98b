//! What a check returns when it fails: a value, with the terms and goals that it is about.
//!
//! Those live in the scratch arena of the check, so a fault is handed to a [`Reporter`] as soon as
//! its check ends. Nothing here is text: `elfin-explain` words the faults.

mod cases;
mod directive;
mod problem;
mod stricter;

use elfin_kernel::{Closure, ConstId, Exhausted};
use elfin_syntax::{DeclarationId, Severity, Span};

use crate::goal::MetaContext;
pub use cases::{BoundOutput, Demand, Difference, MissingCase, NearMiss};
pub use directive::{Change, DirectiveFault, Needed};
pub use problem::{
    Blame, ClauseGoal, ClauseGoals, Flow, Hypotheses, Inequality, Problem, UnmatchedContext,
    Warning, WarningKind, within,
};
pub use stricter::Stricter;

/// How a check ends. Whoever started it must ask the fuel before believing either answer.
pub type Checked<'a, T = ()> = Result<T, Box<Fault<'a>>>;

/// Takes what it wants from each fault, before the terms in that are freed.
pub trait Reporter {
    /// What it keeps.
    type Report;

    /// `position` is that of the declaration whose check found the fault.
    fn report<'a>(&'a self, position: DeclarationId, fault: Fault<'a>) -> Self::Report;
}

/// Why a check failed.
pub struct Fault<'a> {
    /// What is wrong.
    pub kind: FaultKind<'a>,
    /// The directive that asked for the check, or else the declaration that was being added.
    pub directive: Span,
    /// What else bears on it, in the order in which the checks around it added that.
    pub remarks: Vec<Remark>,
}

/// A quantifier in the type of a clause, or a variable of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The constant or the block.
    pub declaration: ConstId,
    /// From the outside and from 0, with the implicit quantifiers and the variables after `some`
    /// counted. One past the last quantifier of a clause is its head.
    pub quantifier: usize,
}

/// A clause that search can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseId {
    /// The constant, or the block that assumes the clause.
    pub declaration: ConstId,
    /// In a block, the number of the variable that has the clause as its type.
    pub parameter: Option<usize>,
}

/// What is wrong.
pub enum FaultKind<'a> {
    /// The directive cannot take effect.
    Directive(DirectiveFault),
    /// One part of a clause or a block breaks a claim.
    InClause(Part, Box<Problem<'a>>),
    /// Two clauses of a `%unique` family may apply to the same inputs.
    Overlap {
        /// The family.
        family: ConstId,
        /// The clauses.
        clauses: [ClauseId; 2],
        /// The explicit inputs that both match.
        inputs: Vec<Closure<'a>>,
        /// The variables of those.
        context: MetaContext<'a>,
    },
    /// Some inputs match no clause.
    MissingInputs {
        /// The family.
        family: ConstId,
        /// At least one case, and at most [`MissingCase::MAX`].
        cases: Vec<MissingCase<'a>>,
        /// The `%worlds` that froze the family, before which a new clause must go.
        worlds: Option<Span>,
    },
    /// Some outputs of a call do not match its premise.
    MissingOutputs {
        /// The premise.
        premise: Part,
        /// The family that it calls.
        family: ConstId,
        /// At least one case, and at most [`MissingCase::MAX`].
        cases: Vec<MissingCase<'a>>,
    },
    /// A premise returns into a variable that may have a value already.
    OutputNotFree {
        /// The premise.
        premise: Part,
        /// The family that it calls.
        family: ConstId,
        /// The output and the variable.
        output: BoundOutput<'a>,
        /// The variables of the clause.
        context: MetaContext<'a>,
    },
    /// Coverage of this family took more than this many splits.
    TooManySplits(ConstId, u64),
    /// The check ran out of fuel.
    Limit(Exhausted),
}

/// Something that a fault's reader should know besides.
pub enum Remark {
    /// A rule that Twelf lacks had a part in it.
    Stricter(Stricter),
    /// This constant of type `word32` is ground, but is no numeral.
    NonNumeral(ConstId),
    /// The modes that were checked have been replaced.
    ReplacedModes {
        /// Their family.
        family: ConstId,
        /// Their `%mode`.
        declared: Span,
        /// A clause that still rests on them.
        caller: ConstId,
    },
    /// The fault is in a `%clause` that a search for this family can use, and this directive claims
    /// that the search ends.
    ReliedOn(ConstId, Span),
    /// The fault is in a `%clause`, and every claim stays true of derivations.
    OfSearchOnly,
    /// The directive passes with another order.
    PassingOrder(PassingOrder),
}

/// A lexicographic order by which the families of a directive terminate.
pub struct PassingOrder {
    /// Whether the directive is a `%total`, rather than a `%terminates`.
    pub is_total: bool,
    /// The subjects of the directive.
    pub families: Vec<ConstId>,
    /// The one or two parts of the order. Each has the index of an argument for each family.
    pub parts: Vec<Vec<usize>>,
}

impl<'a> Fault<'a> {
    #[cold]
    pub(crate) fn new(kind: FaultKind<'a>, directive: Span) -> Box<Self> {
        Box::new(Self { kind, directive, remarks: Vec::new() })
    }

    pub(crate) fn with(mut self: Box<Self>, remark: Remark) -> Box<Self> {
        self.remarks.push(remark);
        self
    }

    /// The same fault, with a remark that `rule` had a part in it.
    pub(crate) fn under(self: Box<Self>, rule: Stricter) -> Box<Self> {
        self.with(Remark::Stricter(rule))
    }

    /// How it bears on the verdict.
    pub fn severity(&self) -> Severity {
        if self.remarks.iter().any(|it| matches!(it, Remark::OfSearchOnly)) {
            return Severity::Warning;
        }
        match &self.kind {
            FaultKind::Directive(fault) => fault.severity(),
            FaultKind::InClause(_, problem) => problem.severity(),
            FaultKind::TooManySplits(..) | FaultKind::Limit(_) => Severity::Unverified,
            FaultKind::Overlap { .. }
            | FaultKind::MissingInputs { .. }
            | FaultKind::MissingOutputs { .. }
            | FaultKind::OutputNotFree { .. } => Severity::Error,
        }
    }
}
