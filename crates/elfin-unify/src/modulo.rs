//! Equations modulo the constraint domains, and the goals that they prove.
//!
//! A goal that cannot be decided yet, such as `X > 0`, is kept as a postponed equation with the
//! hole for its proof on the left and the goal on the right. So it is woken, undone and reported
//! as any other is.

use elfin_domains::{Domains, Obligation, Reduction, Terms, Unknowns};
use elfin_kernel::{Arena, Binder, Closure, Fuel, Head, Hole, Shape, Spine, Term, View};
use rustc_hash::FxHashSet;

use crate::outcome::Attempt;
use crate::{Blockers, Cause, Clash, Equation, Origin, PatternSubst, Solver};

impl<'a> Solver<'a> {
    /// Hands a goal to the domain that interprets its family, and returns the proof, which is a
    /// hole until the goal is decided. `None` if the goal contradicts those before it.
    ///
    /// Requires `params ⊢ goal : type`, and that the goal is no type of values.
    pub fn prove(&mut self, goal: Term<'a>, params: &'a [Term<'a>]) -> Option<Term<'a>> {
        let proof = self.fresh_hole(Binder::ANONYMOUS, goal.into(), params.into());
        let equation =
            Equation { left: proof.into(), right: goal.into(), origin: Origin::default() };
        let (first, mut open) = (self.postponed.len(), Vec::new());
        let result = self.pursue(equation, &mut open);
        self.woken.extend(open);
        (!self.conclude(result, first).has_failed()).then_some(proof)
    }

    /// The same term, worked out if it has an operator at its head. A counter that is passed from
    /// goal to goal would otherwise grow by one operator each time.
    pub fn work_out(&mut self, term: Term<'a>) -> Term<'a> {
        if !self.is_operation(term.into()) {
            return term;
        }
        match self.evaluate(term.into()).0 {
            normal if normal.env.is_id() => normal.term,
            normal => self.normalize(normal),
        }
    }

    /// Whether a postponed equation is really a goal: `left` is to prove `right`.
    #[inline]
    pub fn is_goal(&self, equation: Equation<'a>) -> bool {
        let shape = equation.right.term.shape();
        matches!(shape, Shape::Root(Head::Const(id), _) if self.signature.is_interpreted(id))
    }

    /// Whether an operator is at the head of a term.
    #[inline]
    pub(crate) fn is_operation(&self, closure: Closure<'a>) -> bool {
        matches!(closure.term.shape(), Shape::Root(head, _) if self.signature.is_operator(head))
    }

    fn theory(&self) -> &'a Domains {
        Domains::of(self.signature).expect("only the domains have operators and goals")
    }

    /// The normal form of a term with an operator at its head, and whether all that occurs in its
    /// operands is sure to stay there, as it would under a constructor.
    pub(crate) fn evaluate(&mut self, closure: Closure<'a>) -> (Closure<'a>, bool) {
        let Some(normal) = self.theory().evaluate(closure, self) else { return (closure, false) };
        let stays = normal.atoms.len() < 2 || normal.atoms.iter().all(|&it| self.is_settled(it));
        (normal.term, stays)
    }

    /// `left = right`, with an operator at the head of one side. If the other side is a hole, that
    /// is the one to solve.
    pub(crate) fn equate(&mut self, left: Closure<'a>, right: Closure<'a>) -> Reduction<'a> {
        if let Some((hole, other)) = [(left, right), (right, left)]
            .into_iter()
            .find(|&(side, _)| self.as_unknown(side).is_some())
        {
            let value = self.evaluate(other).0;
            match Unknowns::assign(self, hole, value) {
                Reduction::Stuck => {}
                decided => return decided,
            }
        }
        self.theory().equate(left, right, self)
    }

    /// Tries a goal on its own. One that has to wait joins `open`.
    pub(crate) fn pursue(&mut self, goal: Equation<'a>, open: &mut Vec<u32>) -> Progress<'a> {
        match self.theory().discharge(goal.into(), self) {
            Reduction::Equations(equations) => self.impose(equations, goal.origin),
            Reduction::Impossible => Err(refutation(goal)),
            Reduction::Stuck => {
                open.push(self.postponed.len() as u32);
                self.postpone(goal, self.holes_in(&[goal.right]));
                Ok(())
            }
        }
    }

    /// Takes the goals in `open`, which are new or have changed, together with those that they
    /// bear on. If that turns some into equations, the others stay in `open`.
    pub(crate) fn reconcile(&mut self, open: &mut Vec<u32>) -> Progress<'a> {
        let group = self.linked(std::mem::take(open));
        let goals: Vec<_> = group.iter().map(|&it| self.postponed[it as usize].equation).collect();
        let Some(&latest) = goals.last() else { return Ok(()) };
        let obligations: Vec<_> = goals.into_iter().map(Obligation::from).collect();
        let found = self.theory().consequences(&obligations, self).ok_or(refutation(latest))?;
        for &place in &found.discharged {
            self.retire(group[place]);
            open.clone_from(&group);
        }
        self.impose(found.equations, latest.origin)
    }

    /// The waiting goals that a chain of shared holes links to `group`, in the order of the list.
    /// A goal with a rigid atom may share that with any other.
    fn linked(&mut self, mut unread: Vec<u32>) -> Vec<u32> {
        let (mut group, mut holes) = (FxHashSet::default(), FxHashSet::default());
        let mut has_all = false;
        while let Some(number) = unread.pop() {
            let postponed = &self.postponed[number as usize];
            let (goal, Blockers(blockers)) = (postponed.equation, postponed.blockers);
            if !(self.fuel.tick()
                && postponed.waiting
                && self.is_goal(goal)
                && group.insert(number))
            {
                continue;
            }
            for &hole in blockers.iter().filter(|&&hole| holes.insert(hole)) {
                unread.extend(self.watchers(hole));
            }
            if !has_all && self.theory().has_rigid_atom(goal.into(), self) {
                unread.extend(0..self.postponed.len() as u32);
                has_all = true;
            }
        }
        let mut group: Vec<_> = group.into_iter().collect();
        group.sort_unstable();
        group
    }

    fn impose(
        &mut self,
        equations: Vec<(Closure<'a>, Closure<'a>)>,
        origin: Origin,
    ) -> Progress<'a> {
        let mut equations = equations.into_iter();
        equations.try_for_each(|(left, right)| self.simplify(Equation { left, right, origin }))
    }

    fn as_flexible(&self, atom: Closure<'a>) -> Option<(Hole, Spine<'a>)> {
        let View::Root(Head::Hole(hole), args) = atom.view() else { return None };
        self.is_flexible(hole).then_some((hole, args))
    }

    /// `X[ξ]`, with `X` unsolved.
    fn as_unknown(&self, atom: Closure<'a>) -> Option<(Hole, PatternSubst<'a>)> {
        let (hole, args) = self.as_flexible(atom).filter(|it| self.solution(it.0).is_none())?;
        Some((hole, self.as_pattern_of(hole, args)?))
    }
}

type Progress<'a> = Result<(), Clash<'a>>;

fn refutation(Equation { left, right, origin }: Equation<'_>) -> Clash<'_> {
    Clash { left, right, cause: Cause::Heads, origin }
}

impl<'a> From<Equation<'a>> for Obligation<'a> {
    fn from(goal: Equation<'a>) -> Self {
        Self { proof: goal.left, goal: goal.right }
    }
}

impl<'a> Terms<'a> for Solver<'a> {
    fn arena(&self) -> Arena<'a> {
        self.arena
    }

    fn fuel(&self) -> &Fuel {
        self.fuel
    }

    fn expose(&mut self, term: Closure<'a>) -> Closure<'a> {
        Solver::expose(self, term)
    }

    fn same(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        match (left.view(), right.view()) {
            (View::Root(head, args), View::Root(other, _)) if head != other || args.is_empty() => {
                head == other
            }
            _ => self.convertible(left, right),
        }
    }
}

impl<'a> Unknowns<'a> for Solver<'a> {
    fn is_flexible(&self, atom: Closure<'a>) -> bool {
        self.as_flexible(atom).is_some()
    }

    fn is_settled(&self, atom: Closure<'a>) -> bool {
        self.as_flexible(atom).is_none()
            && !self.holes_in(&[atom]).0.iter().any(|&hole| Solver::is_flexible(self, hole))
    }

    fn age(&self, atom: Closure<'a>) -> Option<u32> {
        self.as_unknown(atom).map(|(hole, _)| hole.0)
    }

    fn twin(&mut self, unknown: Closure<'a>) -> Closure<'a> {
        let Some((hole, args)) = self.as_flexible(unknown) else { return unknown };
        let (scope, classifier) = self.hole_type(hole);
        let twin = self.declare(self.hole_binder(hole), scope, classifier);
        self.ambient.set_reach(twin, self.ambient.reach(hole));
        self.arena.root(Head::Hole(twin), args.terms).under(args.env)
    }

    fn admits(&mut self, unknown: Closure<'a>, value: Closure<'a>) -> bool {
        self.as_unknown(unknown).is_some_and(|(hole, xi)| self.is_invertible(hole, xi, value))
    }

    fn assign(&mut self, unknown: Closure<'a>, value: Closure<'a>) -> Reduction<'a> {
        let Some((hole, xi)) = self.as_unknown(unknown) else { return Reduction::Stuck };
        let mark = self.mark();
        match self.invert(hole, xi, unknown, value) {
            Attempt::Solved => return Reduction::Equations(Vec::new()),
            // An occurrence proves nothing here: `X[x] = 2 * X[y]` has the solution 0.
            Attempt::Failed(Cause::Escapes(..)) => return Reduction::Impossible,
            _ => self.undo(mark),
        }
        Reduction::Stuck
    }
}
