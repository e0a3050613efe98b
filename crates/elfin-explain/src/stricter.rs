//! The notes that name a rule which Twelf lacks.

use elfin_elab::STRICTER;
use elfin_syntax::Diagnostic;
use elfin_totality::Stricter;

/// Adds the note that names the difference.
pub fn note(rule: Stricter, diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.with_note(format!("{STRICTER}: {}", difference(rule)))
}

/// Says of a fault in a block that Twelf does not look there, unless another rule is named.
pub fn note_block(diagnostic: Diagnostic, is_block: bool) -> Diagnostic {
    let is_noted = diagnostic.notes.iter().any(|note| note.starts_with(STRICTER));
    if is_block && !is_noted { note(Stricter::Block, diagnostic) } else { diagnostic }
}

fn difference(rule: Stricter) -> &'static str {
    match rule {
        Stricter::Block => "it checks an assumption of a block as it checks a clause",
        Stricter::LateClause => "it holds a `%clause` to the directives before it",
        Stricter::ModesAgain => "it checks modes again once a `%mode` has been replaced",
        Stricter::ReplacedMode => "a replaced `%mode` still binds while another one rests on it",
        Stricter::DefinedHead => "a defined family has the modes of the one that it unfolds to",
        Stricter::Words => "arithmetic gives no result for a `word32` that is not a numeral",
        Stricter::Divisor => "a quotient does not determine its divisor",
        Stricter::DependentAssumption => {
            "`%total` holds an assumption to its modes even if something depends on it"
        }
        Stricter::ExactPremises => {
            "an assumption must have the same premises as the one in its block"
        }
        Stricter::Inhabitant => "Twelf does not ask whether such a variable can have a value",
        Stricter::Restated => "a family keeps the order and the place of its first claim",
        Stricter::HypothesisReduction => {
            "an assumed clause may rely on a `%reduces` only if that holds wherever it is used"
        }
        Stricter::FunctionOrder => {
            "between functions too, only a parameter may replace a bound variable"
        }
        Stricter::UniqueContext => {
            "an output is unique only if the variables in its premise's assumptions are"
        }
        Stricter::UniqueOwed => {
            "Twelf applies `%unique` to an output too, which assumes that the output exists"
        }
        Stricter::UniqueWorlds => "Twelf applies `%unique` in any worlds, unchecked",
        Stricter::ContextVariable => {
            "it concludes nothing from a variable that only the type of an assumption mentions"
        }
        Stricter::EmptyWords => {
            "Twelf takes `word32`, and its relations `+`, `*` and `/`, to be empty"
        }
        Stricter::Occurs => {
            "an unknown that meets itself under a bound variable may have a solution"
        }
        Stricter::ComparedOutput => {
            "a variable that has a value is compared, even if it is strict in the output's type"
        }
        Stricter::AssumedOutput => {
            "an output cannot give a value to a variable in the assumptions that the call needs"
        }
    }
}
