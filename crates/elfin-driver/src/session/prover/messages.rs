//! What users are told of a `%prove` or an `%establish` that does not hold.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Diagnostic, Span};

use crate::database::Database;
use crate::prover_claims::{ProverClaim, unmarked};

/// How many open cases a message shows.
const SHOWN: usize = 8;

/// The words for one directive.
pub(super) struct Messages {
    span: Span,
    /// Those of its families, in quotes.
    names: String,
}

impl Messages {
    pub fn new(database: &Database<'_>, claim: &ProverClaim) -> Self {
        let name = |&it: &ConstId| format!("`{}`", database.scope(claim.position).name(it));
        let names: Vec<_> = claim.families.iter().map(name).collect();
        let span = database.declaration(claim.position).1.span;
        Self { span, names: crate::theorems::list(&names) }
    }

    /// `call` has closed inputs, and `_` for the outputs.
    pub fn counterexample(&self, call: &str) -> Diagnostic {
        let call = unmarked(call);
        let name = call.split_whitespace().next().unwrap_or_default();
        Diagnostic::error("counterexample", format!("`{name}` is false"))
            .with_label(self.span, "")
            .with_note(format!("these inputs have no outputs:\n  {call}"))
    }

    /// `cases` are clauses with `_` for their outputs.
    pub fn open(&self, cases: &[(ConstId, String)]) -> Diagnostic {
        let mut note = "these cases stay open:".to_owned();
        note.extend(cases.iter().take(SHOWN).map(|it| format!("\n  {}", unmarked(&it.1))));
        note.extend((cases.len() > SHOWN).then(|| format!("\n  and {} more", cases.len() - SHOWN)));
        let notes = (!cases.is_empty()).then_some(note).into_iter();
        notes.fold(self.no_proof(), Diagnostic::with_note).with_note(
            "it may need a lemma, another order, or more steps than `--max-proof-steps` allows",
        )
    }

    /// The ordinary check has refused what was found.
    pub fn refused(&self, failure: &Diagnostic) -> Diagnostic {
        self.no_proof().with_note(format!("the check of it stops: {}", unmarked(&failure.message)))
    }

    fn no_proof(&self) -> Diagnostic {
        Diagnostic::unverified("no-proof-found", format!("no proof of {} was found", self.names))
            .with_label(self.span, "")
    }

    pub fn unsupported(&self, reason: &str) -> Diagnostic {
        let message = format!("not verified: the prover cannot state {}", self.names);
        Diagnostic::unverified("unsupported-prover", message).with_label(self.span, reason)
    }

    /// With the declaration at `culprit`, the proof has this `failure`.
    pub fn stale(
        &self,
        database: &Database<'_>,
        culprit: DeclarationId,
        failure: &Diagnostic,
    ) -> Diagnostic {
        let message = format!("the proof of {} does not hold after this declaration", self.names);
        Diagnostic::unverified("stale-proof", message)
            .with_label(database.declaration(culprit).1.span, "")
            .with_label(self.span, "it was found here")
            .with_note(format!("now {}", unmarked(&failure.message)))
            .with_note("move the directive below this declaration")
    }
}
