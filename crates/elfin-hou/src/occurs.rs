//! The rigid occurs check.
//!
//! The papers' rules imitate `f` for ever on `X =? f X`. An occurrence of `X` on the other side does
//! not refute an equation by itself: `X =? F X` has solutions, and so has `X h =? h (X (λx. a))` for
//! a bound `h`. So the check asks for an occurrence with no metavariable above it, and for one of
//! three reasons that the flexible side would be a proper part of itself:
//!
//! 1. The occurrence is the flexible side itself, as in `F a =? f (F a)`.
//! 2. The flexible side only renames the variables of its value, and each head above the occurrence
//!    is passed on unchanged, as in `F x =? f (F M)`. The value would repeat those heads for ever.
//! 3. The flexible side only renames, and the occurrence substitutes no function, so that it is at
//!    least as large. This reason also follows other equations, as in `X =? f Y ∧ Y =? f X`.
//!
//! A solution up to β is one up to βη, so the check is made on long forms under either equality.

use rustc_hash::FxHashMap;

use crate::lambda::{self, Head, Meta};
use crate::{Fueled, List, Store};

/// What a flexible term puts for one variable of its metavariable's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    /// The variable with this index.
    Variable(u32),
    /// Any other term of atomic type.
    Atomic,
    /// Any other function.
    Function,
}

/// What a long normal form is at its top, under its abstractors.
pub(crate) enum Root<'a, T> {
    Flexible(&'a Meta<'a>),
    /// The index at the head, unless that is a constant, and the arguments.
    Rigid(Option<u32>, Vec<T>),
}

/// A long normal form of one of the calculi.
pub(crate) trait LongForm<'a>: Copy {
    /// The number of external abstractors, and what is under them.
    fn body(self, store: &Store<'a>) -> (u32, Self);

    /// Requires a term without external abstractors.
    fn root(self) -> Root<'a, Self>;

    /// Requires a flexible term without external abstractors.
    fn operands(self, store: &Store<'a>) -> Fueled<Vec<Operand>>;

    /// Whether the term is `outer`, seen from under `depth` more binders.
    fn is_lifted(self, store: &Store<'a>, outer: Self, depth: u32) -> Fueled<bool>;
}

/// A flexible subterm with no metavariable above it.
struct Occurrence<'a, T> {
    meta: &'a Meta<'a>,
    term: T,
    /// The number of binders above it.
    depth: u32,
    /// The free indices among the heads above it.
    path: List<'a, u32>,
}

fn rigid_occurrences<'a, T: LongForm<'a>>(
    store: &Store<'a>,
    term: T,
) -> Fueled<Vec<Occurrence<'a, T>>> {
    let (mut found, mut waiting) = (Vec::new(), vec![(term, 0, List::default())]);
    while let Some((term, outside, path)) = waiting.pop() {
        store.tick()?;
        let (binders, term) = term.body(store);
        let depth = outside + binders;
        match term.root() {
            Root::Flexible(meta) => found.push(Occurrence { meta, term, depth, path }),
            Root::Rigid(head, args) => {
                let free = head.filter(|&index| index > depth).map(|index| index - depth);
                let path = path.with_all(store, free);
                waiting.extend(args.into_iter().map(|arg| (arg, depth, path)));
            }
        }
    }
    Ok(found)
}

fn only_renames(operands: &[Operand]) -> bool {
    operands.iter().all(|operand| matches!(operand, Operand::Variable(_)))
}

/// Whether `flexible =? rigid`, one of the `equations`, is certain to have no solution with them.
pub(crate) fn refutes<'a, T: LongForm<'a>>(
    store: &Store<'a>,
    [flexible, rigid]: [T; 2],
    equations: impl Iterator<Item = [T; 2]>,
) -> Fueled<bool> {
    let (flexible, rigid) = (flexible.body(store).1, rigid.body(store).1);
    let (Root::Flexible(meta), Root::Rigid(..)) = (flexible.root(), rigid.root()) else {
        return Ok(false);
    };
    let mut smaller = rigid_occurrences(store, rigid)?;
    for own in smaller.iter().filter(|found| found.meta == meta) {
        if own.term.is_lifted(store, flexible, own.depth)? || repeats_heads(store, flexible, own)? {
            return Ok(true);
        }
    }
    if smaller.is_empty() {
        return Ok(false);
    }

    let mut definitions: FxHashMap<u32, Vec<[T; 2]>> = FxHashMap::default();
    for sides in equations {
        store.tick()?;
        let [left, right] = sides.map(|side| side.body(store).1);
        for [side, other] in [[left, right], [right, left]] {
            if let Root::Flexible(head) = side.root() {
                definitions.entry(head.id).or_default().push([side, other]);
            }
        }
    }
    while let Some(found) = smaller.pop() {
        if !definitions.contains_key(&found.meta.id)
            || found.term.operands(store)?.contains(&Operand::Function)
        {
            continue;
        }
        if found.meta == meta {
            return Ok(only_renames(&flexible.operands(store)?));
        }
        for [side, other] in definitions.remove(&found.meta.id).unwrap_or_default() {
            if only_renames(&side.operands(store)?) {
                smaller.extend(rigid_occurrences(store, other)?);
            }
        }
    }
    Ok(false)
}

/// The second reason, for an occurrence of the metavariable of `flexible`.
fn repeats_heads<'a, T: LongForm<'a>>(
    store: &Store<'a>,
    flexible: T,
    own: &Occurrence<'a, T>,
) -> Fueled<bool> {
    let outer = flexible.operands(store)?;
    if !only_renames(&outer) {
        return Ok(false);
    }
    let (inner, heads) = (own.term.operands(store)?, Vec::from_iter(own.path.iter()));
    store.spend(heads.len() * (1 + outer.len() / 16));
    Ok(outer.into_iter().zip(inner).all(|pair| match pair {
        (Operand::Variable(index), inner) if heads.contains(&index) => {
            inner == Operand::Variable(index + own.depth)
        }
        _ => true,
    }))
}

impl<'a> LongForm<'a> for lambda::Term<'a> {
    fn body(self, store: &Store<'a>) -> (u32, Self) {
        (
            self.depth(),
            if self.binders.is_empty() { self } else { store.term(&[], self.head, self.args) },
        )
    }

    fn root(self) -> Root<'a, Self> {
        let open = || self.args.iter().copied().filter(|arg| arg.open).collect();
        match self.head {
            Head::Meta(meta) => Root::Flexible(meta),
            Head::Bound(index) => Root::Rigid(Some(index), open()),
            Head::Const(_) => Root::Rigid(None, open()),
        }
    }

    fn operands(self, store: &Store<'a>) -> Fueled<Vec<Operand>> {
        store.spend(self.args.len());
        let operand = |arg: &Self| match arg.as_symbol() {
            Some(Head::Bound(index)) => Operand::Variable(index),
            _ if arg.binders.is_empty() => Operand::Atomic,
            _ => Operand::Function,
        };
        Ok(self.args.iter().map(operand).collect())
    }

    fn is_lifted(self, store: &Store<'a>, outer: Self, depth: u32) -> Fueled<bool> {
        store.equal(self, store.lift(outer, depth)?)
    }
}
