//! The small terms that a thread has lately written to the store, so that it can share them.
//!
//! With de Bruijn indices, terms such as `[x] F x` and `tm -> tm` recur in every clause. A table
//! with one term for each hash finds most repeats. That costs a probe for each small node. It saves
//! a third of the store, and the kernel finds more types equal by their addresses.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use elfin_kernel::{Arena, Binder, Head, Shape, Term};
use rustc_hash::FxHasher;

const SLOTS: usize = 4096;

/// Terms with more nodes than this seldom recur.
pub(crate) const SMALL: usize = 5;

/// A table of terms that last as long as `'t`. Each has its hash, which spares a look at the store.
pub struct RecentTerms<'t>(Box<[Cell<(u64, Term<'t>)>; SLOTS]>);

impl Default for RecentTerms<'_> {
    fn default() -> Self {
        let slots = vec![Cell::new((0, Term::TYPE)); SLOTS];
        Self(slots.try_into().expect("the vector has a cell for each slot"))
    }
}

/// Makes terms in an arena, but for those that are in the table.
#[derive(Clone, Copy)]
pub(crate) struct Writer<'k, 't> {
    pub arena: Arena<'t>,
    pub recent: Option<&'k RecentTerms<'t>>,
}

impl<'t> Writer<'_, 't> {
    /// `head args`, with its own copy of `args`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(self, head: Head, args: &[Term<'t>]) -> Term<'t> {
        let make = || self.arena.root(head, self.arena.copy(args));
        self.share(Shape::Root(head, args), head, args, make)
    }

    /// `[x] body`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lam(self, binder: Binder, body: Term<'t>) -> Term<'t> {
        self.share(Shape::Lam(binder, body), binder.name(), &[body], || {
            self.arena.lam(binder, body)
        })
    }

    /// `{x:domain} body`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pi(self, binder: Binder, domain: Term<'t>, body: Term<'t>) -> Term<'t> {
        let make = || self.arena.pi(binder, domain, body);
        self.share(Shape::Pi(binder, domain, body), binder.name(), &[domain, body], make)
    }

    /// A term of this shape, which has this `label` and these `parts`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn share(
        self,
        shape: Shape<'_>,
        label: impl Hash,
        parts: &[Term<'t>],
        make: impl FnOnce() -> Term<'t>,
    ) -> Term<'t> {
        let size = parts.iter().fold(1, |size, part| size + usize::from(part.size()));
        let Some(RecentTerms(slots)) = self.recent.filter(|_| size <= SMALL) else { return make() };
        let mut hasher = FxHasher::default();
        label.hash(&mut hasher);
        parts.iter().for_each(|part| hasher.write_usize(part.address()));
        let (hash, slot) = (hasher.finish(), &slots[hasher.finish() as usize % SLOTS]);
        if slot.get().0 != hash || !is_same(slot.get().1.shape(), shape) {
            slot.set((hash, make()));
        }
        slot.get().1
    }
}

/// This is `==`, in a form that is inlined where one shape is known.
#[inline(always)]
fn is_same(known: Shape<'_>, wanted: Shape<'_>) -> bool {
    match (wanted, known) {
        (Shape::Root(head, args), Shape::Root(other, others)) => head == other && args == others,
        (Shape::Lam(binder, body), Shape::Lam(other, its)) => (binder, body) == (other, its),
        (Shape::Pi(binder, domain, body), Shape::Pi(other, its_domain, its_body)) => {
            (binder, domain, body) == (other, its_domain, its_body)
        }
        _ => false,
    }
}
