//! Nominal entailment, matching and unification, with freshness, name generation and locality.
//!
//! This crate is internal to elfin, and its interface may change in any release.
//!
//! It follows Calvès and Fernández, *Implementing Nominal Unification*. A problem is one term
//! graph, in which permutations wait on edges and are never applied to a term. Three passes solve
//! it: `equate` merges the nodes that must be equal, `freshness` pushes freshness down to the
//! unknowns, and `locality` decides where names are local. None copies a term or recurs on one.
//! [`Problem::trace`] applies the paper's direct rules to trees instead, so that they can be watched.
//!
//! The spans to pass are those in `DeclarationKind::Atoms` and `DeclarationKind::Nominal`. To check
//! a problem is to parse it; to answer it is to call [`Problem::solve`], which decides it unless it
//! reaches the limit on steps.
//!
//! ```
//! use elfin_nominal::{Atoms, Problem};
//! use elfin_syntax::{FileId, Span};
//!
//! let source = "%atoms a b. %nominal ([a] X = [b] Y).";
//! let mut atoms = Atoms::default();
//! atoms.declare(source, Span::new(FileId(0), 6, 10)).unwrap();
//! let problem = Problem::parse(&atoms, source, Span::new(FileId(0), 20, 36)).unwrap();
//!
//! let solution = problem.solve(1_000_000).expect("enough steps").unwrap();
//! assert_eq!(solution.bindings["X"], "{a b} Y");
//! assert_eq!(solution.constraints, ["a # Y"]);
//! ```

mod equate;
mod error;
mod failure;
mod freshness;
mod graph;
mod locality;
mod parse;
mod permutation;
mod pieces;
mod print;
mod solve;
mod steps;
mod trace;
mod tree;

pub use graph::Problem;
pub use parse::Atoms;
pub use solve::{NoSolution, Solution};
