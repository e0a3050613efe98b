//! The constructors of a family, indexed so that a split of a large family need not try them all.

use std::borrow::Cow;
use std::sync::OnceLock;

use elfin_kernel::{ConstId, Head, Shape, Signature, Term};

/// A constant without a definition, whose type ends in the family.
#[derive(Clone, Copy)]
pub(crate) struct Constructor<'a> {
    pub id: ConstId,
    /// The arguments that its type ends in, or none where a defined family hides them.
    pub indices: &'a [Term<'a>],
}

/// A head, or `None` for a term that may have any.
type Key = Option<ConstId>;

/// All the constructors of one family.
#[derive(Default)]
pub(crate) struct Constructors<'a> {
    all: Vec<Constructor<'a>>,
    /// For each index, the places in `all`, sorted by the head of that index.
    by_head: OnceLock<Vec<Vec<(Key, usize)>>>,
}

/// The head of `term`, if it is a constant that no unfolding or substitution can change.
pub(crate) fn rigid_constant(signature: &Signature<'_>, term: Term<'_>) -> Key {
    match term.shape() {
        Shape::Root(Head::Const(id), _) if signature.height(term) == 0 => Some(id),
        _ => None,
    }
}

impl<'a> Constructors<'a> {
    pub fn add(&mut self, signature: &Signature<'a>, id: ConstId, classifier: Term<'a>) {
        let mut target = classifier;
        while let Shape::Pi(_, _, body) = target.shape() {
            target = body;
        }
        let indices = match (target.shape(), rigid_constant(signature, target)) {
            (Shape::Root(_, indices), Some(_)) => indices,
            _ => &[],
        };
        self.all.push(Constructor { id, indices });
    }

    /// In source order, all the constructors but some whose indices clash with `heads`.
    pub fn fitting(&self, signature: &Signature<'a>, heads: &[Key]) -> Cow<'_, [Constructor<'a>]> {
        let by_head = self.by_head.get_or_init(|| {
            (0..heads.len()).map(|position| self.sorted_by(signature, position)).collect()
        });
        let candidates = by_head.iter().zip(heads).filter(|(_, head)| head.is_some());
        let candidates = candidates.map(|(list, &head)| [having(list, None), having(list, head)]);
        let Some(fewest) = candidates.min_by_key(|[any, same]| any.len() + same.len()) else {
            return Cow::Borrowed(&self.all);
        };
        let mut found: Vec<_> = fewest.into_iter().flatten().map(|it| self.all[it.1]).collect();
        found.sort_unstable_by_key(|it| it.id);
        found.into()
    }

    fn sorted_by(&self, signature: &Signature<'a>, position: usize) -> Vec<(Key, usize)> {
        let head = |it: &Constructor<'a>| rigid_constant(signature, *it.indices.get(position)?);
        let mut list: Vec<_> = self.all.iter().map(head).zip(0..).collect();
        list.sort_unstable();
        list
    }
}

fn having(sorted: &[(Key, usize)], key: Key) -> &[(Key, usize)] {
    &sorted[sorted.partition_point(|it| it.0 < key)..sorted.partition_point(|it| it.0 <= key)]
}
