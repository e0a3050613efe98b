//! The subcommands. Each is a file with its arguments and a `run`.

mod check;
mod completions;
mod doc;
mod elaborate;
mod explain;
mod lsp;
mod prove;
mod query;
mod repl;
mod server;
mod unify;

use std::env;
use std::io::{self, Write};
use std::path::Path;

use clap::{Parser, Subcommand};

use crate::exit::Exit;
use crate::memory;

const EXIT_CODES: &str = "\
Exit codes:
  0  Everything asked for was verified
  1  The input has errors
  2  Wrong usage, a file that cannot be read, or nothing to check
  3  No errors, but something was not verified: it is unsupported, or a limit was reached";

/// A checker for the logical framework LF that takes Twelf's files unchanged
#[derive(Debug, Parser)]
#[command(name = "elfin", version, after_help = EXIT_CODES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Check(check::Check),
    Prove(prove::Prove),
    Elaborate(elaborate::Elaborate),
    Doc(doc::Doc),
    Query(query::Query),
    Repl(repl::Repl),
    Unify(unify::Unify),
    Server(server::Server),
    Lsp(lsp::Lsp),
    Explain(explain::Explain),
    Completions(completions::Completions),
}

impl Cli {
    /// Parses the arguments of the process. Under a name such as `twelf-server`, they are those of
    /// `elfin server`: editors start that program by its path alone.
    ///
    /// Help, the version and wrong usage are printed here, and leave only an exit code.
    pub fn from_environment() -> Result<Self, Exit> {
        let mut arguments: Vec<_> = env::args_os().collect();
        let name = arguments.first().and_then(|program| Path::new(program).file_stem());
        if name.is_some_and(|name| name.as_encoded_bytes().ends_with(b"-server")) {
            arguments.splice(..1, ["elfin".into(), "server".into()]);
        }
        Self::try_parse_from(arguments).map_err(|reply| {
            let exit = if reply.use_stderr() { Exit::Usage } else { Exit::Success };
            exit.after(reply.print().and_then(|()| io::stdout().flush()))
        })
    }

    pub fn run(self) -> Exit {
        let is_server = matches!(self.command, Command::Lsp(_) | Command::Server(_));
        memory::restart_with_frugal_allocator(is_server);
        let ended = match self.command {
            Command::Check(command) => command.run(),
            Command::Prove(command) => command.run(),
            Command::Elaborate(command) => command.run(),
            Command::Doc(command) => command.run(),
            Command::Query(command) => command.run(),
            Command::Repl(command) => command.run(),
            Command::Unify(command) => command.run(),
            Command::Server(command) => command.run(),
            Command::Lsp(command) => Ok(command.run()),
            Command::Explain(command) => Ok(command.run()),
            Command::Completions(command) => Ok(command.run()),
        };
        ended.unwrap_or_else(|early| early)
    }
}
