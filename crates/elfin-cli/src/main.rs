//! The `elfin` binary: arguments and rendering.
//!
//! A subcommand is one file in `commands/`. Those that check take their `flags`, turn `inputs`
//! into an `outcome`, and hand that to `render`. The REPL is built on `prompt`, and each of the
//! two servers is a crate. Whole runs take milliseconds, so nothing is set up before it is
//! needed.

mod commands;
mod exclude;
mod exit;
mod flags;
mod inputs;
mod manual;
mod memory;
mod outcome;
mod progress;
mod prompt;
mod render;
mod stream;
mod trace;
mod watch;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    exit::exit_at_panic();
    memory::catch_failed_allocations();
    commands::Cli::from_environment().map_or_else(|early| early, commands::Cli::run).into()
}
