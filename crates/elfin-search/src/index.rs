//! The clauses of a family, indexed by the heads of all their arguments.
//!
//! The index only skips clauses that cannot match, so it changes no answer and no order. Besides
//! saving attempts, it tells the machine when a clause is the last that could match, so that
//! clauses which differ in the head of an argument leave no choice point.

use elfin_kernel::{ConstId, Exhausted, Head, Shape, Term};
use elfin_unify::{AnnotatedSignature, Solver, constructor};
use rustc_hash::FxHashMap;

use crate::compile::{Clause, arguments};
use crate::substitute::Builder;
use crate::{Catalog, Horizon};

/// Up to this many clauses, a scan is quicker than a hash table.
const FEW: usize = 8;

/// The head that every instance of a term has, if there is one.
pub(crate) type Key = Option<Head>;

/// The key of a term as it is written.
#[inline]
pub(crate) fn written_key(signature: &AnnotatedSignature<'_>, term: Term<'_>) -> Key {
    match term.shape() {
        Shape::Root(head @ Head::Const(_), _) => constructor(signature, head).map(Head::Const),
        Shape::Root(head @ (Head::Param(_) | Head::Literal(_)), _) => Some(head),
        _ => None,
    }
}

/// The key of a term, through solved holes and definitions. It may have loose indices.
#[inline]
pub(crate) fn key<'a>(solver: &Solver<'a>, term: Term<'a>) -> Key {
    written_key(solver.signature, term)
        .or_else(|| written_key(solver.signature, solver.expose(term.into()).term))
}

/// Whether arguments with these keys may be unifiable.
#[inline]
pub(crate) fn compatible(left: &[Key], right: &[Key]) -> bool {
    left.iter().zip(right).all(|pair| !matches!(pair, (Some(left), Some(right)) if left != right))
}

/// The part of a [`Catalog`] that one search has needed so far.
pub(crate) struct Program<'s> {
    builder: Builder<'s>,
    catalog: &'s Catalog,
    horizon: Horizon,
    numbers: FxHashMap<ConstId, usize>,
    pub procedures: Vec<Procedure<'s>>,
    /// Whether a family that lacks a clause has been called. That ends the fuel, and so the search.
    pub is_incomplete: bool,
}

/// A family.
pub(crate) struct Procedure<'s> {
    pub deterministic: bool,
    pub tabled: bool,
    /// For each argument, whether any clause has a key there.
    pub keyed: Vec<bool>,
    entries: Vec<IndexedClause<'s>>,
    /// One for each argument, if the clauses are many.
    columns: Vec<Column>,
}

struct IndexedClause<'s> {
    id: ConstId,
    keys: &'s [Key],
    /// Compiled when it is first tried.
    code: Option<&'s Clause<'s>>,
}

/// The numbers of the clauses, in order, by their key at one argument.
#[derive(Default)]
struct Column {
    keyed: FxHashMap<Head, Vec<u32>>,
    unkeyed: Vec<u32>,
}

impl<'s> Program<'s> {
    pub fn new(builder: Builder<'s>, catalog: &'s Catalog, horizon: Horizon) -> Self {
        let (numbers, procedures) = Default::default();
        Self { builder, catalog, horizon, numbers, procedures, is_incomplete: false }
    }

    /// The place of a family among the [`Self::procedures`].
    #[inline]
    pub fn number(&mut self, family: ConstId) -> usize {
        self.numbers.get(&family).copied().unwrap_or_else(|| self.add(family))
    }

    /// The constant and the code of a clause.
    #[inline]
    pub fn clause(&mut self, procedure: usize, clause: u32) -> (ConstId, &'s Clause<'s>) {
        let builder = self.builder;
        let IndexedClause { id, code, .. } =
            &mut self.procedures[procedure].entries[clause as usize];
        let compile = || &*builder.arena.0.alloc(builder.clause(builder.signature[*id].classifier));
        (*id, *code.get_or_insert_with(compile))
    }

    #[cold]
    fn add(&mut self, family: ConstId) -> usize {
        let listing = self.catalog.listing(family, self.horizon);
        if listing.incomplete {
            self.is_incomplete = true;
            self.builder.fuel.exhaust(Exhausted::Steps);
        }
        let entries: Vec<_> = listing.clauses.iter().map(|&id| self.entry(id)).collect();
        let arity = entries.iter().map(|entry| entry.keys.len()).min().unwrap_or(0);
        let keyed = (0..arity).map(|at| entries.iter().any(|it| it.keys[at].is_some())).collect();
        let columns = if entries.len() > FEW { arity } else { 0 };
        let columns = (0..columns).map(|at| Column::new(&entries, at)).collect();
        let (deterministic, tabled) = (listing.deterministic, listing.tabled);
        self.numbers.insert(family, self.procedures.len());
        self.procedures.push(Procedure { deterministic, tabled, keyed, entries, columns });
        self.procedures.len() - 1
    }

    fn entry(&self, id: ConstId) -> IndexedClause<'s> {
        let builder = self.builder;
        let atom = builder.prenex(builder.signature[id].classifier).atom;
        let keys = arguments(atom).iter().map(|&arg| {
            let unfoldings = std::iter::successors(Some(arg), |&term| builder.unfold(term));
            written_key(builder.signature, unfoldings.last()?)
        });
        IndexedClause { id, keys: builder.arena.0.alloc_slice_fill_iter(keys), code: None }
    }
}

impl Procedure<'_> {
    /// The first clause, from the number `from` on, that may match arguments with these keys.
    #[inline]
    pub fn candidate(&self, keys: &[Key], mut from: u32) -> Option<u32> {
        let lists = (self.columns.iter().zip(keys))
            .filter_map(|(column, &key)| Some(column.lists(key?)))
            .min_by_key(|[keyed, unkeyed]| keyed.len() + unkeyed.len());
        loop {
            if let Some(lists) = lists {
                let first = |list: &[u32]| list.get(list.partition_point(|&it| it < from)).copied();
                from = lists.into_iter().filter_map(first).min()?;
            }
            if compatible(self.entries.get(from as usize)?.keys, keys) {
                return Some(from);
            }
            from += 1;
        }
    }
}

impl Column {
    fn new(entries: &[IndexedClause<'_>], argument: usize) -> Self {
        let mut column = Self::default();
        for (entry, number) in entries.iter().zip(0..) {
            match entry.keys[argument] {
                Some(head) => column.keyed.entry(head).or_default().push(number),
                None => column.unkeyed.push(number),
            }
        }
        column
    }

    /// The clauses that may match an argument with this head.
    fn lists(&self, head: Head) -> [&[u32]; 2] {
        [self.keyed.get(&head).map_or(&[], Vec::as_slice), &self.unkeyed]
    }
}
