//! Strict occurrences: those that make the instances of a term equal only if the values are.
//!
//! An occurrence of a variable is strict if it is applied to distinct inner variables, with nothing
//! but inner variables and injective constants above it.

use elfin_kernel::{Binder, Fuel, Head, Index, Shape, Term};
use rustc_hash::FxHashSet;

use crate::{AnnotatedSignature, Definition, Unfolding, are_distinct_locals, is_injective};

/// Why a definition is not strict.
#[derive(Clone, Copy, Debug)]
pub enum NotStrict {
    /// Its body begins with one of its arguments.
    Head,
    /// The argument of this number, from 0, has no strict occurrence.
    Argument(u32, Binder),
}

impl<'a> Definition<'a> {
    /// A definition that is taken to be injective, if each argument of the η-long `body` has a
    /// strict occurrence. Running out of fuel can only hide one.
    pub fn strict(
        signature: &AnnotatedSignature<'_>,
        body: Term<'a>,
        fuel: &Fuel,
    ) -> Result<Self, NotStrict> {
        let (mut binders, mut inside) = (Vec::new(), body);
        while let Shape::Lam(binder, inner) = inside.shape() {
            binders.push(binder);
            inside = inner;
        }
        if let Shape::Root(Head::Bound(_), _) = inside.shape() {
            return Err(NotStrict::Head);
        }
        let mut is_strict = vec![false; binders.len()];
        strict_occurrences(signature, fuel, inside, &mut |Index(index)| {
            is_strict[index as usize] = true;
        });
        match is_strict.iter().rev().position(|is_strict| !is_strict) {
            Some(number) => Err(NotStrict::Argument(number as u32, binders[number])),
            None => Ok(Self { unfolding: Unfolding::Lazy, ..Self::abbreviation(body) }),
        }
    }
}

/// Calls `found` at least once for each loose index that has a strict occurrence in `term`.
pub fn strict_occurrences(
    signature: &AnnotatedSignature<'_>,
    fuel: &Fuel,
    term: Term<'_>,
    found: &mut dyn FnMut(Index),
) {
    Occurrences { signature, fuel, found, seen: FxHashSet::default() }.visit(term, 0);
}

struct Occurrences<'s> {
    signature: &'s AnnotatedSignature<'s>,
    fuel: &'s Fuel,
    found: &'s mut dyn FnMut(Index),
    /// The large subterms visited, with their depths.
    seen: FxHashSet<(usize, u32)>,
}

impl Occurrences<'_> {
    fn visit(&mut self, term: Term<'_>, depth: u32) {
        if term.loose() <= depth
            || !self.fuel.tick()
            || term.size() > 64 && !self.seen.insert((term.address(), depth))
        {
            return;
        }
        match term.shape() {
            Shape::Type => {}
            Shape::Pi(_, domain, codomain) => {
                self.visit(domain, depth);
                self.visit(codomain, depth + 1);
            }
            Shape::Lam(_, body) => self.visit(body, depth + 1),
            Shape::Root(Head::Bound(Index(index)), args) if index >= depth => {
                if are_distinct_locals(self.fuel, args, depth) {
                    (self.found)(Index(index - depth));
                }
            }
            Shape::Root(head, _) if !is_injective(self.signature, head) => {}
            Shape::Root(_, args) => args.iter().for_each(|&arg| self.visit(arg, depth)),
        }
    }
}
