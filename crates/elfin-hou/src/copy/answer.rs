//! Reading a pre-unifier off a proof whose open goals are all suspended.
//!
//! Under the assumptions `⟦xᵢ, tᵢ⟧`, the goal `copy M N` says that `M`, with each `tᵢ` for its `xᵢ`,
//! equals `N` (proposition 2). That is a flexible-flexible pair. Most merely define a variable that
//! the translation brought in, and those are solved.

use super::pattern::Bindings;
use super::prove::Proof;
use super::sequent::{Succedent, instantiate};
use crate::lambda::{Head, Term};
use crate::{Equality, Equation, Fueled, Solution, Store};

/// Solves `value = H y⃗` by `H := λy⃗. value`, if that is its most general unifier.
fn define<'a>(store: &Store<'a>, pair: Equation<'a>, bindings: &mut Bindings<'a>) -> Fueled<bool> {
    let Equation { left: value, right: pattern } = pair;
    let locals = pattern.args.iter().map(|arg| arg.as_symbol()?.as_local());
    let (Some(meta), Some(locals)) = (pattern.flexible(), locals.collect::<Option<Vec<_>>>())
    else {
        return Ok(false);
    };
    let distinct = locals.iter().enumerate().all(|(at, local)| !locals[..at].contains(local));
    let is_foreign = |&symbol: &Head<'a>| {
        symbol == pattern.head || symbol.as_local().is_some_and(|local| !locals.contains(&local))
    };
    if !distinct || store.symbols([value])?.iter().any(is_foreign) {
        return Ok(false);
    }
    bindings.insert(meta.id, store.bind(&locals, value)?);
    Ok(true)
}

impl<'a> Proof<'a> {
    pub(super) fn answer(mut self, store: &Store<'a>) -> Fueled<Solution<'a>> {
        let mut pairs = Vec::new();
        for sequent in &self.sequents {
            if let Succedent::Atom(_, &[source, right]) = sequent.goal {
                let source = store.resolve(source, &self.bindings)?;
                let left = instantiate(store, sequent.scope.images, source)?;
                let pair = Equation { left, right };
                if !define(
                    store,
                    pair.map(|side| store.resolve(side, &self.bindings))?,
                    &mut self.bindings,
                )? {
                    pairs.push(pair);
                }
            }
        }
        let resolve = |term: Term<'a>| store.resolve(term, &self.bindings);
        let constraints = store.map(pairs, |pair| pair.map(resolve)?.closed(store))?;
        let values = store.map(self.unknowns, |unknown| resolve(store.flexible(unknown)?))?;
        Solution::new(store, Equality::BetaEta, self.unknowns, values, constraints)
    }
}
