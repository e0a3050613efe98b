//! From the failures of all phases to diagnostics, in source order.

use elfin_elab::{Failure, expose};
use elfin_syntax::{DeclarationKind, Diagnostic, Severity};

use super::Session;
use super::session::untrusting;
use crate::findings::Findings;

/// How many undeclared names get a suggestion.
pub(super) const SUGGESTIONS: usize = 100;

impl Session<'_> {
    /// What to tell the user of a failure at a position.
    pub(super) fn explain(&self, at: u32, failure: Failure, hints: &mut usize) -> Vec<Diagnostic> {
        let (module, declaration) = self.declaration(at);
        match failure {
            Failure::Reported(error) if error.severity == Severity::Error => {
                let text = self.sources[module.file.0 as usize].text();
                vec![expose(*error, module, declaration, text)]
            }
            _ => failure.diagnostics(self.scope(at), hints),
        }
    }

    /// Everything found, in source order.
    pub fn findings(&mut self) -> Findings {
        let mut failures = std::mem::take(&mut self.failures);
        failures.sort_by_key(|&(position, _)| position);
        let failures = self.blame_forgotten_dots(failures);
        let (mut diagnostics, mut suggestions) = (Vec::new(), SUGGESTIONS);
        let mut after_modules = false;
        for (position, failure) in failures {
            if matches!(failure, Failure::Poisoned) {
                self.found.first_failure.get_or_insert(position);
            }
            // An unsupported directive of the module system may have declared any name.
            let excused = after_modules && matches!(failure, Failure::Undeclared(_));
            for mut diagnostic in self.explain(position, failure, &mut suggestions) {
                if excused {
                    diagnostic.severity = Severity::Unverified;
                }
                if diagnostic.severity <= Severity::Unverified {
                    self.found.first_failure.get_or_insert(position);
                }
                diagnostics.push(diagnostic);
            }
            let kind = untrusting(self.declaration(position).1);
            after_modules |= matches!(kind, DeclarationKind::Unsupported(_));
        }
        self.found.answers.sort_by_key(|&(span, _)| (span.file, span.start));
        let constants = self.signature.iter().count();
        let was_cancelled = *self.was_cancelled.get_mut();
        Findings { diagnostics, constants, was_cancelled, ..std::mem::take(&mut self.found) }
    }
}
