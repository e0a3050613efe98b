//! Finding holes in terms, without normalising more than it takes.

use elfin_kernel::{Closure, Head, Hole, Shape, Sharing, Term, View};
use rustc_hash::FxHashSet;

use crate::{Blockers, Depth, Solver};

/// The size from which a term is worth remembering, in case it is met again.
const LARGE: u16 = 256;

/// A quick test that a hole does not occur, on terms as they are written.
///
/// It visits each solved hole once. Most holes are solved before any solution mentions them, and
/// for those it visits none, so a chain of `n` solutions costs `n` steps and not `n²`.
pub(crate) struct OccursCheck {
    pub target: Hole,
    round: u64,
    /// Whether a solution may mention the target.
    deep: bool,
    /// Once the target has been seen, only a careful traversal can tell what that means.
    seen: bool,
    large: Option<FxHashSet<usize>>,
}

impl OccursCheck {
    #[inline]
    pub fn new(solver: &mut Solver<'_>, target: Hole) -> Self {
        solver.round += 1;
        let deep = solver.meta(target).referenced;
        Self { target, round: solver.round, deep, seen: false, large: None }
    }

    /// Whether the target is sure not to occur in `term`, which is about to enter a solution.
    pub fn is_clear<'a>(&mut self, solver: &mut Solver<'a>, term: Term<'a>) -> bool {
        if !term.has_hole() {
            return true;
        }
        if self.seen || !solver.fuel.tick() {
            return false;
        }
        if term.size() >= LARGE && !self.large.get_or_insert_default().insert(term.address()) {
            return true;
        }
        match term.shape() {
            Shape::Type => true,
            Shape::Pi(_, domain, body) => {
                self.is_clear(solver, domain) && self.is_clear(solver, body)
            }
            Shape::Lam(_, body) => self.is_clear(solver, body),
            Shape::Root(Head::Hole(hole), _) if !self.is_clear_of(solver, hole) => false,
            Shape::Root(_, args) => args.iter().all(|&arg| self.is_clear(solver, arg)),
        }
    }

    /// The same, for a hole apart from its arguments.
    #[inline]
    pub fn is_clear_of(&mut self, solver: &mut Solver<'_>, hole: Hole) -> bool {
        self.seen |= hole == self.target;
        let meta = solver.meta_mut(hole);
        meta.referenced = true;
        match meta.solution {
            _ if self.seen => false,
            Some(solution) if self.deep && meta.visited != self.round => {
                meta.visited = self.round;
                self.is_clear(solver, solution)
            }
            _ => true,
        }
    }
}

impl<'a> Solver<'a> {
    /// The unsolved holes in the normal forms of `terms`, each once, in order of their numbers.
    pub fn holes_in(&self, terms: &[Closure<'a>]) -> Blockers<'a> {
        let mut found = Vec::new();
        self.visit_heads(terms, &mut |head| {
            if let Head::Hole(hole) = head {
                found.push(hole);
            }
        });
        found.sort_unstable();
        found.dedup();
        Blockers(self.arena.0.alloc_slice_copy(&found))
    }

    /// Calls `found` at least once for each hole and parameter in the normal forms of `terms`.
    pub(crate) fn visit_heads(&self, terms: &[Closure<'a>], found: &mut dyn FnMut(Head)) {
        let mut seen = Sharing::new(self.fuel);
        terms.iter().for_each(|&term| self.visit(term, found, &mut seen));
    }

    fn visit(&self, written: Closure<'a>, found: &mut dyn FnMut(Head), seen: &mut Sharing<()>) {
        let closure = self.whnf(written);
        if closure.term.loose() == 0 && !closure.term.has_hole() && !closure.term.has_param() {
            return;
        }
        let work = seen.is_awake(self.fuel).then(|| self.evaluator().identity(&[written]));
        if work.as_ref().is_some_and(|work| seen.recall(work).is_some()) {
            return;
        }
        let began = self.fuel.used();
        // Which variable is which makes no difference here, so one level serves for all.
        match closure.view() {
            View::Type => {}
            View::Pi(_, domain, body) => {
                self.visit(domain, found, seen);
                self.visit(self.open(body, Depth::ZERO), found, seen);
            }
            View::Lam(_, body) => self.visit(self.open(body, Depth::ZERO), found, seen),
            View::Root(head, args) => {
                found(head);
                args.iter().for_each(|arg| self.visit(arg, found, seen));
            }
        }
        if let Some(work) = work {
            seen.keep(work, (), began, self.fuel);
        }
    }
}
