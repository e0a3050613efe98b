//! Which proofs lack something that the prover may find. It is read off the failures of a check, so
//! it costs nothing for the theorems that are fine.

use std::cell::LazyCell;

use elfin_elab::Failure;
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic, Span};

use crate::claims::{claims, subjects};
use crate::session::Session;

/// Missing cases, or the goals of one clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lack {
    /// The position of the `%total`.
    pub claim: DeclarationId,
    /// The position of the clause that has goals. There is none for missing cases.
    pub clause: Option<DeclarationId>,
}

/// What the checks so far have found lacking, in the order of the `%total`s.
pub fn lacks(session: &Session<'_>) -> Vec<Lack> {
    let database = session.database();
    let claims = LazyCell::new(|| claims(database, database.end()));
    let position = |span: Span| database.last_started(span.file, span.start as usize);
    let lack = |error: &Diagnostic| match error.code {
        "missing-case" => {
            let failed = position(error.labels.first()?.span)?;
            // A `%covers` reports the cases, and the `%total` after it does not do so again.
            let claim = match database.declaration(failed).1.kind {
                DeclarationKind::Covers(_) => (subjects(database, failed).iter())
                    .find_map(|it| claims.get(it)?.total.filter(|&it| it > failed))?,
                _ => failed,
            };
            Some(Lack { claim, clause: None })
        }
        "not-ground" if !error.goals.is_empty() => {
            let goal = error.goals.iter().find_map(|it| it.span);
            let clause = position(goal.or(error.labels.first().map(|it| it.span))?)?;
            let family = database.signature().get(database.first_constant(clause))?.family;
            let claim = claims.get(&family)?.total.filter(|&it| it > clause)?;
            Some(Lack { claim, clause: Some(clause) })
        }
        _ => None,
    };
    let errors = session.failures().filter_map(|failure| match failure {
        Failure::Reported(error) => Some(&**error),
        _ => None,
    });
    let is_total =
        |it: &Lack| matches!(database.declaration(it.claim).1.kind, DeclarationKind::Total(_));
    let mut all: Vec<_> = errors.filter_map(lack).filter(is_total).collect();
    all.sort_unstable();
    all.dedup();
    all
}
