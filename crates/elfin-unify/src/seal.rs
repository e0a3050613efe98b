//! Sealing: makes a term with [ambient](crate::ambient) binders fit for substitution.

use elfin_kernel::{Closure, Head, Hole, Identity, Shape, Sharing, Subst, Term, View};
use rustc_hash::FxHashMap;

use crate::{Depth, Reach, Solver};

impl<'a> Solver<'a> {
    /// The same term, in which the variables of its own binders occur only as indices.
    ///
    /// Requires `term` to stand under `depth` [placed](Self::place) binders, of which the ambient
    /// ones are `reach`, and every ambient binder beyond those to have been left.
    pub fn seal(&mut self, term: Term<'a>, depth: Depth, reach: Reach) -> Term<'a> {
        self.raise_all(reach);
        self.close_placed(term.into(), depth)
    }

    /// A closure as a term under `depth` placed binders, with no solved hole and no parameter.
    pub fn close_placed(&self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
        let (done, latest) = (Sharing::new(self.fuel), FxHashMap::default());
        Sealing { solver: self, done, latest }.term(closure, depth)
    }
}

/// The traversal. In a closure with no substitution, the loose indices are right as they stand,
/// and so what has neither a hole nor a parameter is not entered.
struct Sealing<'s, 'a> {
    solver: &'s Solver<'a>,
    done: Sharing<Term<'a>>,
    /// What each solved hole without arguments last came to, and at what depth.
    latest: FxHashMap<Hole, (Depth, Term<'a>)>,
}

impl<'a> Sealing<'_, 'a> {
    fn term(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
        let fuel = self.solver.fuel;
        let reduced = closure.reduce(self.solver.arena, fuel);
        let closure = if reduced.term.loose() == 0 { reduced.term.into() } else { reduced };
        let term = closure.term;
        if closure.env.is_id() && !term.has_hole() && !term.has_param() {
            return term;
        }
        if term.size() == 1 || !self.done.is_awake(fuel) {
            return self.shape(closure, depth);
        }
        self.remembering(closure, depth)
    }

    #[inline(never)]
    fn remembering(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
        let fuel = self.solver.fuel;
        let (work, began) =
            (Identity::default().term(closure).number(depth.0 as usize), fuel.used());
        self.done.recall(&work).unwrap_or_else(|| {
            let term = self.shape(closure, depth);
            self.done.keep(work, term, began, fuel);
            term
        })
    }

    fn shape(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'a> {
        let arena = self.solver.arena;
        match closure.view() {
            View::Type => Term::TYPE,
            View::Pi(binder, domain, body) => {
                arena.pi(binder, self.term(domain, depth), self.body(body, depth))
            }
            View::Lam(binder, body) => arena.lam(binder, self.body(body, depth)),
            View::Root(Head::Hole(hole), _) if self.solver.solution(hole).is_some() => {
                self.instance(hole, closure, depth)
            }
            View::Root(head, args) => {
                let args = arena.terms(args.len(), |position| self.term(args.at(position), depth));
                arena.root(self.head(head, depth), args)
            }
        }
    }

    fn body(&mut self, body: Closure<'a>, depth: Depth) -> Term<'a> {
        let body = if body.env.is_id() { body } else { self.solver.open(body, depth) };
        self.term(body, depth.deeper())
    }

    fn head(&self, head: Head, depth: Depth) -> Head {
        let local = match head {
            Head::Param(param) => self.solver.ambient.level(param),
            Head::Local(local) => Some(local),
            _ => None,
        };
        local.and_then(|local| depth.index_of(local)).map_or(head, Head::Bound)
    }

    /// `X[args]`, with `X` solved.
    fn instance(&mut self, hole: Hole, mut root: Closure<'a>, depth: Depth) -> Term<'a> {
        let is_bare = matches!(root.term.shape(), Shape::Root(_, []));
        if let Some(&(known_depth, term)) = self.latest.get(&hole)
            && (known_depth == depth || term.loose() == 0)
        {
            return term;
        }
        if root.env.is_id() && root.term.loose() > 0 {
            let variables = self.solver.locals(Depth::ZERO, depth.0);
            root.env = Subst::ID.extend(self.solver.arena, variables.into());
        }
        let term = self.solver.step(root).map_or(Term::TYPE, |it| self.term(it, depth));
        if is_bare {
            self.latest.insert(hole, (depth, term));
        }
        term
    }
}
