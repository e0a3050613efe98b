//! How each constant can be written where the new clauses go.
//!
//! Libraries shadow their own names, and keep the old meanings as abbreviations: `nat`plus` for the
//! first `plus`. Such a constant is written by that other name.

use elfin_elab::Scope;
use elfin_kernel::{ConstId, Fuel, Head, Shape};
use elfin_unify::{PiDomains, as_index};

use crate::terms::body;

/// For each constant before some position, a constant in scope there that means the same.
pub struct Spelling(Vec<Option<ConstId>>);

impl Spelling {
    pub fn new(scope: Scope<'_>, fuel: &Fuel) -> Self {
        let count = scope.names.cutoff(scope.position).index();
        let (mut spellings, mut originals) = (vec![None; count], vec![None; count]);
        for (id, _) in scope.signature.iter().take_while(|it| it.0.index() < count) {
            let renamed = renamed(scope, id, fuel);
            let original = renamed.map_or(id, |it| originals[it.index()].unwrap_or(it));
            originals[id.index()] = Some(original);
            if scope.names[id].symbol.and_then(|it| scope.lookup(it)) == Some(id) {
                spellings[id.index()] = Some(id);
                spellings[original.index()].get_or_insert(id);
            }
        }
        Self(spellings)
    }

    /// The constant whose name stands for `id`, unless there is none.
    #[inline]
    pub fn get(&self, id: ConstId) -> Option<ConstId> {
        *self.0.get(id.index())?
    }

    /// The same for a block, which has no other name.
    pub fn block(&self, scope: Scope<'_>, id: ConstId) -> Option<ConstId> {
        scope.lookup(scope.names[id].symbol?).filter(|&it| it == id)
    }
}

/// `c`, if `id` is defined as `c` with the same explicit arguments.
fn renamed(scope: Scope<'_>, id: ConstId, fuel: &Fuel) -> Option<ConstId> {
    let signature = scope.signature;
    let Shape::Root(Head::Const(other), args) = body(signature[id].definition?).shape() else {
        return None;
    };
    let explicit = |id: ConstId| {
        PiDomains::new(signature, signature[id].classifier).count()
            - signature[id].implicit as usize
    };
    let written = args.get(signature[other].implicit as usize..)?;
    let passes_on = written.iter().rev().zip(0..).all(|(&arg, at)| as_index(fuel, arg) == Some(at));
    let is_as_general = signature[id].implicit == signature[other].implicit;
    (passes_on && is_as_general && explicit(id) == explicit(other)).then_some(other)
}
