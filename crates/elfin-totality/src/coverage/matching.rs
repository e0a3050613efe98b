//! Comparing a goal with the head of a clause.
//!
//! The holes of the goal stand for arbitrary terms, so here they are rigid. The clause's own
//! variables are [`Free`] heads, and no hole is made for them. There are two steps:
//!
//! 1. [`Matcher::outline`] compares the rigid parts alone. It finds a clash, or the places where
//!    the clause waits for a hole of the goal. Only those are looked at again after a split.
//! 2. Once it waits for nothing, [`Matcher::instance`] decides whether the goal is an instance of
//!    the clause. Repeated variables and missing dependencies matter only here.

use elfin_kernel::{Binder, Closure, Free, Head, Hole, Index, Shape, Spine, Term, View};
use elfin_unify::{Depth, Solver, as_index};

use super::forced::forced;
use super::variables::Skip;
use crate::instance::parameter_place;
use crate::job::Job;

/// A part of a goal, and the part of a clause in the same place.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub goal: Closure<'a>,
    pub pattern: Closure<'a>,
}

/// A place where the clause has a rigid head, and the goal a hole.
#[derive(Clone, Copy)]
pub struct Wait<'a> {
    pub hole: Hole,
    pub head: Head,
    pub pair: Pair<'a>,
    /// The number of binders above it.
    pub depth: Depth,
}

/// Why a goal is not an instance of a clause.
#[derive(Clone, Copy)]
pub enum Mismatch<'a> {
    /// The clause is more specific here.
    Shape(Pair<'a>),
    /// A variable of the clause would have to be both terms.
    Repeated(Closure<'a>, Closure<'a>),
    /// A variable of the clause may not mention all the bound variables that this term does.
    /// The second is the same term, with only the forbidden ones left as parameters.
    Dependency(Closure<'a>, Term<'a>),
    /// A variable of the clause has no strict occurrence, so nothing says what it is.
    Undetermined(Closure<'a>),
}

/// How the outermost constructors of a [`Pair`] relate.
enum Heads<'a> {
    /// The pattern is the clause's variable of this number, with these arguments.
    Variable(usize, Spine<'a>),
    Functions(Binder, Pair<'a>),
    Same(Head, Spine<'a>, Spine<'a>),
    Waits(Hole, Head, Pair<'a>),
    Clash,
}

/// Compares goals with clauses.
pub struct Matcher<'m, 'a> {
    pub job: &'m Job<'a>,
    pub solver: &'m mut Solver<'a>,
}

/// The state of one call of [`Matcher::instance`].
struct Assignment<'v, 'a> {
    values: &'v mut [Option<Closure<'a>>],
    /// Pairs whose pattern applies an unknown variable to something other than bound variables.
    postponed: Vec<(Pair<'a>, usize)>,
}

type Matched<'a> = Result<(), Mismatch<'a>>;

fn pattern_variable(head: Head) -> Option<usize> {
    let Head::Free(Free(number)) = head else { return None };
    Some(number as usize)
}

impl<'a> Matcher<'_, 'a> {
    /// Adds to `waits` the places where the rigid parts of a pair may yet agree. False on a clash.
    pub fn outline(&self, pair: Pair<'a>, depth: Depth, waits: &mut Vec<Wait<'a>>) -> bool {
        match self.heads(pair) {
            Heads::Variable(..) => true,
            Heads::Clash => false,
            Heads::Waits(hole, head, pair) => {
                waits.push(Wait { hole, head, pair, depth });
                true
            }
            Heads::Functions(_, pair) => {
                self.outline(self.apply(pair, self.solver.locals(depth, 1)), depth.deeper(), waits)
            }
            Heads::Same(head, goals, patterns) => {
                forced(self.job, head).others(goals.len()).all(|position| {
                    let pair = Pair { goal: goals.at(position), pattern: patterns.at(position) };
                    self.outline(pair, depth, waits)
                })
            }
        }
    }

    /// Finds `θ` with `pattern[θ] = goal` for all `pairs`, but for the arguments in `skip`.
    ///
    /// `θ` extends `values` and mentions none of the `scope` parameters that the pairs are under.
    /// Requires the type of each pair to follow from the pairs before it.
    pub fn instance(
        &mut self,
        pairs: impl IntoIterator<Item = Pair<'a>>,
        scope: usize,
        values: &mut [Option<Closure<'a>>],
        skip: Skip,
    ) -> Matched<'a> {
        let mut theta = Assignment { values, postponed: Vec::new() };
        pairs.into_iter().try_for_each(|pair| self.assign(pair, scope, skip, &mut theta))?;
        while let Some(&(first, _)) = theta.postponed.first() {
            let known = |theta: &Assignment| theta.values.iter().flatten().count();
            let before = known(&theta);
            for (pair, scope) in std::mem::take(&mut theta.postponed) {
                self.assign(pair, scope, skip, &mut theta)?;
            }
            if !theta.postponed.is_empty() && known(&theta) == before {
                return Err(Mismatch::Undetermined(first.goal));
            }
        }
        Ok(())
    }

    /// Extends `θ` so that `pattern[θ] = goal`, or postpones the pair if its pattern is not yet one
    /// in the sense of Miller.
    fn assign(
        &mut self,
        pair: Pair<'a>,
        scope: usize,
        skip: Skip,
        theta: &mut Assignment<'_, 'a>,
    ) -> Matched<'a> {
        match self.heads(pair) {
            Heads::Clash | Heads::Waits(..) => Err(Mismatch::Shape(pair)),
            Heads::Functions(binder, pair) => {
                let variable = self.job.arena.copy(&[self.solver.fresh_param(binder, None)]);
                self.assign(self.apply(pair, variable), scope + 1, skip, theta)
            }
            Heads::Same(head, goals, patterns) => {
                skip.of(self.job, head).others(goals.len()).try_for_each(|position| {
                    let pair = Pair { goal: goals.at(position), pattern: patterns.at(position) };
                    self.assign(pair, scope, skip, theta)
                })
            }
            Heads::Variable(number, args) => match theta.values[number] {
                Some(value) if args.is_empty() => self.same(value, pair.goal),
                Some(value) => {
                    let pattern = value.apply(self.job.arena, args);
                    let skip = if skip == Skip::Forced { Skip::Nothing } else { skip };
                    self.assign(Pair { pattern, ..pair }, scope, skip, theta).map_err(|why| {
                        match why {
                            Mismatch::Shape(_) => Mismatch::Repeated(pattern, pair.goal),
                            _ => why,
                        }
                    })
                }
                None => {
                    theta.values[number] = self.solve(args, pair.goal, scope)?;
                    if theta.values[number].is_none() {
                        theta.postponed.push((pair, scope));
                    }
                    Ok(())
                }
            },
        }
    }

    /// A repeated variable: its `value` must be convertible with `goal`.
    fn same(&mut self, value: Closure<'a>, goal: Closure<'a>) -> Matched<'a> {
        let (value, goal) = (self.solver.whnf(value), self.solver.whnf(goal));
        if value.addresses() == goal.addresses() || self.solver.convertible(value, goal) {
            return Ok(());
        }
        Err(Mismatch::Repeated(value, goal))
    }

    /// The `F` with `F args = goal`, under `scope` parameters. `None` if `args` is no pattern.
    fn solve(
        &self,
        args: Spine<'a>,
        goal: Closure<'a>,
        scope: usize,
    ) -> Result<Option<Closure<'a>>, Mismatch<'a>> {
        if scope == 0 && args.is_empty() {
            return Ok(Some(goal));
        }
        let arena = self.job.arena;
        let Some(pattern) = self.solver.as_pattern(args) else { return Ok(None) };
        let params = pattern.params();
        let bound = arena.terms(params.len(), |position| arena.leaf(Head::Param(params[position])));
        let body = self.solver.close_over(goal, bound);
        if body.has_param() {
            return Err(Mismatch::Dependency(goal, body));
        }
        Ok(Some(params.iter().fold(body, |body, _| arena.lam(Binder::ANONYMOUS, body)).into()))
    }

    fn apply(&self, pair: Pair<'a>, variable: &'a [Term<'a>]) -> Pair<'a> {
        let apply = |function: Closure<'a>| function.apply(self.job.arena, variable.into());
        Pair { goal: apply(pair.goal), pattern: apply(pair.pattern) }
    }

    /// Compares the outermost constructors of a pair.
    #[inline]
    fn heads(&self, pair: Pair<'a>) -> Heads<'a> {
        // Most patterns are variables, and then the goal need not be looked at.
        if let Some(index) = as_index(self.job.fuel, pair.pattern.term)
            && let Some(value) = pair.pattern.env.get(Index(index))
            && let Shape::Root(head, []) = value.term.shape()
            && let Some(number) = pattern_variable(head)
        {
            return Heads::Variable(number, Spine::default());
        }
        self.normal_heads(pair)
    }

    /// Does what [`Self::heads`] does, after weak head normalisation, and unfolds definitions by
    /// height until the heads agree or none is left.
    fn normal_heads(&self, Pair { mut goal, mut pattern }: Pair<'a>) -> Heads<'a> {
        let (solver, signature) = (&*self.solver, self.job.signature);
        loop {
            (goal, pattern) = (solver.whnf(goal), solver.whnf(pattern));
            let pair = Pair { goal, pattern };
            if let View::Root(head, args) = pattern.view()
                && let Some(number) = pattern_variable(head)
            {
                return Heads::Variable(number, args);
            }
            match (goal.view(), pattern.view()) {
                (View::Lam(binder, _), _) | (_, View::Lam(binder, _)) => {
                    return Heads::Functions(binder, pair);
                }
                (View::Root(head, goals), View::Root(other, patterns)) if head == other => {
                    let same = parameter_place(head).is_none() || self.same_block(goals, patterns);
                    return if same { Heads::Same(head, goals, patterns) } else { Heads::Clash };
                }
                (View::Root(Head::Hole(hole), _), View::Root(head, _))
                    if signature.height(pattern.term) == 0 =>
                {
                    return Heads::Waits(hole, head, pair);
                }
                _ => {}
            }
            if signature.unfold_higher(self.job.arena, [&mut goal, &mut pattern]).is_none() {
                return Heads::Clash;
            }
        }
    }

    /// Whether two parameters of blocks, with these arguments, come from one instance.
    fn same_block(&self, left: Spine<'a>, right: Spine<'a>) -> bool {
        let [left, right] = [left, right].map(|args| self.solver.whnf(args.at(1)).term.shape());
        matches!((left, right), (Shape::Root(left, _), Shape::Root(right, _)) if left == right)
    }
}
