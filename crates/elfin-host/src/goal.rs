//! What is left to prove, as users of the library see it.

use elfin_driver::{Location, Source, locate};
use elfin_syntax as syntax;

/// A term that is still to be written: an output that a clause leaves open, or that a missing case
/// owes.
#[derive(Clone, Debug)]
pub struct Goal {
    location: Option<Location>,
    case: Option<String>,
    classifier: String,
    context: Vec<Hypothesis>,
}

impl Goal {
    pub(crate) fn locate(sources: &[Source], goal: syntax::Goal) -> Self {
        Self {
            location: goal.span.map(|span| locate(sources, span)),
            case: goal.case,
            classifier: goal.classifier,
            context: goal.context.into_iter().map(Hypothesis).collect(),
        }
    }

    pub(crate) fn relocate(&mut self, moved: &dyn Fn(&Location) -> Location) {
        self.location = self.location.as_ref().map(moved);
    }

    /// The `_` or the variable that stands for it, if it is in a clause.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The missing case that owes it, as the head of a clause.
    pub fn case(&self) -> Option<&str> {
        self.case.as_deref()
    }

    /// Its type, in which a variable that is yet to be chosen starts with `?`.
    pub fn classifier(&self) -> &str {
        &self.classifier
    }

    /// The variables that have a value there, each after those that its type mentions.
    pub fn context(&self) -> &[Hypothesis] {
        &self.context
    }
}

/// A variable that is at hand for a [`Goal`].
#[derive(Clone, Debug)]
pub struct Hypothesis(syntax::Hypothesis);

impl Hypothesis {
    /// The author's name for it, or else one that was made up.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its type.
    pub fn classifier(&self) -> &str {
        &self.0.classifier
    }
}
