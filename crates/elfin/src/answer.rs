//! One solution of a query, as text.

use std::fmt;

/// One solution of a query. It displays as one line for each binding and each constraint, or as
/// `yes` if there is neither.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) bindings: Vec<(String, String)>,
    pub(crate) constraints: Vec<String>,
    pub(crate) is_last: bool,
    pub(crate) layout: Layout,
}

/// How an answer displays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Lines,
    /// For the clients of `twelf-server`. The proof stands apart from the bindings, as `D = M`.
    Twelf {
        proof: Option<String>,
    },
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
        let mut lines: Vec<_> = bindings.collect();
        let Layout::Twelf { proof } = &self.layout else {
            lines.extend(self.constraints.iter().map(|it| format!("provided that {it}")));
            return out.write_str(&if lines.is_empty() { "yes".into() } else { lines.join("\n") });
        };
        if lines.is_empty() {
            lines.push("Empty Substitution".into());
        }
        write!(out, "{}.", lines.join(";\n"))?;
        if let Some(proof) = proof {
            write!(out, "\n{proof}.")?;
        }
        if !self.constraints.is_empty() {
            write!(out, "\nRemaining constraints:\n{}.", self.constraints.join(";\n"))?;
        }
        Ok(())
    }
}
