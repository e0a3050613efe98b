//! Follows a split tree of coverage through the checker's own goals.
//!
//! The two agree up to the names of variables where the tree is that of the inputs. The tree of a
//! premise's outputs was made for the clause as it is written, and in the worlds of the callee, so
//! the goal may be more specific than the tree, and may number its heads differently.

use bumpalo::collections::Vec as BumpVec;
use elfin_certify::{Case, Context, Goal, Pattern, Proof, Refusal, Step, Verdict};
use elfin_kernel::{Closure, ConstId, Free, Head, Spine, View};
use elfin_syntax::Mode;

use super::Producer;
use super::matching::{Clause, Values};
use crate::coverage::{CaseHead, Cover, Move, SplitTree};
use crate::job::Job;

/// Writes the proof of a case that a tree says is covered.
type Leaf<'c, 'a> =
    &'c mut dyn FnMut(&mut Producer<'a>, &mut Goal<'_, 'a>, Cover) -> Verdict<Proof<'a>>;

/// The arguments of the call that a tree is about, under `depth` locals.
#[derive(Clone, Copy)]
pub struct Arguments<'r, 'a> {
    pub terms: &'r [Closure<'a>],
    pub depth: usize,
}

impl<'a> Arguments<'_, 'a> {
    /// The head at the end of `path`.
    fn head_at(self, context: &Context<'a>, path: &[Move]) -> Option<Head> {
        let (&Move::Argument(first), path) = path.split_first()? else { return None };
        let (mut head, mut arguments, mut depth) =
            context.body(*self.terms.get(first)?, self.depth)?;
        for &step in path {
            let term = match step {
                Move::Argument(position) => arguments.iter().nth(position)?,
                Move::Chosen(position) => {
                    (*context.parameter(head)?.0.variables.get(position)?).into()
                }
            };
            (head, arguments, depth) = context.body(term, depth)?;
        }
        Some(head)
    }
}

impl<'a> Producer<'a> {
    /// The body of a theorem: the split tree of its inputs, with a clause at each leaf.
    pub(super) fn cover_inputs(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        tree: SplitTree<'a>,
    ) -> Verdict<Proof<'a>> {
        let (claim, mut given) = (&self.statement.claim, goal.given().iter());
        let arity = self.job.modes(self.statement.family).map_or(0, <[_]>::len);
        let terms = self.job.arena.0.alloc_slice_fill_with(arity, |position| {
            let argument = claim.is_input(position).then(|| given.next()).flatten();
            argument.map_or(elfin_certify::ABSENT.into(), |it| it.term)
        });
        self.follow(goal, tree, Arguments { terms, depth: 0 }, &mut Self::use_branch)
    }

    /// The checker's name for the clause `cover`.
    pub(super) fn pattern(&self, cover: Cover) -> Verdict<Pattern> {
        match cover {
            Cover::Constant(id) => Ok(Pattern::Constant(id)),
            Cover::Assumption(id, place) => {
                Ok(Pattern::Assumption(id, self.basis.block(id)?.some + place))
            }
            Cover::Premise => Err(Refusal::Malformed),
        }
    }

    fn use_branch(&mut self, goal: &mut Goal<'_, 'a>, cover: Cover) -> Verdict<Proof<'a>> {
        let (branch, clause) = match (self.branch_of.get(&cover), cover) {
            (Some(&written), _) => written,
            (None, Cover::Constant(id)) => return self.in_place(goal, id),
            (None, _) => return Err(Refusal::OpenGoal),
        };
        let mut attempt = |goal: &mut Goal<'_, 'a>, instance: Option<usize>| {
            let (context, pattern) = (goal.context(), self.branches[branch].0);
            // The type of a parameter is another in each instance.
            let clause = match instance.map(|it| context.instances()[it]) {
                None => clause,
                instance => Clause::new(context, context.clause(pattern, instance)?)
                    .ok_or(Refusal::Malformed)?,
            };
            let all = self.match_inputs(goal, clause, None).terms.iter();
            let variables = goal.variables_of(branch).ok_or(Refusal::Malformed)?;
            let mut values = BumpVec::with_capacity_in(all.len(), context.arena.0);
            values.extend(all.zip(variables).filter(|it| *it.1).map(|it| *it.0));
            let values = values.into_bump_slice();
            self.last_step(goal, Step::Branch { branch, instance, values })
        };
        let Cover::Assumption(..) = cover else { return attempt(goal, None) };
        let instances = 0..goal.context().instances().len();
        instances.rev().find_map(|it| attempt(goal, Some(it)).ok()).ok_or(Refusal::OtherInputs)
    }

    /// The values under which the inputs of `clause` are the given ones. See [`Values::read`].
    pub(super) fn match_inputs(
        &self,
        goal: &Goal<'_, 'a>,
        clause: Clause<'a>,
        job: Option<&Job<'a>>,
    ) -> Values<'a> {
        let (context, count) = (goal.context(), clause.domains.len());
        let mut values = Values::unknown(context.arena, count, 0);
        values.read(context, 0, job, |values| {
            let head = Spine { terms: clause.arguments, env: values.env(context, count) };
            self.statement.claim.inputs(head.iter()).zip(goal.given().iter().map(|it| it.term))
        });
        values
    }

    /// Makes the splits of `tree`, and proves each case that is left by `leaf`.
    pub(super) fn follow(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        tree: SplitTree<'a>,
        call: Arguments<'_, 'a>,
        leaf: Leaf<'_, 'a>,
    ) -> Verdict<Proof<'a>> {
        let (path, cases) = match tree {
            SplitTree::Covered(cover) => return leaf(self, goal, cover),
            SplitTree::Unique(rest) => {
                let calls = self.contractions(goal);
                return self.call_all(goal, &calls, &mut |this, goal| match rest {
                    Some(&rest) => this.follow(goal, rest, call, leaf),
                    None => this.refute(goal),
                });
            }
            SplitTree::Split { variable, cases } => (variable, cases),
        };
        let Some(head) = call.head_at(goal.context(), path) else { return self.refute(goal) };
        let Some(variable) = goal.context().flexible(head) else {
            let case = match head {
                Head::Const(id) => Case::Constant(id),
                _ => Case::Local(0),
            };
            return self.follow_case(goal, case, cases, call, leaf);
        };
        self.step(goal, Step::Split(variable), |this, goal, case| {
            this.follow_case(goal, case, cases, call, leaf)
        })
    }

    /// Goes on with the subtree for `case`. For a variable as head, that may be any variable's.
    fn follow_case(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        case: Case,
        cases: &[(CaseHead, SplitTree<'a>)],
        call: Arguments<'_, 'a>,
        leaf: Leaf<'_, 'a>,
    ) -> Verdict<Proof<'a>> {
        let (constants, variables) =
            cases.split_at(cases.partition_point(|it| matches!(it.0, CaseHead::Constant(_))));
        let same = match case {
            Case::Constant(id) => {
                let found = constants.binary_search_by_key(&CaseHead::Constant(id), |it| it.0);
                let Ok(place) = found else { return self.refute(goal) };
                return self.follow(goal, constants[place].1, call, leaf);
            }
            Case::Parameter(id, position) => {
                CaseHead::Parameter(id, position - self.basis.block(id)?.some)
            }
            Case::Local(place) | Case::Returned(place) => CaseHead::Local(place),
        };
        // They are in order, unless the worlds list their blocks in another.
        let found = variables.binary_search_by_key(&same, |it| it.0).ok().map(|it| &variables[it]);
        let likely = found.or_else(|| variables.iter().find(|it| it.0 == same));
        let others = variables.iter().filter(|it| it.0 != same);
        let mut refusal = None;
        for &(_, tree) in likely.into_iter().chain(others) {
            match self.follow(goal, tree, call, leaf) {
                Ok(proof) => return Ok(proof),
                Err(why) => refusal = refusal.or(Some(why)),
            }
        }
        self.refute(goal).map_err(|why| refusal.unwrap_or(why))
    }

    /// Proves a goal that coverage found impossible, and the checker did not, by a variable that
    /// has no case.
    pub(super) fn refute(&mut self, goal: &mut Goal<'_, 'a>) -> Verdict<Proof<'a>> {
        let variables = (0..goal.context().variables().len() as u32).rev().map(Free);
        let mut attempts = variables.map(|variable| self.last_step(goal, Step::Split(variable)));
        attempts.find(Result::is_ok).unwrap_or(Err(Refusal::OpenGoal))
    }

    /// The calls of `%unique` lemmas that tell something new about two variables of the goal.
    fn contractions(&mut self, goal: &mut Goal<'_, 'a>) -> Vec<elfin_certify::Call<'a>> {
        let context = goal.context();
        let mut derivations: Vec<(Head, ConstId, Spine<'a>)> = Vec::new();
        let mut pairs = Vec::new();
        for variable in (0..context.variables().len() as u32).map(Free) {
            let head = Head::Free(variable);
            if context.flexible(head).is_some()
                && let View::Root(Head::Const(family), ours) =
                    context.expose(context.type_of(variable)).view()
                && let Some(modes) = self.job.unique_modes(family)
            {
                let agree = |theirs: Spine<'a>, mode: Mode| {
                    let mut arguments = ours.iter().zip(theirs.iter()).zip(modes);
                    arguments.all(|((left, right), &it)| {
                        it != mode || context.conversion().equal(left, right)
                    })
                };
                let earlier =
                    derivations.iter().find(|it| it.1 == family && agree(it.2, Mode::Input));
                let earlier = earlier.filter(|it| !agree(it.2, Mode::UniqueOutput));
                pairs.extend(earlier.map(|it| (family, [it.0, head])));
                derivations.push((head, family, ours));
            }
        }
        let mut call = |(family, variables): (ConstId, [Head; 2])| {
            let origin = self.uniqueness(goal, family)?;
            self.call_on(goal, &origin, &variables)
        };
        pairs.into_iter().filter_map(&mut call).collect()
    }
}
