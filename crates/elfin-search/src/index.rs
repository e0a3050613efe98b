//! The clauses of a family, indexed by the heads of all their arguments.
//!
//! The index only skips clauses that cannot match, so it changes no answer and no order. Besides
//! saving attempts, it tells the machine when a clause is the last that could match, so that
//! clauses which differ in the head of an argument leave no choice point.
//!
//! All queries share it. Each looks only at the clauses that come before it.

use std::ops::Range;

use bumpalo::Bump;
use elfin_kernel::{Arena, Budget, ConstId, Fuel, Head, Shape, Term};
use elfin_unify::{AnnotatedSignature, Solver, constructor};
use rustc_hash::FxHashMap;

use crate::compile::arguments;
use crate::substitute::Builder;

/// The work on the keys of one clause, which no query pays for. A key that takes more is left out.
const KEY_BUDGET: Budget = Budget { steps: 100_000, stack_bytes: 48 << 10 };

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

/// The keys of the first clauses of a family.
#[derive(Clone, Default)]
pub(crate) struct Index {
    /// By clause. A clause may have fewer keys than arguments.
    rows: Vec<Box<[Key]>>,
    /// By argument.
    columns: Vec<Column>,
}

/// The numbers of the clauses, in order, by their key at one argument.
#[derive(Clone, Default)]
struct Column {
    keyed: FxHashMap<Head, Vec<u32>>,
    unkeyed: Vec<u32>,
    first_keyed: Option<u32>,
}

impl Index {
    /// How many clauses it has.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Adds the next clauses.
    pub fn extend(&mut self, signature: &AnnotatedSignature<'_>, clauses: &[ConstId]) {
        let mut scratch = Bump::new();
        for &id in clauses {
            let builder =
                Builder { signature, arena: Arena(&scratch), fuel: &Fuel::new(KEY_BUDGET) };
            self.push(clause_keys(builder, id));
            scratch.reset();
        }
    }

    fn push(&mut self, keys: Box<[Key]>) {
        let number = self.rows.len() as u32;
        let unkeyed = || Column { unkeyed: (0..number).collect(), ..Column::default() };
        self.columns.resize_with(self.columns.len().max(keys.len()), unkeyed);
        for (at, column) in self.columns.iter_mut().enumerate() {
            column.push(number, keys.get(at).copied().flatten());
        }
        self.rows.push(keys);
    }

    /// For each argument, whether any of the first `count` clauses has a key there.
    pub fn keyed(&self, count: usize) -> Vec<bool> {
        let is_keyed = |it: &Column| it.first_keyed.is_some_and(|first| (first as usize) < count);
        self.columns.iter().map(is_keyed).collect()
    }

    /// The first clause in a range of numbers that may match arguments with these keys.
    #[inline]
    pub fn candidate(
        &self,
        keys: &[Key],
        Range { start: mut from, end }: Range<u32>,
    ) -> Option<u32> {
        let columns = if end as usize > FEW { &self.columns[..] } else { &[] };
        let lists = (columns.iter().zip(keys))
            .filter_map(|(column, &key)| Some(column.lists(key?)))
            .min_by_key(|[keyed, unkeyed]| keyed.len() + unkeyed.len());
        let rows = &self.rows[..end as usize];
        loop {
            if let Some(lists) = lists {
                let first = |list: &[u32]| list.get(list.partition_point(|&it| it < from)).copied();
                from = lists.into_iter().filter_map(first).min()?;
            }
            if compatible(rows.get(from as usize)?, keys) {
                return Some(from);
            }
            from += 1;
        }
    }
}

/// The keys of the arguments of a clause's head, as far as the fuel goes.
fn clause_keys(builder: Builder<'_>, id: ConstId) -> Box<[Key]> {
    let atom = builder.prenex(builder.signature[id].classifier).atom;
    let keys = arguments(atom).iter().map(|&arg| {
        let unfoldings = std::iter::successors(Some(arg), |&term| builder.unfold(term));
        written_key(builder.signature, unfoldings.last()?)
    });
    keys.take_while(|_| builder.fuel.check().is_ok()).collect()
}

impl Column {
    fn push(&mut self, number: u32, key: Key) {
        let Some(head) = key else { return self.unkeyed.push(number) };
        self.first_keyed.get_or_insert(number);
        self.keyed.entry(head).or_default().push(number);
    }

    /// The clauses that may match an argument with this head.
    fn lists(&self, head: Head) -> [&[u32]; 2] {
        [self.keyed.get(&head).map_or(&[], Vec::as_slice), &self.unkeyed]
    }
}
