//! Writes a normal form to the store, with indices for its variables and its unknowns.
//!
//! Quantifiers and inner binders are numbered by level in one sequence, and `depth` is the number
//! of those above the term. The latest instance of each solved hole is kept, and shared.

use elfin_kernel::{ConstId, Head, Index, Term};
use rustc_hash::FxHashSet;

use super::collect::{Collection, Progress};
use super::value::{Form, Kind, Name, Value, are_same};
use crate::abstraction::{Generalized, Writer, mentions};

/// The most arguments of a solved hole that an [`Instance`] has room for.
const KEPT_ARGUMENTS: usize = 4;

/// What a solved hole came to.
#[derive(Clone, Copy)]
struct Instance<'t> {
    depth: u32,
    /// The level of each of its variables, in 16 bits.
    levels: u64,
    term: Term<'t>,
}

pub(super) struct Writing<'s, 'a, 'k, 't> {
    collection: Collection<'s, 'a>,
    store: Writer<'k, 't>,
    /// By name, for the variables that are in scope.
    levels: [u16; 64],
    /// By hole.
    instances: Vec<Option<Instance<'t>>>,
    /// The arguments of the applications that are being written.
    spines: Vec<Term<'t>>,
}

impl<'s, 'a, 'k, 't> Writing<'s, 'a, 'k, 't> {
    pub fn new(collection: Collection<'s, 'a>, store: Writer<'k, 't>) -> Self {
        let instances = vec![None; collection.holes.len()];
        Self { collection, store, levels: [0; 64], instances, spines: Vec::with_capacity(128) }
    }

    /// A classifier and a body, closed over the unknowns.
    pub fn generalize(
        &mut self,
        classifier: Value<'a>,
        body: Option<Value<'a>>,
    ) -> Option<Generalized<'t>> {
        let implicit = self.collection.quantifiers.len() as u32;
        let (classifier, body) = (self.quantify(classifier), body.map(|it| self.abstract_over(it)));
        self.collection.eager.fuel.check().ok()?;
        Some(Generalized { implicit, classifier, body, has_folded: false })
    }

    /// `{X₁:A₁} … {Xₙ:Aₙ} classifier`
    fn quantify(&mut self, classifier: Value<'a>) -> Term<'t> {
        let count = self.collection.quantifiers.len();
        let body = self.term(classifier, count as u32);
        (0..count).rfold(body, |body, place| {
            let (binder, domain) = self.collection.quantifiers[place];
            self.store.arena.pi(binder, self.term(domain, place as u32), body)
        })
    }

    /// `[X₁] … [Xₙ] term`
    fn abstract_over(&mut self, term: Value<'a>) -> Term<'t> {
        let body = self.term(term, self.collection.quantifiers.len() as u32);
        let binders = self.collection.quantifiers.iter().map(|it| it.0);
        binders.rfold(body, |body, binder| self.store.arena.lam(binder, body))
    }

    /// Most terms are bare heads, or holes that stand for one, and take no call.
    #[inline(always)]
    fn term(&mut self, mut value: Value<'a>, depth: u32) -> Term<'t> {
        if let Form::Root(Kind::Hole, hole, _) = value.form
            && let Some((_, body)) = self.collection.eager.holes[hole as usize].solution
            && let Form::Root(Kind::Free, _, []) = body.form
        {
            value = body;
        }
        match value.form {
            Form::Root(kind @ (Kind::Variable | Kind::Free), number, []) => {
                self.store.arena.leaf(Head::Bound(self.index(kind, number, depth)))
            }
            _ => self.compound(value, depth),
        }
    }

    /// The index of a variable or an unknown.
    #[inline(always)]
    fn index(&self, kind: Kind, number: u32, depth: u32) -> Index {
        let progress = match kind {
            Kind::Free => self.collection.frees[number as usize],
            Kind::Hole => self.collection.holes[number as usize],
            _ => Progress::Placed(self.levels[number as usize % 64].into()),
        };
        let Progress::Placed(level) = progress else { return Index(u32::MAX) };
        Index(depth.wrapping_sub(level + 1))
    }

    fn compound(&mut self, value: Value<'a>, depth: u32) -> Term<'t> {
        let store = self.store;
        let (kind, number, args) = match value.form {
            Form::Root(Kind::Const, id, []) => return store.arena.leaf(Head::Const(ConstId(id))),
            _ if !self.collection.eager.fuel.tick() => return Term::TYPE,
            Form::Type => return Term::TYPE,
            Form::Root(kind, number, args) => (kind, number, args),
            Form::Lam(name, binder, body) => {
                return store.lam(binder, self.body(name, body, depth));
            }
            Form::Pi(name, binder, domain, codomain) => {
                let (domain, codomain) =
                    (self.term(domain, depth), self.body(name, codomain, depth));
                let fuel = &self.collection.eager.fuel;
                let occurs =
                    binder.is_dependent() && mentions(codomain, 0, fuel, &mut FxHashSet::default());
                return store.pi(binder.with_dependent(occurs), domain, codomain);
            }
        };
        if kind == Kind::Hole
            && let Some((variables, body)) = self.collection.eager.holes[number as usize].solution
        {
            return self.instance(number as usize, (variables, body), args, depth);
        }
        let head = match kind {
            Kind::Const => Head::Const(ConstId(number)),
            _ => Head::Bound(self.index(kind, number, depth)),
        };
        let mark = self.spines.len();
        for arg in args {
            let arg = self.term(arg, depth);
            self.spines.push(arg);
        }
        let root = store.root(head, &self.spines[mark..]);
        self.spines.truncate(mark);
        root
    }

    #[inline(always)]
    fn body(&mut self, name: Name, body: Value<'a>, depth: u32) -> Term<'t> {
        let level = u16::try_from(depth).unwrap_or_else(|_| {
            self.collection.eager.give_up();
            0
        });
        let outer = std::mem::replace(&mut self.levels[usize::from(name % 64)], level);
        let body = self.term(body, depth + 1);
        self.levels[usize::from(name % 64)] = outer;
        body
    }

    /// `X args`, where `X variables := body`.
    #[inline(always)]
    fn instance(
        &mut self,
        hole: usize,
        (variables, body): (&[Value<'a>], Value<'a>),
        args: &[Value<'a>],
        depth: u32,
    ) -> Term<'t> {
        let (mut levels, mut count) = (0, 0);
        for (variable, arg) in variables.iter().zip(args) {
            if variable.names & body.names != 0 {
                let Some(name) = arg.as_variable().filter(|_| count < KEPT_ARGUMENTS) else {
                    let reduct = self.collection.eager.instantiate(body, variables, args);
                    return self.compound(reduct, depth);
                };
                levels = levels << 16 | u64::from(self.levels[usize::from(name % 64)]);
                count += 1;
            }
        }
        if let Some(latest) = self.instances[hole]
            && (latest.depth, latest.levels) == (depth, levels)
        {
            return latest.term;
        }
        let body = match are_same(variables, args) || count == 0 {
            true => body,
            false => self.collection.eager.instantiate(body, variables, args),
        };
        let term = self.compound(body, depth);
        self.instances[hole] = Some(Instance { depth, levels, term });
        term
    }
}
