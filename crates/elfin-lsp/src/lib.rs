//! The language server of elfin. **Internal**: run `elfin lsp`.
//!
//! All state belongs to one loop, in `server`. It takes the client's messages in order, and between
//! them has the `workspace` check a step at a time, the edited file first. A message that makes a
//! step stale cancels it. Each open document belongs to a `project`, which is a development whose
//! checker keeps all that stands before an edit.
//!
//! There is no index to keep up to date. The `features` find `occurrences` of names from the tokens
//! when they are asked, and types by reconstructing the one declaration again.

mod client;
mod diagnostics;
mod documents;
mod features;
mod lines;
mod occurrences;
mod passages;
mod project;
mod server;
mod spelling;
mod surrogates;
mod transport;
mod uri;
mod workspace;

pub use server::{Ending, serve};
