//! Strictness: whether the instances of a definition are equal only if their arguments are.
//!
//! An argument is strict if it occurs, applied to distinct inner variables, with nothing but
//! constants and inner variables above it.

use elfin_kernel::{Binder, Fuel, Head, Index, Shape, Signature, Term};
use elfin_unify::{are_distinct_locals, is_injective};
use rustc_hash::FxHashSet;

/// Why a definition is not strict.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lax {
    /// Its body begins with one of its arguments.
    Head,
    /// The argument of this number, from 0, has no strict occurrence.
    Argument(u32, Binder),
}

/// Checks the η-long body of a definition.
pub(crate) fn check(signature: &Signature<'_>, mut body: Term<'_>, fuel: &Fuel) -> Result<(), Lax> {
    let mut binders = Vec::new();
    while let Shape::Lam(binder, inner) = body.shape() {
        binders.push(binder);
        body = inner;
    }
    if let Shape::Root(Head::Bound(_), _) = body.shape() {
        return Err(Lax::Head);
    }
    let (strict, seen) = (vec![false; binders.len()], FxHashSet::default());
    let mut search = Search { signature, fuel, strict, seen };
    search.visit(body, 0);
    match search.strict.iter().rev().position(|strict| !strict) {
        Some(number) => Err(Lax::Argument(number as u32, binders[number])),
        None => Ok(()),
    }
}

struct Search<'s> {
    signature: &'s Signature<'s>,
    fuel: &'s Fuel,
    /// For each argument, by its index.
    strict: Vec<bool>,
    /// The large subterms visited, with their depths.
    seen: FxHashSet<(usize, u32)>,
}

impl Search<'_> {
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
                    self.strict[(index - depth) as usize] = true;
                }
            }
            Shape::Root(head, _) if !is_injective(self.signature, head) => {}
            Shape::Root(_, args) => args.iter().for_each(|&arg| self.visit(arg, depth)),
        }
    }
}
