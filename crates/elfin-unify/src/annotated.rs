//! The kernel's signature, with what the kernel has no need to know: how each definition unfolds.
//!
//! The simplifier takes a strict definition to be injective, so a wrong mark would make "impossible"
//! wrong. Only [`Definition::strict`] gives that mark, and it makes the check itself.
//!
//! The kernel's signature can be read from outside, but not changed or replaced. Its theory is
//! therefore always [`Domains`].

use std::sync::Arc;

use elfin_domains::{Builtin, Domains, Extension};
use elfin_kernel::{
    Arena, Checked, ConstId, Constant, Declaration, Fuel, Head, Refusal, Signature, Term,
};
use rustc_hash::FxHashMap;

use crate::StoredTerms;

/// When a definition is unfolded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfolding {
    /// The definition is strict, so injective: it is unfolded only to meet another head.
    Lazy,
    /// An abbreviation, which may drop its arguments: it is unfolded on sight.
    Eager,
}

/// What a defined constant stands for.
#[derive(Clone, Copy, Debug)]
pub struct Definition<'a> {
    pub(crate) body: Term<'a>,
    pub(crate) unfolding: Unfolding,
    /// How many abbreviations, each within the next, went into the body.
    pub layers: u32,
    /// Whether an abbreviation is left in the body or its type.
    pub has_folded: bool,
}

impl<'a> Definition<'a> {
    /// A definition that is not taken to be injective, which is right for any body.
    pub fn abbreviation(body: Term<'a>) -> Self {
        Self { body, unfolding: Unfolding::Eager, layers: 0, has_folded: false }
    }

    /// The closed term.
    pub fn body(self) -> Term<'a> {
        self.body
    }
}

/// A constant that asks to enter the signature.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    /// The number of quantifiers that reconstruction put in front.
    pub implicit: u32,
    /// A closed type or kind.
    pub classifier: Term<'a>,
    /// A closed term of that classifier.
    pub definition: Option<Definition<'a>>,
}

/// A declaration that the kernel has passed, with its annotations.
#[derive(Debug)]
pub struct Admitted<'a> {
    id: ConstId,
    checked: Checked<'a>,
    stored: Vec<Term<'a>>,
    definition: Option<Definition<'a>>,
}

/// The constants checked so far, and how their definitions unfold.
///
/// A signature with another theory, such as one whose equality is always true, cannot take the
/// place of the kernel's signature within:
///
/// ```compile_fail,E0594
/// let mut signature = elfin_unify::AnnotatedSignature::default();
/// *signature = elfin_kernel::Signature::default();
/// ```
#[derive(Clone, Debug)]
pub struct AnnotatedSignature<'a> {
    kernel: Signature<'a>,
    /// By constant. It is dense, since every head normalisation reads it.
    unfoldings: Vec<Option<Unfolding>>,
    abbreviations: FxHashMap<ConstId, Definition<'a>>,
    stored: StoredTerms<'a>,
}

impl Default for AnnotatedSignature<'_> {
    fn default() -> Self {
        let kernel = Signature::under(Arc::new(Domains::default()));
        let (abbreviations, stored) = Default::default();
        Self { kernel, unfoldings: Vec::new(), abbreviations, stored }
    }
}

impl<'a> std::ops::Deref for AnnotatedSignature<'a> {
    type Target = Signature<'a>;

    #[inline(always)]
    fn deref(&self) -> &Signature<'a> {
        &self.kernel
    }
}

impl<'a> AnnotatedSignature<'a> {
    /// Has the kernel check a candidate as the constant `id`. See [`Signature::check`].
    pub fn admit(
        &self,
        id: ConstId,
        Candidate { implicit, classifier, definition }: Candidate<'a>,
        scratch: Arena<'_>,
        fuel: &Fuel,
    ) -> Result<Admitted<'a>, Refusal> {
        let declaration =
            Declaration { id, implicit, classifier, definition: definition.map(Definition::body) };
        let checked = self.kernel.check(declaration, scratch, fuel)?;
        let stored = match definition {
            Some(Definition { has_folded: true, .. }) => Vec::new(),
            _ => self.stored.new_in(declaration.definition.into_iter().chain([classifier])),
        };
        Ok(Admitted { id, checked, stored, definition })
    }

    /// Adds a constant that [`Self::admit`] accepted.
    pub fn insert(
        &mut self,
        Admitted { id, checked, stored, definition }: Admitted<'a>,
    ) -> Result<(), Refusal> {
        self.kernel.insert(checked)?;
        self.stored.insert(id, stored);
        if let Some(definition) = definition {
            self.unfoldings.resize(self.unfoldings.len().max(id.index() + 1), None);
            self.unfoldings[id.index()] = Some(definition.unfolding);
            if definition.unfolding == Unfolding::Eager {
                self.abbreviations.insert(id, definition);
            }
        }
        Ok(())
    }

    /// `%use extension`. Its constants are numbered from `first` on, with their types in `store`.
    pub fn use_domain(
        &mut self,
        extension: Extension,
        first: ConstId,
        store: Arena<'a>,
    ) -> Result<(), Refusal> {
        self.kernel.extend(extension.name(), first, store)
    }

    /// See [`Signature::reserve`].
    pub fn reserve(&mut self, count: usize) {
        self.kernel.reserve(count);
    }

    /// See [`Signature::truncate`].
    pub fn truncate(&mut self, first: ConstId) -> Result<(), Refusal> {
        self.kernel.truncate(first)?;
        self.unfoldings.truncate(first.index());
        self.abbreviations.retain(|&id, _| id < first);
        self.stored.truncate(first);
        Ok(())
    }

    /// The large closed terms of the constants.
    pub fn stored(&self) -> &StoredTerms<'a> {
        &self.stored
    }

    /// How a constant unfolds, or `None` if it has no definition.
    #[inline]
    pub fn unfolding(&self, id: ConstId) -> Option<Unfolding> {
        *self.unfoldings.get(id.index())?
    }

    /// The definition of a constant, if it is unfolded on sight.
    #[inline]
    pub fn abbreviation(&self, id: ConstId) -> Option<Definition<'a>> {
        self.unfolding(id).filter(|&it| it == Unfolding::Eager)?;
        self.abbreviations.get(&id).copied()
    }

    /// Whether `head` computes, as `+` does. Such a head is no constructor: it is not injective,
    /// it may equal a term with another head, and its arguments are neither strict nor smaller.
    #[inline]
    pub fn is_operator(&self, head: Head) -> bool {
        self.theory().is_some()
            && matches!(head, Head::Const(id) if matches!(self.builtin(id), Some(Builtin::Operator(_))))
    }

    /// Whether a domain gives `family` its objects, as it does for `rational` and `>`. The
    /// constants of such a family are not all of its cases, so it is never split or found empty.
    #[inline]
    pub fn is_interpreted(&self, family: ConstId) -> bool {
        self.theory().is_some_and(|theory| theory.is_interpreted(family))
    }

    #[inline(never)]
    fn builtin(&self, id: ConstId) -> Option<Builtin> {
        Domains::of(self)?.builtin(id)
    }
}

impl<'a> std::ops::Index<ConstId> for AnnotatedSignature<'a> {
    type Output = Constant<'a>;

    /// For a constant that occurs in a checked term, and so is known to be there.
    #[inline]
    fn index(&self, id: ConstId) -> &Constant<'a> {
        self.get(id).expect("a checked term mentions only checked constants")
    }
}
