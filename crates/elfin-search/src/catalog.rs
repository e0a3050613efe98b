//! Which constants are the clauses of each family, and how the family is to be searched.

use std::sync::{Arc, Mutex};

use elfin_kernel::{ConstId, Head, Shape, Term};
use elfin_syntax::DeclarationId;
use elfin_unify::AnnotatedSignature;
use rustc_hash::FxHashMap;

use crate::index::Index;

/// The program that a signature stands for. All its queries share it.
#[derive(Default)]
pub struct Catalog {
    families: FxHashMap<ConstId, Family>,
}

#[derive(Default)]
struct Family {
    clauses: Vec<ConstId>,
    /// The first search that calls the family brings this up to date.
    index: Mutex<Arc<Index>>,
    /// The position of the first `%deterministic` for it.
    deterministic: Option<DeclarationId>,
    /// The position of the first `%tabled` for it.
    tabled: Option<DeclarationId>,
    /// The position of the first declaration that failed, and may have been a clause of it.
    incomplete: Option<DeclarationId>,
}

/// The place of a query, which sees only what comes before it.
#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    /// The first constant out of sight.
    pub cutoff: ConstId,
    /// The position of the first directive out of sight.
    pub position: DeclarationId,
}

/// A family as one query sees it.
#[derive(Default)]
pub(crate) struct Listing<'c> {
    pub clauses: &'c [ConstId],
    pub index: Arc<Index>,
    pub deterministic: bool,
    pub tabled: bool,
    pub incomplete: bool,
}

impl Catalog {
    /// Makes an object a clause. Constants must come in source order.
    pub fn add_clause(&mut self, signature: &AnnotatedSignature<'_>, id: ConstId) {
        if let Some(family) = signature.get(id).and_then(|it| predicate(signature, it.classifier)) {
            self.families.entry(family).or_default().clauses.push(id);
        }
    }

    /// Notes that a declaration at `position` failed, and may have been a clause of `family`.
    pub fn lose_clause(
        &mut self,
        signature: &AnnotatedSignature<'_>,
        family: ConstId,
        position: DeclarationId,
    ) {
        let family = match signature.abbreviation(family) {
            Some(it) => predicate(signature, it.body()),
            _ => Some(family),
        };
        if let Some(family) = family {
            self.families.entry(family).or_default().incomplete.get_or_insert(position);
        }
    }

    /// `%deterministic family.`, at `position`. Directives must come in source order.
    pub fn make_deterministic(&mut self, family: ConstId, position: DeclarationId) {
        self.families.entry(family).or_default().deterministic.get_or_insert(position);
    }

    /// `%tabled family.`, at `position`. Directives must come in source order.
    pub fn make_tabled(&mut self, family: ConstId, position: DeclarationId) {
        self.families.entry(family).or_default().tabled.get_or_insert(position);
    }

    pub(crate) fn listing(
        &self,
        signature: &AnnotatedSignature<'_>,
        family: ConstId,
        horizon: Horizon,
    ) -> Listing<'_> {
        let Some(family) = self.families.get(&family) else { return Listing::default() };
        let holds =
            |since: Option<DeclarationId>| since.is_some_and(|since| since < horizon.position);
        let mut index = family.index.lock().expect("indexing does not panic");
        if let new @ [_, ..] = &family.clauses[index.len()..] {
            Arc::make_mut(&mut index).extend(signature, new);
        }
        Listing {
            index: Arc::clone(&index),
            clauses: &family.clauses[..family.clauses.partition_point(|&id| id < horizon.cutoff)],
            deterministic: holds(family.deterministic),
            tabled: holds(family.tabled),
            incomplete: holds(family.incomplete),
        }
    }
}

/// The family that a type ends in. As in Twelf, search sees through an abbreviation, but a defined
/// family is a predicate of its own.
fn predicate<'s>(signature: &AnnotatedSignature<'s>, mut classifier: Term<'s>) -> Option<ConstId> {
    loop {
        classifier = match classifier.shape() {
            Shape::Pi(_, _, body) | Shape::Lam(_, body) => body,
            Shape::Root(Head::Const(id), _) => match signature.abbreviation(id) {
                Some(definition) => definition.body(),
                None => return signature.get(id).map(|_| id),
            },
            _ => return None,
        }
    }
}
