//! The search: split a goal until each case is an instance of a clause, or impossible.
//!
//! It goes depth first, on the solver's trail. A case inherits the clauses that are still *live*,
//! each with the places where it waits for a variable of the goal, so a clause that has clashed is
//! never seen again and what has matched is never compared again.
//!
//! The variable to split is the one that Twelf takes, since proofs are written to suit it: of those
//! that a clause waits for, the one whose first occurrence is the last. That is a derivation rather
//! than one of its indices, and splitting it refines the indices too.

use bumpalo::collections::Vec as BumpVec;
use elfin_kernel::{Closure, ConstId, Hole};
use elfin_unify::{Depth, Solver, constructor};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::constructors::with_key;
use super::heads::ClauseHead;
use super::matching::{Matcher, Mismatch, Wait};
use super::split::{Case, Choice, Split};
use super::tree::{CaseHead, Cover, SplitTree, path_to};
use super::variables::{Skip, Variables};
use crate::fault::{Checked, FaultKind, MissingCase};
use crate::goal::{CoverageGoal, OpenGoal, Side};
use crate::instance::Instance;
use crate::job::Job;

/// How many guesses may follow one another. See [`CoverageSearch::guess`].
const MAX_GUESSES: usize = 2;

/// Most cases have only a few live clauses, and their lists stay on the stack.
type Few<T> = SmallVec<[T; 4]>;

/// The variables that clauses wait for.
type Awaited = SmallVec<[Hole; 16]>;

/// A search for the cases of one goal that no clause covers.
pub struct CoverageSearch<'s, 'a> {
    pub job: &'s Job<'a>,
    pub solver: &'s mut Solver<'a>,
    pub variables: &'s mut Variables,
    pub goal: CoverageGoal<'a>,
    pub clauses: &'a [ClauseHead<'a>],
    /// The instances of blocks that the present case has met.
    pub instances: Vec<Instance<'a>>,
    /// The variables that were split on the way to the present case.
    pub path: Vec<Hole>,
    /// A variable of the present case that could not be split, for want of a pattern.
    pub stuck: Option<Hole>,
    /// Those of `instances` whose parameters count as clauses.
    assumed: Vec<(Instance<'a>, Assumptions<'a>)>,
    /// The clauses of each block that has been met.
    assumptions: FxHashMap<ConstId, Assumptions<'a>>,
    missing: Vec<MissingCase<'a>>,
    /// Whether a case further up will be reported in place of any that is missing here.
    quiet: bool,
    /// How many splits on the way to the present case were guesses.
    guesses: usize,
    splits: u64,
    waits: Vec<Wait<'a>>,
    values: Vec<Option<Closure<'a>>>,
}

/// How a search ends.
pub enum Coverage<'a> {
    Covered(SplitTree<'a>),
    /// At least one case.
    Missing(Vec<MissingCase<'a>>),
    TooManySplits,
}

impl<'a> Coverage<'a> {
    /// The tree, or else the fault that `missing` makes of the missing cases of `family`.
    pub fn into_tree(
        self,
        job: &Job<'a>,
        family: ConstId,
        missing: impl FnOnce(Vec<MissingCase<'a>>) -> FaultKind<'a>,
    ) -> Checked<'a, SplitTree<'a>> {
        match self {
            Self::Covered(tree) => Ok(tree),
            Self::Missing(cases) => Err(job.fault(missing(cases))),
            Self::TooManySplits => Err(job.fault(FaultKind::TooManySplits(family, job.max_splits))),
        }
    }
}

/// What comes of applying `%unique` to a case.
pub enum Contraction {
    /// It tells nothing new, or leaves an equation stuck. The case is as it was.
    Unchanged,
    /// Some variables of the case have been solved.
    Refined,
    /// The unique outputs clash, so the case has no instance.
    Impossible,
}

/// What comes of splitting one variable and covering its cases.
enum SplitOutcome<'a> {
    /// Every case is covered.
    Covered(SplitTree<'a>),
    /// Some case is not.
    Open,
    /// The split cannot be made, since an equation of one of its cases is no pattern.
    Stuck,
}

impl<'a> SplitOutcome<'a> {
    fn tree(self) -> Option<SplitTree<'a>> {
        if let Self::Covered(tree) = self { Some(tree) } else { None }
    }
}

/// A clause that the present case does not clash with.
#[derive(Clone, Copy)]
struct Live<'a> {
    clause: &'a ClauseHead<'a>,
    waits: &'a [Wait<'a>],
}

impl<'s, 'a> CoverageSearch<'s, 'a> {
    /// Decides `Δ ⊢ G covered`: every ground instance of `goal`, in every context of its world, is
    /// an instance of one of `clauses`. The answer means nothing if the fuel runs out.
    ///
    /// Requires `Δ` to be the holes of `solver`, with no equation postponed.
    pub fn run(
        job: &'s Job<'a>,
        solver: &'s mut Solver<'a>,
        variables: &'s mut Variables,
        goal: CoverageGoal<'a>,
        clauses: &'a [ClauseHead<'a>],
    ) -> Coverage<'a> {
        let mut search = Self::new(job, solver, variables, goal, clauses);
        if let Some(tree) = search.cover_by_all() {
            Coverage::Covered(tree)
        } else if search.is_over() {
            Coverage::TooManySplits
        } else if is_off!(MissingCases) {
            Coverage::Covered(SplitTree::Split { variable: &[], cases: &[] })
        } else {
            Coverage::Missing(search.missing)
        }
    }

    /// Does what [`Self::run`] does, but gives up at the first case that is missing.
    pub fn run_quietly(
        job: &'s Job<'a>,
        solver: &'s mut Solver<'a>,
        variables: &'s mut Variables,
        goal: CoverageGoal<'a>,
        clauses: &'a [ClauseHead<'a>],
    ) -> Option<SplitTree<'a>> {
        let mut search = Self { quiet: true, ..Self::new(job, solver, variables, goal, clauses) };
        search.cover_by_all()
    }

    /// Whether `clauses` cover a case that may have come from the parameters of blocks.
    pub fn is_covered(
        job: &'s Job<'a>,
        solver: &'s mut Solver<'a>,
        variables: &'s mut Variables,
        open: &OpenGoal<'a>,
        clauses: &'a [ClauseHead<'a>],
    ) -> bool {
        let new = Self::new(job, solver, variables, open.goal, clauses);
        let mut search = Self { quiet: true, ..new };
        open.instances.iter().for_each(|&instance| search.assume(instance));
        search.cover_by_all().is_some()
    }

    /// Covers the goal as it stands, starting from every clause.
    fn cover_by_all(&mut self) -> Option<SplitTree<'a>> {
        let clauses = self.clauses;
        let mut live = BumpVec::with_capacity_in(clauses.len(), self.job.arena.0);
        live.extend(clauses.iter().filter_map(|clause| self.start(clause)));
        self.cover_by(&live)
    }

    fn new(
        job: &'s Job<'a>,
        solver: &'s mut Solver<'a>,
        variables: &'s mut Variables,
        goal: CoverageGoal<'a>,
        clauses: &'a [ClauseHead<'a>],
    ) -> Self {
        Self {
            job,
            solver,
            variables,
            goal,
            clauses,
            instances: goal.within.into_iter().collect(),
            path: Vec::new(),
            stuck: None,
            assumed: Vec::new(),
            assumptions: FxHashMap::default(),
            missing: Vec::new(),
            quiet: false,
            guesses: 0,
            splits: 0,
            waits: Vec::with_capacity(16),
            values: Vec::new(),
        }
    }

    /// Whether the search has used up its splits or its fuel.
    fn is_over(&self) -> bool {
        self.splits > self.job.max_splits || !self.job.fuel.tick()
    }

    /// `Δ ⊢ G covered`, for the present case: `G` is an instance of a clause, or `%unique` refines
    /// it, or a variable [splits](Self::refine). It returns the evidence, if there is any.
    ///
    /// Requires `inherited` to have every clause that may still match.
    fn cover(&mut self, inherited: &mut dyn Iterator<Item = Live<'a>>) -> Option<SplitTree<'a>> {
        if self.is_over() {
            return None;
        }
        let mut live = Few::new();
        for before in inherited {
            let Some(now) = self.resume(before) else { continue };
            if now.waits.is_empty() && self.matches(now.clause, Skip::Forced).is_ok() {
                return Some(SplitTree::Covered(
                    now.clause.constant.map_or(Cover::Premise, Cover::Constant),
                ));
            }
            live.push(now);
        }
        let mut awaited = Awaited::new();
        live.iter().for_each(|it| awaited.extend(it.waits.iter().map(|wait| wait.hole)));
        // An assumption mentions variables of the goal, so a clash with it may not last.
        if let Some(cover) =
            (0..self.assumed.len()).find_map(|it| self.try_assumed(it, &mut awaited))
        {
            return Some(SplitTree::Covered(cover));
        }

        let mut listed = None;
        if self.job.view.tables.has_unique {
            let given = self.given_variables();
            listed = Some(given).filter(|_| !self.has_context());
            #[cfg(feature = "test-hooks")]
            let given = if is_off!(UniqueOwed) { self.all_variables() } else { given };
            match self.contract(given) {
                Contraction::Impossible => return Some(SplitTree::Unique(None)),
                Contraction::Refined => {
                    let rest = self.cover_by(&live)?;
                    return Some(SplitTree::Unique(Some(self.job.arena.0.alloc(rest))));
                }
                Contraction::Unchanged => {}
            }
        }
        awaited.sort_unstable();
        awaited.dedup();
        if awaited.len() > 1 {
            let order = listed.unwrap_or_else(|| self.list_given(Skip::Forced));
            let order = order.iter().rev().copied();
            awaited = order.filter(|hole| awaited.binary_search(hole).is_ok()).collect();
        }
        if self.has_context() && !awaited.is_empty() {
            self.given_variables();
            awaited.retain(|&mut hole| self.variables.has_met(hole));
        }
        self.refine(&live, &awaited)
    }

    /// A clause of the instance `number` that covers the present case, if there is one. The
    /// variables that the others wait for are added to `awaited`.
    fn try_assumed(&mut self, number: usize, awaited: &mut Awaited) -> Option<Cover> {
        let (instance, assumptions) = self.assumed[number];
        for &place in assumptions.fitting(self.solver, self.goal) {
            let clause =
                ClauseHead::new(self.solver, None, instance.classifier(self.solver, place))?;
            match self.outline(&clause) {
                Some([]) if self.matches(&clause, Skip::Forced).is_ok() => {
                    return Some(Cover::Assumption(instance.block.id, place));
                }
                waits => awaited.extend(waits.into_iter().flatten().map(|wait| wait.hole)),
            }
        }
        None
    }

    /// The variables of the given arguments, from the left.
    fn list_given(&mut self, skip: Skip) -> &'a [Hole] {
        let listed = self.variables.list(self.job, self.solver, self.goal.given_args(), skip);
        self.job.arena.0.alloc_slice_copy(listed)
    }

    /// Whether the case has assumptions, whose types may bring in variables that have no value.
    fn has_context(&self) -> bool {
        !self.instances.is_empty() || !self.goal.locals.is_empty()
    }

    /// The variables that have a value in every instance of the present case, from the left.
    pub fn given_variables(&mut self) -> &'a [Hole] {
        #[cfg(feature = "test-hooks")]
        if is_off!(ContextVariables) {
            return self.with_context_variables();
        }
        self.list_given(if self.has_context() { Skip::Context } else { Skip::Forced })
    }

    fn cover_by(&mut self, inherited: &[Live<'a>]) -> Option<SplitTree<'a>> {
        self.cover(&mut inherited.iter().copied())
    }

    /// Splits the present case, which no clause covers as it stands, or finds it missing.
    /// `awaited` are the variables that clauses wait for, from the right.
    fn refine(&mut self, live: &[Live<'a>], awaited: &[Hole]) -> Option<SplitTree<'a>> {
        let mut stuck = None;
        for &hole in awaited {
            let Some(split) = Split::new(self.job, self.solver, hole) else { continue };
            match self.split(&split, live) {
                SplitOutcome::Stuck => stuck = stuck.or(Some(hole)),
                outcome => return outcome.tree(),
            }
        }
        // No clause asks for what follows, so its cases would say less than this one does.
        let was_quiet = self.quiet;
        self.quiet |= awaited.is_empty();
        self.stuck = stuck;
        let order = self.given_variables();
        let finitary = self.finitary(order);
        let (stuck, is_last) = (self.stuck, finitary.is_none() || awaited.is_empty());
        let covered = match finitary {
            Some((split, 0)) => Some(self.tree(split.hole, &[])),
            Some((split, _)) => self.split(&split, live).tree(),
            None => self.guess(live, order),
        };
        (self.quiet, self.stuck) = (was_quiet, stuck);
        if covered.is_none() && is_last && !self.quiet && !self.is_over() {
            match self.split_undeclarable(live, order) {
                SplitOutcome::Stuck => {}
                outcome => return outcome.tree(),
            }
            self.stuck = stuck;
            let missing = self.describe(self.missing.len());
            self.missing.push(missing);
        }
        covered
    }

    /// Splits a variable that would keep the present case from being pasted as a clause, so that
    /// its cases are reported instead. None of those has a variable of the same family. It is stuck
    /// if there is no such variable that can be split.
    fn split_undeclarable(&mut self, live: &[Live<'a>], order: &[Hole]) -> SplitOutcome<'a> {
        let (job, is_clause) = (self.job, self.goal.side == Side::Inputs);
        let mut outcomes = order.iter().rev().filter(|_| is_clause).filter_map(|&hole| {
            let split = Split::new(job, self.solver, hole)?;
            split.is_undeclarable(job, self.solver).then(|| self.split(&split, live))
        });
        outcomes.find(|it| !matches!(it, SplitOutcome::Stuck)).unwrap_or(SplitOutcome::Stuck)
    }

    /// Covers a case that has no finitary variable by splitting some derivation, unasked.
    ///
    /// Twelf closes cases by equating the unique outputs of a given derivation with those of one
    /// that is yet to be produced. That assumes what is to be shown. Proofs lean on it where the
    /// case is impossible for a reason a step or two away, so there we look for that reason.
    fn guess(&mut self, live: &[Live<'a>], order: &[Hole]) -> Option<SplitTree<'a>> {
        if self.guesses == MAX_GUESSES || !self.owes_unique_derivation(order) {
            return None;
        }
        let was_quiet = std::mem::replace(&mut self.quiet, true);
        self.guesses += 1;
        let covered = order.iter().rev().find_map(|&hole| {
            let split = Split::new(self.job, self.solver, hole).filter(Split::has_indices);
            self.split(&split?, live).tree()
        });
        self.guesses -= 1;
        self.quiet = was_quiet;
        covered
    }

    /// `Δ ⊢ G covered` if `Δᵢ ⊢ G[θᵢ] covered` for every case `θᵢ` of the variable. If one case is
    /// stuck, the split is not made, and no case of it is reported missing.
    fn split(&mut self, split: &Split<'a>, live: &[Live<'a>]) -> SplitOutcome<'a> {
        self.splits += 1;
        let (asking, others) = self.sort_by_head(split.hole, live);
        let (mark, found) = (self.solver.mark(), self.missing.len());
        let (instances, assumed) = (self.instances.len(), self.assumed.len());
        self.path.push(split.hole);
        let mut cases = BumpVec::with_capacity_in(asking.len(), self.job.arena.0);
        let (mut is_covered, mut is_stuck) = (true, false);
        for choice in split.choices(self.job, self.solver, self.goal.world) {
            let has_enough = !is_covered && (self.quiet || self.missing.len() >= MissingCase::MAX);
            match split.case(self.job, self.solver, choice) {
                Case::Impossible => {}
                Case::Possible(..) if has_enough => {}
                Case::Possible(term, instance) if split.commit(self.solver, term) => {
                    instance.into_iter().for_each(|instance| self.assume(instance));
                    let tree = match choice {
                        Choice::Constant(id) => {
                            let same = with_key(&asking, id).iter().map(|it| it.1);
                            self.cover(&mut same.chain(others.iter().copied()))
                        }
                        Choice::Parameter(..) => self.cover_by(&others),
                        // `X M` may become `M`, whose head can be anything.
                        Choice::Local(_) => self.cover_by(live),
                        Choice::Variable(_) => None,
                    };
                    let case = choice.head().zip(tree);
                    is_covered &= case.is_some() || is_off!(MissingCases) && !self.quiet;
                    cases.extend(case);
                    self.instances.truncate(instances);
                    self.assumed.truncate(assumed);
                }
                Case::Possible(..) | Case::Stuck => is_stuck = true,
            }
            self.solver.undo(mark);
            if is_stuck {
                self.missing.truncate(found);
                break;
            }
        }
        self.path.pop();
        match (is_stuck, is_covered) {
            (true, _) => SplitOutcome::Stuck,
            (false, true) => SplitOutcome::Covered(self.tree(split.hole, cases.into_bump_slice())),
            (false, false) => SplitOutcome::Open,
        }
    }

    /// The tree that splits `hole`, which is a variable of the present case.
    fn tree(&self, hole: Hole, cases: &'a [(CaseHead, SplitTree<'a>)]) -> SplitTree<'a> {
        let args = self.goal.args;
        let given =
            (0..args.len()).rev().filter(|&it| self.goal.is_given(it)).map(|it| (it, args[it]));
        SplitTree::Split { variable: path_to(self.job, self.solver, hole, given), cases }
    }

    /// The clauses that wait for `hole` to have some constructor, sorted by it, and the others.
    fn sort_by_head(
        &self,
        hole: Hole,
        live: &[Live<'a>],
    ) -> (Few<(ConstId, Live<'a>)>, Few<Live<'a>>) {
        let (mut asking, mut others) = (SmallVec::with_capacity(live.len()), SmallVec::new());
        for &clause in live {
            let mut heads = clause.waits.iter().filter(|wait| wait.hole == hole);
            match heads.find_map(|wait| constructor(self.job.signature, wait.head)) {
                Some(head) => asking.push((head, clause)),
                None => others.push(clause),
            }
        }
        asking.sort_by_key(|it: &(ConstId, _)| it.0);
        (asking, others)
    }

    /// Adds an instance of a block to the case. Its parameters of the goal's family are clauses.
    fn assume(&mut self, instance: Instance<'a>) {
        self.instances.push(instance);
        if self.goal.uses_assumptions {
            let index = || Assumptions::new(self.solver, instance.block, self.goal);
            let assumptions = *self.assumptions.entry(instance.block.id).or_insert_with(index);
            self.assumed.push((instance, assumptions));
        }
    }

    /// `clause` as a live one, unless it clashes with the goal.
    fn start(&mut self, clause: &'a ClauseHead<'a>) -> Option<Live<'a>> {
        Some(Live { clause, waits: self.outline(clause)? })
    }

    /// The places where `clause` waits, or `None` if it clashes with the present case.
    pub fn outline(&mut self, clause: &ClauseHead<'a>) -> Option<&'a [Wait<'a>]> {
        self.waits.clear();
        let matcher = Matcher { job: self.job, solver: self.solver };
        let agrees =
            clause.pairs(self.goal).all(|pair| matcher.outline(pair, Depth::ZERO, &mut self.waits));
        agrees.then(|| &*self.job.arena.0.alloc_slice_copy(&self.waits))
    }

    /// Goes on with a clause at the places whose variables have been solved.
    fn resume(&mut self, live: Live<'a>) -> Option<Live<'a>> {
        self.job.fuel.spend(1);
        if live.waits.iter().all(|wait| self.solver.solution(wait.hole).is_none()) {
            return Some(live);
        }
        self.waits.clear();
        let matcher = Matcher { job: self.job, solver: self.solver };
        for &wait in live.waits {
            if matcher.solver.solution(wait.hole).is_none() {
                self.waits.push(wait);
            } else if !matcher.outline(wait.pair, wait.depth, &mut self.waits) {
                return None;
            }
        }
        Some(Live { waits: self.job.arena.0.alloc_slice_copy(&self.waits), ..live })
    }

    /// Whether `G = P[θ]` for some `θ`, where `G` is the present case and `P` is the head `clause`.
    /// The arguments in `skip` are not compared.
    pub fn matches(&mut self, clause: &ClauseHead<'a>, skip: Skip) -> Result<(), Mismatch<'a>> {
        self.values.clear();
        self.values.reserve(clause.arity.max(64));
        self.values.extend(clause.fixed);
        self.values.resize(clause.arity, None);
        let (pairs, scope) = (clause.pairs(self.goal), self.goal.locals.len());
        let mut matcher = Matcher { job: self.job, solver: self.solver };
        matcher.instance(pairs, scope, &mut self.values, skip)
    }
}
