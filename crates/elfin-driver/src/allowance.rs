//! How many steps a declaration gets, so that all threads and all declarations fit in memory.
//!
//! Steps bound the memory of a job. A declaration first gets a thread's share of them, and if that
//! is too little, it starts again when it has the [turn](crate::turns). Once the signature has
//! filled its part of a cap on memory, only small declarations are checked.

use elfin_elab::{Failure, Reconstruction};
use elfin_kernel::{Budget, Exhausted};
use elfin_syntax::{DeclarationId, Diagnostic, Span};

use crate::database::Database;

/// The steps for a declaration when the store is full. Nearly all that people write need fewer.
const STEPS_WHEN_FULL: u64 = 2000;

/// A declaration of this many bytes may well need the turn, so it takes that if it is free.
const LONG_TEXT: usize = 16 << 10;

/// Does `work` for the declaration at a position, perhaps twice, within the budget that it is given.
#[inline]
pub(crate) fn within_memory<T>(
    database: &Database<'_>,
    position: DeclarationId,
    work: impl Fn(Reconstruction<'_>, Budget) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let (whole, turn) = (database.budget(), database.turn());
    let span = database.declaration(position).1.span;
    let is_full = database.is_full();
    let mut steps = match is_full {
        true => STEPS_WHEN_FULL.min(whole.steps),
        false if span.range().len() > LONG_TEXT && turn.try_take() => whole.steps,
        false => turn.share(whole.steps),
    };
    loop {
        let budget = Budget { steps, ..whole };
        let attempt = |job: Reconstruction<'_>| {
            (work(job, budget), job.fuel.check() == Err(Exhausted::Steps))
        };
        let (outcome, is_spent) =
            database.store.counting(|| database.job_within(position, budget, attempt));
        match outcome {
            Err(failure) if steps < whole.steps && (is_spent || is_step_limit(&failure)) => {}
            outcome => return outcome,
        }
        if is_full {
            return Err(out_of_memory(span).into());
        }
        turn.wait();
        steps = whole.steps;
    }
}

/// The kernel has fuel of its own, so only its failure shows that this was spent.
fn is_step_limit(failure: &Failure) -> bool {
    matches!(failure, Failure::Reported(diagnostic) if diagnostic.code == "step-limit")
}

fn out_of_memory(span: Span) -> Diagnostic {
    Diagnostic::unverified("memory-limit", "not verified: there is no memory left for this")
        .with_label(span, "the limit was reached here")
        .with_note("the declarations so far fill their part of the system's cap on memory")
}
