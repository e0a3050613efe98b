//! Seeded properties of the simplifier and of the substitutions under it.

mod certainty;
mod problems;
mod sealed;
mod solutions;
mod substitutions;
