//! The constraint domains that `%use` installs. **Internal**: use the crate `elfin`.
//!
//! [`Domains`] is the whole interface. It travels inside the kernel's signature, as its theory, so
//! any pass that has a signature can ask [`Domains::of`], and finds `None` without a `%use`.
//!
//! The first part decides types and equality, and is trusted as the kernel is:
//!
//! - `catalogue`, `axioms`: the extensions, the constants that each declares, and their types.
//! - `literal`: numbers, strings and the axioms about them, as text and as heads of terms.
//! - `polynomial`, `theory::normal`: the normal forms that decide equality.
//! - `theory`: the answers to the kernel's questions.
//!
//! The second part finds values and proofs, which the kernel checks if they enter the signature.
//! Queries trust all of it, and the meta-level checks trust it where it refutes an equation:
//!
//! - `equation`, `concatenation`: equations with unknowns.
//! - `goal`: the goals that a domain proves, in place of clauses.
//! - `inequality`, `simplex`, `lattice`: systems of inequalities, over the rationals and integers.
//! - `tidy`: working out the operators in an answer.

mod axioms;
mod catalogue;
mod concatenation;
mod equation;
mod goal;
mod inequality;
mod lattice;
mod literal;
mod polynomial;
mod simplex;
mod theory;
mod tidy;

pub use catalogue::{Builtin, Carrier, Extension, Operator, Order, WordOperation};
pub use equation::{Reduction, Unknowns};
pub use goal::Obligation;
pub use inequality::Consequences;
pub use theory::normal::{Evaluated, Terms};
pub use theory::{Domains, Incompatible};
