//! Where the terms of one problem live: their memory, their names and their fuel.
//!
//! Terms are plain references into an arena, so a rewrite rule is a pattern and nothing is dropped
//! recursively. Memory grows only with the work done, which the fuel bounds.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use elfin_kernel::{Budget, Exhausted, Fuel};
use rustc_hash::{FxHashMap, FxHashSet};

/// The result of work that may reach a limit.
pub type Fueled<T> = Result<T, Exhausted>;

/// How long a walk along a type or a context counts as one step.
const WALK_PER_STEP: usize = 64;

/// How a symbol is written.
#[derive(Clone, Copy, Debug)]
pub enum Name<'a> {
    /// A name that no other symbol has.
    Given(&'a str),
    /// A letter and a number, for a symbol that an engine made.
    Numbered(char, u32),
}

/// The arena and the fuel of one problem.
pub struct Store<'a> {
    bump: &'a Bump,
    fuel: RefCell<Fuel>,
    /// What [`Self::aside`] runs on.
    spare: RefCell<Fuel>,
    is_aside: Cell<bool>,
    /// What each step costs on top of 1.
    surcharge: Cell<usize>,
    symbols: Cell<u32>,
    given: RefCell<FxHashSet<&'a str>>,
    numbers: RefCell<FxHashMap<char, u32>>,
}

impl<'a> Store<'a> {
    /// A store in `bump`, whose work may use `budget`.
    pub fn new(bump: &'a Bump, budget: Budget) -> Self {
        let (is_aside, surcharge, symbols, given, numbers) = Default::default();
        let [fuel, spare] = [budget; 2].map(|budget| RefCell::new(Fuel::new(budget)));
        Self { bump, fuel, spare, is_aside, surcharge, symbols, given, numbers }
    }

    /// Starts another job on the same terms.
    pub fn refuel(&self, budget: Budget) {
        self.fuel.replace(Fuel::new(budget));
    }

    /// Takes one step. Every recursive function starts with this.
    #[inline]
    pub(crate) fn tick(&self) -> Fueled<()> {
        let fuel = self.fuel.borrow();
        fuel.spend(self.surcharge.get());
        if fuel.tick() { Ok(()) } else { fuel.check() }
    }

    /// Counts work that was done in a loop.
    pub(crate) fn spend(&self, steps: usize) {
        self.fuel.borrow().spend(steps);
    }

    /// Notes that the problem has a type or a context of this `size`. Any step may walk along one,
    /// so from here on steps cost more, and the fuel still bounds the time.
    pub(crate) fn weigh(&self, size: usize) {
        self.surcharge.set(self.surcharge.get().max(size / WALK_PER_STEP));
    }

    /// Does `work` on fuel of its own, so that watching a search does not cut it short.
    pub(crate) fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.is_aside.replace(true) {
            return work();
        }
        self.fuel.swap(&self.spare);
        let result = work();
        self.fuel.swap(&self.spare);
        self.is_aside.set(false);
        result
    }

    /// Moves `value` into the arena.
    #[inline]
    pub fn alloc<T: Copy>(&self, value: T) -> &'a T {
        self.bump.alloc(value)
    }

    /// Copies `items` into the arena.
    pub fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.spend(size_of_val(items) / 64);
        self.bump.alloc_slice_copy(items)
    }

    /// Copies `text` into the arena.
    pub(crate) fn text(&self, text: &str) -> &'a str {
        self.bump.alloc_str(text)
    }

    /// `front`, then `back`.
    pub(crate) fn join<T: Copy>(&self, front: &[T], back: &'a [T]) -> &'a [T] {
        if front.is_empty() { back } else { self.slice(&[front, back].concat()) }
    }

    /// The image of each of `items`.
    pub(crate) fn map<T, U: Copy>(
        &self,
        items: impl IntoIterator<Item = T>,
        image: impl FnMut(T) -> Fueled<U>,
    ) -> Fueled<&'a [U]> {
        Ok(self.slice(&items.into_iter().map(image).collect::<Fueled<Vec<U>>>()?))
    }

    /// A number that no other symbol has. Later symbols have higher ones.
    pub(crate) fn identity(&self) -> u32 {
        self.symbols.replace(self.symbols.get() + 1)
    }

    /// `wanted`, or a variant of it if it is taken.
    pub fn name(&self, wanted: &str) -> &'a str {
        let text = match self.given.borrow().contains(wanted) {
            true => self.untaken(format!("{wanted}'{}", self.next_number('\''))),
            false => wanted.to_owned(),
        };
        let text = self.text(&text);
        self.given.borrow_mut().insert(text);
        text
    }

    /// Keeps every symbol that is named from now on from being written `text`.
    pub fn reserve(&self, text: &str) -> &'a str {
        let text = self.text(text);
        self.given.borrow_mut().insert(text);
        text
    }

    /// The next name that starts with `letter`.
    pub(crate) fn numbered(&self, letter: char) -> Name<'a> {
        Name::Numbered(letter, self.next_number(letter))
    }

    fn next_number(&self, letter: char) -> u32 {
        *self.numbers.borrow_mut().entry(letter).and_modify(|last| *last += 1).or_insert(1)
    }

    /// `text`, with as many primes as it takes to differ from every given name.
    pub(crate) fn untaken(&self, mut text: String) -> String {
        while self.given.borrow().contains(text.as_str()) {
            text.push('\'');
        }
        text
    }

    /// The text of `name`.
    pub fn spell(&self, name: Name<'a>) -> String {
        match name {
            Name::Given(text) => text.to_owned(),
            Name::Numbered(letter, number) => self.untaken(format!("{letter}{number}")),
        }
    }
}
