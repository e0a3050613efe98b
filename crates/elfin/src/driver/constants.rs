//! Runs the waves: reconstructs each declaration, and has the kernel check it on the same worker.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use elfin_elab::{Explicit, Failure, Intent, Reading, Reconstruction, Resolve, limit_reached};
use elfin_kernel::{Checked, ConstId, Fuel, Name, Refusal};
use elfin_syntax::{DeclarationKind, DefinitionKind, Diagnostic, Span};
use rayon::prelude::*;

use super::session::untrusting;
use super::{Session, Stage};
use crate::Phase;

/// The most declarations that a thread takes at a time.
const BATCH: usize = 8;

/// Progress is reported after this many declarations.
const PROGRESS_STEP: usize = 256;

type Outcome<'s> = Result<Option<Checked<'s>>, Failure>;

impl<'s> Session<'s> {
    pub(super) fn elaborate(&mut self, waves: &[Vec<u32>]) {
        let (done, total) = (AtomicUsize::new(0), waves.iter().map(Vec::len).sum());
        let (mut parallel, start) = (Duration::ZERO, Instant::now());
        let mut outcomes = Vec::new();
        for wave in waves {
            // A `%solve` waits for all before it, so it is the first of its wave.
            let wave = &wave[usize::from(wave.first().is_some_and(|&first| self.solve(first)))..];
            let run = |&position: &u32| {
                if self.options.progress.is_some() {
                    let done = done.fetch_add(1, Ordering::Relaxed);
                    if done % PROGRESS_STEP == 0 {
                        self.options.report_progress(Stage::Typed, done, total);
                    }
                }
                self.timed(|| self.job(position, |job| self.declare(job)))
            };
            if let [alone] = wave {
                outcomes.push(run(alone));
            } else {
                let start = Instant::now();
                wave.par_iter().with_max_len(BATCH).map(run).collect_into_vec(&mut outcomes);
                parallel += start.elapsed();
            }
            for (&position, (outcome, time)) in wave.iter().zip(outcomes.drain(..)) {
                if let Err(failure) = outcome.and_then(|it| self.insert(it, position)) {
                    self.failures.push((position, failure));
                }
                if let Some(time) = time {
                    self.record_time(position, time);
                }
            }
        }
        self.found.phases.push(Phase::parallel("elaborate", parallel));
        self.found.phases.push(Phase::sequential("between waves", start.elapsed() - parallel));
    }

    pub(super) fn insert(
        &mut self,
        checked: Option<Checked<'s>>,
        position: u32,
    ) -> Result<(), Failure> {
        let inserted = checked.map_or(Ok(()), |checked| self.signature.insert(checked));
        inserted.map_err(|refusal| refused(refusal, self.declaration(position).1.span))
    }

    fn declare(&self, job: Reconstruction<'_>) -> Outcome<'s> {
        if self.drops_work() {
            return Err(Failure::Poisoned);
        }
        let (scope, store) = (job.scope, self.store.arena());
        let explicit = match untrusting(self.declaration(scope.position).1) {
            DeclarationKind::Constant { classifier, .. } => job.constant(*classifier, store)?,
            DeclarationKind::Definition(definition) => {
                let intent = match definition.kind {
                    DefinitionKind::Abbreviation => Intent::Abbreviation,
                    DefinitionKind::Plain | DefinitionKind::Clause => Intent::Strict,
                };
                let explicit =
                    job.definition(definition.classifier, definition.body, intent, store)?;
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
        self.recheck(self.first_constant(scope.position), explicit, job).map(Some)
    }

    /// Has the kernel check what reconstruction made of the constant `id`.
    pub(super) fn recheck(
        &self,
        id: ConstId,
        explicit: Explicit<'s>,
        job: Reconstruction<'_>,
    ) -> Result<Checked<'s>, Failure> {
        let Explicit { implicit, classifier, definition } = explicit;
        let name = self.names[id].symbol.map(|symbol| Name(symbol.index()));
        let declaration = elfin_kernel::Declaration { id, name, implicit, classifier, definition };
        let checked = self.signature.check(declaration, job.arena, &Fuel::new(self.budget()));
        checked.map_err(|refusal| refused(refusal, job.span))
    }
}

pub(super) fn refused(refusal: Refusal, span: Span) -> Failure {
    Failure::from(match refusal {
        Refusal::Limit(limit) => limit_reached(limit, span),
        _ => Diagnostic::error("internal-error", "the kernel refused what reconstruction made")
            .with_label(span, format!("refused: {refusal:?}"))
            .with_note("this is a bug in elfin, and the declaration is not verified"),
    })
}
