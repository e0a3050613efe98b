//! The search: split a goal until each case is an instance of a clause, or impossible.
//!
//! It goes depth first, on the solver's trail. A case inherits the clauses that are still *live*,
//! each with the places where it waits for a variable of the goal, so a clause that has clashed is
//! never seen again and what has matched is never compared again.
//!
//! The variable to split is the one that Twelf takes, since proofs are written to suit it: of those
//! that a clause waits for, the one whose first occurrence is the last. That is a derivation rather
//! than one of its indices, and splitting it refines the indices too.

use elfin_kernel::{Closure, ConstId, Hole};
use elfin_unify::{Outcome, Solver, constructor};

use super::blocks::Instance;
use super::constructors::with_key;
use super::goal::{Clause, Goal, Side};
use super::matching::{Matcher, Mismatch, Wait};
use super::missing::Missing;
use super::split::{Case, Choice, Split};
use super::variables::{Skip, Variables};
use crate::job::Job;

/// The search stops once it has found this many missing cases.
pub const MAX_MISSING: usize = 200;

/// How many guesses may follow one another. See [`Search::guess`].
const MAX_GUESSES: usize = 2;

/// A search for the cases of one goal that no clause covers.
pub struct Search<'s, 'a> {
    pub job: &'s Job<'a>,
    pub solver: &'s mut Solver<'a>,
    pub variables: &'s mut Variables,
    pub goal: Goal<'a>,
    pub clauses: &'a [Clause<'a>],
    /// The instances of blocks that the present case has met.
    pub instances: Vec<Instance<'a>>,
    /// The variables that were split on the way to the present case.
    pub path: Vec<Hole>,
    /// A variable of the present case that could not be split, for want of a pattern.
    pub stuck: Option<Hole>,
    /// The clauses among the parameters of `instances`.
    assumptions: Vec<Clause<'a>>,
    missing: Vec<Missing>,
    /// Whether a case further up will be reported in place of any that is missing here.
    quiet: bool,
    /// How many splits on the way to the present case were guesses.
    guesses: usize,
    splits: u64,
    waits: Vec<Wait<'a>>,
    values: Vec<Option<Closure<'a>>>,
}

/// How a search ends.
pub enum Verdict {
    Covered,
    /// At least one case.
    Missing(Vec<Missing>),
    TooManySplits,
}

/// A clause that the present case does not clash with.
#[derive(Clone, Copy)]
struct Live<'a> {
    clause: &'a Clause<'a>,
    waits: &'a [Wait<'a>],
}

impl<'s, 'a> Search<'s, 'a> {
    /// Decides whether `clauses` cover `goal`. It means nothing if the fuel runs out.
    pub fn run(
        job: &'s Job<'a>,
        solver: &'s mut Solver<'a>,
        variables: &'s mut Variables,
        goal: Goal<'a>,
        clauses: &'a [Clause<'a>],
    ) -> Verdict {
        let mut search = Self {
            job,
            solver,
            variables,
            goal,
            clauses,
            instances: goal.within.into_iter().collect(),
            path: Vec::new(),
            stuck: None,
            assumptions: Vec::new(),
            missing: Vec::new(),
            quiet: false,
            guesses: 0,
            splits: 0,
            waits: Vec::new(),
            values: Vec::new(),
        };
        let live: Vec<_> = clauses.iter().filter_map(|clause| search.start(clause)).collect();
        if search.cover_by(&live) {
            Verdict::Covered
        } else if search.is_over() {
            Verdict::TooManySplits
        } else {
            Verdict::Missing(search.missing)
        }
    }

    fn is_over(&self) -> bool {
        self.splits > self.job.max_splits || !self.job.fuel.tick()
    }

    /// Whether the present case is covered. `inherited` are the clauses that were live before it.
    fn cover(&mut self, inherited: &mut dyn Iterator<Item = Live<'a>>) -> bool {
        if self.is_over() {
            return false;
        }
        let mut live = Vec::new();
        for before in inherited {
            let Some(now) = self.resume(before) else { continue };
            if now.waits.is_empty() && self.matches(now.clause, Skip::Forced).is_ok() {
                return true;
            }
            live.push(now);
        }
        let mut awaited = Vec::with_capacity(live.iter().map(|it| it.waits.len()).sum());
        live.iter().for_each(|it| awaited.extend(it.waits.iter().map(|wait| wait.hole)));
        // An assumption mentions variables of the goal, so a clash with it may not last.
        for number in 0..self.assumptions.len() {
            let assumption = self.assumptions[number];
            match self.outline(&assumption) {
                Some([]) if self.matches(&assumption, Skip::Forced).is_ok() => return true,
                waits => awaited.extend(waits.into_iter().flatten().map(|wait| wait.hole)),
            }
        }

        if self.job.view.tables.has_unique {
            let given = self.given_variables();
            match self.contract(given) {
                Some(Outcome::Impossible(_)) => return true,
                Some(_) => return self.cover_by(&live),
                None => {}
            }
        }
        awaited.sort_unstable();
        awaited.dedup();
        if awaited.len() > 1 {
            let order = self.list_given(Skip::Forced).iter().rev().copied();
            awaited = order.filter(|hole| awaited.binary_search(hole).is_ok()).collect();
        }
        if self.has_context() && !awaited.is_empty() {
            self.given_variables();
            awaited.retain(|&hole| self.variables.has_met(hole));
        }
        self.refine(&live, &awaited)
    }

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
        self.list_given(if self.has_context() { Skip::Context } else { Skip::Forced })
    }

    fn cover_by(&mut self, inherited: &[Live<'a>]) -> bool {
        self.cover(&mut inherited.iter().copied())
    }

    /// Splits the present case, which no clause covers as it stands, or finds it missing.
    /// `awaited` are the variables that clauses wait for, from the right.
    fn refine(&mut self, live: &[Live<'a>], awaited: &[Hole]) -> bool {
        let mut stuck = None;
        for &hole in awaited {
            let Some(split) = Split::new(self.job, self.solver, hole) else { continue };
            match self.split(&split, live) {
                Some(covered) => return covered,
                None => stuck = stuck.or(Some(hole)),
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
            Some((split, cases)) => cases == 0 || self.split(&split, live) == Some(true),
            None => self.guess(live, order),
        };
        (self.quiet, self.stuck) = (was_quiet, stuck);
        if !covered && is_last && !self.quiet && !self.is_over() {
            if let Some(covered) = self.split_undeclarable(live, order) {
                return covered;
            }
            self.stuck = stuck;
            let missing = self.describe(self.missing.len());
            self.missing.push(missing);
        }
        covered
    }

    /// Splits a variable that would keep the present case from being pasted as a clause, so that
    /// its cases are reported instead. None of those has a variable of the same family.
    fn split_undeclarable(&mut self, live: &[Live<'a>], order: &[Hole]) -> Option<bool> {
        let (job, is_clause) = (self.job, self.goal.side == Side::Inputs);
        order.iter().rev().filter(|_| is_clause).find_map(|&hole| {
            let split = Split::new(job, self.solver, hole)?;
            split.is_undeclarable(job, self.solver).then(|| self.split(&split, live))?
        })
    }

    /// Whether splitting some derivation, unasked, covers a case that has no finitary variable.
    ///
    /// Twelf closes cases by equating the unique outputs of a given derivation with those of one
    /// that is yet to be produced. That assumes what is to be shown. Proofs lean on it where the
    /// case is impossible for a reason a step or two away, so there we look for that reason.
    fn guess(&mut self, live: &[Live<'a>], order: &[Hole]) -> bool {
        if self.guesses == MAX_GUESSES || !self.owes_unique_derivation(order) {
            return false;
        }
        let was_quiet = std::mem::replace(&mut self.quiet, true);
        self.guesses += 1;
        let covered = order.iter().rev().any(|&hole| {
            let split = Split::new(self.job, self.solver, hole).filter(Split::has_indices);
            split.is_some_and(|split| self.split(&split, live) == Some(true))
        });
        self.guesses -= 1;
        self.quiet = was_quiet;
        covered
    }

    /// Whether every case of `split` is covered. `None`, with nothing found missing, if one is stuck.
    fn split(&mut self, split: &Split<'a>, live: &[Live<'a>]) -> Option<bool> {
        self.splits += 1;
        let (asking, others) = self.sort_by_head(split.hole, live);
        let (mark, found) = (self.solver.mark(), self.missing.len());
        let (instances, assumptions) = (self.instances.len(), self.assumptions.len());
        self.path.push(split.hole);
        let mut result = Some(true);
        for choice in split.choices(self.job, self.solver, self.goal.world) {
            let has_enough =
                result == Some(false) && (self.quiet || self.missing.len() >= MAX_MISSING);
            match split.case(self.job, self.solver, choice) {
                Case::Impossible => {}
                Case::Possible(..) if has_enough => {}
                Case::Possible(term, instance) if split.commit(self.solver, term) => {
                    instance.into_iter().for_each(|instance| self.assume(instance));
                    let covered = match choice {
                        Choice::Constant(id) => {
                            let same = with_key(&asking, id).iter().map(|it| it.1);
                            self.cover(&mut same.chain(others.iter().copied()))
                        }
                        Choice::Parameter(..) => self.cover_by(&others),
                        // `X M` may become `M`, whose head can be anything.
                        Choice::Local(_) | Choice::Variable(_) => self.cover_by(live),
                    };
                    result = result.map(|so_far| so_far && covered);
                    self.instances.truncate(instances);
                    self.assumptions.truncate(assumptions);
                }
                Case::Possible(..) | Case::Stuck => result = None,
            }
            self.solver.undo(mark);
            if result.is_none() {
                self.missing.truncate(found);
                break;
            }
        }
        self.path.pop();
        result
    }

    /// The clauses that wait for `hole` to have some constructor, sorted by it, and the others.
    fn sort_by_head(
        &self,
        hole: Hole,
        live: &[Live<'a>],
    ) -> (Vec<(ConstId, Live<'a>)>, Vec<Live<'a>>) {
        let (mut asking, mut others) = (Vec::with_capacity(live.len()), Vec::new());
        for &clause in live {
            let mut heads = clause.waits.iter().filter(|wait| wait.hole == hole);
            match heads.find_map(|wait| constructor(self.job.signature, wait.head)) {
                Some(head) => asking.push((head, clause)),
                None => others.push(clause),
            }
        }
        asking.sort_by_key(|it| it.0);
        (asking, others)
    }

    /// Adds an instance of a block to the case. Its parameters of the goal's family are clauses.
    fn assume(&mut self, instance: Instance<'a>) {
        self.instances.push(instance);
        if !self.goal.uses_assumptions {
            return;
        }
        for place in instance.block.parameters_of(self.job.signature, self.goal.family) {
            let classifier = instance.classifier(self.solver, place);
            self.assumptions.extend(Clause::new(self.solver, None, classifier));
        }
    }

    fn start(&mut self, clause: &'a Clause<'a>) -> Option<Live<'a>> {
        Some(Live { clause, waits: self.outline(clause)? })
    }

    /// The places where `clause` waits, or `None` if it clashes with the present case.
    pub fn outline(&mut self, clause: &Clause<'a>) -> Option<&'a [Wait<'a>]> {
        self.waits.clear();
        let matcher = Matcher { job: self.job, solver: self.solver };
        let agrees = self.goal.pairs(clause).all(|pair| matcher.outline(pair, 0, &mut self.waits));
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

    /// Whether the present case is an instance of `clause`, apart from the arguments in `skip`.
    pub fn matches(&mut self, clause: &Clause<'a>, skip: Skip) -> Result<(), Mismatch<'a>> {
        self.values.clear();
        self.values.extend(clause.fixed);
        self.values.resize(clause.arity, None);
        let (pairs, scope) = (self.goal.pairs(clause), self.goal.locals.len());
        let mut matcher = Matcher { job: self.job, solver: self.solver };
        matcher.instance(pairs, scope, &mut self.values, skip)
    }
}
