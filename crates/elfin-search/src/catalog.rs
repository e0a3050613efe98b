//! Which constants are the clauses of each family, and how the family is to be searched.

use elfin_kernel::{ConstId, Head, Shape, Signature, Sort, Term, Unfolding};
use rustc_hash::FxHashMap;

/// The program that a signature stands for. All its queries share it.
#[derive(Default)]
pub struct Catalog {
    families: FxHashMap<ConstId, Family>,
}

#[derive(Default)]
struct Family {
    clauses: Vec<ConstId>,
    /// The position of the first `%deterministic` for it.
    deterministic: Option<usize>,
    /// The position of the first `%tabled` for it.
    tabled: Option<usize>,
}

/// The place of a query, which sees only what comes before it.
#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    /// The first constant out of sight.
    pub cutoff: ConstId,
    /// The position of the first directive out of sight.
    pub position: usize,
}

/// A family as one query sees it.
#[derive(Default)]
pub(crate) struct Listing<'c> {
    pub clauses: &'c [ConstId],
    pub deterministic: bool,
    pub tabled: bool,
}

impl Catalog {
    /// Takes each undefined object as a clause, and each defined one that `is_clause` admits.
    pub fn new(signature: &Signature<'_>, is_clause: impl Fn(ConstId) -> bool) -> Self {
        let mut catalog = Self::default();
        for (id, constant) in signature.iter() {
            if constant.sort == Sort::Object
                && (constant.definition.is_none() || is_clause(id))
                && let Some(family) = predicate(signature, constant.classifier)
            {
                catalog.families.entry(family).or_default().clauses.push(id);
            }
        }
        catalog
    }

    /// `%deterministic family.`, at `position`. Directives must come in source order.
    pub fn make_deterministic(&mut self, family: ConstId, position: usize) {
        self.families.entry(family).or_default().deterministic.get_or_insert(position);
    }

    /// `%tabled family.`, at `position`. Directives must come in source order.
    pub fn make_tabled(&mut self, family: ConstId, position: usize) {
        self.families.entry(family).or_default().tabled.get_or_insert(position);
    }

    pub(crate) fn listing(&self, family: ConstId, horizon: Horizon) -> Listing<'_> {
        let Some(family) = self.families.get(&family) else { return Listing::default() };
        let holds = |since: Option<usize>| since.is_some_and(|since| since < horizon.position);
        Listing {
            clauses: &family.clauses[..family.clauses.partition_point(|&id| id < horizon.cutoff)],
            deterministic: holds(family.deterministic),
            tabled: holds(family.tabled),
        }
    }
}

/// The family that a type ends in. As in Twelf, search sees through an abbreviation, but a defined
/// family is a predicate of its own.
fn predicate<'s>(signature: &Signature<'s>, mut classifier: Term<'s>) -> Option<ConstId> {
    loop {
        classifier = match classifier.shape() {
            Shape::Pi(_, _, body) | Shape::Lam(_, body) => body,
            Shape::Root(Head::Const(id), _) => match signature.get(id)?.definition {
                Some(definition) if definition.unfolding == Unfolding::Eager => definition.body,
                _ => return Some(id),
            },
            _ => return None,
        }
    }
}
