//! Equations between objects or types, by a naive pattern unifier.
//!
//! Each function adds an equation to a goal, and keeps all of the goal's instances that satisfy
//! it. Forgetting an equation would do that too, so what matters is that a variable is solved only
//! in the most general way, and that [`Impossible`] is certain.

mod occurs;

use elfin_kernel::{Closure, Free, Head, Param, Spine, Term, View};

use crate::{Context, Instance};
use occurs::Solving;

/// No instance of the goal satisfies the equation: it has a clash, an escape or a cycle.
pub(crate) struct Impossible;

/// Whether an equation is now satisfied by every instance. If not, it must be kept.
pub(crate) type Solved = Result<bool, Impossible>;

impl<'a> Context<'a> {
    /// Adds `left = right`, under the locals below `depth`, and goes back to the equations that
    /// were kept for as long as that solves something.
    pub(crate) fn unify(
        &mut self,
        pairs: impl Iterator<Item = (Closure<'a>, Closure<'a>)>,
        depth: usize,
    ) -> Result<(), Impossible> {
        for (left, right) in pairs {
            self.equate(left, right, depth)?;
        }
        while !self.equations.is_empty() {
            let solved = self.solved();
            for &(left, right) in std::mem::take(&mut self.equations) {
                self.equate(left.into(), right.into(), 0)?;
            }
            if self.solved() == solved {
                break;
            }
        }
        Ok(())
    }

    /// `left = right`, taken apart as far as both sides are rigid.
    fn equate(
        &mut self,
        left: Closure<'a>,
        right: Closure<'a>,
        depth: usize,
    ) -> Result<(), Impossible> {
        let (left, right) = (left.resolve(), right.resolve());
        if left.addresses() == right.addresses() {
            return Ok(());
        }
        if left.term.is_closed() && right.term.is_closed() {
            return if self.conversion().equal(left, right) { Ok(()) } else { Err(Impossible) };
        }
        // Definitions that are already equal may be too large to take apart.
        if self.signature().height(left.term) > 0 && self.conversion().equal(left, right) {
            return Ok(());
        }
        let (left, right) = (self.expose(left), self.expose(right));
        match (left.view(), right.view()) {
            (View::Lam(..), _) | (_, View::Lam(..)) => {
                self.equate(self.at_local(left, depth), self.at_local(right, depth), depth + 1)
            }
            (View::Pi(_, domain, body), View::Pi(_, other_domain, other_body)) => {
                self.equate(domain, other_domain, depth)?;
                let (arena, local) = (self.arena, self.local(depth).into());
                self.equate(
                    body.instantiate(arena, local),
                    other_body.instantiate(arena, local),
                    depth + 1,
                )
            }
            (View::Root(head, arguments), View::Root(other_head, others)) => {
                let solved = match (self.flexible(head), self.flexible(other_head)) {
                    (None, None) => {
                        self.same_head(head, other_head, depth)?;
                        let mut pairs = arguments.iter().zip(others.iter());
                        return pairs.try_for_each(|(left, right)| self.equate(left, right, depth));
                    }
                    (Some(x), Some(y)) if x == y => self.intersect(x, arguments, others, depth),
                    (x, y) => {
                        let mut sides = [(x, arguments, right), (y, others, left)];
                        // Solving the younger variable keeps the terms that the goal began with.
                        sides.sort_by_key(|side| std::cmp::Reverse(side.0));
                        self.solve_a_side(sides, depth)?
                    }
                };
                if !solved && !self.conversion().equal(left, right) {
                    self.keep(left, right, depth)?;
                }
                Ok(())
            }
            (View::Pi(..), View::Root(..)) | (View::Root(..), View::Pi(..)) => Err(Impossible),
            _ => Ok(()),
        }
    }

    /// Clash: different constants, locals or positions in blocks are different heads. Parameters at
    /// one position of one block are the same just if their instances are.
    fn same_head(&mut self, left: Head, right: Head, depth: usize) -> Result<(), Impossible> {
        if left == right {
            return Ok(());
        }
        match self.parameter(left).zip(self.parameter(right)) {
            Some(((this, here), (that, there)))
                if (this.block.id, here) == (that.block.id, there) =>
            {
                self.same_instance(this, that, depth)
            }
            _ => Err(Impossible),
        }
    }

    /// One instance has one list of parameters, and one choice of the variables after `some`.
    fn same_instance(
        &mut self,
        this: Instance<'a>,
        that: Instance<'a>,
        depth: usize,
    ) -> Result<(), Impossible> {
        for (position, (&ours, &theirs)) in this.variables.iter().zip(that.variables).enumerate() {
            let (ours, theirs) = (self.expose(ours.into()), self.expose(theirs.into()));
            match (ours.view(), theirs.view()) {
                _ if position < this.block.some => self.equate(ours, theirs, depth)?,
                (View::Root(Head::Free(x), _), View::Root(Head::Free(y), _)) if x != y => {
                    self.solve(x, theirs.term);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Solves `X M⃗ = N` for the first of two sides that is flexible and can be solved.
    fn solve_a_side(
        &mut self,
        sides: [(Option<Free>, Spine<'a>, Closure<'a>); 2],
        depth: usize,
    ) -> Solved {
        for (variable, arguments, other) in sides {
            // The first attempt may have pruned the variable of the second.
            if let Some(variable) = variable.and_then(|it| self.flexible(Head::Free(it)))
                && self.invert(variable, arguments, other, depth)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Inversion: `X x⃗ = M` has the most general solution `X := [x⃗] M`, where `x⃗` are distinct
    /// locals, and `M` mentions neither `X` nor another local.
    ///
    /// With any other arguments `X` stays unsolved, but `M` is still held to the locals in them.
    fn invert(
        &mut self,
        variable: Free,
        arguments: Spine<'a>,
        value: Closure<'a>,
        depth: usize,
    ) -> Solved {
        let pattern = self.pattern(arguments, depth);
        let allowed = self.arena.0.alloc_slice_fill_copy(depth, false);
        arguments.iter().for_each(|argument| self.mention(argument, allowed));
        let (is_pattern, instances) = (pattern.is_some(), self.instances().len());
        let solving = Solving { variable, arguments, is_pattern, allowed, instances };
        if self.examine(solving, value, depth)?
            && let Some(scope) = pattern
            && let Some(body) = self.close_value(variable, value, scope, depth)
        {
            self.solve(variable, self.lambdas(scope.len(), body));
            return Ok(true);
        }
        Ok(false)
    }

    /// Intersection: `X x⃗ = X y⃗` between patterns holds just if `X` ignores the positions in
    /// which they differ.
    fn intersect(&mut self, x: Free, left: Spine<'a>, right: Spine<'a>, depth: usize) -> bool {
        let patterns = self.pattern(left, depth).zip(self.pattern(right, depth));
        patterns.is_some_and(|(left, right)| {
            let agree: Vec<_> = left.iter().zip(right).map(|(x, y)| x == y).collect();
            !agree.contains(&false) || self.prune(x, &agree)
        })
    }

    /// Keeps an equation for later. But by transitivity, `M = R` and `M = R′` become `M = R` and
    /// `R = R′`, where `M` is flexible and the others are rigid.
    ///
    /// The two equations have their own binders, whose types are not at hand. So `R′` may mention
    /// only locals whose types `M` tells, or else `R = R′` could be ill typed.
    fn keep(
        &mut self,
        left: Closure<'a>,
        right: Closure<'a>,
        depth: usize,
    ) -> Result<(), Impossible> {
        let is_rigid =
            |term| self.body(term, depth).is_some_and(|it| self.flexible(it.0).is_none());
        let (left, right) = if is_rigid(left) { (right, left) } else { (left, right) };
        let mut typed = vec![false; depth];
        self.mark_typed_locals(left, depth, &mut typed);
        let mut mentioned = typed.clone();
        self.mention(right, &mut mentioned);
        let may_meet = is_rigid(right) && mentioned == typed;
        let Some((left, right)) = self.close_all(left, depth).zip(self.close_all(right, depth))
        else {
            return Ok(());
        };
        let is_like = |it: &&(Term<'a>, Term<'a>)| {
            may_meet && is_rigid(it.1.into()) && self.conversion().equal(it.0.into(), left.into())
        };
        if let Some(&(_, other)) = self.equations.iter().find(is_like) {
            return self.equate(right.into(), other.into(), 0);
        }
        self.equations =
            self.arena.0.alloc_slice_copy(&[self.equations, &[(left, right)]].concat());
        Ok(())
    }

    /// Marks the locals that stand in `term` unapplied, and within no argument of a local. The
    /// types of the heads above such a place tell the simple type of what stands there.
    fn mark_typed_locals(&self, term: Closure<'a>, depth: usize, marks: &mut [bool]) {
        match self.body(term, depth) {
            Some((Head::Param(Param(level)), ..)) if (level as usize) < marks.len() => {
                marks[level as usize] |= self.as_head(term, depth).is_some();
            }
            Some((_, arguments, inner)) if marks.contains(&false) => {
                arguments.iter().for_each(|it| self.mark_typed_locals(it, inner, marks));
            }
            _ => {}
        }
    }

    /// The levels of `arguments`, if they are distinct locals.
    pub fn pattern(&self, arguments: Spine<'a>, depth: usize) -> Option<&'a [usize]> {
        let levels = self.arena.0.alloc_slice_fill_copy(arguments.len(), 0);
        for (at, argument) in arguments.iter().enumerate() {
            let Head::Param(Param(level)) = self.as_head(argument, depth)? else { return None };
            levels[at] = (!levels[..at].contains(&(level as usize))).then_some(level as usize)?;
        }
        Some(levels)
    }

    /// `h`, if `term` is equal by η to the head `h` alone.
    pub(crate) fn as_head(&self, term: Closure<'a>, depth: usize) -> Option<Head> {
        let (head, arguments, inner) = self.body(term, depth)?;
        let is_own = |level| matches!(level, Head::Param(Param(it)) if it as usize >= depth);
        let passes_on = |(argument, level): (Closure<'a>, usize)| {
            self.as_head(argument, inner) == Some(Head::Param(Param(level as u32)))
        };
        let is_eta =
            arguments.len() == inner - depth && arguments.iter().zip(depth..).all(passes_on);
        (is_eta && !is_own(head)).then_some(head)
    }

    /// The head and arguments of `term` under all of its own binders, and the depth there.
    pub fn body(
        &self,
        mut term: Closure<'a>,
        mut depth: usize,
    ) -> Option<(Head, Spine<'a>, usize)> {
        loop {
            match self.expose(term).view() {
                View::Root(head, arguments) => return Some((head, arguments, depth)),
                View::Lam(_, body) => term = body.instantiate(self.arena, self.local(depth).into()),
                View::Type | View::Pi(..) => return None,
            }
            depth += 1;
        }
    }
}
