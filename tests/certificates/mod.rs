//! Certificates: what they vouch for is true, and true proofs get one.

mod damage;
mod enumerator;
mod generated;
mod generator;
mod holes;
pub mod rejected;
mod styles;
mod switched;
