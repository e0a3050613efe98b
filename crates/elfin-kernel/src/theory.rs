//! What `%use` adds to LF: literals, and equations between operators.
//!
//! A signature without a theory has no literal, and its equality is that of plain LF. With one,
//! the theory joins the trusted code.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use crate::{Arena, Closure, ConstId, Conversion, Head, Literal, Signature, Term};

/// The meaning of the constraint domains of a signature.
pub trait Theory: Any + Debug + Send + Sync {
    /// The type of a literal, which is closed. Different literals are different objects.
    fn literal_type<'a>(&self, literal: Literal, arena: Arena<'a>) -> Option<Term<'a>>;

    /// Whether the laws of the operators make two objects of one type equal. Both are in weak
    /// head normal form, with no definition at the head.
    fn equal<'a>(&self, left: Closure<'a>, right: Closure<'a>, at: &mut Conversion<'_, 'a>)
    -> bool;

    /// See [`Signature::is_operator`].
    fn is_operator(&self, id: ConstId) -> bool;

    /// See [`Signature::is_interpreted`].
    fn is_interpreted(&self, family: ConstId) -> bool;
}

impl Signature<'_> {
    /// Puts the signature under `theory`, before the constants of a `%use` enter it.
    ///
    /// Requires `theory` to say of the constants and literals so far just what the old one did.
    pub fn extend_theory(&mut self, theory: Arc<dyn Theory>) {
        self.theory = Some(theory);
    }

    /// The theory, if the signature has a `%use`.
    #[inline]
    pub fn theory(&self) -> Option<&dyn Theory> {
        self.theory.as_deref()
    }

    /// Whether `head` computes, as `+` does. Such a head is no constructor: it is not injective,
    /// it may equal a term with another head, and its arguments are neither strict nor smaller.
    #[inline]
    pub fn is_operator(&self, head: Head) -> bool {
        matches!((self.theory(), head), (Some(theory), Head::Const(id)) if theory.is_operator(id))
    }

    /// Whether a domain gives `family` its objects, as it does for `rational` and `>`. The
    /// constants of such a family are not all of its cases, so it is never split or found empty.
    #[inline]
    pub fn is_interpreted(&self, family: ConstId) -> bool {
        self.theory().is_some_and(|theory| theory.is_interpreted(family))
    }
}
