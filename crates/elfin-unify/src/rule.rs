//! The rules of the simplifier, under their names in the report.

use elfin_kernel::Term;

/// A rule of the simplifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Two abstractions are equal if their bodies are.
    DecLam,
    /// Two applications of one rigid head are equal if their arguments are.
    DecApp,
    /// Applications of different rigid heads are never equal.
    DecFail,
    /// An abstraction meets another term, which is η-expanded.
    ExpLam,
    /// A hole would contain itself.
    OccurCheck,
    /// A hole would mention a variable outside its scope.
    Pruning1,
    /// A hole loses the arguments that are out of scope. The sides are before and after.
    Pruning2,
    /// A pattern is solved by the inverse of its substitution. Replace follows, lazily.
    Invert,
    /// A pattern is solved by the rigid part of the other side, with new holes for the rest.
    InvertAround,
    /// A hole meets itself, and keeps the arguments that agree.
    SameVariable,
    /// A solved hole at the head of a side gives way to its value. The sides are the result.
    Normalize,
    /// The equation is not a pattern, and waits.
    Postpone,
}

/// One use of a rule, with the equation as it stood.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Step<'a> {
    pub rule: Rule,
    pub left: Term<'a>,
    pub right: Term<'a>,
}
