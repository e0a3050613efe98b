//! Unification by explicit substitutions.
//!
//! A problem is *precooked* into a calculus where substitution is part of the language. There, a
//! metavariable is solved by grafting, as at first order, and the result is translated back.
//! Constants are the free indices of a context `Γ`. A [`direct`] problem starts in the calculus,
//! and stays there.
//!
//! [`sigma`] and [`se`] differ in their operators, in the rules that move and type them, and in how
//! Exp-App reads its choices off a flexible term: that is a [`Calculus`]. The papers give the other
//! rules word for word in both, so they are written once.

mod constraints;
pub mod direct;
mod long_form;
mod precook;
pub mod reference;
pub mod se;
pub mod sigma;
mod solved;
mod system;
mod term;
pub mod translate;
mod translations;
mod unify;

pub use precook::{back_cook, precook};
pub use term::{Calculus, Rewrite, Term};
pub use translations::precookings;
pub(crate) use unify::root;
