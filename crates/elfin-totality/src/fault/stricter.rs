//! The rules that Twelf does not have. An error that one of them causes says so, since its reader
//! may have seen the same file pass.

use elfin_syntax::Diagnostic;

const OPENING: &str = "elfin is stricter than Twelf here";

/// A rule by which elfin refuses what Twelf may accept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stricter {
    Block,
    LateClause,
    ModesAgain,
    ReplacedMode,
    DefinedHead,
    Words,
    Divisor,
    RepeatedFamily,
    DependentAssumption,
    ExactPremises,
    Inhabitant,
    Restated,
    HypothesisReduction,
    FunctionOrder,
    UniqueContext,
    UniqueOwed,
    UniqueWorlds,
    ContextVariable,
    Domain,
    Occurs,
    ComparedOutput,
    AssumedOutput,
}

impl Stricter {
    /// Adds the note that names the difference.
    pub fn note(self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.with_note(format!("{OPENING}: {}", self.difference()))
    }

    /// Whether `diagnostic` has such a note already.
    pub fn is_noted(diagnostic: &Diagnostic) -> bool {
        diagnostic.notes.iter().any(|note| note.starts_with(OPENING))
    }

    fn difference(self) -> &'static str {
        match self {
            Self::Block => "it checks an assumption of a block as it checks a clause",
            Self::LateClause => "it holds a `%clause` to the directives before it",
            Self::ModesAgain => "it checks modes again once a `%mode` has been replaced",
            Self::ReplacedMode => "a replaced `%mode` still binds while another one rests on it",
            Self::DefinedHead => "a defined family has the modes of the one that it unfolds to",
            Self::Words => "arithmetic gives no result for a `word32` that is not a numeral",
            Self::Divisor => "a quotient does not determine its divisor",
            Self::RepeatedFamily => "one directive cannot list a family twice",
            Self::DependentAssumption => {
                "`%total` holds an assumption to its modes even if something depends on it"
            }
            Self::ExactPremises => {
                "an assumption must have the same premises as the one in its block"
            }
            Self::Inhabitant => "Twelf does not ask whether such a variable can have a value",
            Self::Restated => "a family keeps the order and the place of its first claim",
            Self::HypothesisReduction => {
                "an assumed clause may rely on a `%reduces` only if that holds wherever it is used"
            }
            Self::FunctionOrder => {
                "between functions too, only a parameter may replace a bound variable"
            }
            Self::UniqueContext => {
                "an output is unique only if the variables in its premise's assumptions are"
            }
            Self::UniqueOwed => {
                "Twelf applies `%unique` to an output too, which assumes that the output exists"
            }
            Self::UniqueWorlds => "Twelf applies `%unique` in any worlds, unchecked",
            Self::ContextVariable => {
                "it concludes nothing from a variable that only the type of an assumption mentions"
            }
            Self::Domain => "Twelf takes a type of a constraint domain to be empty",
            Self::Occurs => {
                "an unknown that meets itself under a bound variable may have a solution"
            }
            Self::ComparedOutput => {
                "a variable that has a value is compared, even if it is strict in the output's type"
            }
            Self::AssumedOutput => {
                "an output cannot give a value to a variable in the assumptions that the call needs"
            }
        }
    }
}
