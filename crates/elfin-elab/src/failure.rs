//! Why a declaration has no result.

use elfin_kernel::{Exhausted, Refusal};
use elfin_syntax::{Diagnostic, Name, Severity, Span, Symbol};

use crate::Scope;
use crate::suggest::undeclared;

/// How a note begins that names a rule which Twelf lacks.
pub const STRICTER: &str = "elfin is stricter than Twelf here";

/// Why a declaration has no result.
#[derive(Clone, Debug)]
pub enum Failure {
    /// It is wrong, or it reached a limit.
    Reported(Box<Diagnostic>),
    /// It uses names that are not declared. Each comes with the variables bound around it.
    Undeclared(Vec<(Name, Vec<Symbol>)>),
    /// It mentions a constant whose own declaration failed. That one has been reported.
    Poisoned,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Reported(Box::new(diagnostic))
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Self::Reported(diagnostic)
    }
}

impl Failure {
    /// A name that is not declared.
    pub fn undeclared(name: Name) -> Self {
        Self::Undeclared(vec![(name, Vec::new())])
    }

    /// How it bears on the verdict, unless another declaration's failure accounts for it.
    pub fn severity(&self) -> Option<Severity> {
        match self {
            Self::Reported(diagnostic) => Some(diagnostic.severity),
            Self::Undeclared(_) => Some(Severity::Error),
            Self::Poisoned => None,
        }
    }

    /// What to tell the user. A suggestion costs a pass over all constants, so only the first
    /// `suggestions` undeclared names get one, and the count goes down.
    pub fn diagnostics(self, scope: Scope<'_>, suggestions: &mut usize) -> Vec<Diagnostic> {
        match self {
            Self::Reported(diagnostic) => vec![*diagnostic],
            Self::Poisoned => Vec::new(),
            Self::Undeclared(names) => (names.into_iter())
                .map(|(name, bound)| {
                    let suggest = *suggestions > 0;
                    *suggestions = suggestions.saturating_sub(1);
                    undeclared(scope, name, suggest.then_some(&bound))
                })
                .collect(),
        }
    }
}

/// Says that the work on what stands at `span` ran out of fuel.
pub fn limit_reached(limit: Exhausted, span: Span) -> Diagnostic {
    let (code, what, flag) = match limit {
        Exhausted::Steps => ("step-limit", "takes too many steps", "--max-steps"),
        Exhausted::Depth => ("depth-limit", "has a term that nests too deeply", "--max-depth"),
    };
    Diagnostic::unverified(code, format!("not verified: this {what}"))
        .with_label(span, "the limit was reached here")
        .with_note(format!("`{flag}` raises the limit"))
}

/// Says that the kernel did not pass what stands at `span`.
pub fn refused(refusal: Refusal, span: Span) -> Failure {
    Failure::from(match refusal {
        Refusal::Limit(limit) => limit_reached(limit, span),
        _ => Diagnostic::error("internal-error", "the kernel refused what reconstruction made")
            .with_label(span, format!("refused: {refusal:?}"))
            .with_note("this is a bug in elfin, and the declaration is not verified"),
    })
}
