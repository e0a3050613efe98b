//! One solution of a query, as text.

use std::fmt;

use elfin_elab::{Elaborator, Scope};
use elfin_kernel::Term;
use elfin_syntax::Name;
use elfin_unify::Solver;

/// One solution of a query. It displays as one line for each binding and each constraint, or as
/// `yes` if there is neither.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) bindings: Vec<(String, String)>,
    pub(crate) constraints: Vec<String>,
    pub(crate) is_last: bool,
    /// How it displays, if an `AnswerFormat` has said so.
    pub(crate) text: Option<String>,
}

impl Answer {
    /// Each variable of the goal that got a value, with that value, in the order in which they
    /// first occur. The proof comes last, if the query names it.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// What the search could neither solve nor refute. The answer holds only where these do.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }

    /// Whether it is already certain that no answer follows. If not, there may still be none.
    pub fn is_last(&self) -> bool {
        self.is_last
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = &self.text {
            return out.write_str(text);
        }
        let bindings = self.bindings().map(|(name, value)| format!("{name} = {value}"));
        let constraints = self.constraints.iter().map(|it| format!("provided that {it}"));
        let lines: Vec<_> = bindings.chain(constraints).collect();
        out.write_str(&if lines.is_empty() { "yes".into() } else { lines.join("\n") })
    }
}

/// One solution of a query, before it is put in words.
#[derive(Clone, Copy)]
pub struct Solution<'p, 'goal, 'search> {
    /// The names in force at the query.
    pub scope: Scope<'search>,
    /// What reconstructed the goal, and so knows its free variables.
    pub elaborator: &'p Elaborator<'goal>,
    /// The goal.
    pub classifier: Term<'search>,
    /// What holds the values of the variables, and the constraints that are left.
    pub solver: &'p Solver<'search>,
    /// The proof, if the query gives it a name.
    pub proof: Option<(Name, Term<'search>)>,
    /// The most bytes in one printed term.
    pub width: usize,
}

/// A way to put solutions in words, other than elfin's own.
pub trait AnswerFormat: Send + Sync {
    /// The words for one solution.
    fn format<'goal: 'search, 'search>(
        &self,
        solution: Solution<'_, 'goal, 'search>,
    ) -> FormattedAnswer;
}

/// What an [`AnswerFormat`] makes of a solution.
pub struct FormattedAnswer {
    /// The whole answer.
    pub text: String,
    /// Each constraint that is left.
    pub constraints: Vec<String>,
}
