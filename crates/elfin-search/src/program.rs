//! The families that one search has called, as it sees them, and the clauses that it has compiled.

use std::sync::Arc;

use elfin_kernel::{ConstId, Exhausted};
use rustc_hash::FxHashMap;

use crate::compile::Clause;
use crate::index::{Index, Key};
use crate::substitute::Builder;
use crate::{Catalog, Horizon};

/// The code of this many clauses of a family is kept in an array. A short search should not pay
/// for every clause of a large family, so the others go in a hash table.
const FIRST_CLAUSES: usize = 256;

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
    /// Those in sight. The index may have later ones too.
    clauses: &'s [ConstId],
    index: Arc<Index>,
    /// A clause is compiled when it is first tried.
    first_code: Vec<Option<&'s Clause<'s>>>,
    later_code: FxHashMap<u32, Option<&'s Clause<'s>>>,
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
        let (builder, procedure) = (self.builder, &mut self.procedures[procedure]);
        let id = procedure.clauses[clause as usize];
        let code = match procedure.first_code.get_mut(clause as usize) {
            Some(code) => code,
            None => procedure.later_code.entry(clause).or_default(),
        };
        let compile = || &*builder.arena.0.alloc(builder.clause(builder.signature[id].classifier));
        (id, *code.get_or_insert_with(compile))
    }

    #[cold]
    fn add(&mut self, family: ConstId) -> usize {
        let listing = self.catalog.listing(self.builder.signature, family, self.horizon);
        if listing.incomplete {
            self.is_incomplete = true;
            self.builder.fuel.exhaust(Exhausted::Steps);
        }
        self.numbers.insert(family, self.procedures.len());
        self.procedures.push(Procedure {
            deterministic: listing.deterministic,
            tabled: listing.tabled,
            keyed: listing.index.keyed(listing.clauses.len()),
            clauses: listing.clauses,
            index: listing.index,
            first_code: vec![None; listing.clauses.len().min(FIRST_CLAUSES)],
            later_code: FxHashMap::default(),
        });
        self.procedures.len() - 1
    }
}

impl Procedure<'_> {
    /// The first clause, from the number `from` on, that may match arguments with these keys.
    #[inline]
    pub fn candidate(&self, keys: &[Key], from: u32) -> Option<u32> {
        self.index.candidate(keys, from..self.clauses.len() as u32)
    }
}
