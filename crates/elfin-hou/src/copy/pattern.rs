//! β₀η-unification, which is all that an interpreter of Lλ needs.
//!
//! A logic variable is raised over the local constants that it may mention, so its arguments are
//! distinct local constants and bound variables, and its value is closed.

use elfin_kernel::Exhausted;
use rustc_hash::FxHashMap;

use crate::lambda::{Context, Head, Meta, Term};
use crate::{Fueled, Store};

/// The values of logic variables, which may mention one another.
pub(super) type Bindings<'a> = FxHashMap<u32, Term<'a>>;

/// Why two terms were not unified.
enum Halt {
    Clash,
    Limit(Exhausted),
}

impl From<Exhausted> for Halt {
    fn from(limit: Exhausted) -> Self {
        Self::Limit(limit)
    }
}

/// An attempt to unify, which leaves the bindings that it starts from alone.
pub(super) struct Unifier<'u, 'a> {
    store: &'u Store<'a>,
    old: &'u Bindings<'a>,
    pub new: Bindings<'a>,
}

/// The arguments of a logic variable.
fn arguments<'a>(term: Term<'a>) -> Vec<Head<'a>> {
    term.args.iter().map(|arg| arg.as_symbol().expect("the program is in Lλ")).collect()
}

impl<'u, 'a> Unifier<'u, 'a> {
    pub fn new(store: &'u Store<'a>, old: &'u Bindings<'a>) -> Self {
        Self { store, old, new: Bindings::default() }
    }

    /// `term`, with a head that has no value.
    pub fn expose(&self, mut term: Term<'a>) -> Fueled<Term<'a>> {
        while let Some(meta) = term.flexible()
            && let Some(value) = self.new.get(&meta.id).or_else(|| self.old.get(&meta.id))
        {
            self.store.tick()?;
            term = self.store.abstraction(term.binders, self.store.apply(value, term.args)?);
        }
        Ok(term)
    }

    /// Extends the bindings to the most general unifier of each pair. False if there is none.
    pub fn unify_all(&mut self, lefts: &[Term<'a>], rights: &[Term<'a>]) -> Fueled<bool> {
        match lefts.iter().zip(rights).try_for_each(|(left, right)| self.unify(left, right)) {
            Ok(()) => Ok(true),
            Err(Halt::Clash) => Ok(false),
            Err(Halt::Limit(limit)) => Err(limit),
        }
    }

    /// Both sides are η-long and of one type, so their abstractors agree, and are passed over.
    fn unify(&mut self, left: Term<'a>, right: Term<'a>) -> Result<(), Halt> {
        self.store.tick()?;
        let (left, right) = (self.expose(left)?, self.expose(right)?);
        match (left.flexible(), right.flexible()) {
            (Some(x), Some(y)) if x == y => {
                let pairs = arguments(left).into_iter().zip(arguments(right));
                Ok(self.prune(x, &pairs.map(|(left, right)| left == right).collect::<Vec<_>>())?)
            }
            (Some(x), y) if y.is_none_or(|y| y.id < x.id) => self.assign(x, left, right),
            (_, Some(y)) => self.assign(y, right, left),
            _ if left.head == right.head => left
                .args
                .iter()
                .zip(right.args)
                .try_for_each(|(left, right)| self.unify(left, right)),
            _ => Err(Halt::Clash),
        }
    }

    /// Lets `meta` depend only on the arguments that are `kept`.
    fn prune(&mut self, meta: &'a Meta<'a>, kept: &[bool]) -> Fueled<()> {
        if kept.contains(&false) {
            let (store, binders) = (self.store, meta.ty.domains);
            let all = binders.iter().zip(store.variables(binders)?).zip(kept);
            let (domains, args): (Vec<_>, Vec<_>) =
                all.filter(|(_, kept)| **kept).map(|((&ty, &arg), _)| (ty, arg)).unzip();
            let fresh = store.fresh(Context::default(), store.arrow(&domains, meta.ty.result()));
            self.new.insert(meta.id, store.term(binders, Head::Meta(fresh), store.slice(&args)));
        }
        Ok(())
    }

    /// Solves `flexible = other`, where `meta` heads the first and not the second.
    fn assign(
        &mut self,
        meta: &'a Meta<'a>,
        flexible: Term<'a>,
        other: Term<'a>,
    ) -> Result<(), Halt> {
        let body = self.store.term(&[], other.head, other.args);
        let body = self.invert(meta, &arguments(flexible), body, 0)?;
        self.new.insert(meta.id, self.store.abstraction(meta.ty.domains, body));
        Ok(())
    }

    /// `term`, which is under `depth` binders, with the variables of `λ args` for the `args`.
    fn invert(
        &mut self,
        meta: &'a Meta<'a>,
        args: &[Head<'a>],
        term: Term<'a>,
        depth: u32,
    ) -> Result<Term<'a>, Halt> {
        self.store.tick()?;
        if !term.open && term.loose <= depth {
            return Ok(term);
        }
        let mut term = self.expose(term)?;
        let depth = depth + term.depth();
        let image = |head: Head<'a>| match head.outside(depth) {
            None | Some(Head::Meta(_)) => Some(head),
            Some(Head::Const(constant)) if !constant.local => Some(head),
            Some(outer) => {
                let found = args.iter().rev().zip(1..).find(|(arg, _)| **arg == outer);
                found.map(|(_, index)| Head::Bound(depth + index))
            }
        };
        if let Some(other) = term.flexible() {
            if other == meta {
                return Err(Halt::Clash);
            }
            let kept: Vec<_> =
                arguments(term).into_iter().map(|arg| image(arg).is_some()).collect();
            self.prune(other, &kept)?;
            term = self.expose(term)?;
        }
        let head = image(term.head).ok_or(Halt::Clash)?;
        let inverted = term.args.iter().map(|arg| self.invert(meta, args, arg, depth));
        let inverted = inverted.collect::<Result<Vec<_>, _>>()?;
        Ok(self.store.term(term.binders, head, self.store.slice(&inverted)))
    }
}
