//! Why a step that could be taken on paper is not offered.

use std::fmt;

use elfin_totality::CannotSplit;

/// What stands in the way of a split or a start. The first four are in the order in which the text of
/// a case meets them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// No text was found for a case that reconstruction reads as that case.
    Unwritable,
    /// A case needs this constant, whose name means something else in the clause, or nothing yet.
    OutOfScope(String),
    /// A case has a variable that would let one frozen family occur within another.
    Subordination,
    /// A case fails this check, which the clause passes.
    Fails(&'static str),
    /// Coverage would not find again that the cases leave nothing out.
    Uncovered,
    /// A later declaration mentions the clause.
    Mentioned,
    /// The variable's type belongs to a constraint domain.
    Domain,
    /// A case has an equation outside the pattern fragment.
    Stuck,
    /// The clause for the parameter of a block may overlap the others, which `%unique` forbids.
    Overlap,
    /// The variable can only be the parameter of a block, so the clause would stay as it is.
    OnlyParameter,
    /// The variable comes from a premise, and has other than one case.
    NotInput,
    /// The input has no case, so the theorem needs no clause.
    NoCase,
    /// The fuel ran out.
    Limit,
}

impl From<CannotSplit> for Obstacle {
    fn from(reason: CannotSplit) -> Self {
        match reason {
            CannotSplit::Domain => Self::Domain,
            CannotSplit::NotGiven | CannotSplit::Stuck => Self::Stuck,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::OutOfScope(name) => {
                return write!(
                    out,
                    "a case needs `{name}`, which is hidden here or declared later"
                );
            }
            Self::Fails(check) => return write!(out, "a case would fail the check of {check}"),
            Self::Unwritable => "a case cannot be written so that it reads back",
            Self::Subordination => "a case would extend the subordination of a frozen family",
            Self::Uncovered => "the coverage check would not accept the cases for the clause",
            Self::Mentioned => "a later declaration mentions this clause",
            Self::Domain => "the values of a constraint domain cannot be listed",
            Self::Stuck => "a case has an equation outside the pattern fragment",
            Self::Overlap => "the case of a parameter would overlap the others, against `%unique`",
            Self::OnlyParameter => "it can only be the parameter of a block",
            Self::NotInput => {
                "a premise can have just one case: pass this to a lemma, and split it there"
            }
            Self::NoCase => "there is no case, so the theorem needs no clause",
            Self::Limit => "finding the cases takes too many steps",
        })
    }
}
