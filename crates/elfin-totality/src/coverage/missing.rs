//! Records a case that no clause covers, before the search goes on to the next one.

use elfin_kernel::{Arena, Closure, ConstId, Head, Hole, Shape, Term, View};
use elfin_unify::Origin;

use super::heads::ClauseHead;
use super::matching::Mismatch;
use super::search::CoverageSearch;
use super::variables::Skip;
use crate::classifier::quantifiers;
use crate::clause::Opening;
use crate::entry::Block;
use crate::fault::{Demand, MissingCase, NearMiss};
use crate::goal::{CoverageGoal, MetaContext, OpenGoal, Side};

/// Only this many missing cases are compared with every clause.
const COMPARED: usize = 20;

/// Only for this many are other reasons sought.
const EXPLAINED: usize = 3;

impl<'a> CoverageSearch<'_, 'a> {
    /// The present case, which is the one after `found` others.
    pub fn describe(&mut self, found: usize) -> MissingCase<'a> {
        let (job, mark) = (self.job, self.solver.mark());
        let difference = if found < EXPLAINED { self.difference() } else { None };
        let unfit = if found < EXPLAINED { self.unfit_output() } else { None };
        let nearest = if found < COMPARED { self.nearest() } else { None };
        let near = nearest.map(|(clause, is_implicit, mismatch)| {
            let (demand, mut terms) = (demand(job.arena, mismatch), Vec::new());
            demand.map(|term| terms.push(term));
            NearMiss { clause, is_implicit, demand, related: self.variables_typed_with(terms) }
        });

        let written = self.written();
        self.variables.list(job, self.solver, written.given_args(), Skip::Implicit);
        let has_hidden_split = self.path.iter().any(|&hole| !self.variables.has_met(hole));

        let parameters = self.instances.iter().flat_map(|it| &it.block.parameters);
        let families = parameters.filter_map(|it| job.signature.target_family(it.1));
        let is_defined = |&clause: &ConstId| job.signature.unfolding(clause).is_some();
        let without_constructors =
            families.filter(|&it| job.clauses(it).iter().all(is_defined)).collect();

        let (context, instances) = (MetaContext::of(self.solver), self.instances.clone());
        self.solver.undo(mark);
        let goal = OpenGoal { context, goal: self.goal, instances };
        MissingCase {
            goal,
            has_hidden_split,
            without_constructors,
            stuck: self.stuck,
            near,
            difference,
            unfit,
        }
    }

    /// See [`MissingCase::unfit`].
    fn unfit_output(&mut self) -> Option<(usize, ConstId)> {
        let (job, goal) = (self.job, self.goal);
        let given =
            self.variables.list(job, self.solver, goal.given_args(), Skip::Nothing).to_vec();
        let is_derivation = |&hole: &Hole| {
            let family = job.family_of(self.solver.hole_type(hole).1);
            family.is_none_or(|it| quantifiers(job.signature[it].classifier).0 > 0)
        };
        if goal.side == Side::Outputs || given.iter().any(is_derivation) {
            return None;
        }
        goal.types(self.solver).into_iter().enumerate().find_map(|(position, owed)| {
            let family = job.family_of(owed).filter(|_| !goal.is_given(position))?;
            let &[only] = job.clauses(family) else { return None };
            let assumes =
                |block: &&Block<'a>| block.parameters_of(job.signature, family).count() > 0;
            let mentioned = self.variables.list(job, self.solver, [owed], Skip::Nothing);
            let is_fixed = mentioned.iter().all(|hole| given.contains(hole));
            let is_unfit = is_fixed && !goal.world.iter().any(assumes) && self.clashes(only, owed);
            is_unfit.then_some((position, only))
        })
    }

    /// Whether `constructor` gives no term of the type `owed`, whose variables are arbitrary.
    fn clashes(&mut self, constructor: ConstId, owed: Closure<'a>) -> bool {
        let View::Root(_, wanted) = self.solver.expose(owed).view() else { return false };
        let (mark, classifier) = (self.solver.mark(), self.job.signature[constructor].classifier);
        let clashes = self.solver.freezing(self.solver.hole_count(), |solver| {
            Opening::Hole(&[]).open(solver, classifier.into()).is_some_and(|opened| {
                let mut pairs = opened.arguments.iter().zip(wanted.iter());
                pairs.any(|(left, right)| solver.unify(left, right, Origin::default()).has_failed())
            })
        });
        self.solver.undo(mark);
        clashes
    }

    /// The goal, with only its explicit arguments to be covered.
    fn written(&self) -> CoverageGoal<'a> {
        let (goal, implicit) = (self.goal, self.job.signature[self.goal.family].implicit as usize);
        CoverageGoal {
            matched: &goal.matched[goal.matched.partition_point(|&it| it < implicit)..],
            ..goal
        }
    }

    /// A clause whose written arguments match the case, or else one whose rigid parts all do.
    fn nearest(&mut self) -> Option<(Option<ConstId>, bool, Mismatch<'a>)> {
        let mut second_best = None;
        for clause in self.clauses {
            let is_outlined = self.outline(clause).is_some_and(<[_]>::is_empty);
            let is_implicit = self.matches_as_written(clause);
            if (is_implicit || is_outlined && second_best.is_none())
                && let Err(mismatch) = self.matches(clause, Skip::Forced)
            {
                if is_implicit && is_outlined {
                    return Some((clause.constant, true, mismatch));
                }
                second_best = Some((clause.constant, is_implicit, mismatch));
            }
        }
        second_best
    }

    fn matches_as_written(&mut self, clause: &ClauseHead<'a>) -> bool {
        let written = self.written();
        let whole = std::mem::replace(&mut self.goal, written);
        let matches = self.matches(clause, Skip::Implicit).is_ok();
        self.goal = whole;
        matches
    }

    /// The visible variables whose types mention the hidden variables of `terms`.
    fn variables_typed_with(&mut self, terms: Vec<Closure<'a>>) -> Vec<Hole> {
        let (job, solver, written) = (self.job, &*self.solver, self.written());
        let mut hidden = self.variables.list(job, solver, terms, Skip::Nothing).to_vec();
        let mut visible =
            self.variables.list(job, solver, written.matched_args(), Skip::Implicit).to_vec();
        hidden.retain(|hole| !visible.contains(hole));
        visible.retain(|&hole| {
            self.variables.list(job, solver, [solver.hole_type(hole).1], Skip::Implicit);
            hidden.iter().any(|&hole| self.variables.has_met(hole))
        });
        visible
    }
}

/// What a clause asks for, where it does not match.
fn demand<'a>(arena: Arena<'a>, mismatch: Mismatch<'a>) -> Demand<Closure<'a>> {
    match mismatch {
        Mismatch::Repeated(first, second) => Demand::Equal(first, second),
        Mismatch::Shape(pair) => Demand::Form(pair.goal, pair.pattern),
        Mismatch::Dependency(term, rest) => {
            let bound = first_parameter(rest).map_or(Term::TYPE, |head| arena.leaf(head));
            Demand::Independent(term, bound.into())
        }
        Mismatch::Undetermined(term) => Demand::Pattern(term),
    }
}

fn first_parameter(mut term: Term<'_>) -> Option<Head> {
    loop {
        term = match term.shape() {
            Shape::Root(head @ Head::Param(_), _) => return Some(head),
            Shape::Root(_, args) => *args.iter().find(|arg| arg.has_param())?,
            Shape::Lam(_, body) => body,
            Shape::Type | Shape::Pi(..) => return None,
        };
    }
}
