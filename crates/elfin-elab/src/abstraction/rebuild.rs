//! Writes a normal form to the store, with indices for the unknowns.
//!
//! Quantifiers and inner binders are numbered by level in one sequence, and `depth` is the number
//! of those above the term. Implicit arguments repeat heavily, so the latest instance of each
//! solved hole is kept, and shared where it is met again. So are the latest values of variables.

use elfin_kernel::{Closure, Head, Hole, Identity, Local, Shape, Spine, Term, View};
use elfin_unify::{Depth, eta_expand};
use rustc_hash::FxHashSet;

use super::dependent::{Occurrences, is_long, mentions};
use super::{Abstraction, Progress, Unknown};

/// What `X[args]` came to, at `depth`.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a, 't> {
    args: Spine<'a>,
    depth: Depth,
    term: Term<'t>,
}

/// What the closure with these addresses came to, at this depth.
pub(super) type Value<'t> = Option<((usize, usize), Depth, Term<'t>)>;

impl<'s, 'a, 't> Abstraction<'s, 'a, 't> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn term(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'t> {
        let value = closure.resolve();
        match self.leaf(value.term, depth) {
            Some(leaf) => leaf,
            None if value.term != closure.term => self.value(value, depth),
            None => self.normal(value, depth),
        }
    }

    /// The normal form of a bare variable or constant, or of a hole that stands for one. Those are
    /// most terms, and take no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaf(&mut self, mut term: Term<'a>, depth: Depth) -> Option<Term<'t>> {
        if let Shape::Root(Head::Hole(hole), _) = term.shape() {
            term = self.solver.solution(hole).unwrap_or(term);
        }
        let level = match term.shape() {
            Shape::Root(Head::Free(free), []) => self.level(Unknown::Free(free))?,
            Shape::Root(Head::Hole(hole), []) if self.solver.solution(hole).is_none() => {
                self.level(Unknown::Hole(hole))?
            }
            Shape::Root(Head::Local(local), []) => local,
            Shape::Root(Head::Const(id), []) if self.solver.signature.unfolding(id).is_none() => {
                return Some(self.store.arena.leaf(Head::Const(id)));
            }
            _ => return None,
        };
        Some(self.store.arena.bound(depth.index_of(level)?.0))
    }

    /// What a variable stands for. Were it copied for each occurrence, the kernel would take the
    /// copies for different terms, and unfold a tower of definitions anew for each.
    fn value(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'t> {
        let addresses = closure.addresses();
        let slot = closure.term.address() / 32 % self.values.len();
        if let Some((known, known_depth, term)) = self.values[slot]
            && known == addresses
            && (known_depth == depth || term.loose() == 0)
        {
            return term;
        }
        let term = self.normal(closure, depth);
        self.values[slot] = Some((addresses, depth, term));
        term
    }

    fn normal(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'t> {
        let mut closure = closure.reduce(self.solver.arena, self.solver.fuel);
        // A solution that is hardly more than a variable is quicker made again than kept.
        if let View::Root(Head::Hole(hole), args) = closure.view()
            && let Some(solution) = self.solver.solution(hole)
            && let Shape::Root(Head::Free(_) | Head::Hole(_), terms) = solution.shape()
            && usize::from(solution.size()) <= terms.len() + 1
        {
            closure = Closure::from(solution).instantiate_all(self.solver.arena, args);
        }
        if let Some(stored) = self.stored(closure.term) {
            stored
        } else if self.rebuilt.is_awake(self.solver.fuel) {
            self.remembering(closure, depth)
        } else {
            self.shape(closure, depth)
        }
    }

    #[inline(never)]
    fn remembering(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'t> {
        let fuel = self.solver.fuel;
        let at = if closure.term.is_closed() { 0 } else { depth.0 as usize };
        let (work, began) = (Identity::default().term(closure).number(at), fuel.used());
        self.rebuilt.recall(&work).unwrap_or_else(|| {
            let term = self.shape(closure, depth);
            self.rebuilt.keep(work, term, began, fuel);
            term
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shape(&mut self, closure: Closure<'a>, depth: Depth) -> Term<'t> {
        let store = self.store;
        let (head, args) = match closure.view() {
            View::Type => return Term::TYPE,
            View::Pi(..) if closure.term.size() > 256 && is_long(closure.term) => {
                return self.telescope(closure, depth);
            }
            View::Pi(..) | View::Lam(..) => return self.binder(closure, depth, depth),
            View::Root(head, args) => (head, args),
        };
        let variable = |level: Option<Local>| {
            level.and_then(|it| depth.index_of(it)).map_or(head, Head::Bound)
        };
        let head = match head {
            Head::Hole(hole) if self.solver.solution(hole).is_some() => {
                return self.instance(hole, closure, args, depth);
            }
            Head::Hole(hole) => {
                let level = self.level(Unknown::Hole(hole));
                return store.root(variable(level), self.expanded(level, args, depth));
            }
            Head::Const(id) if self.expands(id) => return self.reduct(closure, depth),
            Head::Free(free) => variable(self.level(Unknown::Free(free))),
            Head::Local(local) => variable(Some(local)),
            Head::Const(_)
            | Head::Literal(_)
            | Head::Bound(_)
            | Head::Param(_)
            | Head::Projection(_) => head,
        };
        self.solver.fuel.spend(args.len());
        let terms = self.solver.arena.0.alloc_slice_fill_copy(args.len(), Term::TYPE);
        for (term, arg) in terms.iter_mut().zip(args.iter()) {
            *term = self.term(arg, depth);
        }
        store.root(head, terms)
    }

    /// A `Π` or a `λ`, whose substitution still lacks the binders from `first` on. A run of small
    /// ones shares a frame, in which variables are quicker to look up than in a chain.
    fn binder(
        &mut self,
        Closure { term, env }: Closure<'a>,
        first: Depth,
        depth: Depth,
    ) -> Term<'t> {
        let (binder, domain, body) = match term.shape() {
            Shape::Pi(binder, domain, body) if self.solver.fuel.tick() => {
                (binder, Some(self.part(domain.under(env), first, depth)), body)
            }
            Shape::Lam(binder, body) if self.solver.fuel.tick() => (binder, None, body),
            _ => return Term::TYPE,
        };
        let body = match body.shape() {
            Shape::Pi(..) | Shape::Lam(..) if body.size() <= 256 => {
                self.binder(body.under(env), first, depth.deeper())
            }
            _ => self.part(body.under(env), first, depth.deeper()),
        };
        let Some(domain) = domain else { return self.store.lam(binder, body) };
        let dependent =
            binder.is_dependent() && mentions(body, 0, self.solver.fuel, &mut FxHashSet::default());
        self.store.pi(binder.with_dependent(dependent), domain, body)
    }

    /// A term whose substitution still lacks the binders from `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&mut self, part: Closure<'a>, first: Depth, depth: Depth) -> Term<'t> {
        let variables = self.solver.locals(first, depth.0 - first.0);
        self.term(part.instantiate_all(self.solver.arena, variables.into()), depth)
    }

    /// `{x₁:A₁} … {xₙ:Aₙ} B`, where one search tells which of the variables occur. A search for each
    /// would take quadratic time.
    #[inline(never)]
    fn telescope(&mut self, mut rest: Closure<'a>, mut depth: Depth) -> Term<'t> {
        let mut quantifiers = Vec::new();
        while let View::Pi(binder, domain, body) = rest.view() {
            quantifiers.push((binder, self.term(domain, depth)));
            (rest, depth) = (self.solver.open(body, depth), depth.deeper());
        }
        let mut result = self.term(rest, depth);
        let mut occurrences = Occurrences::new(quantifiers.len(), self.solver.fuel);
        occurrences.add(result, quantifiers.len());
        for (place, &(binder, domain)) in quantifiers.iter().enumerate().rev() {
            let dependent = binder.is_dependent() && occurrences.contains(place);
            result = self.store.arena.pi(binder.with_dependent(dependent), domain, result);
            occurrences.add(domain, place);
        }
        result
    }

    #[inline(never)]
    fn reduct(&mut self, root: Closure<'a>, depth: Depth) -> Term<'t> {
        self.solver.step(root).map_or(Term::TYPE, |reduct| self.term(reduct, depth))
    }

    #[inline]
    fn level(&mut self, unknown: Unknown) -> Option<Local> {
        match *self.progress(unknown) {
            Progress::Placed(level) => Some(level),
            Progress::Unseen | Progress::Open => None,
        }
    }

    /// `X[args]`, with `X` solved.
    fn instance(
        &mut self,
        hole: Hole,
        root: Closure<'a>,
        args: Spine<'a>,
        depth: Depth,
    ) -> Term<'t> {
        let same = |(left, right): (Closure<'a>, Closure<'a>)| left.resolve().is(right.resolve());
        if let Some(latest) = self.instances[hole.0 as usize]
            && (latest.depth == depth || latest.term.loose() == 0)
            && latest.args.iter().zip(args.iter()).all(same)
        {
            return latest.term;
        }
        let term = self.reduct(root, depth);
        self.instances[hole.0 as usize] = Some(Instance { args, depth, term });
        term
    }

    /// The arguments of the unsolved hole at `level`, where a bare variable is made η-long.
    #[inline(never)]
    fn expanded(&mut self, level: Option<Local>, args: Spine<'a>, depth: Depth) -> &'s [Term<'t>] {
        let (store, fuel) = (self.store.arena, self.solver.fuel);
        let raised = level.map_or(Term::TYPE, |it| self.quantifiers[it.0 as usize].classifier.term);
        let mut domains = self.solver.domains(raised);
        self.solver.arena.0.alloc_slice_fill_with(args.len(), |position| {
            let arg = self.term(args.at(position), depth);
            match (arg.shape(), domains.next()) {
                (Shape::Root(head @ Head::Bound(_), []), Some((_, domain))) => {
                    eta_expand(head, self.solver.domains(domain), store, fuel)
                }
                _ => arg,
            }
        })
    }
}
