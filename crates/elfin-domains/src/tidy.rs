//! Working out the operators in a finished term, so that an answer reads `5` and not `2 + 3`.

use elfin_kernel::{Arena, Closure, Fuel, Shape, Term};
use rustc_hash::FxHashMap;

use crate::{Domains, Terms};

impl Domains {
    /// `term` with each use of operators in normal form. It may have loose indices and holes.
    /// Definitions stay folded.
    pub fn tidy<'a>(&self, term: Term<'a>, arena: Arena<'a>, fuel: &Fuel) -> Term<'a> {
        Tidying { domains: self, arena, fuel, done: FxHashMap::default() }.term(term)
    }
}

struct Tidying<'t, 'a> {
    domains: &'t Domains,
    arena: Arena<'a>,
    fuel: &'t Fuel,
    /// The result for each node, by its address.
    done: FxHashMap<usize, Term<'a>>,
}

impl<'a> Tidying<'_, 'a> {
    fn term(&mut self, term: Term<'a>) -> Term<'a> {
        if term.size() == 1 || !self.fuel.tick() {
            return term;
        }
        if let Some(&known) = self.done.get(&term.address()) {
            return known;
        }
        let arena = self.arena;
        let result = match (self.domains.evaluate(term.into(), self), term.shape()) {
            (Some(normal), _) => normal.term.term,
            (_, Shape::Type) => term,
            (_, Shape::Pi(binder, a, b)) => arena.pi(binder, self.term(a), self.term(b)),
            (_, Shape::Lam(binder, body)) => arena.lam(binder, self.term(body)),
            (_, Shape::Root(head, args)) => {
                arena.root(head, arena.terms(args.len(), |position| self.term(args[position])))
            }
        };
        self.done.insert(term.address(), result);
        result
    }

    fn alike(&self, left: Term<'a>, right: Term<'a>) -> bool {
        match (left.shape(), right.shape()) {
            _ if left == right => true,
            _ if !self.fuel.tick() => false,
            (Shape::Lam(_, left), Shape::Lam(_, right)) => self.alike(left, right),
            (Shape::Root(head, args), Shape::Root(other, others)) => {
                let mut pairs = args.iter().zip(others);
                head == other
                    && args.len() == others.len()
                    && pairs.all(|(l, r)| self.alike(*l, *r))
            }
            _ => false,
        }
    }
}

/// Terms as they are written: no closure here has a substitution.
impl<'a> Terms<'a> for Tidying<'_, 'a> {
    fn arena(&self) -> Arena<'a> {
        self.arena
    }

    fn fuel(&self) -> &Fuel {
        self.fuel
    }

    fn expose(&mut self, closure: Closure<'a>) -> Closure<'a> {
        match self.domains.operation(closure) {
            _ if !self.fuel.tick() => Term::TYPE.into(),
            Some(_) => closure,
            None => self.term(closure.term).into(),
        }
    }

    fn same(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        self.alike(left.term, right.term)
    }
}
