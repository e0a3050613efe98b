//! The state of a problem: its holes, its variables and its postponed equations.

use std::cell::Cell;

use elfin_kernel::{Arena, Binder, Closure, ConstId, Free, Fuel, Head, Hole, Param, Term};

use crate::reach::Ambient;
use crate::state::{Change, Lineage, Postponed, Watchers};
use crate::{AnnotatedSignature, Reach, Step};

/// A unification problem in progress.
pub struct Solver<'a> {
    /// The constants.
    pub signature: &'a AnnotatedSignature<'a>,
    /// Where new terms are made.
    pub arena: Arena<'a>,
    /// The bound on all work. Ask it before believing a result.
    pub fuel: &'a Fuel,
    /// How `X x y = X y x` is treated under `%use`.
    pub symmetry: Symmetry<'a>,
    pub(crate) holes: Vec<Meta<'a>>,
    pub(crate) params: Vec<Variable<'a>>,
    pub(crate) frees: Vec<Variable<'a>>,
    pub(crate) ambient: Ambient,
    pub(crate) postponed: Vec<Postponed<'a>>,
    /// The postponed equations that are due for another try.
    pub(crate) woken: Vec<u32>,
    pub(crate) trail: Vec<Change>,
    /// For each [`Change::Shortened`] there, the hole as it was.
    pub(crate) shortened: Vec<(Reach, Meta<'a>)>,
    /// The holes numbered below this count as rigid.
    pub(crate) frozen: u32,
    /// Numbers the traversals that visit each solved hole once.
    pub(crate) round: u64,
    /// The variables of [`Self::locals`], as far as they have been needed.
    pub(crate) locals: Cell<&'a [Term<'a>]>,
    pub(crate) trace: Option<Vec<Step<'a>>>,
    /// The parameter that a trace shows in place of each local variable.
    pub(crate) traced_locals: Vec<Param>,
}

/// What is known of `X x y = X y x` under `%use`. In plain LF it makes `X` constant, but with a
/// commutative operator `[x] [y] x + y` solves it too.
#[derive(Clone, Copy)]
pub enum Symmetry<'a> {
    /// Any hole may be symmetric, so the equation is postponed. This is the default.
    Possible,
    /// The same, but only where a variable of the first family may stand below a commutative
    /// operator in a term of the second.
    Where(&'a dyn Fn(ConstId, ConstId) -> bool),
    /// `X` is taken to be constant, as in Twelf. That may lose solutions, so under `%use` a clash
    /// is then an [`Outcome::Mismatch`](crate::Outcome), never "impossible".
    Ignored,
}

/// `Δ ⊢ X : A`, where `Δ` is `scope`. The hole takes `Δ` and the arguments of `A`.
#[derive(Clone)]
pub(crate) struct Meta<'a> {
    /// In terms of one loose index for each argument.
    pub solution: Option<Term<'a>>,
    pub scope: &'a [Term<'a>],
    pub classifier: Closure<'a>,
    pub binder: Binder,
    pub watchers: Watchers<'a>,
    /// Only a stand-in has one, and what pruning leaves of a stand-in.
    pub lineage: Option<&'a Lineage<'a>>,
    /// The last round that visited this hole.
    pub visited: u64,
    /// False only if no solution mentions this hole.
    pub referenced: bool,
}

/// A parameter or a free variable.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    /// Its name, for printing.
    pub binder: Binder,
    /// Its type. A parameter needs one only to be in the scope of a hole.
    pub classifier: Option<Closure<'a>>,
}

/// Many problems have no variable or hole, and most of the others more than a vector starts with.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    if items.capacity() == 0 {
        items.reserve_exact(64);
    }
    items.push(item);
}

impl<'a> Solver<'a> {
    /// A problem with no unknowns and no equations.
    pub fn new(signature: &'a AnnotatedSignature<'a>, arena: Arena<'a>, fuel: &'a Fuel) -> Self {
        Self {
            signature,
            arena,
            fuel,
            symmetry: Symmetry::Possible,
            holes: Vec::new(),
            params: Vec::new(),
            frees: Vec::new(),
            ambient: Ambient::default(),
            postponed: Vec::new(),
            woken: Vec::new(),
            trail: Vec::new(),
            shortened: Vec::new(),
            frozen: 0,
            round: 0,
            locals: Cell::new(&[]),
            trace: None,
            traced_locals: Vec::new(),
        }
    }

    /// The same problem, to be carried on in another arena. It cannot be undone past this point.
    pub fn fork<'b>(&self, arena: Arena<'b>, fuel: &'b Fuel) -> Solver<'b>
    where
        'a: 'b,
    {
        Solver {
            holes: self.holes.clone(),
            params: self.params.clone(),
            frees: self.frees.clone(),
            ambient: self.ambient.clone(),
            postponed: self.postponed.clone(),
            frozen: self.frozen,
            round: self.round,
            symmetry: self.symmetry,
            ..Solver::new(self.signature, arena, fuel)
        }
    }

    /// The memory in use outside the arena.
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.holes[..])
            + size_of_val(&self.params[..])
            + size_of_val(&self.postponed[..])
            + size_of_val(&self.trail[..])
    }

    /// A new parameter, as a bare variable.
    #[inline]
    pub fn fresh_param(&mut self, binder: Binder, classifier: Option<Closure<'a>>) -> Term<'a> {
        let param = Param(self.params.len() as u32);
        push(&mut self.params, Variable { binder, classifier });
        self.arena.leaf(Head::Param(param))
    }

    /// A new free variable. Its type may mention no parameter.
    pub fn fresh_free(&mut self, binder: Binder, classifier: Option<Closure<'a>>) -> Free {
        push(&mut self.frees, Variable { binder, classifier });
        Free(self.frees.len() as u32 - 1)
    }

    /// The name and type of a parameter.
    #[inline]
    pub fn param(&self, param: Param) -> Variable<'a> {
        self.params[param.0 as usize]
    }

    /// The name and type of a free variable.
    #[inline]
    pub fn free(&self, free: Free) -> Variable<'a> {
        self.frees[free.0 as usize]
    }

    /// The number of free variables. They are numbered from 0.
    pub fn free_count(&self) -> u32 {
        self.frees.len() as u32
    }

    /// The number of holes. They are numbered from 0, in the order in which they were made.
    #[inline]
    pub fn hole_count(&self) -> u32 {
        self.holes.len() as u32
    }

    /// The binder that a hole was made for, as a hint for its name.
    pub fn hole_binder(&self, hole: Hole) -> Binder {
        self.meta(hole).binder
    }

    /// What a hole stands for, with a loose index for each argument, the last being 0.
    #[inline]
    pub fn solution(&self, hole: Hole) -> Option<Term<'a>> {
        self.meta(hole).solution
    }

    /// Runs `work` with the first `count` holes held rigid, which turns unification into matching.
    /// Within it a clash is an [`Outcome::Mismatch`](crate::Outcome), never "impossible".
    pub fn freezing<T>(&mut self, count: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.frozen;
        self.frozen = before.max(count);
        let result = work(self);
        self.frozen = before;
        result
    }

    /// Whether a clash shows that there is no solution at all.
    #[inline]
    pub(crate) fn is_complete(&self) -> bool {
        let guesses =
            matches!(self.symmetry, Symmetry::Ignored) && self.signature.theory().is_some();
        self.frozen == 0 && !guesses
    }

    /// Whether an unsolved hole may be solved.
    #[inline]
    pub(crate) fn is_flexible(&self, hole: Hole) -> bool {
        hole.0 >= self.frozen
    }

    #[inline]
    pub(crate) fn meta(&self, hole: Hole) -> &Meta<'a> {
        &self.holes[hole.0 as usize]
    }

    #[inline]
    pub(crate) fn meta_mut(&mut self, hole: Hole) -> &mut Meta<'a> {
        &mut self.holes[hole.0 as usize]
    }
}
