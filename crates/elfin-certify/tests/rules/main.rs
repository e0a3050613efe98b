//! Certificates written by hand. Each side condition of a rule has one that only it refuses,
//! beside a repaired twin that is accepted. `harness` gives the language that they are written in.

mod branch;
mod call;
mod definitions;
mod equations;
mod goal;
mod harness;
mod heights;
mod induction;
mod instances;
mod library;
mod limits;
mod split;
mod statement;
mod worlds;
