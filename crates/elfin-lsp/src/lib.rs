//! The language server of elfin. **Internal**: run `elfin lsp`.
//!
//! All state belongs to one loop, in `server`. It takes the client's messages in order, and between
//! them has the `workspace` check a step at a time, the edited file first. A message that makes a
//! step stale cancels it. Each open document belongs to a `project`, which is a development whose
//! analysis keeps all that stands before an edit. Only the `prover` works beside the loop.
//!
//! This crate is the protocol alone. The `features` put each request to `elfin-ide`, and turn its
//! answer into JSON.

mod client;
mod diagnostics;
mod documents;
mod features;
mod legend;
mod lines;
mod project;
mod prover;
mod server;
mod spelling;
mod surrogates;
mod transport;
mod uri;
mod workspace;

pub use server::{Ending, serve};
