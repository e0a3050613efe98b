//! Canonical forms of goals, so that two which differ only in the names of their holes and
//! variables are the same pointers.

use std::hash::{BuildHasher, Hash, Hasher};

use elfin_kernel::{Arena, Closure, ConstId, Free, Head, Hole, Shape, Sort, Term};
use elfin_unify::Solver;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::scope::{Scope, closure};
use crate::substitute::Builder;

/// Finding a canonical term takes as long as this many other steps.
const STEPS_PER_NODE: usize = 4;

/// Canonical terms, compared by address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variant<'s>(pub &'s [Term<'s>]);

impl Hash for Variant<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|term| state.write_usize(term.address()));
    }
}

impl Variant<'_> {
    /// Whether the goal had no unsolved hole.
    pub fn is_ground(self) -> bool {
        !self.0.iter().any(|term| term.has_free())
    }
}

/// `Γ ⊢ P`, as the types of the parameters, those of the assumptions, and `P`.
pub(crate) fn sequent<'a>(
    solver: &Solver<'a>,
    scope: &Scope<'a>,
    atom: Term<'a>,
) -> impl Iterator<Item = Closure<'a>> {
    let params = scope.params.iter().filter_map(|param| match param.shape() {
        Shape::Root(Head::Param(param), _) => solver.param(param).classifier,
        _ => None,
    });
    let assumptions = scope.assumptions().map(|it| closure(solver, it.classifier, it.env));
    params.chain(assumptions).chain([atom.into()])
}

/// The outermost constructor of a term, with its parts, which count by their addresses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'t> {
    Type,
    Pi(bool, usize, usize),
    Lam(usize),
    Root(Head, Variant<'t>),
}

impl<'t> Node<'t> {
    fn of(term: Term<'t>) -> Self {
        match term.shape() {
            Shape::Type => Self::Type,
            Shape::Pi(binder, domain, body) => {
                Self::Pi(binder.is_dependent(), domain.address(), body.address())
            }
            Shape::Lam(_, body) => Self::Lam(body.address()),
            Shape::Root(head, args) => Self::Root(head, Variant(args)),
        }
    }
}

/// Makes each canonical term once.
pub(crate) struct Variants<'s> {
    arena: Arena<'s>,
    /// Each with the hash of its node.
    nodes: HashTable<(u64, Term<'s>)>,
    /// The canonical forms of closed terms of the machine, by address.
    recent: FxHashMap<usize, Term<'s>>,
}

impl<'s> Variants<'s> {
    pub fn new(arena: Arena<'s>) -> Self {
        let (nodes, recent) = Default::default();
        Self { arena, nodes, recent }
    }

    /// Must be called when the machine's arena is emptied.
    pub fn forget_addresses(&mut self) {
        self.recent = FxHashMap::default();
    }

    /// The [`sequent`], with a loose index for each parameter, a free variable for each hole in
    /// the order of their first occurrences, and no defined object.
    ///
    /// The sides of each constraint that bears on those holes follow, since a constraint takes
    /// answers away from a call, and instances from an answer.
    pub fn of<'a>(
        &mut self,
        solver: &Solver<'a>,
        scope: &Scope<'a>,
        atom: Term<'a>,
    ) -> Variant<'s> {
        let (arena, builder) = (self.arena, Builder::of(solver));
        let (holes, open, parts) = Default::default();
        let mut renaming = Renaming { variants: self, builder, holes, open, parts };
        let rename = |renaming: &mut Renaming<'_, 'a, 's>, part| {
            renaming.term(solver.close_over(part, scope.params))
        };
        let mut terms: Vec<_> =
            sequent(solver, scope, atom).map(|part| rename(&mut renaming, part)).collect();
        let mut constraints = Vec::new();
        if !renaming.holes.is_empty() {
            let sides = solver.constraints().map(|it| [it.left, it.right]);
            constraints.extend(sides.map(|sides| (sides, solver.holes_in(&sides))));
        }
        while builder.fuel.tick()
            && let Some(place) = constraints
                .iter()
                .position(|(_, holes)| holes.0.iter().any(|hole| renaming.holes.contains_key(hole)))
        {
            builder.fuel.spend(constraints.len());
            terms.extend(constraints.remove(place).0.map(|side| rename(&mut renaming, side)));
        }
        Variant(arena.copy(&terms))
    }

    /// The memory in use outside the arena, roughly.
    pub fn bytes(&self) -> usize {
        4 * size_of::<(u64, Term<'_>)>() * (self.nodes.len() + self.recent.len())
    }

    /// The canonical term with this node, if there is one yet.
    fn find(&self, node: Node<'_>) -> Option<Term<'s>> {
        let hash = FxBuildHasher.hash_one(node);
        self.nodes.find(hash, |&(own, term)| own == hash && Node::of(term) == node).map(|it| it.1)
    }

    fn intern(&mut self, node: Node<'_>, make: impl FnOnce() -> Term<'s>) -> Term<'s> {
        self.find(node).unwrap_or_else(|| {
            let hash = FxBuildHasher.hash_one(node);
            self.nodes.insert_unique(hash, (hash, make()), |it| it.0).get().1
        })
    }
}

/// The work on one sequent.
struct Renaming<'v, 'a, 's> {
    variants: &'v mut Variants<'s>,
    builder: Builder<'a>,
    holes: FxHashMap<Hole, Free>,
    /// The canonical forms of the terms that are not closed, by address.
    open: FxHashMap<usize, Term<'s>>,
    /// The arguments that are done, of each application that is being renamed.
    parts: Vec<Term<'s>>,
}

impl<'a, 's> Renaming<'_, 'a, 's> {
    fn term(&mut self, term: Term<'a>) -> Term<'s> {
        if let Some(&known) = self.memory(term).get(&term.address()) {
            return known;
        }
        self.builder.fuel.spend(STEPS_PER_NODE - 1);
        // What an answer from the table has put in the goal is canonical already, however large.
        if term.is_closed()
            && let Some(canonical) = self.variants.find(Node::of(term))
        {
            return canonical;
        }
        let canonical = self.shape(term);
        self.memory(term).insert(term.address(), canonical);
        canonical
    }

    fn memory(&mut self, term: Term<'a>) -> &mut FxHashMap<usize, Term<'s>> {
        if term.is_closed() { &mut self.variants.recent } else { &mut self.open }
    }

    fn shape(&mut self, term: Term<'a>) -> Term<'s> {
        let arena = self.variants.arena;
        match term.shape() {
            _ if !self.builder.fuel.tick() => Term::TYPE,
            Shape::Type => Term::TYPE,
            Shape::Pi(binder, domain, body) => {
                let (domain, body) = (self.term(domain), self.term(body));
                let node = Node::Pi(binder.is_dependent(), domain.address(), body.address());
                self.variants.intern(node, || arena.pi(binder, domain, body))
            }
            Shape::Lam(binder, body) => {
                let body = self.term(body);
                self.variants.intern(Node::Lam(body.address()), || arena.lam(binder, body))
            }
            Shape::Root(Head::Const(id), _) if self.is_defined_object(id) => {
                self.term(self.builder.unfold(term).unwrap_or(Term::TYPE))
            }
            Shape::Root(head, args) => {
                let (head, first) = (self.head(head), self.parts.len());
                for &arg in args {
                    let part = self.term(arg);
                    self.parts.push(part);
                }
                let args = &self.parts[first..];
                let make = || arena.root(head, arena.copy(args));
                let canonical = self.variants.intern(Node::Root(head, Variant(args)), make);
                self.parts.truncate(first);
                canonical
            }
        }
    }

    fn is_defined_object(&self, id: ConstId) -> bool {
        let signature = self.builder.signature;
        signature.unfolding(id).is_some() && signature[id].sort == Sort::Object
    }

    fn head(&mut self, head: Head) -> Head {
        let Head::Hole(hole) = head else { return head };
        let next = Free(self.holes.len() as u32);
        Head::Free(*self.holes.entry(hole).or_insert(next))
    }
}
