//! The way into the driver: a development, and how far it has been checked.
//!
//! Nothing in a declaration's verdict depends on what stands after it. So a session can gain files
//! at its end, and can be cut at any declaration and keep all before the cut: constants, tables and
//! failures. An edit is such a cut. The names of all files are then resolved at once, and the rest
//! is redone in stretches that the caller chooses, each of which may be cancelled without loss to
//! those before it.

mod prover;

use std::ops::{ControlFlow, Range};

use elfin_elab::Failure;
use elfin_kernel::ConstId;
use elfin_search::Strategy;
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic};
use elfin_totality::{Ledger, LedgerEntry, Status, Tables};

use crate::answer::{Answer, AnswerFormat};
use crate::catalog::Clauses;
use crate::database::{Database, Store, untrusting};
use crate::findings::{Constant, Findings, Log, Phase};
use crate::meta::Verifier;
use crate::options::{Options, Stage, Traced};
use crate::patience::Patience;
use crate::platform::Platform;
use crate::problems::ProblemSolver;
use crate::prover_claims::ProverClaims;
use crate::questions::{SearchEvent, Unanswered};
use crate::source::Source;
use crate::{
    constants, explicit, lints, parse, problems, queries, questions, resolve, schedule, theorems,
    unsupported, verdicts,
};

/// A cut would have undone a `%use`, which only a new session can do.
#[derive(Debug)]
pub struct Irreversible;

/// A development, and how far it has been checked.
pub struct Session<'s> {
    database: Database<'s>,
    clauses: Clauses,
    /// What the meta-level checks have kept of the declarations that are verified.
    ledger: Ledger<'s>,
    log: Log,
    /// For each [`Stage`], the first position that has not reached it.
    reached: [DeclarationId; 2],
    discarded_bytes: usize,
    /// Whether an update that would undo a `%use` forgets everything instead of failing.
    restarts: bool,
    prover_claims: ProverClaims,
    /// The session in which the proofs of those are found and checked.
    aside: Option<Box<Self>>,
    /// Whether this is such a session. Its owner runs the queries and the prover.
    is_aside: bool,
    /// For each stage, the position of the slow search that was last put off.
    slow: [Option<DeclarationId>; 2],
}

impl<'s> Session<'s> {
    /// A session with no files, which keeps its names and terms in `store`.
    pub fn new(store: &'s Store, options: Options, platform: Platform) -> Self {
        let (clauses, ledger, log, reached, prover_claims, slow) = Default::default();
        let (discarded_bytes, aside, is_aside) = (0, None, false);
        let database = Database::new(store, options, platform);
        Self {
            database,
            clauses,
            ledger,
            log,
            reached,
            discarded_bytes,
            restarts: false,
            prover_claims,
            aside,
            is_aside,
            slow,
        }
    }

    /// The same, for which no [update](Self::update) fails: an edit before a `%use` has it start
    /// again from nothing, in the same store.
    pub fn restarting(store: &'s Store, options: Options, platform: Platform) -> Self {
        Self { restarts: true, ..Self::new(store, options, platform) }
    }

    /// The files, the declarations and the signature.
    pub fn database(&self) -> &Database<'s> {
        &self.database
    }

    /// Has answers worded by `format` from now on, or else in elfin's own way.
    pub fn format_answers(&mut self, format: Option<Box<dyn AnswerFormat>>) {
        self.database.answer_format = format;
    }

    /// Has these steps of each search traced from now on, or else none. Those of a directive go to
    /// the [findings](Findings::trace), and those of a question to whoever [watches](Self::watch) it.
    pub fn trace(&mut self, traced: Option<Traced>) {
        self.database.traced = traced;
    }

    /// Adds files after those that it has, checks all that is left to check, and hands over what
    /// it has found since the last such call.
    pub fn check(&mut self, sources: &[Source]) -> Findings {
        self.check_and_solve(sources, &mut ())
    }

    /// The same, and gives each unification problem that is well formed to `solver`.
    pub fn check_and_solve(
        &mut self,
        sources: &[Source],
        solver: &mut dyn ProblemSolver,
    ) -> Findings {
        let Self { database, log, .. } = self;
        *database.was_cancelled.get_mut() = false;
        let (first_module, mut stopwatch) = (database.modules.len(), database.platform.stopwatch());
        database.modules.extend(parse::parse_new(database, sources));
        database.sources.extend_from_slice(sources);
        log.found.phases.push(Phase::parallel("parse", stopwatch.lap()));
        resolve::resolve(database, log, first_module);
        log.found.phases.push(Phase::sequential("resolve", stopwatch.lap()));

        let (end, start) = (database.end(), self.reached(Stage::Verified));
        self.run(Stage::Typed, end, solver);
        self.run(Stage::Verified, end, solver);
        if self.database.options.lint {
            let found = lints::run(
                &self.database,
                &self.ledger,
                &self.log.failures,
                std::slice::from_ref(&(start..end)),
            );
            self.log.failures.extend(found.into_iter().map(|(position, it)| (position, it.into())));
        }
        if self.database.options.elaborate {
            explicit::print_signature(&self.database, &mut self.log);
        }
        verdicts::conclude(&self.database, std::mem::take(&mut self.log))
    }

    /// Takes `sources` in place of its files, and keeps all that stands before the first change.
    pub fn update(&mut self, sources: &[Source]) -> Result<(), Irreversible> {
        let (modules, first_change) = parse::parse_edited(&self.database, sources);
        match self.cut(first_change) {
            Err(Irreversible) if self.restarts => {
                let Database { store, options, platform, .. } = &self.database;
                *self = Self::restarting(store, options.clone(), *platform);
            }
            outcome => outcome?,
        }
        (self.database.sources, self.database.modules) = (sources.to_vec(), modules);
        self.resolve_rest();
        Ok(())
    }

    /// The first position that has not reached `stage`.
    pub fn reached(&self, stage: Stage) -> DeclarationId {
        self.reached[stage as usize]
    }

    /// Whether that is a search which [`Self::advance_briskly`] has found to be slow.
    pub fn is_before_slow_search(&self, stage: Stage) -> bool {
        self.slow[stage as usize] == Some(self.reached(stage))
    }

    /// Takes the declarations before `end` to `stage`, unless it is cancelled. Requires them to
    /// have reached the stage before. Of the findings, it keeps only the diagnostics.
    pub fn advance(&mut self, stage: Stage, end: DeclarationId) -> Result<(), Irreversible> {
        self.advance_with(Patience::default(), stage, end)
    }

    /// The same, but it stops before each slow search, and goes through that when next called.
    pub fn advance_briskly(
        &mut self,
        stage: Stage,
        end: DeclarationId,
    ) -> Result<(), Irreversible> {
        let (start, database) = (self.reached(stage), &self.database);
        // Stopping before a `%solve` takes a cut, which cannot undo a later `%use`.
        let is_use = |&it: &DeclarationId| {
            matches!(untrusting(database.declaration(it).1), DeclarationKind::Use(_))
        };
        let theory = database.signature.theory().filter(|_| stage == Stage::Typed);
        let last_use = theory.and_then(|_| start.until(database.end()).filter(is_use).last());
        let unknown = if self.is_before_slow_search(stage) { start.next() } else { start };
        self.advance_with(Patience::until(last_use.unwrap_or(start).max(unknown)), stage, end)
    }

    fn advance_with(
        &mut self,
        patience: Patience,
        stage: Stage,
        end: DeclarationId,
    ) -> Result<(), Irreversible> {
        let (start, earlier_failures) = (self.reached(stage), self.log.failures.len());
        let known = self.slow[stage as usize];
        self.database.patience = patience;
        self.run(stage, end, &mut ());
        let slow = std::mem::take(&mut self.database.patience).first_put_off();
        self.log.found = Findings::default();
        match (self.database.options.is_cancelled(), stage) {
            (false, _) => {
                if let (Some(slow), Stage::Typed) = (slow, stage) {
                    self.cut(slow)?;
                    self.resolve_rest();
                }
                self.slow[stage as usize] = slow;
            }
            (true, Stage::Typed) => {
                self.cut(start)?;
                self.slow[stage as usize] = known;
                self.resolve_rest();
            }
            (true, Stage::Verified) => {
                self.log.failures.truncate(earlier_failures);
                self.ledger.truncate(start);
                self.prover_claims.truncate(start);
                self.reached[stage as usize] = start;
            }
        }
        Ok(())
    }

    /// The diagnostics of the declarations that [`Self::advance`] has verified, in source order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let is_verified = |it: &&(DeclarationId, Failure)| it.0 < self.reached(Stage::Verified);
        let failures = self.log.failures.iter().filter(is_verified).cloned().collect();
        verdicts::conclude(&self.database, Log { failures, ..Log::default() }).diagnostics
    }

    /// What has gone wrong so far, in no order.
    pub(crate) fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.log.failures.iter().map(|it| &it.1)
    }

    /// The lints of the declarations in `stretches`, as far as those are verified, in source order.
    /// Each call surveys the whole development, so ask for all that is wanted at once.
    pub fn lints(
        &self,
        stretches: impl IntoIterator<Item = Range<DeclarationId>>,
    ) -> Vec<Diagnostic> {
        let verified = |it: Range<_>| it.start..self.reached(Stage::Verified).min(it.end);
        let stretches: Vec<_> = stretches.into_iter().map(verified).collect();
        let found = lints::run(&self.database, &self.ledger, &self.log.failures, &stretches);
        found.into_iter().map(|it| it.1).collect()
    }

    /// Forgets the declarations from `position` on for good, so that other files can follow.
    pub fn truncate(&mut self, position: DeclarationId) -> Result<(), Irreversible> {
        let kind = |position| untrusting(self.database.declaration(position).1);
        if position.until(self.database.end()).any(|it| matches!(kind(it), DeclarationKind::Use(_)))
        {
            return Err(Irreversible);
        }
        self.cut(position)?;
        let files = self.database.items.last().map_or(0, |item| item.module as usize + 1);
        self.database.sources.truncate(files);
        self.database.modules.truncate(files);
        Ok(())
    }

    /// The bytes of source that have been cut, and whose terms still lie in the store.
    pub fn discarded_bytes(&self) -> usize {
        self.discarded_bytes
    }

    /// Passes the answers to the query `text` to `found`, until that breaks.
    pub fn query(
        &mut self,
        text: &str,
        strategy: Strategy,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<(), Unanswered> {
        let mut listener = |event| match event {
            SearchEvent::Answer(answer) => found(answer),
            SearchEvent::Step(_) => ControlFlow::Continue(()),
        };
        self.watch(text, strategy, &mut listener)
    }

    /// The same, with the traced steps among the answers.
    pub fn watch(
        &mut self,
        text: &str,
        strategy: Strategy,
        listener: &mut dyn FnMut(SearchEvent) -> ControlFlow<()>,
    ) -> Result<(), Unanswered> {
        let catalog = self.clauses.catalog_until(&self.database, self.database.end());
        questions::query(&mut self.database, catalog, text, strategy, listener)
    }

    /// Where the search for the query `text` fails. Requires it to have no answer.
    pub fn why_not(&mut self, text: &str, strategy: Strategy) -> Unanswered {
        let catalog = self.clauses.catalog_until(&self.database, self.database.end());
        questions::why_not(&mut self.database, catalog, text, strategy)
    }

    /// The type or kind of the term in `text`.
    pub fn type_of(&mut self, text: &str) -> Result<String, Unanswered> {
        questions::type_of(&mut self.database, text)
    }

    /// The constant that `text` names.
    pub fn constant(&mut self, text: &str) -> Result<Constant, Unanswered> {
        questions::constant(&mut self.database, text)
    }

    /// The families claimed total that can give the type in `text`, each with its arguments.
    pub fn find(&mut self, text: &str) -> Result<Vec<String>, Unanswered> {
        questions::find(&mut self.database, text)
    }

    /// The status that the claim at `position` gives `family` without a certificate, and the
    /// positions of what makes it assumed or open. There is none until that directive is verified.
    pub fn uncertified_status(
        &self,
        position: DeclarationId,
        family: ConstId,
    ) -> Option<(Status, Vec<DeclarationId>)> {
        if let Some(claim) = self.prover_claims.at(position) {
            return claim.status(family);
        }
        let verifier = Verifier { database: &self.database };
        (position < self.ledger.end())
            .then(|| verifier.uncertified_status(&self.ledger, position, family))
    }

    /// Lets `work` consult the meta-level tables of the whole development.
    pub fn with_tables<T>(&self, work: impl FnOnce(&Tables<'_>) -> T) -> T {
        Verifier { database: &self.database }.with_tables(work)
    }

    /// What the meta-level checks have kept of the declarations that are verified.
    pub(crate) fn verified_entries(&self) -> impl Iterator<Item = &LedgerEntry<'s>> {
        self.ledger.entries()
    }

    /// Whether this is the session in which another has its `%prove`s proved.
    pub(crate) fn is_aside(&self) -> bool {
        self.is_aside
    }

    /// The meta-level tables of the declarations before `end`, as far as they have been verified.
    pub fn verified_tables(&self, end: DeclarationId) -> Tables<'_> {
        let entries = self.ledger.entries().take_while(|entry| entry.position < end);
        Tables::new(&self.database.signature, self.database.names.entries().len(), entries)
    }

    /// Runs the phases of `stage` for the declarations before `end` that have not reached it.
    fn run(&mut self, stage: Stage, end: DeclarationId, solver: &mut dyn ProblemSolver) {
        let mut positions = std::mem::replace(&mut self.reached[stage as usize], end)..end;
        let Self { database, clauses, ledger, log, reached, .. } = self;
        match stage {
            Stage::Typed => {
                let waves = schedule::waves(database, log, positions);
                constants::elaborate(database, clauses, log, &waves);
            }
            Stage::Verified if self.is_aside => {
                Verifier { database }.verify(ledger, log, positions);
            }
            Stage::Verified => {
                if !database.options.types_only {
                    queries::run_all(database, clauses, log, positions.clone());
                }
                positions.end = database.patience.first_put_off().unwrap_or(end);
                reached[stage as usize] = positions.end;
                let judged = Verifier { database }.verify(ledger, log, positions.clone());
                let established = self.run_prover(positions.clone());
                let Self { database, log, .. } = self;
                theorems::report(database, log, judged, established);
                problems::pose_all(database, log, positions.clone(), solver);
                unsupported::note_all(database, log, positions);
            }
        }
    }

    /// Forgets the declarations from `position` on. Their files stay.
    fn cut(&mut self, position: DeclarationId) -> Result<(), Irreversible> {
        let typed = position.until(self.reached(Stage::Typed));
        let database = &mut self.database;
        let bytes: usize = typed.map(|it| database.declaration(it).1.span.range().len()).sum();
        database.signature.truncate(database.names.cutoff(position)).map_err(|_| Irreversible)?;
        database.parts.truncate(database.names.cutoff(position).index());
        database.names.truncate(position);
        database.items.truncate(position.index());
        self.log.failures.retain(|&(about, _)| about < position);
        self.clauses.truncate(position);
        self.ledger.truncate(position);
        self.prover_claims.truncate(position);
        self.discarded_bytes += bytes;
        self.slow = self.slow.map(|slow| slow.filter(|&slow| slow < position));
        self.reached = self.reached.map(|reached| reached.min(position));
        Ok(())
    }

    /// Resolves the declarations that a cut has left without a position.
    fn resolve_rest(&mut self) {
        let first_module = self.database.items.last().map_or(0, |item| item.module as usize);
        resolve::resolve(&mut self.database, &mut self.log, first_module);
    }
}
