//! What `%use` adds to LF: literals, and equations between operators.
//!
//! A signature without a theory has no literal, and its equality is that of plain LF. With one,
//! the theory joins the trusted code. It is chosen when the signature is made, and then sealed: it
//! changes only by extending itself, with new constants after all that are there.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use crate::{
    Arena, Closure, ConstId, Conversion, Declaration, Fuel, Literal, Refusal, Signature, Term,
};

/// The meaning of the constraint domains of a signature.
pub trait Theory: Any + Debug + Send + Sync {
    /// The type of a literal, which is closed. Different literals are different objects.
    fn literal_type<'a>(&self, literal: Literal, arena: Arena<'a>) -> Option<Term<'a>>;

    /// Whether the laws of the operators make two objects of one type equal. Both are in weak
    /// head normal form, with no definition at the head.
    fn equal<'a>(&self, left: Closure<'a>, right: Closure<'a>, at: &mut Conversion<'_, 'a>)
    -> bool;

    /// Whether the theory gives `family` objects that are not constants of the signature.
    fn is_interpreted(&self, family: ConstId) -> bool;

    /// This theory with the domain `name` added, and the new constants, numbered from `first` on.
    fn with<'a>(&self, name: &str, first: ConstId, arena: Arena<'a>) -> Option<Extended<'a>>;
}

/// A theory, and the constants that it has added.
pub type Extended<'a> = (Arc<dyn Theory>, Vec<Declaration<'a>>);

impl<'a> Signature<'a> {
    /// An empty signature, in which `%use` will mean what `theory` says.
    pub fn under(theory: Arc<dyn Theory>) -> Self {
        Self { theory: Some(theory), ..Self::default() }
    }

    /// `%use name`, with its constants from `first` on. A refusal leaves the signature as it was.
    pub fn extend(&mut self, name: &str, first: ConstId, arena: Arena<'a>) -> Result<(), Refusal> {
        let theory = self.theory.as_ref().filter(|_| first.index() >= self.constants.len());
        let extended = theory.and_then(|it| it.with(name, first, arena));
        let (theory, constants) = extended.ok_or(Refusal::Misplaced)?;
        let mut next = Self { theory: Some(theory), ..self.clone() };
        for constant in constants {
            next.insert(next.check(constant, arena, &Fuel::new(Default::default()))?)?;
            next.theory_end = next.constants.len();
        }
        *self = next;
        Ok(())
    }

    /// The theory, if the signature has a `%use`.
    pub fn theory(&self) -> Option<&dyn Theory> {
        if self.theory_end == 0 { None } else { self.theory.as_deref() }
    }
}
