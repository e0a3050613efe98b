//! Writes the certificate of a `%total`, for `elfin-certify` to check.
//!
//! No step of a proof is trusted. Three things here are: `statements` and [`Certifier::new`] tell
//! the checker what is claimed and of which blocks, and `standing` reports its answer, with the
//! help of `setbacks`.
//!
//! The split tree of the inputs becomes the body. A clause that it uses once is proved in that
//! case, and any other becomes a branch.
//! The checker takes each step as it is written, and shows the goals that remain. So every split
//! is replayed once, and a step that is refused can be tried another way.
//!
//! - `statements` says what a directive claims, in the checker's terms.
//! - `cases` follows a split tree, and `branch` runs the premises of a clause.
//! - `calls` and `contexts` write a call, with the evidence that it keeps to its worlds.
//! - `lemmas` proves the `%reduces` and `%unique` that those call.
//! - `matching` finds the values of a clause's variables.
//! - `standing` puts the results in order, and gives each theorem its status.

mod branch;
mod calls;
mod cases;
mod contexts;
#[cfg(feature = "test-hooks")]
mod hooks;
mod lemmas;
mod matching;
mod setbacks;
mod standing;
mod statements;

use std::sync::{Arc, OnceLock};

use elfin_certify::{
    Basis, Case, Certificate, Claim, Conditional, Goal, Group, Lemma, Member, Proof, Refusal,
    Statement, Step, Survey, Theorem, Verdict,
};
use elfin_kernel::{Arena, Budget, Exhausted, Fuel};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::matching::Clause;
use crate::coverage::{Cover, SplitTree};
use crate::entry::{self, EntryKind, LedgerEntry};
use crate::job::Job;
use crate::tables::{TableView, Tables};
pub use standing::{Discrepancy, Standing, Status};
pub use statements::Origin;

/// The checker replays splits with none of the shortcuts of coverage, so it gets more steps.
const STEPS_PER_STEP: u64 = 4;

/// Most theorems call no more lemmas than this.
const USUAL_LEMMAS: usize = 14;

/// Where the premises of a clause are run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// In the case that the clause covers, if it covers only one. That spares the checker a
    /// pattern and a match, and is tried first. But a case has more variables and longer terms.
    InPlace,
    /// In a branch, where the goal has nothing but what the clause mentions.
    Branches,
}

/// What the certificates of one development share.
pub struct Certifier<'a> {
    pub(crate) basis: Basis<'a>,
    /// By the number of an entry that is a `%total`: its theorems.
    groups: Vec<OnceLock<Option<Arc<Group>>>>,
}

/// What the checker said of the certificate of one statement.
pub struct Attempt {
    pub(crate) origin: Origin,
    /// Its number in its group.
    pub(crate) member: usize,
    pub(crate) proof: Verdict<Conditional>,
    /// The earlier statements that it calls, each with the directive that claims it.
    pub(crate) uses: Vec<(Origin, Arc<Statement>)>,
}

impl Attempt {
    /// The `%reduces` and `%unique` that it calls, but for those that were taken on trust.
    pub(crate) fn lemmas(&self, tables: &Tables<'_>) -> Vec<Origin> {
        let is_lemma = |(origin, statement): &&(Origin, Arc<Statement>)| {
            !matches!(statement.claim, Claim::Total(_))
                && !tables.entries[origin.entry_id.index()].trusted
        };
        self.uses.iter().filter(is_lemma).map(|it| it.0.clone()).collect()
    }
}

impl<'a> Certifier<'a> {
    /// Requires `entries` to be all those of the development.
    pub fn new<'e>(
        survey: Survey<'a>,
        entries: impl Iterator<Item = &'e LedgerEntry<'a>>,
        budget: Budget,
    ) -> Self
    where
        'a: 'e,
    {
        let (mut groups, mut blocks, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for entry in entries {
            groups.push(OnceLock::new());
            if let EntryKind::Block(block, _) = &entry.kind {
                let types = block.some.iter().chain(&block.parameters).map(|it| it.1).collect();
                blocks.push(elfin_certify::Block::new(block.id, types, block.some.len()));
            } else if let EntryKind::Claim(claim) = &entry.kind
                && let entry::Statement::Subord(lowers) = &claim.statement
            {
                pairs.extend(lowers.iter().zip(&claim.subjects).map(|it| (*it.0, it.1.family)));
            }
        }
        let scratch = bumpalo::Bump::new();
        Self {
            basis: Basis::new(survey, blocks, &pairs, Arena(&scratch), || Fuel::new(budget)),
            groups,
        }
    }

    /// Certifies the subject `member` of the `%total` that `job` is for, whose inputs `tree` covers.
    pub(crate) fn theorem(
        &'a self,
        job: &Job<'a>,
        origin: Origin,
        member: usize,
        tree: SplitTree<'a>,
    ) -> (Attempt, Option<Certificate<'a>>) {
        let group = self.theorems(job.view, &origin);
        let attempt = |style| {
            self.attempt(job, origin.clone(), (group, member), style, |producer, mut theorem| {
                let tree = producer.write_branches(&mut theorem, tree)?;
                Producer::finish(theorem, |goal| producer.cover_inputs(goal, tree))
            })
        };
        let in_place = (!is_off!(InPlace)).then(|| attempt(Style::InPlace));
        in_place.filter(|it| it.0.proof.is_ok()).unwrap_or_else(|| attempt(Style::Branches))
    }

    /// The group of the `%total` that `origin` names.
    fn theorems(&self, view: TableView<'_>, origin: &Origin) -> Option<&Arc<Group>> {
        let make = || statements::group(view, &self.basis, origin).map(Arc::new);
        self.groups[origin.entry_id.index()].get_or_init(make).as_ref()
    }

    /// The statement that `origin` names. The callers of a theorem all share one.
    fn statement(&self, view: TableView<'_>, origin: &Origin) -> Option<Arc<Statement>> {
        let claim = view.tables.claim(origin.entry_id)?;
        let is_total = matches!(claim.statement, entry::Statement::Total(_));
        let group = is_total.then(|| self.theorems(view, origin)).flatten();
        let members = group.map_or(&[][..], |group| &group.0);
        match members.iter().find(|it| it.statement.family == origin.family) {
            Some(member) => Some(member.statement.clone()),
            None => statements::statement(view, &self.basis, origin).map(Arc::new),
        }
    }

    /// Certifies a `%reduces` or a `%unique` with the rest of its group. `job` is for its directive.
    pub(crate) fn lemma(&self, job: &Job<'_>, origin: &Origin) -> Vec<Attempt> {
        let Some(group) = statements::group(job.view, &self.basis, origin).map(Arc::new) else {
            return Vec::new();
        };
        let attempt = |(number, member): (usize, &Member)| {
            let origin = Origin { family: member.statement.family, ..origin.clone() };
            let attempt = self.attempt(
                job,
                origin,
                (Some(&group), number),
                Style::Branches,
                |producer, theorem| Producer::finish(theorem, |goal| producer.induct(goal)),
            );
            attempt.0
        };
        group.0.iter().enumerate().map(attempt).collect()
    }

    fn attempt(
        &'a self,
        job: &Job<'a>,
        origin: Origin,
        (group, member): (Option<&'a Arc<Group>>, usize),
        style: Style,
        prove: impl FnOnce(&mut Producer<'a>, Theorem<'a>) -> Verdict<(Conditional, Proof<'a>)>,
    ) -> (Attempt, Option<Certificate<'a>>) {
        let mut attempt = Attempt { origin, member, proof: Err(Refusal::Statement), uses: vec![] };
        let Some(group) = group else { return (attempt, None) };
        let factor = if style == Style::InPlace { 1 } else { STEPS_PER_STEP };
        let steps = job.steps.saturating_mul(factor);
        let fuel = &*job.arena.0.alloc(Fuel::new(Budget { steps, ..job.budget }));
        let job = Job { fuel, ..*job };
        let mut producer = Producer::new(job, self, &attempt.origin, group, member, style);
        let theorem = Theorem::new(&self.basis, group, member, job.arena, fuel);
        match theorem.and_then(|theorem| prove(&mut producer, theorem)) {
            Ok((proof, body)) => {
                let Producer { lemmas, branches, mut uses, .. } = producer;
                uses.retain(|it| proof.lemmas().iter().any(|used| Arc::ptr_eq(used, &it.1)));
                (attempt.proof, attempt.uses) = (Ok(proof), uses);
                let certificate = Certificate { lemmas, branches, body };
                #[cfg(feature = "test-hooks")]
                crate::hooks::show(&job, &self.basis, group, member, &certificate);
                (attempt, Some(certificate))
            }
            Err(refusal) => {
                job.remarks.lacked_steps.update(|it| it || fuel.check() == Err(Exhausted::Steps));
                let limit = fuel.check().err().map(elfin_kernel::Refusal::Limit);
                (attempt.proof, attempt.uses) =
                    (Err(limit.map_or(refusal, Refusal::from)), producer.uses);
                (attempt, None)
            }
        }
    }
}

/// The certificate of one statement, as far as it is written.
struct Producer<'a> {
    job: Job<'a>,
    certifier: &'a Certifier<'a>,
    basis: &'a Basis<'a>,
    origin: Origin,
    group: &'a Group,
    member: usize,
    statement: &'a Statement,
    style: Style,
    lemmas: Vec<Lemma<'a>>,
    /// The number and the statement of each lemma that was asked for.
    imported: FxHashMap<Origin, Verdict<(usize, Arc<Statement>)>>,
    uses: Vec<(Origin, Arc<Statement>)>,
    branches: Vec<(elfin_certify::Pattern, Proof<'a>)>,
    /// The number of the branch for each clause, and the clause as that read it.
    branch_of: FxHashMap<Cover, (usize, Clause<'a>)>,
}

/// Writes the proof of a goal.
type Continuation<'c, 'a> =
    &'c mut dyn FnMut(&mut Producer<'a>, &mut Goal<'_, 'a>) -> Verdict<Proof<'a>>;

impl<'a> Producer<'a> {
    fn new(
        job: Job<'a>,
        certifier: &'a Certifier<'a>,
        origin: &Origin,
        group: &'a Group,
        member: usize,
        style: Style,
    ) -> Self {
        let (origin, statement) = (origin.clone(), &*group.0[member].statement);
        let (lemmas, uses) = (Vec::with_capacity(USUAL_LEMMAS), Vec::new());
        let imported = FxHashMap::with_capacity_and_hasher(USUAL_LEMMAS, FxBuildHasher);
        let (branches, branch_of) = Default::default();
        Self {
            job,
            certifier,
            basis: &certifier.basis,
            origin,
            group,
            member,
            statement,
            style,
            lemmas,
            imported,
            uses,
            branches,
            branch_of,
        }
    }

    /// Writes `step`, and a proof by `rest` of each goal that it leaves.
    fn step(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        step: Step<'a>,
        mut rest: impl FnMut(&mut Self, &mut Goal<'_, 'a>, Case) -> Verdict<Proof<'a>>,
    ) -> Verdict<Proof<'a>> {
        let room = if let Step::Split(_) = step { 2 } else { matches!(step, Step::Call(_)).into() };
        let mut cases = bumpalo::collections::Vec::with_capacity_in(room, self.job.arena.0);
        goal.apply(step, &mut |mut goal, case| {
            cases.push((case, rest(self, &mut goal, case)?));
            Ok(())
        })?;
        Ok(Proof { step, cases: cases.into_bump_slice() })
    }

    /// Writes a step that must leave no goal.
    fn last_step(&mut self, goal: &mut Goal<'_, 'a>, step: Step<'a>) -> Verdict<Proof<'a>> {
        self.step(goal, step, |_, _, _| Err(Refusal::OpenGoal))
    }

    /// Writes the body.
    fn finish(
        theorem: Theorem<'a>,
        prove: impl FnOnce(&mut Goal<'_, 'a>) -> Verdict<Proof<'a>>,
    ) -> Verdict<(Conditional, Proof<'a>)> {
        let mut body = None;
        let proof = theorem.body(|mut goal| prove(&mut goal).map(|it| body = Some(it)))?;
        Ok((proof, body.ok_or(Refusal::OpenGoal)?))
    }
}
