//! Making holes. Each is lowered at birth: an unknown `F : {x:A} P` is `[x] X[x]`, with `X` atomic.
//!
//! Most holes are solved at once, and nobody ever asks for their types. So a hole keeps its type
//! as the closure that it was given, and [`Solver::telescope`] opens it on demand.

use elfin_kernel::{Arena, Binder, Closure, Fuel, Head, Hole, Index, Shape, Spine, Term, View};

use crate::solver::{Meta, push};
use crate::{AnnotatedSignature, Reach, Solver};

/// The parameters that a new hole may mention.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context<'a> {
    /// Each has a type, which mentions only those before it.
    pub params: &'a [Term<'a>],
    /// The same variables as the caller's terms write them: bare parameters, or bare indices with
    /// the substitution that takes them to those.
    pub written: Spine<'a>,
    /// The ambient variables, which come before those.
    pub reach: Reach,
}

impl<'a> From<&'a [Term<'a>]> for Context<'a> {
    #[inline]
    fn from(params: &'a [Term<'a>]) -> Self {
        Self { params, written: params.into(), reach: Reach::NONE }
    }
}

/// `Δ ⊢ X : P`
pub struct Telescope<'a> {
    /// `Δ`: a typed parameter for each argument of the hole.
    pub params: &'a [Term<'a>],
    /// `P`, in weak head normal form and with no definition at its head.
    pub target: Closure<'a>,
}

/// The binders and domains of a classifier, through any definitions, with loose indices left in.
/// Since LF has no type variables, these give the shape of every instance of it.
#[derive(Clone)]
pub struct PiDomains<'s, 'a> {
    signature: &'s AnnotatedSignature<'a>,
    /// What is left of the classifier.
    pub rest: Term<'a>,
}

impl<'s, 'a> PiDomains<'s, 'a> {
    /// The domains of `classifier`, from the left.
    #[inline]
    pub fn new(signature: &'s AnnotatedSignature<'a>, classifier: Term<'a>) -> Self {
        Self { signature, rest: classifier }
    }
}

impl<'a> Iterator for PiDomains<'_, 'a> {
    type Item = (Binder, Term<'a>);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.rest.shape() {
                Shape::Pi(binder, domain, codomain) => {
                    self.rest = codomain;
                    return Some((binder, domain));
                }
                Shape::Lam(_, body) => self.rest = body,
                Shape::Root(Head::Const(id), _) if self.signature.unfolding(id).is_some() => {
                    self.rest = self.signature[id].definition?;
                }
                _ => return None,
            }
        }
    }
}

/// The η-long form of a bare head, whose type has the given domains.
pub fn eta_expand<'t>(
    head: Head,
    domains: PiDomains<'_, '_>,
    arena: Arena<'t>,
    fuel: &Fuel,
) -> Term<'t> {
    let count = domains.clone().count();
    if count == 0 || !fuel.tick() {
        return arena.leaf(head);
    }
    fuel.spend(2 * count);
    let mut rest = domains.clone();
    let args = arena.terms(count, |position| {
        let domain = rest.next().map_or(Term::TYPE, |(_, domain)| domain);
        let variable = Head::Bound(Index((count - 1 - position) as u32));
        eta_expand(variable, PiDomains::new(domains.signature, domain), arena, fuel)
    });
    lambdas(arena, count, arena.root(shift(head, count), args))
}

fn shift(head: Head, count: usize) -> Head {
    match head {
        Head::Bound(Index(index)) => Head::Bound(Index(index + count as u32)),
        _ => head,
    }
}

fn lambdas<'a>(arena: Arena<'a>, count: usize, body: Term<'a>) -> Term<'a> {
    (0..count).fold(body, |body, _| arena.lam(Binder::ANONYMOUS, body))
}

impl<'a> Solver<'a> {
    /// A new unknown of type `classifier`, as an η-long term under `context.written.env`.
    #[inline]
    pub fn fresh_hole(
        &mut self,
        binder: Binder,
        classifier: Closure<'a>,
        context: Context<'a>,
    ) -> Term<'a> {
        let hole = self.declare(binder, context.params, classifier);
        self.give_reach(hole.0, context.reach);
        self.lowered(hole, classifier.term, context)
    }

    /// New unknowns for the first `count` quantifiers of `classifier`, which must show that many:
    /// the arguments, under `context.written.env`, and the type that is left.
    pub fn fresh_holes(
        &mut self,
        classifier: Closure<'a>,
        count: usize,
        context: Context<'a>,
    ) -> (&'a [Term<'a>], Closure<'a>) {
        let (arena, first) = (self.arena, self.hole_count());
        let next = |rest: &mut Term<'a>| match rest.shape() {
            Shape::Pi(binder, domain, codomain) => {
                *rest = codomain;
                (binder, domain)
            }
            _ => (Binder::ANONYMOUS, Term::TYPE),
        };
        let mut rest = classifier.term;
        let terms = arena.terms(count, |position| {
            self.lowered(Hole(first + position as u32), next(&mut rest).1, context)
        });
        let args = Spine { terms, env: context.written.env };
        rest = classifier.term;
        for taken in 0..count {
            let (binder, domain) = next(&mut rest);
            let domain =
                domain.under(classifier.env).instantiate_all(arena, args.split_at(taken).0);
            self.declare(binder, context.params, domain);
        }
        self.give_reach(first, context.reach);
        (terms, rest.under(classifier.env).instantiate_all(arena, args))
    }

    /// Sets the reach of the holes from `first` on, which are new.
    #[inline]
    fn give_reach(&mut self, first: u32, reach: Reach) {
        if reach != Reach::NONE {
            (first..self.hole_count()).for_each(|hole| self.ambient.set_reach(Hole(hole), reach));
        }
    }

    /// A new hole that is to take the place of `hole`, in the solution of that.
    pub(crate) fn successor(
        &mut self,
        hole: Hole,
        reach: Reach,
        scope: &'a [Term<'a>],
        classifier: Closure<'a>,
    ) -> Hole {
        let successor = self.declare(self.hole_binder(hole), scope, classifier);
        self.meta_mut(successor).referenced = true;
        self.meta_mut(successor).lineage = self.meta(hole).lineage;
        self.ambient.set_reach(successor, reach);
        successor
    }

    #[inline]
    pub(crate) fn declare(
        &mut self,
        binder: Binder,
        scope: &'a [Term<'a>],
        classifier: Closure<'a>,
    ) -> Hole {
        self.fuel.spend(1 + scope.len());
        let (solution, watchers, visited, referenced) = (None, None, 0, false);
        push(
            &mut self.holes,
            Meta {
                solution,
                scope,
                classifier,
                binder,
                watchers,
                lineage: None,
                visited,
                referenced,
            },
        );
        Hole(self.holes.len() as u32 - 1)
    }

    /// `[x⃗] X[Γ, x⃗]`, for the arguments `x⃗` that `classifier` takes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lowered(&self, hole: Hole, classifier: Term<'a>, context: Context<'a>) -> Term<'a> {
        match self.domains(classifier).count() {
            0 => self.arena.root(Head::Hole(hole), context.written.terms),
            count => self.lowered_function(hole, context.written.terms, count),
        }
    }

    fn lowered_function(&self, hole: Hole, scope: &'a [Term<'a>], count: usize) -> Term<'a> {
        let (arena, arity) = (self.arena, scope.len() + count);
        let args = arena.terms(arity, |position| match scope.get(position).map(|it| it.shape()) {
            Some(Shape::Root(variable, _)) => arena.leaf(shift(variable, count)),
            _ => arena.bound((arity - 1 - position) as u32),
        });
        lambdas(arena, count, arena.root(Head::Hole(hole), args))
    }

    /// The [`PiDomains`] of a classifier.
    #[inline]
    pub fn domains(&self, classifier: Term<'a>) -> PiDomains<'a, 'a> {
        PiDomains::new(self.signature, classifier)
    }

    /// The η-long form of a bare head of type `classifier`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eta_expand(&self, head: Head, classifier: Term<'a>) -> Term<'a> {
        match self.domains(classifier).next() {
            None => self.arena.leaf(head),
            Some(_) => eta_expand(head, self.domains(classifier), self.arena, self.fuel),
        }
    }

    /// The scope and the type that a hole was made with. That type may still take arguments.
    #[inline]
    pub fn hole_type(&self, hole: Hole) -> (&'a [Term<'a>], Closure<'a>) {
        (self.meta(hole).scope, self.meta(hole).classifier)
    }

    /// The context and the atomic type of a hole. Each call may make new parameters.
    pub fn telescope(&mut self, hole: Hole) -> Telescope<'a> {
        let (scope, classifier) = self.hole_type(hole);
        let (mut target, mut more) = (self.expose(classifier), Vec::new());
        while let View::Pi(binder, domain, codomain) = target.view() {
            let param = self.fresh_param(binder, Some(domain));
            more.push(param);
            target = self.expose(codomain.instantiate(self.arena, param.into()));
        }
        let params =
            if more.is_empty() { scope } else { self.arena.copy(&[scope, &more].concat()) };
        Telescope { params, target }
    }
}
