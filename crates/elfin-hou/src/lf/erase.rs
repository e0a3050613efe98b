//! From the terms of a solver to simply typed ones.
//!
//! Definitions are unfolded, a hole becomes a metavariable over all its arguments, and a family is
//! both an atomic type and, where types are compared, a constant.

use elfin_kernel::{self as kernel, Closure, ConstId, Exhausted, Hole, Shape, View};
use elfin_unify::{Depth, Solver};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::lambda::{Constant, Head, Meta, Term, Type};
use crate::{Equality, Equation, Problem, Store};

/// `left = right : classifier`, in a solver. The sides may be types, whose classifier is `type`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct TypedEquation<'t> {
    pub left: Closure<'t>,
    pub right: Closure<'t>,
    pub classifier: Closure<'t>,
}

/// Why a problem has no simply typed counterpart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inexpressible {
    /// It is too large.
    Limit(Exhausted),
    /// It mentions a constraint domain, whose equality is not that of terms, or an untyped variable.
    Foreign,
}

impl From<Exhausted> for Inexpressible {
    fn from(limit: Exhausted) -> Self {
        Self::Limit(limit)
    }
}

type Erased<T> = Result<T, Inexpressible>;

/// What the symbols of a solver have become.
pub struct Erasure<'s, 'a> {
    pub(super) store: &'s Store<'a>,
    equality: Equality,
    /// Each head of the solver that has been met, in that order.
    pub(super) symbols: IndexMap<kernel::Head, Head<'a>>,
    /// The inverse of `symbols`, by identity.
    pub(super) origins: FxHashMap<u32, kernel::Head>,
    /// The atomic type of each family. `None` is the kind `type`.
    pub(super) atomic: IndexMap<Option<ConstId>, Type<'a>>,
    /// The constant that stands for `Π` over each domain, or for `type`.
    formers: FxHashMap<Option<Type<'a>>, &'a Constant<'a>>,
}

/// One traversal, which needs the solver, and a name for each head that it meets.
pub(super) struct Eraser<'e, 's, 'a, 't> {
    erasure: &'e mut Erasure<'s, 'a>,
    solver: &'e Solver<'t>,
    name: &'e mut dyn FnMut(kernel::Head) -> String,
    /// The type of the variable at each level.
    bound: Vec<Type<'a>>,
}

impl<'s, 'a> Erasure<'s, 'a> {
    /// An erasure into `store`, which has met no symbol yet.
    pub fn new(store: &'s Store<'a>, equality: Equality) -> Self {
        let (symbols, origins, atomic, formers) = Default::default();
        Self { store, equality, symbols, origins, atomic, formers }
    }

    /// The problem of solving `goals`, for the holes in them. The `first` symbols are met before
    /// any other, in their order, whether they occur or not, if they can be expressed.
    pub fn problem<'t>(
        &mut self,
        solver: &Solver<'t>,
        first: &[kernel::Head],
        goals: &[TypedEquation<'t>],
        name: &mut dyn FnMut(kernel::Head) -> String,
    ) -> Erased<Problem<'a>> {
        let mut eraser = self.eraser(solver, name);
        for &head in first {
            if let Err(limit @ Inexpressible::Limit(_)) = eraser.symbol(head) {
                return Err(limit);
            }
        }
        let equations = goals.iter().map(|&goal| eraser.equation(goal)).collect::<Erased<Vec<_>>>();
        solver.fuel.check()?;
        let meta = |head: &Head<'a>| if let Head::Meta(meta) = head { Some(*meta) } else { None };
        let unknowns: Vec<_> = self.symbols.values().filter_map(meta).collect();
        Problem::new(self.store, &unknowns, &equations?)?.ok_or(Inexpressible::Foreign)
    }

    /// A traversal of the terms of `solver`, outside all binders.
    pub(super) fn eraser<'e, 't>(
        &'e mut self,
        solver: &'e Solver<'t>,
        name: &'e mut dyn FnMut(kernel::Head) -> String,
    ) -> Eraser<'e, 's, 'a, 't> {
        Eraser { erasure: self, solver, name, bound: Vec::new() }
    }

    /// The constants that have been met, but for those that stand for parameters.
    pub fn constants(&self) -> Vec<&'a Constant<'a>> {
        let constant = |head: &Head<'a>| if let Head::Const(it) = head { Some(*it) } else { None };
        let all = self.symbols.values().filter_map(constant).chain(self.formers.values().copied());
        let mut constants: Vec<_> = all.filter(|constant| !constant.local).collect();
        constants.sort_by_key(|constant| constant.id);
        constants
    }

    /// The constants of the signature that have been met, in the order of their declarations.
    pub fn declared(&self) -> Vec<ConstId> {
        let id =
            |head: &kernel::Head| if let kernel::Head::Const(id) = head { Some(*id) } else { None };
        let mut ids: Vec<_> = self.symbols.keys().filter_map(id).collect();
        ids.sort_unstable();
        ids
    }

    /// The hole that `meta` stands for, unless an engine made it.
    pub fn hole(&self, meta: &Meta<'a>) -> Option<Hole> {
        if let kernel::Head::Hole(hole) = self.origins.get(&meta.id)? { Some(*hole) } else { None }
    }
}

impl<'a, 't> Eraser<'_, '_, 'a, 't> {
    /// The parameters that are free in the goal become abstractors on both sides.
    fn equation(
        &mut self,
        TypedEquation { left, right, classifier }: TypedEquation<'t>,
    ) -> Erased<Equation<'a>> {
        let (store, ty) = (self.erasure.store, self.simple_type(classifier.term)?);
        let open = Equation { left: self.term(left, ty)?, right: self.term(right, ty)? };
        Ok(open.closed(store)?)
    }

    pub(super) fn atomic(&mut self, family: Option<ConstId>) -> Type<'a> {
        let name = |id| (self.name)(kernel::Head::Const(id));
        let store = self.erasure.store;
        *(self.erasure.atomic.entry(family))
            .or_insert_with(|| store.atomic(&family.map_or("o".to_owned(), name)))
    }

    /// The shape of a type or a kind.
    pub(super) fn simple_type(&mut self, classifier: kernel::Term<'t>) -> Erased<Type<'a>> {
        let ty = self.shape(classifier)?;
        self.erasure.store.weigh(ty.size());
        Ok(ty)
    }

    fn shape(&mut self, classifier: kernel::Term<'t>) -> Erased<Type<'a>> {
        self.erasure.store.tick()?;
        let mut parts = self.solver.domains(classifier);
        let domains = parts.by_ref().map(|(_, domain)| self.shape(domain));
        let domains = domains.collect::<Erased<Vec<_>>>()?;
        let target = match parts.rest.shape() {
            Shape::Type => self.atomic(None),
            Shape::Root(kernel::Head::Const(family), _)
                if !self.solver.signature.is_interpreted(family) =>
            {
                self.atomic(Some(family))
            }
            _ => return Err(Inexpressible::Foreign),
        };
        Ok(self.erasure.store.arrow(&domains, target))
    }

    fn type_of(&mut self, head: kernel::Head) -> Erased<Type<'a>> {
        let solver = self.solver;
        let (scope, classifier) = match head {
            kernel::Head::Const(id) => (&[][..], Some(solver.signature[id].classifier.into())),
            kernel::Head::Free(free) => (&[][..], solver.free(free).classifier),
            kernel::Head::Param(param) => (&[][..], solver.param(param).classifier),
            kernel::Head::Hole(hole) => (solver.hole_type(hole).0, Some(solver.hole_type(hole).1)),
            _ => (&[][..], None),
        };
        self.erasure.store.weigh(scope.len());
        let domains = scope.iter().map(|param| match param.shape() {
            Shape::Root(param, _) => self.type_of(param),
            _ => Err(Inexpressible::Foreign),
        });
        let domains = domains.collect::<Erased<Vec<_>>>()?;
        let target = self.simple_type(classifier.ok_or(Inexpressible::Foreign)?.term)?;
        Ok(self.erasure.store.arrow(&domains, target))
    }

    pub(super) fn symbol(&mut self, head: kernel::Head) -> Erased<(Head<'a>, Type<'a>)> {
        let store = self.erasure.store;
        if let kernel::Head::Local(kernel::Local(level)) = head {
            let ty = *self.bound.get(level as usize).ok_or(Inexpressible::Foreign)?;
            return Ok((Head::Bound(self.bound.len() as u32 - level), ty));
        }
        if !self.erasure.symbols.contains_key(&head) {
            let ty = self.type_of(head)?;
            let symbol = match head {
                kernel::Head::Hole(_) => Head::Meta(store.unknown(&(self.name)(head), ty)),
                kernel::Head::Param(_) => Head::Const(store.local('v', ty)),
                _ => Head::Const(store.constant(&(self.name)(head), ty)),
            };
            self.erasure.origins.extend(symbol.identity().map(|id| (id, head)));
            self.erasure.symbols.insert(head, symbol);
        }
        let symbol = self.erasure.symbols[&head];
        Ok((symbol, symbol.type_in(Default::default()).ok_or(Inexpressible::Foreign)?))
    }

    /// The constant for `type`, or for `Π` over `domain`, which takes a domain and a codomain.
    fn former(&mut self, domain: Option<Type<'a>>) -> &'a Constant<'a> {
        let (store, o) = (self.erasure.store, self.atomic(None));
        self.erasure.formers.entry(domain).or_insert_with(|| match domain {
            Some(domain) => store.constant("pi", store.arrow(&[o, store.arrow(&[domain], o)], o)),
            None => store.constant("kind", o),
        })
    }

    /// `closure`, whose type has the shape `ty`. Without η, it must be as the author wrote it, so
    /// the abstractors that reconstruction put in, which have no names, are taken off again.
    pub(super) fn term(&mut self, closure: Closure<'t>, ty: Type<'a>) -> Erased<Term<'a>> {
        let mut term = self.long(closure, ty)?;
        if self.erasure.equality == Equality::Beta {
            let written = self.named_abstractors(closure);
            while term.binders.len() > written
                && let Some(shorter) = self.erasure.store.contract(term)?
            {
                term = shorter;
            }
        }
        Ok(term)
    }

    /// The number of abstractors of `closure`, up to the last that has a name.
    fn named_abstractors(&self, mut closure: Closure<'t>) -> usize {
        let (mut count, mut named) = (0, 0);
        while let View::Lam(binder, body) = self.solver.expose(closure).view() {
            closure = self.solver.open(body, Depth((self.bound.len() + count) as u32));
            count += 1;
            if binder.name().is_some() {
                named = count;
            }
        }
        named
    }

    /// `closure`, with an abstractor for each domain of `ty`.
    fn long(&mut self, closure: Closure<'t>, ty: Type<'a>) -> Erased<Term<'a>> {
        let (store, solver, outside) = (self.erasure.store, self.solver, self.bound.len());
        store.tick()?;
        let variables = solver.locals(Depth(outside as u32), ty.domains.len() as u32);
        self.bound.extend(ty.domains);
        store.weigh(self.bound.len());
        let body = solver.expose(closure.apply(solver.arena, variables.into()));
        let (head, head_type, args) = match body.view() {
            View::Root(head, args) => {
                let (head, head_type) = self.symbol(head)?;
                (head, head_type, args.iter().collect())
            }
            View::Pi(binder, domain, codomain) => {
                let domain_type = self.simple_type(domain.term)?;
                let former = self.former(Some(domain_type));
                let family = solver.arena.lam(binder, codomain.term).under(codomain.env);
                (Head::Const(former), former.ty, vec![domain, family])
            }
            View::Type => (Head::Const(self.former(None)), ty.result(), Vec::new()),
            View::Lam(..) => return Err(Inexpressible::Foreign),
        };
        let args = args.into_iter().zip(head_type.domains).map(|(arg, &ty)| self.term(arg, ty));
        let args = args.collect::<Erased<Vec<_>>>()?;
        self.bound.truncate(outside);
        Ok(store.term(ty.domains, head, store.slice(&args)))
    }
}
