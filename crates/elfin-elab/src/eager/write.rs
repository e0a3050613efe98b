//! Writes a normal form to the store, with indices for its variables and its unknowns.
//!
//! Quantifiers and inner binders are numbered by level in one sequence, and `depth` is the number
//! of those above the term. The latest instance of each solved hole is kept, and shared.

use elfin_kernel::{ConstId, Head, Index, Term};
use rustc_hash::FxHashSet;

use super::collect::{Collection, Progress};
use super::value::{Form, Kind, Name, NameSet, Value, are_same, just};
use crate::abstraction::{Generalized, SMALL, Writer, mentions};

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

pub(super) struct Writing<'k, 's, 'a, 't> {
    collection: Collection<'k, 's, 'a>,
    store: Writer<'k, 't>,
    /// By name, for the variables that are in scope.
    levels: [u16; 64],
    /// By hole.
    instances: &'k mut [Option<Instance<'t>>],
    /// Names that are sure to occur in what has been written of the innermost `Π` that binds them.
    written: NameSet,
}

impl<'k, 's, 'a, 't> Writing<'k, 's, 'a, 't> {
    pub fn new(collection: Collection<'k, 's, 'a>, store: Writer<'k, 't>) -> Self {
        let instances =
            collection.eager.arena.alloc_slice_fill_copy(collection.progress.len(), None);
        Self { collection, store, levels: [0; 64], instances, written: 0 }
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
        let layers = self.collection.eager.layers;
        Some(Generalized { implicit, classifier, body, layers, has_folded: false })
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
    fn term(&mut self, value: Value<'a>, depth: u32) -> Term<'t> {
        let arena = self.store.arena;
        let level = match value.form {
            Form::Root(Kind::Free | Kind::Hole, unknown, args) => {
                match self.collection.progress[unknown as usize] {
                    Progress::Atom(level) => level,
                    Progress::Function { place, unused } => {
                        return self.root(place, &args[unused.into()..], depth);
                    }
                    _ => return self.instance(value, depth),
                }
            }
            Form::Root(Kind::Variable, name, []) => {
                self.written |= value.names;
                self.levels[name as usize % 64].into()
            }
            Form::Root(Kind::Const, id, []) => return arena.leaf(Head::Const(ConstId(id))),
            _ => return self.compound(value, depth),
        };
        arena.bound(depth.wrapping_sub(level + 1))
    }

    /// A term that has no unknown at its head.
    fn compound(&mut self, value: Value<'a>, depth: u32) -> Term<'t> {
        let store = self.store;
        match value.form {
            _ if !self.collection.eager.fuel.tick() => Term::TYPE,
            Form::Type => Term::TYPE,
            Form::Root(Kind::Const, id, args) => self.apply(Head::Const(ConstId(id)), args, depth),
            Form::Root(_, name, args) => {
                self.root(self.levels[name as usize % 64].into(), args, depth)
            }
            Form::Lam(name, binder, body) => {
                let outer = self.written & just(name);
                let body = self.body(name, body, depth);
                self.written = self.written & !just(name) | outer;
                store.lam(binder, body)
            }
            Form::Pi(name, binder, domain, codomain) => {
                let domain = self.term(domain, depth);
                let outer = self.written & just(name);
                self.written &= !just(name);
                let may_occur = codomain.names & just(name) != 0;
                let codomain = self.body(name, codomain, depth);
                let occurs = self.written & just(name) != 0 || may_occur && self.mentions(codomain);
                self.written = self.written & !just(name) | outer;
                store.pi(binder.with_dependent(occurs), domain, codomain)
            }
        }
    }

    /// Whether the variable of a `Π` occurs in its codomain.
    #[inline(never)]
    fn mentions(&self, codomain: Term<'t>) -> bool {
        mentions(codomain, 0, &self.collection.eager.fuel, &mut FxHashSet::default())
    }

    /// An application of the variable or the unknown at `level`.
    #[inline(never)]
    fn root(&mut self, level: u32, args: &[Value<'a>], depth: u32) -> Term<'t> {
        if !self.collection.eager.fuel.tick() {
            return Term::TYPE;
        }
        self.apply(Head::Bound(Index(depth.wrapping_sub(level + 1))), args, depth)
    }

    #[inline(always)]
    fn apply(&mut self, head: Head, args: &[Value<'a>], depth: u32) -> Term<'t> {
        let store = self.store;
        match args {
            [only] => store.root(head, &[self.term(only, depth)]),
            // With more arguments, it is too large to be shared, and is made where it is to stay.
            _ if args.len() >= SMALL => {
                let terms = store.arena.0.alloc_slice_fill_copy(args.len(), Term::TYPE);
                for (term, arg) in terms.iter_mut().zip(args) {
                    *term = self.term(arg, depth);
                }
                store.arena.root(head, terms)
            }
            _ => {
                let mut terms = [Term::TYPE; SMALL - 1];
                for (term, arg) in terms.iter_mut().zip(args) {
                    *term = self.term(arg, depth);
                }
                store.root(head, &terms[..args.len()])
            }
        }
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

    /// `X args`, with `X` solved.
    #[inline(never)]
    fn instance(&mut self, value: Value<'a>, depth: u32) -> Term<'t> {
        let eager = &self.collection.eager;
        let (Form::Root(_, hole, args), true) = (value.form, eager.fuel.tick()) else {
            return Term::TYPE;
        };
        let hole = hole as usize;
        let Some((variables, body)) = eager.holes[hole].solution else {
            eager.give_up();
            return Term::TYPE;
        };
        let (mut levels, mut count) = (0, 0);
        for (variable, arg) in variables.iter().zip(args) {
            if variable.names & body.names != 0 {
                let Some(name) = arg.as_variable().filter(|_| count < KEPT_ARGUMENTS) else {
                    let reduct = self.collection.eager.instantiate(body, variables, args);
                    return self.reduct(reduct, depth);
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
        let term = self.term(body, depth);
        self.instances[hole] = Some(Instance { depth, levels, term });
        term
    }

    #[inline(never)]
    fn reduct(&mut self, value: Value<'a>, depth: u32) -> Term<'t> {
        self.term(value, depth)
    }
}
