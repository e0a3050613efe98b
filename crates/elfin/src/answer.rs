//! One solution of a query, as text.

use std::fmt;

/// One solution of a query. It displays as one line for each binding and each constraint, or as
/// `yes` if there is neither.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) bindings: Vec<(String, String)>,
    pub(crate) constraints: Vec<String>,
    pub(crate) is_last: bool,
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
        let bindings = self.bindings().map(|(name, value)| format!("{name} = {value}"));
        let constraints = self.constraints.iter().map(|it| format!("provided that {it}"));
        let lines: Vec<_> = bindings.chain(constraints).collect();
        if lines.is_empty() { out.write_str("yes") } else { out.write_str(&lines.join("\n")) }
    }
}
