//! Why a certificate is refused: one reason for each side condition of a rule.

/// The outcome of a rule.
pub type Verdict<T = ()> = Result<T, Refusal>;

/// The side condition that does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The statement does not fit the kind of its family, or names something that is no block.
    Statement,
    /// A constraint domain takes part, so the constructors are not all the terms that there are.
    Domain,
    /// The step does not apply to this goal, or names something that is not there.
    Malformed,
    /// The kernel refuses a term, or a limit was reached.
    Typing(elfin_kernel::Refusal),
    /// A step leaves a goal that is not proved.
    OpenGoal,
    /// A branch or a derivation is for other inputs, or two derivations differ in theirs.
    OtherInputs,
    /// The type of an assumption lets one family occur within another, against subordination.
    Subordination,
    /// A call is made in a context that is not in the worlds of the lemma.
    Worlds,
    /// A recursive call is not on a smaller measure.
    Measure,
    /// The comparisons or equations that the statement claims do not follow.
    Conclusion,
    /// A lemma is not certified yet, or a member of the group has no proof.
    Unproved,
}

impl From<elfin_kernel::Refusal> for Refusal {
    fn from(refusal: elfin_kernel::Refusal) -> Self {
        Self::Typing(refusal)
    }
}

/// A side condition.
pub(crate) fn require(holds: bool, otherwise: Refusal) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// `verdict`, unless the fuel has run out: terms then no longer normalise to what they mean.
pub(crate) fn within<T>(fuel: &elfin_kernel::Fuel, verdict: Verdict<T>) -> Verdict<T> {
    fuel.check().map_err(elfin_kernel::Refusal::Limit)?;
    verdict
}
