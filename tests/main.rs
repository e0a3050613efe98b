//! End-to-end tests of the `elfin` binary: `cargo test -p elfin-cli --test end-to-end`.
//!
//! Each module is one topic. `support` runs the binary on files in a scratch folder.

mod book;
mod certificates;
mod chains;
mod doc;
mod domains;
mod explain;
mod folders;
mod formats;
mod fuzzing;
mod hints;
mod in_process;
mod inputs;
mod layout;
mod limits;
mod lints;
mod lsp;
mod packaging;
mod pasted_cases;
mod prove;
mod query;
mod random_binders;
mod random_constraints;
mod random_problems;
mod random_programs;
mod reconstruction;
mod repl;
mod sarif;
mod search;
mod search_failures;
mod search_traces;
mod server;
mod slips;
mod splits;
mod stuck_inversions;
mod support;
mod theorems;
mod totality;
mod type_errors;
mod unify;
mod unify_calculi;
mod unify_harrop;
mod unify_traces;
mod usage;
mod watch;
