//! Solves `X[ξ] = M` by `X := M[ξ⁻¹]`. Inversion, pruning and the occurs check are one traversal.
//!
//! What may be concluded from a subterm depends on its [`Position`]. A part of `M` that has no
//! parameter is not copied, and a solved hole stays folded where it can, so sharing survives.

use elfin_kernel::{Closure, Head, Hole, Identity, Param, Sharing, Spine, Term, View};

use crate::occurs::OccursCheck;
use crate::outcome::Attempt;
use crate::prune::Kept;
use crate::{BoundVariable, Cause, Depth, PatternSubst, Reach, Rule, Solver};

/// What lies between the root of `M` and a subterm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// Only heads that no instance of `X` can remove.
    StronglyRigid,
    /// Also a variable of `ξ`, which another occurrence of `X` may replace.
    Rigid,
    /// A hole, which may discard its arguments, or an operator, whose operands may cancel.
    Flexible,
}

/// The computation of `M[ξ⁻¹]`.
pub(crate) struct Inversion<'s, 'a> {
    solver: &'s mut Solver<'a>,
    xi: PatternSubst<'a>,
    /// The ambient variables that are in scope too, and stand for themselves.
    reach: Reach,
    /// Those of them that the result may mention.
    mentioned: Reach,
    /// `X`, unless the traversal is only to prune.
    occurs: Option<OccursCheck>,
    /// The certain reason that there is no solution.
    fault: Option<Fault>,
    /// The subterms that can be neither inverted nor refuted as they stand.
    obstacles: Vec<Closure<'a>>,
    /// Whether the outermost flexible subterm being visited is an obstacle.
    blocked: bool,
    inverted: Sharing<Term<'a>>,
}

#[derive(Clone, Copy)]
enum Fault {
    Occurs,
    Escapes(Param),
}

impl<'a> Solver<'a> {
    /// Invert: solves `flex = other`, where `flex` is `X[ξ]`. Pruning may solve `X` instead.
    ///
    /// Requires `Γ ⊢ ξ : Δ` and `Γ ⊢ other : P[ξ]`, where `Δ ⊢ X : P`.
    #[inline]
    pub(crate) fn invert(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        flex: Closure<'a>,
        other: Closure<'a>,
    ) -> Attempt<'a> {
        let mut inversion = Inversion::solving(self, hole, xi);
        let solution = inversion.term(other, Depth::ZERO, Position::StronglyRigid);
        let Inversion { fault, mut obstacles, mentioned, .. } = inversion;
        if let Some(fault) = fault {
            let (rule, cause) = match fault {
                Fault::Occurs => (Rule::OccurCheck, Cause::Occurs(hole)),
                Fault::Escapes(param) => (Rule::Pruning1, Cause::Escapes(hole, param)),
            };
            self.note(rule, flex, other);
            return Attempt::Failed(cause);
        }
        if self.solution(hole).is_some() {
            return Attempt::Changed;
        }
        if !obstacles.is_empty() {
            obstacles.push(flex);
            return Attempt::Stuck(self.holes_in(&obstacles));
        }
        self.note(Rule::Invert, flex, other);
        self.assign(hole, solution);
        self.ambient.set_reach(hole, mentioned);
        Attempt::Solved
    }

    /// Whether [`Self::invert`] would solve the hole. What this prunes is taken back.
    pub(crate) fn is_invertible(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        other: Closure<'a>,
    ) -> bool {
        let mark = self.mark();
        let mut inversion = Inversion::solving(self, hole, xi);
        inversion.term(other, Depth::ZERO, Position::StronglyRigid);
        let is_clear = inversion.fault.is_none() && inversion.obstacles.is_empty();
        self.undo(mark);
        is_clear
    }

    /// `closure[ξ⁻¹]`, if that exists and `hole` does not occur in it. It may prune.
    pub(crate) fn inverse(
        &mut self,
        hole: Hole,
        xi: PatternSubst<'a>,
        closure: Closure<'a>,
    ) -> Option<Term<'a>> {
        let mut inversion = Inversion::solving(self, hole, xi);
        let inverse = inversion.term(closure, Depth::ZERO, Position::StronglyRigid);
        (inversion.fault.is_none() && inversion.obstacles.is_empty()).then_some(inverse)
    }

    /// Prunes `types` until they mention no parameter outside `reach` and `kept`. If that cannot be
    /// done now, returns what is in the way, which may be nothing.
    pub(crate) fn strengthen(
        &mut self,
        types: &[Closure<'a>],
        reach: Reach,
        kept: PatternSubst<'a>,
    ) -> Result<(), Vec<Closure<'a>>> {
        let mut inversion = Inversion::new(self, reach, kept);
        for &classifier in types {
            inversion.term(classifier, Depth::ZERO, Position::StronglyRigid);
        }
        match inversion {
            Inversion { fault: None, ref obstacles, .. } if obstacles.is_empty() => Ok(()),
            Inversion { obstacles, .. } => Err(obstacles),
        }
    }
}

impl<'s, 'a> Inversion<'s, 'a> {
    #[inline]
    fn new(solver: &'s mut Solver<'a>, reach: Reach, xi: PatternSubst<'a>) -> Self {
        Self {
            inverted: Sharing::new(solver.fuel),
            solver,
            xi,
            reach,
            mentioned: Reach::NONE,
            occurs: None,
            fault: None,
            obstacles: Vec::new(),
            blocked: false,
        }
    }

    /// The inversion that is to solve `hole`.
    #[inline]
    fn solving(solver: &'s mut Solver<'a>, hole: Hole, xi: PatternSubst<'a>) -> Self {
        let (occurs, reach) = (Some(OccursCheck::new(solver, hole)), solver.ambient.reach(hole));
        Self { occurs, ..Self::new(solver, reach, xi) }
    }

    /// `closure[ξ⁻¹]`, under `depth` binders of `M`. It means nothing after a fault or an obstacle.
    #[inline]
    fn term(&mut self, closure: Closure<'a>, depth: Depth, position: Position) -> Term<'a> {
        let closure = closure.reduce(self.solver.arena, self.solver.fuel);
        let term = closure.term;
        if self.fault.is_some() || term.loose() == 0 && !term.has_param() && self.is_clear(term) {
            term
        } else if self.inverted.is_awake(self.solver.fuel) {
            self.remembering(closure, depth, position)
        } else {
            self.shape(closure, depth, position)
        }
    }

    /// Whether `X` is sure not to occur in `term`, nor a hole that reaches further.
    #[inline]
    fn is_clear(&mut self, term: Term<'a>) -> bool {
        !term.has_hole()
            || self.solver.ambient.is_unused()
                && self.occurs.as_mut().is_none_or(|it| it.is_clear(self.solver, term))
    }

    /// `ξ⁻¹(x)`, or `None` if the variable is out of scope.
    #[inline]
    fn variable(&mut self, variable: BoundVariable, depth: Depth) -> Option<Head> {
        self.xi.invert(variable, depth).map(Head::Bound).or_else(|| match variable {
            BoundVariable::Param(param) if self.solver.ambient.is_within(param, self.reach) => {
                self.mentioned = self.mentioned.max(Reach::to(param));
                Some(Head::Param(param))
            }
            _ => None,
        })
    }

    /// Whether the ambient variables of `hole` are all in scope, so that the result may mention it.
    #[inline]
    fn admits(&mut self, hole: Hole) -> bool {
        let reach = self.solver.ambient.reach(hole);
        if reach <= self.reach {
            self.mentioned = self.mentioned.max(reach);
        }
        reach <= self.reach
    }

    #[inline(never)]
    fn remembering(&mut self, closure: Closure<'a>, depth: Depth, position: Position) -> Term<'a> {
        let fuel = self.solver.fuel;
        let work =
            Identity::default().term(closure).number(3 * depth.0 as usize + position as usize);
        self.inverted.recall(&work).unwrap_or_else(|| {
            let began = fuel.used();
            let result = self.shape(closure, depth, position);
            self.inverted.keep(work, result, began, fuel);
            result
        })
    }

    fn shape(&mut self, closure: Closure<'a>, depth: Depth, position: Position) -> Term<'a> {
        let arena = self.solver.arena;
        match closure.view() {
            View::Type => Term::TYPE,
            View::Pi(binder, domain, body) => {
                let domain = self.term(domain, depth, position);
                let body = self.solver.open(body, depth);
                arena.pi(binder, domain, self.term(body, depth.deeper(), position))
            }
            View::Lam(binder, body) => {
                let body = self.solver.open(body, depth);
                arena.lam(binder, self.term(body, depth.deeper(), position))
            }
            View::Root(Head::Param(param), args) => {
                let Some(head) = self.variable(BoundVariable::Param(param), depth) else {
                    return self.refute(Fault::Escapes(param), position);
                };
                self.root(head, args, depth, position.max(Position::Rigid))
            }
            View::Root(head @ Head::Local(local), args) => {
                self.root(depth.index_of(local).map_or(head, Head::Bound), args, depth, position)
            }
            View::Root(Head::Hole(hole), args) if self.solver.solution(hole).is_some() => {
                if self.admits(hole)
                    && let Some(renamed) = self.renaming(args, depth)
                    && self.occurs.as_mut().is_none_or(|it| it.is_clear_of(self.solver, hole))
                {
                    return arena.root(Head::Hole(hole), renamed);
                }
                self.term(self.solver.whnf(closure), depth, position)
            }
            View::Root(Head::Hole(hole), args) if self.solver.is_flexible(hole) => {
                self.hole(closure, hole, args, depth, position)
            }
            View::Root(head, _) if self.solver.signature.is_operator(head) => {
                self.operation(closure, depth, position)
            }
            View::Root(head, args) => match self.solver.step(closure) {
                Some(unfolded) => self.term(unfolded, depth, position),
                None => {
                    if let Head::Hole(frozen) = head {
                        self.solver.meta_mut(frozen).referenced = true;
                    }
                    self.root(head, args, depth, position)
                }
            },
        }
    }

    #[inline]
    fn root(&mut self, head: Head, args: Spine<'a>, depth: Depth, position: Position) -> Term<'a> {
        let arena = self.solver.arena;
        arena.root(head, arena.terms(args.len(), |at| self.term(args.at(at), depth, position)))
    }

    /// A sum, say. What occurs in one operand may yet be cancelled by another.
    #[cold]
    fn operation(&mut self, closure: Closure<'a>, depth: Depth, position: Position) -> Term<'a> {
        let (normal, stays) = self.solver.evaluate(closure);
        if stays || position == Position::Flexible {
            return self.operands(normal, depth, position);
        }
        self.blocked = false;
        let inverted = self.operands(normal, depth, Position::Flexible);
        if self.blocked {
            self.obstacles.push(closure);
        }
        inverted
    }

    /// Goes through the operators of a normal form, down to its atoms.
    fn operands(&mut self, normal: Closure<'a>, depth: Depth, position: Position) -> Term<'a> {
        let arena = self.solver.arena;
        match normal.view() {
            View::Root(head, args)
                if self.solver.is_operation(normal) && self.solver.fuel.tick() =>
            {
                let operand = |at| self.operands(args.at(at), depth, position);
                arena.root(head, arena.terms(args.len(), operand))
            }
            _ => self.term(normal, depth, position),
        }
    }

    /// `args[ξ⁻¹]`, if the arguments are all variables in scope.
    #[inline]
    fn renaming(&mut self, args: Spine<'a>, depth: Depth) -> Option<&'a [Term<'a>]> {
        if args.is_empty() {
            return Some(&[]);
        }
        let arena = self.solver.arena;
        let renamed = arena.0.alloc_slice_try_fill_with(args.len(), |position| {
            let variable = self.solver.as_variable(args.at(position), depth).ok_or(())?;
            self.variable(variable, depth).map(|head| arena.leaf(head)).ok_or(())
        });
        renamed.ok().map(|renamed| &*renamed)
    }

    /// `Y[s]`, with `Y` unsolved.
    fn hole(
        &mut self,
        closure: Closure<'a>,
        hole: Hole,
        args: Spine<'a>,
        depth: Depth,
        position: Position,
    ) -> Term<'a> {
        if self.occurs.as_ref().is_some_and(|it| it.target == hole) {
            return self.occurrence(closure, args, depth, position);
        }
        self.solver.meta_mut(hole).referenced = true;
        let is_admitted = self.admits(hole);
        if is_admitted && let Some(renamed) = self.renaming(args, depth) {
            return self.solver.arena.root(Head::Hole(hole), renamed);
        }
        if position != Position::Flexible
            && let Some(zeta) = self.solver.as_distinct_variables_of(hole, args, depth)
        {
            match self.prune(closure, hole, zeta, depth) {
                Ok(()) => return self.term(closure, depth, position),
                Err(obstacles) => self.obstacles.extend(obstacles.into_iter().chain([closure])),
            }
            return Term::TYPE;
        }
        if !is_admitted {
            self.solver.raise(hole, self.reach);
            return self.term(closure, depth, position);
        }
        if position == Position::Flexible {
            return self.root(Head::Hole(hole), args, depth, position);
        }
        self.blocked = false;
        let inverted = self.root(Head::Hole(hole), args, depth, Position::Flexible);
        if self.blocked {
            self.obstacles.push(closure);
        }
        inverted
    }

    /// Takes from `Y` the variables that are out of scope, where `closure` is `Y[ζ]`.
    fn prune(
        &mut self,
        closure: Closure<'a>,
        hole: Hole,
        zeta: &[BoundVariable],
        depth: Depth,
    ) -> Result<(), Vec<Closure<'a>>> {
        let arguments: Vec<_> = zeta.iter().map(|&it| self.variable(it, depth).is_some()).collect();
        let (ambient, own) = (&self.solver.ambient, self.solver.ambient.reach(hole));
        let is_raised =
            |&param: &Param| ambient.is_within(param, own) && Reach::to(param) > self.reach;
        let mut raised: Vec<_> = self.xi.params().iter().copied().filter(is_raised).collect();
        raised.sort_unstable();
        let keep = Kept { reach: own.min(self.reach), raised: &raised, arguments: &arguments };
        let occurrence = self.solver.for_trace(closure, depth);
        self.solver.prune(hole, keep, occurrence)
    }

    /// Occur-check, on `X[s]` within `M`. Under a variable of `ξ`, a function in `s` could cut the
    /// regress short; variables alone cannot.
    fn occurrence(
        &mut self,
        closure: Closure<'a>,
        args: Spine<'a>,
        depth: Depth,
        position: Position,
    ) -> Term<'a> {
        if position == Position::Rigid
            && !args.iter().all(|arg| self.solver.as_variable(arg, depth).is_some())
        {
            self.obstacles.push(closure);
            return Term::TYPE;
        }
        self.refute(Fault::Occurs, position)
    }

    fn refute(&mut self, fault: Fault, position: Position) -> Term<'a> {
        match position {
            Position::Flexible => self.blocked = true,
            _ => self.fault = Some(fault),
        }
        Term::TYPE
    }
}
