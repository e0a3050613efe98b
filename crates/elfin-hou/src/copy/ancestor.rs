//! The ancestor check, which generalises the occurs check.
//!
//! The paper fails a `copy` goal that an ancestor subsumes. That keeps *a* proof of the ancestor,
//! the shortest, but not every answer: in the paper's own example with infinitely many unifiers,
//! all but the first pass through such a goal. So the rule is used for what it does decide. When a
//! goal repeats an ancestor, it is searched on its own under the rule, and is failed if that search
//! shows that it has no proof at all.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::formula::Purpose;
use super::pattern::{Bindings, Unifier};
use super::prove::{Proof, Urgency};
use super::sequent::{Sequent, Succedent};
use crate::lambda::{Constant, Head, Term};
use crate::{Fueled, List, Store};

/// How many steps the search for a goal on its own may take, before the goal is let through.
const PATIENCE: usize = 64;

/// How many ancestors a goal is compared with, nearest first.
const MEMORY: usize = 8;

/// Whether `goal` is an instance of one of `ancestors`.
fn is_subsumed<'a>(
    store: &Store<'a>,
    goal: &[Term<'a>],
    ancestors: List<'a, &'a [Term<'a>]>,
) -> Fueled<bool> {
    if ancestors.iter().next().is_none() {
        return Ok(false);
    }
    let mut frozen = FxHashMap::default();
    let goal = store.map(goal, |term| {
        store.replace(term, |head| {
            let Head::Meta(meta) = head else { return Ok(None) };
            let constant = *frozen.entry(meta.id).or_insert_with(|| {
                store.alloc(Constant {
                    id: store.identity(),
                    name: meta.name,
                    ty: meta.ty,
                    local: false,
                })
            });
            store.rigid(constant).map(Some)
        })
    })?;
    for ancestor in ancestors.iter().take(MEMORY) {
        let same_types = ancestor[0].head.type_in(List::default()).map(|ty| ty.target)
            == goal[0].head.type_in(List::default()).map(|ty| ty.target);
        if same_types && Unifier::new(store, &Bindings::default()).unify_all(ancestor, goal)? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl<'a> Proof<'a> {
    /// For a flexible-rigid `copy` goal, all that its provability depends on, as it stands now: its
    /// arguments, and the images in its assumptions.
    pub(super) fn snapshot(
        &self,
        store: &Store<'a>,
        sequent: &Sequent<'a>,
        urgency: Urgency,
    ) -> Fueled<Option<&'a [Term<'a>]>> {
        let Succedent::Atom(predicate, args) = sequent.goal else { return Ok(None) };
        if (predicate.purpose, urgency) != (Purpose::Copy, Urgency::Branching) {
            return Ok(None);
        }
        let terms = args.iter().copied().chain(sequent.scope.images.iter().map(|(_, image)| image));
        store.map(terms, |term| store.resolve(term, &self.bindings)).map(Some)
    }

    /// Whether `sequent` repeats an ancestor, and no instance of it is provable.
    ///
    /// The shortest proof of any instance contains no proof of another, so the search for one may
    /// fail each goal that `snapshot` subsumes.
    pub(super) fn ancestor_check(
        &self,
        store: &Store<'a>,
        sequent: Sequent<'a>,
        snapshot: &'a [Term<'a>],
    ) -> Fueled<bool> {
        if !is_subsumed(store, snapshot, sequent.ancestors)? {
            return Ok(false);
        }
        store.spend(self.bindings.len());
        let alone = Self { sequents: Vec::new(), bindings: self.bindings.clone(), ..*self };
        let ancestors = List::default().with(store, snapshot);
        let mut frontier =
            VecDeque::from(alone.backchain(store, Sequent { ancestors, ..sequent })?);
        for _ in 0..PATIENCE {
            let Some(mut proof) = frontier.pop_front() else { return Ok(true) };
            let Some((next, urgency)) = proof.select(store)? else { return Ok(false) };
            match proof.snapshot(store, &next, urgency)? {
                Some(goal) if is_subsumed(store, goal, next.ancestors)? => {}
                _ => frontier.extend(proof.backchain(store, next)?),
            }
        }
        Ok(false)
    }
}
