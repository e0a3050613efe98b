//! Runs the waves: reconstructs each declaration, and has the kernel check it on the same worker.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use elfin_elab::{Destination, Failure, Intent, Reading, RecentTerms, Reconstruction, Resolve};
use elfin_kernel::Budget;
use elfin_syntax::{DeclarationId, DeclarationKind, DefinitionKind, Span};
use elfin_unify::Admitted;
use thread_local::ThreadLocal;

use crate::allowance::within_memory;
use crate::catalog::Clauses;
use crate::database::{Database, untrusting};
use crate::findings::{Log, Phase};
use crate::kernel::{insert, recheck};
use crate::options::Stage;
use crate::solve;

/// The most declarations that a thread takes at a time.
const BATCH: usize = 8;

/// Progress is reported after this many declarations.
const PROGRESS_STEP: usize = 256;

/// The constant that a declaration makes, if any, and where its parts are written.
type Outcome<'s> = Result<Option<(Admitted<'s>, &'s [Span])>, Failure>;

/// Adds the constants of each wave to the signature, before the next wave starts.
pub(crate) fn elaborate(
    database: &mut Database<'_>,
    clauses: &mut Clauses,
    log: &mut Log,
    waves: &[Vec<DeclarationId>],
) {
    let (done, total) = (AtomicUsize::new(0), waves.iter().map(Vec::len).sum());
    let (platform, mut parallel) = (database.platform, Duration::ZERO);
    let mut whole = platform.stopwatch();
    database.parts.resize(database.names.entries().len(), &[]);
    let recent = ThreadLocal::<RecentTerms>::new();
    for wave in waves {
        // A `%solve` waits for all before it, so it is the first of its wave.
        let has_solve = wave.first().is_some_and(|&it| solve::run(database, clauses, log, it));
        if has_solve && database.patience.first_put_off().is_some() {
            break;
        }
        let wave = &wave[usize::from(has_solve)..];
        let run = |number: usize| {
            if database.options.progress.is_some() {
                let done = done.fetch_add(1, Ordering::Relaxed);
                if done % PROGRESS_STEP == 0 {
                    database.options.report_progress(Stage::Typed, done, total);
                }
            }
            let recent = recent.get_or_default();
            let work = |job: Reconstruction<'_>, budget| declare(database, job, budget, recent);
            database.timed(|| within_memory(database, wave[number], work))
        };
        let stopwatch = (wave.len() != 1).then(|| platform.stopwatch());
        let outcomes = platform.map(wave.len(), BATCH, run);
        parallel += stopwatch.map_or(Duration::ZERO, |mut stopwatch| stopwatch.lap());
        for (&position, (outcome, time)) in wave.iter().zip(outcomes) {
            if let Ok(Some((_, parts))) = outcome {
                let id = database.first_constant(position);
                database.parts[id.index()] = parts;
            }
            let inserted =
                outcome.and_then(|it| it.map_or(Ok(()), |it| insert(database, it.0, position)));
            log.failures.extend(inserted.err().map(|failure| (position, failure)));
            log.record_time(database, position, time);
        }
    }
    log.found.phases.push(Phase::parallel("elaborate", parallel));
    log.found.phases.push(Phase::sequential("between waves", whole.lap().saturating_sub(parallel)));
}

/// The constant of one declaration, if it makes one, as the kernel has checked it.
fn declare<'s>(
    database: &Database<'s>,
    job: Reconstruction<'_>,
    budget: Budget,
    recent: &RecentTerms<'s>,
) -> Outcome<'s> {
    if database.drops_work() {
        return Err(Failure::Poisoned);
    }
    let (scope, store) =
        (job.scope, Destination { recent: Some(recent), ..database.destination() });
    let explicit = match untrusting(database.declaration(scope.position).1) {
        DeclarationKind::Constant { classifier, .. } => job.constant(*classifier, store)?,
        DeclarationKind::Definition(definition) => {
            let intent = match definition.kind {
                DefinitionKind::Abbreviation => Intent::Abbreviation,
                DefinitionKind::Plain | DefinitionKind::Clause => Intent::Strict,
            };
            let explicit = job.definition(definition.classifier, definition.body, intent, store)?;
            if definition.kind == DefinitionKind::Clause {
                job.check_assumptions(explicit.classifier, Reading::Clause)?;
            }
            explicit
        }
        DeclarationKind::Theorem(theorem) => job.theorem(theorem, store)?,
        DeclarationKind::Fixity { name, fixity } => {
            return scope.check_fixity(*name, *fixity).map(|()| None);
        }
        DeclarationKind::NamePreference(preference) => {
            return scope.family(preference.family).map(|_| None);
        }
        _ => return Ok(None),
    };
    let checked =
        recheck(database, database.first_constant(scope.position), explicit, job, budget)?;
    Ok(Some((checked, explicit.parts)))
}
