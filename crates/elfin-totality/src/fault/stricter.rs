//! The rules that Twelf does not have. A fault that one of them causes says so, since its reader
//! may have seen the same file pass.

/// A rule by which elfin refuses what Twelf may accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stricter {
    /// An assumption of a block is checked as a clause is.
    Block,
    /// A `%clause` is held to the directives before it.
    LateClause,
    /// Modes are checked again once a `%mode` has been replaced.
    ModesAgain,
    /// A replaced `%mode` binds for as long as another one rests on it.
    ReplacedMode,
    /// A defined family has the modes of the family that it unfolds to.
    DefinedHead,
    /// Arithmetic on a `word32` that is no numeral has no result.
    Words,
    /// A quotient does not determine its divisor.
    Divisor,
    /// An assumption that something depends on keeps to its modes, for `%total`.
    DependentAssumption,
    /// An assumption has the same premises as the parameter of its block.
    ExactPremises,
    /// A variable that gets no value needs an inhabitant.
    Inhabitant,
    /// The first claim of termination fixes the order of a family.
    Restated,
    /// An assumed clause uses only the reductions that hold wherever it runs.
    HypothesisReduction,
    /// In the subterm order on functions, only a parameter replaces a bound variable.
    FunctionOrder,
    /// The unique outputs of a premise depend on its assumptions too.
    UniqueContext,
    /// `%unique` does not apply to a derivation that is yet to be produced.
    UniqueOwed,
    /// `%unique` applies only in worlds where it has been checked.
    UniqueWorlds,
    /// A variable that only the type of an assumption mentions may have no value.
    ContextVariable,
    /// `word32` and its relations are not empty for having no constructors. Twelf agrees on the
    /// other constraint domains.
    EmptyWords,
    /// An equation in which an unknown meets itself under a bound variable may have a solution.
    Occurs,
    /// A variable that has a value is compared, even where it is strict in the type of an output.
    ComparedOutput,
    /// An output gives no value to a variable of the assumptions that its call needs.
    AssumedOutput,
}
