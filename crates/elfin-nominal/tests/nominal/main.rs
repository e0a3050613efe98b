//! Tests of the nominal engine, through its public interface.

mod answers;
mod errors;
mod examples;
mod notation;
mod patterns;
mod properties;
mod reference;
mod sample;
mod term;
