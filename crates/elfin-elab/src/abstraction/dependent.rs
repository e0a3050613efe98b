//! Which quantifiers of a normal form have a variable that occurs, and so are no arrows.

use elfin_kernel::{Fuel, Head, Index, Shape, Term};
use rustc_hash::FxHashSet;

/// Whether the loose `index` occurs. `seen` has the huge subterms in which it does not.
pub(crate) fn mentions(
    term: Term<'_>,
    index: u32,
    fuel: &Fuel,
    seen: &mut FxHashSet<(usize, u32)>,
) -> bool {
    if term.loose() <= index + 1 {
        return term.loose() == index + 1;
    }
    if !fuel.tick() || term.size() > 1024 && !seen.insert((term.address(), index)) {
        return false;
    }
    match term.shape() {
        Shape::Type => false,
        Shape::Pi(_, domain, body) => {
            mentions(domain, index, fuel, seen) || mentions(body, index + 1, fuel, seen)
        }
        Shape::Lam(_, body) => mentions(body, index + 1, fuel, seen),
        Shape::Root(head, args) => {
            head == Head::Bound(Index(index))
                || args.iter().any(|&arg| mentions(arg, index, fuel, seen))
        }
    }
}

/// Whether a type starts with so many quantifiers that [`Occurrences`] is the quicker way.
pub(super) fn is_long<'a>(classifier: Term<'a>) -> bool {
    let codomain = |term: Term<'a>, _| match term.shape() {
        Shape::Pi(_, _, codomain) => Some(codomain),
        _ => None,
    };
    (0..64).try_fold(classifier, codomain).is_some()
}

/// The variables of a run of quantifiers that have been seen to occur.
pub(super) struct Occurrences<'f> {
    /// By place in the run.
    occurs: Vec<bool>,
    /// The large subterms that have been searched, each with its two counts of binders.
    seen: FxHashSet<(usize, usize, u32)>,
    fuel: &'f Fuel,
}

impl<'f> Occurrences<'f> {
    pub fn new(count: usize, fuel: &'f Fuel) -> Self {
        Self { occurs: vec![false; count], seen: FxHashSet::default(), fuel }
    }

    pub fn contains(&self, place: usize) -> bool {
        self.occurs[place]
    }

    /// Searches a term that stands under the first `outer` quantifiers.
    pub fn add(&mut self, term: Term<'_>, outer: usize) {
        self.search(term, outer, 0);
    }

    fn search(&mut self, term: Term<'_>, outer: usize, inner: u32) {
        if term.loose() <= inner
            || !self.fuel.tick()
            || term.size() > 1024 && !self.seen.insert((term.address(), outer, inner))
        {
            return;
        }
        match term.shape() {
            Shape::Type => {}
            Shape::Pi(_, domain, body) => {
                self.search(domain, outer, inner);
                self.search(body, outer, inner + 1);
            }
            Shape::Lam(_, body) => self.search(body, outer, inner + 1),
            Shape::Root(head, args) => {
                if let Head::Bound(Index(index)) = head
                    && let Some(index) = index.checked_sub(inner)
                    && let Some(place) = outer.checked_sub(index as usize + 1)
                {
                    self.occurs[place] = true;
                }
                args.iter().for_each(|&arg| self.search(arg, outer, inner));
            }
        }
    }
}
