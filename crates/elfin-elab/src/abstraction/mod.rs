//! Abstraction: free variables and unsolved holes become quantifiers.
//!
//! `collect` finds the unknowns and puts them in order, and `rebuild` then writes the normal form
//! to another arena with an index for each.

mod collect;
mod dependent;
mod rebuild;
mod recent;

use bumpalo::collections::Vec as ScratchVec;
use elfin_kernel::{Arena, Binder, Closure, ConstId, Free, Head, Hole, Local, Sharing, Term};
use elfin_unify::{Depth, Solver, StoredTerms};

pub(crate) use self::dependent::mentions;
pub use self::recent::RecentTerms;
pub(crate) use self::recent::{SMALL, Writer};

/// Whether an abbreviation is too deep or too large to be expanded within others: a long chain
/// would take quadratic space, and a tower exponential. Those that people write are far smaller.
pub(crate) fn is_costly(body: Term<'_>, layers: u32) -> bool {
    matches!((layers, body.size()), (24.., _) | (8.., 1024..) | (_, u16::MAX))
}

/// Where the result of abstraction goes.
#[derive(Clone, Copy)]
pub struct Destination<'k, 't> {
    /// Where new terms are made.
    pub arena: Arena<'t>,
    /// The terms of earlier declarations, if they last as long. The result then shares them.
    pub stored: Option<&'k StoredTerms<'t>>,
    /// The same, for small terms.
    pub recent: Option<&'k RecentTerms<'t>>,
}

impl<'t> From<Arena<'t>> for Destination<'_, 't> {
    fn from(arena: Arena<'t>) -> Self {
        Self { arena, stored: None, recent: None }
    }
}

impl<'k, 't> Destination<'k, 't> {
    pub(crate) fn writer(self) -> Writer<'k, 't> {
        Writer { arena: self.arena, recent: self.recent }
    }
}

/// The classifier of a declaration and its body, if it has one, closed over their unknowns.
pub(crate) struct Generalized<'t> {
    /// The number of the unknowns.
    pub implicit: u32,
    pub classifier: Term<'t>,
    pub body: Option<Term<'t>>,
    /// How many abbreviations, each within the next, went into them.
    pub layers: u32,
    /// Whether an abbreviation is left in them.
    pub has_folded: bool,
}

/// What an implicit quantifier is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Unknown {
    Free(Free),
    Hole(Hole),
}

impl Unknown {
    /// The unknown as the head of a term.
    pub fn head(self) -> Head {
        match self {
            Self::Free(free) => Head::Free(free),
            Self::Hole(hole) => Head::Hole(hole),
        }
    }
}

/// The type of this unknown mentions it, so no order of the quantifiers will do.
#[derive(Clone, Copy, Debug)]
pub struct Circular(pub Unknown);

/// How far an unknown has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unseen,
    /// Its type is being searched.
    Open,
    /// It has this place among the quantifiers. For a solved hole, its solution has been searched.
    Placed(Local),
}

struct Quantifier<'a> {
    unknown: Unknown,
    binder: Binder,
    classifier: Closure<'a>,
}

/// Takes terms of a solver, which mention no parameter, to closed terms of the arena `'t`.
///
/// The results mean nothing if the fuel ran out.
pub struct Abstraction<'s, 'a, 't> {
    solver: &'s mut Solver<'a>,
    store: Writer<'s, 't>,
    stored: Option<&'s StoredTerms<'t>>,
    quantifiers: ScratchVec<'a, Quantifier<'a>>,
    holes: &'a mut [Progress],
    frees: &'a mut [Progress],
    searched: Sharing<()>,
    rebuilt: Sharing<Term<'t>>,
    /// For each solved hole, its latest instance.
    instances: &'s mut [Option<rebuild::Instance<'a, 't>>],
    values: [rebuild::Value<'t>; 16],
    /// Whether closed terms are searched too. The store is never emptied, so where abbreviations
    /// may expand beyond the limit, the search had better reach it before anything is written.
    pub(crate) rehearses: bool,
    /// Whether costly abbreviations stay folded.
    pub(crate) folds_deep: bool,
    /// Whether one has.
    pub(crate) has_folded: bool,
}

impl<'s, 'a, 't> Abstraction<'s, 'a, 't> {
    /// An abstraction with no quantifier yet.
    pub fn new(solver: &'s mut Solver<'a>, destination: impl Into<Destination<'s, 't>>) -> Self {
        let destination = destination.into();
        let (scratch, holes) = (solver.arena.0, solver.hole_count() as usize);
        Self {
            store: destination.writer(),
            stored: destination.stored,
            quantifiers: ScratchVec::with_capacity_in(32, scratch),
            holes: scratch.alloc_slice_fill_copy(holes, Progress::Unseen),
            frees: scratch.alloc_slice_fill_copy(solver.free_count() as usize, Progress::Unseen),
            searched: Sharing::new(solver.fuel),
            rebuilt: Sharing::new(solver.fuel),
            instances: scratch.alloc_slice_fill_copy(holes, None),
            values: [None; 16],
            rehearses: false,
            folds_deep: false,
            has_folded: false,
            solver,
        }
    }

    /// The unknowns collected so far, in the order of their quantifiers.
    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.quantifiers.iter().map(|quantifier| quantifier.unknown)
    }

    /// `{X₁:A₁} … {Xₙ:Aₙ} classifier`. Requires the classifier to have been collected.
    pub fn quantify(&mut self, classifier: Closure<'a>) -> Term<'t> {
        let mut result = self.body(classifier);
        for place in (0..self.quantifiers.len()).rev() {
            let Quantifier { binder, classifier, .. } = self.quantifiers[place];
            result =
                self.store.arena.pi(binder, self.term(classifier, Depth(place as u32)), result);
        }
        result
    }

    /// `[X₁] … [Xₙ] term`. Requires the term to have been collected.
    pub fn abstract_over(&mut self, term: Closure<'a>) -> Term<'t> {
        let body = self.body(term);
        self.quantifiers.iter().rev().fold(body, |body, it| self.store.arena.lam(it.binder, body))
    }

    /// The term with a loose index for each quantifier. Requires it to have been collected.
    pub fn body(&mut self, term: Closure<'a>) -> Term<'t> {
        self.rebuilt = Sharing::new(self.solver.fuel);
        self.term(term, Depth(self.quantifiers.len() as u32))
    }

    /// The same term, if an earlier declaration has it. It is then normal already.
    #[inline]
    fn stored(&self, term: Term<'a>) -> Option<Term<'t>> {
        StoredTerms::would_keep(term).then(|| self.stored?.get(term))?
    }

    /// Whether `id` is an abbreviation that is to be expanded.
    #[inline]
    fn expands(&mut self, id: ConstId) -> bool {
        let signature = self.solver.signature;
        let Some(definition) = signature.abbreviation(id) else { return false };
        let stays = self.folds_deep && is_costly(definition.body(), definition.layers);
        self.has_folded |= stays;
        !stays
    }

    #[inline]
    fn progress(&mut self, unknown: Unknown) -> &mut Progress {
        match unknown {
            Unknown::Free(free) => &mut self.frees[free.0 as usize],
            Unknown::Hole(hole) => &mut self.holes[hole.0 as usize],
        }
    }
}
