//! The engines and the calculi, on their papers' examples and on seeded random problems.

mod agreement;
mod calculi;
mod engines;
mod harrop;
mod sample;
mod sketch;
