//! Certificates: what they vouch for is true, and true proofs get one.

mod enumerator;
mod generated;
mod generator;
mod styles;
